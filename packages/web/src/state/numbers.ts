import { formatQuantity, parseQuantity, type Dimension } from '@fss-stack/formats';
import { mayPartEntries, renderFlow } from '@fss-stack/formats/internal';
import { overview } from './results.js';

/** The unit in which the design gives this kind of quantity, where it has a habit. */
export function unitOf(dimension: Dimension): string | undefined {
  const units = overview.value?.units;
  if (dimension === 'length') return units?.length ?? 'mm';
  if (dimension === 'frequency') return units?.frequency ?? 'GHz';
  return { angle: 'deg', decibel: 'dB', percent: '%', resistance: 'ohm' }[dimension as string];
}

/** A quantity in SI units as the file should spell it. A pure number stays a number. */
export function spell(
  value: number,
  dimension: Dimension,
  { unit = unitOf(dimension), digits = 4 }: { unit?: string; digits?: number } = {},
): string | number {
  if (dimension === 'number') return Number(value.toPrecision(digits));
  return formatQuantity(value, dimension, { unit, digits });
}

/** A field's value in SI units, where it is a plain quantity, with no variable in it. */
export function literal(value: unknown, dimension: Dimension, unit?: string): number | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  try {
    return parseQuantity(String(value), dimension, unit);
  } catch {
    return undefined;
  }
}

/** What typed words put into the file: a bare number takes `unit`, and no words clear the field. */
export function fromTyped(typed: string, unit?: string): string | number | undefined {
  // A comma before one or two digits can only be a decimal one.
  const words = unit ? typed.trim().replace(/^([-+−]?\d+),(?=\d\d?(?!\d))/, '$1.') : typed.trim();
  if (words === '') return undefined;
  if (!/^[-+−]?(\d+[.,]?\d*|\.\d+)(e[-+]?\d+)?$/i.test(words)) return words;
  if (unit) return `${words} ${unit}`;
  return Number.isFinite(Number(words)) ? Number(words) : words;
}

/** A field's value, for a text box. */
export function toTyped(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (Array.isArray(value)) return value.map(toTyped).join('; ');
  return typeof value === 'object' ? renderFlow(value, false) : String(value);
}

/**
 * Like {@link fromTyped}, for a list. A comma with a digit straight after it is a decimal comma,
 * except beside a decimal point or in a run such as 0,15,30. Where it may be either it is kept, for
 * the file's reader to mark.
 */
export function listFromTyped(typed: string, unit?: string): unknown {
  const [, whole, fraction, rest] = /^\s*(\d+),(\d+)([^;,]*)$/.exec(typed) ?? [];
  if (whole && unit && !rest.startsWith('.') && mayPartEntries(whole, fraction, unit === 'deg'))
    return `${whole},${fraction} ${rest.trim() || unit}`;
  const items = typed
    .split(/^[^;]*(\d\.\d|\d,\d+,\d)[^;]*$/.test(typed) ? ',' : /;|,(?!\d)/)
    .map((item) => fromTyped(item, unit))
    .filter((item) => item !== undefined);
  return items.length > 1 ? items : items[0];
}

/** With a true minus sign, for reading. */
export function fixed(value: number, decimals: number): string {
  return value.toFixed(decimals).replace('-', '−');
}

/** The nearest multiple of a power of ten, such that a span has 100 to 1,000 steps. */
export function snap(value: number, span: number): number {
  const step = 10 ** Math.floor(Math.log10(span / 100));
  return step > 0 ? Number((Math.round(value / step) * step).toPrecision(12)) : value;
}
