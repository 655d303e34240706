import { existsSync, writeFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { addLauncher } from '../../packages/cli/launcher/build.js';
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
  loader: { '.yaml': 'text' },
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
    // Less to parse at every start. Names are kept, for the stack traces in bug reports.
    minifyWhitespace: true,
    minifySyntax: true,
    // The string-width of yargs builds an Intl.Segmenter on import, which outlasts Node's own start.
    alias: { 'string-width': packagePath('cli', 'src/terminal/text-width.ts') },
    external: ['node:*', ...builtinModules],
    plugins: [rawText, directImports],
  });
  writeFileSync(join(outdir, 'package.json'), '{ "type": "module" }\n');
  await addLauncher(outdir);
  return bundledFiles(metafile);
}

/** The absolute paths of the sources of which some part is in a bundle. */
export function bundledFiles(metafile) {
  return Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .map(([file]) => join(ROOT, file));
}
