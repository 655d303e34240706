import { InputError, type ModelName } from '@fss-stack/core';
import type { SearchJson } from '@fss-stack/formats';
import type { CenteredResult } from '@fss-stack/optimizer';
import type { Run } from './plan.js';

/** The version of the lines of `results.jsonl` that this release writes, and the highest it reads. */
export const BATCH_VERSION = 1;

/** How every run of a batch is searched. One folder holds the results of one set of these. */
export interface BatchSettings {
  readonly model: ModelName;
  readonly method: 'auto' | 'nelder-mead';
  readonly robust: boolean;
  /** The error allowed in an S-parameter. */
  readonly tolerance?: number;
  /** For each run. */
  readonly timeLimitSeconds?: number;
  /** Values that hold for every run, written as in a design file. */
  readonly set: Readonly<Record<string, string>>;
}

/** What a run was made from, by which an edit is noticed. */
export interface Fingerprint {
  /** As {@link Run.name}. */
  readonly name: string;
  /** Of the design's text, in UTF-8 with line feeds. */
  readonly sha256: string;
  /** Likewise of the bytes of each file that it refers to. */
  readonly files: Readonly<Record<string, string>>;
}

/** Why a run has no result. The code `fault` means a fault of ours; any other, bad input. */
export interface RunFailure {
  readonly code: string;
  readonly message: string;
}

/** What every line of `results.jsonl` has. */
export interface RecordHead extends Omit<Run, 'name'> {
  readonly version: number;
  readonly input: Fingerprint;
  readonly settings: BatchSettings;
}

/** One line of `results.jsonl`. `designFile` is a name within the batch's folder. */
export type RunRecord = RecordHead &
  (
    | (SearchJson & Partial<Pick<CenteredResult, 'robust'>> & { readonly designFile: string })
    | { readonly error: RunFailure }
  );

type Unchecked = Partial<RecordHead & SearchJson & { readonly error: RunFailure }>;

function parseOrEmpty(line: string): Unchecked {
  try {
    return (JSON.parse(line) as Unchecked | null) ?? {};
  } catch {
    return {};
  }
}

/** Reads one line. `where` names it in messages. */
export function parseRecord(line: string, where: string): RunRecord {
  const record = parseOrEmpty(line);
  const { version, input, settings, varied, seed, bands, error } = record;
  if (typeof version === 'number' && version > BATCH_VERSION) {
    throw new InputError(
      'newer-version',
      `${where}: the line is of version ${version}, and this fss reads up to ${BATCH_VERSION}. Install a newer fss-stack.`,
    );
  }
  const hasHead = version && input?.files && settings?.set && varied && typeof seed === 'number';
  if (hasHead && (Array.isArray(bands) || error?.message)) return record as RunRecord;
  throw new InputError(
    'damaged-batch',
    `${where}: this is not the result of a run. Delete the line to have its run done again, or choose another folder.`,
  );
}
