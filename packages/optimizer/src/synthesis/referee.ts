import type { ModelName } from '@fss-stack/core';
import { runToEnd } from '../tasks/steps.js';
import type { TaskContext } from '../tasks/task.js';
import type { InventTask } from './invent.js';
import type { Ledger } from './ledger.js';
import { sheetCount } from './sketch.js';
import { assessTask, type AssessTask, type PolishTask } from './tasks.js';
import { diverse, isAlike, ranked, rankOf, type Judged, type Trial } from './trial.js';
import { hedged } from './trust.js';

const VERIFY_TIGHTER = 3;
/** How far behind the best a basin of the cheap model may be, and still win on the costly one. */
export const KEEP_DB = 5;
/** A count that misses by less than this on the costly model is worth more work there. */
export const NEAR_DB = 2;
/** How far the draft of the costly model may be from its converged result. */
const DRAFT_ERROR_DB = 0.5;
const MOST_DRAFTS = 8;

/** The work on the model of the verdict, one number of sheets at a time. */
export class Referee {
  /** Whether the model differs from the one that was searched, so that basins must be found again. */
  readonly isCostly: boolean;
  private readonly finished = new Set<Trial>();

  /** `tolerance` is the error allowed in an S-parameter while the model is searched. */
  constructor(
    private readonly ledger: Ledger,
    private readonly model: ModelName,
    private readonly tolerance: number,
  ) {
    this.isCostly = model === 'fullwave';
  }

  private run<Item extends Trial>(
    name: string,
    sheets: number,
    tasks: readonly (InventTask | PolishTask | AssessTask)[],
  ): Promise<Item[]> {
    return this.ledger.run<Item>({ name, sheets, model: this.model, timeShare: 1 }, tasks);
  }

  private assessment(start: Trial, model = this.model): AssessTask {
    // A stack with more sheets than one that meets the mask is only a row of the table.
    const isOutdone = [...this.ledger.entries.values()].some(
      ({ sheets, judged }) => judged?.verdict.met && sheets < sheetCount(start.sketch),
    );
    return {
      kind: 'assess',
      model,
      start,
      modelTolerance: this.tolerance / (isOutdone ? 1 : VERIFY_TIGHTER),
    };
  }

  /** Judges a trial on this thread, which no abort or time limit prevents. */
  judgeHere(trial: Trial, context: TaskContext, model?: ModelName): Judged {
    return runToEnd(assessTask(this.assessment(trial, model), context)).items[0];
  }

  /** The least cost of a count on the draft. */
  costOf(sheets: number): number {
    return Math.min(...this.ledger.entry(sheets).drafts.map(({ cost }) => cost));
  }

  private async draft(sheets: number, starts: readonly Trial[]): Promise<void> {
    const { model } = this;
    const entry = this.ledger.entry(sheets);
    const hopelessAbove = this.costOf(sheets) + DRAFT_ERROR_DB;
    const tasks = starts.map((start): PolishTask => ({
      kind: 'polish',
      model,
      start,
      hopelessAbove,
    }));
    const found = this.isCostly ? await this.run('screen', sheets, tasks) : starts;
    entry.drafts = diverse([...entry.drafts, ...found], 2, MOST_DRAFTS);
  }

  /** The basins of a count that have not been to the draft, and might do better there than the best. */
  untried(sheets: number): Trial[] {
    const { basins, screened, drafts } = this.ledger.entry(sheets);
    const worthy =
      drafts.length > 0 ? this.costOf(sheets) + KEEP_DB / 2 : this.ledger.costOf(sheets) + KEEP_DB;
    return basins.filter(
      (basin) => basin.cost <= worthy && !screened.some((other) => isAlike(basin, other)),
    );
  }

  /** Takes up to `most` untried basins to the draft, whose order may differ. */
  async screen(sheets: number, most: number): Promise<void> {
    const basins = hedged(this.untried(sheets), 1, most);
    this.ledger.entry(sheets).screened.push(...basins);
    await this.draft(sheets, basins);
  }

  /** Searches the draft itself, from the best stacks of each of the given counts. */
  async breed(sheets: number, parentCounts: readonly number[]): Promise<void> {
    const { ledger, model } = this;
    if (!this.isCostly) return;
    const cost = Math.min(this.costOf(sheets), this.costOf(sheets - 1));
    if (cost === Infinity) return;
    const aim = { cost, beyondDb: 2 };
    const tasks = parentCounts.flatMap((count): InventTask[] => {
      const parents = ledger
        .entry(count)
        .drafts.slice(0, count === sheets ? 3 : 1)
        .map(({ sketch }) => sketch);
      const origin = { from: 'parents', parents, mayUnfold: true } as const;
      const common = {
        kind: 'invent',
        model,
        seed: ledger.seed,
        count: 1,
        sheets,
        origin,
        aim,
      } as const;
      return parents.length > 0 ? [{ ...common, first: ledger.draw(1) }] : [];
    });
    await this.draft(sheets, diverse(await this.run('vary', sheets, tasks), 1, 2));
  }

  /** Finishes up to `most` of the best drafts that might still win, and judges them. */
  async conclude(sheets: number, most: number): Promise<void> {
    const { model, tolerance: modelTolerance } = this;
    const entry = this.ledger.entry(sheets);
    const open = entry.drafts.filter((draft) => !this.finished.has(draft));
    const bar = Math.min(entry.judged?.cost ?? Infinity, (open[0]?.cost ?? 0) + DRAFT_ERROR_DB);
    const leaders = open.filter(({ cost }) => cost < bar).slice(0, most);
    for (const leader of leaders) this.finished.add(leader);
    const tasks = leaders.map((start): PolishTask => ({
      kind: 'polish',
      model,
      start,
      modelTolerance,
      hopelessAbove: Infinity,
    }));
    const isWorthIt = this.isCostly && this.ledger.shortfall(this.costOf(sheets)) < NEAR_DB;
    const polished = ranked(isWorthIt ? await this.run('finish', sheets, tasks) : leaders);
    for (const trial of polished) {
      // The verdict can find a resonance that the search has missed, and then the next has its turn.
      if (entry.judged && rankOf(entry.judged) <= rankOf(trial)) break;
      const judged = await this.run<Judged>('verify', sheets, [this.assessment(trial)]);
      [entry.judged] = ranked([...judged, ...(entry.judged ? [entry.judged] : [])]);
      // Should the job be stopped before it is judged, this is the one to judge last of all.
      if (!entry.judged) entry.drafts = [trial];
    }
  }
}
