// The design's axes are right-handed with z towards the exit, so from the incident side x points left.

import { isPatterned, latticeOf, unitCellOf } from '@fss-stack/core';
import type { Lattice, Point, Shape, Sheet, Stack } from '@fss-stack/core';
import { circuitKey, edgesOf, latticePart, loadOutline, plane } from '@fss-stack/core/internal';
import { reducedLattice } from '@fss-stack/core/internal';
import { withGaps } from '../../rendering/cell-outlines.js';
import { edgeAt, imageSearch } from '../edges.js';

const { distance, dot, minus, nearestOn, plus, pointAt, tangentAt, times } = plane;

/** Points that only rounding parts are nearer than this share of the period. */
const SAME_PLACE = 1e-9;
/** The shares of an edge at which it is compared. Three points fix an arc. */
const PROBES = [0.01, 0.381966, 0.99];

const mirroredPoint = ([x, y]: Point): Point => [0 - x, y];

function mirroredShape(shape: Shape): Shape {
  const { at = [0, 0], rotateDeg = 0 } = shape;
  const place = { at: mirroredPoint(at), rotateDeg: 0 - rotateDeg };
  switch (shape.kind) {
    case 'rectangle':
    case 'circle':
    case 'meander':
      return { ...shape, ...place };
    // These are symmetric about their own x axis, so the mirror is a half turn.
    case 'loop':
    case 'ring':
    case 'cross':
      return { ...shape, ...place, rotateDeg: 180 - rotateDeg };
    case 'polygon':
    case 'path':
      return { ...shape, ...place, points: shape.points.map(mirroredPoint) };
    case 'outline': {
      const contours = shape.contours.map((vertices) =>
        plane.reversed(vertices.map(({ x, y, bulge }) => ({ x: 0 - x, y, bulge: 0 - bulge }))),
      );
      return { ...shape, ...place, contours };
    }
  }
}

/** The image of a sheet under x → −x. Its first lattice vector is the opposite of that vector's image. */
function mirroredSheet(sheet: Sheet): Sheet {
  const { pattern, shift, loads } = sheet;
  return {
    ...sheet,
    shift: shift && mirroredPoint(shift),
    loads: loads?.map((load) => ({ ...load, at: mirroredPoint(load.at) })),
    pattern: pattern && {
      ...pattern,
      shapes: pattern.shapes.map(mirroredShape),
      latticeAngleDeg: 180 - (pattern.latticeAngleDeg ?? 90),
      rotateDeg: 0 - (pattern.rotateDeg ?? 0),
    },
  };
}

function isLatticeVector(vector: Point, lattice: Lattice, tolerance: number): boolean {
  return distance(vector, latticePart(reducedLattice(lattice), vector)) < tolerance;
}

/** Whether every edge of one sheet lies on an edge of the other, with the metal on the same side. */
function hasSameEdges(sheet: Sheet, other: Sheet, tolerance: number): boolean {
  const [own, others] = [sheet, other]
    .map((each) => unitCellOf(withGaps(each)))
    .map(({ contours, lattice }) => contours.flatMap((contour) => edgesOf(contour, lattice)));
  const search = imageSearch(
    others.map((edge) => [edge]),
    latticeOf(other),
  );
  const passes = (point: Point, direction: Point): boolean =>
    search(edgeAt(point), tolerance).some(({ index, offset }) => {
      const [edge, moved] = [others[index], minus(point, offset)];
      if (distance(nearestOn(edge, moved), moved) > tolerance) return false;
      return dot(tangentAt(edge, plane.shareAt(edge, moved)), direction) > 0;
    });
  return own.every((edge) =>
    PROBES.every((share) => passes(pointAt(edge, share), tangentAt(edge, share))),
  );
}

/** Whether each load of one sheet has a like one in its place on the other. A load has no polarity. */
function hasSameLoads(sheet: Sheet, other: Sheet, tolerance: number): boolean {
  const [own, others] = [sheet, other].map((each) =>
    (each.loads ?? []).map((load) => {
      const [a, b, c] = loadOutline(each, load);
      const sides = [minus(b, a), minus(c, b)];
      return { circuit: circuitKey(load), centre: times(plus(a, c), 1 / 2), sides };
    }),
  );
  const isAlike = (a: Point, b: Point): boolean =>
    Math.min(distance(a, b), distance(a, times(b, -1))) < tolerance;
  return own.every((load) =>
    others.some(
      ({ circuit, centre, sides }) =>
        circuit === load.circuit &&
        sides.every((side, i) => isAlike(side, load.sides[i])) &&
        isLatticeVector(minus(centre, load.centre), latticeOf(sheet), tolerance),
    ),
  );
}

function isSameSheet(sheet: Sheet, image: Sheet): boolean {
  const tolerance = SAME_PLACE * sheet.period;
  return (
    latticeOf(image).every((vector) => isLatticeVector(vector, latticeOf(sheet), tolerance)) &&
    hasSameLoads(sheet, image, tolerance) &&
    hasSameEdges(sheet, image, tolerance)
  );
}

/**
 * A valid stack in the axes of its artwork: seen from the incident side, with the design's x to the
 * left. A layer that is its own mirror image stays the same object.
 */
export function seenFromIncidentSide(stack: Stack): Stack {
  const layers = stack.layers.map((layer) => {
    if (!isPatterned(layer)) return layer;
    const image = mirroredSheet(layer);
    return isSameSheet(layer, image) ? layer : image;
  });
  return { ...stack, layers };
}
