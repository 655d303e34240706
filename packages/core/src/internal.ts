// What our other packages need beyond the public API. It may change in any release.
export {
  halfFill,
  isTooThickForClosedForms,
  mayTurnNegative,
  requireFoilSquare,
  requirePositiveMedia,
  THICKEST_FOIL,
} from './circuit/foil.js';
export { circuitImpedance, hasShapedLoss } from './circuit/shunt.js';
export * as plane from './geometry/edge.js';
export {
  angleBetween,
  circleOf,
  distance,
  edgesThrough,
  lengthOf,
  nearestOn,
  pointAt,
  sweepOf,
  tangentAt,
} from './geometry/edge.js';
export type { Circle, Edge } from './geometry/edge.js';
export {
  boundsAbout,
  boundsOf,
  cellArea,
  edgesOf,
  latticePart,
  latticePoint,
  overlapSearch,
  reciprocalLattice,
  reducedLattice,
} from './geometry/lattice.js';
export { NAMED_SHAPES, type ShapeDefinition, type ShapeKey } from './geometry/named-shapes.js';
export { nestOutlines, PATTERN_RESOLUTION } from './geometry/regions.js';
export { circuitKey, loadOutline, shortedLoads, withLoadsAs } from './loads.js';
export { materialKey } from './materials.js';
export {
  dispersionsOf,
  fillOf,
  isDispersive,
  isPlainMedium,
  isSameMedium,
  mediaOf,
  withinTables,
} from './media.js';
export { metalImpedances, type MetalImpedances } from './metal.js';
export { LOWEST_ORDER_TOLERANCE, type CrossSampler, type CrossSamples } from './model.js';
export { inSlices, keptOverPauses, pollPause } from './pause.js';
export {
  isPolarizationState,
  LINEAR_AXIAL_RATIO_DB,
  polarizationLabel,
  projectSamples,
} from './polarization.js';
export type { JonesSamples } from './polarization.js';
export {
  BAND_QUANTITIES,
  bandSubject,
  describeWaves,
  describeWorstWave,
  incomingWaves,
  mapMaskQuantities,
  MASK_QUANTITIES,
  needsCrossTerms,
  projectionOf,
  quantityOfBand,
} from './quantities.js';
export type { BandSubject, MaskQuantityDefinition } from './quantities.js';
export { layerName, pointContactWarning, requireNoPattern, SHEET_KINDS } from './sheets.js';
export type { SheetDefinition } from './sheets.js';
export { commonSymmetry, type StackSymmetry } from './symmetry.js';
export { dimensionsOf, type ShapeDimension } from './unit-cell.js';
export { mediumProblems } from './validate-medium.js';
export { travellingIndexSquared, waveFields } from './waves.js';
