import { describe, expect, test } from 'vitest';
import {
  complex,
  type Complex,
  interfaceScattering,
  type InterfaceProblem,
  normalIndex,
  sheetCircuit,
  surfaceImpedance,
  VACUUM_IMPEDANCE,
  waveAdmittance,
} from '../src/index.js';

const AIR = { permittivity: 1 };
const near = ([re, im]: Complex, digits = 12) => [
  expect.closeTo(re, digits),
  expect.closeTo(im, digits),
];
const at = (thetaDeg: number) => ({ thetaDeg, phiDeg: 0 });
const paper: InterfaceProblem = {
  before: AIR,
  after: { permittivity: 3 },
  sheet: { kind: 'patch', period: 2e-3, ratio: 0.8 },
  frequencyHz: 16e9,
};

test("gives the values of Tuzov's equation 30, conjugated", () => {
  expect(interfaceScattering(paper)).toEqual({
    s11: near([-0.355696, -0.237772], 6),
    s21: near([0.847952, -0.312926], 6),
    s12: near([0.847952, -0.312926], 6),
    s22: near([0.115967, -0.411834], 6),
  });
});

test('a patch at its resonance is a mirror, and a grid at its own is not there', () => {
  for (const kind of ['patch', 'grid'] as const) {
    const sheet = { ...paper.sheet!, kind };
    const frequencyHz = sheetCircuit(sheet, AIR, AIR).resonanceHz;
    const { s11 } = interfaceScattering({ before: AIR, after: AIR, sheet, frequencyHz });
    expect(s11).toEqual(near([kind === 'patch' ? -1 : 0, 0]));
  }
});

describe('a bare interface', () => {
  const glass = { before: AIR, after: { permittivity: 4 }, frequencyHz: 1e9 };

  test("follows Fresnel's formulas, with one sign for both polarisations", () => {
    for (const polarization of ['TE', 'TM'] as const) {
      expect(interfaceScattering({ ...glass, polarization }).s11).toEqual(near([-1 / 3, 0]));
    }
    const incidence = at((Math.atan(2) * 180) / Math.PI);
    expect(interfaceScattering({ ...glass, incidence, polarization: 'TM' }).s11).toEqual(
      near([0, 0]),
    );
    expect(interfaceScattering({ ...glass, incidence, polarization: 'TE' }).s11).toEqual(
      near([-0.6, 0]),
    );
  });

  test.each(['TE', 'TM'] as const)('normalises each lossy medium to itself: %s', (polarization) => {
    const before = { permittivity: 2, lossTangent: 0.3 };
    const after = { permittivity: 4, lossTangent: 1 };
    const [y1, y2] = [before, after].map((medium) =>
      waveAdmittance(medium, Math.SQRT1_2, polarization),
    );
    const sum = complex.add(y1, y2);
    const s = interfaceScattering({
      before,
      after,
      frequencyHz: 1e9,
      incidence: at(30),
      polarization,
    });
    expect(s.s11).toEqual(near(complex.divide(complex.subtract(y1, y2), sum)));
    expect(s.s22).toEqual(near(complex.scale(s.s11, -1)));
    expect(s.s21).toEqual(
      near(complex.divide(complex.scale(complex.sqrt(complex.multiply(y1, y2)), 2), sum)),
    );
  });
});

test.each([0, -0, 1e-15, 1])('the root decays at a loss tangent of %f', (lossTangent) => {
  for (const transverse of [0, 0.5, 2]) {
    const kz = normalIndex({ permittivity: 1, lossTangent }, transverse);
    expect(kz[0] >= 0 && kz[1] <= 0).toBe(true);
    expect(complex.multiply(kz, kz)).toEqual(near([1 - transverse ** 2, -lossTangent]));
  }
});

describe.each(['quasistatic', 'circuit'] as const)('%s', (model) => {
  const inAir = { before: AIR, after: AIR, frequencyHz: 10e9, model };

  test.each([{ resistance: 200 }, { conductivity: 100 }])(
    'a solid sheet is a film: %o',
    (metal) => {
      const z = complex.scale(surfaceImpedance(metal, 10e9), 2 / VACUUM_IMPEDANCE);
      const film = complex.divide(z, complex.add(z, complex.ONE));
      for (const shape of [
        { kind: 'patch', ratio: 1 },
        { kind: 'grid', ratio: 0 },
      ] as const) {
        const sheet = { ...shape, ...metal, period: 1e-3 };
        expect(interfaceScattering({ ...inAir, sheet }).s21).toEqual(near(film));
      }
    },
  );

  test('a resistive grid with pinholes is nearly a film, and thin strips share out its resistance', () => {
    const s21 = (ratio: number) =>
      interfaceScattering({
        ...inAir,
        frequencyHz: 1e3,
        sheet: { kind: 'grid', period: 1e-3, ratio, resistance: 10 },
      }).s21[0];
    const ohms = (ratio: number) => (VACUUM_IMPEDANCE / 2) * (s21(ratio) / (1 - s21(ratio)));
    expect(ohms(0.01)).toBeCloseTo(10, 2);
    expect(ohms(0.99) / 1000).toBeCloseTo(1, 1);
  });

  test('a vanishing square tends to no patch, and to a wall', () => {
    for (const ratio of [0, 1e-300, 1e-110, 1e-30, 1e-6]) {
      const s11 = (kind: 'patch' | 'grid') =>
        interfaceScattering({ ...inAir, sheet: { kind, period: 1e-3, ratio } }).s11;
      expect(s11('patch')).toEqual(near([0, 0], 9));
      expect(s11('grid')).toEqual(near([-1, 0], 9));
    }
  });
});

test.each([
  [{ incidence: at(30) }, /normal incidence only.*circuit or fullwave/],
  [{ frequencyHz: NaN }, /frequencyHz must be a positive frequency/],
  [{ after: { permittivity: -1 } }, /after.permittivity must be a positive number/],
  [
    { sheet: { kind: 'patch', period: 1e-3, ratio: 1.2 } },
    /sheet.ratio must be a number from 0 to 1/,
  ],
  [{ sheet: { kind: 'slab', thickness: 1, permittivity: 1 } }, /sheet.kind/],
  [{ polarization: 'te' }, /"TE" or "TM"/],
  [{ model: 'fullwave' }, /"quasistatic" or "circuit"/],
])('refuses %j', (change, message) => {
  expect(() => interfaceScattering({ ...paper, ...change } as any)).toThrow(message);
});
