import type { SheetKind } from '@fss-stack/core';
import { SHEET_KINDS } from '@fss-stack/core/internal';
import type {
  Band,
  Fabrication,
  ShapeFamily,
  SheetMetal,
  SlabOption,
  Spread,
  SynthesisProblem,
  StackTolerances,
} from '@fss-stack/optimizer';
import { decimal, type Dimension } from '../units/unit.js';
import { isRecord } from './error.js';
import type { Field } from './field.js';
import { materialVariables, mediumBuilder, readDielectric, readMedium } from './media.js';
import type { DesignReader } from './reader.js';
import { DESIGN_LIMITS, notNegative, positive, wholeNumber, type Rule } from './rules.js';
import { readMetal } from './sheets.js';

const DEFAULT_POINTS = 201;

const FREQUENCY: Rule = {
  ...positive('frequency'),
  fix: 'To begin near DC, give a low frequency such as 1 MHz.',
};

/** The `from` and `to` of a band or a sweep. */
export function readInterval(
  field: Field,
  reader: DesignReader,
): Pick<Band, 'fromHz' | 'toHz'> | undefined {
  const [from, to] = [field.get('from'), field.get('to')];
  const [fromHz, toHz] = [reader.fixed(from, FREQUENCY), reader.fixed(to, FREQUENCY)];
  if (fromHz === undefined || toHz === undefined) return undefined;
  if (fromHz <= toHz) return { fromHz, toHz };
  const cause = `"from" (${from.written}) is above "to" (${to.written}).`;
  return from.report('out-of-range', cause, 'Swap them, or check their units.');
}

function evenlySpaced(fromHz: number, toHz: number, points: number): number[] {
  if (fromHz === toHz) return [fromHz];
  const step = (toHz - fromHz) / (points - 1);
  return Array.from({ length: points }, (_, index) =>
    index === points - 1 ? toHz : decimal(fromHz + index * step),
  );
}

/** A little more than the mask, between round numbers, and within every table. */
function aroundMask(
  mask: readonly Band[],
  tables: readonly (readonly number[])[],
): [number, number] {
  const lowest = mask.reduce((least, band) => Math.min(least, band.fromHz), Infinity);
  const highest = mask.reduce((most, band) => Math.max(most, band.toHz), 0);
  const margin = 0.1 * highest;
  const round = (hertz: number, way: (x: number) => number): number => {
    const step = 10 ** (Math.floor(Math.log10(hertz)) - 1);
    return decimal(way(decimal(hertz / step)) * step);
  };
  let from = round(Math.max(lowest - margin, lowest / 2), Math.floor);
  let to = round(highest + margin, Math.ceil);
  for (const frequenciesHz of tables) {
    from = Math.min(lowest, Math.max(from, frequenciesHz[0]));
    to = Math.max(highest, Math.min(to, frequenciesHz.at(-1) ?? to));
  }
  return [from, to];
}

/** The frequencies, rising, for the mask and the tables' frequencies that the file turns out to have. */
type FrequencySweep = (mask: readonly Band[], tables: readonly (readonly number[])[]) => number[];

export function readSweep(field: Field, hasMask: boolean, reader: DesignReader): FrequencySweep {
  const list = field.get('frequencies');
  if (list.meant) {
    for (const key of ['from', 'to', 'points']) field.oneOf(['frequencies', key]);
    const items = list.oneOrMore(DESIGN_LIMITS.sweepPoints);
    const listed = items.flatMap((item) => reader.fixed(item, FREQUENCY) ?? []);
    return () => [...new Set(listed)].sort((a, b) => a - b);
  }
  const hasEnds = field.get('from').meant || field.get('to').meant;
  if (field.present && (hasEnds || !hasMask)) for (const key of ['from', 'to']) field.need([key]);
  const interval = readInterval(field, reader);
  const count = field.get('points');
  const points = reader.fixed(count, wholeNumber(DESIGN_LIMITS.sweepPoints)) ?? DEFAULT_POINTS;
  if (points === 1 && (!interval || interval.fromHz < interval.toHz)) {
    const fix = 'Give 2 or more, or list "frequencies".';
    count.report('out-of-range', 'One point cannot span a range.', fix);
  }
  return (mask, tables) => {
    const [from, to] = interval ? [interval.fromHz, interval.toHz] : aroundMask(mask, tables);
    return evenlySpaced(from, to, points);
  };
}

export function readFabrication(field: Field, reader: DesignReader): Fabrication {
  const minFeature = reader.fixed(field.get('minFeature'), notNegative('length'));
  const maxThickness = reader.fixed(field.get('maxThickness'), positive('length'));
  return { ...(minFeature && { minFeature }), ...(maxThickness && { maxThickness }) };
}

function readSpread(field: Field, dimension: Dimension, reader: DesignReader): Spread | undefined {
  const term = reader.variables.fixedTerm(field);
  if (term?.unit?.dimension !== 'percent') {
    const absolute = reader.check(field, term, notNegative(dimension))?.evaluate({});
    return absolute === undefined ? undefined : { absolute };
  }
  const relative = term.evaluate({});
  if (relative >= 0 && relative < 1) return { relative };
  const cause = `It must be from 0 % up to 100 %, but is ${field.written}.`;
  return field.report('out-of-range', cause, 'Give three standard deviations, such as 5 %.');
}

export function readTolerances(field: Field, reader: DesignReader): StackTolerances {
  const etch = readSpread(field.get('etch'), 'length', reader);
  const thickness = readSpread(field.get('thickness'), 'length', reader);
  const permittivity = readSpread(field.get('permittivity'), 'number', reader);
  const registration = readSpread(field.get('registration'), 'length', reader);
  const loads = readSpread(field.get('loads'), 'number', reader);
  if (loads && 'absolute' in loads) {
    field
      .get('loads')
      .report('out-of-range', 'It must be a share of each value.', 'Give per cent, such as 5 %.');
  }
  return {
    ...(etch && { etch }),
    ...(thickness && { thickness }),
    ...(permittivity && { permittivity }),
    ...(registration && { registration }),
    ...(loads && 'relative' in loads && { loads }),
  };
}

const DEFAULT_SHEETS = 9;

const RESONATORS = ['loop', 'ring', 'cross', 'jerusalem'] as const;

/** What `synthesis.sheets` may list besides the kinds of square. */
export const SHAPE_FAMILIES: readonly ShapeFamily[] = [
  ...RESONATORS,
  'meander',
  ...RESONATORS.map((name) => `${name}-slots` as const),
];

function readThickness(field: Field, reader: DesignReader): SlabOption['thickness'] | undefined {
  const read = (each: Field): number[] => {
    const value = reader.fixed(each, positive('length'));
    return value === undefined ? [] : [value];
  };
  if (!isRecord(field.value))
    return { values: field.oneOrMore(DESIGN_LIMITS.choices).flatMap(read) };
  const range = reader.variables.readRange(field.name, field)?.variable;
  if (!range) return undefined;
  [field.get('min'), field.get('max'), ...field.get('values').items(DESIGN_LIMITS.choices)].forEach(
    read,
  );
  return 'values' in range ? { values: range.values } : { min: range.min, max: range.max };
}

function readSlabOption(field: Field, reader: DesignReader): SlabOption | undefined {
  const medium = readDielectric(field, reader);
  const given = field.get('thickness');
  const stock = medium?.stockThicknesses ?? [];
  if (medium && !given.meant && stock.length === 0) {
    const cause = `${medium.name ?? 'This slab'} has no stock thicknesses.`;
    given.report('missing-key', cause, 'Add a thickness, such as { min: 0.1 mm, max: 2 mm }.');
  }
  const thickness = given.present ? readThickness(given, reader) : { values: stock };
  if (!medium || !thickness) return undefined;
  const { terms, build } = mediumBuilder(medium);
  // A free variable is reported with the others of the section.
  return terms.some(({ free }) => free.length > 0) ? undefined : { ...build({}), thickness };
}

function readFoil(field: Field, reader: DesignReader): SheetMetal | undefined {
  if (!field.present) return undefined;
  const given = Object.entries(readMetal(field, reader)).filter(([, term]) => term !== undefined);
  const beside = readMedium(field.get('fill'), reader);
  const fill = beside && mediumBuilder(beside);
  const terms = [...given.map(([, term]) => term), ...(fill?.terms ?? [])];
  // A free variable is reported with the others of the section.
  if (terms.some(({ free }) => free.length > 0)) return undefined;
  const numbers = Object.fromEntries(given.map(([key, term]) => [key, term.evaluate({})]));
  return { ...numbers, ...(fill && { fill: fill.build({}) }) };
}

type SynthesisChoices = Pick<
  SynthesisProblem,
  'sheets' | 'shapes' | 'maxSheets' | 'slabs' | 'minMarginDb' | 'metal'
>;

export function readSynthesis(field: Field, reader: DesignReader): SynthesisChoices {
  const listed = field.get('sheets').oneOrMore(DESIGN_LIMITS.choices);
  const names = [...new Set(listed.map(({ written }) => written))];
  const kinds = Object.keys(SHEET_KINDS) as SheetKind[];
  const sheets = names.filter((name): name is SheetKind => kinds.includes(name as SheetKind));
  const shapes = SHAPE_FAMILIES.filter((name) => names.includes(name));
  const minMarginDb = reader.fixed(field.get('minMargin'), notNegative('decibel'));
  const maxSheets = reader.fixed(field.get('maxSheets'), wholeNumber(DESIGN_LIMITS.sheets));
  const entries = field.get('slabs').oneOrMore(DESIGN_LIMITS.choices);
  const slabs = entries.flatMap((entry) => readSlabOption(entry, reader) ?? []);
  const metal = readFoil(field.get('metal'), reader);
  for (const name of new Set([...reader.used, ...materialVariables(reader)])) {
    const cause = 'Synthesis chooses its own variables, and cannot vary this one.';
    reader.variables.free.get(name)?.field.report('not-constant', cause, 'Make it a constant.');
  }
  return {
    ...(names.length > 0 ? { sheets } : { sheets: kinds, shapes: 'auto' }),
    ...(shapes.length > 0 && { shapes }),
    ...(minMarginDb !== undefined && { minMarginDb }),
    maxSheets: maxSheets ?? DEFAULT_SHEETS,
    slabs,
    ...(metal && { metal }),
  };
}
