import {
  inspectData,
  isTableName,
  isTouchstoneName,
  MAX_DATA_BYTES,
  parsePortChoice,
  toCsv,
} from '@fss-stack/formats';
import { defineCommand } from '../command.js';
import { EXIT } from '../exit.js';
import { designFlags, resultFlags } from '../flags.js';
import { deliver, type CommandResult } from '../io/deliver.js';
import { readDesign } from '../io/design-input.js';
import { planOutputs } from '../io/output-plan.js';
import { readText } from '../io/read.js';
import { formatFacts, paragraphs } from '../terminal/table.js';
import { designSummary } from '../views/design-summary.js';

export default defineCommand({
  positionals: {
    file: {
      type: 'string',
      demandOption: true,
      describe: 'A design, Touchstone or CSV file, or - for a design on standard input',
    },
  },
  flags: {
    ...designFlags,
    ...resultFlags,
    ports: {
      type: 'string',
      describe: 'Touchstone: the ports of the two faces, incident side first, such as 1,3',
    },
    normalization: {
      type: 'string',
      describe: 'Touchstone: what the data is referred to: medium, file, or a number of ohms',
    },
  },
  examples: [
    ['fss inspect f.yaml', 'The stack, variables, sweep and mask as they were understood'],
    ['fss inspect sheet.s4p', 'Its ports and impedances, and what would be assumed'],
    ['fss inspect sheet.s2p -f json', 'Every number as stored'],
  ],
  async run(args) {
    if (isTouchstoneName(args.file) || isTableName(args.file)) {
      const choice = parsePortChoice(args);
      const plan = planOutputs(args, { alsoRead: [args.file] });
      const text = await readText(args.file, MAX_DATA_BYTES);
      await deliver(plan, dataSummary(inspectData(text, args.file, choice)));
    } else {
      const input = await readDesign(args.file, args.set);
      await deliver(planOutputs(args, { input }), designSummary(input.file));
    }
    return EXIT.success;
  },
});

function dataSummary(inspection: ReturnType<typeof inspectData>): CommandResult {
  const { summary, assumptions, warnings, json } = inspection;
  const facts = [...summary, ...assumptions.map((text) => ['Assumed', text] as const)];
  return {
    warnings,
    json,
    table: (view) => paragraphs(formatFacts(facts, view)),
    csv: () => toCsv([['Item', 'Value'], ...facts.map((fact) => [...fact])]),
  };
}
