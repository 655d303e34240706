// Which solver answers a question of the page: the chosen model, or a quicker one ahead of it.
import { sampleCrossWaves } from '@fss-stack/cascade/internal';
import { NORMAL_INCIDENCE, validateSweep } from '@fss-stack/core';
import type { Model, Solver, Stack } from '@fss-stack/core';
import { LOWEST_ORDER_TOLERANCE } from '@fss-stack/core/internal';
import { models } from '@fss-stack/fullwave';
import { solverName, type SolverChoice, type SolverName } from './source.js';

const coarseSampler: Model['sampler'] = (stack, scope) =>
  models.fullwave.sampler(stack, { ...scope, tolerance: LOWEST_ORDER_TOLERANCE });

const solveCoarse: Solver = (stack, frequenciesHz, incidences = [NORMAL_INCIDENCE], options) => {
  validateSweep(stack, frequenciesHz, incidences);
  const sorted = Float64Array.from(frequenciesHz).sort();
  const bandsHz = [[sorted[0], sorted[sorted.length - 1]]] as const;
  const results = incidences.flatMap((incidence) => {
    const sampler = coarseSampler(stack, { incidence, bandsHz });
    return sampleCrossWaves(sampler, stack, frequenciesHz, incidence, options);
  });
  return { model: 'fullwave', frequenciesHz, results, warnings: [] };
};

const SOLVERS: Readonly<Record<SolverName, Model>> = {
  ...models,
  coarse: { ...models.fullwave, solve: solveCoarse, sampler: coarseSampler },
};

export function solverFor(stack: Stack, choice: SolverChoice): { name: SolverName; solver: Model } {
  const name = solverName(stack, choice);
  return { name, solver: SOLVERS[name] };
}
