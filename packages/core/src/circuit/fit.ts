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

/** The fitted functions of a sheet and its neighbour: theory.md (15) and (19) to (21). */
export const PAIR_SURFACES = [
  'loadTm',
  'loadTe',
  'mutual0',
  'mutual1',
  'mutual2',
  'tilt',
  'passes0',
  'passes1',
  'passes2',
  'filmInductance',
  'filmCapacitance',
  'filmEdge',
] as const;

/** The coefficients of each curve on {@link ratioBasis}. */
export type SheetFit = Readonly<Record<(typeof SHEET_CURVES)[number], readonly number[]>>;

/**
 * The coefficients of each surface on {@link pairBasis}. `tilt` holds a constant for TE and one for TM,
 * and `filmEdge` the logarithms of three constants.
 */
export type PairFit = Readonly<Record<(typeof PAIR_SURFACES)[number], readonly number[]>>;

/** Everything that the `circuit` model takes from the full-wave solver. */
export interface CircuitFit {
  readonly sheets: Readonly<Record<SheetKind, SheetFit>>;
  /** By the kind of a sheet, and then by that of its neighbour. */
  readonly pairs: Readonly<Record<SheetKind, Readonly<Record<SheetKind, PairFit>>>>;
}

/** The pair surfaces take no gap as thinner than this, in periods. Under twice this, it is a film. */
export const THINNEST_FITTED = 0.03;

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
 * A polynomial in the stretched ratios of two sheets and their closeness. Its last terms are for a
 * shift and for a film, and are left out where there is neither.
 *
 * @param closeness From −1 when they are far apart to 1 when they touch.
 * @param overhang From −1 where the other square is larger by far more than their distance, to 1.
 * @param offset From 0 when their centres align to 1 at a shift of half a period both ways.
 * @param thinness From 0 for a slab to 1 for the thinnest film.
 */
export function pairBasis(
  own: number,
  other: number,
  closeness: number,
  overhang: number,
  offset: number,
  thinness: number,
): number[] {
  // prettier-ignore
  const terms = [
    1, own, other, closeness,
    own * own, own * other, other * other, own * closeness, other * closeness, closeness * closeness,
    overhang, overhang * overhang, overhang * closeness, overhang * overhang * closeness,
  ];
  if (offset === 0 && thinness === 0) return terms;
  terms.push(offset, offset * own, offset * other, offset * closeness);
  terms.push(thinness, thinness * overhang, thinness * overhang * overhang);
  return terms;
}

/** The value of a fitted function. The coefficients and the basis may each end before the other. */
export function evaluate(coefficients: readonly number[], basis: readonly number[]): number {
  const count = Math.min(coefficients.length, basis.length);
  let sum = 0;
  for (let i = 0; i < count; i++) sum += coefficients[i] * basis[i];
  return sum;
}
