export {
  addMultiple,
  addProduct,
  adjoint,
  combination,
  complexMatrix,
  isReal,
  type ComplexMatrix,
} from './matrix.js';
export { condense, type Partition } from './condense.js';
export { fastestWorkspace, solveBlocks } from './solve-blocks.js';
export { padded } from './kernels.js';
export { addTransposedProduct, product, transposedProduct, type RealMatrix } from './product.js';
