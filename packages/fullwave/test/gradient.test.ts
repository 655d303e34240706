import { SPEED_OF_LIGHT, type Stack } from '@fss-stack/core';
import { describe, expect, it } from 'vitest';
import { solveFullwave, solveGradient, type GradientOptions } from '../src/index.js';
import { metal, mm } from './support/shapes.js';
import { at, GHZ, gigahertz, grid, inAir, MM, patch, slab } from './support/stacks.js';

type Build = (values: Record<string, number>) => Stack;

const entriesOf = (waves): number[] =>
  waves.flatMap((wave) =>
    [wave, wave.cross].flatMap((own) =>
      ['s11', 's21', 's22'].flatMap((name) => (own ? own[name].flat() : wave[name].flat().fill(0))),
    ),
  );

/** The gradient's largest error over its largest size, against central differences of tighter solves. */
function errorsOf(build: Build, values, incidences, options: GradientOptions<string> = {}) {
  const hz = gigahertz(5, 15, 11);
  const { gradient } = solveGradient(build, values, hz, incidences, options);
  return Object.keys(values).map((name) => {
    const step = 2e-3 * (options.scales?.[name] ?? values[name]);
    const [low, high] = [-step, step].map((move) => {
      const stack = build({ ...values, [name]: values[name] + move });
      return entriesOf(solveFullwave(stack, hz, incidences, { tolerance: 1e-4 }).results);
    });
    const wanted = high.map((value, index) => (value - low[index]) / (2 * step));
    const errors = entriesOf(gradient[name]).map((value, index) => Math.abs(value - wanted[index]));
    return Math.max(...errors) / Math.max(...wanted.map(Math.abs));
  });
}
const expectBelow = (errors: number[], limit: number) =>
  expect(Math.max(...errors)).toBeLessThan(limit);

describe('the gradient', () => {
  it("of a slab is the derivative of Airy's formula", () => {
    const { gradient } = solveGradient(({ h }) => inAir(slab(h, 4)), { h: 2 }, [10 * GHZ]);
    // 1/S21 = cos φ + 1.25j·sin φ, with φ = 2kh.
    const rate = (4 * Math.PI * 10 * GHZ * MM) / SPEED_OF_LIGHT;
    const [cos, sin] = [Math.cos(2 * rate), Math.sin(2 * rate)];
    const size = (rate * Math.hypot(sin, 1.25 * cos)) / (cos ** 2 + (1.25 * sin) ** 2);
    expect(Math.hypot(...gradient.h[0].s21[0]) / size).toBeCloseTo(1, 4);
  });

  it.each([0, 35])('of squares at %i° agrees with differences', (theta) => {
    const build: Build = ({ period, a, b, h, eps }) =>
      inAir(patch(period, a), slab(h, eps), grid(period, b), slab(h, eps), patch(period, 0.8));
    expectBelow(errorsOf(build, { period: 5, a: 0.85, b: 0.7, h: 1, eps: 3 }, at(theta)), 0.005);
  });

  it('of a resonant loop agrees with differences', () => {
    const build: Build = ({ side, trace, h }) =>
      inAir(metal(8, [{ kind: 'loop', side: mm(side), trace: trace * MM }]), slab(h, 3));
    expectBelow(errorsOf(build, { side: 6.5, trace: 0.6, h: 0.8 }, at(0)), 0.005);
  });

  it('follows the thickness of exact foil', () => {
    const build: Build = ({ t, a }) => inAir(grid(5, a, { thickness: t }), slab(0.5, 3));
    expectBelow(errorsOf(build, { t: 50e-6, a: 0.9 }, at(0), { tolerance: 1e-4 }), 0.005);
  });

  it('has the cross-polar waves of a move that breaks a symmetry', () => {
    const dipole = (rotateDeg: number) =>
      metal(14, [{ kind: 'rectangle', size: mm(11, 1.5), rotateDeg }]);
    const turned: Build = ({ angle }) => inAir(dipole(angle), slab(1, 2));
    expectBelow(errorsOf(turned, { angle: 0 }, at(0), { scales: { angle: 90 } }), 0.005);
    const shifted: Build = ({ x }) =>
      inAir(patch(5, 0.8), slab(0.5, 3), patch(5, 0.7, { shift: [x, 0] }));
    expectBelow(errorsOf(shifted, { x: 0 }, at(40), { scales: { x: 1 } }), 0.005);
  });

  it('refuses a variable at 0 with no scale, and one that makes a sheet vanish', () => {
    const build: Build = ({ a }) => inAir(patch(5, a > 0.5 ? 0 : a));
    expect(() => solveGradient(build, { a: 0 }, [GHZ])).toThrow(/a needs a size/);
    expect(() => solveGradient(build, { a: 0.5 }, [GHZ])).toThrow(/no derivative by a at 0.5/);
  });
});
