import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { toJson } from '@fss-stack/formats/internal';
import { onFile } from '../io/system-error.js';
import { makeFolder, PARTIAL_SUFFIX, writeAtomically } from '../io/write.js';
import { appendLine, readLines, readPlace, trimUnfinishedLine, type Place } from './journal.js';
import { lockFolder, WHOLE, type Lock } from './lock.js';
import { runKey, shardNumber, type Run, type Shard } from './plan.js';
import { summarizeRun, type RunSummary } from './rank.js';
import { parseRecord, type RunRecord } from './record.js';

const GATHERED = 'results.jsonl';
const SHARD_FILE = /^results\.shard-\d+-of-\d+\.jsonl$/;

/** A batch's folder, held by this process: which runs it has, and the adding of more. */
export class BatchFolder {
  /** The file that this process adds lines to. */
  readonly resultsPath: string;
  private readonly entries = new Map<string, { place: Place; summary: RunSummary }>();

  private constructor(
    private readonly path: string,
    private readonly scope: string,
    private readonly lock: Lock,
  ) {
    this.resultsPath = join(path, scope === WHOLE ? GATHERED : `results.${scope}.jsonl`);
  }

  /** Locks and reads a folder. `accept` sees every record before anything is changed, and may throw. */
  static async open(
    path: string,
    shard: Shard | undefined,
    accept: (record: RunRecord) => void,
  ): Promise<BatchFolder> {
    makeFolder(path);
    const scope = shard ? `shard-${shardNumber(shard)}-of-${shard.count}` : WHOLE;
    const folder = new BatchFolder(path, scope, await lockFolder(path, scope));
    try {
      folder.load(accept);
    } catch (error) {
      folder.close();
      throw error;
    }
    return folder;
  }

  /** The outcome of a run, if any file of the folder has it. */
  summaryOf(run: Run): RunSummary | undefined {
    return this.entries.get(runKey(run))?.summary;
  }

  /** Stores a run. The design goes first, so that a line never names a file that is not there. */
  add(record: RunRecord, designText?: string): void {
    this.lock.confirm();
    if ('designFile' in record && designText !== undefined) {
      writeAtomically(join(this.path, record.designFile), designText);
    }
    this.enter(record, appendLine(this.resultsPath, toJson(record, { oneLine: true })));
  }

  /**
   * Brings the shards' lines into `results.jsonl`, and puts it in the order of `runs`, behind the
   * lines of other commands. It replaces the file in one step, and must be the last use before `close`.
   */
  gather(runs: readonly Run[]): void {
    if (this.scope !== WHOLE) return;
    const planned = new Set(runs.map(runKey));
    const keys = [...[...this.entries.keys()].filter((key) => !planned.has(key)), ...planned];
    const places = keys.flatMap((key) => this.entries.get(key)?.place ?? []);
    const isInPlace = ({ path, offset }: Place, index: number): boolean =>
      path === this.resultsPath && offset > (places[index - 1]?.offset ?? -1);
    if (places.every(isInPlace)) return;
    this.lock.confirm();
    writeAtomically(
      this.resultsPath,
      (function* lines() {
        for (const place of places) yield readPlace(place);
      })(),
    );
  }

  close(): void {
    this.lock.release();
  }

  private load(accept: (record: RunRecord) => void): void {
    const names = onFile('read', this.path, () => readdirSync(this.path)).sort();
    // "results.jsonl" sorts first, so its lines stand where a shard has the same run.
    for (const name of names.filter((name) => name === GATHERED || SHARD_FILE.test(name))) {
      for (const { text, number, place } of readLines(join(this.path, name))) {
        const record = parseRecord(text, `${place.path}:${number}`);
        accept(record);
        this.enter(record, place);
      }
    }
    trimUnfinishedLine(this.resultsPath);
    // A shard cannot tell what a kill left behind from what another shard is writing.
    if (this.scope !== WHOLE) return;
    for (const name of names.filter(
      (name) => name.startsWith('.') && name.endsWith(PARTIAL_SUFFIX),
    )) {
      rmSync(join(this.path, name), { force: true });
    }
  }

  private enter(record: RunRecord, place: Place): void {
    const key = runKey({ ...record, name: record.input.name });
    if (!this.entries.has(key)) this.entries.set(key, { place, summary: summarizeRun(record) });
  }
}
