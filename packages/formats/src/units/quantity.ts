import { InputError } from '@fss-stack/core';
import { DIMENSIONS, powersOf, samePowers, type Dimension } from './dimension.js';
import { compileExpression } from './expression.js';
import { isBareZero, nounOf, type Term } from './term.js';
import { bestUnit, decimal, unitScale } from './unit.js';

/**
 * Throws unless the term measures `dimension`.
 * @param written The term's text, and `usualUnit` the unit to suggest for a bare number.
 */
export function checkDimension(
  term: Term,
  dimension: Dimension,
  written: string,
  usualUnit = DIMENSIONS[dimension].usual,
  plainFix = 'Leave the unit out.',
): void {
  const matches =
    dimension === 'percent'
      ? term.unit?.dimension === 'percent'
      : samePowers(term.powers, powersOf(dimension));
  if (matches || isBareZero(term)) return;
  const wanted = DIMENSIONS[dimension].noun;
  if (samePowers(term.powers, []) && !term.unit) {
    const fix = /^[\d\s.,eE+-]+$/.test(written)
      ? `Write ${written} ${usualUnit}, or the unit that you mean.`
      : `Give its numbers or variables a unit, such as ${usualUnit}.`;
    throw new InputError('missing-unit', `${written} has no unit, and must be ${wanted}. ${fix}`);
  }
  const fix = dimension === 'number' ? plainFix : `Use a unit such as ${usualUnit}.`;
  throw new InputError(
    'wrong-unit',
    `${written} is ${nounOf(term)}, and must be ${wanted}. ${fix}`,
  );
}

/**
 * Reads a quantity as it is typed, such as `0,5 mm`, `10ghz` or `2 * 3 mil`. The result is in SI, but
 * an angle is in degrees, and dB and % are as written. A bare number takes `defaultUnit`, if given.
 */
export function parseQuantity(text: string, dimension: Dimension, defaultUnit?: string): number {
  const term = compileExpression(text);
  const value = term.evaluate({});
  if (defaultUnit !== undefined && !term.unit && samePowers(term.powers, [])) {
    return decimal(value * unitScale(defaultUnit));
  }
  if (dimension !== 'other') checkDimension(term, dimension, text.trim());
  return dimension === 'percent' ? decimal(100 * value) : value;
}

/** How {@link formatQuantity} writes a value. */
export interface QuantityFormat {
  /** The default is the decimal unit that suits the value. */
  readonly unit?: string;
  /** Significant digits, 4 by default. Trailing zeros are dropped. */
  readonly digits?: number;
}

/** Writes a value with its unit, as {@link parseQuantity} reads it: 0.000508 m is `508 µm`. */
export function formatQuantity(
  value: number,
  dimension: Dimension,
  { unit = bestUnit(value, dimension), digits = 4 }: QuantityFormat = {},
): string {
  const number = Number((value / unitScale(unit)).toPrecision(digits));
  return unit === '' ? String(number) : `${number} ${unit}`;
}
