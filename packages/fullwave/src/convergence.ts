// Refines a problem until its S-parameters settle (docs/internals/fullwave.md, "Order and error").
import { keptOverPauses } from '@fss-stack/core/internal';
import type { Discretisation, ScatteringProblem } from './floquet/discretisation.js';
import { firstRefinement, workBudget, type AccuracyGoal, type Refinement } from './refinement.js';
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

/** How far a problem has been refined, which is kept while a solve pauses. */
interface Progress {
  readonly step: Refinement;
  readonly lower: RefinementStep;
  readonly below: Converged['below'];
  correction?: LevelCorrection;
  /** The sweep of `step`, where `correction` has given it. */
  corrected?: AdaptiveSweep;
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
  const { doubt } = first;
  const budget = workBudget(goal);
  const { stack, sheets } = problem.structure;
  const progress = keptOverPauses(
    () => JSON.stringify([{ ...problem, structure: [stack, sheets.length] }, goal, target]),
    (): Progress => {
      const { level, sweep } = first;
      const lower = { level, sweep, plain: respond(problem, level, [[sweep, 1]]) };
      return { step: first.next, lower, below: [{ level, sweep }] };
    },
  );
  for (;;) {
    const { step, lower, below } = progress;
    lower.level.release?.();
    const { level } = step;
    progress.corrected ??= progress.correction?.next(step.solves, goal.tolerance);
    if (!progress.corrected) progress.correction = undefined;
    const sweep = progress.corrected ?? step.sweep;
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
    let { correction } = progress;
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
    Object.assign(progress, {
      step: step.next,
      lower: reached,
      below: [{ level, sweep }, ...below],
      correction,
      corrected: undefined,
    });
  }
}
