// What each number of sheets reached in a synthesis.
import { percentFigure } from '@fss-stack/formats/internal';
import type { SynthesisResult } from '@fss-stack/optimizer';
import { formatTable, type TerminalView } from '../terminal/view.js';
import { signed } from './numbers.js';

/** Such as `2 × patch, grid`: each family once, with the number of its sheets. */
function describeElements(elements: readonly string[]): string {
  const tally = (name: string): string => {
    const sheets = elements.filter((other) => other === name).length;
    return sheets > 1 ? `${sheets} × ${name}` : name;
  };
  return [...new Set(elements)].map(tally).join(', ');
}

/** One row for each count. It has a column of yields only where some were measured. */
export function sheetCountRows({ counts, sheets: chosen }: SynthesisResult): {
  columns: string[];
  rows: string[][];
} {
  const ifYield = (cell: string): string[] => (counts.some((count) => count.yield) ? [cell] : []);
  return {
    columns: ['Sheets', 'Best margin', ...ifYield('Yield'), 'Mask', 'Model', 'Elements', 'Note'],
    rows: counts.map(({ sheets, marginDb, met, model, elements = [], yield: estimate }) => [
      `${sheets}`,
      marginDb === undefined ? '' : `${signed(marginDb)} dB`,
      ...ifYield(estimate ? `${percentFigure(estimate.value)} %` : ''),
      met ? 'met' : 'missed',
      model,
      describeElements(elements),
      sheets === chosen ? 'chosen' : '',
    ]),
  };
}

/** The same for a terminal, with the chosen count in bold. */
export function sheetCountTable(result: SynthesisResult, view: TerminalView): string {
  const { columns, rows } = sheetCountRows(result);
  const styled = rows.map((row, index) =>
    result.counts[index].sheets === result.sheets
      ? row.map((cell) => cell && view.style.bold(cell))
      : row,
  );
  return formatTable(columns, styled, view, columns.includes('Yield') ? [0, 1, 2] : [0, 1]);
}
