import { leastSquares } from '../numerics/least-squares.js';
import { nelderMead } from '../numerics/nelder-mead.js';
import { dot, type Residuals } from '../numerics/residuals.js';
import type { Random } from '../random.js';
import type { Steps } from '../tasks/steps.js';
import type { Guide } from './guide.js';
import type { Space } from './space.js';

/** `auto` uses derivatives, and Nelder–Mead only where they fail; `nelder-mead` uses none. */
export type Method = 'auto' | 'nelder-mead';

function* descendAlong(
  guide: Guide,
  point: Float64Array,
  axes: readonly number[],
  method: Method,
): Steps<Float64Array> {
  const { start, expand } = guide.terrain.space.slice(point, axes);
  const problem = (x: Float64Array): Residuals | undefined => guide.residualsAt(x, expand);
  if (method === 'auto') {
    const options = { maxIterations: 25 + axes.length, relativeGain: 0.02 };
    return expand((yield* leastSquares(problem, start, options)).x);
  }
  const misfitAt = (x: Float64Array): number => {
    const values = problem(x)?.values;
    return values ? dot(values, values) : Infinity;
  };
  const options = { maxEvaluations: 100 * axes.length, size: 0.25, tolerance: 0.01 };
  return expand((yield* nelderMead(misfitAt, start, options)).x);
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
): Steps<Float64Array | undefined> {
  const { space } = guide.terrain;
  let point = start;
  if (random && space.discrete.length > 0) {
    const relaxed = yield* descendAlong(guide, start, [...space.axes.keys()], method);
    point = space.repaired(space.rounded(relaxed, random)) ?? start;
  }
  return space.repaired(yield* descendAlong(guide, point, space.continuous, method));
}

/**
 * A point with a few of its variables drawn anew. Good designs come in families that differ in a
 * spacer or two, and from one of them the others are far easier to reach than from anywhere.
 */
export function mutated(
  space: Space,
  parent: Float64Array,
  random: Random,
): Float64Array | undefined {
  const x = parent.slice();
  const changes = 1 + random.integer(Math.ceil(x.length / 3) + 1);
  for (let change = 0; change < changes; change++) {
    x[random.integer(x.length)] = Math.max(0, Math.min(1, 1.4 * random.uniform() - 0.2));
  }
  const point = space.rounded(x);
  return space.stackAt(point) ? point : space.draw(random);
}
