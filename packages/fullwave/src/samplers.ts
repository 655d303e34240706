// The entry points of a search: a sampler over some bands, and a surrogate near one stack.
import { circuit } from '@fss-stack/cascade';
import type { Sampler, SamplerScope, Stack, Surrogate, Warning } from '@fss-stack/core';
import { LOWEST_ORDER_TOLERANCE } from '@fss-stack/core/internal';
import {
  highestOf,
  problemOf,
  type Discretisation,
  type ScatteringProblem,
} from './floquet/discretisation.js';
import { structureOf, withPlainSheets, type SortedStack } from './floquet/structure.js';
import { addMultiple } from './linear/index.js';
import { fittedNetworks } from './network-fit.js';
import { BoundedCache } from './numerics/cache.js';
import { firstRefinement, unloadedKey, type AccuracyGoal } from './refinement.js';
import { goalOf } from './solve.js';
import type { AdaptiveSweep } from './sweep/adaptive-sweep.js';
import { distancesOf, isCorrectable, respond } from './sweep/distance.js';
import { correctionNodes } from './sweep/level-correction.js';
import { layoutOf, sheetMatrixOf, sweepSheetMatrix } from './sweep/sheet-matrix.js';
import { correctedSampler, correctionTo, samplerOf, type SweepSum } from './sweep/waves.js';
import { missingFoilWarning, solveProblem } from './thick-metal.js';

/** The frequencies that stand for a scope while its error is checked. */
const SCOPE_POINTS = 72;

/** A move of this share in the sheet matrix may be interpolated with this error in S, in screening. */
const TRIAL_MOVE = { share: 0.1, error: 2e-3 };

function problemFor(stack: Stack, scope: SamplerScope): ScatteringProblem {
  const { incidence, bandsHz, errorFactors } = scope;
  const steps = Math.max(1, Math.ceil(SCOPE_POINTS / bandsHz.length));
  const frequenciesHz = bandsHz.flatMap(([from, to]) =>
    Array.from({ length: steps + 1 }, (_, i) =>
      i === steps ? to : from + ((to - from) * i) / steps,
    ),
  );
  const structure = structureOf(stack, Math.max(...frequenciesHz));
  const errorFactorAt =
    errorFactors &&
    ((hz: number): number =>
      errorFactors[bandsHz.findIndex(([from, to]) => hz >= from && hz <= to)] ?? 1);
  return { ...problemOf(structure, incidence, frequenciesHz), errorFactorAt };
}

function goalFor({ tolerance, foil }: SamplerScope): AccuracyGoal {
  return { ...goalOf({ tolerance, foil }), correctsLevels: true };
}

export function sampler(stack: Stack, scope: SamplerScope): Sampler {
  const problem = problemFor(stack, scope);
  if (problem.structure.sheets.length === 0) {
    return Object.assign(circuit.sampler(withPlainSheets(stack), scope), { errorEstimate: 0 });
  }
  const goal = goalFor(scope);
  if (goal.tolerance >= LOWEST_ORDER_TOLERANCE) {
    const { level, sweep } = firstRefinement(problem, 'lowest');
    return samplerOf(problem, level.symmetry, [[sweep, 1]]);
  }
  const { sampler: own, errorEstimate, warnings } = solveProblem(problem, goal);
  // The warning on foil takes two more sweeps, and most callers never ask for it.
  let all: Warning[] | undefined;
  return Object.defineProperty(Object.assign(own, { errorEstimate }), 'warnings', {
    enumerable: true,
    get: () => (all ??= [...warnings, ...missingFoilWarning(problem, goal.tolerance)]),
  });
}

/** Fewer nodes than a sweep's own, at which its change to a nearby stack may be solved. */
function fewerNodes(
  problem: ScatteringProblem,
  level: Discretisation,
  sweep: AdaptiveSweep,
): readonly number[] | undefined {
  if (problem.incidence.thetaDeg === 0 || !isCorrectable(problem, level, sweep)) return undefined;
  const { frequenciesHz } = problem;
  const factors = new Float64Array(sweep.lengthAt(frequenciesHz[0]) / 2).fill(1 - TRIAL_MOVE.share);
  const distances = distancesOf(problem, level);
  const { nodesHz, errors } = correctionNodes(
    sweep.scaled(factors),
    sweep,
    frequenciesHz,
    distances,
  );
  const count = errors.findIndex((error, nodes) => nodes > 1 && error < TRIAL_MOVE.error);
  return count > 0 && count < sweep.evaluations ? nodesHz.slice(0, count) : undefined;
}

/**
 * Space mapping: the converged result of the anchor, plus the change that the lowest order sees
 * between the anchor and the stack. That order keeps the anchor's discretisation and frequencies, so
 * the result is smooth in every dimension.
 *
 * The sum is taken of the sheet matrices, which carries the correction along with a filter's
 * resonances. Where the sheets resonate themselves, their matrices have poles that move with the
 * dimensions, so it is taken of the S-parameters.
 */
export function near(anchor: Stack, scope: SamplerScope): Surrogate {
  const afresh = (stack: Stack): Sampler => sampler(stack, scope);
  const problem = problemFor(anchor, scope);
  if (problem.structure.sheets.length === 0) return afresh;
  const { level: initial, sweep: lowest } = firstRefinement(problem, 'lowest');
  const goal = goalFor(scope);
  const solved = goal.tolerance < LOWEST_ORDER_TOLERANCE ? solveProblem(problem, goal) : undefined;
  const highestHz = highestOf(problem);

  if (initial.resonates) {
    const atAnchor = samplerOf(problem, initial.symmetry, [[lowest, 1]]);
    const corrected = solved && correctedSampler(solved.sampler, atAnchor);
    const hasLoads = problem.structure.sheets.some(({ loads }) => loads.length > 0);
    const anchorKey = hasLoads ? unloadedKey(problem) : undefined;
    return (stack) => {
      if (stack === anchor) return corrected ? corrected(atAnchor) : atAnchor;
      const moved = { ...problem, structure: structureOf(stack, highestHz) };
      const isSameMetal = anchorKey !== undefined && unloadedKey(moved) === anchorKey;
      const level = isSameMetal ? initial : initial.movedTo(moved.structure);
      if (!level) return afresh(stack);
      const sweep = isSameMetal ? lowest : sweepSheetMatrix(moved, level, false).coverAs(lowest);
      const own = samplerOf(moved, level.symmetry, [[sweep, 1]]);
      return corrected ? corrected(own) : own;
    };
  }

  // Exact foil has another sheet matrix, so the networks are fitted to it, and the rest corrects S.
  const isOther = solved?.hasExactFoil;
  const converged = isOther
    ? fittedNetworks(problem, initial, lowest, respond(solved.problem, solved.level, solved.sweeps))
    : solved?.sweeps;
  const { probesAt } = layoutOf(problem.structure, initial.symmetry);
  const correction = correctionTo(converged ?? [], lowest, probesAt);
  const atAnchor = samplerOf(problem, initial.symmetry, [
    [lowest, 1],
    [correction, 1],
  ]);
  const corrected = isOther ? correctedSampler(solved.sampler, atAnchor) : undefined;
  const samplerWith = (structure: SortedStack, moved: AdaptiveSweep): Sampler => {
    const sweeps: SweepSum = converged
      ? [
          [moved, 1],
          [correction, 1],
        ]
      : [[moved, 1]];
    const own = samplerOf({ ...problem, structure }, initial.symmetry, sweeps);
    return corrected ? corrected(own) : own;
  };
  let few: { readonly nodesHz?: readonly number[] } | undefined = solved && {};
  const surrogate = (stack: Stack): Sampler => {
    if (stack === anchor) return samplerWith(problem.structure, lowest);
    const structure = structureOf(stack, highestHz);
    const level = initial.movedTo(structure);
    if (!level) return afresh(stack);
    const solve = sheetMatrixOf(level, structure);
    const { nodesHz } = (few ??= { nodesHz: fewerNodes(problem, initial, lowest) });
    const moved = nodesHz
      ? lowest.correctedAt(nodesHz, lowest.remember(solve))
      : lowest.follow(solve);
    return samplerWith(structure, moved);
  };
  const interpolating: Surrogate['interpolating'] = (stacks) => {
    const solves: ((hz: number) => Float64Array)[] = [];
    const solved = new BoundedCache<Float64Array[]>((all) => all.length * all[0].length);
    for (const stack of stacks) {
      const structure = structureOf(stack, highestHz);
      const level = initial.movedTo(structure);
      if (!level) return undefined;
      solves.push(sheetMatrixOf(level, structure));
    }
    return (stack, weights) => {
      const structure = structureOf(stack, highestHz);
      if (!initial.movedTo(structure)) return afresh(stack);
      const sumAt = (hz: number): Float64Array => {
        const values = solved.get(hz, () => solves.map((solve) => solve(hz)));
        const sum = new Float64Array(values[0].length);
        values.forEach((each, index) => addMultiple(sum, each, weights[index]));
        return sum;
      };
      return samplerWith(structure, lowest.follow(sumAt));
    };
  };
  return Object.assign(surrogate, { interpolating });
}
