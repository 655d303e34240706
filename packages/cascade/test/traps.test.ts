import { type Layer, sheetCircuit, SPEED_OF_LIGHT, type Stack } from '@fss-stack/core';
import { describe, expect, test } from 'vitest';
import { circuit, quasistatic } from '../src/index.js';
import {
  AIR,
  at,
  ENTRIES,
  expectClose,
  expectSameMatrix,
  inAir,
  matrixAt,
  power,
  slab,
} from './support/stacks.js';

const DENSE = { permittivity: 4 };
const sheet = (kind: 'patch' | 'grid', ratio: number) => ({ kind, ratio, period: 2e-3 });

describe.each([quasistatic, circuit])('$name', (model) => {
  function waves(stack: Stack, hz: number, theta = 0) {
    const { results } = model.solve(stack, [hz], at(theta), { groupDelay: true });
    for (const wave of results) {
      const numbers = [
        ...ENTRIES.flatMap((name) => wave[name].flat()),
        ...wave.absorption,
        ...wave.groupDelaySeconds!,
      ];
      expect(numbers.filter((value) => !Number.isFinite(value))).toEqual([]);
    }
    return results;
  }

  test.each([
    [1, 1],
    [0.1, 1],
    [0.005, 200],
    [1000, 1],
  ])('%f m of ε = 10, tan δ = 1, %i times, is a half-space', (thickness, count) => {
    const [halfSpace] = waves({ ...inAir(), exit: { permittivity: 10, lossTangent: 1 } }, 100e9);
    for (const wave of waves(inAir(...Array(count).fill(slab(thickness, 10, 1))), 100e9)) {
      expectClose(wave.s11[0], halfSpace.s11[0]);
      expectClose(wave.s22[0], halfSpace.s11[0]);
      expectClose(wave.s21[0], [0, 0], 1e-100);
    }
  });

  test('300 nearly solid grids overflow nothing', () => {
    const layers = Array(300)
      .fill([sheet('grid', 0.05), slab(1e-3, 2)])
      .flat();
    expect(power(waves(inAir(...layers), 10e9)[0].s11[0])).toBeCloseTo(1, 12);
  });

  test.each([0, -0, 1e-15])(
    '1 m of air past the critical angle reflects all at tan δ = %f',
    (loss) => {
      const halfSpace = waves({ incident: DENSE, exit: AIR, layers: [] }, 100e9, 60);
      waves({ incident: DENSE, exit: DENSE, layers: [slab(1, 1, loss)] }, 100e9, 60).forEach(
        (wave, i) => {
          expect(power(wave.s11[0])).toBeCloseTo(1, 12);
          expectClose(wave.s11[0], halfSpace[i].s11[0]);
        },
      );
    },
  );

  test.each([30, 30.000001, 45, 89])('ε = 4 to air transmits nothing at %f°', (theta) => {
    for (const wave of waves({ incident: DENSE, exit: AIR, layers: [] }, 10e9, theta)) {
      expect(power(wave.s11[0])).toBeCloseTo(1, 12);
      expect(power(wave.s21[0])).toBe(0);
      expect(wave.absorption[0]).toBeCloseTo(0, 12);
    }
  });

  test('past the critical angle, |S21|² is the power that a lossy exit takes', () => {
    for (const lossTangent of [1e-15, 0.1]) {
      for (const wave of waves(
        { incident: DENSE, exit: { ...AIR, lossTangent }, layers: [] },
        10e9,
        50,
      )) {
        expect(power(wave.s11[0]) + power(wave.s21[0])).toBeCloseTo(1, 12);
      }
    }
  });

  test('a slab exactly at its critical angle lies between its neighbours in angle', () => {
    const stack = { incident: DENSE, exit: DENSE, layers: [slab(5e-3, 1)] };
    for (const theta of [30 - 1e-8, 30 + 1e-8]) {
      const beside = waves(stack, 10e9, theta);
      waves(stack, 10e9, 30).forEach((wave, i) =>
        expectSameMatrix(matrixAt(wave), matrixAt(beside[i]), 1e-8),
      );
    }
  });

  test('air to ε = 4, tan δ = 1 reflects 0.204687, and the rest is not absorbed in the stack', () => {
    for (const wave of waves({ ...inAir(), exit: { permittivity: 4, lossTangent: 1 } }, 10e9)) {
      expect(power(wave.s11[0])).toBeCloseTo(0.204687, 6);
      expect(wave.absorption[0]).toBeCloseTo(0, 12);
    }
  });

  test('half a wavelength is transparent', () => {
    const [wave] = waves(inAir(slab(SPEED_OF_LIGHT / 4e10, 4)), 10e9);
    expectSameMatrix(matrixAt(wave), { s11: [0, 0], s21: [-1, 0], s12: [-1, 0], s22: [0, 0] });
  });

  test('D = λ is finite, and warns of grating lobes', () => {
    const stack = inAir(sheet('patch', 0.5));
    const [wave] = waves(stack, SPEED_OF_LIGHT / 2e-3);
    expect(power(wave.s11[0]) + power(wave.s21[0])).toBeCloseTo(1, 12);
    expect(model.warnings(stack, SPEED_OF_LIGHT / 2e-3, at(0)).at(-1)?.code).toBe('grating-lobes');
  });

  test.each([sheet('patch', 0), sheet('grid', 1)])('%o is no sheet', (empty) => {
    const around = (...middle: Layer[]) =>
      inAir(sheet('patch', 0.8), slab(2e-4, 3), ...middle, slab(1e-4, 2));
    expectSameMatrix(matrixAt(waves(around(empty), 10e9)[0]), matrixAt(waves(around(), 10e9)[0]));
  });

  test.each([sheet('patch', 1), sheet('grid', 0)])(
    '%o is a ground plane from both sides',
    (wall) => {
      const front = [sheet('patch', 0.8), slab(2e-4, 3, 0.01)];
      const [grounded] = waves({ ...inAir(...front), exit: 'ground' }, 10e9);
      const [wave] = waves(inAir(...front, wall, slab(SPEED_OF_LIGHT / 2e10, 1), wall), 10e9);
      expectSameMatrix(
        matrixAt(wave),
        { s11: grounded.s11[0], s21: [0, 0], s12: [0, 0], s22: [-1, 0] },
        1e-8,
      );
      expect(power(wave.s21[0])).toBe(0);
      expect(wave.absorption[0]).toBeCloseTo(grounded.absorption[0], 8);
    },
  );

  test('shorts in contact, and a bare ground plane, reflect −1', () => {
    const short = { kind: 'lumped', topology: 'series', resistance: 0 } as const;
    for (const layers of [[], [short], [short, short]]) {
      expectClose(waves({ incident: AIR, exit: 'ground', layers }, 10e9, 20)[1].s11[0], [-1, 0]);
    }
  });
});

test('a patch at series resonance reflects −1, at each floating-point number around it', () => {
  const { resonanceHz } = sheetCircuit(sheet('patch', 0.5), AIR, DENSE);
  const frequencies = Array.from({ length: 41 }, (_, i) => resonanceHz * (1 + (i - 20) * 1e-16));
  const [wave] = quasistatic.solve(
    { ...inAir(sheet('patch', 0.5)), exit: DENSE },
    frequencies,
  ).results;
  for (const s11 of wave.s11) expectClose(s11, [-1, 0]);
});
