import type { Sheet, Stack } from '@fss-stack/core';
import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { exportArtwork, type ArtworkOptions } from '../../../src/manufacture/artwork/export.js';
import { AIR, AWKWARD_NAME, STACK } from '../../rendering/plot/support.js';

const panel = { width: 0.04, height: 0.03 };
const filesOf = (options: Partial<ArtworkOptions> = {}, stack = STACK) =>
  exportArtwork(stack, { format: 'gerber', panel, ...options }).files;
const single = (sheet: Sheet): Stack => ({ incident: AIR, exit: AIR, layers: [sheet] });

test('each metal layer has a file, in order, and the ground plane too', () => {
  const files = filesOf({ baseName: '../my filter' }, { ...STACK, exit: 'ground' });
  expect(files.map((file) => file.name.replace('_my_filter-', ''))).toEqual([
    'layer01-patch.gbr',
    'layer03-grid.gbr',
    'layer05-ground.gbr',
    'outline.gko',
    'stackup.csv',
  ]);
  expect(files.slice(0, 4).map((file) => /FileFunction,(.*)\*/.exec(file.text)?.[1])).toEqual([
    'Copper,L1,Top',
    'Copper,L2,Inr',
    'Copper,L3,Bot',
    'Profile,NP',
  ]);
});

const PATCH = { kind: 'patch', period: 5e-3, ratio: 0.8 } as const;
const slab = (permittivity: number) => ({ kind: 'slab', thickness: 1e-3, permittivity }) as const;

test.each([
  ['on the incident face', [PATCH, slab(3)], AIR, 'Copper,L1,Top'],
  ['free-standing', [PATCH], AIR, 'Copper,L1,Top'],
  ['on the exit face', [slab(3), PATCH], AIR, 'Copper,L2,Bot'],
  ['on the exit face, before foam', [slab(3), PATCH, slab(1.05)], AIR, 'Copper,L2,Bot'],
  ['a ground plane', [{ ...PATCH, resistance: 100 }, slab(1)], 'ground', 'Copper,L2,Bot'],
] as const)('lone copper that is %s is marked so, in the table too', (_, layers, exit, marked) => {
  const files = filesOf({}, { incident: AIR, exit, layers });
  const { name, text } = files.at(-3)!;
  expect(text).toContain(`FileFunction,${marked}*`);
  expect(files.at(-1)!.text).toContain(`${name},${marked.replaceAll(',', ' ')},`);
});

test('a flattened DXF has a polyline for each cell and no array, up to a limit', () => {
  const flat = (side: number) =>
    filesOf(
      { format: 'dxf', flatten: true, marks: false, panel: { width: side, height: side } },
      single(PATCH),
    )[0].text;
  expect(flat(0.02).match(/POLYLINE\n +8\nMETAL/g)).toHaveLength(16);
  expect(flat(0.02)).not.toContain('INSERT');
  expect(() => flat(2)).toThrow(/100000 cells/);
});

test('cells are whole, fill the panel, and keep their shift', () => {
  const shift = fc.double({ min: -2, max: 2, noNaN: true });
  const side = fc.integer({ min: 10, max: 300 });
  const check = (x: number, y: number, width: number, height: number) => {
    const size = { width: width / 1e3, height: height / 1e3 };
    const [plain, moved] = [[0, 0] as const, [x, y] as const].map((shift) => {
      const stack = single({ kind: 'patch', period: 3e-3, ratio: 0.5, shift });
      const [{ text }] = filesOf({ format: 'dxf', panel: size }, stack);
      const insert = text.slice(text.indexOf('INSERT'));
      const [left, bottom, columns, rows] = [10, 20, 70, 71].map((code) =>
        Number(new RegExp(`\n ${code}\n(.*)`).exec(insert)![1]),
      );
      return { first: [left, bottom], columns, rows };
    });
    expect(plain.first[0] + 1.5 * (plain.columns - 1)).toBeCloseTo(width / 2, 6);
    for (const [axis, length, count, periods] of [
      // From the incident side, the design's x points left.
      [0, width, moved.columns, -x],
      [1, height, moved.rows, y],
    ]) {
      const start = moved.first[axis] - 1.5;
      for (const border of [start, length - start - 3 * count]) {
        expect(border).toBeGreaterThan(-1e-6);
        expect(border).toBeLessThan(3);
      }
      const turns = (moved.first[axis] - plain.first[axis]) / 3 - periods;
      expect(turns).toBeCloseTo(Math.round(turns), 6);
    }
  };
  fc.assert(fc.property(shift, shift, side, side, check), { seed: 1 });
});

test.each(['gerber', 'dxf', 'svg'] as const)(
  'a %s file does not grow with the number of cells',
  (format) => {
    const [small, large] = [1, 50].map(
      (times) => filesOf({ format, panel: { width: 0.04 * times, height: 0.03 * times } })[1].text,
    );
    expect(large.split(/[\n<]/)).toHaveLength(small.split(/[\n<]/).length);
    expect(large.length).toBeLessThan(1.2 * small.length);
  },
);

test('the stack-up table gives finished and drawn widths, and keeps the name as text', () => {
  const { text } = filesOf({ etch: 20e-6, name: AWKWARD_NAME }).at(-1)!;
  const rows = Papa.parse<string[]>(text, { newline: '\n' }).data;
  expect(rows[0].slice(6, 10)).toEqual([
    'Period (mm)',
    'Finished metal width (mm)',
    'Finished opening (mm)',
    'Drawn metal width (mm)',
  ]);
  expect(rows.slice(1, 4).map(String)).toEqual([
    '1,patch,metal,,,,5,4,1,4.02,0,0,8,6,fss-layer01-patch.gbr,Copper L1 Top,5,air above, layer 2 (RO4003C) below',
    '2,slab,RO4003C,1,3.55,0.0027,,,,,,,,,,,,',
    '3,grid,metal,,,,5,2,3,2.02,-2.5,0,7,6,fss-layer03-grid.gbr,Copper L2 Bot,5,Buried: layer 2 (RO4003C) above, layer 4 (ε 2.2) below',
  ]);
  expect(rows).toContainEqual(['Design', `'${AWKWARD_NAME}`]);
});

test('the stack-up table names copper, both periods, and what buries a sheet', () => {
  const pattern = { secondPeriod: 7e-3, shapes: [{ kind: 'circle', diameter: 4e-3 }] } as const;
  const tableOf = (conductivity: number, ...beyond: Stack['layers']) => {
    const sheet = { ...PATCH, pattern, conductivity };
    const layers = [{ ...slab(3), material: 'RO3003' }, sheet, ...beyond];
    const { text } = filesOf({}, { incident: AIR, exit: AIR, layers }).at(-1)!;
    return { text, row: Papa.parse<any>(text, { header: true }).data[1] };
  };
  const [buried, outer] = [tableOf(5.8e7, slab(2)), tableOf(3.7e7)];
  expect(buried.row).toMatchObject({
    Material: 'Copper, 58 MS/m',
    'Period (mm)': '5',
    'Second period (mm)': '7',
    Position: 'Buried: layer 1 (RO3003) above, layer 3 (ε 2) below',
  });
  expect(outer.row).toMatchObject({
    Material: 'metal, 37 MS/m',
    Position: 'layer 1 (RO3003) above, air below',
  });
  expect([buried, outer].map(({ text }) => text.includes('Buried copper'))).toEqual([true, false]);
});

test('in Gerber a name is one comment, which reads back', () => {
  const [plain, named] = ['x', AWKWARD_NAME].map((name) => filesOf({ name })[0].text.split('\n'));
  expect(named.slice(1)).toEqual(plain.slice(1));
  const [, escaped] = /^G04 Design: ([ -$&-)+-~]*)\*$/.exec(named[0])!;
  const text = escaped.replace(/\\u(\w{4})|\\U(\w{8})/g, (_, a, b) =>
    String.fromCodePoint(parseInt(a ?? b, 16)),
  );
  expect(text).toBe(AWKWARD_NAME);
});

test('in DXF a name is one comment of at most 255 characters', () => {
  const [plain, named] = ['x', AWKWARD_NAME.repeat(9)].map((name) =>
    filesOf({ format: 'dxf', name })[0].text.split('\n'),
  );
  expect(named.slice(2)).toEqual(plain.slice(2));
  expect(named[1]).toMatch(/^Design: [ -\]_-~]{200,247}$/);
});

test('plain sheets with a small common cell stay in register, as the solver takes them', () => {
  const drawn = (first: Sheet) =>
    filesOf(
      { panel: { width: 0.08, height: 0.08 } },
      { ...STACK, layers: [first, slab(3), { ...PATCH, period: 8e-3 }] },
    )[0].text.replace(/^(G04|%TF).*$/gm, '');
  const shapes = [{ kind: 'rectangle', size: [3.2e-3, 3.2e-3] }] as const;
  const plain = { ...PATCH, period: 4e-3 };
  expect(drawn(plain)).toBe(drawn({ ...plain, ratio: 1, pattern: { shapes } }));
});

test('a layer with no geometry is reported, and an empty sheet has no file', () => {
  const layers = [
    ...STACK.layers,
    { kind: 'lumped', topology: 'series', resistance: 50 },
    STACK.layers[3],
    { kind: 'patch', period: 1e-3, ratio: 0 },
  ] as const;
  const { files, warnings } = exportArtwork({ ...STACK, layers }, { format: 'svg', panel });
  expect(files).toHaveLength(3);
  expect(warnings).toMatchObject([{ code: 'no-artwork', layers: [4] }]);
});

describe('refusals', () => {
  test.each<[Partial<ArtworkOptions>, Stack, RegExp]>([
    [{ etch: 1e-3 }, STACK, /leaves layers\[0\] no opening: it has only 1 mm/],
    [{ etch: -2.5e-3 }, STACK, /leaves layers\[2\] no metal: it has only 2 mm/],
    [{ etch: NaN }, STACK, /must be a length/],
    [{ panel: { width: 4e-3, height: 1 } }, STACK, /no whole cell/],
    [{ panel: { width: 2.1, height: 1 } }, STACK, /at most 2 m/],
    [{ panel: { width: NaN, height: 1 } }, STACK, /above 0/],
    [{}, single({ kind: 'patch', period: 1e-6, ratio: 0.5 }), /more than 32767 cells/],
    [{}, single({ kind: 'grid', period: 1e-6, ratio: 0.95 }), /feature below/],
    [{}, { ...STACK, layers: [STACK.layers[1]] }, /no metal sheet/],
    [{ format: 'gds' as 'svg' }, STACK, /gerber, dxf, svg/],
  ])('%j', (options, stack, message) => {
    expect(() => filesOf(options, stack)).toThrow(message);
  });
});
