import type { ModelName } from '@fss-stack/core';
import { QUANTITIES } from '../mask/quantities.js';
import type { Session } from '../tasks/session.js';
import type { Task } from '../tasks/task.js';
import type { Progress } from '../verdict.js';
import type { Method } from './explore.js';
import type { Candidate } from './landscape.js';
import type { Space } from './space.js';
import type { Found, SearchTask } from './tasks.js';

/** A step of the search, as the progress display shows it. */
export interface Stage {
  readonly name: string;
  readonly model: ModelName;
  /** The fractions of the whole job at which it begins and ends. */
  readonly from: number;
  readonly to: number;
  /** The share of the time limit by which it must end. */
  readonly timeShare: number;
  /** Keeps its tasks to cells of this size or less. */
  readonly mostCellSize?: number;
}

/** One search under way: it hands out the tasks of each stage, and reports on them. */
export class Campaign {
  /** Whether the time limit or an abort has cut a stage short. */
  stopped: Session['stopped'];
  private leader?: Candidate & { readonly model: ModelName };
  private shown?: Progress['best'];

  constructor(
    readonly space: Space,
    readonly session: Session,
    readonly method: Method,
    readonly seed: number,
  ) {}

  /** Whether a stage has to end. */
  isOver(stage: Stage): boolean {
    const reason = this.session.stoppedAt(stage.timeShare);
    this.stopped = reason ?? this.stopped;
    return reason !== undefined;
  }

  /** All that the tasks find, in their order. */
  async run<Item extends Candidate>(stage: Stage, tasks: readonly Task[]): Promise<Item[]> {
    const { session } = this;
    const report = (done: number): void => {
      const fraction = stage.from + ((stage.to - stage.from) * done) / tasks.length;
      session.report(`${stage.name} (${stage.model})`, fraction, this.shown);
    };
    if (tasks.length === 0 || this.isOver(stage)) return [];
    report(0);
    const { mostCellSize } = stage;
    const limited = tasks.map((task): SearchTask => ({ ...task, mostCellSize }));
    const results = await session.map<Found<Item>>(limited, {
      timeShare: stage.timeShare,
      onResult: ({ items, evaluations }, done) => {
        session.evaluations += evaluations;
        for (const item of items) this.consider(item, stage.model);
        report(done);
      },
    });
    this.isOver(stage);
    return results.flatMap(({ items }) => items);
  }

  /** Keeps the design to show: the best on the latest model. */
  private consider({ x, cost }: Candidate, model: ModelName): void {
    if (this.leader?.model === model && this.leader.cost <= cost) return;
    this.leader = { x, cost, model };
    const { design } = this.space;
    const variables = this.space.valuesAt(x);
    const best = { model, variables, stack: design.build(variables) };
    // With weights or other units in it, the cost is no margin.
    const isMargin = design.mask.every(
      ({ quantity, weight = 1 }) => weight === 1 && QUANTITIES[quantity].unit === 'dB',
    );
    this.shown = isMargin ? { ...best, marginDb: -cost } : best;
  }
}
