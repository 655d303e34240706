// A curved quadrilateral as the image of the square −1 ≤ s, t ≤ 1 (docs/internals/fullwave.md,
// "The mesh"). The corners go (−, −), (+, −), (+, +), (−, +), and side k runs from corner k to the next.
import { pollInterrupt, type Point } from '@fss-stack/core';
import { plane, type Edge } from '@fss-stack/core/internal';

/** A triangle is a quadrilateral with two equal corners. */
export interface Quad {
  readonly corners: readonly Point[];
  /** By side: its arc, as in an outline. */
  readonly bulges: readonly number[];
  /** By side: whether it is an edge of the metal. */
  readonly isEdge: readonly boolean[];
  /** By side: whether the coordinate that ends there is crowded towards it. */
  readonly crowded: readonly boolean[];
}

/** Lengths that differ by less than this, in periods over 2π, are equal. */
const SAME_LENGTH = 5e-7;

export const SIDES = [0, 1, 2, 3] as const;

/** The sides at the low and the high end of s, and of t. */
export const ENDS = [
  [3, 1],
  [0, 2],
] as const;

export function sideOf({ corners, bulges }: Pick<Quad, 'corners' | 'bulges'>, side: number): Edge {
  return { from: corners[side], to: corners[(side + 1) & 3], bulge: bulges[side] };
}

export function sidesOf(quad: Pick<Quad, 'corners' | 'bulges'>): Edge[] {
  return SIDES.map((side) => sideOf(quad, side));
}

export function meanOf(points: readonly Point[]): Point {
  return plane.times(points.reduce(plane.plus), 1 / points.length);
}

/** The longer of the two sides that run along s (0) or t (1). */
export function lengthAlong(quad: Quad, axis: number): number {
  return Math.max(plane.lengthOf(sideOf(quad, axis)), plane.lengthOf(sideOf(quad, axis + 2)));
}

/** Whether its sides are straight, and its diagonals equal and halved by each other. */
export function isRectangle({ corners: [a, b, c, d], bulges }: Quad): boolean {
  const unequal = Math.abs(plane.distance(a, c) - plane.distance(b, d));
  const offCentre = plane.distance(plane.plus(a, c), plane.plus(b, d));
  return bulges.every((bulge) => bulge === 0) && unequal + offCentre < SAME_LENGTH;
}

/** One of the eight ways to number a quadrilateral's corners. */
export interface Numbering {
  /** The old number of each corner and of each side. */
  readonly corners: readonly number[];
  readonly sides: readonly number[];
  readonly isMirrored: boolean;
  /** The old axis of s and of t, and whether each runs against it. */
  readonly axes: readonly number[];
  readonly isReversed: readonly boolean[];
}

export const NUMBERINGS: readonly Numbering[] = [false, true].flatMap((isMirrored) =>
  SIDES.map((first) => {
    const sides = SIDES.map((k) => (isMirrored ? first - k - 1 : first + k) & 3);
    return {
      corners: SIDES.map((k) => (isMirrored ? first - k : first + k) & 3),
      sides,
      isMirrored,
      axes: [sides[0] & 1, sides[3] & 1],
      isReversed: [sides[0] >= 2 !== isMirrored, sides[3] >= 2 === isMirrored],
    };
  }),
);

export function renumbered(quad: Quad, { corners, sides, isMirrored }: Numbering): Quad {
  return {
    corners: corners.map((k) => quad.corners[k]),
    bulges: sides.map((k) => (isMirrored ? -quad.bulges[k] : quad.bulges[k])),
    isEdge: sides.map((k) => quad.isEdge[k]),
    crowded: sides.map((k) => quad.crowded[k]),
  };
}

/**
 * The cubic u(s) = s + (1 − s²)(even + odd·s), whose slope vanishes at a crowded end. The distance to
 * that end then goes as the square of s's, so an edge singularity is smooth in s.
 */
export class Crowding {
  readonly even: number;
  readonly odd: number;
  /** Half the second derivative at a crowded end. */
  readonly curvature: number;

  constructor(low: boolean, high: boolean) {
    this.even = (Number(high) - Number(low)) / 2;
    this.odd = low && high ? 0.5 : 0;
    this.curvature = Math.abs(this.even) + 3 * this.odd;
  }

  static of({ crowded }: Quad, axis: number): Crowding {
    return new Crowding(crowded[ENDS[axis][0]], crowded[ENDS[axis][1]]);
  }

  at(s: number): number {
    return s + (1 - s * s) * (this.even + this.odd * s);
  }

  slope(s: number): number {
    return 1 - 2 * this.even * s + this.odd * (1 - 3 * s * s);
  }

  inverse(u: number): number {
    if (this.odd > 0) return 2 * Math.sin(Math.asin(u) / 3);
    const sign = 2 * this.even;
    return sign === 0 ? u : sign * (1 - Math.sqrt(2 - 2 * sign * u));
  }
}

/** Taylor's series to this power gives a quarter circle to 2e-8. */
const ARC_DEGREE = 9;

/** An arc less its chord, as the coefficients of the powers of a parameter from −1 to 1. */
function arcSeries({ from, to, bulge }: Edge): Point[] {
  const half = 2 * Math.atan(bulge);
  const chord = plane.times(plane.minus(to, from), 0.5);
  const outwards = plane.times(plane.leftOf(chord), -1);
  const series: Point[] = [
    [0, 0],
    [0, 0],
  ];
  for (let power = 2, term = half / Math.sin(half); power <= ARC_DEGREE; power++) {
    term *= (power % 2 === 0 ? -half : half) / power;
    series.push(plane.times(power % 2 === 0 ? outwards : chord, term));
    // The two lowest powers keep the ends exactly on the corners.
    series[power % 2] = plane.minus(series[power % 2], series[power]);
  }
  return series;
}

/** Coons's patch between a quadrilateral's sides, as a polynomial in the uncrowded u and v. */
export class QuadMap {
  /** How many powers of u and of v it has. */
  readonly terms: readonly [number, number];
  /** x and y of the coefficient of uⁱvʲ, from 2·(i·terms[1] + j). */
  readonly coefficients: Float64Array;
  /** The point of the last call of `evaluate`, and its derivatives by u and by v. */
  x = 0;
  y = 0;
  xu = 0;
  yu = 0;
  xv = 0;
  yv = 0;

  constructor(quad: Pick<Quad, 'corners' | 'bulges'>) {
    const { corners, bulges } = quad;
    const termsAlong = (axis: number): number =>
      bulges[axis] === 0 && bulges[axis + 2] === 0 ? 2 : ARC_DEGREE + 1;
    const [, width] = (this.terms = [termsAlong(0), termsAlong(1)]);
    this.coefficients = new Float64Array(2 * this.terms[0] * width);
    const add = (i: number, j: number, [x, y]: Point, factor: number): void => {
      this.coefficients[2 * (i * width + j)] += factor * x;
      this.coefficients[2 * (i * width + j) + 1] += factor * y;
    };
    for (const k of SIDES) {
      const [u, v] = [k === 1 || k === 2 ? 1 : -1, k >= 2 ? 1 : -1];
      [1, v, u, u * v].forEach((sign, at) => add(at >> 1, at & 1, corners[k], sign / 4));
      if (bulges[k] === 0) continue;
      arcSeries(sideOf(quad, k)).forEach((coefficient, power) => {
        const factor = k >= 2 && power % 2 === 1 ? -0.5 : 0.5;
        for (const across of [0, 1]) {
          if (k % 2 === 0) add(power, across, coefficient, factor * v ** across);
          else add(across, power, coefficient, factor * u ** across);
        }
      });
    }
  }

  evaluate(u: number, v: number): void {
    const { coefficients: c, terms } = this;
    const width = terms[1];
    let x = 0;
    let y = 0;
    this.xu = this.yu = this.xv = this.yv = 0;
    for (let i = terms[0] - 1; i >= 0; i--) {
      let rowX = 0;
      let rowY = 0;
      let slopeX = 0;
      let slopeY = 0;
      for (let at = 2 * (i * width + width - 1); at >= 2 * i * width; at -= 2) {
        slopeX = slopeX * v + rowX;
        slopeY = slopeY * v + rowY;
        rowX = rowX * v + c[at];
        rowY = rowY * v + c[at + 1];
      }
      this.xu = this.xu * u + x;
      this.yu = this.yu * u + y;
      this.xv = this.xv * u + slopeX;
      this.yv = this.yv * u + slopeY;
      x = x * u + rowX;
      y = y * u + rowY;
    }
    this.x = x;
    this.y = y;
  }

  /** At the point of the last call of `evaluate`. */
  get jacobian(): number {
    return this.xu * this.yv - this.yu * this.xv;
  }
}

/** The values of u and of v at which a map is checked. */
const CHECKED = [-0.97, -0.6, 0, 0.6, 0.97];
/** The sides of a cusp may cross by what cleaning an outline moves them. */
const MOST_FOLD = 1e-4;

/** Whether a quadrilateral is anticlockwise, and does not fold over itself. */
export function isUnfolded(quad: Pick<Quad, 'corners' | 'bulges'>): boolean {
  const map = new QuadMap(quad);
  return CHECKED.every((u) =>
    CHECKED.every((v) => {
      map.evaluate(u, v);
      const length = Math.max(Math.hypot(map.xu, map.yu), Math.hypot(map.xv, map.yv));
      return map.jacobian > -MOST_FOLD * length;
    }),
  );
}

const PROBED_LINES = [-0.7, 0, 0.7];
const PROBED_POINTS = Array.from({ length: 17 }, (_, at) => (at - 8) / 9);

/**
 * How sharply edges that lie `height` above a quadrilateral mark it along an axis: its length over
 * their distance, where they cross it. Those above its own sides do not count, since the
 * coordinates are crowded there.
 */
export function sharpnessAlong(
  quad: Quad,
  axis: number,
  edges: readonly Edge[],
  height: number,
): number {
  pollInterrupt();
  const length = lengthAlong(quad, axis);
  if (edges.length === 0 || length < 2 * height) return 0;
  const map = new QuadMap(quad);
  const ownSides = sidesOf(quad).filter(({ from, to }) => plane.distance(from, to) > 0);
  const spacing = length / PROBED_POINTS.length;
  const sharpness = PROBED_LINES.map((across) => {
    const closeness = PROBED_POINTS.map((along) => {
      map.evaluate(axis === 0 ? along : across, axis === 0 ? across : along);
      const point = [map.x, map.y] as const;
      const [other, own] = [edges, ownSides].map((all) =>
        Math.min(...all.map((edge) => plane.distance(point, plane.nearestOn(edge, point)))),
      );
      if (other > 0.9 * own) return 0;
      return length / Math.hypot(Math.max(0, other - spacing / 2), height);
    });
    return Math.max(...closeness) - Math.min(...closeness);
  });
  return Math.max(...sharpness);
}
