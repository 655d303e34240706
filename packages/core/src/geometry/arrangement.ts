// Cuts the outlines of a repeating pattern into pieces that meet only at their ends.
//
// This is iterated snap rounding on a torus. Corners that nearly coincide become one node, an edge
// that nearly passes through a node is led through it, and crossings become nodes, until nothing
// changes. Arcs stay arcs throughout, which the libraries for polygon booleans do not offer.

import {
  distance,
  divided,
  type Edge,
  edgesThrough,
  meetings,
  minus,
  movedEdge,
  plus,
  pointAt,
  shareAt,
  sweepOf,
} from './edge.js';
import {
  boundsAbout,
  boundsOf,
  latticePoint,
  overlapSearch,
  reciprocalLattice,
} from './lattice.js';
import type { Lattice, Point, Vertex } from './pattern.js';

/** An edge snaps to a node within this share of the tolerance. Below 1/√2, it cannot go on for ever. */
const EDGE_SNAP = 0.7;
/** An arc with a smaller bulge is straight: its centre is too far away to compute with. */
export const LEAST_BULGE = 1e-7;
const MOST_PASSES = 16;
/** Bounds on the work for outlines that cross or cover each other very often. */
const MOST_PIECES = 100_000;
const MOST_PAIRS = 2_000_000;

/** Outlines that cannot be combined. */
export class GeometryError extends Error {
  constructor(
    readonly code: 'too-large' | 'invalid-stack',
    message: string,
  ) {
    super(message);
  }
}

/** A node's image in the cell m·a1 + n·a2 away from it. */
export interface NodeImage {
  readonly node: number;
  readonly m: number;
  readonly n: number;
}

interface Part extends Edge {
  /** The index of the outline that it comes from. */
  readonly outline: number;
}

/** A part of an outline between two nodes. It stays in the cell where it was drawn. */
export interface Piece extends Part {
  readonly start: NodeImage;
  readonly end: NodeImage;
}

export interface Arrangement {
  /** In the order of the outlines. Pieces that lie on each other have exactly the same curve. */
  readonly pieces: readonly Piece[];
  /** The first of each set of pieces that lie on each other. */
  readonly distinct: readonly Piece[];
}

/** Joins the ends of parts at nodes. Points in `preferred` become nodes before any other. */
function snapped(
  parts: readonly Part[],
  preferred: readonly Point[],
  lattice: Lattice,
  tolerance: number,
): { pieces: Piece[]; nodes: Point[] } {
  const reciprocal = reciprocalLattice(lattice);
  const points = preferred.slice();
  for (const { from, to } of parts) points.push(from, to);
  const search = overlapSearch(points.map((point) => boundsAbout(point, reciprocal)));
  const nodes: Point[] = [];
  const images: NodeImage[] = new Array(points.length);
  points.forEach((point, index) => {
    if (images[index] !== undefined) return;
    const node = nodes.push(point) - 1;
    search(boundsAbout(point, reciprocal, tolerance), (other, m, n) => {
      if (images[other] !== undefined) return;
      if (distance(point, plus(points[other], latticePoint(lattice, m, n))) > tolerance) return;
      images[other] = { node, m: 0 - m, n: 0 - n };
    });
  });
  const position = ({ node, m, n }: NodeImage): Point =>
    plus(nodes[node], latticePoint(lattice, m, n));
  const pieces: Piece[] = [];
  parts.forEach(({ bulge, outline }, i) => {
    const [start, end] = [images[preferred.length + 2 * i], images[preferred.length + 2 * i + 1]];
    if (start.node === end.node && start.m === end.m && start.n === end.n) return;
    const kept = Math.abs(bulge) < LEAST_BULGE ? 0 : bulge;
    pieces.push({ from: position(start), to: position(end), bulge: kept, outline, start, end });
  });
  return { pieces, nodes };
}

/** Gives pieces that join the same nodes by nearly the same curve the curve of the first. */
function unified(all: readonly Piece[], tolerance: number): Arrangement & { twins: number[] } {
  const distinct: Piece[] = [];
  const twins: number[] = [];
  const byNode: number[][] = [];
  const pieces = all.map((piece) => {
    const { start, end } = piece;
    const known = (byNode[Math.min(start.node, end.node)] ??= []);
    for (const index of known) {
      const other = distinct[index];
      for (const sign of [1, -1]) {
        const [first, last] = sign > 0 ? [other.start, other.end] : [other.end, other.start];
        if (first.node !== start.node || last.node !== end.node) continue;
        if (last.m - first.m !== end.m - start.m || last.n - first.n !== end.n - start.n) continue;
        const bulge = sign * other.bulge;
        if (Math.abs(bulge - piece.bulge) * distance(piece.from, piece.to) > 2 * tolerance)
          continue;
        twins.push(index);
        return { ...piece, bulge };
      }
    }
    known.push(distinct.length);
    twins.push(distinct.length);
    distinct.push(piece);
    return piece;
  });
  return { pieces, distinct, twins };
}

function isWithin(edge: Edge, point: Point): boolean {
  const share = shareAt(edge, point);
  return share > 0 && share < 1;
}

/** The points through which each of two edges must be led so that they meet only at their ends. */
function contacts(a: Edge, b: Edge, tolerance: number): [onA: Point[], onB: Point[]] {
  const snap = EDGE_SNAP * tolerance;
  const endNear = (edge: Edge, point: Point, reach: number): Point | undefined =>
    distance(edge.from, point) <= reach
      ? edge.from
      : distance(edge.to, point) <= reach
        ? edge.to
        : undefined;
  const isEnd = (edge: Edge, point: Point): boolean => endNear(edge, point, snap) !== undefined;
  const touches = (edge: Edge, point: Point): boolean => {
    if (isEnd(edge, point)) return false;
    const share = shareAt(edge, point);
    return share > 0 && share < 1 && distance(pointAt(edge, share), point) <= snap;
  };
  const onA = [b.from, b.to].filter((point) => touches(a, point));
  const onB = [a.from, a.to].filter((point) => touches(b, point));
  if (onA.length + onB.length > 0) return [onA, onB];
  const areJoined = isEnd(a, b.from) || isEnd(a, b.to);
  if (areJoined && a.bulge === 0 && b.bulge === 0) return [onA, onB];
  const points = meetings(a, b, snap);
  if (areJoined && points.length === 1) return [onA, onB];
  for (const point of points) {
    if (!isWithin(a, point) || !isWithin(b, point)) continue;
    const node = endNear(a, point, tolerance) ?? endNear(b, point, tolerance) ?? point;
    if (!isEnd(a, node)) onA.push(node);
    if (!isEnd(b, node)) onB.push(node);
  }
  return [onA, onB];
}

function tooIntricate(): GeometryError {
  const message = 'The shapes cross or cover each other too often. Use fewer of them.';
  return new GeometryError('too-large', message);
}

/** For each piece that others touch or cross, the points at which they do. */
function cutsOf(pieces: readonly Piece[], lattice: Lattice, tolerance: number): Point[][] {
  const reciprocal = reciprocalLattice(lattice);
  const bounds = pieces.map((piece) => boundsOf([piece], reciprocal, tolerance));
  const search = overlapSearch(bounds);
  const cuts: Point[][] = [];
  let [pairs, count] = [0, pieces.length];
  pieces.forEach((piece, i) => {
    search(bounds[i], (j, m, n) => {
      if (j < i || (j === i && (m < 0 || (m === 0 && n <= 0)))) return;
      const offset = latticePoint(lattice, m, n);
      const [here, there] = contacts(piece, movedEdge(pieces[j], offset), tolerance);
      for (const point of here) (cuts[i] ??= []).push(point);
      for (const point of there) (cuts[j] ??= []).push(minus(point, offset));
      count += here.length + there.length;
      if (++pairs > MOST_PAIRS || count > MOST_PIECES) throw tooIntricate();
    });
  });
  return cuts;
}

function cutAt(piece: Piece, points: readonly Point[]): Part[] {
  const stops = points.map((point) => ({ point, share: shareAt(piece, point) }));
  stops.sort((a, b) => a.share - b.share).push({ point: piece.to, share: 1 });
  return stops.map(({ point, share }, i) => {
    const before = stops[i - 1] ?? { point: piece.from, share: 0 };
    const bulge = Math.tan((sweepOf(piece) * (share - before.share)) / 4);
    return { from: before.point, to: point, bulge, outline: piece.outline };
  });
}

/**
 * The pieces of closed outlines that repeat with a lattice. Corners within `tolerance` metres of
 * each other are one. The result is undefined if snapping does not settle.
 */
export function arrange(
  outlines: readonly (readonly Vertex[])[],
  lattice: Lattice,
  tolerance: number,
): Arrangement | undefined {
  let parts: Part[] = [];
  let preferred: Point[] = [];
  outlines.forEach((vertices, outline) => {
    for (const edge of edgesThrough(vertices)) {
      for (const { from, to, bulge } of divided(edge, Math.PI / 2)) {
        parts.push({ from, to, bulge, outline });
      }
    }
  });
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const joined = snapped(parts, preferred, lattice, tolerance);
    const { pieces, distinct, twins } = unified(joined.pieces, tolerance);
    const cuts = cutsOf(distinct, lattice, tolerance);
    if (cuts.length === 0) return { pieces, distinct };
    preferred = joined.nodes;
    parts = [];
    pieces.forEach((piece, i) => {
      const [twin, points] = [distinct[twins[i]], cuts[twins[i]]];
      if (points === undefined) return void parts.push(piece);
      const offset = minus(pointAt(piece, 0.5), pointAt(twin, 0.5));
      const own = twin === piece ? points : points.map((point) => plus(point, offset));
      for (const part of cutAt(piece, own)) parts.push(part);
      if (parts.length > MOST_PIECES) throw tooIntricate();
    });
  }
  return undefined;
}
