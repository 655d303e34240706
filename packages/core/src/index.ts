export type { Complex } from './complex.js';
export {
  SPEED_OF_LIGHT,
  VACUUM_IMPEDANCE,
  VACUUM_PERMEABILITY,
  VACUUM_PERMITTIVITY,
} from './constants.js';
export { InputError } from './errors.js';
export { SAMPLE } from './model.js';
export type { Model, Models, Sampler, SamplerScope, SolveOptions, Solver } from './model.js';
export type {
  Incidence,
  ModelName,
  Polarization,
  Response,
  SParameters,
  WaveResponse,
} from './response.js';
export type {
  Layer,
  LumpedLayer,
  Medium,
  Sheet,
  SheetKind,
  Slab,
  SMatrix,
  Stack,
  TouchstoneLayer,
  TwoPortTable,
} from './stack.js';
export type { Warning } from './warning.js';
