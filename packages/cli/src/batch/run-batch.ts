import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { InputError } from '@fss-stack/core';
import type { DesignSource } from '../design-source.js';
import { workThrough, type Perform } from './crew.js';
import { BatchFolder } from './folder.js';
import { BatchInput, refuseToMix } from './inputs.js';
import { planRuns, type BatchGrid, type Run, type Shard } from './plan.js';
import { byRank, type RunSummary } from './rank.js';
import { BATCH_VERSION, type BatchSettings, type RecordHead } from './record.js';
import { batchSettings } from './settings.js';

/** How far a batch has come, in runs. */
export interface BatchProgress {
  readonly total: number;
  /** Those that have a line, the resumed and the failed ones included. */
  readonly done: number;
  /** Those that the folder had at the start. */
  readonly resumed: number;
  readonly met: number;
  readonly failed: number;
}

/** What to run, how to search (by default as `fss optimize` does), and where to keep the results. */
export interface BatchOptions extends BatchGrid, Partial<BatchSettings> {
  /** The folder. It is made if it is missing, and resumed if it has results. */
  readonly out: string;
  /** Worker threads; one a core by default. The results do not depend on it. */
  readonly jobs?: number;
  /** Does this part alone, into a file of its own. A call without it gathers the parts. */
  readonly shard?: Shard;
  /** Ends the batch in good order. The runs under way are left for the next call. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: BatchProgress) => void;
}

/** How a batch, or one shard of it, ended. */
export interface BatchSummary extends BatchProgress {
  readonly version: number;
  /** The path of the file that has the lines. */
  readonly results: string;
  /** The runs that are done, from the best to the worst. */
  readonly ranking: readonly RunSummary[];
}

/**
 * Fits every run of a batch that its folder does not have yet, on worker threads. A run that fails
 * is recorded. A folder that is in use, cannot be written, or holds the results of an input that has
 * since been edited, is an `InputError`.
 */
export async function runBatch(options: BatchOptions): Promise<BatchSummary> {
  const { out, shard, signal, onProgress, jobs = availableParallelism() } = options;
  const settings = batchSettings({ ...options, jobs });
  const everyRun = planRuns(options);
  const runs = shard ? planRuns(options, shard) : everyRun;
  const inputs = new Map<string, BatchInput>();
  for (const { name, file } of everyRun) {
    if (!inputs.has(name)) inputs.set(name, await BatchInput.read(file, settings));
  }
  const inputOf = (run: Run): BatchInput => inputs.get(run.name) as BatchInput;
  refuseHopeless(everyRun, inputOf);

  const folder = await BatchFolder.open(out, shard, (old) =>
    refuseToMix(old, inputs, settings, out),
  );
  try {
    const pending = runs.filter((run) => !folder.summaryOf(run));
    const resumed = runs.length - pending.length;
    const progress = { total: runs.length, done: 0, resumed, met: 0, failed: 0 };
    const tally = (run: Run): void => {
      const summary = folder.summaryOf(run);
      if (summary) progress.done++;
      if (summary?.met) progress.met++;
      if (summary?.error) progress.failed++;
    };
    runs.forEach(tally);
    onProgress?.({ ...progress });

    const handle = async (run: Run, perform: Perform): Promise<void> => {
      await execute(run, inputOf(run), { out, settings, folder, perform });
      tally(run);
      onProgress?.({ ...progress });
    };
    await workThrough(pending, jobs, handle, signal);
    folder.gather(runs);
    const ranking = runs.flatMap((run) => folder.summaryOf(run) ?? []).sort(byRank);
    return { version: BATCH_VERSION, results: folder.resultsPath, ...progress, ranking };
  } finally {
    folder.close();
  }
}

/** Does one run, and stores its line. */
async function execute(
  run: Run,
  input: BatchInput,
  context: { out: string; settings: BatchSettings; folder: BatchFolder; perform: Perform },
): Promise<void> {
  const { out, settings, folder, perform } = context;
  const { file, varied, seed } = run;
  const source = sourceOrError(run, input);
  const head = (read?: DesignSource): RecordHead => ({
    version: BATCH_VERSION,
    file,
    varied,
    seed,
    input: input.fingerprint(run, read),
    settings,
  });
  if (source instanceof InputError) {
    return folder.add({ ...head(), error: { code: source.code, message: source.message } });
  }
  const designFile = input.designFileName(run);
  const outcome = await perform({ source, settings, seed, designPath: join(out, designFile) });
  if ('error' in outcome) folder.add({ ...head(source), ...outcome });
  else folder.add({ ...head(source), designFile, ...outcome.result }, outcome.designText);
}

function sourceOrError(run: Run, input: BatchInput): DesignSource | InputError {
  try {
    return input.sourceOf(run);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Where no run could even start, as with a misspelt `--vary`, the command is at fault, not a run. */
function refuseHopeless(runs: readonly Run[], inputOf: (run: Run) => BatchInput): void {
  const starts = (run: Run): boolean => !(sourceOrError(run, inputOf(run)) instanceof InputError);
  if (runs.filter(({ seed }) => seed === runs[0].seed).some(starts)) return;
  throw sourceOrError(runs[0], inputOf(runs[0]));
}
