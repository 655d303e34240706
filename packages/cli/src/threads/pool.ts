import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { interruptible, type ModelName } from '@fss-stack/core';
import type { DesignFile } from '@fss-stack/formats';
import { runTask, type Executor, type Task } from '@fss-stack/optimizer';
import type { DesignInput } from '../io/design-input.js';
import { loadModel, loadModels } from '../solve/models.js';
import { performPart, type StackPart } from '../solve/point.js';
import { workersWithinCap } from '../io/address-space.js';
import { receiveError, sendError, shareAbort, startWorker, type SentError } from './workers.js';

/** A step of a search, or a part of the work on one stack. */
type PoolTask = Task | (StackPart & Pick<Task, 'interruptAt'>);

interface PoolExecutor extends Executor {
  /** Tasks with the same `series` run on one thread, and so find what that has kept. */
  run(task: PoolTask, series?: string): Promise<unknown>;
}

/** A task with its place in the queue, which it shares with the others of its series. */
interface QueuedTask {
  readonly id: number;
  readonly ticket: number;
  readonly task: PoolTask;
}

type TaskReply =
  | { readonly id: number; readonly value: unknown }
  | { readonly id: number; readonly error: SentError };

/** No ticket is negative, so this in `nextTicket` leaves the tasks on offer unclaimed. */
const CLOSED = -1;

/**
 * One thread's share of a pool. Every thread is offered every task, in order, and runs those that it
 * is the first to claim on the shared counter `nextTicket`. So no thread waits for a busy one to
 * hand it work, and one that is still starting holds nothing up.
 */
export function claimTasks(
  nextTicket: Int32Array,
  perform: (task: PoolTask) => Promise<unknown>,
  reply: (reply: TaskReply) => void,
): (order: QueuedTask) => void {
  let queue = Promise.resolve();
  const claimed = new Set<number>();
  return ({ id, ticket, task }) => {
    queue = queue.then(async () => {
      if (Atomics.compareExchange(nextTicket, 0, ticket, ticket + 1) === ticket)
        claimed.add(ticket);
      if (!claimed.has(ticket) || Atomics.load(nextTicket, 0) === CLOSED) return;
      try {
        reply({ id, value: await perform(task) });
      } catch (error) {
        reply({ id, error: sendError(error) });
      }
    });
  };
}

interface TaskSettings {
  readonly model: ModelName;
  readonly signal?: AbortSignal;
  /** Called many times a second while this thread solves a part of a stack. */
  readonly onPoll?: () => void;
}

/** Prepares this thread for tasks. Those of a search need the file of its design. */
export function taskRunner(
  file: DesignFile | undefined,
  { model, signal, onPoll }: TaskSettings,
): (task: PoolTask) => Promise<unknown> {
  const problem = file?.design ?? file?.synthesis;
  const context = problem && loadModels(model).then((models) => ({ problem, models, signal }));
  return async (task) => {
    if (!('part' in task)) {
      if (!context) throw new Error('This pool has no design to search.');
      return runTask(task, await context);
    }
    const { interruptAt = Infinity } = task;
    const solver = await loadModel(model);
    const mustStop = (): boolean => {
      onPoll?.();
      return signal?.aborted === true || Date.now() > interruptAt;
    };
    return interruptible(mustStop, () => performPart(task, solver));
  };
}

/** A search has few tasks at a time, and each thread costs some 40 MB. */
const DEFAULT_MAX_JOBS = 4;

/** Tasks on offer for each thread, so that a worker finds one while this thread is busy. */
const TASKS_PER_THREAD = 3;

/**
 * For about this long, V8 keeps another core busy compiling this thread's code. A worker that took
 * that core, and had the same code to compile, would slow a short search by a third.
 */
const WARM_UP_MS = 1500;

/** About what cold code adds to a thread's first solves. A worker must be able to save twice that. */
const COLD_CODE_MS = 500;

interface PendingTask {
  readonly order: QueuedTask;
  resolve(value: unknown): void;
  reject(error: Error): void;
}

interface PoolSettings extends TaskSettings {
  readonly jobs?: number;
  /**
   * `only` keeps this thread free for Ctrl-C, unless no worker fits. `on demand` starts each worker
   * once the pace so far shows that enough work is left for it.
   */
  readonly workers?: 'only' | 'on demand';
}

/** Runs `work` with an executor on `jobs` threads: this one, and workers that stay warm. */
export async function withPool<T>(
  input: Pick<DesignInput, 'source' | 'file'> | undefined,
  args: PoolSettings,
  work: (executor: PoolExecutor) => Promise<T>,
): Promise<T> {
  const cores = availableParallelism();
  const { jobs = Math.min(cores, DEFAULT_MAX_JOBS), model, signal } = args;
  const source = input?.source;
  const abortFlag = shareAbort(signal);
  const nextTicket = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const waiting = new Map<number, PendingTask>();
  const settle = (reply: TaskReply): void => {
    const promise = waiting.get(reply.id);
    waiting.delete(reply.id);
    if ('error' in reply) promise?.reject(receiveError(reply.error));
    else promise?.resolve(reply.value);
  };

  const workers: Worker[] = [];
  let lostWorker: Error | undefined;
  const addWorker = (): void => {
    const worker = startWorker({ role: 'tasks', source, model, nextTicket, abortFlag })
      .on('message', settle)
      .on('error', (error) => {
        lostWorker = error;
        waiting.forEach((promise) => promise.reject(error));
      });
    for (const { order } of waiting.values()) worker.postMessage(order);
    workers.push(worker);
  };
  const count = workersWithinCap(args.workers === 'only' ? jobs : jobs - 1);
  const worksHere = args.workers !== 'only' || count === 0;
  const atOnce = args.workers === 'on demand' ? 0 : count;
  const isCrowded = worksHere && atOnce > 0 && count + 1 === cores;
  for (let n = isCrowded ? 1 : 0; n < atOnce; n++) addWorker();
  const lastWorker = isCrowded ? setTimeout(addWorker, WARM_UP_MS) : undefined;

  let [issued, tickets] = [0, 0];
  const ticketOfSeries = new Map<string | undefined, number>();
  const began = Date.now();
  const onPoll = (): void => {
    args.onPoll?.();
    if (args.workers !== 'on demand' || workers.length === count) return;
    const begun = Atomics.load(nextTicket, 0);
    if (begun === CLOSED) return;
    const left = tickets - begun;
    const takesLastCore = workers.length + 2 >= cores;
    const coldMs = takesLastCore ? WARM_UP_MS : COLD_CODE_MS;
    const leftMs = (left * (Date.now() - began - coldMs)) / begun;
    if (left > workers.length && leftMs > 2 * coldMs * (workers.length + 1)) addWorker();
  };
  const runHere = taskRunner(input?.file, { model, signal, onPoll });
  const offerHere = claimTasks(nextTicket, runHere, settle);
  try {
    return await work({
      concurrency: count === 0 ? 1 : (count + 1) * TASKS_PER_THREAD,
      run: (task, series) =>
        new Promise((resolve, reject) => {
          // There may be no thread left to take it.
          if (lostWorker) return reject(lostWorker);
          const ticket = ticketOfSeries.get(series) ?? tickets++;
          if (series !== undefined) ticketOfSeries.set(series, ticket);
          const order = { id: issued++, ticket, task };
          waiting.set(order.id, { order, resolve, reject });
          // This thread has the first claim, since its code is the warmest.
          if (worksHere) offerHere(order);
          queueMicrotask(() => workers.forEach((worker) => worker.postMessage(order)));
        }),
    });
  } finally {
    clearTimeout(lastWorker);
    Atomics.store(nextTicket, 0, CLOSED);
    for (const worker of workers) void worker.terminate();
  }
}
