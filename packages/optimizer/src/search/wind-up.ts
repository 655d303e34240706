// The verdict of a search whose budget is spent: the truest that the wind-up has time for.
import { InputError, type Model, type Warning } from '@fss-stack/core';
import { LOWEST_ORDER_TOLERANCE } from '@fss-stack/core/internal';
import type { Verdict } from '../design/design.js';
import type { Budget } from './budget.js';
import { LocalSearch } from './local-search.js';
import type { Verified } from './work.js';
import { bestFirst, type Candidate, type SearchProblem } from './problem.js';

/** Stands for a verdict that there was no time for. */
export const NO_VERDICT: Verdict = { met: false, bands: [] };

/** For a design that the model asked for has not judged. `rough` says what stood in for it. */
export function unverifiedWarning(asked: Model, rough?: string): Warning {
  const margins = rough ? `Its margins are those of ${rough}` : 'Its margins are not known';
  const message = `The design is not verified, since the work was stopped before ${asked.name} had judged it. ${margins}. Check it, or allow more time.`;
  return { code: 'not-verified', message };
}

/** A point that no model had the time to judge. */
export function unjudged<Point extends Candidate>(point: Point, asked: Model): Verified<Point> {
  const warnings = [unverifiedWarning(asked)];
  return { ...point, startedAt: point, verdict: NO_VERDICT, warnings, roughModel: asked.name };
}

interface WindUp<Point extends Candidate, StartSource> {
  readonly problem: SearchProblem<Point, StartSource>;
  readonly budget: Budget;
  readonly coarse: { readonly model: Model };
  readonly fine: Model;
  readonly modelTolerance: number;
}

/**
 * Judges the finalists on the coarse model, on the fine one's lowest order and then on the fine one,
 * for as long as there is time. Each model begins with the best of the one before, and has the last
 * word once it has judged that. Nothing where no model has judged any.
 *
 * @param verified What the fine model gave before it was stopped. It then gets no second turn.
 */
export async function bestInWindUp<Point extends Candidate, StartSource>(
  finalists: readonly Point[],
  { problem, budget, coarse, fine, modelTolerance }: WindUp<Point, StartSource>,
  verified?: readonly Verified<Point>[],
): Promise<Verified<Point> | undefined> {
  let ranked = bestFirst(finalists);
  let best: Verified<Point> | undefined;
  const judgeOn = async (model: Model, tolerance: number, rough?: string): Promise<void> => {
    const local = new LocalSearch(problem, model);
    const judged: (Verified<Point> & { readonly finalist: Point })[] = [];
    for (const finalist of ranked) {
      const work = { kind: 'verify', start: finalist, modelTolerance: tolerance } as const;
      const found = await budget.untilEnd(local.verifyUnlessRefused(work)).catch((error) => {
        // A stand-in need not take every stack that the fine model does.
        if (rough && error instanceof InputError) return [];
        throw error;
      });
      judged.push(...(found ?? []).map((point) => ({ ...point, finalist })));
    }
    if (!rough) budget.evaluations += local.evaluations;
    if (judged.length === 0) return;
    const order = bestFirst(judged).map(({ finalist }) => finalist);
    ranked = [...order, ...ranked.filter((finalist) => !order.includes(finalist))];
    best = bestFirst(judged)[0];
    if (!rough) return;
    const warnings = [unverifiedWarning(fine, rough), ...best.warnings];
    best = { ...best, warnings, errorEstimate: undefined, roughModel: model.name };
  };

  if (coarse.model !== fine)
    await judgeOn(coarse.model, modelTolerance, `the ${coarse.model.name} model`);
  if (fine.near) await judgeOn(fine, LOWEST_ORDER_TOLERANCE, "the solver's lowest order");
  if (!verified) await judgeOn(fine, modelTolerance);
  else if (verified.length > 0) {
    const [rival] = bestFirst(verified);
    const isSame = best && rival.x.every((value, axis) => value === best?.x[axis]);
    if (!best || isSame || rival.cost <= best.cost) return rival;
  }
  return best;
}
