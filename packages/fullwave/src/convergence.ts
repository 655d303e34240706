import { isSheet, SAMPLE } from '@fss-stack/core';
import { circuitKey, keptOverPauses, pollPause } from '@fss-stack/core/internal';
import {
  settingsOf,
  type Discretisation,
  type ScatteringProblem,
} from './floquet/discretisation.js';
import { requireWithinLimits } from './floquet/harmonics.js';
import { loadsOf } from './floquet/structure.js';
import { BoundedCache } from './numerics/cache.js';
import { discretiseShapes } from './shapes/discretisation.js';
import { discretiseSquares } from './squares/discretisation.js';
import type { AdaptiveSweep } from './sweep/adaptive-sweep.js';
import { LevelCorrection, type SweepDistances } from './sweep/level-correction.js';
import { layoutOf, sweepSheetMatrix } from './sweep/sheet-matrix.js';
import { samplerOf, wavePair, type SweepSum } from './sweep/waves.js';

/** Two levels are compared at no more frequencies than this. */
const MOST_COMPARED = 4001;
/** The most multiplications for one level at the default tolerance: a few seconds. */
const MOST_WORK = 1e10;
/** A sweep with more solves than this is given more time in proportion. */
const MOST_SOLVES_COUNTED = 40;
/** About how many numbers a kept refinement holds: besides its loads, and for each pair of them. */
const KEPT_SIZE = { least: 5000, perEntry: 100 };

/** A level is swept in full unless one solve takes this many multiplications for each frequency. */
const LEAST_WORK_CORRECTED = 3e4;
/** The sweep that higher levels correct has this share of the tolerance as its accuracy. */
const CORRECTED_ACCURACY = 0.05;

export interface AccuracyGoal {
  /** Whether a high order may be solved at a few frequencies, to correct the one below. */
  readonly correctsLevels?: boolean;
  readonly tolerance: number;
  readonly minOrder: number;
  readonly interpolate: boolean;
  /** Where absent, foil is a network if that meets the tolerance. */
  readonly foil?: 'network' | 'exact';
  /** How many times the usual work a level may take. 1 where absent. */
  readonly effort?: number;
}

/** A sheet matrix, and the largest error expected in the S-parameters that follow from it. */
export interface Converged {
  readonly sweeps: SweepSum;
  readonly errorEstimate: number;
  /** The discretisation that it ended on. */
  readonly level: Discretisation;
}

interface RefinementStep {
  readonly level: Discretisation;
  readonly sweep: AdaptiveSweep;
  readonly plain: Float64Array[];
  /** The largest change of `plain` from the step before. */
  readonly change?: number;
  readonly extrapolated?: Float64Array[];
}

/** The most multiplications for one level. */
export function workBudget({ tolerance, effort = 1 }: AccuracyGoal): number {
  return effort * MOST_WORK * Math.cbrt(Math.max(1, 1e-3 / tolerance));
}

/** The first discretisation, and by how much its error may exceed what refinement shows. */
export function discretise(
  problem: ScatteringProblem,
  purpose: 'lowest' | 'converging',
): {
  initial: Discretisation;
  doubt: number;
} {
  settingsOf(problem).forEach(requireWithinLimits);
  if (!problem.structure.hasOnlySquares)
    return { initial: discretiseShapes(problem, purpose), doubt: 1 };
  return discretiseSquares(problem, MOST_WORK / 2);
}

/** Equal for problems that differ at most in the values of their loads, and have the same symmetry. */
export function unloadedKey({ structure, incidence, frequenciesHz }: ScatteringProblem): string {
  const circuits = structure.sheets.flatMap(({ loads }) => loads.map(circuitKey));
  const layers = structure.stack.layers.map((layer) => {
    if (!isSheet(layer)) return layer;
    const loads = layer.loads?.map((load) => [
      load.at,
      load.size,
      load.along,
      circuits.indexOf(circuitKey(load)),
    ]);
    return { ...layer, loads };
  });
  const methods = structure.sheets.map(({ foil, face }) => foil ?? face);
  return JSON.stringify([{ ...structure.stack, layers }, methods, incidence, frequenciesHz]);
}

/** A discretisation with its sweep, and the next finer ones as they are asked for. */
class Refinement {
  private swept?: AdaptiveSweep;
  private isCovered = false;
  private finer?: Refinement;

  constructor(
    private readonly problem: ScatteringProblem,
    private readonly goal: Pick<AccuracyGoal, 'tolerance' | 'interpolate'>,
    readonly level: Discretisation,
    readonly doubt: number,
  ) {}

  /** Its sweep as it stands, which solves at each frequency until it is covered. */
  get solves(): AdaptiveSweep {
    this.swept ??= sweepSheetMatrix(this.problem, this.level, false);
    this.swept.beforeEvaluation = pollPause;
    return this.swept;
  }

  get sweep(): AdaptiveSweep {
    const sweep = this.solves;
    if (this.goal.interpolate && !this.isCovered) sweep.cover(this.problem.frequenciesHz);
    this.isCovered = true;
    return sweep;
  }

  /** Keeps the sweeps from here on, and lets go of what made them. */
  release(): void {
    this.level.release?.();
    this.finer?.release();
  }

  get next(): Refinement {
    const { problem, goal, level, doubt } = this;
    return (this.finer ??= new Refinement(problem, goal, level.refined(goal.tolerance), doubt));
  }
}

/** The refinements of the last stacks with loads. Their sweeps hold for any values of those loads. */
const withLoads = new BoundedCache<{ first: Refinement; size: number }>(({ size }) => size);
/** The only one of them that may still hold its integrals. */
let latest: Refinement | undefined;

/** The first discretisation for a purpose, with its sweep. */
export function firstRefinement(
  problem: ScatteringProblem,
  purpose: 'lowest' | 'converging',
  goal: Pick<AccuracyGoal, 'tolerance' | 'interpolate'> = { tolerance: 1, interpolate: true },
): Refinement {
  const keyOf = (): string =>
    [unloadedKey(problem), purpose, goal.tolerance, goal.interpolate].join();
  const make = (): Refinement =>
    keptOverPauses(keyOf, () => {
      const { initial, doubt } = discretise(problem, purpose);
      return new Refinement(problem, goal, initial, doubt);
    });
  const loads = problem.structure.groups.flatMap(loadsOf).length;
  if (loads === 0) return make();
  const key = keyOf();
  const size = KEPT_SIZE.least + KEPT_SIZE.perEntry * loads ** 2 + key.length / 8;
  const { first } = withLoads.get(key, () => ({ first: make(), size }));
  if (first !== latest) latest?.release();
  return (latest = first);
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

/** The co- and cross-polarised samples by which two solutions of a problem are compared. */
export function respond(
  problem: ScatteringProblem,
  { symmetry }: Discretisation,
  sweeps: SweepSum,
): Float64Array[] {
  const stride = Math.ceil(problem.frequenciesHz.length / MOST_COMPARED);
  const compared = Float64Array.from(problem.frequenciesHz.filter((_, i) => i % stride === 0));
  const [waves, others] = [wavePair(compared.length), wavePair(compared.length)];
  samplerOf(problem, symmetry, sweeps)(compared, waves.TE, waves.TM, others);
  return [waves.TE, waves.TM, others.TE, others.TM];
}

/** The largest distance between the S-parameters of two sets of samples. */
export function largestChange(
  from: readonly Float64Array[],
  to: readonly Float64Array[],
  first = 0,
  end = from[0].length / SAMPLE.stride,
): number {
  let largest = 0;
  from.forEach((values, array) => {
    for (
      let origin = first * SAMPLE.stride;
      origin < end * SAMPLE.stride;
      origin += SAMPLE.stride
    ) {
      for (let at = origin; at < origin + SAMPLE.absorption; at += 2) {
        const squared =
          (values[at] - to[array][at]) ** 2 + (values[at + 1] - to[array][at + 1]) ** 2;
        largest = Math.max(largest, squared);
      }
    }
  });
  return Math.sqrt(largest);
}

/** For a problem with no more than {@link MOST_COMPARED} frequencies. */
export function distancesOf(problem: ScatteringProblem, level: Discretisation): SweepDistances {
  const responses = new Map<AdaptiveSweep, Float64Array[]>();
  const responseOf = (sweep: AdaptiveSweep): Float64Array[] => {
    const response = responses.get(sweep) ?? respond(problem, level, [[sweep, 1]]);
    responses.set(sweep, response);
    return response;
  };
  return (a, b) =>
    problem.frequenciesHz.map((_, at) => largestChange(responseOf(a), responseOf(b), at, at + 1));
}

/** Whether a polynomial can correct a sweep: one with no pole and no grating lobe. */
export function isCorrectable(
  { frequenciesHz, structure }: ScatteringProblem,
  level: Discretisation,
  sweep: AdaptiveSweep,
): boolean {
  return (
    frequenciesHz.length <= MOST_COMPARED &&
    sweep.isSmoothOver(frequenciesHz) &&
    sweep.lengthAt(frequenciesHz[0]) === layoutOf(structure, level.symmetry).lobesAt
  );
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
): Converged {
  const first = firstRefinement(problem, 'converging', goal);
  const { level: initial, doubt } = first;
  const budget = workBudget(goal);
  let lower: RefinementStep = {
    level: initial,
    sweep: first.sweep,
    plain: respond(problem, initial, [[first.sweep, 1]]),
  };
  let below: AdaptiveSweep | undefined;
  let correction: LevelCorrection | undefined;
  for (let step = first.next; ; step = step.next) {
    lower.level.release?.();
    const { level } = step;
    if (goal.correctsLevels && below)
      correction ??= correctionOf(problem, goal, below, lower, level);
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
    const solves = correction
      ? correction.solves + 1
      : Math.min(sweep.evaluations, MOST_SOLVES_COUNTED);
    if (!next || next.work(solves) > (isHighEnough ? budget : Number.MAX_VALUE)) {
      return {
        sweeps: sweeps && extrapolatedError < plainError ? sweeps : [[sweep, 1]],
        errorEstimate,
        level,
      };
    }
    below = lower.sweep;
    lower = { level, sweep, plain, change, extrapolated };
  }
}
