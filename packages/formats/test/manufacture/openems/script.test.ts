import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { complex, type Complex, type Layer, type Sheet, type Stack } from '@fss-stack/core';
import { plane, SHEET_KINDS, withLoadsAs } from '@fss-stack/core/internal';
import { describe, expect, test } from 'vitest';
import { quarterCell } from '../../../src/manufacture/openems/quarter-cell.js';
import { exportOpenEms } from '../../../src/manufacture/openems/script.js';
import { entryAt, referenceAt } from '../../../src/data/touchstone/network.js';
import { parseTouchstone } from '../../../src/data/touchstone/parse.js';
import {
  AIR,
  AWKWARD_NAME,
  hasModule,
  output,
  PYTHON,
  STACK,
  temporaryFolder,
} from '../../rendering/plot/support.js';
import { layersOf, SHAPED_STACKS } from '../support.js';

const frequenciesHz = [9e9, 10e9];
const withLayer = (layer: Layer): Stack => ({ ...STACK, layers: [...STACK.layers, layer] });
const edgesOf = (polygon: readonly (readonly [number, number])[]) =>
  plane.edgesThrough(polygon.map((point) => plane.vertexAt(point)));
const codes = (stack: Stack, sweep = frequenciesHz) =>
  exportOpenEms(stack, { frequenciesHz: sweep }).warnings.map((w) => w.code);

test("the quarter cell follows each sheet's shift from the first", () => {
  const patch = { kind: 'patch', period: 1, ratio: 0.5 } as const;
  const layers = [
    { ...patch, shift: [0.25, 0.25] },
    STACK.layers[1],
    { ...patch, shift: [0.75, 0.25] },
  ] as const;
  const { size, sheets } = quarterCell({ ...STACK, layers })!;
  expect(size).toEqual([0.5, 0.5]);
  const isMetal = (index: number, x: number, y: number) =>
    sheets.get(index)!.metal.filter((polygon) => plane.windingAbout(edgesOf(polygon), [x, y]));
  expect([0, 2].map((i) => [0.1, 0.4].map((x) => isMetal(i, x, 0.1).length))).toEqual([
    [1, 0],
    [0, 1],
  ]);
  expect(sheets.get(2)!.edges).toEqual([[0.25], [0.25]]);
});

const metal = (shape: string, lattice = '') =>
  `metal: { period: 10 mm, ${lattice} shapes: [${shape}] }`;
const DIPOLE = 'rectangle: { size: [8 mm, 1 mm], at: [1.3 mm, -2.1 mm]';

test.each<[string, Stack, number, number[]]>([
  ['a loop', SHAPED_STACKS.loop, 0, [5, 5]],
  ['a rectangular lattice', SHAPED_STACKS['dipoles-rectangular-lattice'], 0, [7, 3]],
  ['a triangular lattice', SHAPED_STACKS['ring-triangular'], 0, [5, 5 * Math.sqrt(3)]],
  ['periods of 4 and 8 mm', SHAPED_STACKS['periods-two-to-one'], 0, [4, 4]],
  ['a dipole off the centre', layersOf(metal(`${DIPOLE} }`)), 0, [5, 5]],
  ['a turned sheet', layersOf(metal(`${DIPOLE} }`, 'rotate: 110 deg,')), 20, [5, 5]],
  ['a diagonal dipole', layersOf(metal(`${DIPOLE}, rotate: 45 deg }`)), 45, [50 ** 0.5, 50 ** 0.5]],
])('the walls of %s hold its share of metal', (_, stack, turnDeg, millimetres) => {
  const cell = quarterCell(stack)!;
  expect(cell.turnDeg).toBeCloseTo(turnDeg, 6);
  expect(cell.size).toEqual(millimetres.map((side) => expect.closeTo(side / 1e3, 9)));
  for (const [index, { metal }] of cell.sheets) {
    const sheet = stack.layers[index] as Sheet;
    const area = metal.reduce((sum, polygon, i) => {
      const sign = sheet.kind === 'grid' && i > 0 ? -1 : 1;
      return sum + sign * plane.areaOf(edgesOf(polygon));
    }, 0);
    expect(area / cell.size[0] / cell.size[1]).toBeCloseTo(
      SHEET_KINDS[sheet.kind].metalShare(sheet),
      3,
    );
  }
});

test.each<[Stack, RegExp]>([
  ...['meander', 'path-v', 'polygon', 'split-ring-turned', 'tripole-slots'].map(
    (name): [Stack, RegExp] => [SHAPED_STACKS[name], /layers\[0\]: its pattern lacks two mirror/],
  ),
  [SHAPED_STACKS['twisted-dipoles'], /layers\[2\]: its pattern lacks/],
  [
    layersOf(
      metal('circle: { diameter: 2 mm }', 'lattice: 70 deg,').replace('10 mm', '[9 mm, 7 mm]'),
    ),
    /skew/,
  ],
  [
    layersOf(metal('rectangle: { size: 5 mm }, rectangle: { size: 5 mm, at: [5 mm, 5 mm] }')),
    /at a point/,
  ],
])('a stack with no quarter cell is refused: %#', (stack, message) => {
  expect(() => codes(stack)).toThrow(message);
});

test('the sweep of a triangular lattice ends at its own grating lobes, not those of its rectangle', () => {
  expect(codes(SHAPED_STACKS['ring-triangular'], [31e9])).toEqual([]);
  expect(() => codes(SHAPED_STACKS['ring-triangular'], [32e9])).toThrow(/grating lobes/);
});

test.each<[Layer, RegExp]>([
  [{ kind: 'patch', period: 4e-3, ratio: 0.5 }, /layers\[4\]: its period differs/],
  [{ kind: 'patch', period: 5e-3, ratio: 0.5, shift: [0, 0.25] }, /0 or 0.5 periods/],
  [{ kind: 'lumped', topology: 'series', resistance: 5 }, /no geometry/],
])('%j is refused', (layer, message) => {
  expect(() => codes(withLayer(layer))).toThrow(message);
});

test('what the model cannot hold is reported', () => {
  expect(codes(STACK)).toEqual(['openems-loss']);
  expect(
    codes(withLayer({ kind: 'patch', period: 5e-3, ratio: 0.5, conductivity: 5.8e7 }), [1e9]),
  ).toEqual(['openems-metal']);
  expect(codes(STACK, [1e9, 50e9])).toEqual(['openems-sweep']);
  expect(() => codes(STACK, [50e9])).toThrow(/grating lobes/);
  expect(() => codes(STACK, [])).toThrow(expect.objectContaining({ code: 'invalid-frequency' }));
});

const loadedWire = (values: string, at = 0) =>
  `metal: { period: 4 mm, shapes: [rectangle: { size: [4 mm, 0.4 mm] }],
    loads: [{ at: [${at} mm, 0 mm], size: 0.4 mm, along: x, ${values} }] }`;

test('the walls pass through a load that is off the centre', () => {
  const [{ box, axis }] = quarterCell({
    ...STACK,
    layers: layersOf(loadedWire('resistance: 50 ohm', 1.3)).layers.map((sheet) => ({
      ...withLoadsAs(sheet as Sheet, 'gap'),
      loads: (sheet as Sheet).loads,
    })),
  })!.sheets.get(0)!.loads;
  expect(axis).toBe(0);
  expect((box[0] + box[2]) % 4e-3).toBeCloseTo(0, 9);
});

const loadedLoop = (ohms: number[]) =>
  metal('loop: { side: 8 mm, trace: 1 mm }').replace(
    'shapes',
    `loads: [${ohms.map((r, i) => `{ at: [0 mm, ${i ? -3.5 : 3.5} mm], size: 1 mm, along: x, resistance: ${r} ohm }`).join()}], shapes`,
  );
const DEBYE = 'permittivity: { infinity: 2, debye: [{ delta: 2, frequency: 9 GHz }] }';

test.each<[Stack, RegExp]>([
  [layersOf(loadedLoop([50, 60])), /layers\[0\]: .* with any loads and their values/],
  [layersOf(loadedWire('resistance: 5 ohm, capacitance: 1 pF')), /loads\[0\]: .* inductance of/],
  [layersOf(loadedWire('resistance: 0 ohm')), /loads\[0\]: it is a short/],
  [layersOf(`slab: { thickness: 1 mm, ${DEBYE} }`), /layers\[0\]: its permittivity moves by 1.8 %/],
  [layersOf(`grid: { period: 4 mm, ratio: 0.5, thickness: 1 mm, fill: { ${DEBYE} } }`), /\.fill:/],
  [{ ...STACK, exit: { permittivity: 2, permeability: 2 } }, /exit: .* magnetic/],
])('a part that the script cannot state is refused by name: %#', (stack, message) => {
  expect(() => codes(stack)).toThrow(message);
});

test('like loads, and a material that hardly moves over the sweep, are taken', () => {
  expect(codes(layersOf(loadedLoop([50, 50])))).toEqual(['openems-load']);
  expect(codes(layersOf(`slab: { thickness: 1 mm, ${DEBYE} }`), [9e9, 9.1e9])).toEqual([
    'openems-dispersion',
    'openems-loss',
  ]);
});

test('one run serves both ports only where the stack is its own mirror image', () => {
  const [patch, slab] = STACK.layers;
  const mirrored = (exit: Stack['exit'], ...layers: Layer[]) =>
    exportOpenEms({ incident: AIR, exit, layers }, { frequenciesHz }).text.includes(
      'MIRROR_SYMMETRIC = True',
    );
  expect(mirrored(AIR, patch, slab, patch)).toBe(true);
  expect(mirrored(STACK.exit, patch, slab, patch)).toBe(false);
  expect(mirrored(AIR, patch, slab, { kind: 'patch', period: 5e-3, ratio: 0.7 })).toBe(false);
});

test.skipIf(!hasModule('ast'))('Python reads a name as one string', () => {
  const [plain, named] = ['x', AWKWARD_NAME].map(
    (name) => exportOpenEms(STACK, { frequenciesHz, name }).text,
  );
  expect(named.replace(/^NAME = .*/m, '')).toBe(plain.replace(/^NAME = .*/m, ''));
  const program = `import ast, json, sys
print(json.dumps([n.value.value for n in ast.parse(sys.stdin.read()).body if ast.unparse(n).startswith("NAME =")]))`;
  expect(JSON.parse(output(PYTHON, ['-c', program], named).stdout)).toEqual([AWKWARD_NAME]);
});

describe.skipIf(!hasModule('openEMS'))('in openEMS', () => {
  const folder = temporaryFolder();

  function simulate(stack: Stack, sweep: number[], name: string, ...flags: string[]) {
    const script = join(folder, name.replace(/\..*/, '.py'));
    writeFileSync(script, exportOpenEms(stack, { frequenciesHz: sweep, name: AWKWARD_NAME }).text);
    output(PYTHON, [script, '--threads', '1', ...flags]);
    return parseTouchstone(readFileSync(join(folder, name), 'utf8'), name);
  }
  const distance = (a: Complex, b: Complex) => complex.magnitude(complex.subtract(a, b));

  test('a coarse mesh follows the reference for a patch between unlike media', () => {
    const reference = JSON.parse(readFileSync('fixtures/reference/patch-D2-r80.json', 'utf8'));
    const layers = [{ kind: 'patch', period: 2e-3, ratio: 0.8 }] as const;
    const network = simulate(
      { incident: AIR, exit: { permittivity: 3 }, layers },
      reference.frequenciesHz,
      'patch.s2p',
      '--edge-cell',
      '40',
    );
    expect(referenceAt(network, 0, 2)[0]).toBeCloseTo(376.73 / Math.sqrt(3), 1);
    for (const [out, into] of [
      [1, 1],
      [2, 1],
      [1, 2],
      [2, 2],
    ]) {
      const expected: Complex[] = reference.results[0][out === into ? `s${out}${into}` : 's21'];
      expect(
        Math.max(...expected.map((s, i) => distance(s, entryAt(network, i, out, into)))),
      ).toBeLessThan(0.02);
    }
  }, 60_000);

  test('a turned strip grating follows the closed form of a thin grating', () => {
    const period = 2e-3;
    const strips = 'period: 2 mm, rotate: 30 deg, shapes: [rectangle: { size: [2 mm, 1 mm] }]';
    const flags = ['--edge-cell', '100', '--polarization', 'TM'];
    const network = simulate(layersOf(`metal: { ${strips} }`), [15e9], 'strips.s2p', ...flags);
    // Across the strips the sheet is a capacitor, and along them its complement, by Babinet.
    const half = ((2 * period * 15e9) / 299792458) * Math.log(Math.SQRT2);
    const across: Complex = [1 / (1 + half ** 2), -half / (1 + half ** 2)];
    const expected: Complex = [0.75 * (1 - across[0]) + 0.25 * across[0], -0.5 * across[1]];
    expect(distance(entryAt(network, 0, 2, 1), expected)).toBeLessThan(0.01);
  }, 60_000);

  test('a slab with ε = μ is matched, and attenuates by its loss tangents', () => {
    const slab = `slab: { thickness: 4 mm, permittivity: 3, permittivityZ: 7, permeability: 3,
      lossTangent: 0.2, magneticLossTangent: 0.2 }`;
    const network = simulate(layersOf(slab), [10e9], 'matched.s2p');
    const phase = (2 * Math.PI * 10e9 * 3 * 4e-3) / 299792458;
    const expected = complex.scale([Math.cos(phase), -Math.sin(phase)], Math.exp(-0.2 * phase));
    expect(distance(entryAt(network, 0, 1, 1), [0, 0])).toBeLessThan(0.01);
    expect(distance(entryAt(network, 0, 2, 1), expected)).toBeLessThan(0.01);
  }, 60_000);

  test('the gaps between deep strips pass the wave as a line of their own impedance', () => {
    const strips = `metal: { period: 1 mm, thickness: 5 mm, fill: { permittivity: 2.25 },
      shapes: [rectangle: { size: [1 mm, 0.5 mm] }] }`;
    const network = simulate(layersOf(strips), [10e9], 'deep.s2p', '--edge-cell', '125');
    // The line is a quarter wave long, and its impedance is a third of that of vacuum.
    expect(complex.magnitude(entryAt(network, 0, 2, 1))).toBeCloseTo(2 / (3 + 1 / 3), 2);
  }, 60_000);

  test('a load adds its impedance to that of a grid of wires', () => {
    const omega = 2 * Math.PI * 5e9;
    const sheetOhms = (values: string): Complex => {
      const flags = ['--edge-cell', '130', '--polarization', 'TM'];
      const network = simulate(layersOf(loadedWire(values)), [5e9], 'wires.s2p', ...flags);
      const s21 = entryAt(network, 0, 2, 1);
      return complex.scale(complex.divide(s21, complex.subtract([1, 0], s21)), 376.73 / 2);
    };
    const series = sheetOhms('resistance: 20 ohm, inductance: 1 nH, capacitance: 2 pF');
    const parallel = sheetOhms(
      'resistance: 40 ohm, inductance: 1 nH, capacitance: 2 pF, topology: parallel',
    );
    const expected = complex.subtract(
      [20, omega * 1e-9 - 1 / (omega * 2e-12)],
      complex.divide([1, 0], [1 / 40, omega * 2e-12 - 1 / (omega * 1e-9)]),
    );
    expect(distance(complex.subtract(series, parallel), expected)).toBeLessThan(1);
  }, 60_000);

  test('a Salisbury screen is matched at a quarter wave and reflects at a half', () => {
    const layers = [
      { kind: 'patch', period: 2e-3, ratio: 1, resistance: 376.73 },
      { kind: 'slab', thickness: 299.792458e6 / 10e9 / 8, permittivity: 4 },
    ] as const;
    const network = simulate({ incident: AIR, exit: 'ground', layers }, [10e9, 20e9], 'screen.s1p');
    expect(distance(entryAt(network, 0, 1, 1), [0, 0])).toBeLessThan(0.01);
    expect(distance(entryAt(network, 1, 1, 1), [-1, 0])).toBeLessThan(0.01);
  }, 60_000);
});
