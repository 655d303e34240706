import { availableParallelism } from 'node:os';
import type { ModelName } from '@fss-stack/core';
import type { Executor } from '@fss-stack/optimizer';
import { workersWithinCap } from '../address-space.js';
import type { DesignSource } from '../design-source.js';
import { createLane, type Reply } from './lane.js';
import { receiveError } from './sent-error.js';
import { taskRunner } from './task-runner.js';
import { startWorker } from './threads.js';

/** A search has few tasks at a time, and each thread costs some 40 MB. */
const DEFAULT_MAX_JOBS = 4;

/** Tasks on offer for each thread, so that a worker finds one while this thread is busy. */
const TASKS_PER_THREAD = 3;

/** Runs `work` with an executor on `jobs` threads: this one, and workers that stay warm. */
export async function withPool<T>(
  source: DesignSource,
  args: { readonly jobs?: number; readonly model: ModelName },
  work: (executor: Executor) => Promise<T>,
): Promise<T> {
  const { jobs = Math.min(availableParallelism(), DEFAULT_MAX_JOBS), model } = args;
  const nextTicket = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  const settle = (reply: Reply): void => {
    const promise = waiting.get(reply.ticket);
    waiting.delete(reply.ticket);
    if ('error' in reply) promise?.reject(receiveError(reply.error));
    else promise?.resolve(reply.value);
  };

  const workers = Array.from({ length: workersWithinCap(jobs - 1) }, () =>
    startWorker({ role: 'tasks', source, model, nextTicket })
      .on('message', settle)
      .on('error', (error) => waiting.forEach((promise) => promise.reject(error))),
  );
  const offerHere = createLane(nextTicket, taskRunner(source, model), settle);
  let issued = 0;
  try {
    return await work({
      concurrency: workers.length === 0 ? 1 : (workers.length + 1) * TASKS_PER_THREAD,
      run: (task) =>
        new Promise((resolve, reject) => {
          const order = { ticket: issued++, task };
          waiting.set(order.ticket, { resolve, reject });
          for (const worker of workers) worker.postMessage(order);
          offerHere(order);
        }),
    });
  } finally {
    // No ticket is negative, so the tasks that an abort leaves on offer are never claimed.
    Atomics.store(nextTicket, 0, -1);
    for (const worker of workers) void worker.terminate();
  }
}
