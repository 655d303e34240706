export type {
  Band,
  Design,
  Fabrication,
  Limit,
  Quantity,
  Requirements,
  SlabOption,
  Spread,
  SynthesisProblem,
  Tolerances,
  Values,
  Variable,
} from './design.js';
export type { BandMargin, Progress, SearchResult, Verdict } from './verdict.js';
export { checkDesign, checkRequirements, SEARCH_LIMITS } from './check.js';
export { checkFabrication } from './fabrication.js';
export { describeMiss } from './mask/describe.js';
export { judge } from './mask/judge.js';
export { QUANTITIES, type QuantityRule } from './mask/quantities.js';
export { limitAt } from './mask/track.js';
export { createRandom, type Random } from './random.js';
export { currentValues } from './variables.js';
export { compareTraces, type Comparison, type TraceComparison } from './fit/compare.js';
export { fitToData, type FitOptions, type FitResult } from './fit/fit.js';
export { judgeTraces, type DataMargin } from './fit/margins.js';
export { shiftPlanes, type PlaneOffsets } from './fit/planes.js';
export { filterTrace, type Trace } from './fit/trace.js';
export type { Method } from './search/explore.js';
export { optimize, type OptimizeOptions } from './search/optimize.js';
export type { Objective } from './search/own-objective.js';
export { synthesize, type SynthesizeOptions } from './synthesis/synthesize.js';
export type { SheetCount, SynthesisResult } from './synthesis/synthesize.js';
export { inProcess, runTask } from './tasks/run.js';
export type { SessionOptions } from './tasks/session.js';
export type { Executor, Task, TaskContext } from './tasks/task.js';
export { analyzeTolerance, MAX_SAMPLES } from './tolerance/analyze.js';
export type { ToleranceOptions, YieldOptions } from './tolerance/analyze.js';
export { centerDesign, type CenteredResult } from './tolerance/center.js';
export type { BandYield, EnvelopeCurve, Sensitivity } from './tolerance/result.js';
export type { SurrogateCheck, ToleranceResult, YieldEstimate } from './tolerance/result.js';
