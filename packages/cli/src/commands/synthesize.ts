import { requireSynthesis, writeSynthesized } from '@fss-stack/formats';
import { searchJson } from '@fss-stack/formats/internal';
import { synthesize } from '@fss-stack/optimizer';
import { defineCommand } from '../command.js';
import { EXIT } from '../exit.js';
import {
  designFileArgument,
  designFlags,
  modelFlags,
  overlayFlags,
  pictureFlags,
  resultFlags,
  searchFlags,
  touchstoneFlags,
} from '../flags.js';
import { deliver } from '../io/deliver.js';
import { readDesign } from '../io/design-input.js';
import { planOutputs } from '../io/output-plan.js';
import { loadModels } from '../models.js';
import { withPool } from '../pool/pool.js';
import { requireMask } from '../require-mask.js';
import { searchOutput } from '../search-output.js';
import { withProgress } from '../terminal/progress.js';
import { COUNT_COLUMNS, countRows, countTable } from '../views/counts.js';

export default defineCommand({
  positionals: { file: designFileArgument },
  flags: {
    ...modelFlags,
    ...designFlags,
    ...resultFlags,
    ...pictureFlags,
    ...overlayFlags,
    ...searchFlags,
    ...touchstoneFlags,
  },
  examples: [
    ['fss synthesize f.yaml -o stack.yaml --plot stack.svg', 'Keep the design and a plot'],
    ['fss synthesize f.yaml --set synthesis.maxSheets=3', 'The best of up to three sheets'],
    ['fss synthesize f.yaml --model circuit', 'A quick, unverified look'],
  ],
  async run(args) {
    const input = await readDesign(args.file, args.set);
    const { file } = input;
    const problem = requireSynthesis(file);
    requireMask(file);
    const plan = planOutputs(args, { input, writes: ['design', 'touchstone'] });
    const { model, seed, tolerance, timeLimit: timeLimitSeconds } = args;
    const options = { models: await loadModels(model), model, seed, tolerance, timeLimitSeconds };
    const result = await withProgress(args, (controls) =>
      withPool(input.source, args, (executor) =>
        synthesize(problem, { ...options, ...controls, executor }),
      ),
    );
    const { sheets, counts, filterOrder } = result;
    const facts = filterOrder
      ? [['Chebyshev order that the mask needs', `${filterOrder}`] as const]
      : [];
    const output = searchOutput(result, input, args, facts);
    await deliver(plan, {
      ...output,
      json: () => ({
        ...searchJson({ ...result, warnings: output.warnings }),
        sheets,
        counts,
        filterOrder,
      }),
      design: (writing) => writeSynthesized(file, result.stack, writing),
      table: async (view) => `${await output.table(view)}\n${countTable(result, view)}\n`,
      report: async () => ({
        ...(await output.report()),
        tables: [
          { title: 'Margin by number of sheets', columns: COUNT_COLUMNS, rows: countRows(result) },
        ],
      }),
    });
    return result.met ? EXIT.success : EXIT.missed;
  },
});
