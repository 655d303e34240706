import { bestFirst, distinct, isSameBasin, isTied } from './basins.js';
import type { Campaign, Stage } from './campaign.js';
import { DRAFT, type FinishOptions } from './finish.js';
import type { Basin } from './refine.js';
import type { FinishTask, Reached } from './tasks.js';

/** How far behind the best a basin of the cheap model may be, and still be expected to win. */
export const KEEP_DB = 4;
/** A cheap model that is off by this much in one basin may be off by anything in the others. */
export const DOUBT_DB = 1;
/** How far a draft's cost may be from the converged one. */
const DRAFT_ERROR_DB = 0.7;
const MOST_SCREENED = 6;

/** Basins in their order, with no more than `most` of each tie. */
function varied(basins: readonly Basin[], most: number): Basin[] {
  return basins.filter(
    (basin, i) => basins.slice(0, i).filter((other) => isTied(basin, other)).length < most,
  );
}

/** Of the cheap model's basins, the best first, those that may win on the costly one. */
export function likelyOf(basins: readonly Basin[]): Basin[] {
  return varied(basins, 2)
    .filter(({ cost }) => cost <= basins[0].cost + KEEP_DB)
    .slice(0, MOST_SCREENED);
}

/**
 * Takes the basins of the cheap model to the costly one, the best first. Several are screened on its
 * draft, since the order of the cheap model can be wrong; only the leaders are finished.
 */
export async function conclude(
  campaign: Campaign,
  whole: Stage,
  basins: readonly Basin[],
  modelTolerance: number | undefined,
): Promise<Basin[]> {
  const { method } = campaign;
  const finishAll = (
    stage: Stage,
    starts: readonly Basin[],
    options: Omit<FinishOptions, 'method'>,
  ): Promise<Reached[]> =>
    campaign.run(
      stage,
      starts.map((start): FinishTask => ({
        kind: 'finish',
        model: whole.model,
        method,
        start,
        ...options,
      })),
    );
  const middle = (whole.from + whole.to) / 2;
  const screening = { ...whole, name: 'screen', to: middle, timeShare: 0.75 * whole.timeShare };
  const screen = (starts: readonly Basin[], options: Partial<FinishOptions>): Promise<Reached[]> =>
    finishAll(screening, starts, {
      modelTolerance: DRAFT,
      tolerance: 0.02,
      maxAnchors: 1,
      ...options,
    });

  const drafts = await screen(likelyOf(basins), { dropAbove: (basins[0]?.cost ?? 0) + DOUBT_DB });
  if (drafts.some(({ cost, from }) => Math.abs(cost - from.cost) > DOUBT_DB)) {
    drafts.push(
      ...(await screen(varied(basins, 1).slice(0, 2 * MOST_SCREENED), { mayLeave: true })),
    );
  }
  const ranked = drafts.length > 0 ? distinct(bestFirst(drafts), isSameBasin) : basins;
  const leaders = varied(ranked, 1)
    .filter(({ cost }) => cost <= ranked[0].cost + DRAFT_ERROR_DB)
    .slice(0, 2);
  const finished = await finishAll({ ...whole, name: 'finish', from: middle }, leaders, {
    modelTolerance,
    tolerance: 0.005,
    maxAnchors: 12,
  });
  return finished.length > 0 ? bestFirst(finished) : leaders;
}
