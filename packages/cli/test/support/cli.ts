import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const ROOT = fileURLToPath(new URL('../../../../', import.meta.url));

const BUILDS = join(ROOT, 'node_modules/.cache/fss-test-builds');
const KEEP_BUILDS_MILLISECONDS = 20 * 60_000;

/** Changes whenever a file that goes into the build does. */
function sourceStamp() {
  const hash = createHash('sha1');
  const packages = readdirSync(join(ROOT, 'packages')).filter((name) => name !== 'web');
  for (const folder of [
    'examples',
    'scripts',
    'packages/cli/launcher',
    ...packages.map((name) => `packages/${name}/src`),
  ]) {
    for (const name of readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })) {
      hash.update(`${name} ${statSync(join(ROOT, folder, name)).mtimeMs}\n`);
    }
  }
  return hash.update(`${statSync(join(ROOT, 'pnpm-lock.yaml')).mtimeMs}`).digest('hex');
}

function build() {
  const dist = join(BUILDS, sourceStamp());
  if (existsSync(dist)) return dist;
  mkdirSync(BUILDS, { recursive: true });
  for (const name of readdirSync(BUILDS)) {
    const made = statSync(join(BUILDS, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - made > KEEP_BUILDS_MILLISECONDS) {
      rmSync(join(BUILDS, name), { recursive: true, force: true });
    }
  }
  const partial = mkdtempSync(`${dist}-`);
  execFileSync(process.execPath, ['scripts/build.js', '--outdir', partial, '--quick'], {
    cwd: ROOT,
  });
  try {
    renameSync(partial, dist);
  } catch (error) {
    // Another test file may have finished the same build first.
    if (!existsSync(dist)) throw error;
    rmSync(partial, { recursive: true });
  }
  return dist;
}

let dist = process.env.FSS_DIST;

/** The built `fss.js`. Test files share one build for each state of the sources. */
export function fssPath() {
  return join((dist ??= build()), 'fss.js');
}

interface RunOptions {
  cwd?: string;
  input?: string | Uint8Array;
  env?: Record<string, string | undefined>;
}

function outcome(code: number | null, stdout: string, stderr: string) {
  return { code, stdout, stderr, json: () => JSON.parse(stdout) };
}

/** Runs `fss` to its end. */
export function fss(args: string[], { cwd = ROOT, input, env }: RunOptions = {}) {
  const child = spawnSync(process.execPath, [fssPath(), ...args], {
    cwd,
    input,
    env: environment(env),
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  return outcome(child.status, child.stdout, child.stderr);
}

/** Starts `fss`. `output` grows as it prints, and `done` resolves when it has ended. */
export function startFss(args: string[], { cwd = ROOT, input, env }: RunOptions = {}) {
  const child = spawn(process.execPath, [fssPath(), ...args], { cwd, env: environment(env) });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => undefined).end(input);
  const done = new Promise<ReturnType<typeof outcome>>((resolve) =>
    child.on('close', (code) => resolve(outcome(code, output.stdout, output.stderr))),
  );
  return { child, output, done };
}

/** Extra certificates double Node's start-up, and `fss` opens no secure connection. */
function environment(env: RunOptions['env']) {
  return { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...env };
}

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A new folder that holds these files. It is removed when the test file ends. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'fss-test-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
