import type { Ladder, Section } from '../ladder.js';
import type { Line } from '../line.js';

// The kernels keep the running product in registers and read only these flat records: passes over
// arrays of matrices, which store and load each entry for each layer, measured three times slower.

/** A {@link Line}, flat. */
export interface FlatLine {
  /** Its phase delay and its attenuation, over k0. */
  readonly delay: number;
  readonly decay: number;
  readonly zRe: number;
  readonly zIm: number;
  readonly yRe: number;
  readonly yIm: number;
  /** The next line of the same section. */
  readonly next: FlatLine | undefined;
}

/** A {@link Section}, flat: p are the terms of its shunt, and m those of its coupling. */
export interface Step {
  readonly isSeries: boolean;
  readonly hasLossyMetal: boolean;
  readonly isCoupled: boolean;
  readonly p0: number;
  readonly p0Im: number;
  readonly p1: number;
  readonly p1Im: number;
  readonly p2: number;
  readonly p3: number;
  readonly resistance: number;
  readonly skin: number;
  readonly m0: number;
  readonly m1: number;
  readonly m2: number;
  readonly line: FlatLine | undefined;
}

/**
 * Writes a ladder's samples by a bare product of ABCD matrices, which allocates nothing. It neither
 * scales nor guards: where the product overflows or does not exist, it marks the sample with an S11
 * of NaN, and returns false at the end.
 */
export type Kernel = (
  steps: readonly Step[],
  ladder: Ladder,
  frequenciesHz: Float64Array,
  out: Float64Array,
) => boolean;

/** A squared denominator above this is too near to overflow to be trusted. */
export const LARGEST_TRUSTED = 1e280;

function flatLines(lines: readonly Line[]): FlatLine | undefined {
  let next: FlatLine | undefined;
  for (let i = lines.length - 1; i >= 0; i--) {
    const { length, impedance, admittance } = lines[i];
    next = {
      delay: length[0],
      decay: -length[1],
      zRe: impedance[0],
      zIm: impedance[1],
      yRe: admittance[0],
      yIm: admittance[1],
      next,
    };
  }
  return next;
}

/** The steps of some sections. Equal slabs in a row share a record, and so one evaluation. */
export function stepsOf(sections: readonly Section[]): Step[] {
  const steps: Step[] = [];
  let line: FlatLine | undefined;
  let previous: readonly Line[] = [];
  for (const { shunt, lines, coupling } of sections) {
    const { terms, resistance, skin } = shunt;
    const repeats = lines.length === 1 && previous.length === 1 && lines[0] === previous[0];
    if (!repeats) line = flatLines(lines);
    previous = lines;
    steps.push({
      isSeries: shunt.topology === 'series',
      hasLossyMetal: resistance > 0 || skin > 0,
      isCoupled: coupling !== undefined,
      p0: terms[0][0],
      p0Im: terms[0][1],
      p1: terms.length > 1 ? terms[1][0] : 0,
      p1Im: terms.length > 1 ? terms[1][1] : 0,
      p2: terms.length > 2 ? terms[2][0] : 0,
      p3: terms.length > 3 ? terms[3][0] : 0,
      resistance,
      skin,
      m0: coupling ? coupling[0] : 0,
      m1: coupling ? coupling[1] : 0,
      m2: coupling ? coupling[2] : 0,
      line,
    });
  }
  return steps;
}
