import { leastSquares } from '../numerics/least-squares.js';
import { nelderMead } from '../numerics/nelder-mead.js';
import type { Residuals } from '../numerics/residuals.js';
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
  if (method === 'auto') {
    const problem = (x: Float64Array): Residuals | undefined => guide.residualsAt(x, expand);
    const options = { maxIterations: 25 + axes.length, relativeGain: 0.02 };
    return expand((yield* leastSquares(problem, start, options)).x);
  }
  const misfitAt = (x: Float64Array): number => guide.misfitAt(expand(x));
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
    // On a limit of fabrication, most ways to round overstep it.
    let rounded: Float64Array | undefined;
    for (let attempt = 0; attempt < 8 && !rounded; attempt++) {
      rounded = space.repaired(space.rounded(relaxed, random));
    }
    point = rounded ?? start;
  }
  return space.repaired(yield* descendAlong(guide, point, space.continuous, method));
}

/** Good designs often lie on a bound, so a drawn point is moved this much further from the middle. */
const SPREAD = 1.2;

/** Of some random points, the one that is lowest on the guide. */
export function bestDrawn(guide: Guide, draws: number, random: Random): Float64Array | undefined {
  const { space } = guide.terrain;
  let best: { x?: Float64Array; misfit: number } = { misfit: Infinity };
  for (let draw = 0; draw < draws; draw++) {
    const drawn = space.draw(random);
    if (!drawn) continue;
    const spread = drawn.map((at, axis) =>
      space.axes[axis].choices > 0 ? at : Math.max(0, Math.min(1, 0.5 + SPREAD * (at - 0.5))),
    );
    const x = space.feasibleStackAt(spread) ? spread : drawn;
    const misfit = guide.misfitAt(x);
    if (misfit <= best.misfit) best = { x, misfit };
  }
  return best.x;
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
