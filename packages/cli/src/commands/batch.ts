import { provenance } from '@fss-stack/formats/internal';
import { MAX_RUNS, type Shard } from '../batch/plan.js';
import { runBatch, type BatchProgress } from '../batch/run-batch.js';
import { defineCommand } from '../command.js';
import { EXIT } from '../exit.js';
import {
  badFlag,
  designFlags,
  methodFlags,
  modelFlags,
  resultFlags,
  searchFlags,
  splitAssignment,
  wholeNumber,
} from '../flags.js';
import { withInterrupt } from '../interrupt.js';
import { deliver } from '../io/deliver.js';
import { planOutputs } from '../io/output-plan.js';
import { ProgressBar } from '../terminal/progress.js';
import { modelLine } from '../views/margins.js';
import { describeProgress, rankingCsv, rankingTable } from '../views/ranking.js';

export default defineCommand({
  positionals: {
    files: { type: 'string', array: true, demandOption: true, describe: 'Design files' },
  },
  flags: {
    out: {
      type: 'string',
      demandOption: true,
      describe: 'The folder for results.jsonl and the fitted designs',
    },
    seeds: {
      type: 'string',
      describe: 'How many seeds to try (default 1)',
      coerce: wholeNumber('--seeds', 1, MAX_RUNS),
    },
    seed: { ...searchFlags.seed, describe: 'The first seed (default 1)' },
    vary: {
      type: 'string',
      array: true,
      describe: 'NAME=A,B,…: try each value of a variable or field',
      coerce: parseVary,
    },
    shard: {
      type: 'string',
      describe: 'I/N: do the Ith of N parts; the command without --shard gathers them',
      coerce: parseShard,
    },
    jobs: { ...searchFlags.jobs, describe: 'Worker threads (default: one a core)' },
    'time-limit': { ...searchFlags['time-limit'], describe: 'The most seconds for each run' },
    ...modelFlags,
    ...methodFlags,
    ...designFlags,
    ...resultFlags,
  },
  examples: [
    ['fss batch a.yaml b.yaml --seeds 10 --out runs', 'Twenty fits; run it again to resume'],
    ['fss batch f.yaml --vary D=5mm,6mm,7mm --out runs', 'The best fit at each period'],
    ['fss batch f.yaml --seeds 100 --out runs --shard 2/4', 'One task of a job array'],
  ],
  async run(args) {
    const plan = planOutputs(args, { alsoRead: args.files });
    const bar = new ProgressBar(args.quiet);
    const onProgress = (progress: BatchProgress): void =>
      bar.update(progress.done / Math.max(progress.total, 1), describeProgress(progress));
    const summary = await withInterrupt((signal) =>
      runBatch({ ...args, timeLimitSeconds: args.timeLimit, signal, onProgress }),
    ).finally(() => bar.close());

    const origin = provenance(args.model);
    await deliver(plan, {
      warnings: [],
      notice: origin.notice,
      json: () => ({ ...origin, ...summary }),
      csv: () => rankingCsv(summary),
      table: (view) => `${rankingTable(summary, view)}${modelLine(args.model, undefined, view)}\n`,
    });
    if (summary.ranking.some(({ error }) => error?.code === 'fault')) return EXIT.fault;
    return summary.failed > 0 ? EXIT.badInput : EXIT.success;
  },
});

function parseVary(assignments: string[]): Record<string, string[]> {
  const entries = assignments.map((text): [string, string[]] => {
    const [name, list] = splitAssignment('--vary', text);
    // Semicolons leave room for decimal commas and for lists.
    return [name, list.split(list.includes(';') ? ';' : ',').map((value) => value.trim())];
  });
  const vary = Object.fromEntries(entries);
  if (Object.keys(vary).length === entries.length) return vary;
  throw badFlag('--vary', 'each name once, with all its values', assignments.join(' '));
}

function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (count >= 1 && index <= count) return { index, count };
  throw badFlag('--shard', 'I/N with I from 1 to N, such as 2/4', text);
}
