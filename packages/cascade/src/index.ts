export { cascade } from './cascade.js';
export { abcdToS, abcdToT, renormalize, sToAbcd, sToT, tToAbcd, tToS } from './conversions.js';
export type { AbcdMatrix, PortImpedances, TMatrix } from './conversions.js';
export { elementScattering } from './elements.js';
export { circuit, quasistatic } from './models.js';
export { sampleWaves } from './sample-waves.js';
export { slabAbcd, slabScattering } from './slab.js';
export type { SlabProblem } from './slab.js';
