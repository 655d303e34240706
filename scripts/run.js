// Runs the scripts of bench/ or validation/, each in a process of its own, from the root:
//   node scripts/run.js FOLDER [NAME...] [--FLAG...]
// With no name it runs them all. Flags, and all that follows the first, go to the scripts.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { COMMON_OPTIONS, bundleProduct } from './build/bundle.js';
import { rawText } from './build/raw-text.js';
import { ROOT } from './build/workspace.js';

const [folder, ...rest] = process.argv.slice(2);
const firstFlag = rest.findIndex((argument) => argument.startsWith('-'));
const flags = firstFlag < 0 ? [] : rest.splice(firstFlag);
const known = readdirSync(join(ROOT, folder))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -'.ts'.length));
const unknown = rest.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`${folder}/ has no ${unknown.join(' or ')}. It has: ${known.join(', ')}.`);
  process.exit(2);
}

// A script that names fss.js or worker.js finds a fresh build of them beside itself.
const cache = join(ROOT, 'node_modules/.cache');
mkdirSync(cache, { recursive: true });
const outdir = mkdtempSync(join(cache, `${folder}-`));
process.on('exit', () => rmSync(outdir, { recursive: true }));
let product;

const failed = [];
for (const name of rest.length > 0 ? rest : known) {
  const outfile = join(outdir, `${folder}-${name}.mjs`);
  await build({
    ...COMMON_OPTIONS,
    entryPoints: [join(ROOT, folder, `${name}.ts`)],
    outfile,
    platform: 'node',
    external: ['playwright-core', 'esbuild'],
    banner: {
      js: "const require = (await import('node:module')).createRequire(import.meta.url);",
    },
    plugins: [rawText],
  });
  if (/\b(fss|worker)\.js/.test(readFileSync(outfile, 'utf8')))
    await (product ??= bundleProduct(outdir));
  console.log(`\n== ${folder}/${name}`);
  const { status } = spawnSync(process.execPath, [outfile, ...flags], {
    cwd: ROOT,
    stdio: 'inherit',
  });
  if (status !== 0) failed.push(name);
}
if (failed.length > 0) {
  console.error(`\nFailed: ${failed.join(', ')}`);
  process.exitCode = 1;
}
