import { circuit, quasistatic } from '@fss-stack/cascade';
import { InputError, VACUUM_IMPEDANCE, type Stack } from '@fss-stack/core';
import { describe, expect, test } from 'vitest';
import { createRandom, describeMiss, judge, type Band } from '../../src/index.js';
import { costOf } from '../../src/mask/judge.js';
import { band, inAir, modelOf, requiring, slab, WAVELENGTH } from '../support/designs.js';

const db = (magnitude: number) => 20 * Math.log10(magnitude);
/** At 10 GHz it reflects (ε − 1)/(ε + 1) = 0.6, which is its most. */
const quarterWave = inAir(slab(WAVELENGTH / 8));
const judged = (stack: Stack, ...mask: Band[]) => judge(stack, requiring(...mask), quasistatic);

describe('between the samples', () => {
  test('finds the top of a ripple', () => {
    const { met, marginDb, bands } = judged(quarterWave, band(3, 14.3, 'reflection', { max: -6 }));
    expect(met).toBe(false);
    expect(marginDb).toBeCloseTo(-6 - db(0.6), 4);
    expect(bands[0].worst.frequencyHz / 1e10).toBeCloseTo(1, 2);
    expect(bands[0].worst).toMatchObject({ value: expect.closeTo(db(0.6), 4), limit: -6 });
  });

  test.each([1e-2, 1e-4, 1e-6])('finds a resonance that is %d GHz wide', (width) => {
    const spike = modelOf((f) => {
      const detuning = (f - 9.4321) / width;
      return [0.05 + 0.75 / (1 + detuning ** 2), (-0.75 * detuning) / (1 + detuning ** 2)];
    });
    const verdict = judge(inAir(), requiring(band(8, 12, 'reflection', { max: -20 })), spike);
    expect(verdict.marginDb).toBeCloseTo(-20 - db(0.8), 3);
  });

  test('finds a null under a lower limit', () => {
    const { marginDb, bands } = judged(quarterWave, band(15, 23, 'reflection', { min: -30 }));
    expect(marginDb).toBeLessThan(-60);
    expect(bands[0].worst.frequencyHz / 2e10).toBeCloseTo(1, 4);
  });

  test('agrees with a dense sweep of random stacks', () => {
    const frequenciesHz = Array.from({ length: 2001 }, (_, i) => 5e9 + i * 7.5e6);
    for (let seed = 0; seed < 20; seed++) {
      const { uniform } = createRandom(seed);
      const stack = inAir(
        ...[0, 1, 2, 3].flatMap(() => [
          { kind: 'patch', period: 4e-3, ratio: 0.3 + 0.6 * uniform() } as const,
          slab(8e-3 * uniform(), 3),
        ]),
      );
      const [{ s21 }] = quasistatic.solve(stack, frequenciesHz).results;
      const dense = Math.min(...s21.map((s, i) => -1 - i / 200 - db(Math.hypot(...s))));
      const { marginDb } = judged(stack, band(5, 20, 'transmission', { max: [-1, -11] }));
      expect(marginDb).toBeLessThan(dense + 1e-4);
      expect(marginDb).toBeGreaterThan(dense - 0.02);
    }
  });
});

describe('limits', () => {
  const flat = modelOf(() => [0.1, 0]);

  test('a sloped limit runs from the first frequency to the last', () => {
    const mask = requiring(
      band(2, 4, 'reflection', { max: [-10, -17] }),
      band(2, 4, 'reflection', { min: [-21, -40] }),
    );
    expect(judge(inAir(), mask, flat)).toMatchObject({
      met: true,
      marginDb: expect.closeTo(1, 9),
      bands: [
        { margin: expect.closeTo(3, 9), worst: { frequencyHz: 4e9, limit: -17 } },
        {
          margin: expect.closeTo(1, 9),
          worst: { frequencyHz: 2e9, limit: -21, value: expect.closeTo(-20, 9) },
        },
      ],
    });
  });

  test('a phase window may straddle 180°', () => {
    const turning = modelOf((f) => {
      const angle = ((175 + 12 * (f - 9)) * Math.PI) / 180;
      return [Math.cos(angle), Math.sin(angle)];
    });
    const mask = requiring(
      band(9, 10, 'reflectionPhase', { min: 170, max: 190 }),
      band(9, 10, 'reflectionPhase', { min: -184, max: -160 }),
    );
    const verdict = judge(inAir(), mask, turning);
    expect(verdict.bands.map(({ margin }) => margin)).toEqual([
      expect.closeTo(3, 9),
      expect.closeTo(-1, 9),
    ]);
    expect(verdict.met).toBe(false);
    expect(verdict).not.toHaveProperty('marginDb');
  });

  test('a quarter of a wave delays by 90°', () => {
    const mask = band(10, 10, 'transmissionPhase', { min: -95, max: -70 });
    expect(judged(quarterWave, mask).bands[0].margin).toBeCloseTo(5, 6);
  });

  test('absorption is in per cent', () => {
    // A Salisbury screen of three times the matched resistance reflects 1/2.
    const screen: Stack = {
      ...inAir(
        { kind: 'lumped', topology: 'series', resistance: 3 * VACUUM_IMPEDANCE },
        slab(WAVELENGTH / 4, 1),
      ),
      exit: 'ground',
    };
    const { met, bands } = judged(screen, band(10, 10, 'absorption', { min: 70 }));
    expect([met, bands[0].unit, bands[0].margin]).toEqual([true, '%', expect.closeTo(5, 6)]);
  });

  test('a limit that is reached exactly is met', () => {
    const mirror: Stack = { ...quarterWave, exit: 'ground' };
    expect(judged(mirror, band(5, 15, 'reflection', { max: 0 })).met).toBe(true);
  });

  test('a weight steers the cost, and never the verdict or its sign', () => {
    const weighted = (max: number) =>
      judge(inAir(), requiring(band(1, 2, 'reflection', { max, weight: 4 })), flat);
    expect([weighted(-22).marginDb, costOf(weighted(-22))]).toEqual(
      [-2, 8].map((value) => expect.closeTo(value, 9)),
    );
    expect([weighted(-18).marginDb, costOf(weighted(-18))]).toEqual(
      [2, -0.5].map((value) => expect.closeTo(value, 9)),
    );
  });

  test('a band holds for every angle and polarisation, unless it names some', () => {
    // At Brewster's angle of ε = 3, which is 60°, TE reflects 1/2 and TM nothing.
    const glass: Stack = { ...inAir(), exit: { permittivity: 3 } };
    const normal = db((Math.sqrt(3) - 1) / (Math.sqrt(3) + 1));
    const only = [{}, { polarization: 'TM' }, { thetaDeg: [0] }] as const;
    const mask = only.map((rest) => band(1, 2, 'reflection', { max: 0, ...rest }));
    const incidences = [0, 60].map((thetaDeg) => ({ thetaDeg, phiDeg: 0 }));
    expect(judge(glass, { mask, incidences }, circuit).bands).toMatchObject([
      { margin: expect.closeTo(-db(0.5), 9), worst: { thetaDeg: 60, polarization: 'TE' } },
      { margin: expect.closeTo(-normal, 9), worst: { thetaDeg: 0, polarization: 'TM' } },
      { margin: expect.closeTo(-normal, 9), worst: { thetaDeg: 0 } },
    ]);
  });
});

test('a miss is described with its place, size and the variables on a bound', () => {
  const verdict = judged(
    quarterWave,
    band(10, 10, 'reflection', { max: -5 }),
    band(10, 10, 'reflection', { max: -1 }),
    band(10, 10, 'transmission', { max: -10 }),
  );
  expect(describeMiss({ ...verdict, atBounds: [{ name: 't', bound: 'max' }] })).toEqual([
    'Band 3 is missed by 8.06 dB at 10 GHz: transmission is -1.938 dB, and the limit is -10 dB.',
    'Band 1 is missed by 0.563 dB at 10 GHz: reflection is -4.437 dB, and the limit is -5 dB.',
    'On a bound, where a wider range may help: t (max).',
  ]);
  expect(describeMiss(judged(quarterWave, band(9, 11, 'reflection', { max: 0 })))).toEqual([]);
});

test.each<[string, Partial<Band>]>([
  ['mask[0].quantity', { quantity: 'gain' as never }],
  ['mask[0].fromHz', { fromHz: 0 }],
  ['mask[0].toHz', { toHz: 1 }],
  ['mask[0].max', { max: NaN }],
  ['mask[0].max', { max: undefined }],
  ['mask[0].min', { min: [-20, -2] }],
  ['mask[0].max', { quantity: 'reflectionPhase', max: 190 }],
  ['mask[0].weight', { weight: 0 }],
  ['mask[0].polarization', { polarization: 'H' as never }],
  ['mask[0].thetaDeg[1]', { thetaDeg: [0, 90] }],
  ['mask[0].quantity', { quantity: 'transmission' }],
])('refuses a bad %s: %o', (field, fault) => {
  const mask = { ...band(8, 12, 'reflection', { max: -10 }), ...fault };
  const attempt = () => judged({ ...quarterWave, exit: 'ground' }, mask);
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(expect.objectContaining({ field }));
});
