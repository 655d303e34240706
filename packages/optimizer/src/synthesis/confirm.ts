import type { ModelName } from '@fss-stack/core';
import { diverse, isAlike, ranked, rankOf, type Ledger, type Step } from './ledger.js';
import type { AssessTask, Judged, PolishTask, Trial } from './tasks.js';

/** A tolerance at which the costly model's stand-in needs no converged solution. */
const DRAFT = 0.03;
const VERIFY_TIGHTER = 3;
/** How much better the costly model may find a basin than the cheap one does, in decibels. */
export const DOUBT_DB = 1;
/** How far behind the best a basin of the cheap model may be, and still win on the costly one. */
const KEEP_DB = 4;

/** The model of the verdict, and the error allowed in an S-parameter while it is searched. */
export interface Referee {
  readonly model: ModelName;
  readonly tolerance: number;
}

export function assessment(start: Trial, { model, tolerance }: Referee): AssessTask {
  return { kind: 'assess', model, start, modelTolerance: tolerance / VERIFY_TIGHTER };
}

/** Screens basins on the draft of the costly model, whose order may differ, and finishes the best. */
async function polish(
  ledger: Ledger,
  step: Step,
  basins: readonly Trial[],
  referee: Referee,
): Promise<Trial[]> {
  const run = (
    starts: readonly Trial[],
    options: Omit<PolishTask, 'kind' | 'model' | 'start'>,
  ): Promise<Trial[]> =>
    ledger.run<Trial>(
      step,
      starts.map((start): PolishTask => ({ kind: 'polish', model: step.model, start, ...options })),
    );
  const drafts = diverse(
    await run(basins, { modelTolerance: DRAFT, tolerance: 0.03, maxAnchors: 1 }),
    2,
    2,
  );
  const leaders = drafts.filter(({ cost }) => cost <= drafts[0].cost + 0.5);
  const finished = await run(leaders, {
    modelTolerance: referee.tolerance,
    tolerance: 0.01,
    maxAnchors: 8,
  });
  return ranked(finished.length > 0 ? finished : leaders);
}

/**
 * Takes up to `most` untried basins of a count to the model of the verdict, and records the best
 * that comes of them. False where there was none to try.
 */
export async function confirm(
  ledger: Ledger,
  sheets: number,
  most: number,
  referee: Referee,
): Promise<boolean> {
  const entry = ledger.entry(sheets);
  const step = {
    name: `confirm, ${sheets} sheet${sheets === 1 ? '' : 's'}`,
    model: referee.model,
    timeShare: 1,
  };
  const worthy = Math.min(
    ledger.costOf(sheets) + KEEP_DB,
    (entry.judged?.cost ?? Infinity) + DOUBT_DB,
  );
  const untried = entry.basins.filter(
    (basin) => basin.cost <= worthy && !entry.screened.some((other) => isAlike(basin, other)),
  );
  const basins = diverse(untried, 2, most);
  if (basins.length === 0 || ledger.isOver(1)) return false;
  entry.screened.push(...basins);
  const [best] =
    referee.model === 'fullwave' ? await polish(ledger, step, basins, referee) : basins;
  if (!best || (entry.polished && rankOf(entry.polished) <= rankOf(best))) return true;
  entry.polished = best;
  const [judged] = await ledger.run<Judged>(step, [assessment(best, referee)]);
  if (judged) [entry.judged] = ranked(entry.judged ? [entry.judged, judged] : [judged]);
  return true;
}
