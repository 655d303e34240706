import * as fmin from 'fmin';
import type { Steps } from '../tasks/steps.js';

export interface NelderMeadOptions {
  /** Over all restarts. */
  readonly maxEvaluations: number;
  /** The size of the first simplex, as a share of the box. */
  readonly size: number;
  /** It ends when a restart gains less than this. */
  readonly tolerance: number;
}

export interface NelderMeadResult {
  readonly x: Float64Array;
  readonly value: number;
}

/** fmin subtracts values to sort them, which infinite ones would break. */
const HUGE = 1e300;
const MILLISECONDS_A_SLICE = 20;
const PAUSE = new Error('The slice of time is over.');

/**
 * One run of fmin, which can be neither bounded nor paused. It works on angles, whose squared sines
 * lie in the box. To pause, it is left by an exception; to go on, it is run again on recorded
 * values, which brings it to the same place.
 */
function* descend(
  objective: (x: Float64Array) => number,
  start: NelderMeadResult,
  { maxEvaluations, size, tolerance }: NelderMeadOptions,
): Steps<NelderMeadResult & { evaluations: number; stopped: boolean }> {
  const angles = start.x.map((value) => Math.asin(Math.sqrt(value)));
  const recorded = [Math.min(start.value, HUGE)];
  let best = start;
  for (let done = false; ;) {
    const stopped = !done && Boolean(yield);
    if (done || stopped) return { ...best, evaluations: recorded.length, stopped };
    let calls = 0;
    let until = Infinity;
    const replayed = (offsets: number[]): number => {
      if (calls < recorded.length) return recorded[calls++];
      if (calls >= maxEvaluations || performance.now() > until) throw PAUSE;
      if (until === Infinity) until = performance.now() + MILLISECONDS_A_SLICE;
      const x = angles.map((angle, i) => Math.sin(angle + offsets[i]) ** 2);
      const value = objective(x);
      if (value < best.value) best = { x, value };
      recorded.push(value < HUGE ? value : HUGE);
      return recorded[calls++];
    };
    try {
      const parameters = {
        maxIterations: maxEvaluations,
        zeroDelta: size,
        minErrorDelta: tolerance,
      };
      fmin.nelderMead(
        replayed,
        Array.from(angles, () => 0),
        parameters,
      );
      done = true;
    } catch (error) {
      if (error !== PAUSE) throw error;
      done = calls >= maxEvaluations;
    }
  }
}

/**
 * Minimises any function over the unit box without derivatives. A simplex tends to collapse on a
 * ridge, so it starts afresh from the best point until that gains nothing.
 */
export function* nelderMead(
  objective: (x: Float64Array) => number,
  start: Float64Array,
  options: NelderMeadOptions,
): Steps<NelderMeadResult> {
  const first = objective(start);
  let best = { x: start, value: Number.isNaN(first) ? Infinity : first };
  let { maxEvaluations, size } = options;
  while (start.length > 0 && maxEvaluations > start.length + 1) {
    const { x, value, evaluations, stopped } = yield* descend(objective, best, {
      ...options,
      maxEvaluations,
      size,
    });
    const gain = best.value - value;
    best = { x, value };
    if (stopped || !(gain > options.tolerance)) break;
    maxEvaluations -= evaluations;
    size *= -0.7;
  }
  return best;
}
