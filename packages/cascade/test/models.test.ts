import {
  complex,
  InputError,
  interfaceScattering,
  type Layer,
  type Medium,
  SPEED_OF_LIGHT,
  type Stack,
} from '@fss-stack/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cascade, circuit, quasistatic, slabScattering } from '../src/index.js';
import {
  AIR,
  at,
  between,
  expectClose,
  expectSameMatrix,
  inAir,
  matrixAt,
  power,
  slab,
  stacks,
} from './support/stacks.js';

const frequencies = between(1e9, 30e9);

describe.each([
  [quasistatic.name, quasistatic, fc.constant(0)],
  [circuit.name, circuit, between(0, 80)],
])('%s', (_, model, angles) => {
  const waves = (stack: Stack, hz: number, theta: number) =>
    model.solve(stack, [hz], at(theta)).results;

  test('without loss, S is unitary and symmetric', () => {
    fc.assert(
      fc.property(stacks({ lossy: false }), frequencies, angles, (stack, hz, theta) => {
        for (const wave of waves(stack, hz, theta)) {
          const { s11, s21, s12, s22 } = matrixAt(wave);
          expect(power(s11) + power(s21)).toBeCloseTo(1, 10);
          expect(power(s22) + power(s12)).toBeCloseTo(1, 10);
          const overlap = complex.add(
            complex.multiply(s11, complex.conjugate(s12)),
            complex.multiply(s21, complex.conjugate(s22)),
          );
          expectClose(overlap, complex.ZERO, 1e-10);
          expectClose(s12, s21);
          expect(wave.absorption[0]).toBeCloseTo(0, 10);
        }
      }),
      { seed: 6 },
    );
  });

  test('with loss, no pair of incident waves gains power', () => {
    fc.assert(
      fc.property(stacks({ lossy: true }), frequencies, angles, (drawn, hz, theta) => {
        for (const wave of waves({ ...drawn, exit: { permittivity: 3.5 } }, hz, theta)) {
          const { s11, s21, s12, s22 } = matrixAt(wave);
          // 1 − SᴴS has no negative eigenvalue.
          const [front, rear] = [1 - power(s11) - power(s21), 1 - power(s22) - power(s12)];
          const overlap = complex.add(
            complex.multiply(complex.conjugate(s11), s12),
            complex.multiply(complex.conjugate(s21), s22),
          );
          expect(Math.min(front, rear, front * rear - power(overlap))).toBeGreaterThan(-1e-12);
          expect(wave.absorption[0]).toBeCloseTo(front, 11);
        }
      }),
      { seed: 7, numRuns: 200 },
    );
  });

  test('reversing a stack swaps its ports', () => {
    fc.assert(
      fc.property(stacks({ lossy: true }), frequencies, angles, (drawn, hz, theta) => {
        const stack = { ...drawn, exit: { permittivity: 3.5 } };
        const reversed = {
          incident: stack.exit,
          exit: stack.incident,
          layers: stack.layers.toReversed(),
        };
        const sine =
          Math.sin((theta * Math.PI) / 180) * Math.sqrt(stack.incident.permittivity / 3.5);
        const back = waves(reversed, hz, (Math.asin(sine) * 180) / Math.PI);
        waves(stack, hz, theta).forEach((wave, i) => {
          const { s11, s21, s12, s22 } = matrixAt(back[i]);
          expectSameMatrix(matrixAt(wave), { s11: s22, s21: s12, s12: s21, s22: s11 }, 1e-10);
        });
      }),
      { seed: 8 },
    );
  });

  test('halving the slabs, and trading length for frequency, change nothing', () => {
    fc.assert(
      fc.property(stacks({ lossy: false }), frequencies, angles, (stack, hz, theta) => {
        const layers = stack.layers.flatMap((layer: any): Layer[] =>
          layer.kind === 'slab'
            ? Array(2).fill({ ...layer, thickness: layer.thickness * 5 })
            : [{ ...layer, period: layer.period * 10 }],
        );
        const other = waves({ ...stack, layers }, hz / 10, theta);
        waves(stack, hz, theta).forEach((wave, i) =>
          expectSameMatrix(matrixAt(wave), matrixAt(other[i]), 1e-10),
        );
      }),
      { seed: 9 },
    );
  });

  test("a stack of distant sheets is the cascade of core's interfaces and the slab", () => {
    const thetaDeg = model === circuit ? 40 : 0;
    const middle = slab(20e-3, 3, 0.02);
    const exit: Medium = { permittivity: 6, lossTangent: 0.3 };
    const sheets = [
      { kind: 'patch', period: 2e-3, ratio: 0.9 },
      { kind: 'grid', period: 3e-3, ratio: 0.8 },
    ] as const;
    for (const wave of waves(
      { incident: AIR, exit, layers: [sheets[0], middle, sheets[1]] },
      12e9,
      thetaDeg,
    )) {
      const common = {
        frequencyHz: 12e9,
        polarization: wave.polarization,
        model: model.name as 'circuit',
        incidence: at(thetaDeg)[0],
      };
      const inside = at(
        (Math.asin(Math.sin((thetaDeg * Math.PI) / 180) / Math.sqrt(3)) * 180) / Math.PI,
      )[0];
      const parts = [
        interfaceScattering({ ...common, before: AIR, after: middle, sheet: sheets[0] }),
        slabScattering({ ...common, slab: middle }),
        interfaceScattering({
          ...common,
          before: middle,
          after: exit,
          sheet: sheets[1],
          incidence: inside,
        }),
      ];
      expectSameMatrix(matrixAt(wave), cascade(parts));
    }
  });

  test('a Salisbury screen absorbs all, and a ground plane leaves only S11', () => {
    const film = { kind: 'patch', period: 1e-3, ratio: 1, resistance: 376.730313668 } as const;
    const [wave] = waves(
      { incident: AIR, exit: 'ground', layers: [film, slab(SPEED_OF_LIGHT / 4e10, 1)] },
      1e10,
      0,
    );
    expect(wave).toMatchObject({ s21: [], s12: [], s22: [], absorption: [expect.closeTo(1, 12)] });
  });

  test('checks its arguments', () => {
    expect(() => model.solve(inAir(slab(-1, 2)), [1e9])).toThrow(InputError);
    expect(() => model.solve(inAir(), [1e9], at(90))).toThrow(InputError);
  });
});

test('results come as TE and TM for each incidence, with the warnings of the highest frequency', () => {
  const stack = inAir({ kind: 'patch', period: 2e-3, ratio: 0.8 });
  const response = circuit.solve(stack, [200e9, 1e9], [...at(0), ...at(30, 45)]);
  expect(
    response.results.map((wave) => `${wave.thetaDeg} ${wave.phiDeg} ${wave.polarization}`),
  ).toEqual(['0 0 TE', '0 0 TM', '30 45 TE', '30 45 TM']);
  expect(response.warnings.map(({ code }) => code)).toContain('grating-lobes');
});

test('the closed forms refuse a sheet off the normal', () => {
  const stack = inAir({ kind: 'grid', period: 2e-3, ratio: 0.8 });
  expect(() => quasistatic.solve(stack, [1e9], at(10))).toThrow(
    expect.objectContaining({ code: 'oblique-quasistatic' }),
  );
});
