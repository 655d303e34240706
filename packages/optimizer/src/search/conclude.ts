import { bestFirst, distinct, isSameBasin } from './basins.js';
import type { Campaign, Stage } from './campaign.js';
import type { FinishOptions } from './finish.js';
import type { Basin } from './refine.js';
import type { FinishTask } from './tasks.js';

/** A tolerance at which the stand-in needs no converged solution. */
const DRAFT = 0.03;

/**
 * Takes the basins of the cheap model to the costly one, the best first. All are screened on its
 * draft, since the order of the cheap model can be wrong; only the leaders are finished.
 */
export async function conclude(
  campaign: Campaign,
  whole: Stage,
  basins: readonly Basin[],
  modelTolerance: number | undefined,
): Promise<Basin[]> {
  const { method } = campaign;
  const tasksFor = (
    starts: readonly Basin[],
    options: Omit<FinishOptions, 'method'>,
  ): FinishTask[] =>
    starts.map((start) => ({ kind: 'finish', model: whole.model, method, start, ...options }));
  const middle = (whole.from + whole.to) / 2;
  const screening = { ...whole, name: 'screen', to: middle, timeShare: 0.75 * whole.timeShare };
  const drafts = await campaign.run<Basin>(
    screening,
    tasksFor(basins.slice(0, 6), { modelTolerance: DRAFT, tolerance: 0.02, maxAnchors: 1 }),
  );
  const ranked = drafts.length > 0 ? distinct(bestFirst(drafts), isSameBasin) : basins;
  const leaders = ranked.filter(({ cost }) => cost <= ranked[0].cost + 0.7).slice(0, 2);
  const finished = await campaign.run<Basin>(
    { ...whole, name: 'finish', from: middle },
    tasksFor(leaders, { modelTolerance, tolerance: 0.005, maxAnchors: 12 }),
  );
  return finished.length > 0 ? bestFirst(finished) : leaders;
}
