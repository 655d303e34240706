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
