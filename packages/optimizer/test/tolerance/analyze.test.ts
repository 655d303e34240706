import { quasistatic } from '@fss-stack/cascade';
import type { Layer, Model, Stack } from '@fss-stack/core';
import { describe, expect, it } from 'vitest';
import type { Design } from '../../src/design/design.js';
import { runTask } from '../../src/tasks/run.js';
import { analyzeTolerance, estimateYield, MAX_SAMPLES } from '../../src/tolerance/analyze.js';
import { asBuilt, deviatesOf, errorSourcesOf } from '../../src/tolerance/errors.js';
import { airyDb, fixedDesign, HZ, inAir, PHI_1, reflection, slab } from './cases.js';

const model = quasistatic;
const SIGMA = 20e-6;
const THICKNESS = { thickness: { absolute: 3 * SIGMA } };
const ONE_SLAB = fixedDesign(
  inAir(slab(1e-3)),
  THICKNESS,
  reflection({ max: airyDb(1e-3 + SIGMA) }),
);
const sheet = (kind: 'patch' | 'grid', ratio: number): Layer => ({ kind, period: 2e-3, ratio });
const levelOf = (stack: Stack) =>
  20 * Math.log10(Math.hypot(...model.solve(stack, [HZ]).results[0].s11[0]));

describe('a limit one σ from the nominal design gives the yield Φ(1)', () => {
  it.each<[string, Design]>([
    ['thickness', ONE_SLAB],
    [
      'permittivity, in per cent',
      fixedDesign(
        inAir(slab(1e-3)),
        { permittivity: { relative: 0.03 } },
        reflection({ max: airyDb(1e-3, 4.04) }),
      ),
    ],
    // Had they erred together, the yield would be Φ(1/√2) = 0.76.
    [
      'two like slabs, which err apart',
      fixedDesign(
        inAir(slab(5e-4), slab(5e-4)),
        THICKNESS,
        reflection({ max: airyDb(1e-3 + Math.SQRT2 * SIGMA) }),
      ),
    ],
    [
      'the width of a patch',
      fixedDesign(
        inAir(sheet('patch', 0.8)),
        { etch: { absolute: 3 * SIGMA } },
        reflection({ max: levelOf(inAir(sheet('patch', 0.81))) }),
      ),
    ],
    [
      'the strip of a grid, in per cent',
      fixedDesign(
        inAir(sheet('grid', 0.8)),
        { etch: { relative: 0.15 } },
        reflection({ max: levelOf(inAir(sheet('grid', 0.79))) }),
      ),
    ],
  ])('%s', async (_, design) => {
    const { value, samples } = (await analyzeTolerance(design, {}, { model, samples: 4000 })).yield;
    expect(samples).toBe(4000);
    // Three standard errors.
    expect(Math.abs(value - PHI_1)).toBeLessThan(3 * Math.sqrt((PHI_1 * (1 - PHI_1)) / samples));
  });

  it('within its interval for 95 % of seeds', async () => {
    let covered = 0;
    for (let seed = 0; seed < 200; seed++) {
      const { low, high } = (await analyzeTolerance(ONE_SLAB, {}, { model, samples: 100, seed }))
        .yield;
      covered += Number(low < PHI_1 && PHI_1 < high);
    }
    expect(covered).toBeGreaterThanOrEqual(181);
    expect(covered).toBeLessThanOrEqual(198);
  });
});

describe('the errors', () => {
  it('fall on each sheet and slab, and not on air or a bare interface', () => {
    const stack = inAir(
      sheet('patch', 0.5),
      slab(1e-3, 1),
      sheet('patch', 0.5),
      slab(1e-3),
      sheet('grid', 1),
    );
    const share = { relative: 0.03 };
    const sources = errorSourcesOf(stack, {
      tolerances: { etch: share, thickness: share, permittivity: share },
      mask: [],
    });
    expect(sources.map(({ layer, kind }) => `${layer} ${kind}`)).toEqual([
      '0 etch',
      '1 thickness',
      '2 etch',
      '3 thickness',
      '3 permittivity',
    ]);
    expect(asBuilt(stack, sources, [1, 0, -2, 1, -1]).layers).toMatchObject([
      { ratio: expect.closeTo(0.495, 12) },
      { thickness: 1e-3 },
      { ratio: expect.closeTo(0.51, 12) },
      { thickness: expect.closeTo(1.01e-3, 12), permittivity: expect.closeTo(3.96, 12) },
      { ratio: 1 },
    ]);
  });

  it('are uncorrelated between sources, and between neighbouring samples', () => {
    const count = 20_000;
    const draws = Array.from({ length: count + 1 }, (_, sample) => deviatesOf(1, sample, 2));
    const mean = (of: (index: number) => number) =>
      draws.slice(1).reduce((sum, _, i) => sum + of(i), 0) / count;
    expect(Math.abs(mean((i) => draws[i][0] ** 2) - 1)).toBeLessThan(0.03);
    expect(Math.abs(mean((i) => draws[i][0] * draws[i][1]))).toBeLessThan(0.025);
    expect(Math.abs(mean((i) => draws[i][0] * draws[i + 1][0]))).toBeLessThan(0.025);
  });

  it('draw a warning where they close a gap', async () => {
    const design = fixedDesign(
      inAir(sheet('patch', 0.99)),
      { etch: { absolute: 60e-6 } },
      reflection({ max: -1 }),
    );
    const { warnings, bands } = await analyzeTolerance(design, {}, { model, samples: 100 });
    expect(warnings).toMatchObject([{ code: 'coarse-tolerance', layers: [0] }]);
    expect(bands[0].worstMargin).toBeCloseTo(-1, 6);
  });
});

it("gives Wilson's interval", () => {
  // The two ends are the shares p that lie 1.96 of their own standard errors from the estimate.
  const { low, high, value } = estimateYield(81, 263);
  for (const p of [low, high])
    expect(Math.abs(value - p) / Math.sqrt((p * (1 - p)) / 263)).toBeCloseTo(1.96, 3);
  expect(estimateYield(100, 100)).toMatchObject({
    low: expect.closeTo(100 / 103.8415, 5),
    high: 1,
  });
  expect(estimateYield(0, 0)).toMatchObject({ value: 0, low: 0, high: 1 });
});

it('ranks the dimensions by the margin that 3σ loses', async () => {
  const design = { ...ONE_SLAB, tolerances: { ...THICKNESS, permittivity: { absolute: 0.6 } } };
  const { sensitivities } = await analyzeTolerance(design, {}, { model, samples: 1 });
  expect(sensitivities).toMatchObject([
    {
      kind: 'permittivity',
      spread: 0.6,
      marginCost: expect.closeTo(airyDb(1e-3, 4.6) - airyDb(1e-3), 9),
    },
    {
      kind: 'thickness',
      marginCost: expect.closeTo(airyDb(1.06e-3) - airyDb(1e-3), 9),
      unit: 'dB',
    },
  ]);
});

it('spreads the response between ±1.96 σ, and a phase without a wrap', async () => {
  const { envelope } = await analyzeTolerance(ONE_SLAB, {}, { model, frequenciesHz: [HZ] });
  expect(envelope?.curves.map(({ quantity }) => quantity)).toEqual(['reflection', 'transmission']);
  expect(envelope?.curves[0].low[0]).toBeCloseTo(airyDb(1e-3 - 1.96 * SIGMA), 1);
  expect(envelope?.curves[0].high[0]).toBeCloseTo(airyDb(1e-3 + 1.96 * SIGMA), 1);

  // A quarter-wave slab reflects at 180°, and its errors fall on both sides of that.
  const band = { ...reflection({ min: 170, max: 190 }), quantity: 'reflectionPhase' as const };
  const quarter = fixedDesign(inAir(slab(3.7474e-3)), THICKNESS, band);
  const result = await analyzeTolerance(quarter, {}, { model, frequenciesHz: [HZ], samples: 100 });
  const { low, high } = result.envelope?.curves[2] ?? { low: [], high: [] };
  expect(high[0] - low[0]).toBeGreaterThan(1);
  expect(high[0] - low[0]).toBeLessThan(2);
  expect(result.sensitivities[0].unit).toBe('deg');
});

describe('a surrogate', () => {
  const withStandIn = (bias: number): Model => ({
    ...model,
    near: (_, scope) => (stack) =>
      model.sampler(
        inAir(slab((stack.layers[0] as { thickness: number }).thickness + bias)),
        scope,
      ),
  });

  it('is checked, and a poor one leaves the yield right', async () => {
    const plain = await analyzeTolerance(ONE_SLAB, {}, { model });
    const poor = await analyzeTolerance(ONE_SLAB, {}, { model: withStandIn(SIGMA) });
    expect(plain.check).toBeUndefined();
    expect(poor.yield).toEqual(plain.yield);
    expect(poor.check?.rmsError).toBeCloseTo(airyDb(1e-3 + SIGMA) - airyDb(1e-3), 2);
    expect(poor.check?.disagreements).toBeGreaterThan(0);
    expect(poor.check?.borderline).toBeGreaterThan(500);
  });

  it('spares the model when it is good', async () => {
    const { check } = await analyzeTolerance(ONE_SLAB, {}, { model: withStandIn(SIGMA / 1000) });
    expect(check).toMatchObject({ samples: 8, disagreements: 0 });
    expect(check?.borderline).toBeLessThan(5);
  });
});

it('depends on the seed, and not on the threads', async () => {
  const context = { problem: ONE_SLAB, models: { quasistatic } };
  const executor = { concurrency: 5, run: (task) => runTask(structuredClone(task), context) };
  const run = async (options: object) => ({
    ...(await analyzeTolerance(
      ONE_SLAB,
      {},
      { model, samples: 200, frequenciesHz: [HZ], ...options },
    )),
    seconds: 0,
  });
  expect(await run({ executor })).toEqual(await run({}));
  expect((await run({ seed: 2 })).bands).not.toEqual((await run({})).bands);
});

it('keeps the samples so far when it is aborted', async () => {
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0.2 && controller.abort();
  const result = await analyzeTolerance(
    ONE_SLAB,
    {},
    { model, signal: controller.signal, onProgress },
  );
  expect(result.stopped).toBe('aborted');
  expect(result.yield.samples).toBeGreaterThan(100);
  expect(result.yield.samples).toBeLessThan(500);
});

it.each<[Partial<Design>, object, RegExp]>([
  [{ tolerances: undefined }, {}, /No tolerance applies/],
  [{ tolerances: { etch: { absolute: 1e-5 } } }, {}, /No tolerance applies/],
  [{ tolerances: { thickness: { relative: NaN } } }, {}, /0 or more/],
  [{ mask: [] }, {}, /needs a mask/],
  [{ variables: [{ name: 't', min: 1, max: 2 }] }, {}, /t has no value/],
  [{}, { samples: MAX_SAMPLES + 1 }, /number of samples/],
  [{}, { model: 'fullwave' }, /not its name/],
])('refuses %j %j', async (change, options, expected) => {
  await expect(
    analyzeTolerance({ ...ONE_SLAB, ...change }, {}, { model, ...options }),
  ).rejects.toThrow(expected);
});
