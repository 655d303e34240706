import { InputError, SAMPLE } from '@fss-stack/core';
import { Level, wantedOrders, type Problem } from './level.js';
import { layoutOf } from './sweep/snapshot.js';
import type { Sweep } from './sweep/sweep.js';
import { samplerOf, wavePair, type Blend } from './sweep/waves.js';

/**
 * The basis lacks the singularity of the charge at the right-angled corner of a plate, r^(ν − 1) with
 * ν = 0.2966. It resolves r ~ 1/N², so the error falls as N^−(4ν + 2).
 */
const CORNER_EXPONENT = 3.186;
/** Two levels are compared at no more frequencies than this. */
const MOST_COMPARED = 4001;
/** The most multiplications for one level at the default tolerance: a few seconds. */
const MOST_WORK = 1e10;
/** A sweep with more solves than this is given more time in proportion. */
const MOST_SOLVES_COUNTED = 40;

export interface Demands {
  readonly tolerance: number;
  readonly minOrder: number;
  readonly interpolate: boolean;
}

/** A sheet matrix, and the largest error expected in the S-parameters that follow from it. */
export interface Converged {
  readonly blend: Blend;
  readonly errorEstimate: number;
  /** The level that it ended on. */
  readonly level: Level;
}

interface Step {
  readonly level: Level;
  readonly sweep: Sweep;
  readonly plain: Float64Array[];
  /** The largest change of `plain` from the step before. */
  readonly change?: number;
  readonly extrapolated?: Float64Array[];
}

/**
 * The lowest level, and by how much its error may exceed what the levels above it show. That is more
 * than 1 only where the orders that the geometry asks for are beyond the limits on time and memory.
 */
export function lowestLevel(problem: Problem): { level: Level; doubt: number } {
  const wanted = wantedOrders(problem);
  const highest = Math.max(...wanted.flat());
  for (let most = Math.min(highest, 40); most >= 2; most = 2 * Math.floor(0.45 * most)) {
    const level = new Level(problem, capped(wanted, most));
    if (level.next(1).work <= MOST_WORK / 2) return { level, doubt: (highest / most) ** 2 };
  }
  throw new InputError(
    'too-large',
    `The ${problem.structure.sheets.length} sheets of this stack are coupled too closely for the ` +
      "full-wave solver's limits on time and memory. Use fewer sheets, or the circuit model.",
    'layers',
  );
}

function capped(orders: readonly (readonly number[])[], most: number): number[][] {
  return orders.map((lattice) => lattice.map((order) => Math.min(order, most)));
}

/** Richardson's extrapolation of the sheet matrix, with each sheet's own step in order. */
function extrapolate(problem: Problem, lower: Step, level: Level, sweep: Sweep): Blend {
  const { ports, channels } = layoutOf(problem.structure, problem.symmetry);
  const before = lower.level.sheetOrders;
  const remainders = level.sheetOrders.map(
    (order, node) => 1 / ((order / before[node]) ** CORNER_EXPONENT - 1),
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

/** The largest distance between the S-parameters of two sets of samples. */
export function largestChange(from: readonly Float64Array[], to: readonly Float64Array[]): number {
  let largest = 0;
  from.forEach((values, array) => {
    for (let origin = 0; origin < values.length; origin += SAMPLE.stride) {
      for (let at = origin; at < origin + SAMPLE.absorption; at += 2) {
        const squared =
          (values[at] - to[array][at]) ** 2 + (values[at + 1] - to[array][at + 1]) ** 2;
        largest = Math.max(largest, squared);
      }
    }
  });
  return Math.sqrt(largest);
}

/**
 * Climbs the levels until the S-parameters settle, and returns the plain or the extrapolated result,
 * whichever has settled further. Each estimate is also kept above a share of the change before it,
 * in case two levels agree by chance.
 */
export function converge(problem: Problem, demands: Demands): Converged {
  const stride = Math.ceil(problem.frequenciesHz.length / MOST_COMPARED);
  const compared = Float64Array.from(problem.frequenciesHz.filter((_, i) => i % stride === 0));
  const respond = (blend: Blend): Float64Array[] => {
    const [waves, others] = [wavePair(compared.length), wavePair(compared.length)];
    samplerOf(problem, blend)(compared, waves.TE, waves.TM, others);
    return [waves.TE, waves.TM, others.TE, others.TM];
  };
  const budget = MOST_WORK * Math.cbrt(Math.max(1, 1e-3 / demands.tolerance));
  const lowest = lowestLevel(problem);
  const first = lowest.level.sweep(demands.interpolate);
  let lower: Step = { level: lowest.level, sweep: first, plain: respond([[first, 1]]) };
  for (let level = lower.level.next(demands.tolerance); ;) {
    const sweep = level.sweep(demands.interpolate);
    const plain = respond([[sweep, 1]]);
    const change = largestChange(lower.plain, plain);
    const blend = extrapolate(problem, lower, level, sweep);
    const extrapolated = respond(blend);
    const plainError =
      lower.change === undefined ? 2 * change : Math.max(0.7 * change, 0.1 * lower.change);
    const extrapolatedError = lower.extrapolated
      ? Math.max(largestChange(lower.extrapolated, extrapolated), 0.15 * change)
      : Infinity;
    // No S-parameter of a passive stack is further than 2 from another.
    const errorEstimate = Math.min(2, lowest.doubt * Math.min(plainError, extrapolatedError));
    const isHighEnough = Math.min(...level.sheetOrders) >= demands.minOrder;
    const isDone = isHighEnough && errorEstimate <= demands.tolerance;
    const next = isDone ? undefined : level.next(demands.tolerance);
    const solves = Math.min(sweep.evaluations, MOST_SOLVES_COUNTED);
    if (!next || solves * next.work > (isHighEnough ? budget : Number.MAX_VALUE)) {
      return { blend: extrapolatedError < plainError ? blend : [[sweep, 1]], errorEstimate, level };
    }
    lower = { level, sweep, plain, change, extrapolated };
    level = next;
  }
}
