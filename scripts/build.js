// Builds the fss-stack package, by default into dist/:
//   node scripts/build.js [--outdir DIR] [--quick [--web]]
// --quick builds the code alone, and --web adds the page to that.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { buildProduct, refreshDist } from './build/product.js';

const { outdir, quick, web } = parseArgs({
  options: { outdir: { type: 'string' }, quick: { type: 'boolean' }, web: { type: 'boolean' } },
}).values;
const parts = { page: !quick || web, release: !quick };
await (outdir ? buildProduct(resolve(outdir), parts) : refreshDist(parts));
