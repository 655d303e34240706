// Cuts a periodic region into a few curved quadrilaterals that share whole sides
// (docs/internals/fullwave.md, "The mesh"). No step depends on the order or the direction in which
// the outline is given, so the mesh has the symmetries of the region.
import type { Lattice, Point } from '@fss-stack/core';
import { latticePart, plane, type Edge } from '@fss-stack/core/internal';
import { periodicDistance } from '../floquet/common-cell.js';
import { partOf, type Boundary, type Segment } from './boundary.js';
import { delaunayFaces, type Face, type FaceCorner } from './delaunay.js';
import { PeriodicIndex } from './periodic-index.js';
import { isUnfolded, meanOf, sideOf, SIDES, type Quad } from './quad.js';

const { distance, minus, plus, pointAt, tangentAt } = plane;

const DEGREE = Math.PI / 180;
/** No angle of a quadrilateral is further than this from a right angle. */
const MOST_SKEW = 71 * DEGREE;
/** A face with a wider angle than this asks for a node inside the region. */
const WIDEST_ANGLE = 137 * DEGREE;
/** That node is the face's circumcentre, if it lies this share of the radius deep in the region. */
const LEAST_DEPTH = 0.8;
/** Angles and shares that differ by less than this are equal by symmetry. */
const TIE = 1e-6;
const FACING_ROUNDS = 3;
const MOST_ROUNDS = 24;
const MOST_NODES = 2000;

/** A quadrilateral of a mesh. */
export interface MeshQuad extends Quad {
  /** By corner: the boundary's node, if it is one. */
  readonly nodes: readonly (number | undefined)[];
  /** The least width or gap at its corners. */
  readonly featureSize: number;
}

export interface Mesh {
  readonly quads: readonly MeshQuad[];
  readonly boundary: Boundary;
}

function bulgesOf(face: Face, { segments }: Boundary): number[] {
  return face.map(({ node, isEdge }) => (isEdge && node !== undefined ? segments[node].bulge : 0));
}

/** The angle at each corner, between the true tangents of its sides. */
function anglesOf(face: Face, boundary: Boundary): number[] {
  const chords = face.map(({ point }, at) => minus(face[(at + 1) % face.length].point, point));
  const bulges = bulgesOf(face, boundary);
  return chords.map((chord, at) => {
    const before = (at + face.length - 1) % face.length;
    const arcs = 2 * (Math.atan(bulges[before]) + Math.atan(bulges[at]));
    return Math.PI - plane.angleBetween(chords[before], chord) + arcs;
  });
}

function skewOf(face: Face, boundary: Boundary): number {
  return Math.max(...anglesOf(face, boundary).map((angle) => Math.abs(angle - Math.PI / 2)));
}

const isGoodQuad = (face: Face, boundary: Boundary): boolean =>
  face.length === 4 && skewOf(face, boundary) < MOST_SKEW;

/**
 * Each side that two polygons share, once, as [polygon, side] twice. A side that is no edge of the
 * metal and has a length always has a twin in a sound mesh.
 */
export function sharedSides(
  polygons: readonly Pick<Quad, 'corners' | 'isEdge'>[],
  lattice: Lattice,
): { shared: [number, number, number, number][]; isClosed: boolean } {
  const open = new PeriodicIndex<[number, number]>(lattice);
  const shared: [number, number, number, number][] = [];
  let count = 0;
  polygons.forEach(({ corners, isEdge }, index) => {
    corners.forEach((from, side) => {
      const to = corners[(side + 1) % corners.length];
      if (isEdge[side] || distance(from, to) === 0) return;
      count++;
      const middle = meanOf([from, to]);
      const twin = open.at(middle).at(0);
      if (twin) shared.push([...twin, index, side]);
      else open.add(middle, [index, side]);
    });
  });
  return { shared, isClosed: count === 2 * shared.length };
}

const polygonOf = (face: Face): Pick<Quad, 'corners' | 'isEdge'> => ({
  corners: face.map(({ point }) => point),
  isEdge: face.map(({ isEdge }) => isEdge),
});

/** Joins triangles in pairs, the squarest first. One with two equally good partners takes neither. */
function paired(faces: readonly Face[], boundary: Boundary): Face[] {
  const pairs = sharedSides(faces.map(polygonOf), boundary.lattice)
    .shared.filter(([a, , b]) => faces[a].length === 3 && faces[b].length === 3)
    .map(([a, sideA, b, sideB]) => {
      const [first, second] = [faces[a], faces[b]];
      const offset = minus(first[sideA].point, second[(sideB + 1) % 3].point);
      const beyond = [1, 2].map((step) => second[(sideB + step) % 3]);
      const face = [
        first[(sideA + 1) % 3],
        first[(sideA + 2) % 3],
        ...beyond.map((corner) => ({ ...corner, point: plus(corner.point, offset) })),
      ];
      return { members: [a, b], face, skew: skewOf(face, boundary) };
    })
    .filter(({ skew }) => skew < MOST_SKEW)
    .sort((a, b) => a.skew - b.skew);
  const used = new Set<number>();
  const quads: Face[] = [];
  for (let from = 0, to = 1; from < pairs.length; from = to++) {
    while (to < pairs.length && pairs[to].skew - pairs[from].skew < TIE) to++;
    const equals = pairs
      .slice(from, to)
      .filter(({ members }) => !members.some((at) => used.has(at)));
    const wanted = equals.flatMap(({ members }) => members);
    for (const { members, face } of equals) {
      if (members.some((at) => wanted.indexOf(at) !== wanted.lastIndexOf(at))) continue;
      for (const at of members) used.add(at);
      quads.push(face);
    }
  }
  return [...quads, ...faces.filter((_, at) => !used.has(at))];
}

function circumcentre([{ point: a }, { point: b }, { point: c }]: Face): Point {
  const [first, second] = [minus(b, a), minus(c, a)];
  const sum = minus(
    plane.times(first, plane.dot(second, second)),
    plane.times(second, plane.dot(first, first)),
  );
  return plane.along(a, plane.leftOf(sum), 0.5 / plane.cross(first, second));
}

/** Nodes for the middle of broad parts, where chords alone would make flat faces. */
function innerNodes(faces: readonly Face[], boundary: Boundary, known: readonly Point[]): Point[] {
  const circles = faces
    .filter((face) => !isGoodQuad(face, boundary))
    .filter((face) => Math.max(...anglesOf(face, boundary)) > WIDEST_ANGLE)
    .map((face) => ({ centre: circumcentre(face), face }))
    .map(({ centre, face }) => ({ centre, radius: distance(centre, face[0].point) }))
    .filter(({ radius }) => radius < plane.norm(boundary.lattice[1]))
    .filter(({ centre, radius }) => boundary.depthAt(centre, radius) > LEAST_DEPTH * radius)
    .sort((a, b) => b.radius - a.radius);
  const nodes: Point[] = [];
  for (const { centre, radius } of circles) {
    const covers = (point: Point): boolean =>
      periodicDistance(boundary.lattice, point, centre) < LEAST_DEPTH * radius;
    if (known.some(covers) || nodes.some(covers)) continue;
    const equals = circles.filter(
      (other) => radius - other.radius < TIE && distance(other.centre, centre) < radius / 2,
    );
    nodes.push(meanOf(equals.map((other) => other.centre)));
  }
  return nodes;
}

/** The corner of a triangle that is to count twice, unless symmetry leaves no choice. */
function apexOf(face: Face, boundary: Boundary): number | undefined {
  const angles = anglesOf(face, boundary);
  const ranks = face.map(({ node, isEdge }, at) => {
    const [opposite, before] = [face[(at + 1) % 3].isEdge, face[(at + 2) % 3].isEdge];
    if (node === undefined) return angles[at];
    return angles[at] + (isEdge === before && isEdge !== opposite ? 2 : 4) * Math.PI;
  });
  const isAlone = (at: number): boolean =>
    ranks.every((rank, other) => other === at || Math.abs(rank - ranks[at]) > TIE);
  return [0, 1, 2].sort((a, b) => ranks[a] - ranks[b]).find(isAlone);
}

function quadsOf(face: Face, boundary: Boundary): Face[] {
  if (isGoodQuad(face, boundary)) return [face];
  const isFlat = Math.max(...anglesOf(face, boundary)) > Math.PI - TIE;
  const apex = face.length === 3 && !isFlat ? apexOf(face, boundary) : undefined;
  if (apex !== undefined) {
    const turned = [0, 1, 2].map((step) => face[(apex + step) % 3]);
    return [[{ ...turned[0], isEdge: false }, ...turned]];
  }
  const bulges = bulgesOf(face, boundary);
  const ends = face.map((_, at) => face[(at + 1) % face.length]);
  const middles = face.map(({ point }, at) =>
    pointAt({ from: point, to: ends[at].point, bulge: bulges[at] }, 0.5),
  );
  const centre: FaceCorner = { point: meanOf(middles), isEdge: false };
  return face.map((corner, at) => [centre, centre, corner, { ...ends[at], isEdge: false }]);
}

/**
 * Crowds each coordinate towards the edges and corners of the metal. Two neighbours must agree along
 * the side that they share, so crowding spreads from one to the next.
 */
function crowdingOf(
  faces: readonly Face[],
  boundary: Boundary,
  marks: readonly Point[],
): boolean[][] | undefined {
  const marked = new PeriodicIndex<Point>(boundary.lattice);
  for (const mark of marks) marked.add(mark, mark);
  const needs = ({ node, point }: FaceCorner, isEdge: boolean): boolean =>
    node === undefined
      ? marked.at(point).length > 0
      : !isEdge || boundary.segments[node].isSingular;
  const crowded = faces.map((face) =>
    SIDES.map((side) => {
      const [start, end, beyond, before] = SIDES.map((step) => face[(side + step) & 3]);
      return (
        (start.point !== before.point && needs(start, before.isEdge)) ||
        (end.point !== beyond.point && needs(end, end.isEdge))
      );
    }),
  );
  const { shared, isClosed } = sharedSides(faces.map(polygonOf), boundary.lattice);
  for (let hasSpread = true; hasSpread;) {
    hasSpread = false;
    for (const [a, sideA, b, sideB] of shared) {
      for (const step of [1, 3]) {
        const [endA, endB] = [(sideA + step) & 3, (sideB - step) & 3];
        if (crowded[a][endA] === crowded[b][endB]) continue;
        crowded[a][endA] = crowded[b][endB] = hasSpread = true;
      }
    }
  }
  const edges = faces.flat().filter(({ isEdge }) => isEdge).length;
  return isClosed && edges === boundary.segments.length ? crowded : undefined;
}

function withAlignedNodes(start: Boundary, acrossGaps: boolean): Boundary {
  let boundary = start;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = boundary;
    if (round < FACING_ROUNDS) boundary = boundary.withFacingNodes(acrossGaps && round === 0);
    boundary = boundary.withClearChords();
    if (boundary === before || boundary.segments.length > MOST_NODES) break;
  }
  return boundary;
}

/**
 * The mesh of the region on the left of a boundary, or none where every attempt folds.
 *
 * @param marks Points within the region at which the current changes sharply. Each becomes a node.
 */
export function meshOf(given: Boundary, marks: readonly Point[] = []): Mesh | undefined {
  let boundary = withAlignedNodes(given, true);
  const inner = [...marks];
  for (let round = 0; round < MOST_ROUNDS && boundary.segments.length <= MOST_NODES; round++) {
    const current = boundary;
    const subdivision = delaunayFaces(current, inner);
    if (!subdivision) break;
    const faces = paired(subdivision, current);
    const wanted = round < FACING_ROUNDS ? innerNodes(faces, current, inner) : [];
    if (wanted.length > 0) {
      inner.push(...wanted);
      continue;
    }
    const pieces = faces.flatMap((face) => quadsOf(face, current));
    const crowded = crowdingOf(pieces, current, marks);
    if (!crowded) break;
    const sizes = current.segments.map((_, node) => current.featureSize(node));
    const quads = pieces.map((face, at): MeshQuad => {
      const nodes = face.map(({ node }) => node);
      const featureSize = Math.min(...nodes.map((node) => sizes[node ?? -1] ?? Infinity));
      const bulges = bulgesOf(face, current);
      return { ...polygonOf(face), bulges, crowded: crowded[at], nodes, featureSize };
    });
    const folded = quads.filter((quad) => !isUnfolded(quad));
    if (folded.length === 0) return { quads, boundary };
    const toHalve = new Set<Segment>(folded.flatMap((quad) => arcsAt(quad, current)));
    boundary = withAlignedNodes(
      current.divided((segment) => (toHalve.has(segment) ? 2 : 1)),
      false,
    );
  }
  return undefined;
}

/** Of the arcs that end at the corners of a quadrilateral, those that turn most. */
function arcsAt({ nodes }: MeshQuad, { segments, previous }: Boundary): Segment[] {
  const own = nodes.flatMap((node) =>
    node === undefined ? [] : [segments[node], segments[previous[node]]],
  );
  const most = Math.max(...own.map(({ bulge }) => Math.abs(bulge)));
  return own.filter(({ bulge }) => Math.abs(bulge) > 0.45 * most);
}

/** A side may turn this far, in radians, as a mesh follows its outline. */
const MOST_TURN = 0.5;

/**
 * The same mesh on an outline with other dimensions, or none where it does not fit. Each node keeps
 * its place along its edge, so the mesh follows the dimensions smoothly.
 *
 * @param lattice What the mesh's own lattice vectors have become.
 */
export function deformed(
  { quads, boundary }: Mesh,
  lattice: Lattice,
  outline: readonly Edge[][],
): MeshQuad[] | undefined {
  const { segments } = boundary;
  const edges = outline.flat();
  if (edges.length !== segments[segments.length - 1].source + 1) return undefined;
  const stretch = stretching(boundary.lattice, lattice);
  const parts = segments.map(({ source, shares }) => partOf(edges[source], ...shares));
  const moves = parts.map(({ from }, node) => {
    const move = minus(from, stretch(segments[node].from));
    return minus(move, latticePart(lattice, move));
  });
  const innerMove = (point: Point): Point => {
    const weighted: [Point, number][] = [];
    boundary.near(point, plane.norm(boundary.lattice[1]), (node, { from }) => {
      const apart = distance(from, point);
      const room = Math.max(0, plane.norm(boundary.lattice[1]) - apart);
      weighted.push([moves[node], (room / apart) ** 8]);
    });
    const total = weighted.reduce((sum, [, weight]) => sum + weight, 0);
    return weighted.map(([move, weight]) => plane.times(move, weight / total)).reduce(plus);
  };
  const moved = quads.map((quad) => ({
    ...quad,
    corners: quad.corners.map((point, at) => {
      const node = quad.nodes[at];
      return plus(stretch(point), node === undefined ? innerMove(point) : moves[node]);
    }),
    bulges: quad.nodes.map((node, at) =>
      node !== undefined && quad.isEdge[at] ? parts[node].bulge : 0,
    ),
  }));
  const follows = (quad: MeshQuad, at: number): boolean =>
    isUnfolded(quad) &&
    quad.nodes.every((node, side) => {
      if (node === undefined || !quad.isEdge[side]) return true;
      const [now, before] = [sideOf(quad, side), sideOf(quads[at], side)];
      const isOnOutline =
        distance(minus(now.to, now.from), minus(parts[node].to, parts[node].from)) < 1e-7;
      const turn = plane.angleBetween(tangentAt(before, 0), tangentAt(now, 0));
      return isOnOutline && Math.abs(turn) < MOST_TURN;
    });
  return moved.every(follows) ? moved : undefined;
}

/** The linear map that takes the vectors of one lattice to those of another. */
export function stretching(from: Lattice, to: Lattice): (point: Point) => Point {
  const area = plane.cross(from[0], from[1]);
  return (point) =>
    plus(
      plane.times(to[0], plane.cross(point, from[1]) / area),
      plane.times(to[1], plane.cross(from[0], point) / area),
    );
}
