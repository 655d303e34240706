import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import type { ModelName } from '@fss-stack/core';
import type { Executor } from '@fss-stack/optimizer';
import { workersWithinCap } from '../address-space.js';
import type { DesignSource } from '../design-source.js';
import { createLane, type Order, type Reply } from './lane.js';
import { receiveError } from './sent-error.js';
import { taskRunner } from './task-runner.js';
import { startWorker } from './threads.js';

/** A search has few tasks at a time, and each thread costs some 40 MB. */
const DEFAULT_MAX_JOBS = 4;

/** Tasks on offer for each thread, so that a worker finds one while this thread is busy. */
const TASKS_PER_THREAD = 3;

/**
 * For about this long, V8 keeps another core busy compiling this thread's code. A worker that took
 * that core, and had the same code to compile, would slow a short search by a third.
 */
const WARM_UP_MS = 1500;

interface Pending {
  readonly order: Order;
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** Runs `work` with an executor on `jobs` threads: this one, and workers that stay warm. */
export async function withPool<T>(
  source: DesignSource,
  args: { readonly jobs?: number; readonly model: ModelName },
  work: (executor: Executor) => Promise<T>,
): Promise<T> {
  const { jobs = Math.min(availableParallelism(), DEFAULT_MAX_JOBS), model } = args;
  const nextTicket = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const waiting = new Map<number, Pending>();
  const settle = (reply: Reply): void => {
    const promise = waiting.get(reply.ticket);
    waiting.delete(reply.ticket);
    if ('error' in reply) promise?.reject(receiveError(reply.error));
    else promise?.resolve(reply.value);
  };

  const workers: Worker[] = [];
  const addWorker = (): void => {
    const worker = startWorker({ role: 'tasks', source, model, nextTicket })
      .on('message', settle)
      .on('error', (error) => waiting.forEach((promise) => promise.reject(error)));
    for (const { order } of waiting.values()) worker.postMessage(order);
    workers.push(worker);
  };
  const count = workersWithinCap(jobs - 1);
  const isCrowded = count > 0 && count + 1 === availableParallelism();
  for (let n = isCrowded ? 1 : 0; n < count; n++) addWorker();
  const lastWorker = isCrowded ? setTimeout(addWorker, WARM_UP_MS) : undefined;
  const offerHere = createLane(nextTicket, taskRunner(source, model), settle);
  let issued = 0;
  try {
    return await work({
      concurrency: count === 0 ? 1 : (count + 1) * TASKS_PER_THREAD,
      run: (task) =>
        new Promise((resolve, reject) => {
          const order = { ticket: issued++, task };
          waiting.set(order.ticket, { order, resolve, reject });
          for (const worker of workers) worker.postMessage(order);
          offerHere(order);
        }),
    });
  } finally {
    clearTimeout(lastWorker);
    // No ticket is negative, so the tasks that an abort leaves on offer are never claimed.
    Atomics.store(nextTicket, 0, -1);
    for (const worker of workers) void worker.terminate();
  }
}
