import { expect, test } from 'vitest';
import { InputError, LIMITS, stackProblems, validateStack, validateSweep } from '../src/index.js';

const AIR = { permittivity: 1 };
const slab = { kind: 'slab', thickness: 1e-3, permittivity: 2 };
const patch = { kind: 'patch', period: 1e-3, ratio: 0.5 };
const lumped = { kind: 'lumped', topology: 'series', resistance: 50 };
const table = { s: [{ s11: [0, 0], s21: [1, 0], s12: [1, 0], s22: [0, 0] }] };
const data = { kind: 'touchstone', source: 'a.s2p', frequenciesHz: [1e9], te: table, tm: table };
const normal = { thetaDeg: 0, phiDeg: 0 };
const stackOf = (...layers: unknown[]): any => ({ incident: AIR, exit: AIR, layers });

test('takes every kind of layer, and none', () => {
  expect(stackProblems(stackOf())).toEqual([]);
  expect(
    stackProblems(stackOf(patch, lumped, data, slab, { ...slab, thickness: 0 }, patch)),
  ).toEqual([]);
});

test.each([
  ['stack', undefined],
  ['exit', { ...stackOf(), exit: 'air' }],
  ['incident.lossTangent', { ...stackOf(), incident: { permittivity: 2, lossTangent: 0.1 } }],
  ['layers[0]', stackOf(null)],
  ['layers[0].kind', stackOf({ kind: 'toString' })],
  ['layers[0].thickness', stackOf({ ...slab, thickness: -1 })],
  ['layers[0].permittivity', stackOf({ ...slab, permittivity: '2' })],
  ['layers[0].lossTangent', stackOf({ ...slab, lossTangent: -0.1 })],
  ['layers[0].period', stackOf({ ...patch, period: 0 })],
  ['layers[0].ratio', stackOf({ ...patch, ratio: NaN })],
  ['layers[0].shift', stackOf({ ...patch, shift: [0.5] })],
  ['layers[0].conductivity', stackOf({ ...patch, conductivity: 0 })],
  ['layers[0]', stackOf({ ...patch, conductivity: 1, resistance: 1 })],
  ['layers[1]', stackOf(patch, patch)],
  ['layers[3]', stackOf(patch, lumped, { ...slab, thickness: 0 }, patch)],
  ['layers[1]', { ...stackOf(slab, patch), exit: 'ground' }],
  ['layers[0]', stackOf({ kind: 'lumped', topology: 'series' })],
  ['layers[0].topology', stackOf({ ...lumped, topology: 'shunt' })],
  ['layers[0].inductance', stackOf({ ...lumped, inductance: -1 })],
  ['layers[0].frequenciesHz', stackOf({ ...data, frequenciesHz: [2, 2] })],
  ['layers[0].tm.s', stackOf({ ...data, tm: { s: [] } })],
  ['layers[0].te.s[0]', stackOf({ ...data, te: { s: [{ ...table.s[0], s12: [NaN, 0] }] } })],
  [
    'layers[0].te.referenceOhms',
    stackOf({
      ...data,
      te: {
        ...table,
        referenceOhms: [
          [
            [50, 0],
            [0, 0],
          ],
        ],
      },
    }),
  ],
])('names %s (case %#)', (field, stack) => {
  expect(stackProblems(stack).map((problem) => problem.field)).toEqual([field]);
  expect(() => validateStack(stack)).toThrow(InputError);
  expect(() => validateStack(stack)).toThrow(field);
});

test('reports all the mistakes of a stack together', () => {
  expect(
    stackProblems(stackOf({ ...patch, ratio: 2, period: -1 }, { ...slab, thickness: NaN })),
  ).toHaveLength(3);
});

test.each([
  ['frequenciesHz', [], [normal]],
  ['frequenciesHz', 1e9, [normal]],
  ['frequenciesHz[1]', [1e9, 0], [normal]],
  ['frequenciesHz[0]', [Infinity], [normal]],
  ['incidences', [1e9], normal],
  ['incidences[1].thetaDeg', [1e9], [normal, { thetaDeg: 90, phiDeg: 0 }]],
  ['incidences[0].thetaDeg', [1e9], [30]],
  ['incidences[0].phiDeg', [1e9], [{ thetaDeg: 30 }]],
])('a sweep names %s (case %#)', (field, frequencies: any, incidences: any) => {
  expect(() => validateSweep(stackOf(), frequencies, incidences)).toThrow(
    expect.objectContaining({ field }),
  );
});

test.each([
  ['layers', (extra: number) => [LIMITS.layers + extra, 1, 1]],
  ['frequencies', (extra: number) => [0, LIMITS.frequencies + extra, 1]],
  ['incidences', (extra: number) => [0, 1, LIMITS.incidences + extra]],
  ['samples', (extra: number) => [0, LIMITS.samples / 100 + extra, 100]],
])('the limit on %s is reached, and not passed', (_, sizes) => {
  const check =
    ([layers, frequencies, incidences]: number[]) =>
    () =>
      validateSweep(
        stackOf(...Array(layers).fill(slab)),
        Array(frequencies).fill(1e9),
        Array(incidences).fill(normal),
      );
  expect(check(sizes(0))).not.toThrow();
  expect(check(sizes(1))).toThrow(expect.objectContaining({ code: 'too-large' }));
});
