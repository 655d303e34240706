import {
  complex,
  type Complex,
  InputError,
  type SMatrix,
  SPEED_OF_LIGHT,
  VACUUM_IMPEDANCE,
} from '@fss-stack/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  abcdToS,
  abcdToT,
  cascade,
  renormalize,
  slabAbcd,
  slabScattering,
  sToAbcd,
  sToT,
  tToAbcd,
  tToS,
} from '../src/index.js';
import { at, between, expectClose, expectSameMatrix, inAir, slab } from './support/stacks.js';
import { matrixProduct } from './support/matrix-product.js';

const { add, multiply, ONE, ZERO } = complex;
const phasor = fc
  .tuple(between(0.1, 0.6), between(-3, 3))
  .map(([size, angle]) => complex.scale(complex.exp([0, angle]), size));
/** Reflective, asymmetric and not reciprocal, so that no swapped index can hide. */
const twoPort = fc.record({ s11: phasor, s21: phasor, s12: phasor, s22: phasor });
const ohms = fc.tuple(between(40, 400), between(-20, 20));
const ports = fc.tuple(ohms, ohms);
const WALL: SMatrix = { s11: [-1, 0], s21: ZERO, s12: ZERO, s22: [-1, 0] };

function times<Matrix extends object>(left: Matrix, right: Matrix): Matrix {
  const [[a, b, c, d], [e, f, g, h]] = [left, right].map(
    (matrix) => Object.values(matrix) as Complex[],
  );
  const entries = [[a, e, b, g], [a, f, b, h], [c, e, d, g], [c, f, d, h]].map(([w, x, y, z]) => add(multiply(w, x), multiply(y, z))); // prettier-ignore
  return Object.fromEntries(Object.keys(left).map((key, i) => [key, entries[i]])) as Matrix;
}

test('every conversion has its inverse, and every route gives the same', () => {
  fc.assert(
    fc.property(twoPort, ports, ports, (s, from, to) => {
      expectSameMatrix(tToS(sToT(s)), s);
      expectSameMatrix(abcdToS(sToAbcd(s, from), from), s);
      expectSameMatrix(abcdToT(tToAbcd(sToT(s), from), from), sToT(s));
      expectSameMatrix(renormalize(s, from, to), abcdToS(sToAbcd(s, from), to), 1e-10);
      expectSameMatrix(renormalize(renormalize(s, from, to), to, from), s, 1e-10);
    }),
    { seed: 10 },
  );
});

test('a cascade is the product of T matrices, and of ABCD matrices across unequal ports', () => {
  fc.assert(
    fc.property(twoPort, twoPort, twoPort, ports, ports, (a, b, c, [z1, z2], [z3, z4]) => {
      const whole = cascade([a, b, c]);
      expectSameMatrix(tToS([a, b, c].map(sToT).reduce(times)), whole, 1e-11);
      const product = [sToAbcd(a, [z1, z2]), sToAbcd(b, [z2, z3]), sToAbcd(c, [z3, z4])].reduce(
        times,
      );
      expectSameMatrix(abcdToS(product, [z1, z4]), whole, 1e-10);
    }),
    { seed: 11 },
  );
});

test('a series resistor between 50 and 100 ohms divides the voltage', () => {
  const through: Complex = [(2 * Math.sqrt(5000)) / 180, 0];
  expectSameMatrix(abcdToS({ a: ONE, b: [30, 0], c: ZERO, d: ONE }, [50, 100]), {
    s11: [80 / 180, 0],
    s21: through,
    s12: through,
    s22: [-20 / 180, 0],
  });
});

test('walls cascade and renormalise, but have no T or ABCD matrix', () => {
  expectSameMatrix(cascade([WALL, WALL]), WALL);
  expectSameMatrix(renormalize(WALL, [50, 50], [75, [300, 20]]), WALL);
  expectSameMatrix(cascade([]), { s11: ZERO, s21: ONE, s12: ONE, s22: ZERO });
  for (const convert of [sToT, sToAbcd]) {
    expect(() => convert(WALL)).toThrow(expect.objectContaining({ code: 'singular-conversion' }));
  }
});

test.each(['TE', 'TM'] as const)(
  'a lossy slab at an angle is the textbook line: %s',
  (polarization) => {
    const layer = slab(3e-3, 4, 0.1);
    const air = VACUUM_IMPEDANCE * (polarization === 'TE' ? 2 : 0.5);
    const abcd = slabAbcd({ slab: layer, frequencyHz: 10e9, incidence: at(60)[0], polarization });
    expectSameMatrix(
      abcdToS(abcd, [air, air]),
      matrixProduct(inAir(layer), 10e9, 60, polarization),
    );
  },
);

test('a quarter wave lags by 90°, and an opaque slab has an S matrix only', () => {
  expectClose(
    slabScattering({ slab: slab(SPEED_OF_LIGHT / 8e10, 4), frequencyHz: 1e10 }).s21,
    [0, -1],
  );
  const opaque = { slab: slab(1, 10, 1), frequencyHz: 100e9 };
  expectClose(slabScattering(opaque).s21, ZERO, 1e-300);
  expect(() => slabAbcd(opaque)).toThrow(/slabScattering/);
});

test.each([
  () => cascade([{ ...WALL, s12: [NaN, 0] }]),
  () => cascade(WALL as any),
  () => sToT({ s11: 0, s21: 1, s12: 1, s22: 0 } as any),
  () => tToS({ t11: ONE, t12: ZERO, t21: ZERO, t22: ZERO }),
  () => abcdToS({ a: ONE, b: ZERO, c: ZERO, d: ONE }, [50, 0]),
  () => renormalize(WALL, [50, 50], [-50, 50]),
  () => slabAbcd({ slab: slab(-1, 2), frequencyHz: 1e9 }),
  () => slabScattering({ slab: slab(1, 2), frequencyHz: 0 }),
])('bad arguments give a typed error (case %#)', (call) => {
  expect(call).toThrow(InputError);
});
