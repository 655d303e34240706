import { SAMPLE } from '@fss-stack/core';
import { models } from '@fss-stack/fullwave';
import { expect, it } from 'vitest';
import { judge, optimize } from '../../src/index.js';
import { probeDeviates, probeWeights } from '../../src/tolerance/quadratic-response.js';

const AIR = { permittivity: 1 };
const incidences = [0, 15, 30].flatMap((thetaDeg) =>
  [0, 45].map((phiDeg) => ({ thetaDeg, phiDeg })),
);
const designFor = (mask) => ({
  variables: [{ name: 'ratio', min: 0.3, max: 0.9 }],
  build: ({ ratio }) => ({
    incident: AIR,
    exit: AIR,
    layers: [
      { kind: 'patch', period: 5e-3, ratio },
      { kind: 'slab', thickness: 1e-3, permittivity: 2.2 },
    ],
  }),
  incidences,
  mask,
});

it.each([
  ['as its lowest order shows', 0.7],
  ['by far more than its lowest order shows', 0.56],
])('takes in an inner incidence that binds only on the fine model, %s', async (_, ofLowest) => {
  // The reflection is least at a ratio of 0.5, but at 0.7 for one incidence of the fine model.
  const modelWith = (name, oddOptimum) => {
    const sampler =
      ({ layers: [{ ratio }] }, { incidence: { thetaDeg, phiDeg } }) =>
      (frequenciesHz, te, tm) => {
        const s11 = 0.1 + (ratio - (thetaDeg === 15 && phiDeg === 45 ? oddOptimum : 0.5)) ** 2;
        for (const wave of [te, tm]) {
          frequenciesHz.forEach((_, at) =>
            wave.set([s11, 0, 0, Math.sqrt(1 - s11 ** 2)], at * SAMPLE.stride),
          );
        }
      };
    return { ...models.circuit, name, sampler };
  };
  const fine = modelWith('fullwave', 0.7);
  const lowest = modelWith('fullwave', ofLowest);
  const sampler = (stack, scope) => (scope.tolerance >= 0.03 ? lowest : fine).sampler(stack, scope);
  const fullwave = { ...fine, sampler, near: (_, scope) => (stack) => sampler(stack, scope) };
  const design = designFor([{ fromHz: 9e9, toHz: 10e9, quantity: 'reflection', max: -20 }]);
  const result = await optimize(design, {
    models: { circuit: modelWith('circuit', 0.5), fullwave },
  });
  expect(result.variables.ratio).toBeCloseTo(0.6, 2);
  expect(result.marginDb).toBeCloseTo(-20 * Math.log10(1.1), 2);
});

it('gives the verdict of all incidences, though it refines only those that decide', async () => {
  const design = designFor([
    { fromHz: 2e9, toHz: 4e9, quantity: 'reflection', max: -10 },
    { fromHz: 20e9, toHz: 24e9, quantity: 'transmission', max: -6 },
  ]);
  const result = await optimize(design, { models });
  const whole = judge(result.stack, design, models.fullwave, { tolerance: 3.3e-4 });
  expect(result.bands).toEqual(whole.bands);
  expect(result.incidences).toEqual(incidences);
});

it('weighs the probes of the errors so as to give any quadratic exactly', () => {
  const quadratic = ([a, b, c]) => 2 - a + 3 * c + a * b - 4 * b * c + 0.5 * b * b - c * c;
  const deviates = [0.4, -2.1, 1.3];
  const weights = probeWeights(deviates);
  const terms = probeDeviates(3).map((probe, index) => weights[index] * quadratic(probe));
  expect(terms.reduce((a, b) => a + b)).toBeCloseTo(quadratic(deviates), 12);
});
