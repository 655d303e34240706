// On seeded random stacks: is the true error within three times the estimate, and is the
// interpolated sweep within the tolerance of a direct one? `--count N` takes fewer than 200.
import fc from 'fast-check';
import { solveFullwave } from '@fss-stack/fullwave';
import { printTable, verdict } from '../bench/harness/index.js';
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

function examine({ stack, incidence, frequenciesHz }: Case): number[] {
  const swept = solveFullwave(stack, frequenciesHz, [incidence]);
  const direct = solveFullwave(stack, frequenciesHz, [incidence], { interpolate: false });
  const estimate = swept.errorEstimate ?? NaN;
  const exact = solveFullwave(stack, frequenciesHz, [incidence], {
    tolerance: Math.max(1e-8, estimate / 5),
    minOrder: 10,
  });
  const error = difference(swept, exact);
  return [error, error / estimate, difference(swept, direct), estimate];
}

const rows = cases.map((each, index) => {
  const t0 = process.cpuUsage();
  const row = examine(each);
  console.error(
    '#',
    index,
    (process.cpuUsage(t0).user / 1e6).toFixed(1),
    row.map((v) => v.toPrecision(2)).join(' '),
  );
  if (row[1] > 2 || row[2] > TOLERANCE / 2 || row[3] > TOLERANCE) {
    console.error(
      index,
      row.map((value) => value.toPrecision(2)).join(' '),
      JSON.stringify(each.stack),
    );
  }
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
  [
    line('True error', 0, 3 * TOLERANCE),
    line('True error over its estimate', 1, 3),
    line('Interpolated against direct', 2, TOLERANCE),
  ],
);
console.log(
  `${sorted(3).filter((value) => value > TOLERANCE).length} sweeps warned of a missed tolerance.`,
);
