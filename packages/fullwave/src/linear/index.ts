export { complexMatrix, type ComplexMatrix } from './matrix.js';
export { fastestWorkspace, solveBlocks } from './solve-blocks.js';
export { padded } from './kernels.js';
