// Refines a problem until its S-parameters settle (docs/internals/fullwave.md, "Order and error").
import type { Discretisation, ScatteringProblem } from './floquet/discretisation.js';
import { firstRefinement, workBudget, type AccuracyGoal } from './refinement.js';
import type { AdaptiveSweep } from './sweep/adaptive-sweep.js';
import { distancesOf, isCorrectable, largestChange, respond } from './sweep/distance.js';
import { LevelCorrection } from './sweep/level-correction.js';
import { layoutOf } from './sweep/sheet-matrix.js';
import type { SweepSum } from './sweep/waves.js';

/** A sweep with more solves than this is given more time in proportion. */
const MOST_SOLVES_COUNTED = 40;

/** A level is swept in full unless one solve takes this many multiplications for each frequency. */
const LEAST_WORK_CORRECTED = 3e4;
/** The sweep that higher levels correct has this share of the tolerance as its accuracy. */
const CORRECTED_ACCURACY = 0.05;

/** A sheet matrix, and the largest error expected in the S-parameters that follow from it. */
export interface Converged {
  readonly sweeps: SweepSum;
  readonly errorEstimate: number;
  /** The discretisation that it ended on. */
  readonly level: Discretisation;
  /** Those before that, with their sweeps: the finest first. */
  readonly below: readonly Pick<RefinementStep, 'level' | 'sweep'>[];
}

interface RefinementStep {
  readonly level: Discretisation;
  readonly sweep: AdaptiveSweep;
  readonly plain: Float64Array[];
  /** The largest change of `plain` from the step before. */
  readonly change?: number;
  readonly extrapolated?: Float64Array[];
}

/** Richardson's extrapolation of the sheet matrix, with each sheet's own step in order. */
function extrapolate(
  problem: ScatteringProblem,
  lower: RefinementStep,
  level: Discretisation,
  sweep: AdaptiveSweep,
): SweepSum | undefined {
  const { errorExponent, orders, symmetry } = level;
  if (errorExponent === undefined) return undefined;
  const { ports, channels } = layoutOf(problem.structure, symmetry);
  const remainders = orders.map(
    (order, node) => 1 / ((order / lower.level.orders[node]) ** errorExponent - 1),
  );
  const of = (port: number): number => remainders[Math.floor((port * remainders.length) / ports)];
  const factors = Float64Array.from({ length: channels * ports * ports }, (_, entry) =>
    Math.sqrt(of(entry % ports) * of(Math.floor(entry / ports) % ports)),
  );
  return [
    [sweep, 1],
    [sweep.scaled(factors), 1],
    [lower.sweep.scaled(factors), -1],
  ];
}

/** The means to correct the last level, where the next is costly and the sheet matrix is smooth. */
function correctionOf(
  problem: ScatteringProblem,
  { tolerance }: AccuracyGoal,
  below: AdaptiveSweep,
  { level, sweep }: RefinementStep,
  next: Discretisation,
): LevelCorrection | undefined {
  const { frequenciesHz } = problem;
  const isCostly = next.work(1) >= LEAST_WORK_CORRECTED * frequenciesHz.length;
  if (!isCostly || !isCorrectable(problem, level, sweep)) return undefined;
  const factor = Math.min(1, (CORRECTED_ACCURACY * tolerance) / level.accuracy);
  const base = sweep.tightened(factor).cover(frequenciesHz);
  if (!isCorrectable(problem, level, base)) return undefined;
  return new LevelCorrection(below, base, frequenciesHz, distancesOf(problem, level));
}

/**
 * Refines the discretisation until the S-parameters settle, and returns the plain or the
 * extrapolated result, whichever has settled further.
 *
 * @param target The error at which it ends.
 */
export function converge(
  problem: ScatteringProblem,
  goal: AccuracyGoal,
  target = goal.tolerance,
  first = firstRefinement(problem, 'converging', goal),
): Converged {
  const { level: initial, doubt } = first;
  const budget = workBudget(goal);
  let lower: RefinementStep = {
    level: initial,
    sweep: first.sweep,
    plain: respond(problem, initial, [[first.sweep, 1]]),
  };
  const below: Pick<RefinementStep, 'level' | 'sweep'>[] = [];
  let correction: LevelCorrection | undefined;
  for (let step = first.next; ; step = step.next) {
    lower.level.release?.();
    below.unshift({ level: lower.level, sweep: lower.sweep });
    const { level } = step;
    const corrected = correction?.next(step.solves, goal.tolerance);
    if (!corrected) correction = undefined;
    const sweep = corrected ?? step.sweep;
    const plain = respond(problem, level, [[sweep, 1]]);
    const change = largestChange(lower.plain, plain);
    const sweeps = extrapolate(problem, lower, level, sweep);
    const extrapolated = sweeps && respond(problem, level, sweeps);
    const plainError = level.remainingError(lower.level, change, lower.change);
    const extrapolatedError =
      lower.extrapolated && extrapolated
        ? Math.max(largestChange(lower.extrapolated, extrapolated), 0.15 * change)
        : Infinity;
    // No S-parameter of a passive stack is further than 2 from another.
    const errorEstimate = Math.min(2, doubt * Math.min(plainError, extrapolatedError));
    const isHighEnough = Math.min(...level.orders) >= goal.minOrder;
    const isDone = isHighEnough && errorEstimate <= target;
    const next = isDone ? undefined : step.next.level;
    const reached = { level, sweep, plain, change, extrapolated };
    if (next && goal.correctsLevels)
      correction ??= correctionOf(problem, goal, lower.sweep, reached, next);
    const solves = correction
      ? Math.max(correction.solves, 1) + 1
      : Math.min(sweep.evaluations, MOST_SOLVES_COUNTED);
    if (!next || next.work(solves) > (isHighEnough ? budget : Number.MAX_VALUE)) {
      return {
        sweeps: sweeps && extrapolatedError < plainError ? sweeps : [[sweep, 1]],
        errorEstimate,
        level,
        below,
      };
    }
    lower = reached;
  }
}
