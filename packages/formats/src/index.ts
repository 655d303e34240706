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
