import fc from 'fast-check';
import * as math from 'mathjs';
import { expect, test } from 'vitest';
import { complex, type Complex } from '../src/index.js';

const part = fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 1e5 || 1);
const number = fc.tuple(part, part);

test('agrees with mathjs', () => {
  fc.assert(
    fc.property(number, number, (a, b) => {
      const [x, y] = [math.complex(...a), math.complex(...b)];
      const pairs: [Complex, any][] = [
        [complex.add(a, b), math.add(x, y)],
        [complex.subtract(a, b), math.subtract(x, y)],
        [complex.multiply(a, b), math.multiply(x, y)],
        [complex.divide(a, b), math.divide(x, y)],
        [complex.scale(a, b[0]), math.multiply(x, b[0])],
        [complex.conjugate(a), math.conj(x)],
        [complex.sqrt(a), math.sqrt(x)],
        [complex.exp(a), math.exp(x)],
        [[complex.magnitude(a), complex.phase(a)], { re: math.abs(x), im: math.arg(x) }],
      ];
      for (const [ours, { re, im }] of pairs) {
        expect(Math.hypot(ours[0] - re, ours[1] - im)).toBeLessThan(
          1e-10 * (1 + Math.hypot(re, im)),
        );
      }
    }),
    { seed: 1 },
  );
});

test('divides numbers whose squares overflow', () => {
  expect(complex.divide([2e200, 2e200], [1e200, 1e200])).toEqual([2, 0]);
});

test('keeps the small part of a root near the negative axis', () => {
  expect(complex.sqrt([-4, -1e-20])).toEqual([2.5e-21, -2]);
  expect(complex.sqrt([-4, -0])).toEqual([0, 2]);
});
