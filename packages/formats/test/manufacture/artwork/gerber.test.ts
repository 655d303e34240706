// Clauses of Ucamco's Gerber Layer Format Specification that gerbv does not enforce.
import { plane } from '@fss-stack/core/internal';
import { expect, test } from 'vitest';
import { exportArtwork, type ArtworkFormat } from '../../../src/index.js';
import { layersOf } from '../support.js';

function exported(layer: string, side: number, format: ArtworkFormat = 'gerber') {
  const panel = { width: side, height: side };
  const { files, warnings } = exportArtwork(layersOf(layer), { format, panel, marks: false });
  return { text: files[0].text, warnings: warnings.map(({ code }) => code) };
}

/** Each region's corners in nanometres, with the first again at the end, and its area as a polygon. */
function regionsOf(text: string) {
  return [...text.matchAll(/G36\*([^]*?)G37/g)].map(({ 1: body, index }) => {
    const corners = [...body.matchAll(/X(-?\d+)Y(-?\d+)/g)].map(([, x, y]) => [+x, +y] as const);
    const edges = corners.slice(1).map((to, i) => ({ from: corners[i], to, bulge: 0 }));
    const sign = text.lastIndexOf('%LPC', index) > text.lastIndexOf('%LPD', index) ? -1 : 1;
    return { corners, area: sign * Math.abs(plane.areaOf(edges)) };
  });
}

function expectSimple(text: string) {
  for (const { corners } of regionsOf(text)) {
    expect(corners.at(-1)).toEqual(corners[0]);
    expect(new Set(corners.map(String)).size).toBe(corners.length - 1);
  }
}
const darkArea = (text: string) => regionsOf(text).reduce((sum, { area }) => sum + area, 0);

const pixels = (...rows: string[]) =>
  rows
    .flatMap((row, y) =>
      [...row].flatMap((pixel, x) =>
        pixel === '#' ? `rectangle: { size: 1 mm, at: [${x - 2} mm, ${y - 2} mm] }` : [],
      ),
    )
    .join();

test.each([
  ['a loop that closes at a corner', ['##.', '#.#', '###']],
  ['holes that meet at a corner', ['####', '#.##', '##.#', '####']],
  [
    'an island in such a loop',
    ['######.', '#.....#', '#.###.#', '#.#.#.#', '#.##..#', '#.....#', '#######'],
  ],
])('no contour of %s touches itself (4.10.3)', (_, rows) => {
  const count = rows.join('').replaceAll('.', '').length;
  for (const [kind, area] of [
    ['metal', count],
    ['slots', 100 - count],
  ] as const) {
    const { text } = exported(`${kind}: { period: 10 mm, shapes: [${pixels(...rows)}] }`, 0.01);
    expectSimple(text);
    expect(darkArea(text) / 1e12).toBeCloseTo(area, 9);
  }
});

test('a hole that is tangent to the rim has a contour of its own (4.10.3)', () => {
  const shapes =
    'circle: { diameter: 8 mm }, circle: { diameter: 4 mm, at: [1.2 mm, 1.6 mm], cut: true }';
  const { text } = exported(`metal: { period: 10 mm, shapes: [${shapes}] }`, 0.01);
  expectSimple(text);
  expect(regionsOf(text).map(({ area }) => Math.sign(area))).toEqual([1, -1]);
});

test('rounding leaves no draw of zero length (4.10.3)', () => {
  const points = '[0, 0], [1200 nm, 0], [1200.3 nm, 0.3 nm], [1200.3 nm, 1200 nm], [0, 1200 nm]';
  const shape = `polygon: { points: [${points}], at: [-600 nm, -600 nm] }`;
  expectSimple(exported(`metal: { period: 2 um, shapes: [${shape}] }`, 2e-6).text);
});

test('a disc too small for arcs stays round, and features below 1 µm get a warning (4.14)', () => {
  const discs = (period: number) =>
    `metal: { period: ${period} um, shapes: [circle: { diameter: 1.2 um }] }`;
  const { text, warnings } = exported(discs(3), 3e-6);
  expect(text).not.toMatch(/G0[23]\*/);
  expect(darkArea(text) / (Math.PI * 600 ** 2)).toBeGreaterThan(1 - (2 * 10) / 600);
  expect(warnings).toEqual([]);
  expect(exported(discs(2), 2e-6).warnings).toEqual(['fine-features']);
  expect(exported(discs(2), 2e-6, 'dxf').warnings).toEqual([]);
});

test.each([
  ['gerber', /SRX\d+Y(\d+)I[\d.]+J([\d.]+)/],
  ['dxf', /\n 71\n(\d+)\n 44\n.*\n 45\n(.*)/],
] as const)(
  'the last row of a large array lies within 1 nm of its place in %s (4.12)',
  (format, step) => {
    const layer =
      'metal: { period: 50 um, lattice: triangular, shapes: [circle: { diameter: 40 um }] }';
    const [, rows, pitch] = step.exec(exported(layer, 0.5, format).text)!.map(Number);
    expect(rows).toBeGreaterThan(5000);
    expect(rows * Math.abs(pitch - 0.05 * Math.sqrt(3))).toBeLessThan(1e-6);
  },
);

test('a strip whose two sides touch is drawn in parts (4.10.3)', () => {
  const chain = pixels('#.', '.#');
  for (const kind of ['metal', 'slots']) {
    const { text } = exported(`${kind}: { period: [2 mm, 4 mm], shapes: [${chain}] }`, 0.01);
    expectSimple(text);
    expect(regionsOf(text).length).toBeGreaterThan(1);
  }
});

test.each([
  [
    'with a spike',
    'period: 10 mm, shapes: [rectangle: { size: [10 mm, 5 mm] }, polygon: { points: [[-1 mm, -2.5 mm], [0, -1.5 mm], [5 mm, -4.5 mm]] }]',
    [10, 158 / 3],
  ],
  [
    'with a needle',
    'period: 10 mm, shapes: [rectangle: { size: [10 mm, 7 mm] }, polygon: { points: [[3 mm, 5.5 mm], [-4 mm, -4.5 mm], [3.5 mm, 6 mm]] }]',
    [10, 70.3],
  ],
  [
    'that touches the next',
    `period: 5 mm, shapes: [${pixels('###..', '..###', '#.###', '.####', '.##.#')}]`,
    [5, 17],
  ],
])('a strip %s ends in a cut across its own metal', (_, keys, [period, area]) => {
  const { text } = exported(`metal: { ${keys} }`, 0.05);
  const periods = darkArea(text) / 1e12 / area;
  expect(periods).toBeGreaterThan(40 / period - 0.5);
  expect(periods).toBeLessThan(50 / period + 0.5);
  expect(periods).toBeCloseTo(Math.round(periods), 5);
});
