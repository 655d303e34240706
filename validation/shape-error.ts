// On seeded random stacks of shapes: is the true error within three times the estimate?
// `--count N` takes fewer than 110, and `--first N` skips some. `--thickness M` gives every
// good conductor that thickness in metres, solved as a plate, and takes the stacks that are cheap to check.
import { parseArgs } from 'node:util';
import { isSheet } from '@fss-stack/core';
import fc from 'fast-check';
import { printTable, verdict } from '../bench/harness/index.js';
import { converge } from '../packages/fullwave/src/convergence.js';
import { largestChange } from '../packages/fullwave/src/sweep/distance.js';
import { problemOf, type Discretisation } from '../packages/fullwave/src/floquet/discretisation.js';
import { structureOf } from '../packages/fullwave/src/floquet/structure.js';
import { firstRefinement } from '../packages/fullwave/src/refinement.js';
import { goalOf } from '../packages/fullwave/src/solve.js';
import { sweepSheetMatrix } from '../packages/fullwave/src/sweep/sheet-matrix.js';
import { samplerOf, samplesOf, type SweepSum } from '../packages/fullwave/src/sweep/waves.js';
import type { Case } from '../packages/fullwave/test/support/random.js';
import { randomShapedCases } from '../packages/fullwave/test/support/shapes.js';

const TOLERANCE = 1e-3;
const MOST_RATIO = 3;
/** About four seconds. */
const MOST_WORK = 1e10;
/** The share of the sheets with several shapes that overlap, cut and join at random. */
const WILD_SHARE = 0.15;

const { values } = parseArgs({
  options: {
    count: { type: 'string', default: '110' },
    first: { type: 'string', default: '0' },
    thickness: { type: 'string' },
  },
});
const choices = {
  maxSheets: 2,
  lossy: true,
  ground: true,
  thinnest: 0.05,
  skewShare: 0.3,
  highest: 0.6,
  points: 2,
};
const cases = fc.sample(randomShapedCases(choices, WILD_SHARE), {
  seed: 2026,
  numRuns: Number(values.count),
});

/** The truth is two steps of refinement further on, or one where the second is costly. */
function examine({ stack, incidence, frequenciesHz }: Case): {
  error: number;
  estimate: number;
  steps: number;
} {
  const thickness = values.thickness ? Number(values.thickness) : undefined;
  const layers = stack.layers.map((layer) =>
    isSheet(layer) && !layer.resistance ? { ...layer, thickness } : layer,
  );
  const structure = structureOf({ ...stack, layers }, Math.max(...frequenciesHz), {
    hasExactFoil: true,
  });
  const problem = problemOf(structure, incidence, frequenciesHz);
  const isSkipped = thickness && !structure.sheets.some(({ face }) => face);
  if (structure.sheets.length === 0 || isSkipped) return { error: 0, estimate: 0, steps: 0 };
  const first = firstRefinement(problem, 'converging', goalOf({}));
  if (thickness && first.next.next.level.work(frequenciesHz.length) > MOST_WORK)
    return { error: 0, estimate: 0, steps: 0 };
  const { level, sweeps, errorEstimate } = converge(problem, goalOf({}), TOLERANCE, first);
  const respond = ({ symmetry }: Discretisation, sum: SweepSum): Float64Array[] =>
    samplesOf(samplerOf(problem, symmetry, sum), frequenciesHz);
  const above = level.refined(TOLERANCE);
  const finer = [above, above.refined(TOLERANCE)].filter(
    (each, step) =>
      each.work(frequenciesHz.length) < (step === 0 && !thickness ? Infinity : MOST_WORK),
  );
  const finest = finer.at(-1) ?? level;
  const truth = respond(finest, [[sweepSheetMatrix(problem, finest, false), 1]]);
  return {
    error: largestChange(respond(level, sweeps), truth),
    estimate: errorEstimate,
    steps: finer.length,
  };
}

const rows = cases.slice(Number(values.first)).map((each, index) => {
  const row = examine(each);
  console.error(
    `stack ${index + Number(values.first)}:`,
    row.error.toPrecision(2),
    row.estimate.toPrecision(2),
    row.steps,
  );
  return row;
});
const checked = rows.filter(({ steps }) => steps > 0);
const ratios = checked.map(({ error, estimate }) => error / estimate).sort((a, b) => a - b);
const largest = ratios[ratios.length - 1];
const figures = [ratios[ratios.length >> 1], largest, MOST_RATIO].map((value) =>
  value.toPrecision(2),
);
printTable(
  [`${checked.length} stacks`, 'Median', 'Largest', 'Limit', ''],
  [['True error over its estimate', ...figures, verdict(largest <= MOST_RATIO)]],
);
const largestError = Math.max(...checked.map(({ error }) => error));
const warned = rows.filter(({ estimate }) => estimate > TOLERANCE).length;
console.log(
  `The largest error is ${largestError.toPrecision(2)}. ${warned} stacks warned of a missed tolerance.`,
);
console.log(
  `${rows.length - checked.length} had no pattern, or no higher order within the limits.`,
);
