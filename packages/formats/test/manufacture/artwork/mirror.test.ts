// One who looks along +z with y up has z × y = −x on the right. The files are read back by that rule.
import { closedOutlines, etched, latticeOf, unitCellOf } from '@fss-stack/core';
import type { Point, Sheet, Stack } from '@fss-stack/core';
import { edgesThrough, latticePart, loadOutline, plane } from '@fss-stack/core/internal';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { exportArtwork, exportCells } from '../../../src/index.js';
import { seenFromIncidentSide } from '../../../src/manufacture/artwork/mirror.js';
import { offsetsInto, withGaps } from '../../../src/rendering/cell-outlines.js';
import { layersOf } from '../support.js';

const panel = { width: 0.06, height: 0.06 };
const sheetOf = (layer: string) => layersOf(layer).layers[0] as Sheet;
const SLAB = { kind: 'slab', thickness: 1e-3, permittivity: 3 } as const;
const stackOf = (...layers: Stack['layers']): Stack => ({ ...layersOf(), layers });
const SKEW = 'period: [9 mm, 8 mm], lattice: 70 deg, rotate: 20 deg, shift: [0.3, 0.1]';
const placed = (shape: string, keys: string) =>
  sheetOf(`metal: { ${SKEW}, shapes: [${shape}: { ${keys}, rotate: 25 deg, at: [1 mm, 2 mm] }] }`);
const BENT = 'points: [[0 mm, 0 mm], [4 mm, 0 mm], [3 mm, 3 mm]]';
const SPLIT_RING = placed('ring', 'diameter: 7 mm, trace: 1.5 mm, split: 2 mm');
const dipole = (...loads: [x: number, ohms: number][]) =>
  `shapes: [rectangle: { size: [7 mm, 1 mm] }], loads: [${loads.map(
    ([x, ohms]) => `{ at: [${x} mm, 0 mm], size: [1 mm, 1 mm], along: x, resistance: ${ohms} ohm }`,
  )}]`;

const HANDED = {
  rectangle: placed('rectangle', 'size: [6 mm, 2 mm]'),
  loop: placed('loop', 'side: [6 mm, 4 mm], trace: 1 mm, split: 1 mm'),
  ring: SPLIT_RING,
  pentagon: placed('ring', 'diameter: 7 mm, trace: 1 mm, sides: 5'),
  tripole: placed('cross', 'length: 7 mm, width: 1 mm, arms: 3'),
  polygon: placed('polygon', BENT),
  path: placed('path', `${BENT}, width: 1 mm`),
  outline: etched(SPLIT_RING, 1e-4),
  meander: sheetOf(
    'metal: { period: [4 mm, 7 mm], rotate: 45 deg, shapes: [meander: { height: 4 mm, trace: 1 mm, at: [0.7 mm, 0 mm] }] }',
  ),
  'shifted grid': sheetOf('grid: { period: 8 mm, ratio: 0.6, shift: [0.2, 0.3] }'),
  // Its mirror image has the same edges, with the metal on their other side.
  stripes: sheetOf(
    'metal: { period: 8 mm, shapes: [rectangle: { size: [4 mm, 8 mm], at: [2 mm, 0 mm] }] }',
  ),
  'loaded dipole': sheetOf(`metal: { ${SKEW}, ${dipole([2, 50])} }`),
};

/** The outlines of metal and of holes in a flattened DXF, in metres. */
function outlinesIn(text: string) {
  const value = (entity: string, code: number) =>
    Number(new RegExp(`\n ${code}\n(.*)`).exec(entity)?.[1] ?? 0);
  return text
    .split('\nPOLYLINE')
    .filter((entity) => /^\n +8\n(METAL|HOLES)/.test(entity))
    .map((entity) =>
      entity
        .split('\nVERTEX')
        .slice(1)
        .map((v) => ({ x: value(v, 10) / 1e3, y: value(v, 20) / 1e3, bulge: value(v, 42) })),
    );
}

/** A sheet's artwork, under one with a dot at each lattice point, which shows the design's origin. */
function readBack(sheet: Sheet) {
  const shapes = [{ kind: 'circle', diameter: 1e-3 }] as const;
  const pattern = { ...sheet.pattern, shapes };
  const dots: Sheet = { kind: 'patch', period: sheet.period, ratio: 1, pattern };
  const options = { format: 'dxf', panel, flatten: true, marks: false } as const;
  const { files, warnings } = exportArtwork(stackOf(dots, SLAB, sheet), options);
  const fromMiddle = (point: Point) => plane.distance(point, [0.03, 0.03]);
  const [[x0, y0]] = outlinesIn(files[0].text)
    .map(([a, b]): Point => [(a.x + b.x) / 2, (a.y + b.y) / 2])
    .sort((a, b) => fromMiddle(a) - fromMiddle(b));
  return { files, warnings, x0, y0 };
}

const isWithin = (outlines: ReturnType<typeof outlinesIn>, point: Point) =>
  outlines.filter((outline) => plane.windingAbout(edgesThrough(outline), point)).length % 2 === 1;

test.each(Object.entries(HANDED))('the %s is drawn as from the incident side', (_, sheet) => {
  const { files, warnings, x0, y0 } = readBack(sheet);
  const drawn = outlinesIn(files[1].text);
  const designed = closedOutlines(unitCellOf(withGaps(sheet))).flatMap((outline) =>
    offsetsInto(
      [-6e-3, -6e-3, 6e-3, 6e-3],
      latticeOf(sheet),
      outline.map(({ x, y }) => [x, y]),
    ).map((offset) => plane.placed(outline, [1, 0], offset)),
  );
  const steps = Array.from({ length: 20 }, (_, i) => (i - 9.37) * 0.493e-3);
  const points = steps.flatMap((x) => steps.map((y): Point => [x, y]));
  const misses = (right: number) =>
    points.filter(([x, y]) => {
      const isMetal = isWithin(designed, [x, y]) === (sheet.kind === 'patch');
      return isMetal !== isWithin(drawn, [x0 + right * x, y0 + y]);
    }).length;
  expect(misses(-1)).toBe(0);
  expect(misses(1)).toBeGreaterThan(20);
  expect(warnings.map(({ code }) => code)).toEqual(['mirrored-artwork']);
});

test('a part lies where the design has it, and its current runs the same way', () => {
  const sheet = HANDED['loaded dipole'];
  const { files, x0, y0 } = readBack(sheet);
  const parsing = { header: true, dynamicTyping: true, skipEmptyLines: true };
  const parts = Papa.parse<any>(files.at(-2)!.text, parsing).data;
  const [a, b, c] = loadOutline(sheet, sheet.loads![0]);
  expect(parts.length).toBeGreaterThan(20);
  for (const part of parts) {
    const centre: Point = [x0 - part['X (mm)'] / 1e3, part['Y (mm)'] / 1e3 - y0];
    const away = plane.minus(centre, plane.times(plane.plus(a, c), 1 / 2));
    expect(plane.distance(away, latticePart(latticeOf(sheet), away))).toBeLessThan(1e-8);
    const [right, up] = plane.directionAt(part['Rotation (deg)']);
    expect(plane.cross([-right, up], plane.unit(plane.minus(b, a)))).toBeCloseTo(0, 9);
  }
});

test.each([
  'patch: { period: 8 mm, ratio: 0.6, shift: [0.5, 0.3] }',
  'slots: { period: 8 mm, lattice: triangular, shapes: [ring: { diameter: 7 mm, trace: 1 mm }] }',
  'metal: { period: 8 mm, rotate: 45 deg, shapes: [cross: { length: 7 mm, width: 1 mm }] }',
  'metal: { period: [4 mm, 7 mm], shapes: [meander: { height: 4 mm, trace: 1 mm }] }',
  `metal: { period: 8 mm, ${dipole([2, 50], [-2, 50])} }`,
])('its own mirror image is drawn as given, with no remark: %s', (layer) => {
  const stack = layersOf(layer);
  expect(seenFromIncidentSide(stack).layers[0]).toBe(stack.layers[0]);
  expect(exportArtwork(stack, { format: 'gerber', panel }).warnings).toEqual([]);
});

test('unlike parts on symmetric metal change places', () => {
  const stack = layersOf(`metal: { period: 10 mm, ${dipole([2, 50], [-2, 75])} }`);
  const { files } = exportArtwork(stack, { format: 'svg', panel });
  const [first] = Papa.parse<any>(files.at(-2)!.text, { header: true }).data;
  expect(first).toMatchObject({ 'X (mm)': '3', 'Resistance (ohm)': '50' });
});

test('a cell says that it keeps the axes of the design', () => {
  expect(exportCells(stackOf(SPLIT_RING)).files[0].text).toContain('seen from the exit side');
});
