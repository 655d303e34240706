import { isSheet, mediumAt, widebandMedium } from '@fss-stack/core';
import type { Layer, Load, Model, Sheet, Slab } from '@fss-stack/core';
import { models } from '@fss-stack/fullwave';
import { describe, expect, test } from 'vitest';
import type { Design, SynthesisProblem } from '../../src/design/design.js';
import { checkFabrication } from '../../src/design/rules.js';
import { optimize } from '../../src/optimize/optimize.js';
import { synthesize } from '../../src/synthesis/synthesize.js';
import { asBuilt, errorSourcesOf } from '../../src/tolerance/errors.js';
import { band, inAir, requiring, slab, WAVELENGTH } from '../support/designs.js';

const MM = 1e-3;
const grid = (ratio: number, more: Partial<Sheet> = {}): Sheet => ({
  kind: 'grid',
  period: 5 * MM,
  ratio,
  ...more,
});
const load = (values: Partial<Load>, along: 'x' | 'y' = 'x'): Load => ({
  at: along === 'x' ? [2.5 * MM, 0] : [0, 2.5 * MM],
  size: [MM, MM],
  along,
  topology: 'series',
  ...values,
});
const loaded = (values: Partial<Load>): Sheet =>
  grid(0.8, { kind: 'patch', loads: [load(values), load(values, 'y')] });

describe('optimize', () => {
  test('finds the permeability that matches a slab, as a term of its model', async () => {
    const dispersion = (delta: number) => ({ debye: [{ delta, frequencyHz: 6e9 }] });
    const design: Design = {
      ...requiring(band(4, 12, 'reflection', { max: -30 })),
      // A negative term would have gain, and lies outside the search.
      variables: [{ name: 'delta', min: -2, max: 6 }],
      build: ({ delta }) =>
        inAir({
          ...slab(3 * MM, 1),
          dispersion: dispersion(2.5),
          magneticDispersion: dispersion(delta),
        } as Slab),
    };
    expect((await optimize(design, { models })).variables.delta).toBeCloseTo(2.5, 2);
  });

  test('picks the stock resistor that is best by trying each', async () => {
    const values = [22, 47, 100, 220, 470, 1000, 2200];
    const build: Design['build'] = ({ R }) => ({
      ...inAir(loaded({ resistance: R }), slab(0.17 * WAVELENGTH, 1)),
      exit: 'ground',
    });
    const mask = requiring(band(8, 8, 'reflection', { max: -10 }));
    const found = await optimize(
      { ...mask, variables: [{ name: 'R', values }], build },
      { models },
    );
    const echoes = values.map((R) =>
      Math.hypot(...models.fullwave.solve(build({ R }), [8e9]).results[0].s11[0]),
    );
    expect(found.variables.R).toBe(values[echoes.indexOf(Math.min(...echoes))]);
    expect(found.atBounds).toEqual([]);
  });

  const plate: Design = {
    ...requiring(band(8, 12, 'transmission', { max: -30 })),
    variables: [{ name: 't', min: 0.01 * MM, max: 3 * MM }],
    build: ({ t }) => inAir(grid(0.8, { thickness: t })),
  };

  test('explores on the solver where foil may grow into a plate', async () => {
    // A stand-in for the solver, to which a plate is an attenuator.
    const sampler: Model['sampler'] = ({ layers }, scope) =>
      models.circuit.sampler(
        inAir({
          kind: 'lumped',
          topology: 'series',
          resistance: 0.01 / (layers[0] as Slab).thickness,
        }),
        scope,
      );
    const fullwave = {
      ...models.fullwave,
      sampler,
      near: (_, scope) => (stack) => sampler(stack, scope),
    } satisfies Model;
    const stages = new Set<string>();
    const { variables } = await optimize(plate, {
      models: { ...models, fullwave },
      onProgress: ({ stage }) => stages.add(stage),
    });
    expect(variables.t).toBeCloseTo(3 * MM, 6);
    expect([...stages].join()).not.toMatch(/circuit/);
  });

  test('on a closed form says why it cannot', async () => {
    const options = { models, model: 'circuit' } as const;
    await expect(optimize(plate, options)).rejects.toThrow(/layers\[0\] is a plate/);
    const build: Design['build'] = ({ t }) => inAir(loaded({ resistance: 50 }), slab(t));
    await expect(optimize({ ...plate, build }, options)).rejects.toThrow(/has loads/);
  });

  test("refuses a mask beyond a material's table before any search", async () => {
    const table = {
      source: 'ink.csv',
      frequenciesHz: [1e9, 10e9],
      deltas: [
        [0, 0],
        [1, 0],
      ],
    } as const;
    const build: Design['build'] = ({ t }) => inAir({ ...slab(t), dispersion: { table } } as Slab);
    await expect(optimize({ ...plate, build }, { models })).rejects.toThrow(/ink.csv covers/);
  });
});

test('the height of a stack counts its metal', () => {
  const stack = inAir(grid(0.5, { thickness: 0.2 * MM }), slab(0.9 * MM));
  expect(checkFabrication(stack, { maxThickness: MM })[0].message).toMatch(/1.1 mm thick/);
});

describe('synthesize', () => {
  const laminate = {
    ...widebandMedium({ permittivity: 3.5, lossTangent: 0.004, frequencyHz: 1e10 }),
    permittivityZ: 3.2,
  };
  const problem: SynthesisProblem = {
    ...requiring(band(2, 3, 'transmission', { max: -8 }), band(10, 10, 'reflection', { max: -6 })),
    ...{
      incident: { permittivity: 1 },
      exit: { permittivity: 1 },
      sheets: ['patch', 'grid'],
      maxSheets: 1,
    },
    slabs: [{ ...laminate, thickness: { min: 0.2 * MM, max: 2 * MM } }],
    metal: { thickness: 70e-6, conductivity: 5.8e7 },
    fabrication: { minFeature: 0.15 * MM, maxThickness: 1.5 * MM },
  };

  test('builds of the foil and the laminate on offer, within the height', async () => {
    const { stack, met } = await synthesize(problem, { models, model: 'circuit' });
    expect(met).toBe(true);
    for (const layer of stack.layers)
      expect(layer).toMatchObject(isSheet(layer) ? problem.metal! : laminate);
    expect(checkFabrication(stack, problem.fabrication)).toEqual([]);
  });

  test.each([
    [{ metal: { roughness: 1e-6 } }, /^metal.roughness needs a conductivity/],
    [
      { slabs: [{ ...problem.slabs[0], magneticLossTangent: -1 }] },
      /^slabs\[0\].magneticLossTangent.*gain/,
    ],
  ])('refuses faulty parts by name: %#', async (change, message) => {
    await expect(synthesize({ ...problem, ...change }, { models })).rejects.toThrow(message);
  });
});

describe('errors of manufacture', () => {
  const share = { relative: 0.06 };
  const { mask } = requiring(band(9, 11, 'reflection', { max: -10 }));
  const built = (tolerances: Design['tolerances'], ...layers: Layer[]) => {
    const sources = errorSourcesOf(inAir(...layers), { tolerances, mask });
    return asBuilt(
      inAir(...layers),
      sources,
      sources.map((_, i) => 3 * (-1) ** i),
    ).layers;
  };

  test("a permittivity errs by its tolerance in the mask's middle, and in both directions", () => {
    const dispersion = { debye: [{ delta: 4, frequencyHz: 10e9 }] };
    const given = { ...slab(MM, 1), permittivityZ: 2, dispersion } as Slab;
    const { permittivity, permittivityZ } = mediumAt(
      built({ permittivity: { absolute: 0.3 } }, given)[0] as Slab,
      10e9,
    );
    expect([...permittivity, permittivityZ[0]]).toEqual(
      [3.3, -2.2, 2.2].map((x) => expect.closeTo(x, 9)),
    );
  });

  test("thickness falls on a plate and not on foil, and each kind of load's element errs apart", () => {
    const layers = [
      grid(0.5, { thickness: MM, period: 20 * MM }),
      { ...loaded({ resistance: 100, capacitance: 1 }), thickness: 35e-6 },
    ];
    const part = { resistance: expect.closeTo(94, 9), capacitance: expect.closeTo(1.06, 9) };
    expect(built({ thickness: share, loads: share }, ...layers)).toMatchObject([
      { thickness: expect.closeTo(1.06 * MM, 12) },
      { thickness: 35e-6, loads: [part, part] },
    ]);
  });
});
