export { fullwave, models } from './models.js';
export { solveFullwave, type FullwaveOptions } from './solve.js';
export { solveGradient, type GradientOptions, type GradientResponse } from './gradient.js';
export { sheetFields } from './fields.js';
