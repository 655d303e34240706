// The points of a cell's drawing that can be dragged, and the fields of the file behind each.
import { latticeOf, type Point, type Shape, type Sheet } from '@fss-stack/core';
import { dimensionsOf, latticePoint, plane, type ShapeDimension } from '@fss-stack/core/internal';
import type { FieldPath } from '@fss-stack/formats';
import { formatFieldPath } from '@fss-stack/formats/internal';
import { keysAt, valueAt } from '../state/edits.js';

export interface CellHandle {
  /** Such as `loop 2 trace`. No two of a cell are the same. */
  readonly name: string;
  readonly kind: 'length' | 'point' | 'position' | 'angle';
  readonly shape?: number;
  /** One field, or the x and the y of a point. */
  readonly paths: readonly FieldPath[];
  readonly locate: (sheet: Sheet) => Point;
  /** The far end of its dimension line, or the centre about which it turns. */
  readonly anchor?: (sheet: Sheet) => Point;
}

/** Of a cell with more shapes, only the open one shows its dimensions. */
const FEW_SHAPES = 3;
/** Handles beyond these numbers would hide the drawing. */
const MOST_SHAPES = 24;
const MOST_DIMENSIONS = 48;
/** How far from its shape's centre the handle that turns it stands, in periods, and in which direction. */
const TURNING_ARM = 0.6;
const TURNING_BEARING_DEG = 20;

/** `cap.width` or `side[0]`, as a path. */
function stepsOf(key: string): FieldPath {
  return key
    .split(/[.[\]]+/)
    .filter(Boolean)
    .map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}

function grown(node: unknown, [step, ...rest]: FieldPath): unknown {
  if (typeof node === 'number') return 1.01 * node;
  const copy = (Array.isArray(node) ? [...(node as unknown[])] : { ...(node as object) }) as Record<
    string,
    unknown
  >;
  copy[step] = grown(copy[step], rest);
  return copy;
}

function dimensionsOfShape(sheet: Sheet, shape: Shape | undefined): ShapeDimension[] {
  return dimensionsOf({ ...sheet, pattern: { ...sheet.pattern, shapes: shape ? [shape] : [] } });
}

/** A length is dragged by the end that moves when it grows: a trace by its inner edge. */
function movingEnd(sheet: Sheet, shape: Shape, { key, from, to }: ShapeDimension): 'from' | 'to' {
  const after = dimensionsOfShape(sheet, grown(shape, stepsOf(key)) as Shape).find(
    (each) => each.key === key,
  );
  return after && plane.distance(after.from, from) > 1.5 * plane.distance(after.to, to)
    ? 'from'
    : 'to';
}

function dimensionHandles(sheet: Sheet, index: number, at: FieldPath, owner: string): CellHandle[] {
  const shapeOf = (of: Sheet): Shape | undefined => of.pattern?.shapes[index];
  const shape = shapeOf(sheet);
  const dimensions = dimensionsOfShape(sheet, shape);
  if (!shape || dimensions.length > MOST_DIMENSIONS) return [];
  return dimensions.flatMap((dimension): CellHandle[] => {
    const { key } = dimension;
    const end = (which: 'from' | 'to') => (of: Sheet) =>
      (dimensionsOfShape(of, shapeOf(of)).find((each) => each.key === key) ?? dimension)[which];
    let steps = stepsOf(key);
    const written = valueAt([...at, ...steps]);
    if (Array.isArray(written)) {
      const paths = [0, 1].map((axis) => [...at, ...steps, axis]);
      return [{ name: `${owner} ${key}`, kind: 'point', shape: index, paths, locate: end('to') }];
    }
    // One length may stand for both x and y.
    if (written === undefined && steps.at(-1) === 0) steps = steps.slice(0, -1);
    const paths = [[...at, ...steps]];
    if (valueAt(paths[0]) === undefined) return [];
    const moving = movingEnd(sheet, shape, dimension);
    const [locate, anchor] = [end(moving), end(moving === 'to' ? 'from' : 'to')];
    return [
      {
        name: `${owner} ${formatFieldPath(steps)}`,
        kind: 'length',
        shape: index,
        paths,
        locate,
        anchor,
      },
    ];
  });
}

function placementHandles(index: number, at: FieldPath, owner: string): CellHandle[] {
  const centre = (sheet: Sheet): Point => {
    const { shapes = [], rotateDeg = 0 } = sheet.pattern ?? {};
    const own = plane.turned(shapes.at(index)?.at ?? [0, 0], plane.directionAt(rotateDeg));
    return plane.plus(own, latticePoint(latticeOf(sheet), ...(sheet.shift ?? [0, 0])));
  };
  const arm = (sheet: Sheet): Point => {
    const { shapes = [], rotateDeg = 0 } = sheet.pattern ?? {};
    const bearing = TURNING_BEARING_DEG + rotateDeg + (shapes.at(index)?.rotateDeg ?? 0);
    return plane.along(centre(sheet), plane.directionAt(bearing), TURNING_ARM * sheet.period);
  };
  const position = [0, 1].map((axis) => [...at, 'at', axis]);
  return [
    { name: `${owner} at`, kind: 'position', shape: index, paths: position, locate: centre },
    {
      name: `${owner} rotate`,
      kind: 'angle',
      shape: index,
      paths: [[...at, 'rotate']],
      locate: arm,
      anchor: centre,
    },
  ];
}

/** Each sits on the cell's border, away from the middles of its sides, where shapes have theirs. */
function periodHandles(at: FieldPath): CellHandle[] {
  const path = [...at, 'period'];
  const corner = (m: number, n: number) => (sheet: Sheet) => latticePoint(latticeOf(sheet), m, n);
  const kind = 'length';
  if (!Array.isArray(valueAt(path))) {
    return [{ name: 'period', kind, paths: [path], locate: corner(-0.5, -0.5) }];
  }
  return [corner(-0.5, -0.3), corner(-0.3, -0.5)].map((locate, axis) => ({
    name: `period[${axis}]`,
    kind,
    paths: [[...path, axis]],
    locate,
  }));
}

/**
 * The handles of a sheet, those of the open shape last, so that they lie on top.
 * @param at The path of the layer's fields, such as `layers[0].metal`.
 */
export function handlesOf(sheet: Sheet, at: FieldPath, open: number | undefined): CellHandle[] {
  const shapes = sheet.pattern?.shapes ?? [];
  const handles = (shapes.length > MOST_SHAPES ? [] : shapes).flatMap((_, index) => {
    const [name] = keysAt([...at, 'shapes', index]);
    if (!name) return [];
    const path = [...at, 'shapes', index, name];
    const owner = shapes.length > 1 ? `${name} ${index + 1}` : name;
    const isOpen = index === open;
    return [
      ...placementHandles(index, path, owner).slice(0, isOpen ? 2 : 1),
      ...(isOpen || shapes.length <= FEW_SHAPES ? dimensionHandles(sheet, index, path, owner) : []),
    ];
  });
  return [...periodHandles(at), ...handles].sort(
    (a, b) => Number(a.shape === open) - Number(b.shape === open),
  );
}
