export { decodeText } from './text/decode.js';
export type { Dimension } from './units/dimension.js';
export { formatQuantity, parseQuantity, type QuantityFormat } from './units/quantity.js';

export { editDesign, type DesignEdit } from './design/edit.js';
export { DesignError, type Mistake } from './design/error.js';
export { requireDesign, requireSynthesis, type DesignFile } from './design/file.js';
export { parseDesign, type ParseDesignOptions } from './design/parse.js';
export type { FieldPath } from './design/path.js';
export { designJsonSchema } from './design/schema.js';
export { writeValues, type WriteDesignOptions } from './design/write.js';
export { writeSynthesized } from './design/write-synthesized.js';

export { DataFileError } from './data/errors.js';
export { readData, type DataSet } from './data/read.js';
export type { DataChoice, DataContext } from './data/wave.js';
export type { SearchJson } from './results/search.js';
export { marginsToCsv, responseToCsv } from './table/csv.js';
export type { MaskTableOptions } from './table/limits.js';
export { parseMaskTable, type MaskTable } from './table/mask.js';
export type { Normalization, PortChoice } from './touchstone/choice.js';
export { touchstoneLayer } from './touchstone/layer.js';
export type { Network } from './touchstone/network.js';
export { parseTouchstone } from './touchstone/parse.js';
export type { TouchstoneOptions } from './touchstone/options.js';
export { writeTouchstone } from './touchstone/write.js';

export { drawCrossSection, type CrossSectionOptions } from './drawing/cross-section.js';
export { drawUnitCell, type UnitCellOptions } from './drawing/unit-cell.js';
export { plotChart, type Chart, type Panel } from './plot/chart.js';
export type { Series } from './plot/marks.js';
export type { PlotQuantity } from './plot/quantities.js';
export { plotResponse, type PlotTrace, type ResponsePlot } from './plot/response.js';
export { renderReport, type Report } from './report/page.js';
export type { ReportTable } from './report/table.js';

export {
  exportArtwork,
  type Artwork,
  type ArtworkFormat,
  type ArtworkOptions,
} from './artwork/export.js';
export { exportOpenEms, type OpenEmsOptions } from './openems/script.js';
