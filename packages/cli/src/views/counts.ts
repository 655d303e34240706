import type { SynthesisResult } from '@fss-stack/optimizer';
import { formatTable } from '../terminal/table.js';
import type { View } from '../terminal/view.js';
import { signed } from './numbers.js';

export const COUNT_COLUMNS = ['Sheets', 'Best margin', 'Mask', 'Model', 'Note'];

/** What each number of sheets reached, under {@link COUNT_COLUMNS}. */
export function countRows(result: SynthesisResult): string[][] {
  return result.counts.map(({ sheets, marginDb, met, model }) => [
    `${sheets}`,
    marginDb === undefined ? '' : `${signed(marginDb)} dB`,
    met ? 'met' : 'missed',
    model,
    sheets === result.sheets ? 'chosen' : '',
  ]);
}

/** The same for a terminal, with the chosen count in bold. */
export function countTable(result: SynthesisResult, view: View): string {
  const rows = countRows(result).map((row, index) =>
    result.counts[index].sheets === result.sheets
      ? row.map((cell) => cell && view.style.bold(cell))
      : row,
  );
  return formatTable(COUNT_COLUMNS, rows, view, [0, 1]);
}
