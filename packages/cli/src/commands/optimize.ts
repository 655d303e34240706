import { defineCommand } from '../command.js';
import { EXIT } from '../exit.js';
import { fit, fitJson, requireFittable } from '../fit.js';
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
import { withPool } from '../pool/pool.js';
import { searchOutput } from '../search-output.js';
import { withProgress } from '../terminal/progress.js';
import { describeYield } from '../views/yield.js';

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
    requireFittable(input.file, args);
    const plan = planOutputs(args, { input, writes: ['design', 'touchstone'] });
    const options = { ...args, timeLimitSeconds: args.timeLimit };
    const result = await withProgress(args, (controls) =>
      withPool(input.source, args, (executor) =>
        fit(input.file, { ...options, ...controls, executor }),
      ),
    );
    const { robust } = result;
    const facts = robust && [
      ['Yield', describeYield(robust.yield)] as const,
      ['Yield of the nominal fit', describeYield(robust.nominalYield)] as const,
    ];
    const output = searchOutput(result, input, args, facts);
    await deliver(plan, { ...output, json: () => fitJson(result, input.file, args.set) });
    return result.met ? EXIT.success : EXIT.missed;
  },
});
