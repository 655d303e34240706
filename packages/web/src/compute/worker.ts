import { InputError } from '@fss-stack/core';
import { DesignError, type DesignFile, type Mistake } from '@fss-stack/formats';
import { models } from '@fss-stack/fullwave';
import { runTask, type Progress, type Task } from '@fss-stack/optimizer';
import { expose } from 'comlink';
import type { Source } from '../storage/work.js';
import { mapRows } from './angle-map.js';
import { makeDownload, type Download, type DownloadRequest } from './downloads.js';
import { assess, solve, type Judgement, type Question, type Solution } from './evaluate.js';
import { runJob, type JobOutcome, type JobRequest } from './jobs.js';
import { outlineOf, type Outline } from './outline.js';
import { readOverlay } from './overlay.js';
import { parseSource } from './parse.js';

/** A design's outline, or else all of its mistakes. */
export interface Reading {
  readonly outline?: Outline;
  readonly mistakes?: readonly Mistake[];
}

let parsed: DesignFile | undefined;
const stopper = new AbortController();

function file(): DesignFile {
  if (parsed) return parsed;
  throw new InputError('invalid-design', 'Mend the mistakes in the design first.');
}

/** Every worker of the page offers all of this, about the design that it last read. */
const api = {
  read(source: Source): Reading {
    parsed = undefined;
    try {
      parsed = parseSource(source);
      return { outline: outlineOf(parsed) };
    } catch (error) {
      if (error instanceof DesignError) return { mistakes: error.mistakes };
      throw error;
    }
  },
  solve: (question: Question): Solution => solve(file(), question),
  assess: (question: Question): Judgement => assess(file(), question),
  mapRows,
  readOverlay,
  download: (request: DownloadRequest): Download => makeDownload(file(), request),
  runJob: (
    request: JobRequest,
    onProgress: (progress: Progress) => void,
    ...helpers: MessagePort[]
  ): Promise<JobOutcome> =>
    runJob(file(), request, { signal: stopper.signal, onProgress, helpers }),
  stop: (): void => stopper.abort(),
  runTask(task: Task): Promise<unknown> {
    const { design, synthesis } = file();
    return runTask(task, { problem: design ?? synthesis, models });
  },
};

export type WorkerApi = typeof api;

expose(api);
