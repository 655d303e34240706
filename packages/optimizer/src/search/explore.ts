import { leastSquares } from '../numerics/least-squares.js';
import { nelderMead } from '../numerics/nelder-mead.js';
import { dot, type Residuals } from '../numerics/residuals.js';
import type { Random } from '../random.js';
import type { Steps } from '../tasks/steps.js';
import type { Guide } from './guide.js';

/** `auto` uses derivatives, and Nelder–Mead only where they fail; `nelder-mead` uses none. */
export type Method = 'auto' | 'nelder-mead';

/** Where one descent on the guide ended. */
export interface Descent {
  readonly x: Float64Array;
  /** The guide's sum of squares there. */
  readonly misfit: number;
}

function* descendAlong(
  guide: Guide,
  point: Float64Array,
  axes: readonly number[],
  method: Method,
): Steps<Descent> {
  const { start, expand } = guide.terrain.space.slice(point, axes);
  const problem = (x: Float64Array): Residuals | undefined => guide.residualsAt(x, expand);
  if (method === 'auto') {
    const options = { maxIterations: 25 + axes.length, relativeGain: 0.02 };
    const { x, sumOfSquares } = yield* leastSquares(problem, start, options);
    return { x: expand(x), misfit: sumOfSquares };
  }
  const misfitAt = (x: Float64Array): number => {
    const values = problem(x)?.values;
    return values ? dot(values, values) : Infinity;
  };
  const options = { maxEvaluations: 100 * axes.length, size: 0.25, tolerance: 0.01 };
  const { x, value } = yield* nelderMead(misfitAt, start, options);
  return { x: expand(x), misfit: value };
}

/**
 * Goes down the guide from one point to a feasible one in a basin. With `random`, the discrete
 * variables first move as if they were continuous, and are then drawn from the entries beside them.
 */
export function* descend(
  guide: Guide,
  start: Float64Array,
  method: Method,
  random?: Random,
): Steps<Descent | undefined> {
  const { space } = guide.terrain;
  let point = start;
  if (random && space.discrete.length > 0) {
    const relaxed = yield* descendAlong(guide, start, [...space.axes.keys()], method);
    point = space.repaired(space.rounded(relaxed.x, random)) ?? start;
  }
  const { x, misfit } = yield* descendAlong(guide, point, space.continuous, method);
  const feasible = space.repaired(x);
  return feasible && misfit < Infinity ? { x: feasible, misfit } : undefined;
}
