export { closedFormElements, sheetCircuit, type SheetCircuit } from './circuit/closed-forms.js';
export { circuitElements } from './circuit/elements.js';
export {
  impedancePort,
  interfaceScattering,
  junctionScattering,
  wavePort,
} from './circuit/interface.js';
export type { InterfaceProblem, Port } from './circuit/interface.js';
export { lumpedShunts, OPEN, shuntAdmittance } from './circuit/shunt.js';
export type { Coupling, SheetElement, Shunt } from './circuit/shunt.js';
export * as complex from './complex.js';
export type { Complex } from './complex.js';
export { describeFrequency, InputError, LIMITS, type Warning } from './errors.js';
export { closedOutlines } from './geometry/offset.js';
export type {
  Contour,
  Lattice,
  NamedShape,
  OutlineShape,
  Pattern,
  Point,
  Shape,
  UnitCell,
  Vertex,
} from './geometry/pattern.js';
export { Interrupted, interruptible, pollInterrupt } from './interrupt.js';
export { findMaterial, MATERIALS, MATERIALS_NOTICE, type Material } from './materials.js';
export { mediumAt, widebandMedium, type MediumConstants, type WidebandPoint } from './media.js';
export { surfaceImpedance, type Metal } from './metal.js';
export { SAMPLE } from './model.js';
export type {
  FieldSample,
  Incidence,
  Model,
  ModelName,
  Models,
  Polarization,
  Response,
  Sampler,
  SamplerScope,
  SheetField,
  SolveOptions,
  Solver,
  SParameters,
  Surrogate,
  WaveResponse,
} from './model.js';
export { projectWaves } from './polarization.js';
export type {
  OutgoingPart,
  PolarizationState,
  ProjectedWave,
  WaveProjection,
} from './polarization.js';
export type { BandQuantity, MaskQuantity } from './quantities.js';
export {
  gratingLobeOnsetHz,
  gratingLobeWarning,
  rangeWarnings,
  trappedLobeOnsetHz,
} from './range-warnings.js';
export type { CascadeModelName } from './range-warnings.js';
export { etched, isPatterned, isSheet, SHEET_SHAPES } from './sheets.js';
export type { SheetGeometry, SheetShape } from './sheets.js';
export type {
  Dispersion,
  Layer,
  Load,
  LumpedCircuit,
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
export { latticeOf, unitCellOf } from './unit-cell.js';
export { outlineShape } from './validate-pattern.js';
export { stackProblems, validateStack } from './validate-stack.js';
export {
  validateFrequencies,
  validateIncidences,
  validateSweep,
  validateWave,
} from './validate-sweep.js';
export {
  complexPermittivity,
  NORMAL_INCIDENCE,
  normalIndex,
  SPEED_OF_LIGHT,
  touchingMedium,
  transverseIndex,
  VACUUM_IMPEDANCE,
  VACUUM_PERMEABILITY,
  VACUUM_PERMITTIVITY,
  vacuumWavenumber,
  waveAdmittance,
} from './waves.js';
