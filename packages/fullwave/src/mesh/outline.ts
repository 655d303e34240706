// The outline that is meshed: that of a sheet, with its circles and its smooth polylines as plain arcs.
import type { Point } from '@fss-stack/core';
import { plane, type Edge } from '@fss-stack/core/internal';
import { LEAST_CORNER } from './boundary.js';

const { along, distance, leftOf, minus, pointAt, shareAt, tangentAt } = plane;

/**
 * An arc stands for a run of short edges where it follows their mean line this closely, in periods
 * over 2π. What the edges zigzag about that line has an effect of the second order only.
 */
const ARC_ERROR = 1.2e-4;
/** The edges of such a run stray no further than this from its mean line. */
const MOST_ZIGZAG = 6e-3;
const FEWEST_IN_RUN = 3;

/** The same outline, with the other region on its left. */
export function reversedOutline(outline: readonly Edge[][]): Edge[][] {
  return outline.map((edges) =>
    edges.map(({ from, to, bulge }) => ({ from: to, to: from, bulge: -bulge })).reverse(),
  );
}

/** A whole circle as two halves that meet on an axis, or else the same edges. */
function withCircleAligned(edges: Edge[], axis: Point): Edge[] {
  if (edges.some(({ bulge }) => bulge === 0)) return edges;
  const circles = edges.map(plane.circleOf);
  const { center, radius } = circles[0];
  if (circles.some((other) => distance(other.center, center) > ARC_ERROR / 10)) return edges;
  if (distance(edges[0].from, edges[edges.length - 1].to) > ARC_ERROR) return edges;
  const [from, to] = [along(center, axis, radius), along(center, axis, -radius)];
  const bulge = Math.sign(edges[0].bulge);
  return [
    { from, to, bulge },
    { from: to, to: from, bulge },
  ];
}

function arcThrough(from: Point, middle: Point, to: Point): Edge {
  const turn = plane.angleBetween(minus(middle, from), minus(to, middle));
  return { from, to, bulge: Math.abs(turn) < 1e-9 ? 0 : Math.tan(turn / 2) };
}

/** The fewest arcs through some points that halving finds. */
function arcsThrough(points: readonly Point[]): Edge[] {
  const middle = points.length >> 1;
  if (points.length === 2) return [{ from: points[0], to: points[1], bulge: 0 }];
  const arc = arcThrough(points[0], points[middle], points[points.length - 1]);
  const fits =
    Math.abs(arc.bulge) < 1.5 &&
    points.every((point) => distance(point, pointAt(arc, shareAt(arc, point))) < ARC_ERROR);
  if (fits) return [arc];
  // Each half keeps an odd number of points, so that none is left with a bare chord.
  const cut = middle + (middle % 2);
  return [...arcsThrough(points.slice(0, cut + 1)), ...arcsThrough(points.slice(cut))];
}

/** Replaces each run of straight edges with slight turns, as CAD draws a curve, by arcs of equal area. */
function withArcsFitted(edges: Edge[]): Edge[] {
  const count = edges.length;
  const before = (at: number): Edge => edges[(at + count - 1) % count];
  // The mean line passes each vertex at a twelfth of its turn times the length of its edges.
  const insets = edges.map((edge, at) => {
    const turn = plane.angleBetween(tangentAt(before(at), 1), tangentAt(edge, 0));
    const [a, b] = [plane.lengthOf(before(at)), plane.lengthOf(edge)];
    const inset = (turn * (a * a - a * b + b * b)) / (6 * (a + b));
    const isStraight = edge.bulge === 0 && before(at).bulge === 0;
    const isEven = Math.max(a, b) < 2.5 * Math.min(a, b);
    const isSmooth = Math.abs(turn) < LEAST_CORNER && Math.abs(inset) < MOST_ZIGZAG;
    return isStraight && isEven && isSmooth && count > FEWEST_IN_RUN ? inset : undefined;
  });
  const start = Math.max(0, insets.indexOf(undefined));
  const advance = minus(edges[count - 1].to, edges[0].from);
  const onMeanLine = (at: number): Point => {
    const edge = edges[at % count];
    const normal = plane.plus(tangentAt(before(at), 1), tangentAt(edge, 0));
    const point = along(edge.from, advance, Math.floor(at / count));
    return along(point, leftOf(normal), (insets[at % count] ?? 0) / 2);
  };
  const fitted: Edge[] = [];
  for (let from = start, to = from + 1; from < start + count; from = to++) {
    while (to < start + count && insets[to % count] !== undefined) to++;
    const run = Array.from({ length: to - from }, (_, step) => from + step);
    const own = run.map((at) =>
      plane.movedEdge(edges[at % count], plane.times(advance, Math.floor(at / count))),
    );
    if (run.length < FEWEST_IN_RUN) {
      fitted.push(...own);
      continue;
    }
    // Between two vertices, the mean line lies outside the edge by half as much.
    const points = run.flatMap((at, step) => {
      const ends = [at, at + 1].flatMap((end) => insets[end % count] ?? []);
      const mean = ends.reduce((a, b) => a + b) / ends.length;
      const outwards = -mean / (ends.length === 2 ? 2 : 4);
      return [
        onMeanLine(at),
        along(pointAt(own[step], 0.5), leftOf(tangentAt(own[step], 0)), outwards),
      ];
    });
    const arcs = arcsThrough([...points, onMeanLine(to)]);
    fitted.push(...(2 * arcs.length <= own.length ? arcs : own));
  }
  return fitted.length < count ? fitted : edges;
}

/** @param axis The direction in which a whole circle has its first node. */
export function smoothedOutline(outline: readonly Edge[][], axis: Point): Edge[][] {
  return outline.map((edges) => withCircleAligned(withArcsFitted(edges), axis));
}
