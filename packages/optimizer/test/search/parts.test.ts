import type { Model, Slab } from '@fss-stack/core';
import { expect, test } from 'vitest';
import { axisOf } from '../../src/search/axis.js';
import { finish } from '../../src/search/finish.js';
import { terrainOf } from '../../src/search/landscape.js';
import { Space } from '../../src/search/space.js';
import { runToEnd } from '../../src/tasks/steps.js';
import { coating, modelOf } from '../support/designs.js';

test.each([
  ['an even range', { min: 2, max: 6 }, false, 4],
  ['a wide range', { min: 1, max: 100 }, false, 10],
  ['a ratio', { min: 0.3, max: 0.9 }, true, 0.7],
  ['a list', { values: [7, 1, 2, 2] }, false, 2],
])('%s goes to its axis and back', (_, allowed, isRatio, middle) => {
  const { valueAt, positionOf } = axisOf({ name: 'x', ...allowed }, isRatio);
  expect(valueAt(0.5)).toBeCloseTo(middle, 12);
  for (const at of [0, 0.5, 1]) expect(positionOf(valueAt(at))).toBeCloseTo(at, 12);
});

test('the neighbours in two lists are a step in one, or opposite steps in both', () => {
  const variables = ['t1', 'e1'].map((name) => ({ name, values: [1, 2, 3] }));
  const space = new Space({ ...coating(1, 9), variables });
  const neighbours = space.neighboursOf(space.pointOf({ t1: 2, e1: 3 }));
  const entries = neighbours.map((x) => Object.values(space.valuesAt(x)).join(''));
  expect(entries.sort()).toEqual(['13', '22', '32', '33']);
});

test('space mapping reaches the optimum of the model through a stand-in that misleads', () => {
  const millimetres = ({ layers }: { layers: readonly unknown[] }) =>
    (layers[0] as Slab).thickness * 1e3;
  const reflecting = (detuning: (mm: number) => number) =>
    modelOf((_, stack) => [0.01 + 0.1 * Math.abs(detuning(millimetres(stack))), 0], 'fullwave');
  const model: Model = {
    ...reflecting((mm) => mm - 5),
    // It is right at its anchor, and has 70 % of the true slope.
    near: (anchor, scope) => (stack) =>
      reflecting((mm) => 0.7 * mm + 0.3 * millimetres(anchor) - 5).sampler(stack, scope),
  };
  const variables = [
    { name: 't1', min: 1e-3, max: 9e-3 },
    { name: 'e1', values: [2] },
  ];
  const start = { x: Float64Array.of(0.2), cost: 0 };
  const options = { modelTolerance: 1e-3, tolerance: 0.005, maxAnchors: 12 };
  const terrain = terrainOf({ ...coating(1, 9), variables });
  const { x, cost } = runToEnd(finish(terrain, model, start, { ...options, method: 'auto' }));
  expect(x[0]).toBeCloseTo(0.5, 3);
  expect(cost).toBeCloseTo(-20, 1);
});

test('a ratio that may reach 1 stops short of a gap that nothing can resolve', () => {
  const range = { name: 'x', min: 0, max: 1 };
  expect([true, false].map((isRatio) => axisOf(range, isRatio).valueAt(1))).toEqual([0.998, 1]);
});
