import { toCsv } from '@fss-stack/formats/internal';
import type { BatchProgress, BatchSummary, RunSummary } from '../batch/index.js';
import { formatTable, paragraphs } from '../terminal/table.js';
import type { View } from '../terminal/view.js';
import { count, signed } from './numbers.js';

/** A terminal shows this many runs, and this many causes of failure. A pipe gets them all. */
const TERMINAL_RUNS = 20;
const TERMINAL_FAILURES = 5;

/** Such as `12 of 40 runs, 9 met, 1 failed`. */
export function describeProgress({ done, total, met, failed }: BatchProgress): string {
  return `${done} of ${count(total, 'run')}, ${met} met${failed > 0 ? `, ${failed} failed` : ''}`;
}

function variedNames({ ranking }: BatchSummary): string[] {
  return Object.keys(ranking[0]?.varied ?? {});
}

function outcomeOf({ met, error }: RunSummary): 'met' | 'missed' | 'failed' {
  return error ? 'failed' : met ? 'met' : 'missed';
}

/** The runs from best to worst, why any failed, and where the results are. */
export function rankingTable(summary: BatchSummary, view: View): string {
  const { good, bad, dim, bold, caution } = view.style;
  const { ranking, resumed, results, done, total } = summary;
  const names = variedNames(summary);
  const shown = view.terminal ? ranking.slice(0, TERMINAL_RUNS) : ranking;
  const rows = shown.map((run, index) => [
    `${index + 1}`,
    run.margin ? `${signed(run.margin.value)} ${run.margin.unit}` : '',
    run.met ? good('met') : bad(outcomeOf(run).toUpperCase()),
    `${run.seed}`,
    ...names.map((name) => run.varied[name]),
    run.designFile ?? run.file,
  ]);
  const causes = [...new Set(ranking.flatMap(({ error }) => error?.message ?? []))];
  const hidden = ranking.length - shown.length;
  return paragraphs(
    rows.length > 0 &&
      formatTable(['#', 'Margin', '', 'Seed', ...names, 'Design'], rows, view, [0, 1, 3]) +
        (hidden > 0 ? dim(`\nand ${hidden} more; --format csv gives them all.`) : ''),
    causes
      .slice(0, view.terminal ? TERMINAL_FAILURES : undefined)
      .map((cause) => `${bad('Failed:')} ${cause}`)
      .join('\n'),
    `${bold(describeProgress(summary))}${resumed > 0 ? ` (${resumed} done before)` : ''}: ${results}` +
      (done < total ? caution('\nThe same command again does the rest.') : ''),
  );
}

/** The ranking as CSV. */
export function rankingCsv(summary: BatchSummary): string {
  const names = variedNames(summary);
  return toCsv([
    ['Rank', 'File', ...names, 'Seed', 'Outcome', 'Margin', 'Unit', 'Design', 'Error'],
    ...summary.ranking.map((run, index) => [
      index + 1,
      run.file,
      ...names.map((name) => run.varied[name]),
      run.seed,
      outcomeOf(run),
      run.margin?.value,
      run.margin?.unit,
      run.designFile,
      run.error?.message,
    ]),
  ]);
}
