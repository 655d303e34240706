import { InputError } from '@fss-stack/core';
import type { Progress, SearchResult } from '../verdict.js';
import { inProcess } from './run.js';
import type { Executor, Task, TaskContext } from './task.js';

/** How any long job is run, watched and stopped. */
export interface SessionOptions {
  /** The job winds up after this long, with the best that it has. */
  readonly timeLimitSeconds?: number;
  /** Likewise when this aborts: the job resolves, and does not reject. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Where the work is done. This thread, where absent. */
  readonly executor?: Executor;
}

export interface MapOptions<Result> {
  /** Called as each task ends, in no fixed order. */
  readonly onResult?: (result: Result, done: number) => void;
  /** The share of the time limit by which these tasks must end, to leave some for later ones. */
  readonly timeShare?: number;
}

/** After an abort, tasks that see the signal return within this; other threads are not waited for. */
const GRACE_MILLISECONDS = 100;

/** One long job: its clock, its executor and its reports. */
export class Session {
  /** Of the models, so far. Whoever hands out the tasks adds to it. */
  evaluations = 0;
  private readonly began = Date.now();
  private readonly executor: Executor;
  private fraction = 0;

  constructor(
    context: TaskContext,
    private readonly options: SessionOptions = {},
  ) {
    const { timeLimitSeconds: limit, signal, executor } = options;
    if (limit !== undefined && !(limit > 0)) {
      const message = `The time limit must be above 0 seconds, not ${limit}.`;
      throw new InputError('invalid-option', message, 'timeLimitSeconds');
    }
    if (executor && !(Number.isInteger(executor.concurrency) && executor.concurrency >= 1)) {
      const message = `An executor's concurrency must be 1 or more, not ${executor.concurrency}.`;
      throw new InputError('invalid-option', message, 'executor');
    }
    this.executor = executor ?? inProcess({ ...context, signal });
  }

  get seconds(): number {
    return (Date.now() - this.began) / 1000;
  }

  /** Why no more work should start, once that is so. */
  get stopped(): SearchResult['stopped'] {
    return this.stoppedAt(1);
  }

  /** Likewise, for work that has only a share of the time limit. */
  stoppedAt(timeShare: number): SearchResult['stopped'] {
    if (this.options.signal?.aborted) return 'aborted';
    return Date.now() > this.deadline(timeShare) ? 'time-limit' : undefined;
  }

  private deadline(timeShare: number): number {
    return this.began + 1000 * timeShare * (this.options.timeLimitSeconds ?? Infinity);
  }

  /** Tells the caller how far the job is. The fraction never falls. */
  report(stage: string, fraction: number, best?: Progress['best']): void {
    this.fraction = Math.min(1, Math.max(this.fraction, fraction));
    const progress = { stage, fraction: this.fraction, evaluations: this.evaluations };
    this.options.onProgress?.(best ? { ...progress, best } : progress);
  }

  /** The results of the tasks, in their order. Once the job is stopped, some are left out. */
  async map<Result>(tasks: readonly Task[], options: MapOptions<Result> = {}): Promise<Result[]> {
    const { onResult, timeShare = 1 } = options;
    const { signal } = this.options;
    const deadline = this.deadline(timeShare);
    const results: Result[] = [];
    let [next, done, open] = [0, 0, true];
    const lane = async (): Promise<void> => {
      while (open && next < tasks.length && !this.stoppedAt(timeShare)) {
        const index = next++;
        const task = deadline === Infinity ? tasks[index] : { ...tasks[index], deadline };
        const result = (await this.executor.run(task)) as Result;
        if (!open) return;
        results[index] = result;
        onResult?.(result, ++done);
      }
    };
    let timer: ReturnType<typeof setTimeout> | undefined;
    let onAbort = (): void => undefined;
    const abandoned = new Promise<void>((resolve) => {
      onAbort = () => void (timer = setTimeout(resolve, GRACE_MILLISECONDS));
      signal?.addEventListener('abort', onAbort);
    });
    try {
      const lanes = Array.from({ length: Math.min(this.executor.concurrency, tasks.length) }, lane);
      await Promise.race([Promise.all(lanes), abandoned]);
    } catch (error) {
      // An executor may well answer an abort by ending its workers, and rejecting their tasks.
      if (!signal?.aborted) throw error;
    } finally {
      open = false;
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
    }
    return results.filter((_, index) => index in results);
  }
}
