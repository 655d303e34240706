// Fills a panel with the whole cells of a sheet, in as few rectangular arrays as its lattice allows.

import { InputError, type Lattice, type Point, type Sheet } from '@fss-stack/core';
import { cellArea, latticePoint, plane } from '@fss-stack/core/internal';
import { reciprocalLattice, reducedLattice } from '@fss-stack/core/internal';
import { centredShift, type Rectangle } from '../../rendering/squares.js';
import { formatQuantity } from '../../units/quantity.js';
import { shortVectors } from '../edges.js';
import { boxAround, type CellElements } from './elements.js';
import { ARTWORK_LIMITS, checkCorners, decimal, MILLIMETRES } from './layout.js';
import type { NestedOutline, PanelArray, PanelSize } from './layout.js';

const { along, cross, dot, norm, plus, unit } = plane;

/** What rounding alone can leave of a count of cells, or of a sine. */
const ROUNDING = 1e-9;
/** The same of a length in millimetres. */
const SLACK = 1e-7;
/** Rows may follow the vector m·a1 + n·a2 for m and n up to this, if that lies along the panel's edge. */
const LONGEST_STEP = 4;

/** The arrays of one layer, with the length of the longest row and the number of rows. */
export interface FilledPanel {
  readonly solid: boolean;
  readonly arrays: readonly PanelArray[];
  readonly columns: number;
  readonly rows: number;
}

/** What is placed as one: all the closed elements of a cell, or a period of a strip. */
interface RepeatedPart {
  /** Along a row. */
  readonly step: Point;
  /** What must lie on the panel, about the part's place. */
  readonly footprint: Rectangle;
  /** What a row of `count` parts is drawn as. */
  readonly row: (count: number) => { outlines: readonly NestedOutline[]; columns: number };
}

interface Row {
  readonly first: Point;
  readonly count: number;
}

const isAlong = (vector: Point, axis: number): boolean =>
  Math.abs(vector[1 - axis]) < ROUNDING * Math.abs(vector[axis]);

/** The shortest lattice vector along an edge of the panel, or else the shortest of all. */
function rowStep(lattice: Lattice): Point {
  const vectors = shortVectors(lattice, LONGEST_STEP).filter(
    (vector) => vector[isAlong(vector, 1) ? 1 : 0] > 0,
  );
  const [x, y] = [0, 1].map((axis) => vectors.find((vector) => isAlong(vector, axis)));
  return x && y && norm(y) < norm(x) - SLACK ? y : (x ?? y ?? vectors[0]);
}

/** The width and height of a cell, as a brick in its row. A lattice that is aslant has neither. */
function brickOf(lattice: Lattice): Point {
  const step = rowStep(lattice);
  const [length, depth] = [norm(step), cellArea(lattice) / norm(step)];
  if (length > norm(reducedLattice(lattice)[1]) + SLACK) return [0, 0];
  return isAlong(step, 0) ? [length, depth] : isAlong(step, 1) ? [depth, length] : [0, 0];
}

function widened([left, bottom, right, top]: Rectangle, [x, y]: Point): Rectangle {
  return [left - x, bottom - y, right + x, top + y];
}

function partsOf({ lattice, solid, closed, strips, narrowest }: CellElements): RepeatedPart[] {
  const border = narrowest / 2;
  const parts = strips.map(({ advance, outlines }): RepeatedPart => {
    const [x, y] = unit(advance).map(Math.abs);
    const lengths = new Map<number, NestedOutline[]>();
    let corners = 0;
    const row: RepeatedPart['row'] = (count) => {
      const drawn = lengths.get(count) ?? outlines(count);
      if (!lengths.has(count)) checkCorners((corners += cornersOf(drawn)));
      lengths.set(count, drawn);
      return { outlines: drawn, columns: 1 };
    };
    // Metal may end on the panel's edge, but a slot must not cut the panel in two.
    const margin: Point = solid ? [border, border] : [border * y, border * x];
    return { step: advance, footprint: widened(boxAround(outlines(1)), margin), row };
  });
  if (closed.length === 0) return parts;
  const box = widened(boxAround(closed), [border, border]);
  // A cell takes up its brick, or as much about the middle of elements that reach out of it.
  const [[left, right], [bottom, top]] = brickOf(lattice).map((side, axis) => {
    const [low, high] = [box[axis], box[axis + 2]];
    const middle = Math.max(-low, high) < side / 2 + SLACK ? 0 : (low + high) / 2;
    return [Math.min(low, middle - side / 2), Math.max(high, middle + side / 2)];
  });
  const footprint: Rectangle = [left, bottom, right, top];
  const row: RepeatedPart['row'] = (columns) => ({ outlines: closed, columns });
  return [{ step: rowStep(lattice), footprint, row }, ...parts];
}

export function cornersOf(outlines: readonly NestedOutline[]): number {
  return outlines.reduce((sum, { vertices }) => sum + vertices.length, 0);
}

/** Where the design's origin must lie for as many cells as fit to be centred on the panel. */
export function centredOrigin(cell: CellElements, { width, height }: PanelSize): Point {
  const [{ footprint }] = partsOf(cell);
  const [x, y] = brickOf(cell.lattice).map((pitch, axis) => {
    const [low, high] = [footprint[axis], footprint[axis + 2]];
    const side = [width, height][axis] * MILLIMETRES;
    const further = pitch && Math.floor((side - Math.max(pitch, high - low) + SLACK) / pitch);
    return (side - low - high + (further % 2) * pitch) / 2;
  });
  return [x, y];
}

/** A lattice vector that leads from one row along `step` to the next on its left. */
function nextRow(lattice: Lattice, step: Point): Point {
  const [m, n] = reciprocalLattice(lattice).map((b) => Math.round(dot(b, step)));
  if (m === 0) return latticePoint(lattice, -n, 0);
  let i = 0;
  while (i < Math.abs(m) && (1 + n * i) % m !== 0) i++;
  return latticePoint(lattice, i, (1 + n * i) / m);
}

/** The lattice points within a rectangle, row by row. The result is undefined if they are too many. */
function rowsWithin(
  box: Rectangle,
  origin: Point,
  lattice: Lattice,
  step: Point,
): Row[] | undefined {
  if (box[0] > box[2] || box[1] > box[3]) return [];
  const next = nextRow(lattice, step);
  const heights = [box[0], box[2]].flatMap((x) =>
    [box[1], box[3]].map((y) => cross(step, plane.minus([x, y], origin)) / cross(step, next)),
  );
  const [lowest, highest] = [Math.ceil(Math.min(...heights)), Math.floor(Math.max(...heights))];
  if (highest - lowest >= ARTWORK_LIMITS.cellsAlongSide) return undefined;
  const rows: Row[] = [];
  for (let row = lowest; row <= highest; row++) {
    const start = along(origin, next, row);
    let [from, to] = [-Infinity, Infinity];
    for (const axis of [0, 1].filter((axis) => !isAlong(step, 1 - axis))) {
      const ends = [box[axis], box[axis + 2]].map((end) => (end - start[axis]) / step[axis]);
      from = Math.max(from, Math.ceil(Math.min(...ends)));
      to = Math.min(to, Math.floor(Math.max(...ends)));
    }
    if (to - from >= ARTWORK_LIMITS.cellsAlongSide) return undefined;
    if (to >= from) rows.push({ first: along(start, step, from), count: to - from + 1 });
  }
  return rows;
}

/** An array of one copy. */
export function arrayOf(
  outlines: readonly NestedOutline[],
  first: Point,
  direction: Point = [1, 0],
): PanelArray {
  const [left, bottom, right, top] = boxAround(inArrayAxes({ outlines, direction }));
  const figure: Point[] = [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
  return { outlines, figure, first, direction, pitch: 0, rowPitch: 0, columns: 1, rows: 1 };
}

/** The outlines of an array, turned so that its rows run along x. */
export function inArrayAxes({
  outlines,
  direction: [cos, sin],
}: Pick<PanelArray, 'outlines' | 'direction'>): NestedOutline[] {
  return outlines.map(({ vertices, depth }) => ({
    vertices: plane.placed(vertices, [cos, -sin], [0, 0]),
    depth,
  }));
}

/** Rows that are alike, and stand squarely one beside the other, make one array. */
function arraysOf({ step, row }: RepeatedPart, rows: readonly Row[]): PanelArray[] {
  const direction = unit(step);
  const alike = new Map<string, Row[]>();
  for (const one of rows) {
    const key = `${one.count} ${decimal(dot(one.first, direction) + SLACK)}`;
    if (!alike.get(key)?.push(one)) alike.set(key, [one]);
  }
  const singles = new Map<readonly NestedOutline[], PanelArray>();
  const axes: Point = isAlong(step, 0) || isAlong(step, 1) ? [1, 0] : direction;
  const array = (run: readonly Row[]): PanelArray => {
    const [{ first, count }, last] = [run[0], run[run.length - 1].first];
    const { outlines, columns } = row(count);
    const single = singles.get(outlines) ?? arrayOf(outlines, first, axes);
    singles.set(outlines, single);
    const pitch = columns > 1 ? norm(step) : 0;
    const apart = plane.distance(first, last) / Math.max(1, run.length - 1);
    return isAlong(step, 1)
      ? {
          ...single,
          first: last,
          pitch: apart,
          columns: run.length,
          rowPitch: pitch,
          rows: columns,
        }
      : { ...single, first, pitch, columns, rowPitch: apart, rows: run.length };
  };
  const isEven = (run: readonly Row[]): boolean => {
    const gaps = run.slice(1).map(({ first }, i) => plane.distance(first, run[i].first));
    return gaps.every((gap) => Math.abs(gap - gaps[0]) < SLACK);
  };
  return [...alike.values()].flatMap((run) =>
    isEven(run) ? [array(run)] : run.map((one) => array([one])),
  );
}

/** Every whole cell of a sheet that fits a panel on which the design's origin is at `origin`. */
export function filledPanel(
  sheet: Sheet,
  cell: CellElements,
  { panel, origin }: { readonly panel: PanelSize; readonly origin: Point },
  field: string,
): FilledPanel {
  const length = (metres: number): string => formatQuantity(metres, 'length');
  const refuse = (complaint: string): never => {
    const message = `A panel of ${length(panel.width)} by ${length(panel.height)} ${complaint}.`;
    throw new InputError('invalid-panel', message, 'panel');
  };
  const shifted = plus(origin, latticePoint(cell.lattice, ...centredShift(sheet)));
  const [width, height] = [panel.width * MILLIMETRES, panel.height * MILLIMETRES];
  const filled = partsOf(cell).map((part) => {
    const [left, bottom, right, top] = part.footprint;
    const places = widened([-left, -bottom, width - right, height - top], [SLACK, SLACK]);
    const rows =
      rowsWithin(places, shifted, cell.lattice, part.step) ??
      refuse(`has more than ${ARTWORK_LIMITS.cellsAlongSide} cells of ${field} along a side`);
    if (rows.length === 0) {
      refuse(`holds no whole cell of ${field}, whose period is ${length(sheet.period)}`);
    }
    const counts = [Math.max(...rows.map(({ count }) => count)), rows.length];
    if (isAlong(part.step, 1)) counts.reverse();
    return { arrays: arraysOf(part, rows), columns: counts[0], rows: counts[1] };
  });
  return { ...filled[0], solid: cell.solid, arrays: filled.flatMap(({ arrays }) => arrays) };
}

export function copiesIn({ columns, rows }: PanelArray): number {
  return columns * rows;
}

/** The place of each copy in an array. */
export function placesOf(array: PanelArray): Point[] {
  const { first, direction, pitch, rowPitch, columns } = array;
  return Array.from({ length: copiesIn(array) }, (_, copy) => {
    const own: Point = [(copy % columns) * pitch, Math.floor(copy / columns) * rowPitch];
    return plus(first, plane.turned(own, direction));
  });
}

/** Every copy as an array of its own, for a reader that cannot repeat one. */
export function flattened(arrays: readonly PanelArray[]): PanelArray[] {
  const copies = arrays.reduce((sum, array) => sum + copiesIn(array), 0);
  if (copies > ARTWORK_LIMITS.flattenedCells) {
    const message = `A flattened layer may have ${ARTWORK_LIMITS.flattenedCells} cells, and this panel has ${copies}. Export a smaller panel, and repeat it in the other program.`;
    throw new InputError('invalid-panel', message, 'panel');
  }
  checkCorners(arrays.reduce((sum, one) => sum + copiesIn(one) * cornersOf(one.outlines), 0));
  return arrays.flatMap((array) =>
    placesOf(array).map((first) => ({ ...array, first, columns: 1, rows: 1 })),
  );
}
