import { chmodSync, existsSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { directImports } from './direct-imports.js';
import { rawText } from './raw-text.js';
import { PUBLIC_ENTRIES, ROOT, packagePath } from './workspace.js';

/** What every bundle has in common. The neutral platform picks the ES modules of dependencies. */
export const COMMON_OPTIONS = {
  absWorkingDir: ROOT,
  bundle: true,
  format: 'esm',
  platform: 'neutral',
  mainFields: ['module', 'main'],
  target: 'node20',
  metafile: true,
  logLevel: 'warning',
};

/**
 * Writes the command, its worker and the libraries into one flat folder, so that
 * `new URL('./worker.js', import.meta.url)` holds in every chunk. Returns the files that went in.
 */
export async function bundleProduct(outdir) {
  const entries = {
    fss: packagePath('cli', 'src/main.ts'),
    worker: packagePath('cli', 'src/worker.ts'),
    ...PUBLIC_ENTRIES,
  };
  const { metafile } = await build({
    ...COMMON_OPTIONS,
    entryPoints: Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(file))),
    outdir,
    splitting: true,
    external: ['node:*', ...builtinModules],
    plugins: [rawText, directImports],
  });
  if (existsSync(entries.fss)) chmodSync(join(outdir, 'fss.js'), 0o755);
  return bundledFiles(metafile);
}

/** The absolute paths of the sources of which some part is in a bundle. */
export function bundledFiles(metafile) {
  return Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .map(([file]) => join(ROOT, file));
}
