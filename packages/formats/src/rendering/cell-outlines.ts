// A sheet's true metal as polygons, for pictures.

import { closedOutlines, latticeOf, unitCellOf } from '@fss-stack/core';
import type { Lattice, Point, Sheet, Vertex } from '@fss-stack/core';
import {
  edgesThrough,
  latticePoint,
  lengthOf,
  loadOutline,
  pointAt,
  reciprocalLattice,
  SHEET_KINDS,
  sweepOf,
  withLoadsAs,
} from '@fss-stack/core/internal';
import type { Rectangle } from './squares.js';

/** Chords stay within this share of the window's width of their arc: a tenth of a pixel or less. */
const CHORD_ERROR = 2e-4;
/** Where, in periods from the cell's centre, a cut begins. No edge is likely to be just there. */
const CUT_START = -0.4871392;

function polygonAlong(outline: readonly Vertex[], error: number): Point[] {
  return edgesThrough(outline).flatMap((edge) => {
    const count = Math.max(
      1,
      Math.ceil(Math.sqrt(Math.abs(sweepOf(edge) * lengthOf(edge)) / (8 * error))),
    );
    return Array.from({ length: count }, (_, i) => pointAt(edge, i / count));
  });
}

function cornersOf([left, bottom, right, top]: Rectangle): Point[] {
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}

/** The part of a polygon within a window, by Sutherland and Hodgman's method. */
function clipped(polygon: readonly Point[], window: Rectangle): readonly Point[] {
  return window.reduce<readonly Point[]>((points, limit, side) => {
    const depth = (point: Point): number => (side < 2 ? 1 : -1) * (point[side % 2] - limit);
    return points.flatMap((to, i) => {
      const from = points.at(i - 1) ?? to;
      const share = depth(from) / (depth(from) - depth(to));
      const crossing =
        depth(from) < 0 !== depth(to) < 0 ? [pointAt({ from, to, bulge: 0 }, share)] : [];
      return depth(to) < 0 ? crossing : [...crossing, to];
    });
  }, polygon);
}

/** The lattice points by which a set of points may be moved, and still reach into a window. */
export function offsetsInto(
  window: Rectangle,
  lattice: Lattice,
  points: readonly Point[],
): Point[] {
  const spans = (some: readonly Point[]): number[][] =>
    reciprocalLattice(lattice).map(([bx, by]) => {
      const values = some.map(([x, y]) => x * bx + y * by).sort((a, b) => a - b);
      return [values[0], values[values.length - 1]];
    });
  const [[lowU, highU], [lowV, highV]] = spans(cornersOf(window));
  const [[fromU, toU], [fromV, toV]] = spans(points);
  const offsets: Point[] = [];
  for (let m = Math.ceil(lowU - toU); m <= highU - fromU; m++) {
    for (let n = Math.ceil(lowV - toV); n <= highV - fromV; n++) {
      offsets.push(latticePoint(lattice, m, n));
    }
  }
  return offsets;
}

/** A sheet's metal alone, with a gap for each load. */
export function withGaps(sheet: Sheet): Sheet {
  return sheet.loads?.length ? withLoadsAs(sheet, 'gap') : sheet;
}

/** The rectangles of a sheet's loads, as far as they lie within a window. In metres. */
export function loadPolygons(sheet: Sheet, window: Rectangle): (readonly Point[])[] {
  return (sheet.loads ?? [])
    .map((load) => loadOutline(sheet, load))
    .flatMap((outline) =>
      offsetsInto(window, latticeOf(sheet), outline).map(([dx, dy]) =>
        clipped(
          outline.map(([x, y]) => [x + dx, y + dy]),
          window,
        ),
      ),
    )
    .filter((polygon) => polygon.length > 2);
}

/** Polygons within a window, in metres. A point is metal where an odd number of them enclose it. */
export function metalPolygons(loaded: Sheet, window: Rectangle): (readonly Point[])[] {
  const sheet = withGaps(loaded);
  const cell = unitCellOf(sheet);
  const polygons: (readonly Point[])[] =
    SHEET_KINDS[sheet.kind].figure === 'hole' ? [cornersOf(window)] : [];
  for (const outline of closedOutlines(cell)) {
    const polygon = polygonAlong(outline, CHORD_ERROR * (window[2] - window[0]));
    for (const [dx, dy] of offsetsInto(window, cell.lattice, polygon)) {
      polygons.push(
        clipped(
          polygon.map(([x, y]) => [x + dx, y + dy]),
          window,
        ),
      );
    }
  }
  return polygons.filter((polygon) => polygon.length > 2);
}

/**
 * A cut along the first lattice vector through the centres of the cells: the lengths of metal and
 * gap in turn over one period, and where the first metal starts. All are in metres.
 */
export function cutThrough(given: Sheet): { start: number; lengths: number[] } {
  const { period, pattern, shift = [0, 0] } = given;
  const sheet = pattern?.rotateDeg ? { ...given, pattern: { ...pattern, rotateDeg: 0 } } : given;
  const [x, y] = latticePoint(latticeOf(sheet), ...shift);
  const [left, right] = [x + CUT_START * period, x + (CUT_START + 1) * period];
  const slack = 1e-9 * period;
  const crossings = metalPolygons(sheet, [left, y - slack, right, y + slack])
    .flatMap((polygon) =>
      polygon.flatMap(([toX, toY], i) => {
        const [fromX, fromY] = polygon.at(i - 1) ?? [toX, toY];
        return fromY <= y !== toY <= y
          ? [fromX + ((toX - fromX) * (y - fromY)) / (toY - fromY)]
          : [];
      }),
    )
    .sort((a, b) => a - b);
  // Edges at one place cancel, as do the two ends of metal that runs on into the next cell.
  const edges: number[] = [];
  for (const at of crossings) {
    if (at - (edges.at(-1) ?? -Infinity) < slack) edges.pop();
    else edges.push(at);
  }
  if (edges.length === 0) return { start: left, lengths: [0, period] };
  if (edges.length > 2 && edges[0] - left < slack) {
    edges.splice(-1, 1, edges[1] + period);
    edges.splice(0, 2);
  }
  const lengths = edges.map((at, i) => (edges[i + 1] ?? edges[0] + period) - at);
  return { start: edges[0], lengths: lengths.map((length) => Math.max(0, length)) };
}
