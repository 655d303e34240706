// Builds the dist/ of the library in the working directory, as its `prepack`. Its dependencies stay
// imports, and what it takes from its devDependencies is bundled.
import { copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { COMMON_OPTIONS, bundledFiles } from './build/bundle.js';
import { bundleDeclarations } from './build/declarations.js';
import { writeNotices } from './build/notices.js';
import { rawText } from './build/raw-text.js';
import { ROOT, readManifest } from './build/workspace.js';

const index = resolve('src/index.ts');
const outdir = resolve('dist');
rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  ...COMMON_OPTIONS,
  entryPoints: [index],
  outdir,
  external: Object.keys(readManifest('.').dependencies ?? {}),
  plugins: [rawText],
});
// `pnpm publish` would take the workspace's licence along, but `pnpm pack` does not.
copyFileSync(join(ROOT, 'LICENSE'), 'LICENSE');
writeNotices(outdir, bundledFiles(metafile));
writeFileSync(join(outdir, 'index.d.ts'), (await bundleDeclarations({ index })).index);
