// Autodesk's DXF, release 12: the one that needs no handles, and that every CAD and CAM program reads.

import type { Point, Vertex } from '@fss-stack/core';
import { plane } from '@fss-stack/core/internal';
import { copiesIn, inArrayAxes } from './arrays.js';
import { movedOutlines } from './elements.js';
import { decimal, decimalStep } from './layout.js';
import type { ArtworkWriter, LayerLabel, Layout, NestedOutline, Polygon } from './layout.js';

/** Group codes and their values, in turn. */
type Groups = (string | number)[];

/** Each layer's number in AutoCAD's table of colours. */
const LAYER_COLORS = { '0': 7, OUTLINE: 8, METAL: 1, HOLES: 5, MARKS: 3 } as const;
type LayerName = keyof typeof LAYER_COLORS;

const MAX_STRING = 255;
const MILLIMETRE_UNITS = 4;

/** A value is one line of ASCII. `^` and `\` start escapes, so they are escaped themselves. */
function dxfComment(text: string): Groups {
  let line = '';
  for (const unit of text.split('')) {
    const hex = unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    const written = /[^ -~]|[\\^]/.test(unit) ? `\\U+${hex}` : unit;
    if (line.length + written.length > MAX_STRING) break;
    line += written;
  }
  return [999, line];
}

const point = ([x, y]: Point): Groups => [10, decimal(x), 20, decimal(y), 30, 0];

function section(name: string, groups: Groups): Groups {
  return [0, 'SECTION', 2, name, ...groups, 0, 'ENDSEC'];
}

function table(name: string, entries: readonly Groups[]): Groups {
  const rows = entries.flatMap((entry) => [0, name, ...entry]);
  return [0, 'TABLE', 2, name, 70, entries.length, ...rows, 0, 'ENDTAB'];
}

/** A bulge or an angle, whose error a length multiplies. */
const precise = (value: number): string => value.toFixed(12).replace(/\.?0+$/, '');

function closedPolyline(vertices: readonly Vertex[], layer: LayerName): Groups {
  const corners = vertices.flatMap(({ x, y, bulge }) => {
    return [0, 'VERTEX', 8, layer, ...point([x, y]), ...(bulge === 0 ? [] : [42, precise(bulge)])];
  });
  const opening = [0, 'POLYLINE', 8, layer, 66, 1, ...point([0, 0]), 70, 1];
  return [...opening, ...corners, 0, 'SEQEND', 8, layer];
}

function dxfLayer({ panel, solid, arrays, marks }: Layout, label: LayerLabel): string {
  const name = solid ? 'HOLES' : 'METAL';
  const polylines = (outlines: readonly NestedOutline[]): Groups =>
    outlines.flatMap(({ vertices }) => closedPolyline(vertices, name));
  const straight = (polygon: Polygon, layer: LayerName): Groups => {
    const vertices = polygon.map((corner) => plane.vertexAt(corner));
    return vertices.length > 0 ? closedPolyline(vertices, layer) : [];
  };
  const blockNames = new Map<readonly NestedOutline[], string>();
  const blocks: Groups[] = [];
  const cells = arrays.flatMap((array) => {
    const { outlines, first, direction, columns, rows, pitch, rowPitch } = array;
    if (copiesIn(array) === 1) return polylines(movedOutlines(outlines, first));
    const block = blockNames.get(outlines) ?? `CELL${blocks.length > 0 ? blocks.length + 1 : ''}`;
    if (!blockNames.has(outlines)) {
      const head = [0, 'BLOCK', 8, '0', 2, block, 70, 0, ...point([0, 0]), 3, block];
      blocks.push([...head, ...polylines(inArrayAxes(array)), 0, 'ENDBLK', 8, '0']);
      blockNames.set(outlines, block);
    }
    // An array turns as a whole with its block.
    const degrees = (Math.atan2(direction[1], direction[0]) * 180) / Math.PI;
    const turn = degrees === 0 ? [] : [50, precise(degrees)];
    const counts = [70, columns, 71, rows, 44, decimalStep(pitch), 45, decimalStep(rowPitch)];
    return [0, 'INSERT', 8, name, 2, block, ...point(first), ...turn, ...counts];
  });
  const entities = [
    ...straight(panel, 'OUTLINE'),
    ...marks.flatMap((mark) => straight(mark, 'MARKS')),
    ...(solid ? straight(panel, 'METAL') : []),
    ...cells,
  ];
  const layers = Object.entries(LAYER_COLORS).map(([name, color]) => {
    return [2, name, 70, 0, 62, color, 6, 'CONTINUOUS'];
  });
  const groups = [
    ...label.comments.flatMap(dxfComment),
    ...section('HEADER', [9, '$ACADVER', 1, 'AC1009', 9, '$INSUNITS', 70, MILLIMETRE_UNITS]),
    ...section('TABLES', [
      ...table('LTYPE', [[2, 'CONTINUOUS', 70, 0, 3, 'Solid line', 72, 65, 73, 0, 40, 0]]),
      ...table('LAYER', layers),
    ]),
    ...section('BLOCKS', blocks.flat()),
    ...section('ENTITIES', entities),
    ...[0, 'EOF'],
  ];
  return groups.map((item, i) => `${i % 2 === 0 ? String(item).padStart(3) : item}\n`).join('');
}

export const dxf: ArtworkWriter = {
  extension: 'dxf',
  legend:
    'Outlines on the layers METAL and MARKS enclose metal; those on HOLES are cut out of it. ' +
    'On each layer an outline within another reverses it',
  layer: dxfLayer,
};
