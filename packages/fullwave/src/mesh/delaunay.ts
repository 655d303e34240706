// The constrained Delaunay subdivision of a periodic region. Triangles on one circle are joined, so
// the subdivision is unique, and has every symmetry of its nodes.
//
// The triangles are found by gift wrapping, on the torus itself: each open side takes the visible
// node that sees it under the widest angle. Libraries triangulate only the plane, so they need some
// fifty copies of the cell, and their edge flips may not end on the collinear nodes of an outline.
import { pollInterrupt, type Point } from '@fss-stack/core';
import { latticePoint, plane, reciprocalLattice } from '@fss-stack/core/internal';
import type { Boundary } from './boundary.js';

const { along, angleBetween, cross, distance, leftOf, minus, plus, times, unit } = plane;

/** Triangles whose opposite angles add up to π within this many radians are on one circle. */
const ON_ONE_CIRCLE = 1e-4;
/**
 * Nodes are moved about this far into the region, which parts those at a point of contact, and each
 * by another amount, which decides between those on one circle.
 */
const INSET = 3e-8;
/** No node is looked for further away than this many cells. */
const MOST_REACH = 16;

/** A corner of a face, and the side that begins at it. */
export interface FaceCorner {
  readonly point: Point;
  /** The boundary's node, which is also the segment that begins there. None inside the region. */
  readonly node?: number;
  /** Whether the side is that segment. */
  readonly isEdge: boolean;
}

/** A convex polygon, anticlockwise. */
export type Face = readonly FaceCorner[];

/** A node in some cell. The inner points are numbered after the boundary's nodes. */
interface Site {
  readonly id: number;
  readonly point: Point;
}

/** The nodes of a region, and which of them each side can see. */
class Sites {
  private readonly points: readonly Point[];
  private readonly insets: readonly Point[];

  constructor(
    private readonly boundary: Boundary,
    private readonly inner: readonly Point[],
  ) {
    const { segments, previous } = boundary;
    this.points = [...segments.map(({ from }) => from), ...inner];
    const chords = segments.map(({ from, to }) => unit(minus(to, from)));
    this.insets = this.points.map((_, id) => {
      const aside = times([Math.sin(id * id + 1), Math.cos(3 * id * id)], INSET / 50);
      if (id >= segments.length) return aside;
      const sum = plus(chords[previous[id]], chords[id]);
      const inwards = plane.norm(sum) > 1e-9 ? leftOf(unit(sum)) : chords[id];
      return along(aside, inwards, INSET * (1.5 + Math.sin(7 * id * id) / 2));
    });
  }

  /** Equal for the same side in any cell. */
  keyOf(from: Site, to: Site): string {
    const [start, end] = [from, to].map(({ id, point }) => minus(point, this.points[id]));
    const cells = reciprocalLattice(this.boundary.lattice).map((b) =>
      plane.dot(b, minus(end, start)),
    );
    return `${from.id} ${to.id} ${cells.map(Math.round)}`;
  }

  /** The third corner of the triangle on the left of a side. */
  apexOf(from: Site, to: Site): Site | undefined {
    const [a, b] = [this.placeOf(from), this.placeOf(to)];
    const middle = times(plus(a, b), 0.5);
    const half = distance(a, b) / 2;
    const most = MOST_REACH * plane.norm(this.boundary.lattice[1]);
    for (let reach = 2.1 * half; reach < most; reach *= 2) {
      const { sites, chords } = this.within(middle, reach);
      const best = sites
        .map((site) => ({ site, place: this.placeOf(site) }))
        .filter(({ place }) => cross(minus(b, a), minus(place, a)) > 1e-12)
        .map((each) => ({
          ...each,
          angle: angleBetween(minus(a, each.place), minus(b, each.place)),
        }))
        .sort((first, second) => second.angle - first.angle)
        .find(({ place }) => !chords.some(([p, q]) => areCrossing(middle, place, p, q)));
      // Its circle reaches this far from the side, and a better node would lie within it.
      if (best && half / Math.tan(best.angle / 2) < reach) return best.site;
      if (best && 2 * reach >= most) return best.site;
    }
    return undefined;
  }

  private placeOf({ id, point }: Site): Point {
    return plus(point, this.insets[id]);
  }

  private within(centre: Point, reach: number): { sites: Site[]; chords: [Point, Point][] } {
    const { lattice, next, segments } = this.boundary;
    const sites: Site[] = [];
    const chords: [Point, Point][] = [];
    this.boundary.near(centre, reach, (id, { from, to }) => {
      sites.push({ id, point: from });
      chords.push([plus(from, this.insets[id]), plus(to, this.insets[next[id]])]);
    });
    this.inner.forEach((point, at) => {
      const [ms, ns] = reciprocalLattice(lattice).map((b) => {
        const [middle, span] = [plane.dot(b, minus(centre, point)), reach * plane.norm(b)];
        const first = Math.ceil(middle - span);
        return Array.from({ length: Math.floor(middle + span) - first + 1 }, (_, i) => first + i);
      });
      const id = segments.length + at;
      for (const m of ms)
        sites.push(...ns.map((n) => ({ id, point: plus(point, latticePoint(lattice, m, n)) })));
    });
    return { sites, chords };
  }
}

/** Whether the segment ab passes through pq, and does not just end on it. */
function areCrossing(a: Point, b: Point, p: Point, q: Point): boolean {
  const [x, y] = [q[0] - p[0], q[1] - p[1]];
  const ofA = x * (a[1] - p[1]) - y * (a[0] - p[0]);
  const ofB = x * (b[1] - p[1]) - y * (b[0] - p[0]);
  if (ofA * ofB >= 0 || Math.min(Math.abs(ofA), Math.abs(ofB)) < 1e-13) return false;
  return cross(minus(b, a), minus(p, a)) * cross(minus(b, a), minus(q, a)) <= 0;
}

/** A side of a triangle, from `site` to the next side's. */
interface HalfEdge {
  readonly site: Site;
  /** The same side of the neighbouring triangle. None on the boundary. */
  twin?: number;
}

const following = (halfEdge: number): number => (halfEdge % 3 === 2 ? halfEdge - 2 : halfEdge + 1);

/** Three half-edges for each triangle, or none where chords cross. */
function triangulate(boundary: Boundary, inner: readonly Point[]): HalfEdge[] | undefined {
  const sites = new Sites(boundary, inner);
  const open = new Map<string, { from: Site; to: Site; twin?: number }>();
  boundary.segments.forEach((segment, id) => {
    const from = { id, point: segment.from };
    const to = { id: boundary.next[id], point: segment.to };
    open.set(sites.keyOf(from, to), { from, to });
  });
  const halfEdges: HalfEdge[] = [];
  // Euler's formula allows at most this many triangles on a torus.
  const most = 2 * (boundary.segments.length + inner.length);
  for (const { from, to } of open.values()) {
    pollInterrupt();
    const apex = sites.apexOf(from, to);
    if (!apex || halfEdges.length >= 3 * most) return undefined;
    const corners = [from, to, apex];
    corners.forEach((site, at) => {
      const end = corners[(at + 1) % 3];
      const known = open.get(sites.keyOf(site, end));
      const own = halfEdges.push({ site, twin: known?.twin }) - 1;
      if (known?.twin !== undefined) halfEdges[known.twin].twin = own;
      if (known) open.delete(sites.keyOf(site, end));
      else open.set(sites.keyOf(end, site), { from: end, to: site, twin: own });
    });
  }
  return halfEdges;
}

/** The faces of one cell of the region, between the chords of its boundary and some inner points. */
export function delaunayFaces(boundary: Boundary, inner: readonly Point[]): Face[] | undefined {
  const halfEdges = triangulate(boundary, inner);
  if (!halfEdges) return undefined;
  const pointOf = (at: number): Point => halfEdges[at].site.point;
  const facingAngle = (at: number): number => {
    const apex = pointOf(following(following(at)));
    return angleBetween(minus(pointOf(at), apex), minus(pointOf(following(at)), apex));
  };
  const isTaken = new Uint8Array(halfEdges.length / 3);
  /** The corners along a side, or round all that lies beyond it on the same circle. */
  const cornersAlong = (at: number, offset: Point): FaceCorner[] => {
    const { site, twin } = halfEdges[at];
    const isOpen = twin !== undefined && !isTaken[Math.floor(twin / 3)];
    if (!isOpen || facingAngle(at) + facingAngle(twin) < Math.PI - ON_ONE_CIRCLE) {
      const node = site.id < boundary.segments.length ? site.id : undefined;
      return [{ point: plus(site.point, offset), node, isEdge: twin === undefined }];
    }
    isTaken[Math.floor(twin / 3)] = 1;
    const next = following(twin);
    const moved = plus(offset, minus(site.point, pointOf(next)));
    return [...cornersAlong(next, moved), ...cornersAlong(following(next), moved)];
  };
  const faces: Face[] = [];
  isTaken.forEach((_, triangle) => {
    if (isTaken[triangle]) return;
    isTaken[triangle] = 1;
    faces.push([0, 1, 2].flatMap((side) => cornersAlong(3 * triangle + side, [0, 0])));
  });
  return faces;
}
