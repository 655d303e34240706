// On seeded random stacks: is the true error within three times the estimate, and is the
// interpolated sweep within the tolerance of a direct one? `--count N` takes fewer than 200.
import fc from 'fast-check';
import type { Response, SParameters } from '@fss-stack/core';
import { solveFullwave } from '@fss-stack/fullwave';
import { printTable, verdict } from '../bench/harness/index.js';
import { converge } from '../packages/fullwave/src/convergence.js';
import { largestChange } from '../packages/fullwave/src/sweep/distance.js';
import { problemOf } from '../packages/fullwave/src/floquet/discretisation.js';
import { goalOf } from '../packages/fullwave/src/solve.js';
import { sweepSheetMatrix } from '../packages/fullwave/src/sweep/sheet-matrix.js';
import { samplerOf, wavePair } from '../packages/fullwave/src/sweep/waves.js';
import { structureOf } from '../packages/fullwave/src/floquet/structure.js';
import { randomCases, type Case } from '../packages/fullwave/test/support/random.js';
import { difference } from '../packages/fullwave/test/support/stacks.js';

const TOLERANCE = 1e-3;

const flag = process.argv.indexOf('--count');
const cases = fc.sample(
  randomCases({
    maxSheets: 4,
    lossy: true,
    ground: true,
    thinnest: 0.05,
    skewShare: 0.1,
    highest: 0.6,
    points: 14,
  }),
  { seed: 2026, numRuns: flag < 0 ? 200 : Number(process.argv[flag + 1]) },
);

/** The high order is costly, so it is taken at the top, in the middle, and where the lowest order is worst. */
function probesOf({ stack, incidence, frequenciesHz }: Case, swept: Response): number[] {
  const coarse = solveFullwave(stack, frequenciesHz, [incidence], { tolerance: 1 });
  const moves = frequenciesHz.map((_, i) => difference(only(swept, [i]), only(coarse, [i])));
  const last = frequenciesHz.length - 1;
  return [...new Set([last >> 1, last, moves.indexOf(Math.max(...moves))])];
}

function only(response: Response, indices: readonly number[]): Response {
  const pick = <Item>(items: readonly Item[]): Item[] =>
    items.length > 0 ? indices.map((i) => items[i]) : [];
  const picked = ({ s11, s21, s12, s22 }: SParameters): SParameters => ({
    s11: pick(s11),
    s21: pick(s21),
    s12: pick(s12),
    s22: pick(s22),
  });
  const results = response.results.map((wave) => ({
    ...wave,
    ...picked(wave),
    cross: wave.cross && picked(wave.cross),
  }));
  return { ...response, frequenciesHz: pick(response.frequenciesHz), results };
}

/** The level that a default sweep ends on, interpolated and solved at each frequency. */
function interpolationError({ stack, incidence, frequenciesHz }: Case): number {
  const problem = problemOf(
    structureOf(stack, Math.max(...frequenciesHz)),
    incidence,
    frequenciesHz,
  );
  const { level, sweeps } = converge(problem, goalOf({}));
  const [swept, direct] = [sweeps[0][0], sweepSheetMatrix(problem, level, false)].map((sweep) => {
    const waves = wavePair(frequenciesHz.length);
    samplerOf(problem, level.symmetry, [[sweep, 1]])(
      Float64Array.from(frequenciesHz),
      waves.TE,
      waves.TM,
    );
    return [waves.TE, waves.TM];
  });
  return largestChange(swept, direct);
}

function examine(each: Case): number[] {
  const { stack, incidence, frequenciesHz } = each;
  const swept = solveFullwave(stack, frequenciesHz, [incidence]);
  const estimate = swept.errorEstimate ?? NaN;
  const probed = only(swept, probesOf(each, swept));
  const exact = solveFullwave(stack, probed.frequenciesHz, [incidence], {
    tolerance: Math.max(1e-8, estimate / 10),
    minOrder: 10,
  });
  const error = difference(probed, exact);
  return [error, error / estimate, interpolationError(each), estimate];
}

const rows = cases.map((each, index) => {
  const row = examine(each);
  console.error(`stack ${index}:`, ...row.map((value) => value.toPrecision(2)));
  return row;
});
const sorted = (column: number): number[] => rows.map((row) => row[column]).sort((a, b) => a - b);
const line = (name: string, column: number, limit: number): string[] => {
  const values = sorted(column);
  const largest = values[values.length - 1];
  const figures = [values[values.length >> 1], largest, limit].map((value) => value.toPrecision(2));
  return [name, ...figures, verdict(largest <= limit)];
};
printTable(
  [`${rows.length} stacks`, 'Median', 'Largest', 'Limit', ''],
  [line('True error over its estimate', 1, 3), line('Interpolated against direct', 2, TOLERANCE)],
);
console.log(
  `${sorted(3).filter((value) => value > TOLERANCE).length} sweeps warned of a missed tolerance.`,
);
