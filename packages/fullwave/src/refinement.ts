// The ever finer discretisations of a problem, with their sweeps, and those that are kept for reuse.
import { isSheet } from '@fss-stack/core';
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
import { sweepSheetMatrix } from './sweep/sheet-matrix.js';

/** The most multiplications for one level at the default tolerance: a few seconds. */
const MOST_WORK = 1e10;
/** About how many numbers a kept refinement holds: besides its loads, and for each pair of them. */
const KEPT_SIZE = { least: 5000, perEntry: 100 };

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
  return discretiseSquares(problem, purpose, MOST_WORK / 2);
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
export class Refinement {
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
