import { circuit } from '@fss-stack/cascade';
import { sampleCrossWaves, solveWithDataError } from '@fss-stack/cascade/internal';
import {
  InputError,
  NORMAL_INCIDENCE,
  validateSweep,
  type Incidence,
  type Response,
  type SolveOptions,
  type Stack,
  type Warning,
} from '@fss-stack/core';
import { problemOf } from './floquet/discretisation.js';
import { structureOf, withPlainSheets } from './floquet/structure.js';
import type { AccuracyGoal } from './refinement.js';
import { missingFoilWarning, solveProblem, type Solution } from './thick-metal.js';
import { geometryWarnings } from './warnings.js';

export interface FullwaveOptions extends SolveOptions {
  /** Goes on refining until every sheet's basis has this order, from 0 (the default) to 40. */
  readonly minOrder?: number;
  /** Whether a sweep may be interpolated between solves. True where absent. */
  readonly interpolate?: boolean;
  /** How thin metal is solved. Where absent, it is a `network` if that meets the tolerance. */
  readonly foil?: 'network' | 'exact';
}

export function goalOf(options: FullwaveOptions): AccuracyGoal {
  const { tolerance = 1e-3, minOrder = 0, interpolate = true, foil } = options;
  if (!(typeof tolerance === 'number' && tolerance >= 1e-8 && tolerance <= 1)) {
    const message = `tolerance must be from 1e-8 to 1, not ${String(tolerance)}.`;
    throw new InputError('invalid-option', message, 'tolerance');
  }
  if (!(Number.isInteger(minOrder) && minOrder >= 0 && minOrder <= 40)) {
    const message = `minOrder must be a whole number from 0 to 40, not ${String(minOrder)}.`;
    throw new InputError('invalid-option', message, 'minOrder');
  }
  if (foil !== undefined && !['network', 'exact'].includes(foil)) {
    const message = `foil must be "network" or "exact", not ${String(foil)}.`;
    throw new InputError('invalid-option', message, 'foil');
  }
  return { tolerance, minOrder, interpolate, foil };
}

/**
 * The response of a stack with every Floquet harmonic coupled. It is `fullwave.solve` with three more
 * options, for convergence studies.
 */
export function solveFullwave(
  stack: Stack,
  frequenciesHz: readonly number[],
  incidences: readonly Incidence[] = [NORMAL_INCIDENCE],
  options: FullwaveOptions = {},
): Response {
  return solveWithDataError(stack, (each) => solveStack(each, frequenciesHz, incidences, options));
}

/** Is shown each incidence in turn, with its solution unless the stack has no patterned sheet. */
type Observer = (incidence: Incidence, solution?: Solution) => void;

/** The response of a stack as it is, without the error of any measured data in it. */
export function solveStack(
  stack: Stack,
  frequenciesHz: readonly number[],
  incidences: readonly Incidence[],
  options: FullwaveOptions,
  observe?: Observer,
): Response {
  validateSweep(stack, frequenciesHz, incidences);
  const goal = goalOf(options);
  const highestHz = frequenciesHz.reduce((a, b) => Math.max(a, b));
  const structure = structureOf(stack, highestHz);
  if (structure.sheets.length === 0) {
    const response = circuit.solve(withPlainSheets(stack), frequenciesHz, incidences, options);
    for (const incidence of incidences) observe?.(incidence);
    return { ...response, model: 'fullwave', warnings: [], errorEstimate: 0 };
  }
  let worst: Pick<Solution, 'errorEstimate' | 'warnings'> = { errorEstimate: 0, warnings: [] };
  let ofFoil: Warning[] = [];
  const results = incidences.flatMap((incidence) => {
    const given = problemOf(structure, incidence, frequenciesHz);
    const solution = solveProblem(given, goal);
    observe?.(incidence, solution);
    const { sampler, errorEstimate, warnings } = solution;
    if (errorEstimate > worst.errorEstimate) worst = { errorEstimate, warnings };
    if (ofFoil.length === 0) ofFoil = missingFoilWarning(given, goal.tolerance);
    return sampleCrossWaves(sampler, stack, frequenciesHz, incidence, options);
  });
  const { errorEstimate } = worst;
  const warnings = [
    ...geometryWarnings(stack, highestHz, incidences),
    ...worst.warnings,
    ...ofFoil,
  ];
  return {
    model: 'fullwave',
    frequenciesHz: Array.from(frequenciesHz),
    results,
    warnings,
    errorEstimate,
  };
}
