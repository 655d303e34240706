import { costOf, judgeSamplers } from '../mask/judge.js';
import { minimax, type MinimaxOptions } from '../numerics/minimax.js';
import { nelderMead } from '../numerics/nelder-mead.js';
import type { Steps } from '../tasks/steps.js';
import type { Method } from './explore.js';
import type { Candidate, Landscape } from './landscape.js';

/** The bottom of a basin. */
export interface Basin extends Candidate {
  /** Of the cost over the continuous axes, which gives a later search of the basin a head start. */
  readonly curvature?: number[][];
}

export interface RefineOptions extends MinimaxOptions {
  readonly method: Method;
  /** In decibels. */
  readonly tolerance: number;
  /** The continuous axes where absent. */
  readonly axes?: readonly number[];
}

const DB_PER_NEPER = 20 / Math.LN10;

/** Minimises the cost from one point, as far as the landscape's grid shows it. */
export function* settle(
  landscape: Landscape,
  point: Float64Array,
  options: RefineOptions,
): Steps<Basin> {
  const { space } = landscape.terrain;
  const { start, expand } = space.slice(point, options.axes);
  const { method, tolerance, reach = 1, hopelessAbove = Infinity } = options;
  let best: Basin = { x: start, cost: Infinity };
  if (method === 'auto') {
    const { x, worst, stalled, curvature } = yield* minimax(
      (at) => landscape.residualsAt(at, expand),
      start,
      {
        ...options,
        constraints: (at) => space.excessAt(expand(at)),
        logScale: DB_PER_NEPER,
      },
    );
    best = { x, cost: worst, curvature };
    if (!stalled || worst > hopelessAbove) return { ...best, x: expand(x) };
  }
  const costAt = (x: Float64Array): number =>
    x.some((at, i) => Math.abs(at - start[i]) > reach) ? Infinity : landscape.costAt(expand(x));
  const [effort, size] = method === 'auto' ? [40, 0.01] : [400, Math.min(0.1, reach)];
  const { x, value } = yield* nelderMead(costAt, best.x, {
    maxEvaluations: effort * start.length,
    size,
    tolerance,
  });
  return { ...best, x: expand(x), cost: value };
}

/**
 * Minimises the cost from one point, until it holds between the samples too: wherever the judge
 * finds something that the grid has missed, the grid takes it in and the search goes on.
 */
export function* refine(
  landscape: Landscape,
  point: Float64Array,
  options: RefineOptions,
): Steps<Basin> {
  const { space, views } = landscape.terrain;
  let best: Basin = { x: point, cost: Infinity };
  let from = point;
  for (let round = 0; round < 5; round++) {
    const found = yield* settle(landscape, from, options);
    const stack = space.stackAt(found.x);
    if (!stack || found.cost === Infinity) break;
    if (found.cost > (options.hopelessAbove ?? Infinity))
      return best.cost < Infinity ? best : found;
    const verdict = judgeSamplers(stack, views, (_, view) => landscape.source(stack, view));
    const cost = costOf(verdict);
    if (cost < best.cost) best = { ...found, cost };
    if (cost - found.cost < 2 * options.tolerance || (yield)) break;
    const worstFirst = verdict.bands.toSorted((a, b) => a.margin - b.margin).slice(0, 8);
    landscape.tighten(
      stack,
      worstFirst.map(({ worst }) => worst.frequencyHz),
    );
    from = found.x;
  }
  return best;
}
