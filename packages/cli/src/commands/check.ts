import { marginsToCsv } from '@fss-stack/formats';
import { checkJson } from '@fss-stack/formats/internal';
import { deliver } from '../io/deliver.js';
import { readDesign, requireMask, withSetValues } from '../io/design-input.js';
import { planOutputs } from '../io/output-plan.js';
import { currentStack } from '../solve/analysis.js';
import { EXIT } from '../terminal/exit.js';
import { paragraphs } from '../terminal/view.js';
import { lazySweep, solveOnCores } from '../threads/response.js';
import { marginTable, modelLine, verdictLine } from '../views/margins.js';
import { smallPlot } from '../views/response.js';
import { stackOutput } from '../views/stack.js';
import {
  defineCommand,
  designFileArgument,
  jobsFlags,
  overlayFlags,
  stackFlags,
  timeLimitFlags,
} from './flags.js';

export default defineCommand({
  positionals: { file: designFileArgument },
  flags: { ...stackFlags, ...overlayFlags, ...timeLimitFlags, ...jobsFlags },
  examples: [
    ['fss check f.yaml', 'Exit with 0 if the mask is met, and 1 if not'],
    ['fss check f.yaml --tolerance 1e-4', 'The same at a higher order'],
    ['fss check f.yaml --report review.html', 'A page for a design review'],
  ],
  async run(args) {
    const input = await readDesign(args.file, args.set);
    const plan = planOutputs(args, { input });
    const { file } = input;
    const { values, stack, warnings: fileWarnings } = currentStack(file);
    requireMask(file);
    const { requirements } = file;
    const { tolerance } = args;
    const { verdict, decisive } = await solveOnCores(args, async (solver) => {
      const verdict = await solver.judge({ stack, requirements, tolerance });
      // The error estimate and the warnings that matter are those where the verdict is decided.
      const topHz = verdict.bands.reduce((top, band) => Math.max(top, band.toHz), 0);
      const decisiveHz = new Set([...verdict.bands.map(({ worst }) => worst.frequencyHz), topHz]);
      const frequenciesHz = [...decisiveHz].sort((a, b) => a - b);
      const { incidences } = requirements;
      const decisive = await solver.solve({ stack, frequenciesHz, incidences, tolerance });
      return { verdict, decisive };
    });
    const { errorEstimate } = decisive;
    const warnings = [...fileWarnings, ...decisive.warnings];
    const sweep = lazySweep(stack, file, args);

    await deliver(plan, {
      ...stackOutput(stack, sweep, file, args),
      warnings,
      json: () =>
        checkJson({
          ...verdict,
          model: args.model,
          errorEstimate,
          variables: withSetValues(values, file, args.set),
          stack,
          warnings,
        }),
      csv: () => marginsToCsv(verdict),
      table: async (view) =>
        paragraphs(
          file.name && view.style.bold(file.name),
          await smallPlot(sweep, file, view),
          marginTable(verdict, file.units, view),
          `${verdictLine(verdict, args.model, view)}\n${modelLine(args.model, errorEstimate, view)}`,
        ),
      report: () => ({ stack, verdict, maskErrorEstimate: errorEstimate }),
    });
    return verdict.met ? EXIT.success : EXIT.missed;
  },
});
