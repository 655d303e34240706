export { DataFileError, MAX_DATA_BYTES, type Remarks } from './data/errors.js';
export { inspectData, type Inspection } from './data/inspect.js';
export { isTouchstone, readData, type DataSet } from './data/read.js';
export type { DataChoice, DataContext } from './data/wave.js';
export { marginsToCsv, responseToCsv, toCsv, type CsvCell } from './table/csv.js';
export type { MaskTableOptions } from './table/limits.js';
export { parseMaskTable, type MaskTable } from './table/mask.js';
export { isTableName } from './table/table.js';
export { parsePortChoice, type Normalization, type PortChoice } from './touchstone/choice.js';
export { touchstoneLayer } from './touchstone/layer.js';
export { isTouchstoneName, type Network } from './touchstone/network.js';
export { parseTouchstone } from './touchstone/parse.js';
export { writeTouchstone, type TouchstoneOptions } from './touchstone/write.js';
export { shellCommand } from './results/command.js';
export { designJson, type DesignJson } from './results/design.js';
export { toJson } from './results/json.js';
export { provenance, type Provenance } from './results/provenance.js';
export {
  checkJson,
  searchJson,
  type CheckJson,
  type JudgedDesign,
  type SearchJson,
} from './results/search.js';
export { simulationJson, type SimulationJson, type WaveJson } from './results/simulation.js';
export { stackJson, type StackJson } from './results/stack.js';
export { editDesign, type DesignEdit } from './design/edit.js';
export { DesignError, type Mistake } from './design/error.js';
export { requireDesign, requireSynthesis, type DesignFile } from './design/file.js';
export { DESIGN_LIMITS } from './design/limits.js';
export { parseDesign, type ParseDesignOptions } from './design/parse.js';
export { formatFieldPath, type FieldPath } from './design/path.js';
export { designJsonSchema } from './design/schema.js';
export { readDesignData } from './design/source.js';
export type { DerivedVariable, VariableInfo } from './design/variables.js';
export { writeValues, type WriteDesignOptions } from './design/write.js';
export { writeSynthesized } from './design/write-synthesized.js';
export { decodeText } from './text/decode.js';
export { nearest } from './text/nearest.js';
export type { Dimension } from './units/dimension.js';
export { formatQuantity, parseQuantity, type QuantityFormat } from './units/quantity.js';
export { bestUnit, findUnit, unitScale, type Unit } from './units/unit.js';
export { plotChart, type Chart, type Panel } from './plot/chart.js';
export { curvesOf } from './plot/curves.js';
export { bandScope, forbiddenAreas, limitEnds } from './plot/forbidden.js';
export type { Area, Series } from './plot/marks.js';
export {
  PLOT_QUANTITIES,
  QUANTITY_VIEWS,
  quantityValues,
  type PlotQuantity,
} from './plot/quantities.js';
export { plotResponse, type PlotTrace, type ResponsePlot } from './plot/response.js';
export type { Axis } from './plot/scale.js';
export { exportOpenEms, type OpenEmsOptions } from './openems/script.js';
export { drawCrossSection, type CrossSectionOptions } from './drawing/cross-section.js';
export { drawUnitCell, type UnitCellOptions } from './drawing/unit-cell.js';
export { renderReport, type Report } from './report/page.js';
export type { ReportTable } from './report/table.js';
export { toleranceJson, type ToleranceJson } from './results/tolerance.js';
export {
  exportArtwork,
  type Artwork,
  type ArtworkFormat,
  type ArtworkOptions,
} from './artwork/export.js';
