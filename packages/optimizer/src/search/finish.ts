import type { Model } from '@fss-stack/core';
import type { Steps } from '../tasks/steps.js';
import { separation } from './basins.js';
import { descend, type Method } from './explore.js';
import { Guide } from './guide.js';
import { Landscape, samplersOf, type SamplerSource, type Terrain } from './landscape.js';
import { refine, type Basin } from './refine.js';

/** A tolerance at which a stand-in needs no converged solution. */
export const DRAFT = 0.03;

export interface FinishOptions {
  readonly method: Method;
  /** The error allowed in an S-parameter at each anchor. */
  readonly modelTolerance: number | undefined;
  /** It ends when no more than this is to be gained, in decibels. */
  readonly tolerance: number;
  readonly maxAnchors: number;
  /** It gives up on a basin whose cost cannot get below this. */
  readonly hopelessAbove?: number;
  /** It does not move a start whose cost the model confirms to be above this. */
  readonly dropAbove?: number;
  /** Whether to go down the guide first, which may lead to another basin. */
  readonly mayLeave?: boolean;
}

/**
 * A stand-in that has not misled so far errs by a small part of the gain that it predicts. A move
 * this short and slight, which cannot turn the verdict, is not worth another anchor.
 */
const SAFE_LENGTH = 0.02;
const SAFE_GAIN_DB = 0.2;

/** The stand-in for a model about a point, at which the two are equal. */
function anchoredAt(
  terrain: Terrain,
  model: Model,
  x: Float64Array,
  tolerance?: number,
): Landscape | undefined {
  const anchor = terrain.space.stackAt(x);
  if (!anchor) return undefined;
  const views = terrain.views.map((view) => ({ ...view, scope: { ...view.scope, tolerance } }));
  const { near } = model;
  const standIns = near && views.map(({ scope }) => near(anchor, scope));
  const source: SamplerSource = standIns
    ? (stack, view) => standIns[view](stack)
    : samplersOf(model, views);
  return new Landscape(terrain, source, anchor);
}

/**
 * Takes a basin to its bottom on a costly model, by space mapping: it minimises on a stand-in that
 * equals the model at an anchor, moves the anchor there, and repeats. A move that the model shows
 * to be worse is taken back, and the next must be shorter.
 */
export function* finish(
  terrain: Terrain,
  model: Model,
  start: Basin,
  options: FinishOptions,
): Steps<Basin & { evaluations: number }> {
  const { method, modelTolerance, tolerance, maxAnchors, hopelessAbove = Infinity } = options;
  let landscape = anchoredAt(terrain, model, start.x, modelTolerance);
  if (!landscape) return { ...start, cost: Infinity, evaluations: 0 };
  const used: { evaluations: number }[] = [landscape];
  let from = start;
  if (options.mayLeave) {
    const like = terrain.space.design.build(terrain.space.valuesAt(start.x));
    const guide = new Guide(terrain, landscape.source, like, { cost: 0, beyondDb: 4 });
    from = { x: (yield* descend(guide, start.x, method)) ?? start.x, cost: Infinity };
    landscape = anchoredAt(terrain, model, from.x, modelTolerance) ?? landscape;
    used.push(guide, landscape);
  }
  let best: Basin = { ...from, cost: landscape.costAt(from.x) };
  const isDropped =
    start.cost - 2 * Math.abs(best.cost - start.cost) > (options.dropAbove ?? Infinity);
  let reach = 1;
  for (let anchors = 1; !isDropped; anchors++) {
    const { curvature } = best;
    const settings = {
      method,
      tolerance,
      reach,
      hopelessAbove,
      curvature,
      maxIterations: 40,
      differenceStep: 1e-5,
    };
    const found: Basin = yield* refine(landscape, best.x, settings);
    if (!(found.cost < best.cost - tolerance)) break;
    const length = separation(found.x, best.x);
    const isSafe =
      reach === 1 &&
      length < SAFE_LENGTH &&
      best.cost - found.cost < Math.min(SAFE_GAIN_DB / anchors, Math.abs(found.cost) / 2);
    if (isSafe || anchors >= maxAnchors || found.cost > hopelessAbove) {
      best = found;
      break;
    }
    if (yield) break;
    const next = anchoredAt(terrain, model, found.x, modelTolerance);
    const cost = next?.costAt(found.x) ?? Infinity;
    if (next) used.push(next);
    const agreement = (best.cost - cost) / (best.cost - found.cost);
    const settled = Math.abs(cost - found.cost) < tolerance && length < 0.9 * reach;
    reach = agreement > 0.6 ? Math.max(reach, 2 * length) : length * (agreement > 0 ? 0.6 : 0.3);
    if (next && cost < best.cost) [best, landscape] = [{ ...found, cost }, next];
    if (settled || reach < 1e-4) break;
  }
  return { ...best, evaluations: used.reduce((sum, { evaluations }) => sum + evaluations, 0) };
}
