import { latticeOf, type Sheet, type Stack } from '@fss-stack/core';
import { latticePoint, SHEET_KINDS } from '@fss-stack/core/internal';
import { models } from '@fss-stack/fullwave';
import { describe, expect, it } from 'vitest';
import type { Design } from '../../src/design/design.js';
import { optimize } from '../../src/optimize/optimize.js';
import { analyzeTolerance } from '../../src/tolerance/analyze.js';
import { centerDesign } from '../../src/tolerance/center.js';
import { asBuilt, errorSourcesOf } from '../../src/tolerance/errors.js';
import { ToleranceStudy } from '../../src/tolerance/study.js';
import { costlyModel, loop, metal, MM } from '../support/shapes.js';
import { fixedDesign, inAir, PHI_1, reflection, slab } from './cases.js';

const LOOP = metal(10 * MM, loop(8 * MM, 1 * MM));
const traceOf = ({ layers }: Stack) => SHEET_KINDS.patch.metalWidth(layers[0] as Sheet) / MM;
const decibels = (magnitude: number) => 20 * Math.log10(magnitude);

describe('the errors', () => {
  it('etch both edges of a loop, and widen a slot', () => {
    const stack = inAir(LOOP, slab(MM), { ...LOOP, kind: 'grid' });
    const sources = errorSourcesOf(stack, {
      tolerances: { etch: { absolute: 0.6 * MM } },
      mask: [],
    });
    const [frame, , slot] = asBuilt(stack, sources, [1, 1]).layers as Sheet[];
    expect(SHEET_KINDS.patch.metalShare(frame)).toBeCloseTo((7.8 ** 2 - 6.2 ** 2) / 100, 9);
    expect(SHEET_KINDS.grid.metalShare(slot)).toBeCloseTo(1 - (8.2 ** 2 - 5.8 ** 2) / 100, 9);
  });

  it('move each sheet after the first along x and y, on any lattice', () => {
    const pattern = { shapes: [loop(4 * MM, MM)], latticeAngleDeg: 60, rotateDeg: 20 };
    const stack = inAir(LOOP, slab(MM), { ...LOOP, pattern });
    const sources = errorSourcesOf(stack, {
      tolerances: { registration: { absolute: 0.3 * MM } },
      mask: [],
    });
    const [first, , second] = asBuilt(stack, sources, [1, -2]).layers as Sheet[];
    expect(first).toBe(LOOP);
    const [x, y] = latticePoint(latticeOf(second), ...second.shift!);
    expect([x / MM, y / MM]).toEqual([expect.closeTo(0.1, 9), expect.closeTo(-0.2, 9)]);
  });
});

describe('the yield of shapes', () => {
  const etch = { etch: { absolute: 0.03 * MM } };

  it('is the Gaussian share, from few solutions', async () => {
    const { model, calls } = costlyModel((stack) => 0.1 * traceOf(stack) ** 3);
    const design = fixedDesign(inAir(LOOP), etch, reflection({ max: decibels(0.1 * 1.01 ** 3) }));
    const result = await analyzeTolerance(design, {}, { model, samples: 4000 });
    expect(Math.abs(result.yield.value - PHI_1)).toBeLessThan(0.018);
    expect(calls.sampler + calls.surrogate).toBeLessThan(60);
  });

  it('does not trust a parabola that the response does not follow', async () => {
    // It passes where the trace is within one σ of its nominal width.
    const { model } = costlyModel(
      (stack) => 0.1 + 0.05 * Math.tanh(300 * Math.abs(traceOf(stack) - 1) - 3),
    );
    const design = fixedDesign(inAir(LOOP), etch, reflection({ max: -20 }));
    const result = await analyzeTolerance(design, {}, { model, samples: 2000 });
    expect(Math.abs(result.yield.value - (2 * PHI_1 - 1))).toBeLessThan(0.03);
  });

  it('rises by centring, which leaves the band that errors move the most', async () => {
    const { model } = costlyModel((stack) => 0.1 * traceOf(stack));
    const design: Design = {
      ...fixedDesign(inAir(), { etch: { absolute: 0.15 * MM } }),
      mask: [reflection({ max: decibels(0.11), weight: 4 }), reflection({ min: decibels(0.09) })],
      variables: [{ name: 'trace', min: 0.5 * MM, max: 1.5 * MM }],
      build: ({ trace }) => inAir(metal(10 * MM, loop(8 * MM, trace))),
    };
    const fitted = await optimize(design, { models: { fullwave: model } });
    const { variables, robust } = await centerDesign(design, fitted, { model });
    expect(fitted.variables.trace / MM).toBeLessThan(0.95);
    expect(variables.trace / MM).toBeCloseTo(1, 1);
    expect(robust.yield.value).toBeGreaterThan(robust.nominalYield.value + 0.1);
  });
});

describe('on the solver', () => {
  const patch: Sheet = { kind: 'patch', period: 5 * MM, ratio: 0.8 };
  const dipole = metal(12 * MM, { kind: 'rectangle', size: [10 * MM, 2 * MM] });

  it.each([
    ['squares', patch],
    ['shapes', dipole],
  ])(
    'the quadratic model of %s out of register agrees with it',
    (_, sheet) => {
      const tolerances = { etch: { absolute: 0.06 * MM }, registration: { absolute: 0.45 * MM } };
      const design = fixedDesign(
        inAir(sheet, slab(0.8 * MM), sheet),
        tolerances,
        reflection({ max: 3 }),
      );
      const study = new ToleranceStudy(design, models.fullwave, { values: {} });
      const deviates = [1, -0.5, 2.2, -1.3];
      const [nominal] = study.modelMargins(study.stack, 0);
      const [truth] = study.modelMargins(asBuilt(study.stack, study.sources, deviates), 0);
      const [quick] = study.clearMargins(deviates, 0)!;
      expect(Math.abs(quick - truth)).toBeLessThan(0.25 * Math.abs(truth - nominal));
    },
    60_000,
  );

  it('misregistration costs alike along x and y for squares', async () => {
    const tolerances = { thickness: { relative: 1e-4 }, registration: { absolute: 0.6 * MM } };
    const design = fixedDesign(
      inAir(patch, slab(0.4 * MM), patch),
      tolerances,
      reflection({ max: -1 }),
    );
    const result = await analyzeTolerance(design, {}, { model: models.fullwave, samples: 1 });
    const [first, second] = result.registration!;
    expect([first.axis, second.axis].sort()).toEqual(['x', 'y']);
    expect(result.sensitivities.map(({ kind }) => kind)).toEqual(['thickness']);
    expect(first.marginCost).toBeGreaterThan(10 * result.sensitivities[0].marginCost);
    expect(first.marginCost / second.marginCost).toBeCloseTo(1, 1);
  }, 60_000);
});
