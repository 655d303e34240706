export { FSS, hasPython, run, runNodeWithMemory, runPython, type Run } from './processes.js';
export {
  formatSeconds,
  hardware,
  printComparisons,
  printTable,
  verdict,
  type Comparison,
} from './report.js';
export { measure, measureAsync, now, summarize, type Summary } from './timing.js';
