export { elementScattering } from './elements.js';
export { slabAbcd, slabScattering, type SlabProblem } from './ladder.js';
export { circuit, quasistatic, sampleWaves } from './models.js';
export {
  abcdToS,
  abcdToT,
  cascade,
  renormalize,
  sToAbcd,
  sToT,
  tToAbcd,
  tToS,
} from './two-port.js';
export type { AbcdMatrix, PortImpedances, TMatrix } from './two-port.js';
