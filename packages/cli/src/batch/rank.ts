import type { BandMargin } from '@fss-stack/optimizer';
import type { Run } from './plan.js';
import type { RunFailure, RunRecord } from './record.js';

/** The few facts about a run that a ranking needs. */
export interface RunSummary extends Omit<Run, 'name'> {
  readonly met: boolean;
  /** The least margin of the bands in dB, where the mask has any. */
  readonly marginDb?: number;
  /** What the run is ranked by: a missed band in any unit, or else dB where the mask has it. */
  readonly margin?: { readonly value: number; readonly unit: BandMargin['unit'] };
  readonly designFile?: string;
  readonly error?: RunFailure;
}

/** Ranks lines of `results.jsonl`: those that meet their mask first, by falling margin, and failures last. */
export function rankRuns(records: readonly RunRecord[]): RunSummary[] {
  return records.map(summarizeRun).sort(byRank);
}

export function summarizeRun(record: RunRecord): RunSummary {
  const { file, varied, seed } = record;
  if ('error' in record) return { file, varied, seed, met: false, error: record.error };
  const { met, marginDb, bands, designFile } = record;
  const inDecibels = bands.filter(({ unit }) => unit === 'dB');
  const deciding = met && inDecibels.length > 0 ? inDecibels : bands;
  const tightest = deciding.toSorted((a, b) => a.margin - b.margin).at(0);
  const margin = tightest && { value: tightest.margin, unit: tightest.unit };
  return { file, varied, seed, met, marginDb, margin, designFile };
}

/** Orders runs from the best to the worst. */
export function byRank(a: RunSummary, b: RunSummary): number {
  if (!a.margin || !b.margin) return Number(!a.margin) - Number(!b.margin);
  return b.margin.value - a.margin.value;
}
