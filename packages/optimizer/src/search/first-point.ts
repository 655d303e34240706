import { InputError, stackProblems, type Stack } from '@fss-stack/core';
import { checkFabrication } from '../fabrication.js';
import { largest } from '../numerics/residuals.js';
import { createRandom } from '../random.js';
import type { Space } from './space.js';

const ATTEMPTS = 60;

/** Of the corners and some random points, the stack that comes nearest to being feasible. */
function nearestMiss(space: Space): Stack {
  const random = createRandom(0);
  const points = Array.from({ length: 200 }, (_, i) =>
    space.rounded(Float64Array.from(space.axes, () => (i < 2 ? i : random.integer(5) / 4))),
  );
  const misses = points.flatMap((x) => {
    const stack = space.stackAt(x);
    return stack ? [{ stack, excess: largest(space.excessOf(stack)) }] : [];
  });
  misses.sort((a, b) => a.excess - b.excess);
  return misses[0]?.stack ?? space.design.build(space.valuesAt(points[2]));
}

/** A feasible point, mid-range if that is one. Where there is none, it throws the reason. */
export function firstPoint(space: Space): Float64Array {
  const middle = space.rounded(new Float64Array(space.axes.length).fill(0.5));
  if (space.feasibleStackAt(middle)) return middle;
  const random = createRandom(0);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const x = space.draw(random);
    if (x) return x;
  }
  const stack = nearestMiss(space);
  const [problem] = stackProblems(stack);
  if (problem) {
    const message = `No values in the variables' ranges give a valid stack. For one: ${problem.message}`;
    throw new InputError('invalid-stack', message, problem.field);
  }
  const reasons = checkFabrication(stack, space.design.fabrication).map(({ message }) => message);
  const message =
    "No values in the variables' ranges keep to the limits of fabrication. In the nearest design found: " +
    `${reasons.join(' ')} Widen the ranges, or ease the limits.`;
  throw new InputError('infeasible', message, 'fabrication');
}
