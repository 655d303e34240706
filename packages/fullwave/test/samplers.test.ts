import { SAMPLE, type Sampler, type SamplerScope, type Stack } from '@fss-stack/core';
import { describe, expect, it } from 'vitest';
import { fullwave } from '../src/index.js';
import { at, GHZ, gigahertz, grid, inAir, largestDistance, patch, slab } from './support/stacks.js';

const wall = (ratio: number, period = 4.3): Stack =>
  inAir(patch(period, ratio), slab(0.7, 3), grid(period, 0.88), slab(0.7, 3), patch(period, 0.86));

const FREQUENCIES = gigahertz(6.01, 13.9, 23);

function reflection(sampler: Sampler, polarization = 0) {
  const waves = [0, 1].map(() => new Float64Array(FREQUENCIES.length * SAMPLE.stride));
  sampler(Float64Array.from(FREQUENCIES), waves[0], waves[1]);
  const values = waves[polarization];
  return FREQUENCIES.map(
    (_, i) => [values[i * SAMPLE.stride], values[i * SAMPLE.stride + 1]] as const,
  );
}

describe.each([0, 40])('at %i°', (thetaDeg) => {
  const scope: SamplerScope = { incidence: at(thetaDeg)[0], bandsHz: [[6 * GHZ, 14 * GHZ]] };
  const exact = (stack: Stack) => reflection(fullwave.sampler(stack, scope));
  const near = fullwave.near?.(wall(0.86), scope) ?? expect.unreachable();

  it('samples what it solves', () => {
    const { results } = fullwave.solve(wall(0.86), FREQUENCIES, at(thetaDeg));
    const sampler = fullwave.sampler(wall(0.86), scope);
    results.forEach(({ s11 }, polarization) => {
      expect(largestDistance(s11, reflection(sampler, polarization))).toBeLessThan(1e-3);
    });
  });

  it('has a surrogate that is exact at its anchor', () => {
    expect(largestDistance(reflection(near(wall(0.86))), exact(wall(0.86)))).toBeLessThan(1e-12);
  });

  it('has a surrogate that foretells most of a step', () => {
    const moved = wall(0.87, 4.4);
    const step = largestDistance(exact(wall(0.86)), exact(moved));
    expect(largestDistance(reflection(near(moved)), exact(moved))).toBeLessThan(0.03 * step);
  });

  it('has a surrogate that is smooth enough for differences', () => {
    const slope = (step: number) =>
      (reflection(near(wall(0.86 + step)))[9][0] - reflection(near(wall(0.86)))[9][0]) / step;
    expect(slope(1e-7) / slope(1e-5)).toBeCloseTo(1, 2);
  });

  it('starts afresh where a sheet vanishes', () => {
    expect(reflection(near(wall(0)))).toEqual(exact(wall(0)));
  });
});

it('has a surrogate that carries exact foil along with a narrow pass band', () => {
  const clad = (period: number) => {
    const [wires, plates] = [grid(period, 0.6), patch(period, 0.9)].map((sheet) => ({
      ...sheet,
      thickness: 70e-6,
    }));
    return inAir(wires, slab(2, 2.2), plates, slab(2, 2.2), wires);
  };
  const scope: SamplerScope = { incidence: at(0)[0], bandsHz: [[6 * GHZ, 14 * GHZ]] };
  const near = fullwave.near?.(clad(5), scope) ?? expect.unreachable();
  const [before, after] = [5, 5.03].map((period) =>
    reflection(fullwave.sampler(clad(period), scope)),
  );
  expect(largestDistance(reflection(near(clad(5))), before)).toBeLessThan(1e-12);
  expect(largestDistance(before, after)).toBeGreaterThan(0.5);
  expect(largestDistance(reflection(near(clad(5.03))), after)).toBeLessThan(0.02);
});

it('refines no further than each band needs, and its estimate holds in each', () => {
  const bandsHz = [
    [6 * GHZ, 6.5 * GHZ],
    [9 * GHZ, 14 * GHZ],
  ];
  const scope = { incidence: at(30)[0], bandsHz, tolerance: 3e-4 };
  const errorFactors = [1, 30];
  const [uneven, even, exact] = [{ errorFactors }, {}, { tolerance: 5e-5 }].map((change) =>
    fullwave.sampler(wall(0.86), { ...scope, ...change }),
  );
  const errorIn = (sampler, [from, to]) => {
    const within = (all) => all.filter((_, i) => FREQUENCIES[i] >= from && FREQUENCIES[i] <= to);
    return largestDistance(within(reflection(sampler)), within(reflection(exact)));
  };
  expect(errorIn(uneven, bandsHz[1])).toBeGreaterThan(2 * errorIn(even, bandsHz[1]));
  bandsHz.forEach((band, index) =>
    expect(errorIn(uneven, band)).toBeLessThan(errorFactors[index] * uneven.errorEstimate),
  );
});
