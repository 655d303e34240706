// Sorts the boundary of a sheet into what a panel can hold whole: separate elements, and strips.

import { InputError, unitCellOf } from '@fss-stack/core';
import type { Contour, Lattice, Point, Sheet, UnitCell } from '@fss-stack/core';
import { edgesOf, edgesThrough, latticePart, latticePoint, plane } from '@fss-stack/core/internal';
import { pointAt, reducedLattice, SHEET_KINDS } from '@fss-stack/core/internal';
import type { Edge } from '@fss-stack/core/internal';
import type { Rectangle } from '../../rendering/squares.js';
import { boxOf, edgeAt, imageSearch, shortVectors } from '../edges.js';
import { MILLIMETRES, type NestedOutline } from './layout.js';
import { comesNear, stripOutline, stripsOf, type Strip } from './strips.js';

const { minus, plus, times } = plane;

/** The share of an edge at which it is probed. Outlines may touch at their corners and middles. */
const PROBE = 0.381966;
/** Distances that differ by less than this, in millimetres, are equal. */
const TIE = 1e-6;
/** Corners that only rounding parts are closer than this, in millimetres. */
const SAME_CORNER = 1e-9;
/** The end of a strip keeps this share of the narrowest feature away from any hole in the strip. */
const END_CLEARANCE = 0.45;

/** An endless strip, with the holes in it. */
export interface StripElement {
  /** One period along it. */
  readonly advance: Point;
  /** A length of so many periods, from the period about the origin onwards. */
  readonly outlines: (periods: number) => NestedOutline[];
  /** Whether it can end only across a hole, so that a length of it lacks that hole. */
  readonly endsAcrossHole: boolean;
}

/** One cell of a sheet that is not shifted, in millimetres. Each element is as near the origin as can be. */
export interface CellElements {
  readonly lattice: Lattice;
  /** Whether the elements are holes in metal. */
  readonly solid: boolean;
  /** Every closed element, with all that lies within it. */
  readonly closed: readonly NestedOutline[];
  readonly strips: readonly StripElement[];
  /** The narrowest metal or gap. */
  readonly narrowest: number;
}

export function movedOutlines(outlines: readonly NestedOutline[], by: Point): NestedOutline[] {
  return outlines.map(({ vertices, depth }) => ({
    vertices: plane.placed(vertices, [1, 0], by),
    depth,
  }));
}

export function boxAround(outlines: readonly NestedOutline[]): Rectangle {
  return boxOf(outlines.flatMap(({ vertices }) => edgesThrough(vertices)));
}

function inMillimetres(cell: UnitCell): UnitCell {
  return {
    ...cell,
    lattice: [times(cell.lattice[0], MILLIMETRES), times(cell.lattice[1], MILLIMETRES)],
    contours: cell.contours.map(({ vertices, wrap }) => ({
      vertices: plane.placed(vertices, [MILLIMETRES, 0], [0, 0]),
      wrap,
    })),
    pinches: cell.pinches.map((pinch) => times(pinch, MILLIMETRES)),
  };
}

/** A contour in two parts, if it passes through one of its corners twice. */
function partedAtPinch({ vertices, wrap }: Contour, lattice: Lattice): Contour[] | undefined {
  const advance = latticePoint(lattice, ...wrap);
  // The odd offset keeps a round length from lying between two keys.
  const keyOf = (point: Point): string =>
    point.map((at) => Math.round(at / SAME_CORNER + PROBE)).join();
  const seen = new Map<string, number>();
  for (const [end, { x, y }] of vertices.entries()) {
    const loopStart = seen.get(keyOf([x, y]));
    const start = loopStart ?? seen.get(keyOf(minus([x, y], advance)));
    seen.set(keyOf([x, y]), end);
    if (start === undefined) continue;
    const [before, between, after] = [
      vertices.slice(0, start),
      vertices.slice(start, end),
      vertices.slice(end),
    ];
    // Either a loop lies between the two, or a whole period of an endless contour does.
    const [loop, rest] =
      loopStart === undefined
        ? [[...after, ...plane.placed(before, [1, 0], advance)], between]
        : [between, [...before, ...after]];
    return [
      { vertices: loop, wrap: [0, 0] },
      { vertices: rest, wrap },
    ];
  }
  return undefined;
}

/** Some contours of a cell, in parts of which none touches itself, as Gerber demands. Two may touch each other. */
function simpleContours(given: readonly Contour[], cell: UnitCell): readonly Contour[] {
  if (cell.pinches.length === 0) return given;
  const [pending, contours]: Contour[][] = [[...given], []];
  for (const contour of pending) {
    const parts = partedAtPinch(contour, cell.lattice);
    if (parts) pending.push(...parts);
    else contours.push(contour);
  }
  return contours;
}

/** The lattice vector that brings the middle of some outlines nearest to the origin. */
function towardsOrigin(outlines: readonly NestedOutline[], lattice: Lattice): Point {
  const [left, bottom, right, top] = boxAround(outlines);
  const middle: Point = [(left + right) / 2, (bottom + top) / 2];
  const rounded = latticePart(reducedLattice(lattice), plane.times(middle, -1));
  const away = (move: Point): number => plane.norm(plus(middle, move));
  return [rounded, ...shortVectors(lattice, 1).map((step) => plus(rounded, step))].reduce(
    (best, move) => (away(move) < away(best) - TIE ? move : best),
    [0, 0],
  );
}

/** A closed contour that no other encloses, followed by all within it. */
interface Family {
  readonly edges: readonly Edge[];
  /** Whether the drawn region lies inside it. */
  readonly isDrawn: boolean;
  readonly outlines: (depth: number) => NestedOutline[];
}

function familiesOf({ contours, lattice }: UnitCell): Family[] {
  const closed = contours.filter(({ wrap }) => wrap[0] === 0 && wrap[1] === 0);
  const chains = closed.map((contour) => edgesOf(contour, lattice));
  const areas = chains.map(plane.areaOf);
  const search = imageSearch(chains, lattice);
  const children = closed.map((): { index: number; offset: Point }[] => []);
  const outermost = [...chains.keys()].filter((inner) => {
    const probe = pointAt(chains[inner][0], PROBE);
    const [parent] = search(edgeAt(probe))
      .filter(({ index }) => Math.abs(areas[index]) > Math.abs(areas[inner]))
      .filter(({ index, offset }) => plane.windingAbout(chains[index], minus(probe, offset)) !== 0)
      .sort((a, b) => Math.abs(areas[a.index]) - Math.abs(areas[b.index]));
    if (parent) children[parent.index].push({ index: inner, offset: times(parent.offset, -1) });
    return !parent;
  });
  const nested = (index: number, depth: number): NestedOutline[] => {
    const { vertices } = closed[index];
    const runsRight = areas[index] > 0 === (depth % 2 === 0);
    return [
      { vertices: runsRight ? vertices : plane.reversed(vertices), depth },
      ...children[index].flatMap((one) => movedOutlines(nested(one.index, depth + 1), one.offset)),
    ];
  };
  return outermost.map((index) => ({
    edges: chains[index],
    isDrawn: areas[index] > 0,
    outlines: (depth) => nested(index, depth),
  }));
}

function stripElement(
  strip: Strip,
  holes: readonly Family[],
  cell: UnitCell,
  clearance: number,
): StripElement {
  const { lattice } = cell;
  const { advance, cut } = strip;
  const period = stripOutline(strip, 1);
  const home = towardsOrigin([{ vertices: period, depth: 0 }], lattice);
  const edges = edgesThrough(period);
  const [inPeriod, atCut] = [[edges], [[cut]]].map((chains) => imageSearch(chains, lattice));
  const own = holes.flatMap((hole) => {
    const probe = pointAt(hole.edges[0], PROBE);
    return inPeriod(edgeAt(probe))
      .filter(({ offset }) => plane.windingAbout(edges, minus(probe, offset)) !== 0)
      .map(({ offset }) => {
        const moved = hole.edges.map((edge) => plane.movedEdge(edge, times(offset, -1)));
        // The cuts that would meet this hole, in periods from the first.
        const cuts = moved.flatMap((edge) =>
          atCut(edge, clearance)
            .filter((image) => Math.abs(plane.cross(image.offset, advance)) < TIE)
            .filter((image) => comesNear(plane.movedEdge(cut, image.offset), edge, clearance))
            .map((image) =>
              Math.round(plane.dot(image.offset, advance) / plane.norm(advance) ** 2),
            ),
        );
        return { outlines: movedOutlines(hole.outlines(1), times(offset, -1)), cuts };
      });
  });
  const outlines = (periods: number): NestedOutline[] => {
    const within = Array.from({ length: periods }, (_, at) =>
      own
        .filter(({ cuts }) => cuts.every((k) => at + k !== 0 && at + k !== periods))
        .flatMap((hole) => movedOutlines(hole.outlines, times(advance, at))),
    );
    // The two sides of a strip may touch.
    const whole: Contour = { vertices: stripOutline(strip, periods), wrap: [0, 0] };
    const parts = simpleContours([whole], cell).map(({ vertices }) => ({ vertices, depth: 0 }));
    return movedOutlines([...parts, ...within.flat()], home);
  };
  return { advance, outlines, endsAcrossHole: own.some(({ cuts }) => cuts.length > 0) };
}

/** The elements of a sheet that has both metal and gaps. */
export function elementsOf(sheet: Sheet, field: string): CellElements {
  const { figure, narrowestFeature } = SHEET_KINDS[sheet.kind];
  const traced = inMillimetres(unitCellOf({ ...sheet, shift: [0, 0] }));
  const cell = { ...traced, contours: simpleContours(traced.contours, traced) };
  const { lattice } = cell;
  const narrowest = Math.min(
    narrowestFeature(sheet) * MILLIMETRES,
    plane.norm(reducedLattice(lattice)[0]),
  );
  const clearance = END_CLEARANCE * narrowest;
  const families = familiesOf(cell);
  const hasStrips = cell.contours.some(({ wrap }) => wrap[0] !== 0 || wrap[1] !== 0);
  const holes = hasStrips ? families.filter(({ isDrawn }) => !isDrawn) : [];
  const holeEdges = holes.flatMap(({ edges }) => edges);
  const strips = stripsOf(cell, holeEdges, clearance).map((strip) => {
    if (strip) return stripElement(strip, holes, cell, clearance);
    const message = `${field} has an endless strip with no straight way across it, at which it could end.`;
    throw new InputError('invalid-artwork', message, field);
  });
  // With no strips, one region surrounds all else. Where that is the drawn one, the rest are the elements.
  const isSurrounded = !hasStrips && !families[0].isDrawn;
  const closed = families
    .filter(({ isDrawn }) => isDrawn || isSurrounded)
    .map((family) => family.outlines(0))
    .flatMap((outlines) => movedOutlines(outlines, towardsOrigin(outlines, lattice)));
  return { lattice, solid: (figure === 'hole') !== isSurrounded, closed, strips, narrowest };
}
