// Moves the boundary of a pattern sideways, and closes its endless contours so that it can be filled.

import { cellsEnclosed } from './boolean.js';
import {
  along,
  angleBetween,
  circleOf,
  distance,
  type Edge,
  leftOf,
  lengthOf,
  meetings,
  minus,
  placed,
  plus,
  reversed,
  shareAt,
  sweepOf,
  tangentAt,
  vertexAt,
} from './edge.js';
import { latticePart, edgesOf, latticePoint } from './lattice.js';
import type { Contour, Lattice, Point, UnitCell, Vertex } from './pattern.js';

/** A mitre is cut off at this many times the offset. That is at a corner of about 11°. */
const LONGEST_MITRE = 10;
/** Edges whose directions differ by less than this, in radians, are tangent. */
const TANGENT = 1e-6;

/** Positive where an edge turns left. */
function curvatureOf(edge: Edge): number {
  return sweepOf(edge) / lengthOf(edge);
}

/** An edge moved to its left. An arc that would pass its own centre has no such edge. */
function parallelTo(edge: Edge, offset: number): Edge | undefined {
  if (curvatureOf(edge) * offset >= 1) return undefined;
  const from = along(edge.from, leftOf(tangentAt(edge, 0)), offset);
  return { from, to: along(edge.to, leftOf(tangentAt(edge, 1)), offset), bulge: edge.bulge };
}

/** The points that lead from the parallel of one edge to that of the next. */
function joint(before: Edge, after: Edge, offset: number): Point[] {
  const corner = after.from;
  const [incoming, outgoing] = [tangentAt(before, 1), tangentAt(after, 0)];
  const end = along(corner, leftOf(incoming), offset);
  const start = along(corner, leftOf(outgoing), offset);
  let turn = angleBetween(incoming, outgoing);
  if (Math.abs(turn) < TANGENT) return [start];
  // At a cusp only the curvatures tell which way the contour turns.
  if (Math.abs(turn) > Math.PI - TANGENT) {
    turn = curvatureOf(before) + curvatureOf(after) < 0 ? Math.PI : -Math.PI;
  }
  const overlaps = turn * offset > 0;
  const longest = LONGEST_MITRE * Math.abs(offset);
  const [first, second] = [parallelTo(before, offset), parallelTo(after, offset)];
  if (first && second) {
    const fits = (point: Point): boolean => {
      const [past, short] = [shareAt(first, point) - 1, -shareAt(second, point)];
      if (overlaps) return [past, short].every((share) => share <= 0 && share >= -0.5);
      return past >= 0 && short >= 0 && distance(point, end) <= longest;
    };
    const [mitre] = meetings(first, second, 0)
      .filter(fits)
      .sort((a, b) => distance(a, corner) - distance(b, corner));
    if (mitre) return [mitre];
  }
  // Through the corner, the contour winds as the region less a strip along each edge would.
  if (overlaps) return [end, corner, start];
  const reach = Math.min(longest, Math.abs(offset * Math.tan(turn / 2)));
  return [end, along(end, incoming, reach), along(start, outgoing, -reach), start];
}

/** A contour moved to its left. It may cross itself, and is right where it winds anticlockwise. */
function offsetContour(contour: Contour, lattice: Lattice, offset: number): Contour {
  const edges = edgesOf(contour, lattice);
  const advance = latticePoint(lattice, ...contour.wrap);
  const joints = edges.map((edge, i) => {
    const before = edges.at(i - 1) ?? edge;
    const from = i > 0 ? before.from : minus(before.from, advance);
    return joint({ from, to: edge.from, bulge: before.bulge }, edge, offset);
  });
  const vertices = edges.flatMap((edge, i): Vertex[] => {
    const lead = joints[i].slice(0, -1).map((point) => vertexAt(point));
    const from = joints[i][lead.length];
    const parallel = parallelTo(edge, offset);
    if (parallel === undefined) return [...lead, vertexAt(from), vertexAt(circleOf(edge).center)];
    const to = i + 1 < edges.length ? joints[i + 1][0] : plus(joints[0][0], advance);
    const sweep = sweepOf(edge) * (shareAt(parallel, to) - shareAt(parallel, from));
    return [...lead, vertexAt(from, Math.tan(sweep / 4))];
  });
  return { vertices, wrap: contour.wrap };
}

/** The image of a contour that starts in the cell about the origin. */
function inCentralCell({ vertices, wrap }: Contour, lattice: Lattice): Contour {
  const back = latticePart(lattice, [-vertices[0].x, -vertices[0].y]);
  return { vertices: placed(vertices, [1, 0], back), wrap };
}

function startOf([{ x, y }]: readonly Vertex[]): Point {
  return [x, y];
}

/**
 * Closed outlines whose images in all cells together wind once round each drawn point, and not at
 * all round the others. With an `offset`, every edge first moves that far into the drawn region,
 * with mitred corners, and what remains drawn is where they wind anticlockwise.
 */
export function closedOutlines(cell: UnitCell, offset = 0): (readonly Vertex[])[] {
  const { lattice, coverage } = cell;
  const isEndless = ({ wrap }: Contour): boolean => wrap[0] !== 0 || wrap[1] !== 0;
  const given = cell.contours.map((one) => (isEndless(one) ? inCentralCell(one, lattice) : one));
  const contours = offset === 0 ? given : given.map((one) => offsetContour(one, lattice, offset));
  const outlines = contours.filter((one) => !isEndless(one)).map(({ vertices }) => vertices);

  // Endless contours never cross, so half of them run one way and half the other. Each pair is
  // closed by two edges that are a lattice vector apart, and so cancel.
  const endless = contours.filter(isEndless);
  const forward = endless.filter(({ wrap }) => String(wrap) === String(endless[0].wrap));
  const backward = endless.filter((contour) => !forward.includes(contour));
  forward.forEach(({ vertices, wrap }, i) => {
    const advance = latticePoint(lattice, ...wrap);
    outlines.push([
      ...vertices,
      vertexAt(plus(startOf(vertices), advance)),
      ...placed(backward[i].vertices, [1, 0], advance),
      vertexAt(startOf(backward[i].vertices)),
    ]);
  });

  // Whole cells make up the rest, such as the plane in which a mesh has its holes.
  const missing = Math.round(coverage - cellsEnclosed(given, lattice));
  const whole = [-0.5, 0.5, 0.5, -0.5].map((m, i) =>
    vertexAt(latticePoint(lattice, m, i < 2 ? -0.5 : 0.5)),
  );
  for (let i = 0; i < Math.abs(missing); i++) outlines.push(missing > 0 ? whole : reversed(whole));
  return outlines;
}
