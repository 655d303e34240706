import { isPlainMedium } from '@fss-stack/core/internal';
import type { DesignFile } from '@fss-stack/formats';
import {
  DESIGN_LIMITS,
  designJson,
  fillText,
  foilText,
  inspectData,
  inspectNetwork,
  isTableName,
  isTouchstoneName,
  maxDataBytes,
  mediumText,
  metalText,
  parseTouchstonePieces,
  toCsv,
  type Inspection,
} from '@fss-stack/formats/internal';
import type { SheetMetal, Spread, SynthesisProblem } from '@fss-stack/optimizer';
import { deliver } from '../io/deliver.js';
import { loadDesign, refuseDrawing } from '../io/design-input.js';
import { displayName, readText, textPieces } from '../io/files.js';
import { planOutputs, type CommandResult } from '../io/output-plan.js';
import { currentStack } from '../solve/analysis.js';
import { EXIT } from '../terminal/exit.js';
import { formatFacts, formatTable, paragraphs } from '../terminal/view.js';
import { describeLimits } from '../views/margins.js';
import { count, frequencyRange, length, rounded, type Units } from '../views/numbers.js';
import { stackTable, variableRows, variableTable } from '../views/stack.js';
import { dataChoice, dataFlags, defineCommand, designFlags, resultFlags } from './flags.js';

type DesignFact = [label: string, text: string];

/** What was read from a design file, with nothing solved. */
function designSummary(file: DesignFile): CommandResult {
  const { units, requirements } = file;
  const current = file.design && currentStack(file);
  const warnings = current?.warnings ?? file.warnings;
  const facts = [
    ...designFacts(file),
    ...(file.synthesis ? synthesisFacts(file.synthesis, units) : []),
  ];
  const variables = current ? variableRows(file, current.values) : [];
  const bands = requirements.mask.map((band) => [
    frequencyRange(band.fromHz, band.toHz, units),
    describeLimits(band),
    band.weight === undefined || band.weight === 1 ? '' : `${band.weight}`,
  ]);
  return {
    warnings,
    json: () => designJson(file, { ...current, warnings }),
    table: (view) =>
      paragraphs(
        formatFacts(facts, view),
        variableTable(variables, view),
        current && stackTable(current.stack, units, view),
        bands.length > 0 && formatTable(['Band', 'Limit', 'Weight'], bands, view),
      ),
    csv: () =>
      toCsv([
        ['Item', 'Value'],
        ...facts,
        ...variables.map(([name, value, range]) => [`Variable ${name}`, `${value} (${range})`]),
        ...bands.map(([range, limits]) => [`Band ${range}`, limits]),
      ]),
  };
}

function designFacts(file: DesignFile): DesignFact[] {
  const { units, frequenciesHz } = file;
  const { incidences, fabrication = {}, tolerances = {} } = file.requirements;
  const sorted = frequenciesHz.toSorted((a, b) => a - b);
  const range = frequencyRange(sorted[0], sorted[sorted.length - 1], units);
  const angles = (key: 'thetaDeg' | 'phiDeg'): string =>
    [...new Set(incidences.map((incidence) => `${rounded(incidence[key])}°`))].join(', ');
  const limits = Object.entries(fabrication as Record<string, number | undefined>).flatMap(
    ([name, metres]) => (metres === undefined ? [] : [`${name} ${length(metres, units)}`]),
  );
  const spreads = Object.entries(tolerances as Record<string, Spread | undefined>).flatMap(
    ([name, spread]) => (spread ? [`${name} ±${describeSpread(name, spread, units)}`] : []),
  );
  const facts: DesignFact[] = [
    ['Design', file.name ?? file.fileName],
    ['Sweep', `${range}, ${count(sorted.length, 'point')}`],
    ['Incidence', `θ ${angles('thetaDeg')}; φ ${angles('phiDeg')}`],
    ['Fabrication', limits.join(', ')],
    ['Tolerances', spreads.join(', ')],
    ['Reads', file.files.join(', ')],
    ...file.assumptions.map((text): DesignFact => ['Assumed', text]),
  ];
  return facts.filter(([, text]) => text !== '');
}

function describeSpread(name: string, spread: Spread, units: Units): string {
  if ('relative' in spread) return `${rounded(100 * spread.relative)} %`;
  return name === 'permittivity' ? rounded(spread.absolute) : length(spread.absolute, units);
}

function describeFoil(metal: SheetMetal, units: Units): string {
  const thickness = metal.thickness && `${foilText(metal.thickness, units.length)} thick`;
  return [thickness, metalText(metal), fillText(metal)].filter(Boolean).join(', ');
}

function synthesisFacts(problem: SynthesisProblem, units: Units): DesignFact[] {
  const { incident, exit, sheets, shapes = [], maxSheets, slabs, minMarginDb, metal } = problem;
  const elements = [...sheets, ...(shapes === 'auto' ? ['shapes where needed'] : shapes)];
  return [
    ['Incident', mediumText(incident)],
    ['Exit', mediumText(exit)],
    ['Sheets', `up to ${maxSheets}: ${elements.join(' or ')}`],
    ...(minMarginDb ? [['Least margin', `${minMarginDb} dB`] as DesignFact] : []),
    ...(metal ? [['Metal', describeFoil(metal, units)] as DesignFact] : []),
    ...slabs.map((slab): DesignFact => {
      const { thickness } = slab;
      const sizes =
        'values' in thickness
          ? thickness.values.map((metres) => length(metres, units)).join(', ')
          : `${length(thickness.min, units)} to ${length(thickness.max, units)}`;
      return [
        'Slab',
        `${[slab.material, (!slab.material || !isPlainMedium(slab)) && mediumText(slab)].filter(Boolean).join(', ')}: ${sizes}`,
      ];
    }),
  ];
}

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
    refuseDrawing(file);
    const isPlainNetwork = isTouchstoneName(file) && !args.columns && !args.where;
    const pieces = isPlainNetwork ? textPieces(file, maxDataBytes(file)) : undefined;
    if (pieces) {
      const plan = planOutputs(args, { alsoRead: [file] });
      const network = parseTouchstonePieces(pieces, file);
      await deliver(plan, dataSummary(inspectNetwork(network, dataChoice(args))));
      return EXIT.success;
    }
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
