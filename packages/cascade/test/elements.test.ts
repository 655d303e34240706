import {
  complex,
  type Complex,
  type LumpedLayer,
  sheetCircuit,
  type SMatrix,
  SPEED_OF_LIGHT,
  type TouchstoneLayer,
  type TwoPortTable,
  VACUUM_IMPEDANCE,
} from '@fss-stack/core';
import { describe, expect, test } from 'vitest';
import { abcdToS, circuit, elementScattering, quasistatic, sToAbcd } from '../src/index.js';
import {
  AIR,
  at,
  expectClose,
  expectSameMatrix,
  inAir,
  matrixAt,
  power,
  slab,
} from './support/stacks.js';

const [NORMAL] = at(0);
const ISOLATOR: SMatrix = { s11: [0.2, 0.1], s21: [0.6, -0.3], s12: [0.05, 0], s22: [-0.1, 0.3] };

function dataLayer(frequenciesHz: number[], te: TwoPortTable, tm = te): TouchstoneLayer {
  return { kind: 'touchstone', source: 'sheet.s2p', frequenciesHz, te, tm };
}

describe('a lumped layer', () => {
  const omega = 2 * Math.PI * 5e9;
  const [r, l, c] = [120, 3e-9, 0.2e-12];
  const inverse = (z: Complex) => complex.divide(complex.ONE, z);

  test.each<[Omit<LumpedLayer, 'kind'>, Complex]>([
    [
      { topology: 'series', resistance: r, inductance: l, capacitance: c },
      inverse([r, omega * l - 1 / (omega * c)]),
    ],
    [
      { topology: 'parallel', resistance: r, inductance: l, capacitance: c },
      [1 / r, omega * c - 1 / (omega * l)],
    ],
    [{ topology: 'series', resistance: r, inductance: l }, inverse([r, omega * l])],
    [{ topology: 'parallel', capacitance: c }, [0, omega * c]],
    [{ topology: 'series', resistance: r, capacitance: 0 }, [0, 0]],
    [{ topology: 'parallel', resistance: r, inductance: 0 }, [1e30, 0]],
  ])('%o has its admittance', (values, siemens) => {
    const stack = inAir({ kind: 'lumped', ...values });
    const wanted = inverse(complex.add(complex.ONE, complex.scale(siemens, VACUUM_IMPEDANCE / 2)));
    expectClose(elementScattering(stack, 0, 5e9, NORMAL, 'TE').s21, wanted);
    expectClose(quasistatic.solve(stack, [5e9]).results[0].s21[0], wanted);
  });

  test.each(['patch', 'grid'] as const)('with the L and C of a %s stands for it', (kind) => {
    const sheet = { kind, period: 3e-3, ratio: 0.8 };
    const board = slab(1e-3, 3);
    const lumped = { kind: 'lumped', ...sheetCircuit(sheet, AIR, board) } as const;
    const [first, second] = [sheet, lumped].map((layer) =>
      matrixAt(quasistatic.solve(inAir(layer, board), [2e10]).results[0]),
    );
    expectSameMatrix(first, second);
  });

  test('beside a sheet leaves the sheet its media', () => {
    const [sheet, board] = [{ kind: 'patch', period: 3e-3, ratio: 0.8 } as const, slab(3e-4, 3)];
    const resistor = { kind: 'lumped', topology: 'series', resistance: 200 } as const;
    for (const model of [quasistatic, circuit]) {
      const [first, second] = [inAir(resistor, sheet, board), inAir(sheet, resistor, board)].map(
        (stack) => matrixAt(model.solve(stack, [2e10]).results[0]),
      );
      expectSameMatrix(first, second);
    }
  });
});

describe('a Touchstone layer', () => {
  test('keeps S21 from S12, and TE from TM even at normal incidence', () => {
    const turned = { s11: ISOLATOR.s22, s21: ISOLATOR.s12, s12: ISOLATOR.s21, s22: ISOLATOR.s11 };
    const [te, tm] = quasistatic.solve(
      inAir(dataLayer([1e9], { s: [ISOLATOR] }, { s: [turned] })),
      [1e9],
    ).results;
    expectSameMatrix(matrixAt(te), ISOLATOR);
    expectSameMatrix(matrixAt(tm), turned);
    expect(te.absorption[0]).toBeCloseTo(1 - power(ISOLATOR.s11) - power(ISOLATOR.s21), 12);
  });

  test('is renormalised from complex and unequal impedances', () => {
    const ohms = [[50, -8], [120, 15]] as const; // prettier-ignore
    const stack = inAir(dataLayer([1e9], { s: [ISOLATOR], referenceOhms: [ohms] }));
    expectSameMatrix(
      elementScattering(stack, 0, 1e9, NORMAL, 'TM'),
      abcdToS(sToAbcd(ISOLATOR, ohms)),
    );
  });

  test('without impedances is normalised to the media that it touches, at the angle', () => {
    const sheet = { kind: 'patch', period: 1e-3, ratio: 0.9 } as const;
    const board = slab(8e-3, 3, 0.05);
    const [te, tm] = circuit
      .solve({ ...inAir(sheet), exit: board }, [2e10], at(50))
      .results.map((wave) => ({ s: [matrixAt(wave)] }));
    const [direct, viaData] = [sheet, dataLayer([2e10], te, tm)].map(
      (layer) => circuit.solve(inAir(layer, board), [2e10], at(50)).results,
    );
    for (const i of [0, 1]) expectSameMatrix(matrixAt(viaData[i]), matrixAt(direct[i]));
  });

  describe('of a 0.1 ns delay', () => {
    const delay = (hz: number) => complex.exp([0, -2 * Math.PI * hz * 1e-10]);
    const nodes = Array.from({ length: 21 }, (_, i) => 1e9 + i * 2e8);
    const layer = dataLayer(nodes, {
      s: nodes.map((hz) => ({ s11: [0, 0], s21: delay(hz), s12: delay(hz), s22: [0, 0] })),
    });

    test('is interpolated ten times closer than by straight lines, to its very ends', () => {
      const frequencies = Array.from({ length: 81 }, (_, i) => 1e9 + i * 5e7);
      const [wave] = quasistatic.solve(inAir(layer), frequencies, undefined, {
        groupDelay: true,
      }).results;
      frequencies.forEach((hz, i) => {
        expectClose(wave.s21[i], delay(hz), i % 4 === 0 ? 1e-14 : 2e-4);
        expect(wave.groupDelaySeconds![i] / 1e-10).toBeCloseTo(1, 1);
      });
    });

    test('is refused outside its frequencies and its angle, but not for rounding', () => {
      expect(() => quasistatic.solve(inAir(layer), [5e9 + 1e-3])).not.toThrow();
      expect(() => quasistatic.solve(inAir(layer), [5.01e9])).toThrow(
        /sheet.s2p covers 1 GHz to 5 GHz.*5.01 GHz/,
      );
      expect(() => quasistatic.solve(inAir(layer), [0.99e9])).toThrow(/never extrapolated/);
      expect(() => quasistatic.solve(inAir({ ...layer, thetaDeg: 30 }), [2e9])).toThrow(
        /holds at θ = 30°/,
      );
    });
  });
});

test('the group delay of air is its path over c, there and back on a ground plane', () => {
  for (const [exit, passes] of [
    [AIR, 1],
    ['ground', 2],
  ] as const) {
    const stack = { incident: AIR, exit, layers: [slab(0.3, 1)] };
    for (const wave of quasistatic.solve(stack, [1e9, 7e9], at(60), { groupDelay: true }).results) {
      for (const seconds of wave.groupDelaySeconds!)
        expect(seconds * SPEED_OF_LIGHT).toBeCloseTo(0.15 * passes, 8);
    }
  }
  expect(quasistatic.solve(inAir(), [1e9]).results[0]).not.toHaveProperty('groupDelaySeconds');
});

test('the group delay is that of the forward wave, where the two ways differ', () => {
  const frequenciesHz = Array.from({ length: 41 }, (_, i) => 1e9 + i * 1e7);
  const delayed = (hz: number, seconds: number) => complex.exp([0, -2 * Math.PI * hz * seconds]);
  const s = frequenciesHz.map((hz): SMatrix => {
    const [s11, s22] = [complex.ZERO, complex.ZERO];
    return { s11, s22, s21: delayed(hz, 1e-10), s12: delayed(hz, 3e-10) };
  });
  const stack = inAir(dataLayer(frequenciesHz, { s }));
  const [wave] = quasistatic.solve(stack, [1.205e9], undefined, { groupDelay: true }).results;
  expect(wave.groupDelaySeconds![0] / 1e-10).toBeCloseTo(1, 4);
});

test("data holds at the angle that Snell's law gives, and at its own azimuth", () => {
  const data = dataLayer([1e9], { s: [ISOLATOR] });
  const layers = [slab(1e-3, 1), { ...data, thetaDeg: 30, thetaPermittivity: 1, phiDeg: 0 }];
  const stack = { incident: { permittivity: 4 }, exit: AIR, layers };
  const solve = (thetaDeg: number, phiDeg: number) => () =>
    quasistatic.solve(stack, [1e9], [{ thetaDeg, phiDeg }]);
  expect(solve(30, 0)).toThrow('which is 14.478° in the incident medium');
  expect(solve(14.478, 90)).not.toThrow();
  expect(solve(14.478, 45)).toThrow('holds at φ = 0°');
});
