// openEMS has no periodic boundary. At normal incidence, electric and magnetic walls can stand in
// for one, but only on mirror planes of the whole stack: two pairs of them, square to each other.

import { isPatterned, latticeOf, unitCellOf } from '@fss-stack/core';
import type { Load, Point, Sheet, Stack } from '@fss-stack/core';
import {
  cellArea,
  circleOf,
  distance,
  edgesOf,
  loadOutline,
  nearestOn,
  PATTERN_RESOLUTION,
  plane,
  pointAt,
  reciprocalLattice,
  tangentAt,
} from '@fss-stack/core/internal';
import type { Edge } from '@fss-stack/core/internal';
import { metalPolygons, offsetsInto } from '../../rendering/cell-outlines.js';
import type { Rectangle } from '../../rendering/squares.js';
import { boxOf, edgeAt, imageSearch, shortVectors } from '../edges.js';
import { refuse } from './parts.js';

const { dot, minus, norm, plus } = plane;

/** The rectangle that repeats may hold this many cells of one sheet. */
const MOST_CELLS = 16;
/** A vector is of a lattice if it is within this many periods of one that is. */
const SAME_VECTOR = 1e-6;
/** The shares of an edge at which it is held against its mirror image. */
const PROBES = [0.13, 0.47, 0.89];

/** A load in the model's axes. */
export interface PlacedLoad {
  readonly load: Load;
  /** All of it, with what lies beyond the walls. */
  readonly box: Rectangle;
  /** The axis of its current. Absent where it is aslant. */
  readonly axis?: number;
}

/** A sheet between the walls, in metres from their corner. */
export interface WalledSheet {
  /** A point is metal where an odd number of these enclose it. */
  readonly metal: readonly (readonly Point[])[];
  /** For x and for y: the places of the straight edges that are square to that axis. */
  readonly edges: readonly (readonly number[])[];
  /** For x and for y: the stretches over which an edge is slanted or curved. */
  readonly slants: readonly (readonly (readonly number[])[])[];
  readonly loads: readonly PlacedLoad[];
}

/** The part of a stack that lies between neighbouring mirror planes. */
export interface QuarterCell {
  /** From the design's x axis to the model's. */
  readonly turnDeg: number;
  /** From wall to wall, along the model's x and y. */
  readonly size: Point;
  /** The widest spacing of the rows of cells, which sets the first harmonic. */
  readonly period: number;
  /** The patterned sheets, by their index in the stack. */
  readonly sheets: ReadonlyMap<number, WalledSheet>;
}

function repeatsBy(sheets: readonly Sheet[], vector: Point): boolean {
  return sheets
    .flatMap((sheet) => reciprocalLattice(latticeOf(sheet)).map((b) => dot(b, vector)))
    .every((periods) => Math.abs(periods - Math.round(periods)) < SAME_VECTOR);
}

/** The rectangles by which all the sheets repeat: those along the axes first, and then the smallest. */
function rectanglesOf(sheets: readonly Sheet[]): { turnDeg: number; sides: Point }[] {
  const vectors = shortVectors(latticeOf(sheets[0]), MOST_CELLS).filter((vector) =>
    repeatsBy(sheets, vector),
  );
  const largest = MOST_CELLS * Math.min(...sheets.map((sheet) => cellArea(latticeOf(sheet))));
  const shortestAlong = (direction: Point): Point | undefined =>
    vectors.find((vector) => Math.abs(plane.angleBetween(direction, vector)) < SAME_VECTOR);
  return vectors
    .filter(([x, y]) => x > Math.abs(y) || Math.abs(x - y) < SAME_VECTOR * x)
    .filter((vector) => norm(vector) * norm(vectors[0]) < 2 * largest)
    .flatMap((first) => {
      const second = shortestAlong(first) === first && shortestAlong(plane.leftOf(first));
      if (!second || norm(first) * norm(second) > largest * (1 + SAME_VECTOR)) return [];
      const turnDeg = Number(((Math.atan2(first[1], first[0]) * 180) / Math.PI).toFixed(9));
      return [{ turnDeg, sides: [norm(first), norm(second)] as const }];
    })
    .sort(
      (a, b) =>
        Number(a.turnDeg !== 0) - Number(b.turnDeg !== 0) ||
        a.sides[0] * a.sides[1] - b.sides[0] * b.sides[1],
    );
}

function turnedBack(sheet: Sheet, degrees: number): Sheet {
  if (degrees === 0) return sheet;
  const { period, pattern = { shapes: [{ kind: 'rectangle', size: [period, period] }] } } = sheet;
  return { ...sheet, pattern: { ...pattern, rotateDeg: (pattern.rotateDeg ?? 0) - degrees } };
}

/** The boundary of a sheet, with a search for the edges near another. */
interface SheetEdges {
  readonly sheet: Sheet;
  readonly edges: readonly Edge[];
  readonly near: (edge: Edge, margin: number) => Edge[];
}

function boundaryOf(sheet: Sheet): SheetEdges {
  const { contours, lattice } = unitCellOf(sheet);
  const edges = contours.flatMap((contour) => edgesOf(contour, lattice));
  const search = imageSearch(
    edges.map((edge) => [edge]),
    lattice,
  );
  const near: SheetEdges['near'] = (edge, margin) =>
    search(edge, margin).map(({ index, offset }) => plane.movedEdge(edges[index], offset));
  return { sheet, edges, near };
}

/** The loads of a sheet that reach into a window. */
function loadsIn(sheet: Sheet, window: Rectangle, slack = 0): PlacedLoad[] {
  const quarters = (sheet.pattern?.rotateDeg ?? 0) / 90;
  const isSquare = Math.abs(quarters - Math.round(quarters)) < SAME_VECTOR;
  return (sheet.loads ?? []).flatMap((load) => {
    const outline = loadOutline(sheet, load);
    const axis = isSquare ? (Math.round(quarters) + Number(load.along === 'y')) & 1 : undefined;
    return offsetsInto(window, latticeOf(sheet), outline)
      .map((move) => ({ load, axis, box: boxOf(outline.map((at) => edgeAt(plus(at, move)))) }))
      .filter(({ box }) =>
        [0, 1].every((i) => box[i + 2] > window[i] + slack && box[i] < window[i + 2] - slack),
      );
  });
}

/** Whether each load's image in the plane at `place` along an axis is a like load. */
function areLoadsMirrored(sheet: Sheet, axis: number, place: number, sides: Point): boolean {
  const tolerance = PATTERN_RESOLUTION * Math.min(...sides);
  const keys = ['topology', 'resistance', 'inductance', 'capacitance'] as const;
  return loadsIn(sheet, [0, 0, ...sides]).every((one) => {
    const [left, bottom, right, top] = one.box;
    const image: Rectangle =
      axis === 0
        ? [2 * place - right, bottom, 2 * place - left, top]
        : [left, 2 * place - top, right, 2 * place - bottom];
    return loadsIn(sheet, image).some(
      (other) =>
        other.axis === one.axis &&
        other.box.every((side, i) => Math.abs(side - image[i]) < tolerance) &&
        keys.every((key) => other.load[key] === one.load[key]),
    );
  });
}

/** Whether a sheet is its own image in the plane at `place` along an axis. */
function isMirrored(boundary: SheetEdges, axis: number, place: number, sides: Point): boolean {
  const { sheet, edges, near } = boundary;
  const tolerance = PATTERN_RESOLUTION * Math.min(...sides);
  const image = ([x, y]: Point, at = 0): Point => (axis === 0 ? [2 * at - x, y] : [x, 2 * at - y]);
  const hasImage = (edge: Edge, move: Point): boolean =>
    PROBES.every((share) => {
      const point = image(plus(pointAt(edge, share), move), place);
      // A mirror swaps left and right, so the image runs the other way.
      const isImage = (other: Edge): boolean =>
        distance(nearestOn(other, point), point) < tolerance &&
        dot(tangentAt(other, plane.shareAt(other, point)), image(tangentAt(edge, share))) < 0;
      return near(edgeAt(point), tolerance).some(isImage);
    });
  // The lattice need not be its own image, as that of straight strips shows, so neighbours count too.
  const moves: Point[] = [[0, 0], ...latticeOf(sheet)];
  return (
    moves.every((move) => edges.every((edge) => hasImage(edge, move))) &&
    areLoadsMirrored(sheet, axis, place, sides)
  );
}

/** A place along an axis at which all the sheets have a mirror plane, if there is one. */
function mirrorPlace(all: readonly SheetEdges[], axis: number, sides: Point): number | undefined {
  const { shift = [0, 0] } = all[0].sheet;
  const [first, second] = latticeOf(all[0].sheet);
  // A mirror takes the middle of an edge, or the centre of an arc, to another. An endless line has neither.
  const marksOf = ({ sheet, edges }: SheetEdges): number[] =>
    edges.flatMap((edge) => {
      if (edge.bulge !== 0) return [circleOf(edge).center[axis]];
      const chord = minus(edge.to, edge.from);
      const isLine = repeatsBy([sheet], chord) && Math.abs(chord[axis]) > SAME_VECTOR * sides[axis];
      return isLine ? [] : [pointAt(edge, 0.5)[axis]];
    });
  const halfway = all.flatMap((boundary) => {
    const marks = [...new Set(marksOf(boundary))];
    const lattice = latticeOf(boundary.sheet);
    // The lattice points of one rectangle lie at whole multiples of this along the axis.
    const steps = Math.round((sides[0] * sides[1]) / cellArea(lattice));
    const moves = Array.from({ length: steps }, (_, step) => (step * sides[axis]) / steps);
    return marks.flatMap((mark) => moves.map((move) => (marks[0] + mark + move) / 2));
  });
  return [shift[0] * first[axis] + shift[1] * second[axis], ...halfway].find((place) =>
    all.every((boundary) => isMirrored(boundary, axis, place, sides)),
  );
}

function walled({ sheet, near }: SheetEdges, corner: Point, size: Point): WalledSheet {
  const window: Rectangle = [...corner, ...plus(corner, size)];
  const slack = SAME_VECTOR * Math.min(...size);
  const boxes = near(edgeAt(plane.along(corner, size, 0.5)), norm(size) / 2)
    .flatMap((edge) => plane.divided(edge, Math.PI / 8))
    .map((edge) => boxOf([plane.movedEdge(edge, plane.times(corner, -1))]))
    .filter((box) =>
      [0, 1].every((axis) => box[axis + 2] > slack && box[axis] < size[axis] - slack),
    );
  const isFlat = (box: Rectangle, axis: number): boolean => box[axis + 2] - box[axis] < slack;
  const slanted = boxes.filter((box) => !isFlat(box, 0) && !isFlat(box, 1));
  const loads = loadsIn(sheet, window, slack).map(({ box, ...load }): PlacedLoad => {
    const [left, bottom, right, top] = box.map((side, i) => side - corner[i % 2]);
    return { ...load, box: [left, bottom, right, top] };
  });
  // The sides of a load need mesh lines as those of metal do.
  const sidesOf = (axis: number): number[] => [
    ...boxes.filter((box) => isFlat(box, axis)).map((box) => box[axis]),
    ...loads
      .flatMap(({ box }) => [box[axis], box[axis + 2]])
      .filter((side) => side > slack && side < size[axis] - slack),
  ];
  return {
    loads,
    metal: metalPolygons(sheet, window).map((polygon) => polygon.map((at) => minus(at, corner))),
    edges: [0, 1].map(sidesOf),
    slants: [0, 1].map((axis) => slanted.map((box) => [box[axis], box[axis + 2]])),
  };
}

/** The quarter cell of some sheets, or what they lack for one. */
function between(layers: readonly (readonly [number, Sheet])[]): QuarterCell | 'cell' | 'mirrors' {
  const rectangles = rectanglesOf(layers.map(([, sheet]) => sheet));
  for (const { turnDeg, sides } of rectangles) {
    const sheets = layers.map(([, sheet]) => turnedBack(sheet, turnDeg));
    const boundaries = sheets.map(boundaryOf);
    const [x, y] = [0, 1].map((axis) => mirrorPlace(boundaries, axis, sides));
    if (x === undefined || y === undefined) continue;
    const size = plane.times(sides, 0.5);
    // A triangular lattice repeats by half its rectangle's diagonal too, and lacks the odd harmonics.
    const period = repeatsBy(sheets, size)
      ? Math.max(...size, (sides[0] * sides[1]) / norm(sides))
      : Math.max(...sides);
    const own = boundaries.map((one, i) => [layers[i][0], walled(one, [x, y], size)] as const);
    return { turnDeg, size, period, sheets: new Map(own) };
  }
  return rectangles.length > 0 ? 'mirrors' : 'cell';
}

const WALLS = 'It has no periodic boundary, and its walls must lie on two such planes.';
const CAUSES = {
  alone: {
    cell: `its lattice is skew, and repeats by no rectangle of up to ${MOST_CELLS} cells, as the model's walls need.`,
    mirrors: `its pattern lacks two mirror planes that are square to each other, with any loads and their values. ${WALLS}`,
  },
  together: {
    cell: `its period differs from that of the sheets before it, or its lattice does, and they have no common rectangle of up to ${MOST_CELLS} cells.`,
    mirrors: `it does not share two mirror planes with the sheets before it. ${WALLS} Like sheets may be shifted by 0 or 0.5 periods only.`,
  },
};

/**
 * The quarter cell of a stack, or nothing where no sheet has a pattern. A stack that has none is refused.
 * The gaps of its loads must be in its outlines.
 */
export function quarterCell({ layers }: Stack): QuarterCell | undefined {
  const sheets = layers.flatMap((layer, i) => (isPatterned(layer) ? [[i, layer] as const] : []));
  if (sheets.length === 0) return undefined;
  const cell = between(sheets);
  if (typeof cell !== 'string') return cell;
  // The first sheet that spoils it is the one to name.
  const last = sheets.findIndex((_, i) => typeof between(sheets.slice(0, i + 1)) === 'string');
  const [alone, together] = [between([sheets[last]]), between(sheets.slice(0, last + 1))];
  const cause =
    typeof alone === 'string'
      ? CAUSES.alone[alone]
      : CAUSES.together[together === 'cell' ? 'cell' : 'mirrors'];
  return refuse(`layers[${sheets[last][0]}]`, cause);
}
