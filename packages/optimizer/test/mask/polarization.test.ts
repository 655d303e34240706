import { quasistatic } from '@fss-stack/cascade';
import { SAMPLE, type Model, type Stack } from '@fss-stack/core';
import { LINEAR_AXIAL_RATIO_DB } from '@fss-stack/core/internal';
import { describe, expect, test } from 'vitest';
import { describeMiss, judge, optimize, type Band } from '../../src/index.js';
import { band, inAir, NORMAL, requiring, slab } from '../support/designs.js';

/**
 * A wave plate that delays the field along its slow axis, `axisDeg` from x towards y, by `delayDeg`,
 * and passes `keeps` of it. At φ = 0, TM is x and TE is y.
 */
function plate(axisDeg: number, delayDeg: (stack: Stack) => number, keeps = 1): Model {
  const [c, s] = [Math.cos, Math.sin].map((f) => f((axisDeg * Math.PI) / 180));
  const sampler = (stack: Stack) => (hz, te, tm, cross?) => {
    const delay = (delayDeg(stack) * Math.PI) / 180;
    const [re, im] = [keeps * Math.cos(delay) - 1, -keeps * Math.sin(delay)];
    for (let at = 0; at < hz.length * SAMPLE.stride; at += SAMPLE.stride) {
      tm.set([1 + c * c * re, c * c * im], at + SAMPLE.s21);
      te.set([1 + s * s * re, s * s * im], at + SAMPLE.s21);
      tm[at + SAMPLE.absorption] = c * c * (1 - keeps ** 2);
      te[at + SAMPLE.absorption] = s * s * (1 - keeps ** 2);
      for (const out of cross ? [cross.TE, cross.TM] : [])
        out.set([c * s * re, c * s * im], at + SAMPLE.s21);
    }
  };
  return { ...quasistatic, sampler };
}

const valueOf = (model: Model, quantity: Band['quantity'], waves: Partial<Band>, stack = inAir()) =>
  judge(stack, requiring(band(9, 11, quantity, { max: 0, ...waves })), model).bands[0].worst.value;

describe('handedness', () => {
  test('a ground plane turns RHCP into LHCP, and 45° into 45°, at any angle', () => {
    const ground: Stack = { ...inAir(), exit: 'ground' };
    for (const thetaDeg of [[0], [50]]) {
      const reflected = (waves: Partial<Band>) =>
        valueOf(quasistatic, 'reflection', { thetaDeg, ...waves }, ground);
      expect(reflected({ incoming: 'RHCP', into: 'LHCP' })).toBeCloseTo(0, 9);
      expect(reflected({ incoming: 'RHCP' })).toBeLessThan(-200);
      expect(reflected({ incoming: 45 })).toBeCloseTo(0, 9);
      expect(reflected({ incoming: 45, into: -45 })).toBeLessThan(-200);
      expect(reflected({ incoming: 'LHCP', axialRatio: true })).toBeCloseTo(0, 6);
    }
  });

  // With y a quarter period late, the field goes from +x to +y: the fingers of a right hand about +z.
  test('a quarter-wave plate that delays y makes 45° right-handed, and −45° left-handed', () => {
    const quarter = plate(90, () => 90);
    expect(valueOf(quarter, 'transmission', { incoming: 45, into: 'RHCP' })).toBeCloseTo(0, 9);
    expect(valueOf(quarter, 'transmission', { incoming: 45, into: 'LHCP' })).toBeLessThan(-200);
    expect(valueOf(quarter, 'transmission', { incoming: -45, into: 'LHCP' })).toBeCloseTo(0, 9);
    expect(valueOf(quarter, 'transmission', { incoming: 'RHCP', into: -45 })).toBeCloseTo(0, 9);
  });

  test('the same plate and wave turned by −45° do the same, through the cross-polar terms', () => {
    const turned = plate(45, () => 90);
    expect(valueOf(turned, 'transmission', { polarization: 'TM', into: 'RHCP' })).toBeCloseTo(0, 9);
    expect(valueOf(turned, 'transmission', { polarization: 'TE', into: 'LHCP' })).toBeCloseTo(0, 9);
    expect(valueOf(turned, 'transmission', { into: 'total' })).toBeCloseTo(0, 9);
  });
});

test('the axial ratio behind a delay δ is cot(δ/2), and that of a linear wave is finite', () => {
  const ratio = (delay: number) =>
    valueOf(
      plate(90, () => delay),
      'transmission',
      { incoming: 45, axialRatio: true },
    );
  expect(ratio(70)).toBeCloseTo(-20 * Math.log10(Math.tan((35 * Math.PI) / 180)), 9);
  expect(ratio(0)).toBeCloseTo(LINEAR_AXIAL_RATIO_DB, 9);
});

test('a lossy axis absorbs by Malus’s law', () => {
  const absorbed = (incoming: Band['incoming']) =>
    valueOf(
      plate(30, () => 40, 0.6),
      'absorption',
      { incoming },
    );
  expect(absorbed(30)).toBeCloseTo(64, 9);
  expect(absorbed(90)).toBeCloseTo(16, 9);
  expect(absorbed(-60)).toBeCloseTo(0, 9);
  expect(absorbed('LHCP')).toBeCloseTo(32, 9);
});

test('the search finds a quarter-wave plate, and its axial ratio counts in marginDb', async () => {
  const model = plate(90, ({ layers: [layer] }) =>
    layer.kind === 'slab' ? 3e4 * layer.thickness : 0,
  );
  const design = {
    ...requiring(band(9, 11, 'transmission', { incoming: 45, axialRatio: true, max: 1 })),
    variables: [{ name: 't', min: 0.5e-3, max: 5e-3 }],
    build: ({ t }) => inAir(slab(t)),
  };
  const result = await optimize(design, { models: { quasistatic: model }, model: 'quasistatic' });
  expect(result.variables.t).toBeCloseTo(3e-3, 5);
  expect(result.marginDb).toBeCloseTo(1, 2);
});

test('a mask on co-polarised waves asks for no cross-polar terms', () => {
  const counts = new Set<number>();
  const model: Model = {
    ...quasistatic,
    sampler:
      (stack, scope) =>
      (...args) => {
        counts.add(args.length);
        quasistatic.sampler(stack, scope)(...args);
      },
  };
  judge(
    inAir(slab(1e-3)),
    requiring(band(9, 11, 'reflection', { max: -3, polarization: 'TE', into: 'TE' })),
    model,
  );
  expect([...counts]).toEqual([3]);
});

test('a miss at normal incidence names its wave where TE and TM differ, and only there', () => {
  const mask = [band(9, 11, 'transmission', { min: -0.1 })];
  const miss = (model: Model, stack = inAir()) =>
    describeMiss(judge(stack, { incidences: NORMAL, mask }, model))[0];
  expect(miss(plate(0, () => 0, 0.2))).toMatch(/GHz, TM: transmission is -13.98 dB/);
  expect(miss(quasistatic, inAir(slab(3e-3)))).toMatch(/GHz: transmission/);
});

test.each([
  ['incoming', { incoming: 'TE' }],
  ['incoming', { incoming: 45, polarization: 'TE' }],
  ['into', { into: 'circular' }],
  ['into', { into: 'RHCP', axialRatio: true }],
  ['into', { into: 'total', quantity: 'reflectionPhase' }],
  ['axialRatio', { axialRatio: true, quantity: 'absorption' }],
])('a band with a senseless %s is refused', (key, waves) => {
  expect(() => valueOf(quasistatic, 'reflection', waves as Partial<Band>)).toThrow(
    expect.objectContaining({ code: 'invalid-mask', field: `mask[0].${key}` }),
  );
});
