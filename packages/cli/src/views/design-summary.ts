import type { DesignFile } from '@fss-stack/formats';
import { designJson, toCsv } from '@fss-stack/formats/internal';
import type { Spread, SynthesisProblem } from '@fss-stack/optimizer';
import { currentStack } from '../analysis.js';
import type { CommandResult } from '../io/deliver.js';
import { formatFacts, formatTable, paragraphs } from '../terminal/table.js';
import { describeLimits } from './margins.js';
import { count, frequencyRange, length, rounded, type Units } from './numbers.js';
import { describeMedium, stackTable, variableRows, variableTable } from './stack.js';

type Fact = [label: string, text: string];

/** What was read from a design file, with nothing solved. */
export function designSummary(file: DesignFile): CommandResult {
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

function designFacts(file: DesignFile): Fact[] {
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
  const facts: Fact[] = [
    ['Design', file.name ?? file.fileName],
    ['Sweep', `${range}, ${count(sorted.length, 'point')}`],
    ['Incidence', `θ ${angles('thetaDeg')}; φ ${angles('phiDeg')}`],
    ['Fabrication', limits.join(', ')],
    ['Tolerances', spreads.join(', ')],
    ['Reads', file.files.join(', ')],
    ...file.assumptions.map((text): Fact => ['Assumed', text]),
  ];
  return facts.filter(([, text]) => text !== '');
}

function describeSpread(name: string, spread: Spread, units: Units): string {
  if ('relative' in spread) return `${rounded(100 * spread.relative)} %`;
  return name === 'permittivity' ? rounded(spread.absolute) : length(spread.absolute, units);
}

function synthesisFacts(problem: SynthesisProblem, units: Units): Fact[] {
  const { incident, exit, sheets, maxSheets, slabs } = problem;
  return [
    ['Incident', describeMedium(incident)],
    ['Exit', exit === 'ground' ? 'ground plane' : describeMedium(exit)],
    ['Sheets', `up to ${maxSheets}: ${sheets.join(' or ')}`],
    ...slabs.map((slab): Fact => {
      const { thickness } = slab;
      const sizes =
        'values' in thickness
          ? thickness.values.map((metres) => length(metres, units)).join(', ')
          : `${length(thickness.min, units)} to ${length(thickness.max, units)}`;
      return ['Slab', `${slab.material ?? describeMedium(slab)}: ${sizes}`];
    }),
  ];
}
