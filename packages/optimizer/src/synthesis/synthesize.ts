import type { ModelName, Models } from '@fss-stack/core';
import type { SynthesisProblem } from '../design.js';
import { checkFabrication } from '../fabrication.js';
import { checkTolerance } from '../mask/judge.js';
import { checkSeed } from '../random.js';
import { toleranceFor } from '../search/optimize.js';
import { Session, type SessionOptions } from '../tasks/session.js';
import { modelNamed } from '../tasks/task.js';
import type { SearchResult } from '../verdict.js';
import { bindingLimits, idleSheets } from './advice.js';
import { checkSynthesis } from './check.js';
import { checkConsistency } from './contradictions.js';
import { Family } from './family.js';
import { Ledger } from './ledger.js';
import { chebyshevOrder } from './passbands.js';
import { reachOf } from './reach.js';
import { Referee } from './referee.js';
import { Scout } from './scout.js';
import { shopOf } from './shop.js';
import { sheetCount, stackOf, type Sketch } from './sketch.js';
import { Strategy } from './strategy.js';
import { isBetter, type Judged, type Trial } from './trial.js';

export interface SynthesizeOptions extends SessionOptions {
  /** The model asked for, and with `fullwave` also `circuit` to explore on. */
  readonly models: Partial<Models>;
  /** The model to fit and judge on. `fullwave` where absent. */
  readonly model?: ModelName;
  /** The same seed gives the same stack. 1 where absent. */
  readonly seed?: number;
  /** The error allowed in an S-parameter while `fullwave` is searched, as in `optimize`. */
  readonly tolerance?: number;
}

/** The best stack that was found with one number of sheets. */
export interface SheetCount {
  readonly sheets: number;
  /** Absent where the mask has no band in dB. */
  readonly marginDb?: number;
  readonly met: boolean;
  /** The model that these come from: `circuit` for a count that was not worth taking to `fullwave`. */
  readonly model: ModelName;
}

/** The stack of the fewest sheets that meets the mask, or else the one that comes nearest. */
export interface SynthesisResult extends SearchResult {
  /** The number of sheets in `stack`. */
  readonly sheets: number;
  /** Each number of sheets that was tried, in rising order. */
  readonly counts: readonly SheetCount[];
  /** Of the Chebyshev filter that would meet the mask. Absent unless it has a pass and a stop band. */
  readonly filterOrder?: number;
}

function bestOf<Item extends Trial>(trials: readonly (Item | undefined)[]): Item | undefined {
  return trials.reduce((best, trial) => (trial && isBetter(trial, best) ? trial : best), undefined);
}

/** The answer. Where the search was cut short, its most promising stack is judged first. */
function winnerOf(ledger: Ledger, plainest: Sketch, judge: (trial: Trial) => Judged): Judged {
  const entries = [...ledger.entries.values()];
  const judged = bestOf(entries.map((entry) => entry.judged));
  if (judged && !ledger.stopped) return judged;
  const open = entries.filter((entry) => !entry.judged);
  const drafted = bestOf(open.map(({ drafts }) => drafts[0]));
  const hope =
    drafted ?? (judged?.verdict.met ? undefined : bestOf(open.map(({ basins }) => basins[0])));
  if (judged && !(hope && isBetter(hope, judged))) return judged;
  const x = new Family(ledger.shop, plainest).pointOf(plainest);
  const late = judge(hope ?? { sketch: plainest, x, cost: Infinity });
  ledger.entry(sheetCount(late.sketch)).judged = late;
  return judged && !isBetter(late, judged) ? judged : late;
}

/**
 * Invents a stack for a mask: the number, kind and order of its sheets, their period and ratios, and
 * its slabs. A mask that contradicts itself is refused with an `InputError` before any search. An
 * abort or the time limit ends the search early, with the best stack so far; it is always judged on
 * the model asked for.
 */
export async function synthesize(
  problem: SynthesisProblem,
  options: SynthesizeOptions,
): Promise<SynthesisResult> {
  checkSynthesis(problem);
  const { models, model = 'fullwave', seed = 1, tolerance = toleranceFor(problem) } = options ?? {};
  modelNamed(models, model);
  const cheap = model === 'fullwave' ? modelNamed(models, 'circuit').name : model;
  checkSeed(seed);
  checkTolerance(tolerance);
  // A copy, so that nothing kept for an earlier search outlives a change to the caller's object.
  const context = { problem: { ...problem }, models };
  const shop = shopOf(context);
  const reach = reachOf(shop);
  const doubts = checkConsistency(shop);
  const filterOrder = chebyshevOrder(shop.passbands);

  const session = new Session(context, options);
  const ledger = new Ledger(shop, session, seed);
  const referee = new Referee(ledger, model, tolerance);
  await new Strategy(ledger, new Scout(ledger, cheap), referee, reach, filterOrder ?? 0).run();

  const winner = winnerOf(ledger, reach.plainest, (trial) => referee.judgeHere(trial, context));
  const counts = [...ledger.entries.values()]
    .filter(({ judged, basins }) => judged ?? basins[0])
    .sort((a, b) => a.sheets - b.sheets)
    .map(({ sheets, judged, basins }): SheetCount => {
      const { marginDb, met } = (judged ?? referee.judgeHere(basins[0], context, cheap)).verdict;
      return {
        sheets,
        ...(marginDb !== undefined && { marginDb }),
        met,
        model: judged ? model : cheap,
      };
    });

  const { sketch, verdict, errorEstimate } = winner;
  const family = new Family(shop, sketch);
  const [stack, variables] = [stackOf(problem, sketch), family.dimensionsOf(sketch)];
  session.report(`verify (${model})`, 1, { model, marginDb: verdict.marginDb, variables, stack });
  return {
    model,
    ...verdict,
    variables,
    stack,
    sheets: sheetCount(sketch),
    counts,
    ...(filterOrder !== undefined && { filterOrder }),
    atBounds: family.slabsAtBounds(sketch),
    ...(ledger.stopped && { stopped: ledger.stopped }),
    ...(errorEstimate !== undefined && { errorEstimate }),
    seed,
    evaluations: session.evaluations,
    seconds: session.seconds,
    warnings: [
      ...doubts,
      ...(verdict.met ? idleSheets(stack) : [...reach.warnings, ...bindingLimits(problem, stack)]),
      ...winner.warnings,
      ...checkFabrication(stack, problem.fabrication),
    ],
  };
}
