// Time and peak memory of the whole `fss` process at the usual size of a job, and at ten times that.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FSS, hardware, printTable, runNodeWithMemory, verdict } from './harness/index.js';

interface Size {
  readonly points: number;
  readonly sheets: number;
  readonly angles: number;
}

/** Ten times the job may cost this many times as much. */
const MOST_GROWTH = 12;
const USUAL: Size = { points: 1001, sheets: 7, angles: 1 };
const folder = mkdtempSync(join(tmpdir(), 'fss-growth-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

/** Grids and patches in turn, no two alike, so that no sheet's sums serve another. */
function designFile({ points, sheets, angles }: Size): string {
  const layers = Array.from({ length: sheets }, (_, i) => [
    { slab: { thickness: '1.5 mm', material: 'RO4003C' } },
    { [i % 2 ? 'patch' : 'grid']: { period: '3 mm', ratio: 0.8 + 0.05 * Math.sin(i) } },
  ]).flat();
  const theta = Array.from({ length: angles }, (_, i) => `${(45 * i) / angles} deg`);
  const sweep = { from: '8 GHz', to: '24 GHz', points };
  const path = join(folder, `${points}-${sheets}-${angles}.json`);
  writeFileSync(path, JSON.stringify({ layers: layers.slice(1), incidence: { theta }, sweep }));
  return path;
}

function simulate(change: Partial<Size>): string[] {
  return ['simulate', designFile({ ...USUAL, ...change }), '--format', 'json'];
}

const JOBS: readonly [name: string, usual: number, args: (size: number) => string[]][] = [
  ['Frequencies', 1001, (points) => simulate({ points })],
  ['Sheets', 7, (sheets) => simulate({ sheets })],
  ['Angles, on three sheets', 4, (angles) => simulate({ angles, sheets: 3 })],
  [
    'Monte Carlo samples',
    1000,
    (samples) => ['tolerance', 'examples/tolerances.yaml', '--samples', `${samples}`],
  ],
];

const rows = JOBS.map(([name, usual, args]) => {
  const sizes = [usual, usual === USUAL.points ? 10_001 : 10 * usual];
  const [small, large] = sizes.map((size) => {
    const result = runNodeWithMemory([FSS, ...args(size)]);
    if (result.status !== 0) throw new Error(result.stderr);
    return result;
  });
  const growth = Math.max(large.seconds / small.seconds, large.peakMegabytes / small.peakMegabytes);
  return [
    name,
    sizes.join(' → '),
    `${small.seconds.toFixed(2)} s → ${large.seconds.toFixed(2)} s`,
    `${small.peakMegabytes.toFixed(0)} MB → ${large.peakMegabytes.toFixed(0)} MB`,
    verdict(growth <= MOST_GROWTH),
  ];
});
printTable(['Job', 'Size', 'Time', 'Peak memory', `Within ${MOST_GROWTH}×`], rows);
console.log(`\n${hardware()}`);
