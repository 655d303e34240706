import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

const example = (name) => beside(`../../../examples/${name}.yaml`);

/**
 * Each bytecode holds the functions that its commands run, and others are compiled when called. That of
 * the quick commands is small, and the solver's serves the workers too.
 */
const WARM_UP_RUNS = [
  ['simulate', example('bandpass'), '--tolerance=0.1'],
  ['simulate', example('loop-absorber'), '--tolerance=0.1'],
  ['optimize', beside('./warm-up.yaml'), '--jobs=1'],
  ['simulate', example('bandpass'), '--model=quasistatic'],
];

/** The command and its workers share one script. */
const ENTRY = `launcherUrl.endsWith('/worker.js') ? import('./worker.js') : import('./fss.js');`;

/**
 * Replaces the bundled `fss.js` and `worker.js` in `outdir` by the launcher, with its script and
 * bytecode. Node 20 keeps bytecode for scripts alone, not for modules. The script is joined from the
 * split chunks, so that each chunk still runs only when a command needs it.
 */
export async function addLauncher(outdir) {
  const command = join(outdir, 'fss.js');
  const { outputFiles } = await build({
    stdin: { contents: ENTRY, resolveDir: outdir },
    bundle: true,
    write: false,
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'launcherUrl' },
    minifyWhitespace: true,
    logLevel: 'error',
  });
  const body = outputFiles[0].text.replace(/^#!.*\n/, '');
  writeFileSync(join(outdir, 'command.cjs'), `(function (require, launcherUrl) {${body}\n})`);
  copyFileSync(beside('./fss.js'), command);
  copyFileSync(beside('./fss.js'), join(outdir, 'worker.js'));
  chmodSync(command, 0o755);

  // V8 checks only the length of the source, so old bytecode must not outlive its script.
  for (const name of readdirSync(outdir))
    if (name.endsWith('.bytecode')) rmSync(join(outdir, name));
  for (const run of WARM_UP_RUNS) {
    const args = [beside('./warm-up.js'), command, ...run];
    const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    // A mask that is missed gives 1.
    if (status !== 0 && !(status === 1 && run[0] === 'optimize')) throw new Error(stderr);
  }
}
