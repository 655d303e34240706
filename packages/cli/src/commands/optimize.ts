import { requireDesign } from '@fss-stack/formats';
import { optimize } from '@fss-stack/optimizer';
import { requireMask } from '../analysis.js';
import { defineCommand } from '../command.js';
import { EXIT } from '../exit.js';
import {
  designFileArgument,
  designFlags,
  methodFlags,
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
import { searchOutput } from '../search-output.js';
import { withProgress } from '../terminal/progress.js';

export default defineCommand({
  positionals: { file: designFileArgument },
  flags: {
    ...modelFlags,
    ...designFlags,
    ...resultFlags,
    ...pictureFlags,
    ...overlayFlags,
    ...searchFlags,
    ...methodFlags,
    ...touchstoneFlags,
  },
  examples: [
    ['fss optimize f.yaml -o best.yaml --plot best.svg', 'Fit, and keep the design and a plot'],
    ['fss optimize f.yaml --model circuit', 'A quick, unverified fit'],
    ['fss optimize f.yaml --set D=6mm -f json', 'Fit the rest at a fixed period, as JSON'],
    ['fss optimize f.yaml --robust', 'Centre the design for yield'],
  ],
  async run(args) {
    const input = await readDesign(args.file, args.set);
    const design = requireDesign(input.file);
    requireMask(input.file);
    const plan = planOutputs(args, { input, writes: ['design', 'touchstone'] });
    const { model, method, seed, tolerance, timeLimit: timeLimitSeconds } = args;

    const result = await withProgress(args, (controls) =>
      withPool(input.source, args, async (executor) => {
        const models = await loadModels(model);
        const options = { models, model, method, seed, tolerance, timeLimitSeconds, executor };
        return optimize(design, { ...options, ...controls });
      }),
    );
    await deliver(plan, searchOutput(result, input, args));
    return result.met ? EXIT.success : EXIT.missed;
  },
});
