// Builds the fss-stack package: node scripts/build.js [--outdir DIR] [--quick]
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { bundleProduct } from './build/bundle.js';
import { ROOT, packagePath } from './build/workspace.js';
import { execFileSync } from 'node:child_process';

const { values } = parseArgs({
  options: { outdir: { type: 'string' }, quick: { type: 'boolean' } },
});
const outdir = resolve(values.outdir ?? join(ROOT, 'dist'));
mkdirSync(outdir, { recursive: true });
writeFileSync(join(outdir, 'package.json'), '{ "type": "module" }\n');
await bundleProduct(outdir);
if (!values.quick && existsSync(packagePath('web', 'index.html'))) {
  execFileSync(
    process.execPath,
    ['node_modules/vite/bin/vite.js', 'build', '--outDir', join(outdir, 'web'), '--emptyOutDir'],
    { cwd: packagePath('web'), stdio: 'inherit' },
  );
}
