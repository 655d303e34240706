import type { DesignEdit, Dimension, FieldPath } from '@fss-stack/formats';
import { findUnit } from '@fss-stack/formats/internal';
import { keysAt, valueAt } from '../state/edits.js';
import { literal, spell } from '../state/numbers.js';

const DIMENSIONS: readonly Dimension[] = [
  'number',
  'length',
  'resistance',
  'inductance',
  'capacitance',
  'conductivity',
];

/** A plain quantity that a variable could stand in for. */
export interface Fixed {
  readonly written: string | number;
  readonly value: number;
  readonly dimension: Dimension;
  readonly unit?: string;
}

/** The quantity at a path, unless it is a range, an expression of variables, or zero. */
export function fixedAt(path: FieldPath): Fixed | undefined {
  const written = valueAt(path);
  if (typeof written !== 'string' && typeof written !== 'number') return undefined;
  for (const dimension of DIMENSIONS) {
    const value = literal(written, dimension);
    const unit = findUnit(String(written).replace(/^[\d\s.,]+/, ''))?.name;
    if (value !== undefined && value > 0) return { written, value, dimension, unit };
  }
  return undefined;
}

/** A first range about a value: the stock sizes if it is one of them, and else a fair guess. */
export function rangeAbout(fixed: Fixed, field?: string, stock: readonly number[] = []): object {
  const { written, value, dimension, unit } = fixed;
  const write = (x: number, digits = 3): string | number => spell(x, dimension, { unit, digits });
  if (stock.length > 1 && stock.some((size) => Math.abs(size / value - 1) < 1e-9)) {
    return { values: stock.map((size) => write(size, 10)), value: write(value, 10) };
  }
  let [min, max] = [0.5 * value, 1.5 * value];
  if (dimension === 'number' && field !== 'lossTangent') {
    const ratio = field === 'ratio' || value < 1;
    [min, max] = ratio ? [0.05, 0.95] : [Math.max(1, 0.8 * value), 1.2 * value];
  }
  return {
    min: min < value ? write(min) : written,
    max: max > value ? write(max) : written,
    value: written,
  };
}

/** Puts a new variable in a field's place, so that other layers can share it by its name. */
export function freeField(path: FieldPath, wanted: string, range: object): DesignEdit[] {
  const taken = keysAt(['variables']);
  let name = wanted;
  for (let copy = 2; taken.includes(name); copy++) name = `${wanted}_${copy}`;
  return [
    { op: 'set', path: ['variables', name], value: range },
    { op: 'set', path, value: name },
  ];
}

/** Whether any field but its own definition mentions a variable. */
export function isUsed(name: string): boolean {
  const mentions = (node: unknown): boolean =>
    typeof node === 'string'
      ? node.split(/[^\p{L}\p{N}_]+/u).includes(name)
      : typeof node === 'object' && node !== null && Object.values(node).some(mentions);
  return keysAt([]).some((key) => key !== 'name' && mentions(valueAt([key])));
}
