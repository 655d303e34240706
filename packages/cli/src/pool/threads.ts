import { Worker } from 'node:worker_threads';
import type { ModelName } from '@fss-stack/core';
import type { DesignSource } from '../design-source.js';

/** What a worker thread is started for. */
export type WorkerRole =
  | {
      readonly role: 'tasks';
      readonly source: DesignSource;
      readonly model: ModelName;
      readonly nextTicket: Int32Array;
    }
  | { readonly role: 'batch' };

/** The address space for a worker's compiled code. V8 would reserve 512 MB, and needs a few. */
const CODE_MEGABYTES = 32;

/** V8 sizes its garbage by these. Left alone, a thread's would double in a long batch. */
const BATCH_HEAP = { maxYoungGenerationSizeMb: 12, maxOldGenerationSizeMb: 1000 };

/** Starts `worker.js`, which the build puts beside every other file of the bundle. */
export function startWorker(role: WorkerRole): Worker {
  return new Worker(new URL('./worker.js', import.meta.url), {
    workerData: role,
    execArgv: [],
    resourceLimits: { codeRangeSizeMb: CODE_MEGABYTES, ...(role.role === 'batch' && BATCH_HEAP) },
  });
}
