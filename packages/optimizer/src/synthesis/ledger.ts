import type { ModelName } from '@fss-stack/core';
import { decibels, QUANTITIES } from '../mask/quantities.js';
import type { Found } from '../search/tasks.js';
import type { Session } from '../tasks/session.js';
import type { Task } from '../tasks/task.js';
import type { Progress } from '../verdict.js';
import { Family } from './family.js';
import type { Shop } from './shop.js';
import { stackOf } from './sketch.js';
import { isBetter, type Judged, type Trial } from './trial.js';

/** All that is known about the stacks of one number of sheets. */
export interface Entry {
  readonly sheets: number;
  /** On the cheap model, the best first. */
  basins: Trial[];
  /** The rounds of search so far, and how many of the last ones have gained nothing. */
  rounds: number;
  quiet: number;
  /** The basins that have been tried on the costly model's draft, and what came of them. */
  readonly screened: Trial[];
  drafts: Trial[];
  /** The best on the model of the verdict. */
  judged?: Judged;
}

/** A step of the job, as the progress display shows it. */
export interface Step {
  readonly name: string;
  readonly sheets: number;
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
  /** The least share of the power that a lower limit on a magnitude lets go astray. */
  private readonly leastLoss: number;
  private fraction = 0;
  private drawn = 0;
  private leader?: Trial & { readonly model: ModelName };
  private shown?: Progress['best'];

  constructor(
    readonly shop: Shop,
    readonly session: Session,
    readonly seed: number,
  ) {
    const floors = shop.problem.mask.flatMap(({ quantity, min = [] }) =>
      QUANTITIES[quantity].unit === 'dB' ? min : [],
    );
    this.leastLoss = Math.max(1e-4, 1 - 10 ** (Math.max(...floors) / 10));
  }

  entry(sheets: number): Entry {
    const entry = this.entries.get(sheets) ?? {
      sheets,
      basins: [],
      rounds: 0,
      quiet: 0,
      screened: [],
      drafts: [],
    };
    this.entries.set(sheets, entry);
    return entry;
  }

  /** The least cost of a count on the cheap model. */
  costOf(sheets: number): number {
    return Math.min(...(this.entries.get(sheets)?.basins ?? []).map(({ cost }) => cost));
  }

  /**
   * A cost as a measure of how far the stack is from the mask. A limit such as a transmission above
   * −0.1 dB is never missed by much, and so a miss counts by what it does to the power that is lost.
   */
  shortfall(cost: number): number {
    if (!(cost > 0 && cost < Infinity)) return cost;
    const lost = 1 - (1 - this.leastLoss) * 10 ** (-cost / 10);
    return Math.max(cost, decibels(lost / this.leastLoss) / 2);
  }

  /** The shortfall of a count on the cheap model. */
  missOf(sheets: number): number {
    return this.shortfall(this.costOf(sheets));
  }

  /** The first of `count` numbers for random stacks, which no other task has. */
  draw(count: number): number {
    return (this.drawn += count) - count;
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
    const stage = `${step.name} ${step.sheets} sheet${step.sheets === 1 ? '' : 's'} (${step.model})`;
    const report = (): void => session.report(stage, this.fraction, this.shown);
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

  /** Keeps the design to show. One on the cheap model never displaces one on the costly model. */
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
