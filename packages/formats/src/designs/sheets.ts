import type { Sheet, SheetKind } from '@fss-stack/core';
import { SHEET_KINDS } from '@fss-stack/core/internal';
import { applyOperator, constantTerm, type Term } from '../units/term.js';
import type { Field } from './field.js';
import { readLoads } from './circuits.js';
import { mediumBuilder, readMedium } from './media.js';
import type { DesignReader } from './reader.js';
import { notNegative, passive, positive, type Rule } from './rules.js';
import { readPattern } from './shapes.js';
import { builder, resolved, termsOf, type FromValues } from './template.js';

const isShare = (value: number): boolean => value >= 0 && value <= 1;

const SHIFT: Rule = {
  dimension: 'number',
  allows: (value) => Math.abs(value) <= 1,
  demand: 'from -1 to 1',
  fix: 'A shift is in periods: half a period each way is [0.5, 0.5].',
  unitFix: 'A shift is in periods, so divide it by the period.',
};

function readRatio(
  sheet: Field,
  kind: SheetKind,
  period: Term | undefined,
  reader: DesignReader,
): Term | undefined {
  const [side, rest] = SHEET_KINDS[kind].sizeKeys;
  const field = sheet.oneOf(['ratio', side, rest]);
  if (!field) return undefined;
  if (field.path.at(-1) === 'ratio') {
    const fix = `The ratio is the ${side} over the period; for a length, write "${side}".`;
    return reader.varying(field, {
      dimension: 'number',
      allows: isShare,
      demand: 'from 0 to 1',
      fix,
      unitFix: fix,
    });
  }
  const length = reader.varying(field, notNegative('length'));
  const share = length && period && field.attempt(() => applyOperator('/', [length, period]));
  if (!share) return undefined;
  const excess = reader.breach(share, isShare);
  if (excess !== undefined) {
    const cause = `It must be at most the period, but is ${Number(excess.toPrecision(6))} times it.`;
    return field.report('out-of-range', cause, 'Make it smaller, or the period larger.');
  }
  if (field.path.at(-1) === side) return share;
  return field.attempt(() => applyOperator('-', [constantTerm(1), share]));
}

function readShift(field: Field, reader: DesignReader): (Term | undefined)[] {
  if (Array.isArray(field.value) && field.value.length !== 2) {
    field.report('wrong-length', 'A shift is two numbers, along x and y.', SHIFT.fix);
    return [];
  }
  return field.items(2).map((item) => reader.varying(item, SHIFT));
}

function readConductivity(field: Field, reader: DesignReader): Term | undefined {
  const isName = /^\p{L}+$/u.test(field.written) && typeof field.value === 'string';
  if (!isName || reader.variables.origin(field) !== field)
    return reader.varying(field, positive('conductivity'));
  const cause = `There is no variable "${field.written}", and metals have no names here.`;
  return field.report('unknown-variable', cause, 'Give a number: copper has 5.8e7 S/m.');
}

const FOIL: Rule = { ...notNegative('length'), isOfFoil: true };

/** Reports a key that means nothing without another. */
function requireWith(sheet: Field, key: string, needed: string, fix: string): void {
  if (!sheet.get(key).present || sheet.get(needed).meant) return;
  sheet.get(key).report('missing-key', `"${key}" needs "${needed}".`, fix, 'key');
}

type MetalKey = 'conductivity' | 'relaxationTime' | 'roughness' | 'thickness';

/** What a sheet's metal is, whatever its outline. */
export function readMetal(field: Field, reader: DesignReader): Partial<Record<MetalKey, Term>> {
  const conductivityFix = 'Add it: copper has 5.8e7 S/m.';
  requireWith(field, 'roughness', 'conductivity', conductivityFix);
  requireWith(field, 'relaxationTime', 'conductivity', conductivityFix);
  requireWith(field, 'fill', 'thickness', 'Add it, as in thickness: 35 um.');
  return {
    conductivity: readConductivity(field.get('conductivity'), reader),
    relaxationTime: reader.varying(field.get('relaxationTime'), notNegative('time')),
    roughness: reader.varying(field.get('roughness'), FOIL),
    thickness: reader.varying(field.get('thickness'), FOIL),
  };
}

/** The kind of sheet that each name of a layer gives. */
export const SHEET_NAMES: ReadonlyMap<string, SheetKind> = new Map(
  (Object.keys(SHEET_KINDS) as SheetKind[]).flatMap((kind) => [
    [kind, kind] as const,
    [SHEET_KINDS[kind].shaped.name, kind] as const,
  ]),
);

export function readSheet(
  kind: SheetKind,
  field: Field,
  reader: DesignReader,
): FromValues<Sheet> | undefined {
  const shaped = field.path.at(-1) === kind ? undefined : readPattern(field, reader);
  const period = shaped ? shaped.period : reader.varying(field.get('period'), positive('length'));
  const ratio = shaped ? constantTerm(1) : readRatio(field, kind, period, reader);
  const [x, y] = readShift(field.get('shift'), reader);
  const resistance = reader.varying(field.get('resistance'), passive('resistance'));
  const metal = readMetal(field, reader);
  if (resistance && metal.conductivity) field.oneOf(['resistance', 'conductivity']);
  const beside = readMedium(field.get('fill'), reader);
  const fill = beside && mediumBuilder(beside);
  const loads = readLoads(field.get('loads'), reader);
  if (!period || !ratio) return undefined;
  const rest = { shift: x && y && [x, y], resistance, ...metal, loads };
  const terms = termsOf([period, ratio, rest, shaped?.terms, fill?.terms]);
  return builder(terms, (values) => ({
    kind,
    period: period.evaluate(values),
    ratio: ratio.evaluate(values),
    ...(shaped && { pattern: shaped.pattern(values) }),
    ...(resolved(rest, values) as Partial<Sheet>),
    ...(fill && { fill: fill.build(values) }),
  }));
}
