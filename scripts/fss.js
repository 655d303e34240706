// `pnpm fss ...`: the command of this checkout, built first if its sources have changed.
import { refreshDist } from './build/product.js';

await refreshDist({ page: process.argv.slice(2).includes('ui'), release: false });
// pnpm runs scripts from the root, but paths are meant from where the user stands.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/fss.js');
