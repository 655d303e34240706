// The product of a ladder's ABCD matrices in AssemblyScript, for a block of frequencies at a time.
// It neither scales nor guards: a wall or an overflow ends as a sample marked not to be trusted.
// src/ladder.ts is its readable twin. After a change, run `pnpm build:kernels`.
export { begin, BLOCK_SIZE, CHAIN, FREQUENCIES, GAP, LINE, SAMPLES } from './block';
export { losslessAppend, losslessFinish, losslessIdentity, losslessLine } from './lossless';
export { lossyAppend, lossyFinish, lossyIdentity, lossyLine } from './lossy';
