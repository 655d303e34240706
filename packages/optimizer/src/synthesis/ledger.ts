import type { ModelName } from '@fss-stack/core';
import { QUANTITIES } from '../mask/quantities.js';
import { distinct, separation } from '../search/basins.js';
import type { Found } from '../search/tasks.js';
import type { Session } from '../tasks/session.js';
import type { Task } from '../tasks/task.js';
import type { Progress } from '../verdict.js';
import { Family } from './family.js';
import type { Shop } from './shop.js';
import { allParts, layoutOf, sheetCount, stackOf } from './sketch.js';
import type { Judged, Trial } from './tasks.js';

/** All that is known about the stacks of one number of sheets. */
export interface Entry {
  readonly sheets: number;
  /** On the cheap model, the best first. */
  basins: Trial[];
  /** The rounds of search so far, and how many of the last ones have gained nothing. */
  rounds: number;
  quiet: number;
  /** The basins that have been tried on the costly model, and the best that came of them. */
  readonly screened: Trial[];
  polished?: Trial;
  judged?: Judged;
}

/** What a slab or a free dimension more has to gain to be worth having, in decibels. */
const [SLAB_DB, ASYMMETRY_DB] = [0.02, 0.1];

/** The cost with a handicap for what makes a stack harder to build, which never turns a verdict. */
export function rankOf({ cost, sketch }: Trial): number {
  const handicap = SLAB_DB * allParts(sketch).length + (sketch.mirrored ? 0 : ASYMMETRY_DB);
  return cost + handicap + (cost > 0 ? 1000 : 0);
}

export function ranked<Item extends Trial>(trials: readonly Item[]): Item[] {
  return trials.toSorted((a, b) => rankOf(a) - rankOf(b));
}

export function isAlike(a: Trial, b: Trial): boolean {
  if (layoutOf(a.sketch) === layoutOf(b.sketch) && separation(a.x, b.x) < 0.08) return true;
  // One stack goes by several layouts: mirrored or free, and either way round.
  return Math.abs(a.cost - b.cost) < 0.01 && Math.abs(a.sketch.period / b.sketch.period - 1) < 0.01;
}

/** The best trials, with no more than `each` of one layout. */
export function diverse(trials: readonly Trial[], each: number, most: number): Trial[] {
  const taken = new Map<string, number>();
  const spread = distinct(ranked(trials), isAlike).filter(({ sketch }) => {
    const count = (taken.get(layoutOf(sketch)) ?? 0) + 1;
    taken.set(layoutOf(sketch), count);
    return count <= each;
  });
  return spread.slice(0, most);
}

/** Whether one trial is the better answer: it meets the mask with fewer sheets, or misses it by less. */
export function isBetter(a: Trial, b: Trial | undefined): boolean {
  if (!b) return true;
  const more = sheetCount(a.sketch) - sheetCount(b.sketch);
  return a.cost <= 0 && b.cost <= 0 && more !== 0 ? more < 0 : rankOf(a) < rankOf(b);
}

/** A step of the job, as the progress display shows it. */
export interface Step {
  readonly name: string;
  readonly model: ModelName;
  /** The share of the time limit by which it must end. */
  readonly timeShare: number;
}

/** One synthesis under way: what it has found for each count, and the running of its tasks. */
export class Ledger {
  readonly entries = new Map<number, Entry>();
  /** Whether the time limit or an abort has cut a step short. */
  stopped: Session['stopped'];
  /** The fraction of the job that the present phase ends at. */
  goal = 0;
  private fraction = 0;
  private leader?: Trial & { readonly model: ModelName };
  private shown?: Progress['best'];

  constructor(
    readonly shop: Shop,
    readonly session: Session,
    readonly seed: number,
  ) {}

  entry(sheets: number): Entry {
    const entry = this.entries.get(sheets) ?? {
      sheets,
      basins: [],
      rounds: 0,
      quiet: 0,
      screened: [],
    };
    this.entries.set(sheets, entry);
    return entry;
  }

  /** The least cost of a count on the cheap model. */
  costOf(sheets: number): number {
    return Math.min(...(this.entries.get(sheets)?.basins ?? []).map(({ cost }) => cost));
  }

  isOver(timeShare: number): boolean {
    const reason = this.session.stoppedAt(timeShare);
    this.stopped = reason ?? this.stopped;
    return reason !== undefined;
  }

  /** All that the tasks find, in their order. */
  async run<Item extends Trial>(step: Step, tasks: readonly Task[]): Promise<Item[]> {
    const { session } = this;
    if (tasks.length === 0 || this.isOver(step.timeShare)) return [];
    const report = (): void =>
      session.report(`${step.name} (${step.model})`, this.fraction, this.shown);
    report();
    const results = await session.map<Found<Item>>(tasks, {
      timeShare: step.timeShare,
      onResult: ({ items, evaluations }) => {
        session.evaluations += evaluations;
        // How many steps a phase takes is not known, so each covers a share of what is left of it.
        this.fraction += (0.1 * (this.goal - this.fraction)) / tasks.length;
        for (const item of items) this.consider(item, step.model);
        report();
      },
    });
    this.isOver(step.timeShare);
    return results.flatMap(({ items }) => items);
  }

  /** Keeps the design to show. One on the cheap model never displaces one on the costly model that is met. */
  private consider(trial: Trial, model: ModelName): void {
    const { leader, shop } = this;
    const isPromotion = model === 'fullwave' && leader?.model !== model;
    const isDemotion = model !== 'fullwave' && leader?.model === 'fullwave';
    if (isDemotion || !(isPromotion || isBetter(trial, leader))) return;
    this.leader = { ...trial, model };
    const { sketch, cost } = trial;
    const variables = new Family(shop, sketch).dimensionsOf(sketch);
    this.shown = { model, variables, stack: stackOf(shop.problem, sketch), ...this.marginOf(cost) };
  }

  /** With weights or other units in it, a cost is no margin. */
  private marginOf(cost: number): { marginDb?: number } {
    const isMargin = this.shop.problem.mask.every(
      ({ quantity, weight = 1 }) => weight === 1 && QUANTITIES[quantity].unit === 'dB',
    );
    return isMargin ? { marginDb: -cost } : {};
  }
}
