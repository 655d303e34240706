import { InputError, SPEED_OF_LIGHT, validateStack } from '@fss-stack/core';
import type { LoopShape, Sheet, Stack } from '@fss-stack/core';
import { SHEET_KINDS } from '@fss-stack/core/internal';
import { models, solveFullwave } from '@fss-stack/fullwave';
import { describe, expect, test } from 'vitest';
import type { Design } from '../../src/design/design.js';
import { fitToData } from '../../src/fit/fit.js';
import { optimize } from '../../src/optimize/optimize.js';
import { band, inAir, NORMAL, requiring } from '../support/designs.js';
import { costlyModel, loop, metal, MM } from '../support/shapes.js';

const dipoles = (length: number): Stack =>
  inAir(metal(18 * MM, { kind: 'rectangle', size: [length, 1 * MM] }));

describe('on the solver', () => {
  test('dipoles are cut to about half a wave, and the margin holds at a higher order', async () => {
    const design: Design = {
      ...requiring(band(9.9, 10.1, 'transmission', { max: -15, polarization: 'TM' })),
      variables: [{ name: 'L', min: 6 * MM, max: 17.5 * MM }],
      build: ({ L }) => dipoles(L),
    };
    const { variables, marginDb, stack } = await optimize(design, { models });
    expect(variables.L / (SPEED_OF_LIGHT / 10e9)).toBeCloseTo(0.5, 1);
    const { results } = solveFullwave(stack, [9.9e9, 10.1e9], NORMAL, { minOrder: 7 });
    const edges = results[1].s21.map((s21) => -15 - 20 * Math.log10(Math.hypot(...s21)));
    // At the optimum the notch is centred, so both edges bind.
    for (const edge of edges) expect(Math.abs(edge - marginDb!)).toBeLessThan(0.1);
  }, 60_000);

  test('a fit finds the length from the response, though it is handed a circuit', async () => {
    const frequenciesHz = Array.from({ length: 21 }, (_, i) => 7e9 + i * 0.3e9);
    const { s21 } = solveFullwave(dipoles(14.3 * MM), frequenciesHz).results[1];
    const magnitude = s21.map((value) => Math.hypot(...value));
    const { variables } = await fitToData(
      {
        variables: [{ name: 'L', min: 8 * MM, max: 17 * MM, value: 9 * MM }],
        build: ({ L }) => dipoles(L),
      },
      [{ parameter: 's21', polarization: 'TM', frequenciesHz, magnitude }],
      { model: models.fullwave, explorer: models.circuit },
    );
    expect(variables.L / MM).toBeCloseTo(14.3, 2);
  }, 60_000);
});

describe('the limits of the search', () => {
  const loops: Design = {
    ...requiring(band(10, 10, 'reflection', { max: -20 })),
    variables: [
      { name: 'D', min: 8 * MM, max: 12 * MM },
      { name: 'side', min: 2 * MM, max: 7.9 * MM },
      { name: 'trace', min: 0.1 * MM, max: 4 * MM },
    ],
    build: ({ D, side, trace }) => inAir(metal(D, loop(side, trace))),
  };
  const sizesOf = (stack: Stack) => {
    validateStack(stack);
    const { period, pattern } = stack.layers[0] as Sheet;
    const { side, trace } = pattern!.shapes[0] as LoopShape;
    return { side: side[0] / MM, gap: (period - side[0]) / MM, trace: trace / MM };
  };
  /** Least for the largest loop with the narrowest gap and trace. It throws on a senseless loop. */
  const reflection = (stack: Stack): number => {
    const { side, gap, trace } = sizesOf(stack);
    return 0.1 + 0.05 * gap + 0.03 * trace - 0.01 * side;
  };
  const on = (s11: (stack: Stack) => number) => ({ models: { fullwave: costlyModel(s11).model } });

  test.each([1, 2])(
    'minFeature binds the trace and the gap at once, from seed %i',
    async (seed) => {
      const design = { ...loops, fabrication: { minFeature: 0.6 * MM } };
      const { stack, warnings } = await optimize(design, { ...on(reflection), seed });
      const { side, gap, trace } = sizesOf(stack);
      for (const error of [side - 7.9, gap - 0.6, trace - 0.6]) expect(error).toBeCloseTo(0, 2);
      const narrowest = SHEET_KINDS.patch.narrowestFeature(stack.layers[0] as Sheet);
      expect(narrowest).toBeGreaterThan(0.59999 * MM);
      expect(warnings).toEqual([]);
    },
  );

  test('the model never sees a loop whose trace has closed it', async () => {
    const seen: Stack[] = [];
    const wide = (stack: Stack) => (seen.push(stack), 0.5 - 0.1 * sizesOf(stack).trace);
    const { stack } = await optimize(loops, on(wide));
    expect(sizesOf(stack).trace).toBeGreaterThan(3.5);
    for (const each of seen) validateStack(each);
  });

  const refusing = (leastTrace: number) => (stack: Stack) => {
    if (sizesOf(stack).trace >= leastTrace) return reflection(stack);
    throw new InputError('unmeshable', 'The outline is too fine.');
  };

  test("what the solver refuses is left out, the design's own values too", async () => {
    const own = [10 * MM, 5 * MM, 0.2 * MM];
    const variables = loops.variables.map((each, i) => ({ ...each, value: own[i] }));
    const { stack, met } = await optimize({ ...loops, variables }, on(refusing(0.5)));
    expect(sizesOf(stack).trace).toBeGreaterThanOrEqual(0.5);
    expect(met).toBe(true);
  });

  test('where it refuses everything, its reason is given', async () => {
    await expect(optimize(loops, on(refusing(10)))).rejects.toThrow('too fine');
  });

  test('a closed form names the model to use', async () => {
    await expect(optimize(loops, { models, model: 'circuit' })).rejects.toThrow(/Use the fullwave/);
  });
});
