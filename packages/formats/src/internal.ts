// What the command and the page share beyond the public API. It is not published, and may change.
export type { TextPieces } from './data/touchstone/header.js';
export { parseTouchstonePieces } from './data/touchstone/parse.js';
export { inspectData, inspectNetwork, type Inspection } from './data/inspect.js';
export { isTouchstone, maxDataBytes } from './data/read.js';
export { DESIGN_LIMITS } from './designs/rules.js';
export { formatFieldPath, valueAt } from './designs/error.js';
export { readDesignData } from './designs/source.js';
export {
  bandScope,
  curvesOf,
  forbiddenAreas,
  limitEnds,
  PANEL_QUANTITIES,
  panelCurves,
  type PanelCurve,
  PLOT_QUANTITIES,
  QUANTITY_VIEWS,
  quantityValues,
} from './rendering/plot/curves.js';
export { decibels } from './units/levels.js';
export { capitalized, marginText, percentFigure } from './text/figures.js';
export { extent, type Axis } from './rendering/plot/scale.js';
export {
  checkJson,
  designJson,
  jsonPieces,
  provenance,
  searchJson,
  shellCommand,
  simulationJson,
  stackJson,
  toJson,
  toleranceJson,
} from './rendering/json.js';
export { responseCsvPieces, toCsv, type CsvCell } from './data/table/csv.js';
export { isTableName } from './data/table/table.js';
export { nearest } from './text/typed.js';
export { parsePortChoice, parseWave } from './data/common/wave.js';
export { isTouchstoneName } from './data/touchstone/network.js';
export { checkTouchstoneOptions } from './data/touchstone/write.js';
export { mayPartEntries } from './units/quantity.js';
export { bestUnit, findUnit, unitScale, type Unit } from './units/unit.js';
export { isDxfName } from './data/dxf/read.js';
export { elementTexts, fillText, foilText, layerWords, mediumText } from './rendering/describe.js';
export { metalText, periodText, totalThickness } from './rendering/describe.js';
export { describeCoverage } from './rendering/coverage.js';
export { axialRatioTop } from './rendering/plot/response.js';
export {
  crossMatters,
  directionsOf,
  maskTerms,
  projectionLabel,
  spellWave,
  termValues,
} from './waves/terms.js';
export type { DirectionWaves, WaveTerm } from './waves/terms.js';
export { sweepCsvPieces } from './sweeps/csv.js';
export { plotSweep } from './sweeps/plot.js';
export { sweepErrorEstimate, sweepJson, sweepWarnings, unwrappedPhases } from './sweeps/sweep.js';
export type { Combination, ParameterSweep, SkippedPoint, SolvedPoint } from './sweeps/sweep.js';
export { tepAngles, tepPieces } from './sweeps/tep.js';
export { rangeValues, shownValue, sweptVariable, variableTitle } from './sweeps/values.js';
export type { SweptVariable } from './sweeps/values.js';
export { bandJson, verdictJson } from './waves/json.js';
export { readDxf } from './data/dxf/read.js';
export { LATTICE_ANGLES } from './designs/shapes.js';
export { renderFlow } from './designs/edit.js';
export { cutThrough, loadPolygons, metalPolygons } from './rendering/cell-outlines.js';
export { cellBorder, reachOf } from './rendering/drawings.js';
export { drawFieldSquare, type FieldSquare } from './rendering/sheet-fields.js';
export { allSensitivities } from './rendering/sensitivities.js';
export { SHAPE_FAMILIES } from './designs/settings.js';
export { markDesign } from './designs/mark.js';
