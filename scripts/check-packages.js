// Installs the project into empty folders outside the checkout, in each way that a user might, and
// uses what was installed:
//   node scripts/check-packages.js [tarball] [git] [global] [cascade] [libraries]
// The installs from git see only what is committed.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { LIBRARIES, PUBLIC_ENTRIES, ROOT, packagePath, readManifest } from './build/workspace.js';

const { packageManager, version } = readManifest(ROOT);
const GIT_URL = `git+${pathToFileURL(ROOT)}`;
const scratch = mkdtempSync(join(tmpdir(), 'fss-packages-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

// A user's shell has none of the variables that pnpm hands to its scripts. The registry stays.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_registry)|NODE_PATH)/.test(name),
  ),
);

function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    throw new Error(`${command} failed:\n${error.stdout}`, { cause: error });
  }
}

const install = (folder, ...args) =>
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', ...args);

/** The tarball of a library, or of the root. */
function tarball(name) {
  const file = join(scratch, `${name ?? 'root'}.tgz`);
  if (!existsSync(file)) {
    run(name ? packagePath(name) : ROOT, 'npx', '-y', packageManager, 'pack', '--out', file);
  }
  return file;
}

/** Type-checks and runs a program that imports each library and computes a quarter-wave slab. */
function checkImports(folder, prefix, names) {
  const program = `
    ${names.map((name) => `import * as ${name} from '${prefix}/${name}';`).join('\n')}
    if ([${names}].some((library) => Object.keys(library).length === 0)) throw new Error('No exports');

    const thickness = core.SPEED_OF_LIGHT / 10e9 / 8;
    const stack: core.Stack = {
      incident: { permittivity: 1 },
      exit: { permittivity: 1 },
      layers: [{ kind: 'slab', permittivity: 4, thickness }],
    };
    const [re, im] = cascade.quasistatic.solve(stack, [10e9]).results[0].s11[0];
    // (1 − ε) / (1 + ε)
    if (!(Math.hypot(re + 0.6, im) < 1e-12)) throw new Error('The reflection is ' + re);
    try {
      // @ts-expect-error The types are real ones, not any.
      cascade.quasistatic.solve({ ...stack, exit: 'earth' }, [10e9]);
      throw new Error('A bad stack was accepted');
    } catch (error) {
      if (!(error instanceof core.InputError)) throw error;
    }`;
  writeFileSync(join(folder, 'program.mts'), program);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  run(folder, process.execPath, tsc, '--strict', '--module', 'nodenext', 'program.mts');
  run(folder, process.execPath, 'program.mjs');
}

async function checkPage(folder, fss) {
  const server = spawn(fss, ['ui', 'design.yaml', '--no-open'], {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const signal = AbortSignal.timeout(30_000);
    const [line] = await once(createInterface(server.stdout), 'line', { signal });
    const address = /http:\S+/.exec(line)[0];
    const page = await (await fetch(address)).text();
    const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], address));
    assert.match(script.headers.get('content-type'), /javascript/);
    assert.ok((await script.text()).length > 0);
  } finally {
    server.kill();
  }
}

async function checkCommand(folder, fss) {
  assert.equal(run(folder, fss, '--version').trim(), version);
  run(folder, fss, 'init', '--output', 'design.yaml');
  assert.ok(JSON.parse(run(folder, fss, 'optimize', 'design.yaml', '--format', 'json')).met);
  await checkPage(folder, fss);
}

async function checkRoot(folder, source) {
  install(folder, source);
  await checkCommand(folder, join(folder, 'node_modules/.bin/fss'));
  checkImports(folder, 'fss-stack', Object.keys(PUBLIC_ENTRIES));
  run(folder, process.execPath, '-e', "require('fss-stack/design.schema.json').properties.layers");
  checkNotices(join(folder, 'node_modules/fss-stack'), ['fmin', 'mathjs', 'ml-matrix', 'yargs']);
}

function checkNotices(installed, bundled) {
  assert.ok(existsSync(join(installed, 'LICENSE')));
  const notices = readFileSync(join(installed, 'dist/licenses.md'), 'utf8');
  for (const name of bundled) assert.ok(notices.includes(`## ${name} `), `No notice of ${name}`);
}

const CHECKS = {
  tarball: (folder) => checkRoot(folder, tarball()),
  git: (folder) => checkRoot(folder, GIT_URL),
  async global(folder) {
    install(folder, '--global', '--install-links', '--prefix', join(folder, 'prefix'), GIT_URL);
    await checkCommand(folder, join(folder, 'prefix/bin/fss'));
  },
  cascade(folder) {
    install(folder, tarball('core'), tarball('cascade'));
    checkImports(folder, '@fss-stack', ['core', 'cascade']);
  },
  libraries(folder) {
    install(folder, ...LIBRARIES.map((name) => tarball(name)));
    checkImports(folder, '@fss-stack', LIBRARIES);
    checkNotices(join(folder, 'node_modules/@fss-stack/optimizer'), ['fmin']);
    assert.ok(!existsSync(join(folder, 'node_modules/fmin')));
  },
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS);
for (const name of names) {
  assert.ok(Object.hasOwn(CHECKS, name), `The checks are: ${Object.keys(CHECKS).join(', ')}`);
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }\n');
  await CHECKS[name](folder);
  console.log(`${name}: passed`);
}
