// From shapes, and from the loose outlines of a drawing, to regions that can be combined.

import { LEAST_BULGE } from './arrangement.js';
import { combine, type Region } from './boolean.js';
import {
  along,
  areaOf,
  cross,
  directionAt,
  dot,
  type Edge,
  edgesThrough,
  leftOf,
  norm,
  placed,
  pointAt,
  reversed,
  tangentAt,
  times,
  windingAbout,
} from './edge.js';
import { type Bounds, boundsOf, latticePoint, reducedLattice } from './lattice.js';
import { NAMED_SHAPES, type ShapeDefinition } from './named-shapes.js';
import type { Lattice, Point, Shape, Vertex } from './pattern.js';

/** Slivers, gaps and steps below about this share of the shortest lattice vector are cleaned away. */
export const PATTERN_RESOLUTION = 1e-4;

/** A shape can follow the lattice vector m·a1 + n·a2 for m and n up to this. */
const LONGEST_PITCH = 4;

const METRE_AXES: Lattice = [
  [1, 0],
  [0, 1],
];

type Outlines = Region['outlines'];

/** {@link PATTERN_RESOLUTION} in metres. */
export function resolutionOf(lattice: Lattice): number {
  return PATTERN_RESOLUTION * norm(reducedLattice(lattice)[0]);
}

/** The length of the shortest lattice vector along a shape's x axis. Infinite if there is none. */
export function pitchOf({ rotateDeg = 0 }: Shape, lattice: Lattice): number {
  if (rotateDeg === 0) return norm(lattice[0]);
  const [axis, aside] = [directionAt(rotateDeg), resolutionOf(lattice) / 2];
  let pitch = Infinity;
  for (let m = -LONGEST_PITCH; m <= LONGEST_PITCH; m++) {
    for (let n = -LONGEST_PITCH; n <= LONGEST_PITCH; n++) {
      const vector = latticePoint(lattice, m, n);
      if (dot(axis, vector) <= aside || Math.abs(cross(axis, vector)) > aside) continue;
      pitch = Math.min(pitch, norm(vector));
    }
  }
  return pitch;
}

const isOdd = (winding: number): boolean => winding % 2 !== 0;
const isPositive = (winding: number): boolean => winding > 0;

/** A shape in its place on a sheet that is not yet turned or shifted, scaled by `ratio`. */
export function regionOf(shape: Shape, lattice: Lattice, ratio: number): Region {
  const { at = [0, 0], rotateDeg = 0, cut } = shape;
  const turn = times(directionAt(rotateDeg), ratio);
  const place = (outlines: Outlines): Outlines =>
    ratio === 0 ? [] : outlines.map((outline) => placed(outline, turn, times(at, ratio)));
  if (shape.kind === 'outline') {
    const contains = shape.directed ? isPositive : isOdd;
    return { outlines: place(shape.contours), contains, acrossCells: shape.directed, cut };
  }
  const definition: ShapeDefinition = NAMED_SHAPES[shape.kind];
  // The pitch is that before scaling, so that a meander of any ratio joins its neighbours.
  const outlines = place(definition.outlines(shape, pitchOf(shape, lattice) / ratio));
  return { outlines, contains: definition.isFreeOutline ? isOdd : isPositive, cut };
}

/** The least and greatest x and y of closed outlines, or a little beyond them where there are arcs. */
export function extentOf(outlines: Outlines): Bounds {
  return boundsOf(
    outlines.flatMap((outline) => edgesThrough(outline)),
    METRE_AXES,
  );
}

function sizeOf([left, bottom, right, top]: Bounds): number {
  return Math.max(right - left, top - bottom);
}

/** The boundary of a region that does not repeat, cleaned to a share of its size. */
function boundaryAlone(region: Region, resolution: number): (readonly Vertex[])[] {
  const size = sizeOf(extentOf(region.outlines));
  if (!(size > 0)) return [];
  const apart: Lattice = [times(METRE_AXES[0], 2 * size), times(METRE_AXES[1], 2 * size)];
  return combine([region], apart, resolution * size, true).contours.map(({ vertices }) => vertices);
}

/** A point near which a closed outline crosses itself, by more than a sliver, if it does. */
export function selfCrossing(outline: readonly Vertex[]): Point | undefined {
  const direction = areaOf(edgesThrough(outline)) < 0 ? -1 : 1;
  const contains = (winding: number): boolean => winding !== 0 && winding !== direction;
  const [wrong] = boundaryAlone({ outlines: [outline], contains }, PATTERN_RESOLUTION);
  if (wrong === undefined) return undefined;
  const isNew = ({ x, y }: Vertex): boolean => !outline.some((one) => one.x === x && one.y === y);
  const { x, y } = wrong.find(isNew) ?? wrong[0];
  return [x, y];
}

interface Enclosure {
  /** Anticlockwise. */
  readonly outline: readonly Vertex[];
  readonly edges: readonly Edge[];
  readonly area: number;
  readonly bounds: Bounds;
  readonly isFilled: boolean;
}

/** Whether one outline lies within another, or on it. It is probed `slack` inside each of its edges. */
function liesWithin(inner: Enclosure, outer: Enclosure, slack: number): boolean {
  const [a, b] = [inner.bounds, outer.bounds];
  if (a[0] >= b[2] || a[1] >= b[3] || a[2] <= b[0] || a[3] <= b[1]) return false;
  return inner.edges.every((edge) =>
    [0.1, 0.5, 0.9].every((share) => {
      const probe = along(pointAt(edge, share), leftOf(tangentAt(edge, share)), slack);
      return windingAbout(outer.edges, probe) !== 0;
    }),
  );
}

/**
 * The contours of an `outline` shape for the closed outlines of a drawing, none of which crosses
 * itself. One within another is a hole, those that overlap join, and one drawn twice counts once.
 * Those that are `filled` are never holes.
 */
export function nestOutlines(outlines: Outlines, filled: Outlines = []): (readonly Vertex[])[] {
  const slack = (PATTERN_RESOLUTION * sizeOf(extentOf([...outlines, ...filled]))) / 10;
  const enclosures = [...outlines, ...filled]
    .map((drawn, index): Enclosure => {
      const given = drawn.map((one) =>
        Math.abs(one.bulge) < LEAST_BULGE ? { ...one, bulge: 0 } : one,
      );
      const area = areaOf(edgesThrough(given));
      const outline = area < 0 ? reversed(given) : given;
      const edges = edgesThrough(outline).filter(({ from, to }) => String(from) !== String(to));
      const [bounds, isFilled] = [boundsOf(edges, METRE_AXES), index >= outlines.length];
      return { outline, edges, area: Math.abs(area), bounds, isFilled };
    })
    .filter(({ area }) => area > slack * slack)
    .sort((a, b) => b.area - a.area);
  const kept: { enclosure: Enclosure; isHole: boolean }[] = [];
  for (const enclosure of enclosures) {
    const parent = kept.findLast((other) => liesWithin(enclosure, other.enclosure, slack));
    if (parent && liesWithin(parent.enclosure, enclosure, slack)) continue;
    kept.push({ enclosure, isHole: parent !== undefined && !parent.isHole && !enclosure.isFilled });
  }
  const directed = kept.map(({ enclosure: { outline }, isHole }) =>
    isHole ? reversed(outline) : outline,
  );
  // The drawing may be larger than the cell, so the cleaning proper is left to the sheet.
  return boundaryAlone({ outlines: directed, contains: isPositive }, PATTERN_RESOLUTION / 100);
}
