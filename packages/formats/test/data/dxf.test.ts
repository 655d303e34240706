// Clauses of the DXF reference that change which metal a drawing has.
import { expect, test } from 'vitest';
import { edgesThrough, plane } from '@fss-stack/core/internal';
import { readDxf } from '../../src/data/dxf/read.js';
import { decodeText } from '../../src/index.js';

/** Codes and values in turn, with spaces between them. */
function drawing(entities: string, { header = '', layers = '', blocks = '' } = {}) {
  const sections = {
    HEADER: `${header} 9 $INSUNITS 70 4`,
    TABLES: `0 TABLE 2 LAYER ${layers} 0 ENDTAB`,
    BLOCKS: blocks,
    ENTITIES: entities,
  };
  const parts = Object.entries(sections).map(
    ([name, all]) => `0 SECTION 2 ${name} ${all} 0 ENDSEC`,
  );
  return `${parts.join(' ')} 0 EOF`.replace(/ +/g, '\n');
}

const squareMillimetres = (text: string, layer?: string) =>
  readDxf(text, 'a.dxf', { layer }).shape.contours.reduce(
    (sum, outline) => sum + 1e6 * plane.areaOf(edgesThrough(outline)),
    0,
  );
const circle = (radius: number, layer = '0') => `0 CIRCLE 8 ${layer} 10 0 20 0 40 ${radius}`;
const expectDiscs = (text: string, discs: number, layer?: string) =>
  expect(squareMillimetres(text, layer) / Math.PI).toBeCloseTo(discs, 3);

test('freezing the layer of an INSERT hides its whole block, and turning it off does not', () => {
  const blocks = `0 BLOCK 2 hole ${circle(1, 'copper')} 0 ENDBLK`;
  const entities = `${circle(2, 'copper')} 0 INSERT 8 spare 2 hole`;
  const frozen = drawing(entities, { blocks, layers: '0 LAYER 2 spare 70 1 62 7' });
  expectDiscs(frozen, 4);
  expectDiscs(frozen, 4, 'copper');
  expectDiscs(drawing(entities, { blocks, layers: '0 LAYER 2 spare 70 0 62 -7' }), 3);
});

test('an external reference matters only on a layer that is read', () => {
  const blocks = '0 BLOCK 2 title 70 4 0 ENDBLK';
  const text = drawing(`${circle(2, 'copper')} 0 INSERT 8 frame 2 title`, { blocks });
  expectDiscs(text, 4, 'copper');
  for (const layer of [undefined, 'frame'])
    expect(() => squareMillimetres(text, layer)).toThrow(/needs the block "title"/);
});

test.each(['6.283', '6.2832', '6.28319'])('an ellipse that ends at %s is whole', (end) => {
  expectDiscs(drawing(`${circle(2)} 0 ELLIPSE 10 0 20 0 11 1 21 0 40 0.5 41 0 42 ${end}`), 3.5);
});

test('a very short arc is no circle', () => {
  expectDiscs(drawing(`${circle(2)} 0 ARC 10 0 20 0 40 1 50 30 51 30.0001`), 4);
});

test('a bulge that is only rounding loses no hole', () => {
  for (let turn = 0; turn < 40; turn++) {
    const corners = [0, 1, 2, 3].map((i) => {
      const angle = turn + (i * Math.PI) / 2;
      return `10 ${2 * Math.cos(angle)} 20 ${2 * Math.sin(angle)} 42 ${(1 + turn / 40) * -1e-17}`;
    });
    expectDiscs(drawing(`0 LWPOLYLINE 70 1 ${corners.join(' ')} ${circle(1)}`), 8 / Math.PI - 1);
  }
});

test('a SOLID is filled, even within other metal', () => {
  const solid = '0 SOLID 10 0 20 0 11 1 21 0 12 0 22 1 13 1 23 1';
  expectDiscs(drawing(`${circle(3)} ${solid}`), 9);
  expectDiscs(drawing(`${circle(3)} ${circle(2)} ${solid}`), 5 + 1 / Math.PI);
});

const point = ([x, y, z]: number[], i = 0) => `1${i} ${x} 2${i} ${y} 3${i} ${z}`;
const line = (from: number[], to: number[]) => `0 LINE ${point(from)} ${point(to, 1)}`;
test.each<[string, (corners: number[][]) => string]>([
  ['LINE', (all) => all.map((to, i) => line(all.at(i - 1)!, to)).join(' ')],
  ['POLYLINE', (all) => `0 POLYLINE 70 9 ${all.map((at) => `0 VERTEX ${point(at)}`).join(' ')}`],
  [
    'SPLINE',
    (all) =>
      `0 SPLINE 71 1 40 0 40 0 40 1 40 2 40 3 40 3 ${[...all, all[0]].map((at) => point(at)).join(' ')}`,
  ],
])('a %s may lie at any height, but not on a slope', (type, entities) => {
  const triangle = (top: number) =>
    entities([
      [0, 0, 5],
      [2, 0, 5],
      [0, 2, top],
    ]);
  const upright = line([0, 0, 0], [0, 0, 5]);
  expect(squareMillimetres(drawing(`${triangle(5 + 1e-9)} ${upright}`))).toBeCloseTo(2, 9);
  expect(() => squareMillimetres(drawing(triangle(6)))).toThrow(`${type} is not in the xy plane`);
});

test.each([
  ['медь', 1252, String.raw`\U+043C\U+0435\U+0434\U+044c`],
  ['медь', 1251, '\xec\xe5\xe4\xfc'],
  ['铜层', 936, '\xcd\xad\xb2\xe3'],
  ['铜层', 1252, String.raw`\M+5CDAD\M+5B2E3`],
  ['銅', 932, '\x93\xba'],
  ['Maß', 1252, 'Ma\xdf'],
])('the layer %s is found in code page %i', (name, page, written) => {
  const header = `9 $ACADVER 1 AC1015 9 $DWGCODEPAGE 3 ANSI_${page}`;
  const text = drawing(`${circle(2)} ${circle(1, written)}`, { header });
  expectDiscs(decodeText(Buffer.from(text, 'latin1')), 1, name);
});

test('a binary drawing and an unsuitable unit are named as the cause', () => {
  expect(() => decodeText(Buffer.from('AutoCAD Binary DXF\r\n\x1a\0'))).toThrow(/as ASCII DXF/);
  const inMiles = drawing(circle(1)).replace('$INSUNITS\n70\n4', () => '$INSUNITS\n70\n3');
  expect(() => squareMillimetres(inMiles)).toThrow(/\$INSUNITS is 3/);
});
