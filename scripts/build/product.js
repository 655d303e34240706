import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundleProduct } from './bundle.js';
import { writeNotices } from './notices.js';
import { PUBLIC_ENTRIES, ROOT, packagePath } from './workspace.js';

export const DIST = join(ROOT, 'dist');

function buildPage(outdir) {
  const vite = packagePath('web', 'node_modules/vite/bin/vite.js');
  const flags = ['--outDir', join(outdir, 'web'), '--emptyOutDir', '--logLevel', 'error'];
  execFileSync(process.execPath, [vite, 'build', ...flags], {
    cwd: packagePath('web'),
    stdio: ['ignore', 2, 2],
  });
}

async function writeDeclarations(outdir) {
  const { bundleDeclarations } = await import('./declarations.js');
  for (const [name, text] of Object.entries(await bundleDeclarations(PUBLIC_ENTRIES))) {
    const renamed = text.replace(/(from |import\()['"]@fss-stack\/(\w+)['"]/g, "$1'./$2.js'");
    writeFileSync(join(outdir, `${name}.d.ts`), renamed);
  }
}

async function writeSchema(outdir) {
  const { designJsonSchema } = await import(pathToFileURL(join(outdir, 'formats.js')));
  const text = `${JSON.stringify(designJsonSchema(), null, 2)}\n`;
  writeFileSync(join(outdir, 'design.schema.json'), text);
}

/** Builds the code; with `page` the web page too; with `release` all else that the package ships. */
export async function buildProduct(outdir, { page, release }) {
  const files = await bundleProduct(outdir);
  if (page) buildPage(outdir);
  if (!release) return;
  writeNotices(outdir, files);
  await writeSchema(outdir);
  await writeDeclarations(outdir);
}

/** A text that changes whenever a file under these paths does. */
function fingerprint(paths) {
  const hash = createHash('sha256');
  const visit = (path) => {
    const stats = statSync(path);
    if (!stats.isDirectory()) return hash.update(`${path} ${stats.size} ${stats.mtimeMs}\n`);
    for (const name of readdirSync(path)) {
      if (!['node_modules', 'dist', 'test'].includes(name)) visit(join(path, name));
    }
  };
  for (const path of paths) visit(join(ROOT, path));
  return hash.digest('hex');
}

/** Builds dist/ afresh, unless it has the parts asked for and no source has changed since. */
export async function refreshDist({ page, release }) {
  const stampFile = join(DIST, '.stamp');
  const sources = fingerprint(['packages', 'examples', 'scripts', 'pnpm-lock.yaml']);
  const built = existsSync(stampFile) ? JSON.parse(readFileSync(stampFile, 'utf8')) : {};
  if (built.sources === sources && (built.page || !page) && (built.release || !release)) return;
  rmSync(DIST, { recursive: true, force: true });
  await buildProduct(DIST, { page, release });
  writeFileSync(stampFile, JSON.stringify({ sources, page, release }));
}
