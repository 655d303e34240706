// The curve of each kind of DXF entity, as straight edges and arcs.

import type { Point } from '@fss-stack/core';
import { angleBetween, distance, nearestOn, pointAt, type Edge } from '@fss-stack/core/internal';
import type { DxfRecord } from './records.js';

/** Arcs stand in for any other curve to within this share of its size. */
export const CURVE_ERROR = 2e-4;
const DEEPEST_HALVING = 14;
const HIGHEST_DEGREE = 25;
/** A difference that rounding alone can make, as a share of a curve's size. */
const ROUNDING = 1e-9;
/** A whole turn in radians, written with few digits, may be too long by this share. */
const TURN_ROUNDING = 1e-4;
/** Seen from above, a curve on this slope is shorter by 0.005 %. */
const STEEPEST_SLOPE = 0.01;
const NOT_FLAT = 'is not in the xy plane. Turn the drawing into that plane.';

/** An affine map from an entity's coordinates to the drawing's. */
export type Placement = (point: Point) => Point;

type Curve = (t: number) => Point;

const between = (a: Point, b: Point): Point => [b[0] - a[0], b[1] - a[1]];

/** Two arcs that meet smoothly, and have the given directions at their outer ends. */
function biarc(from: Point, leaving: Point, to: Point, arriving: Point): Edge[] {
  const chord = between(from, to);
  const sweep = angleBetween(chord, arriving) - angleBetween(chord, leaving);
  const joint = pointAt({ from, to, bulge: Math.tan(sweep / 4) }, 0.5);
  return [
    { from, to: joint, bulge: Math.tan(angleBetween(leaving, between(from, joint)) / 2) },
    { from: joint, to, bulge: Math.tan(angleBetween(between(joint, to), arriving) / 2) },
  ];
}

/** Arcs along a curve that is smooth between its `breaks`, and has up to `spans` wiggles. */
function fitted(curve: Curve, breaks: readonly number[], spans = 1): Edge[] {
  const [first, last] = [breaks[0], breaks[breaks.length - 1]];
  const samples = (low: number, high: number): Point[] => {
    const count = 16 + Math.ceil((8 * spans * (high - low)) / (last - first));
    return Array.from({ length: count }, (_, i) => curve(low + ((high - low) * (i + 0.5)) / count));
  };
  const origin = curve(first);
  const size = samples(first, last).reduce((most, p) => Math.max(most, distance(p, origin)), 0);
  const fit = (low: number, high: number, depth: number): Edge[] => {
    const [from, to, middle] = [curve(low), curve(high), (low + high) / 2];
    const points = samples(low, high);
    const follow = (edges: readonly Edge[], share: number): boolean =>
      points.every((p) => edges.some((edge) => distance(nearestOn(edge, p), p) <= share * size));
    const straight = [{ from, to, bulge: 0 }];
    if (depth === DEEPEST_HALVING) return straight;
    if (distance(from, to) > ROUNDING * size) {
      if (follow(straight, ROUNDING)) return straight;
      const halfway = curve(middle);
      const turn = angleBetween(between(from, halfway), between(halfway, to));
      const arc = [{ from, to, bulge: Math.tan(turn / 2) }];
      if (follow(arc, ROUNDING)) return arc;
      const step = (high - low) * 1e-6;
      const pair = biarc(
        from,
        between(from, curve(low + step)),
        to,
        between(curve(high - step), to),
      );
      if (follow(pair, CURVE_ERROR) && pair.every(({ bulge }) => Math.abs(bulge) < 1)) return pair;
    } else if (points.every((point) => distance(point, from) <= ROUNDING * size)) return [];
    return [...fit(low, middle, depth + 1), ...fit(middle, high, depth + 1)];
  };
  return breaks.slice(1).flatMap((high, i) => fit(breaks[i], high, 0));
}

/** Edges under a placement. Arcs stay exact unless it stretches one way more than the other. */
function placedEdges(edges: readonly Edge[], place: Placement): Edge[] {
  const origin = place([0, 0]);
  const [u, v] = [between(origin, place([1, 0])), between(origin, place([0, 1]))];
  const hand = Math.sign(angleBetween(u, v));
  const keepsCircles = distance([-hand * u[1], hand * u[0]], v) <= ROUNDING * Math.hypot(...u);
  return edges
    .filter(({ from, to }) => distance(from, to) > 0)
    .flatMap((edge) =>
      keepsCircles || edge.bulge === 0
        ? [{ from: place(edge.from), to: place(edge.to), bulge: hand * edge.bulge + 0 }]
        : fitted((t) => place(pointAt(edge, t)), [0, 1]),
    );
}

/**
 * 1 for an entity whose extrusion is +z, and −1 for one that was mirrored. By the arbitrary axis
 * algorithm, the x axis of the latter points along −x, and its y axis along +y.
 */
function facing(entity: DxfRecord): number {
  const [x, y, z] = [entity.number(210, 0), entity.number(220, 0), entity.number(230, 1)];
  if (Math.hypot(x, y) < 1e-6 * Math.abs(z)) return Math.sign(z);
  return entity.fail('not-flat', NOT_FLAT);
}

/** Refuses an entity whose points are in space, and on a slope. An upright line is only a point. */
function requireLevel(entity: DxfRecord, records: readonly DxfRecord[] = [entity]): void {
  const [width, depth, height] = [10, 20, 30].map((code) => {
    // A line has its end in the next group, where a spline has its fit points.
    const codes = entity.type === 'LINE' ? [code, code + 1] : [code];
    const values = records.flatMap((record) => codes.flatMap((each) => record.numbers(each)));
    return values.reduce((most, value) => Math.max(most, Math.abs(value - values[0])), 0);
  });
  const slope = height / Math.hypot(width, depth);
  if (slope > STEEPEST_SLOPE && slope < 1 / STEEPEST_SLOPE) entity.fail('not-flat', NOT_FLAT);
}

/** The placement of an entity that has coordinates of its own, as all but a few do. */
export function ownAxes(entity: DxfRecord, place: Placement): Placement {
  return facing(entity) > 0 ? place : ([x, y]): Point => place([-x, y]);
}

const pointOf = (entity: DxfRecord, code: number): Point => [
  entity.number(code),
  entity.number(code + 10),
];

function chain(points: readonly Point[], bulges: readonly number[], isClosed: boolean): Edge[] {
  const ends = isClosed ? [...points, ...points.slice(0, 1)] : points;
  return ends.slice(1).map((to, i) => ({ from: ends[i], to, bulge: bulges[i] ?? 0 }));
}

function requireNoWidth(entity: DxfRecord): void {
  const widths = [entity, ...entity.children].flatMap((each) =>
    [40, 41, 43].flatMap((code) => each.numbers(code)),
  );
  if (widths.every((width) => width === 0)) return;
  const fix = 'Draw the outline of the trace, or use a "path" shape.';
  entity.fail('wide-polyline', `has a width, so it is a trace and not an outline. ${fix}`);
}

/** The angle from one to another anticlockwise: over 0, and at most a whole turn. */
function sweepBetween(start: number, end: number, turn: number): number {
  const sweep = (((end - start) % turn) + turn) % turn;
  const isWhole = sweep < (end - start > turn / 2 ? TURN_ROUNDING : ROUNDING) * turn;
  return isWhole ? turn : sweep;
}

function circular(entity: DxfRecord, place: Placement, startDeg: number, endDeg: number): Edge[] {
  const [[x, y], radius] = [pointOf(entity, 10), entity.number(40)];
  const sweep = (sweepBetween(startDeg, endDeg, 360) * Math.PI) / 180;
  const points = [0, 0.5, 1].map((share): Point => {
    const angle = (startDeg * Math.PI) / 180 + share * sweep;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
  const bulge = Math.tan(sweep / 8);
  return placedEdges(chain(points, [bulge, bulge], false), ownAxes(entity, place));
}

function pointsOf(entity: DxfRecord): Point[] {
  const [xs, ys] = [entity.numbers(10), entity.numbers(20)];
  if (xs.length !== ys.length) entity.fail('damaged-file', 'has a point that lacks x or y.');
  return xs.map((x, i) => [x, ys[i]]);
}

/** A rational B-spline, by de Boor's algorithm. */
function spline(entity: DxfRecord, place: Placement): Edge[] {
  const [degree, knots, points] = [entity.number(71), entity.numbers(40), pointsOf(entity)];
  if (points.length === 0) {
    const fix = 'Convert it to control points or to a polyline.';
    entity.fail('unsupported-entity', `has only fit points, which leave its curve open. ${fix}`);
  }
  requireLevel(entity);
  const weights = entity.numbers(41);
  const isSound =
    Number.isInteger(degree) &&
    degree >= 1 &&
    degree <= HIGHEST_DEGREE &&
    knots.length === points.length + degree + 1 &&
    knots.every((knot, i) => i === 0 || knot >= knots[i - 1]) &&
    knots[degree] < knots[points.length] &&
    [0, points.length].includes(weights.length) &&
    weights.every((weight) => weight > 0);
  if (!isSound) entity.fail('damaged-file', 'has a degree, knots and weights that do not agree.');
  const [first, last] = [knots[degree], knots[points.length]];
  const curve: Curve = (t) => {
    let [span, end] = [degree, points.length];
    while (end - span > 1) {
      const middle = (span + end) >> 1;
      if (knots[middle] <= t && knots[middle] < last) span = middle;
      else end = middle;
    }
    const d = points.slice(span - degree, span + 1).map(([x, y], j) => {
      const weight = weights[span - degree + j] ?? 1;
      return [x * weight, y * weight, weight];
    });
    for (let r = 1; r <= degree; r++) {
      for (let j = degree; j >= r; j--) {
        const low = knots[span - degree + j];
        const share = (t - low) / (knots[span + 1 + j - r] - low);
        d[j] = d[j].map((value, k) => (1 - share) * d[j - 1][k] + share * value);
      }
    }
    return place([d[degree][0] / d[degree][2], d[degree][1] / d[degree][2]]);
  };
  // A knot that is repeated as often as the degree may be a corner.
  const corners = knots.filter((k, i) => k > first && k < last && k === knots[i + degree - 1]);
  return fitted(curve, [first, ...new Set(corners), last], points.length);
}

/** The edges of each kind of entity that has a curve, in the drawing's coordinates. */
export const CURVES: Readonly<Record<string, (entity: DxfRecord, place: Placement) => Edge[]>> = {
  LINE: (entity, place) => {
    requireLevel(entity);
    return placedEdges(chain([pointOf(entity, 10), pointOf(entity, 11)], [], false), place);
  },
  CIRCLE: (entity, place) => circular(entity, place, 0, 360),
  ARC: (entity, place) => {
    const [start, end] = [entity.number(50), entity.number(51)];
    return Math.abs(end - start) < 360 * ROUNDING ? [] : circular(entity, place, start, end);
  },
  LWPOLYLINE: (entity, place) => {
    requireNoWidth(entity);
    const bulges: number[] = [];
    for (const [code, value] of entity.tags) {
      if (code === 10) bulges.push(0);
      if (code === 42) bulges[bulges.length - 1] = entity.parse(value);
    }
    return placedEdges(chain(pointsOf(entity), bulges, entity.has(1)), ownAxes(entity, place));
  },
  POLYLINE: (entity, place) => {
    if (entity.has(16 | 64)) entity.fail('unsupported-entity', 'is a mesh. Export its outline.');
    requireNoWidth(entity);
    // A smoothed polyline also lists its control points, which are not on it.
    const vertices = entity.children.filter((vertex) => !vertex.has(16));
    if (entity.has(8)) requireLevel(entity, vertices);
    const points = vertices.map((vertex) => pointOf(vertex, 10));
    const edges = chain(
      points,
      vertices.map((vertex) => vertex.number(42, 0)),
      entity.has(1),
    );
    return placedEdges(edges, entity.has(8) ? place : ownAxes(entity, place));
  },
  SOLID: (entity, place) => {
    // The last two corners are stored crosswise, and a triangle may lack one.
    const codes = [10, 11, 13, 12].filter((code) => code !== 13 || entity.text(13) !== undefined);
    const points = codes.map((code) => pointOf(entity, code));
    return placedEdges(chain(points, [], true), ownAxes(entity, place));
  },
  ELLIPSE: (entity, place) => {
    const [[x, y], [majorX, majorY]] = [pointOf(entity, 10), pointOf(entity, 11)];
    const ratio = entity.number(40) * facing(entity);
    const start = entity.number(41, 0);
    const sweep = sweepBetween(start, entity.number(42, 2 * Math.PI), 2 * Math.PI);
    const curve: Curve = (share) => {
      const [along, across] = [
        Math.cos(start + share * sweep),
        ratio * Math.sin(start + share * sweep),
      ];
      return place([x + along * majorX - across * majorY, y + along * majorY + across * majorX]);
    };
    return fitted(curve, [0, 0.25, 0.5, 0.75, 1]);
  },
  SPLINE: spline,
};
