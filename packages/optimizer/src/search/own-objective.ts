import type { Stack } from '@fss-stack/core';
import type { Values } from '../design.js';
import { nelderMead, type NelderMeadResult } from '../numerics/nelder-mead.js';
import { createRandom } from '../random.js';
import { runWithPauses, type Steps } from '../tasks/steps.js';
import type { Campaign } from './campaign.js';

/** Anything that can be computed from a design: lower is better, and NaN rules the design out. */
export type Objective = (stack: Stack, values: Values) => number;

/**
 * Minimises a caller's own function by Nelder–Mead: briefly from many points, and then at length
 * from the best few. A function cannot be sent to another thread, so this runs on the caller's.
 */
export async function minimiseObjective(
  campaign: Campaign,
  objective: Objective,
  starts: readonly Float64Array[],
): Promise<Float64Array> {
  const { space, session, seed } = campaign;
  const size = space.axes.length;
  const valueAt = (point: Float64Array): number => {
    const x = space.rounded(point);
    const stack = space.feasibleStackAt(x);
    session.evaluations++;
    return stack ? objective(stack, space.valuesAt(x)) : Infinity;
  };
  const drawn = Array.from(
    { length: 8 + 2 * Math.min(size, 12) },
    (_, i) => space.draw(createRandom(seed, i)) ?? [],
  );
  function* search(): Steps<NelderMeadResult[]> {
    let found = [...starts, ...drawn.flat()].map((x) => ({ x, value: Infinity }));
    for (const [stage, effort, from] of [
      ['explore', 60, 0],
      ['refine', 600, 0.5],
    ] as const) {
      for (const [index, { x }] of found.entries()) {
        if (yield) break;
        session.report(`${stage} (objective)`, from + (0.5 * index) / found.length);
        found[index] = yield* nelderMead(valueAt, x, {
          maxEvaluations: effort * size,
          size: 0.2,
          tolerance: 1e-12,
        });
      }
      found = found
        .sort((a, b) => Number(a.value > b.value) - Number(a.value < b.value))
        .slice(0, 3);
    }
    return found;
  }
  const [best] = await runWithPauses(search(), () => session.stopped !== undefined);
  campaign.stopped = session.stopped;
  return space.rounded(best.x);
}
