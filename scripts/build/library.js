import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { COMMON_OPTIONS, bundledFiles } from './bundle.js';
import { bundleDeclarations } from './declarations.js';
import { writeNotices } from './notices.js';
import { rawText } from './raw-text.js';
import { readManifest } from './workspace.js';

/**
 * Builds the library in `folder` as its own package. Its dependencies stay imports, and what it takes
 * from its devDependencies is bundled. Its `internal` entry is built only where the manifest
 * publishes it for other libraries, and has no declarations.
 */
export async function buildLibrary(folder, outdir) {
  const index = join(folder, 'src/index.ts');
  const { dependencies = {}, publishConfig } = readManifest(folder);
  const internal = './internal' in publishConfig.exports ? [join(folder, 'src/internal.ts')] : [];
  const { metafile } = await build({
    ...COMMON_OPTIONS,
    entryPoints: [index, ...internal],
    outdir,
    // Both entries must have the same classes and the same state.
    splitting: internal.length > 0,
    external: Object.keys(dependencies),
    plugins: [rawText],
  });
  writeNotices(outdir, bundledFiles(metafile));
  writeFileSync(join(outdir, 'index.d.ts'), (await bundleDeclarations({ index })).index);
}
