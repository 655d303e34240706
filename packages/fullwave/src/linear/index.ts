export { complexMatrix, type ComplexMatrix } from './matrix.js';
export { solveBlocks } from './solve-blocks.js';
