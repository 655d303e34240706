import {
  inspectData,
  isTableName,
  isTouchstoneName,
  maxDataBytes,
  DESIGN_LIMITS,
  toCsv,
  type Inspection,
} from '@fss-stack/formats/internal';
import { defineCommand } from '../command.js';
import { dataChoice, dataFlags } from '../data-flags.js';
import { EXIT } from '../exit.js';
import { designFlags, resultFlags } from '../flags.js';
import { deliver, type CommandResult } from '../io/deliver.js';
import { loadDesign } from '../io/design-input.js';
import { planOutputs } from '../io/output-plan.js';
import { displayName, readText } from '../io/read.js';
import { formatFacts, paragraphs } from '../terminal/table.js';
import { designSummary } from '../views/design-summary.js';

export default defineCommand({
  positionals: {
    file: {
      type: 'string',
      demandOption: true,
      describe: 'A design, Touchstone or CSV file, or - for standard input',
    },
  },
  flags: {
    ...designFlags,
    ...resultFlags,
    ...dataFlags,
  },
  examples: [
    ['fss inspect f.yaml', 'The stack, variables, sweep and mask as they were understood'],
    ['fss inspect sheet.s4p', 'Its ports and impedances, and what would be assumed'],
    ['fss inspect sheet.s2p -f json', 'Every number as stored'],
  ],
  async run(args) {
    const { file } = args;
    const namedAsData = isTouchstoneName(file) || isTableName(file);
    const namedAsDesign = /\.(ya?ml|json)$/i.test(file);
    const text = await readText(file, namedAsDesign ? DESIGN_LIMITS.fileBytes : maxDataBytes(file));
    if (namedAsData || !(namedAsDesign || looksLikeDesign(text))) {
      const plan = planOutputs(args, { alsoRead: [file] });
      await deliver(plan, dataSummary(inspectData(text, displayName(file), dataChoice(args))));
    } else {
      const input = loadDesign(file, text, args.set);
      await deliver(planOutputs(args, { input }), designSummary(input.file));
    }
    return EXIT.success;
  },
});

/** For standard input, and for names that say nothing: a design has one of its two main keys. */
function looksLikeDesign(text: string): boolean {
  return /(^|[{,]) *["']?(layers|synthesis)["']? *:/m.test(text.slice(0, DESIGN_LIMITS.fileBytes));
}

function dataSummary(inspection: Inspection): CommandResult {
  const { summary, assumptions, warnings, json } = inspection;
  const facts = [...summary, ...assumptions.map((text) => ['Assumed', text] as const)];
  return {
    warnings,
    json,
    table: (view) => paragraphs(formatFacts(facts, view)),
    csv: () => toCsv([['Item', 'Value'], ...facts.map((fact) => [...fact])]),
  };
}
