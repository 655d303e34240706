import { formatQuantity, type DesignFile } from '@fss-stack/formats';

/** The units in which the user wrote lengths and frequencies. */
export type Units = DesignFile['units'];

export function length(metres: number, units: Units): string {
  return formatQuantity(metres, 'length', { unit: units.length });
}

export function frequency(hertz: number, units: Units): string {
  return formatQuantity(hertz, 'frequency', { unit: units.frequency, digits: 5 });
}

/** Such as `9.5 to 10.5 GHz`. */
export function frequencyRange(fromHz: number, toHz: number, units: Units): string {
  if (fromHz === toHz) return frequency(toHz, units);
  return `${frequency(fromHz, units).split(' ')[0]} to ${frequency(toHz, units)}`;
}

/** A number with at most so many significant digits, and no trailing zeros. */
export function rounded(value: number, digits = 4): string {
  return String(Number(value.toPrecision(digits)));
}

/** A number with so many decimals, which is never `-0.00`. */
export function fixed(value: number, decimals = 2): string {
  const text = value.toFixed(decimals);
  return value < 0 && value > -1 && Number(text) === 0 ? text.slice(1) : text;
}

/** A margin with its sign. One that is barely missed keeps its minus. */
export function signed(margin: number): string {
  return `${margin < 0 ? '-' : '+'}${Math.abs(margin).toFixed(2)}`;
}

/** Such as `1 band` or `3 bands`. */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}
