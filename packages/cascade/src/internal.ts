// What our other packages need beyond the public API. It may change in any release.
export { sampleCrossWaves } from './cross-waves.js';
export { samplerWithDataError, solveWithDataError } from './interpolation-error.js';
