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

export const ROOT = fileURLToPath(new URL('../../../../', import.meta.url));

const BUILDS = join(ROOT, 'node_modules/.cache/fss-test-builds');
const KEEP_BUILDS_MILLISECONDS = 20 * 60_000;

/** Changes whenever a file that goes into the build does. */
function sourceStamp(page: boolean) {
  const hash = createHash('sha1');
  const packages = readdirSync(join(ROOT, 'packages')).filter((name) => page || name !== 'web');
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
  for (const file of ['pnpm-lock.yaml', 'packages/web/index.html', 'packages/web/vite.config.js']) {
    hash.update(`${statSync(join(ROOT, file)).mtimeMs}\n`);
  }
  return hash.digest('hex');
}

/** The folder of the built command. Test files share one build for each state of the sources. */
export function testBuild({ page = false } = {}) {
  const dist = join(BUILDS, sourceStamp(page));
  if (existsSync(dist)) return dist;
  mkdirSync(BUILDS, { recursive: true });
  for (const name of readdirSync(BUILDS)) {
    const made = statSync(join(BUILDS, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - made > KEEP_BUILDS_MILLISECONDS) {
      rmSync(join(BUILDS, name), { recursive: true, force: true });
    }
  }
  const partial = mkdtempSync(`${dist}-`);
  const flags = ['--outdir', partial, '--quick', ...(page ? ['--web'] : [])];
  execFileSync(process.execPath, ['scripts/build.js', ...flags], {
    cwd: ROOT,
    // Vitest's NODE_ENV would make Vite build for development.
    env: { ...process.env, NODE_ENV: 'production' },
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

export function fssPath() {
  return join((dist ??= testBuild()), 'fss.js');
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

export function removeScratch() {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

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
