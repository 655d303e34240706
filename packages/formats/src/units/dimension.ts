import { measureUnit } from './mathjs.js';

/** What a number measures. Values are in SI, but angles in degrees, and dB and % as written. */
export type Dimension =
  | 'number'
  | 'length'
  | 'frequency'
  | 'angle'
  | 'decibel'
  | 'percent'
  | 'resistance'
  | 'inductance'
  | 'capacitance'
  | 'conductivity'
  | 'time'
  | 'other';

/** The power of each base unit. A missing entry is zero. */
export type Powers = readonly number[];

interface DimensionFacts {
  /** As a message calls it. */
  readonly noun: string;
  /** The unit, as mathjs spells it, that stands for 1. */
  readonly base?: string;
  /** The unit that a message suggests where the file gives no lead. */
  readonly usual: string;
}

export const DIMENSIONS: Readonly<Record<Dimension, DimensionFacts>> = {
  number: { noun: 'a plain number', usual: '' },
  length: { noun: 'a length', base: 'm', usual: 'mm' },
  frequency: { noun: 'a frequency', base: 'Hz', usual: 'GHz' },
  angle: { noun: 'an angle', base: 'deg', usual: 'deg' },
  // mathjs has no decibel. Its bit is a base unit that nothing else here uses.
  decibel: { noun: 'a level in dB', base: 'b', usual: 'dB' },
  percent: { noun: 'a percentage', usual: '%' },
  resistance: { noun: 'a resistance', base: 'ohm', usual: 'ohm' },
  inductance: { noun: 'an inductance', base: 'H', usual: 'nH' },
  capacitance: { noun: 'a capacitance', base: 'F', usual: 'pF' },
  conductivity: { noun: 'a conductivity', base: 'S/m', usual: 'S/m' },
  time: { noun: 'a time', base: 's', usual: 'ns' },
  other: { noun: 'a product of units', usual: '' },
};

const known = new Map<Dimension, Powers>();

export function powersOf(dimension: Dimension): Powers {
  let powers = known.get(dimension);
  if (!powers) {
    const { base } = DIMENSIONS[dimension];
    known.set(dimension, (powers = base ? measureUnit(base).powers : []));
  }
  return powers;
}

/** The powers of a · b^exponent. */
export function combinePowers(a: Powers, b: Powers, exponent: number): Powers {
  const length = Math.max(a.length, b.length);
  return Array.from({ length }, (_, index) => (a[index] ?? 0) + exponent * (b[index] ?? 0));
}

export function samePowers(a: Powers, b: Powers): boolean {
  return combinePowers(a, b, -1).every((power) => Math.abs(power) < 1e-9);
}

export function dimensionOf(powers: Powers): Dimension {
  const names = Object.keys(DIMENSIONS) as Dimension[];
  return names.find((name) => samePowers(powersOf(name), powers)) ?? 'other';
}
