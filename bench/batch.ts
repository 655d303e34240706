// How a batch scales: its throughput with two jobs against one, and its memory with the runs.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  FSS,
  printComparisons,
  printTable,
  runNodeWithMemory,
  summarize,
  verdict,
} from './harness/index.js';

const ROUNDS = 3;
const THROUGHPUT = { file: 'fixtures/masks/lowpass-4.yaml', model: 'fullwave', seeds: 24 };
const MEMORY = { file: 'fixtures/masks/splitter.yaml', model: 'quasistatic' };
/** The peak of one batch varies by some per cent with the timing of garbage collection. */
const SAME_MEMORY = 1.15;

function batch(
  { file, model, seeds }: typeof THROUGHPUT,
  jobs: number,
): ReturnType<typeof runNodeWithMemory> {
  const out = mkdtempSync(join(tmpdir(), 'fss-bench-'));
  const flags = Object.entries({ model, seeds, jobs, out }).map((flag) => `--${flag.join('=')}`);
  const child = runNodeWithMemory([FSS, 'batch', file, ...flags]);
  rmSync(out, { recursive: true });
  if (child.status !== 0) throw new Error(`The batch failed:\n${child.stderr}`);
  return child;
}

const [few, many] = [100, 1000].map((seeds) => batch({ ...MEMORY, seeds }, 2).peakMegabytes);
printTable(
  ['Peak memory of 100 runs', 'Of 1,000 runs', 'Ratio', 'Target'],
  [
    [
      `${few.toFixed(0)} MB`,
      `${many.toFixed(0)} MB`,
      (many / few).toFixed(2),
      `within ${SAME_MEMORY}×: ${verdict(many <= SAME_MEMORY * few)}`,
    ],
  ],
);
console.log();

const rounds = Array.from({ length: ROUNDS }, () => [1, 2].map((jobs) => batch(THROUGHPUT, jobs)));
printComparisons([
  {
    work: `fss batch --jobs 2: ${THROUGHPUT.seeds} full-wave fits of lowpass-4`,
    peerName: '--jobs 1',
    ours: summarize(rounds.map(([, two]) => two.seconds)),
    peer: summarize(rounds.map(([one]) => one.seconds)),
    target: { faster: 1.7 },
  },
]);
