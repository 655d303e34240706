import { once, setMaxListeners } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { workersWithinCap } from '../address-space.js';
import { startWorker } from '../pool/threads.js';
import type { Job, JobOutcome } from './job.js';

/** Hands a job to a worker thread, and waits for its outcome. */
export type Perform = (job: Job) => Promise<JobOutcome>;

/**
 * Works through `items` on up to `size` worker threads, each of which takes the next as it comes
 * free. The first error, or an abort, ends all the threads; an abort is not an error.
 */
export async function workThrough<T>(
  items: readonly T[],
  size: number,
  handle: (item: T, perform: Perform) => Promise<void>,
  abort?: AbortSignal,
): Promise<void> {
  const stop = new AbortController();
  const { signal } = stop;
  setMaxListeners(size + 1, signal);
  const onAbort = (): void => stop.abort();
  abort?.addEventListener('abort', onAbort);
  if (abort?.aborted) stop.abort();
  const failures: unknown[] = [];
  let next = 0;

  const member = async (): Promise<void> => {
    let worker: Worker | undefined;
    const perform: Perform = async (job) => {
      worker ??= startWorker({ role: 'batch' });
      worker.postMessage(job);
      try {
        return (await once(worker, 'message', { signal }))[0] as JobOutcome;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
        worker = undefined;
        return { error: { code: 'fault', message: 'The run ran out of memory.' } };
      }
    };
    try {
      while (next < items.length && !signal.aborted) await handle(items[next++], perform);
    } catch (error) {
      if (!signal.aborted) failures.push(error);
      stop.abort();
    } finally {
      await worker?.terminate();
    }
  };

  const members = Math.min(Math.max(1, workersWithinCap(size)), items.length);
  await Promise.all(Array.from({ length: members }, member));
  abort?.removeEventListener('abort', onAbort);
  if (failures.length > 0) throw failures[0];
}
