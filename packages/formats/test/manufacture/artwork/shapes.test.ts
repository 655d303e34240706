// The artwork of shaped sheets, as other programs read it, against the metal that the solver takes.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isPatterned, latticeOf, unitCellOf, type Sheet, type Stack } from '@fss-stack/core';
import { cellArea, distance, edgesOf, nearestOn } from '@fss-stack/core/internal';
import { plane, pointAt, SHEET_KINDS } from '@fss-stack/core/internal';
import { describe, expect, test } from 'vitest';
import { readDxf } from '../../../src/data/dxf/read.js';
import { exportArtwork, exportCells, type ArtworkOptions } from '../../../src/index.js';
import { edgeAt, imageSearch } from '../../../src/manufacture/edges.js';
import { AIR, hasModule, output, PYTHON, runs } from '../../rendering/plot/support.js';
import { temporaryFolder } from '../../rendering/plot/support.js';
import { layersOf, SHAPED_STACKS } from '../support.js';
import { readPicture } from './support.js';

const folder = temporaryFolder();
const circles = (...diameters: number[]) =>
  diameters.map((d, i) => `{ circle: { diameter: ${d} mm, cut: ${i % 2 === 1} } }`).join();
const BAR = 'rectangle: { size: [8 mm, 3 mm] }';
const AWKWARD = {
  nested: `slots: { period: 10 mm, shapes: [${circles(9, 7.5, 6, 4.5, 3, 1.5)}] }`,
  'turned-rings': `metal: { period: 8 mm, rotate: 17 deg, shapes: [${circles(7, 5, 3)}] }`,
  'turned-crosses':
    'slots: { period: 8 mm, rotate: -25 deg, shapes: [cross: { length: 9 mm, width: 1 mm, rotate: 30 deg }] }',
  'turned-split-rings':
    'metal: { period: 8 mm, rotate: 10 deg, shapes: [ring: { diameter: 7 mm, trace: 1 mm, split: 1 mm }] }',
  'skew-across-border':
    'metal: { period: [9 mm, 7 mm], lattice: 70 deg, shift: [0.3, 0.6], shapes: [loop: { side: 5 mm, trace: 1 mm, at: [4 mm, 3 mm] }, circle: { diameter: 2 mm, at: [-5 mm, 3 mm] }] }',
  'mesh-with-islands':
    'metal: { period: 8 mm, shapes: [cross: { length: 8 mm, width: 1 mm }, ring: { diameter: 5 mm, trace: 1 mm, at: [4 mm, 4 mm] }] }',
  'turned-meander':
    'metal: { period: [4 mm, 7 mm], rotate: 40 deg, shapes: [meander: { height: 4 mm, trace: 0.6 mm }] }',
  'upright-slots': 'slots: { period: 6 mm, shapes: [rectangle: { size: [2 mm, 6 mm] }] }',
  'diagonal-strips':
    'metal: { period: 6 mm, shapes: [rectangle: { size: [10 mm, 1.5 mm], rotate: 45 deg }] }',
  'pierced-strips': `metal: { period: 8 mm, shapes: [${BAR}, circle: { diameter: 2 mm, at: [4 mm, 0 mm], cut: true }, circle: { diameter: 2 mm, at: [0 mm, 4 mm] }] }`,
  'chain-of-rings':
    'metal: { period: [6 mm, 9 mm], shapes: [ring: { diameter: 6.6 mm, trace: 1 mm }] }',
};
const STAGGERED = `metal: { period: 8 mm, shapes: [${BAR}, rectangle: { size: [6 mm, 0.6 mm], at: [0 mm, 0.6 mm], cut: true }, rectangle: { size: [6 mm, 0.6 mm], at: [4 mm, -0.6 mm], cut: true }] }`;

const sheetOf = (layer: string) => layersOf(layer).layers[0] as Sheet;
const SHEETS = [
  ...Object.entries(SHAPED_STACKS).flatMap(([name, { layers }]) =>
    layers.filter(isPatterned).map((sheet, i) => ({ name: `${name}-${i}`, sheet })),
  ),
  ...Object.entries(AWKWARD).map(([name, layer]) => ({ name, sheet: sheetOf(layer) })),
];
const PANELS = [...SHEETS, { name: 'staggered-holes', sheet: sheetOf(STAGGERED) }];

const alone = (...layers: Sheet[]): Stack => ({ incident: AIR, exit: AIR, layers });
const shareOf = (sheet: Sheet) => SHEET_KINDS[sheet.kind].metalShare(sheet);
/** In millimetres on the panel, where the design's x points left. The second is anticlockwise of the first. */
const vectorsOf = (sheet: Sheet) =>
  latticeOf(sheet)
    .map(([x, y]) => plane.times([-x, y], 1e3))
    .reverse();
const CELLS = 6;
const sideOf = (sheet: Sheet) => CELLS * Math.max(...vectorsOf(sheet).map(plane.norm));

function save(name: string, sheet: Sheet, options: Omit<ArtworkOptions, 'panel'>) {
  const panel = { width: sideOf(sheet) / 1e3, height: sideOf(sheet) / 1e3 };
  const [file] = exportArtwork(alone(sheet), {
    ...options,
    panel,
    marks: false,
    baseName: name,
  }).files;
  writeFileSync(join(folder, file.name), file.text);
  return join(folder, file.name);
}

/** Along a side of gerbv's largest window. */
const MOST_PIXELS = 2000;

/** The side of a square that holds one cell. */
function viewOf(sheet: Sheet) {
  const [a, b] = vectorsOf(sheet);
  return Math.max(...[0, 1].map((axis) => Math.abs(a[axis]) + Math.abs(b[axis])));
}

/**
 * Pixels per millimetre. gerbv moves each corner to a whole pixel. Edges along the axes lie on one
 * already, and others need more.
 */
function resolutionOf(sheet: Sheet) {
  const { contours, lattice } = unitCellOf(sheet);
  const isSlanted = contours
    .flatMap((contour) => edgesOf(contour, lattice))
    .some(
      ({ from, to, bulge }) => !bulge && plane.minus(to, from).every((d) => Math.abs(d) > 1e-9),
    );
  return isSlanted ? Math.min(200, Math.floor(MOST_PIXELS / viewOf(sheet))) : 80;
}

const pixelsOf = (sheet: Sheet) => 2 * Math.ceil((viewOf(sheet) * resolutionOf(sheet)) / 2);

/** The mean darkness over one cell at the middle of a picture. */
function shareIn(path: string, sheet: Sheet) {
  const [{ red }, pixels] = [readPicture(path, resolutionOf(sheet)), pixelsOf(sheet)];
  const [[ax, ay], [bx, by]] = vectorsOf(sheet).map((vector) =>
    plane.times(vector, resolutionOf(sheet)),
  );
  const area = ax * by - ay * bx;
  let dark = 0;
  for (let row = 0, i = 0; row < pixels; row++) {
    for (let x = 0.5 - pixels / 2, y = pixels / 2 - row - 0.5; x < pixels / 2; x++, i++) {
      const reach = Math.max(Math.abs(x * by - y * bx), Math.abs(y * ax - x * ay));
      if (reach < area / 2) dark += 1 - red[i] / 255;
    }
  }
  return dark / area;
}

function gerbvShare(path: string, sheet: Sheet) {
  const pixels = pixelsOf(sheet);
  const corner = ((sideOf(sheet) - pixels / resolutionOf(sheet)) / 2 / 25.4).toFixed(6);
  const { stderr } = output('gerbv', [
    ...['--export=png', '--border=0', '--antialias', `--output=${path}.png`],
    ...['--background=#FFFFFF', '--foreground=#000000FF', `--origin=${corner}x${corner}`],
    ...[`--window=${pixels}x${pixels}`, `--dpi=${25.4 * resolutionOf(sheet)}`, path],
  ]);
  expect(stderr).toBe('');
  return shareIn(`${path}.png`, sheet);
}

function rsvgShare(path: string, sheet: Sheet) {
  const [pixels, size] = [pixelsOf(sheet), Math.round(sideOf(sheet) * resolutionOf(sheet))];
  const corner = Math.round((pixels - size) / 2);
  output('rsvg-convert', [
    ...[`--width=${size}`, `--height=${size}`, `--left=${corner}`, `--top=${corner}`],
    ...[`--page-width=${pixels}`, `--page-height=${pixels}`, `--output=${path}.png`, path],
  ]);
  return shareIn(`${path}.png`, sheet);
}

describe.skipIf(!runs('gerbv', '--version'))('gerbv', () => {
  test.each(PANELS)('draws the metal of $name to 0.5 %', ({ name, sheet }) => {
    const share = gerbvShare(save(name, sheet, { format: 'gerber' }), sheet);
    expect(Math.abs(share / shareOf(sheet) - 1)).toBeLessThan(0.005);
  });

  test('draws a flattened ring that is wider by the etch allowance', () => {
    const [{ sheet }] = SHEETS.filter(({ name }) => name === 'ring-triangular-0');
    const path = save('etched', sheet, { format: 'gerber', etch: 2e-4, flatten: true });
    const area = Math.PI * (4.6e-3 ** 2 - 3.6e-3 ** 2);
    expect(gerbvShare(path, sheet) / (area / cellArea(latticeOf(sheet)))).toBeCloseTo(1, 2);
  });
});

test
  .skipIf(!runs('rsvg-convert', '--version'))
  .each(PANELS.filter(({ name }) => /rings|nested|skew|slots$|pierced|hexagon/.test(name)))(
  'the SVG of $name has its metal',
  ({ name, sheet }) => {
    const share = rsvgShare(save(name, sheet, { format: 'svg' }), sheet);
    expect(Math.abs(share / shareOf(sheet) - 1)).toBeLessThan(0.01);
  },
);

// Every outline is cut to one cell at the panel's middle. Those of holes run the other way.
const AREAS = `
import json, math, sys
from ezdxf import recover
from ezdxf.math import Vec2, bulge_to_arc

def points(polyline):
    corners = [(Vec2(v.dxf.location), v.dxf.bulge) for v in polyline.vertices]
    for (start, bulge), (end, _) in zip(corners, corners[1:] + corners[:1]):
        yield start
        if bulge:
            center = bulge_to_arc(start, end, bulge)[0]
            yield from (center + (start - center).rotate(4 * math.atan(bulge) * i / 48) for i in range(1, 48))

def within(polygon, cell):
    for a, b in zip(cell, cell[1:] + cell[:1]):
        depths, kept = [(b - a).det(p - a) for p in polygon], []
        for i, p in enumerate(polygon):
            if (depths[i - 1] < 0) != (depths[i] < 0):
                kept.append(p.lerp(polygon[i - 1], depths[i] / (depths[i] - depths[i - 1])))
            if depths[i] >= 0:
                kept.append(p)
        polygon = kept
    return sum(polygon[i - 1].det(p) for i, p in enumerate(polygon)) / 2

results = []
for path, side, (a, b) in json.load(sys.stdin):
    drawing, audit = recover.readfile(path)
    a, b = Vec2(a), Vec2(b)
    cell = [Vec2(side, side) / 2 + a * u + b * v for u, v in ((-.5, -.5), (.5, -.5), (.5, .5), (-.5, .5))]
    metal, border = 0, math.inf
    for entity in drawing.modelspace():
        copies = entity.multi_insert() if entity.dxftype() == "INSERT" else None
        for shape in [s for copy in copies for s in copy.virtual_entities()] if copies else [entity]:
            assert shape.is_closed
            polygon = list(points(shape))
            metal += {"METAL": 1, "HOLES": -1, "OUTLINE": 0}[shape.dxf.layer] * within(polygon, cell)
            least = min(min(p.x, p.y, side - p.x, side - p.y) for p in polygon)
            border = min(border, least if shape.dxf.layer == "HOLES" or least < -1e-5 else math.inf)
    results.append(dict(share=metal / a.det(b), border=min(border, side), faults=len(audit.errors)))
print(json.dumps(results))`;

test.skipIf(!hasModule('ezdxf'))(
  'ezdxf finds the metal of every sheet, all on the panel, and a solid border round holes',
  () => {
    const jobs = PANELS.map(({ name, sheet }) => {
      return [save(name, sheet, { format: 'dxf' }), sideOf(sheet), vectorsOf(sheet)];
    });
    const results = JSON.parse(output(PYTHON, ['-c', AREAS], JSON.stringify(jobs)).stdout);
    PANELS.forEach(({ name, sheet }, i) => {
      const narrowest = SHEET_KINDS[sheet.kind].narrowestFeature(sheet) * 1e3;
      expect(Math.abs(results[i].share / shareOf(sheet) - 1), name).toBeLessThan(0.005);
      expect(results[i].border, name).toBeGreaterThan(narrowest / 2 - 1e-5);
      expect(results[i].faults, name).toBe(0);
    });
  },
  120_000,
);

/** The farthest that a point of one sheet's boundary lies from the other's, in metres. */
function apart(sheet: Sheet, other: Sheet) {
  const [own, others] = [sheet, other]
    .map(unitCellOf)
    .map(({ contours, lattice }) => contours.flatMap((contour) => edgesOf(contour, lattice)));
  const search = imageSearch([others], latticeOf(other));
  const distances = own
    .flatMap((edge) => [0, 0.3, 0.7].map((share) => pointAt(edge, share)))
    .map((point) =>
      search(edgeAt(point), 1e-6)
        .map(({ offset }) => plane.minus(point, offset))
        .flatMap((moved) => others.map((edge) => distance(nearestOn(edge, moved), moved))),
    );
  return Math.max(...distances.map((each) => Math.min(...each)));
}

test.each(SHEETS)('a cell of $name reads back as the same outline', ({ name, sheet }) => {
  const { files, warnings } = exportCells(alone(sheet));
  const { shape, warnings: remarks } = readDxf(files[0].text, files[0].name);
  const kind = files[0].name.endsWith('slots.dxf') ? 'grid' : 'patch';
  const back: Sheet = { ...sheet, kind, ratio: 1, pattern: { ...sheet.pattern, shapes: [shape] } };
  expect(remarks).toEqual([]);
  expect(warnings).toHaveLength(name === 'mesh-with-islands' ? 1 : 0);
  expect(shareOf(back)).toBeCloseTo(shareOf(sheet), 5);
  expect(Math.max(apart(sheet, back), apart(back, sheet))).toBeLessThan(1e-8);
});

const panel = { width: 0.08, height: 0.08 };
const textOf = (sheet: Sheet, options: Partial<ArtworkOptions> = {}) =>
  exportArtwork(alone(sheet), { format: 'gerber', panel, ...options }).files[0].text;
const fixture = (name: string) => SHAPED_STACKS[name].layers.find(isPatterned)!;

test('arcs are written as arcs', () => {
  const ring = fixture('ring-triangular');
  expect(textOf(ring).match(/I-?\d+J-?\d+D01/g)).toHaveLength(2 * 2 * 4);
  expect(textOf(ring, { format: 'dxf' }).match(/\n 42\n-?1\n/g)).toHaveLength(4);
  expect(textOf(ring, { format: 'svg' })).toContain('A3.7,3.7 ');
});

test('a meander fills the panel with whole periods, in one outline', () => {
  const text = textOf(fixture('meander'), { panel: { width: 0.06, height: 0.08 }, marks: false });
  const xs = [...text.matchAll(/^X(-?\d+)Y/gm)].map(([, x]) => Number(x));
  expect(text.match(/G36|%SRX.*/g)).toEqual(['%SRX1Y10I0J8*%', 'G36']);
  expect([Math.min(...xs), Math.max(...xs), xs.length]).toEqual([0, 60e6, 20 * 8 + 5]);
});

test('sheets of unequal cells keep their places against each other', () => {
  const { files } = exportArtwork(SHAPED_STACKS['periods-two-to-one'], { format: 'dxf', panel });
  const [small, large] = files.map(({ text }) => Number(/INSERT[^]*?\n 10\n(.*)/.exec(text)?.[1]));
  expect((large - small) / 4).toBeCloseTo(Math.round((large - small) / 4), 6);
});

test('a large panel stays a small file', () => {
  const large = { width: 1, height: 1 };
  for (const format of ['gerber', 'dxf', 'svg'] as const) {
    expect(textOf(fixture('tripole-slots'), { format, panel: large }).length).toBeLessThan(5e3);
    // A line for each cell in Gerber, and an array for each row in the others.
    const limit = format === 'gerber' ? 30 * 125 ** 2 : 400 * 125 * Math.SQRT2;
    const turned = textOf(sheetOf(AWKWARD['turned-crosses']), { format, panel: large });
    expect(turned.length).toBeLessThan(limit);
  }
});

test('what cannot be drawn is refused, with its cause', () => {
  const split = fixture('split-ring-turned');
  expect(() => textOf(split, { etch: 0.9e-3 })).toThrow(/no opening: it has only 800 µm/);
  expect(() => textOf(split, { etch: -0.7e-3 })).toThrow(/no metal: it has only 700 µm/);
  expect(() => textOf(split, { panel: { width: 7e-3, height: 1 } })).toThrow(/no whole cell/);
  const fine = { ...sheetOf(AWKWARD['turned-split-rings']), period: 8e-4, ratio: 0.1 };
  expect(() => textOf(fine, { panel: { width: 1, height: 1 } })).toThrow(/only along x and y/);
  expect(() => exportCells(layersOf(STAGGERED))).toThrow(/meets a hole/);
});
