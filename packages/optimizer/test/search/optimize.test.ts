import { readFileSync } from 'node:fs';
import { quasistatic } from '@fss-stack/cascade';
import type { Layer, Model, Slab } from '@fss-stack/core';
import { parseDesign, requireDesign } from '@fss-stack/formats';
import { fullwave, models } from '@fss-stack/fullwave';
import { describe, expect, test } from 'vitest';
import { checkFabrication, judge, optimize } from '../../src/index.js';
import type { Design, OptimizeOptions } from '../../src/index.js';
import { band, coating, inAir, modelOf, requiring, slab } from '../support/designs.js';
import { thinBandpass, WAVELENGTH } from '../support/designs.js';

const fit = (design: Design, options: Partial<OptimizeOptions> = {}) =>
  optimize(design, { models, model: 'quasistatic', ...options });

/** The ripple in dB of the Chebyshev transformer of quarter-wave coats, from 8 to 12 GHz. */
function chebyshevDb(coats: number, permittivity: number) {
  const index = Math.sqrt(permittivity);
  const gain = Math.cosh(coats * Math.acosh(1 / Math.cos(0.4 * Math.PI)));
  const characteristic = (index - 1) ** 2 / (4 * index) / gain ** 2;
  return 10 * Math.log10(characteristic / (1 + characteristic));
}

describe('known optima', () => {
  test.each([1, 2, 3])('%d coats become a Chebyshev transformer', async (coats) => {
    const { marginDb, variables } = await fit(coating(coats, 9));
    expect(marginDb).toBeCloseTo(-20 - chebyshevDb(coats, 9), 1);
    expect((variables.t1 * Math.sqrt(variables.e1)) / WAVELENGTH).toBeCloseTo(0.25, 2);
  });

  test('Nelder–Mead alone finds the quarter-wave coat', async () => {
    const { marginDb } = await fit(coating(1, 9), { method: 'nelder-mead' });
    expect(marginDb).toBeCloseTo(-20 - chebyshevDb(1, 9), 1);
  });

  test('a slanted low-pass gets cells too small to resonate in its stop band', async () => {
    const text = readFileSync('fixtures/own-masks/lowpass-oblique.yaml', 'utf8');
    const design = requireDesign(parseDesign(text));
    const cheap = await fit(design, { model: 'circuit' });
    expect(judge(cheap.stack, design, fullwave, { tolerance: 0.03 }).marginDb).toBeLessThan(-5);
    const { met, variables } = await fit(design, { model: 'fullwave' });
    expect(met).toBe(true);
    // The cavity between two patches is half a wave wide at about 1.1 times this.
    expect(variables.D * variables.r2).toBeLessThan(
      (1.1 * 299_792_458) / 300e9 / 2 / Math.sqrt(2.27),
    );
  });

  test('every seed finds the narrow basin of a seven-sheet band-pass', async () => {
    const text = readFileSync('fixtures/masks/bandpass-7.yaml', 'utf8');
    for (let seed = 1; seed <= 3; seed++) {
      const { marginDb } = await fit(requireDesign(parseDesign(text)), { model: 'circuit', seed });
      expect(marginDb).toBeGreaterThan(1.7);
    }
  });

  test('a phase is brought to the middle of its window', async () => {
    const { bands, variables } = await fit({
      ...requiring(band(10, 10, 'transmissionPhase', { min: 170, max: 210 })),
      variables: [{ name: 't', min: 1e-3, max: WAVELENGTH }],
      build: ({ t }) => inAir(slab(t, 1)),
    });
    expect(bands[0].margin).toBeCloseTo(20, 1);
    expect(variables.t / WAVELENGTH).toBeCloseTo(170 / 360, 3);
  });

  test('a heavier band is missed by less', async () => {
    const mask = [{ max: -12, weight: 3 }, { min: -8 }];
    const { bands } = await fit({
      ...coating(1, 9),
      mask: mask.map((limits) => band(10, 10, 'reflection', limits)),
    });
    expect(bands.map(({ margin }) => margin)).toEqual([-1, -3].map((m) => expect.closeTo(m, 2)));
  });
});

describe('variables', () => {
  test('lists give the best of all their combinations', async () => {
    const thicknesses = [6, 2, 5, 3, 4.2].map((mm) => mm * 1e-3);
    const permittivities = [1.5, 2.2, 3.55, 4.4, 6.15];
    const lists = { t1: thicknesses, e1: permittivities, t2: thicknesses, e2: permittivities };
    const variables = Object.entries(lists).map(([name, values]) => ({ name, values }));
    const design = { ...coating(2, 9), variables };
    const all = variables.reduce(
      (sets, { name, values }) => sets.flatMap((set) => values.map((v) => ({ ...set, [name]: v }))),
      [{}],
    );
    const margins = all.map((set) => judge(design.build(set), design, quasistatic).marginDb!);
    expect((await fit(design)).variables).toEqual(all[margins.indexOf(Math.max(...margins))]);
  });

  test('a shared variable ties layers, and a fixed one stays', async () => {
    const { variables, stack, atBounds } = await fit({
      ...coating(1, 9),
      variables: [
        { name: 'half', min: 1e-3, max: 4e-3 },
        { name: 'e', min: 3, max: 3 },
      ],
      build: ({ half, e }) => ({
        ...inAir(slab(half, e), slab(half, e)),
        exit: { permittivity: 9 },
      }),
    });
    expect((2 * variables.half * Math.sqrt(3)) / WAVELENGTH).toBeCloseTo(0.25, 3);
    expect(stack.layers).toEqual([slab(variables.half, 3), slab(variables.half, 3)]);
    expect(atBounds).toEqual([]);
  });

  test('those on a bound are named', async () => {
    const variables = [
      { name: 't1', min: 1e-3, max: 2e-3 },
      { name: 'e1', min: 6, max: 9 },
    ];
    expect((await fit({ ...coating(1, 9), variables })).atBounds).toEqual([
      { name: 't1', bound: 'max' },
      { name: 'e1', bound: 'min' },
    ]);
  });

  test('given values are kept where nothing better is found', async () => {
    // No slope leads to this needle.
    const needle = modelOf((_, { layers }) => [
      (layers[0] as Slab).thickness === 1.2345e-3 ? 0.01 : 0.5,
      0,
    ]);
    const variables = [
      { name: 't1', min: 1e-3, max: 8e-3, value: 1.2345e-3 },
      { name: 'e1', min: 1, max: 9, value: 2 },
    ];
    const options = { models: { circuit: needle }, model: 'circuit' } as const;
    expect((await fit({ ...coating(1, 9), variables }, options)).marginDb).toBeCloseTo(20, 9);
  });

  test('a design with none that is free is only judged', async () => {
    const { warnings } = await fit({ ...coating(0, 9) });
    expect(warnings.map(({ code }) => code)).toEqual(['nothing-to-fit']);
  });
});

describe('limits of fabrication', () => {
  test('the strongest patch has the narrowest gap allowed', async () => {
    const { variables, warnings } = await fit({
      ...requiring(band(5, 6, 'transmission', { max: -3 })),
      fabrication: { minFeature: 0.2e-3 },
      variables: [
        { name: 'D', min: 2e-3, max: 5e-3 },
        { name: 'w', min: 1e-3, max: 6e-3 },
      ],
      build: ({ D, w }) => inAir({ kind: 'patch', period: D, ratio: w / D }),
    });
    expect(variables).toEqual({ D: expect.closeTo(5e-3, 7), w: expect.closeTo(4.8e-3, 7) });
    expect(warnings).toEqual([]);
  });

  test('the whole stack keeps to its thickness', async () => {
    const { variables, stack } = await fit({
      ...coating(2, 9),
      fabrication: { maxThickness: 6e-3 },
    });
    expect(variables.t1 + variables.t2).toBeCloseTo(6e-3, 7);
    expect(checkFabrication(stack, { maxThickness: 6e-3 })).toEqual([]);
    expect(checkFabrication(stack, { maxThickness: 5.9e-3 })).toMatchObject([
      { code: 'max-thickness' },
    ]);
  });

  test('limits that no values keep to are refused', async () => {
    await expect(fit({ ...coating(2, 9), fabrication: { maxThickness: 1e-3 } })).rejects.toThrow(
      /2 mm thick, above the maxThickness of 1 mm/,
    );
  });
});

test('an objective of the caller takes the place of the mask', async () => {
  const { variables } = await fit(
    { ...coating(1, 9), mask: [] },
    {
      objective: ({ layers }, { e1 }) =>
        e1 > 8 ? NaN : Math.abs((layers[0] as Slab).thickness - 3e-3) * 1e3 + (e1 - 2) ** 2,
    },
  );
  expect(variables).toEqual({ t1: expect.closeTo(3e-3, 7), e1: expect.closeTo(2, 3) });
});

describe('on fullwave', () => {
  test('a strongly coupled filter meets its mask, and holds at a higher order', async () => {
    const stages = new Set<string>();
    const result = await optimize(thinBandpass, {
      models,
      onProgress: ({ stage }) => stages.add(stage),
    });
    expect(result).toMatchObject({ model: 'fullwave', met: true, warnings: [] });
    expect(result.marginDb).toBeGreaterThan(0.32);
    expect(result.errorEstimate).toBeGreaterThan(0);
    expect(result.errorEstimate).toBeLessThan(1e-3);
    const higher = judge(result.stack, thinBandpass, fullwave, { tolerance: 5e-5 });
    expect(Math.abs(higher.marginDb! - result.marginDb!)).toBeLessThan(0.05);
    expect([...stages]).toEqual([
      'explore (circuit)',
      'refine (circuit)',
      'screen (fullwave)',
      'finish (fullwave)',
      'verify (fullwave)',
    ]);
  });

  test("the solver's doubts reach the result, and a low limit tightens its tolerance", async () => {
    const warnings = [{ code: 'not-converged', message: 'Too narrow.' }];
    const doubting = (factor: number): Model => ({
      ...fullwave,
      sampler: (stack, scope) =>
        Object.assign(quasistatic.sampler(stack, scope), {
          errorEstimate: factor * scope.tolerance!,
          warnings,
        }),
    });
    const design = { ...coating(0, 9), mask: [band(8, 12, 'reflection', { max: [-10, -40] })] };
    const beyond = await optimize(design, { models: { fullwave: doubting(4) } });
    expect(beyond.errorEstimate).toBeCloseTo(4 * 5e-5, 9);
    expect(beyond.warnings).toContainEqual(warnings[0]);
    const within = await optimize(design, { models: { fullwave: doubting(2) } });
    expect(within.warnings).not.toContainEqual(warnings[0]);
  });

  test('a basin that the coarse model misplaces is found again', async () => {
    // On slabs of D/35 the best design of the circuit model has a resonance in a stop band.
    const thinned = (layer: Layer) =>
      layer.kind === 'slab'
        ? { ...layer, thickness: 0.254e-3, permittivity: 3, lossTangent: 0.002 }
        : layer;
    const { marginDb } = await optimize(
      {
        ...requiring(
          band(2, 4.43, 'transmission', { max: -20 }),
          band(9.46, 10.54, 'reflection', { max: -15 }),
          band(14.49, 17, 'transmission', { max: -15 }),
        ),
        variables: thinBandpass.variables.with(0, { name: 'D', min: 3e-3, max: 9.9e-3 }),
        build: (values) => inAir(...thinBandpass.build(values).layers.map(thinned)),
      },
      { models, tolerance: 0.03 },
    );
    expect(marginDb).toBeGreaterThan(-7);
  });

  test('the second basin of the coarse model wins where the fine one says so', async () => {
    const wells = (first: number, second: number, shift: number, name: 'circuit' | 'fullwave') =>
      modelOf((_, { layers }) => {
        const mm = (layers[0] as Slab).thickness * 1e3 - shift;
        return [Math.min(first + 0.05 * (mm - 2) ** 2, second + 0.05 * (mm - 6) ** 2), 0];
      }, name);
    const variables = [
      { name: 't1', min: 1e-3, max: 8e-3 },
      { name: 'e1', values: [2] },
    ];
    const circuit = wells(0.08, 0.1, 0, 'circuit');
    const result = await optimize(
      { ...coating(1, 9), variables },
      { models: { circuit, fullwave: wells(0.2, 0.05, 0.4, 'fullwave') } },
    );
    expect(result.variables.t1 * 1e3).toBeCloseTo(6.4, 1);
    expect(result.marginDb).toBeCloseTo(20 * Math.log10(2), 1);
  });
});
