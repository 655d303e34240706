import type { SheetKind } from '../stack.js';

/** The fitted functions of a sheet's ratio. theory.md (16) to (18) say where each one enters. */
export const SHEET_CURVES = [
  'polarizability',
  'mainWeight1',
  'mainWeight2',
  'mainWeight3',
  'crowding',
  'minor',
  'minorWeight1',
  'minorWeight2',
  'minorWeight3',
  'dispersion',
  'fourthOrder',
  'sixthOrder',
  'normalDipole',
  'tiltTe',
  'tiltTm',
  'higherTiltTe',
  'higherTiltTm',
] as const;

/** The fitted functions of a sheet and its neighbour: theory.md (15) and (19). */
export const PAIR_SURFACES = ['loadTm', 'loadTe', 'mutual0', 'mutual1', 'mutual2', 'tilt'] as const;

/** The coefficients of each curve on {@link ratioBasis}. */
export type SheetFit = Readonly<Record<(typeof SHEET_CURVES)[number], readonly number[]>>;

/** The coefficients of each surface on {@link pairBasis}; `tilt` holds one for TE and one for TM. */
export type PairFit = Readonly<Record<(typeof PAIR_SURFACES)[number], readonly number[]>>;

/** Everything that the `circuit` model takes from the full-wave solver. */
export interface CircuitFit {
  readonly sheets: Readonly<Record<SheetKind, SheetFit>>;
  /** By the kind of a sheet, and then by that of its neighbour. */
  readonly pairs: Readonly<Record<SheetKind, Readonly<Record<SheetKind, PairFit>>>>;
}

/** Maps a ratio onto −1 to 1, spreading out the narrow gaps, where a sheet changes fastest. */
export function stretched(ratio: number): number {
  return 1 - 2 * Math.sqrt(1 - ratio);
}

/** The Chebyshev polynomials of the stretched ratio. */
export function ratioBasis(x: number): number[] {
  const t2 = 2 * x * x - 1;
  const t3 = 2 * x * t2 - x;
  return [1, x, t2, t3, 2 * t2 * t2 - 1, 2 * t2 * t3 - x, 2 * t3 * t3 - 1];
}

/**
 * A quadratic in the stretched ratios of two sheets and their closeness, with terms for a shift.
 *
 * @param closeness From −1 when they are far apart to 1 when they touch.
 * @param offset From 0 when their centres align to 1 at a shift of half a period both ways.
 */
export function pairBasis(own: number, other: number, closeness: number, offset: number): number[] {
  // prettier-ignore
  return [
    1, own, other, closeness,
    own * own, own * other, other * other, own * closeness, other * closeness, closeness * closeness,
    offset, offset * own, offset * other, offset * closeness,
  ];
}

/** The value of a fitted function. It may have fewer coefficients than the basis has terms. */
export function evaluate(coefficients: readonly number[], basis: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < coefficients.length; i++) sum += coefficients[i] * basis[i];
  return sum;
}
