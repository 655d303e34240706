// Puts a named shape or a drawing into a cell, or into a new layer.
import type { NamedShape } from '@fss-stack/core';
import { boundsOf, edgesThrough } from '@fss-stack/core/internal';
import { readDxf } from '@fss-stack/formats/internal';
import { batch } from '@preact/signals';
import { edit, insert, keysAt, listAt } from '../state/edits.js';
import { spell } from '../state/numbers.js';
import { editorTab, selectedLayer, selectedShape, type ShapeTarget } from '../state/view.js';
import { addLayer, lastWith } from './layers.js';
import { SHAPED_LAYERS, shapeEntry, type ShapedLayerName } from './new-shapes.js';
import { FIRST_PERIOD, periodsOf } from './pattern-fields.js';

/** Each further shape of a cell starts this much smaller, so that it fits within the one before. */
const NESTING = 0.6;
const MOST_NESTED = 2;
/** A new cell is this much larger than its drawing. */
const DRAWING_ROOM = 1.2;

/** Whether a layer is `metal` or `slots`, if it is either. */
export function shapedNameAt(layer: number): ShapedLayerName | undefined {
  return SHAPED_LAYERS.find(({ name }) => keysAt(['layers', layer]).includes(name))?.name;
}

function shapesPath(layer: number): (string | number)[] {
  return ['layers', layer, shapedNameAt(layer) ?? 'metal', 'shapes'];
}

function add(target: ShapeTarget, entry: object, lattice: () => object): void {
  batch(() => {
    editorTab.value = 'form';
    if (target.layer === undefined) {
      addLayer(target.name, { ...lattice(), shapes: [entry] });
      selectedShape.value = 0;
      return;
    }
    const path = shapesPath(target.layer);
    const index = listAt(path).length;
    edit([insert(path, index, entry)]);
    selectedLayer.value = target.layer;
    selectedShape.value = index;
  });
}

/** A new layer takes the lattice of the last sheet, since only sheets that share a cell couple fully. */
export function addShape(target: ShapeTarget, shape: NamedShape): void {
  const last = lastWith('period');
  const model =
    target.layer ??
    listAt(['layers']).findLastIndex((layer) => Object.values(layer ?? {}).includes(last));
  const before = target.layer === undefined ? 0 : listAt(shapesPath(target.layer)).length;
  const scale = Math.min(...periodsOf(model)) * NESTING ** Math.min(before, MOST_NESTED);
  add(target, shapeEntry(shape, scale), () => ({
    period: last?.period ?? spell(FIRST_PERIOD, 'length'),
    lattice: last?.lattice,
  }));
}

/** A new cell fits the drawing, and has it in the middle. The form names any fault of the file. */
export function addDrawing(target: ShapeTarget, file: string, text: string): void {
  let [size, centre] = [FIRST_PERIOD / DRAWING_ROOM, [0, 0]];
  try {
    const edges = readDxf(text, file).shape.contours.flatMap((outline) => edgesThrough(outline));
    const [left, bottom, right, top] = boundsOf(edges, [
      [1, 0],
      [0, 1],
    ]);
    size = Math.max(right - left, top - bottom);
    centre = [(left + right) / 2, (bottom + top) / 2];
  } catch {
    // Reading the design meets the same fault, and places it.
  }
  const isAstray = centre.some((value) => Math.abs(value) > size / 4);
  const at = isAstray ? centre.map((value) => spell(-value, 'length', { digits: 6 })) : undefined;
  add(target, { dxf: { file, at } }, () => ({
    period: spell(DRAWING_ROOM * size, 'length', { digits: 2 }),
  }));
}
