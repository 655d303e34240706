import type { Response, WaveResponse } from '@fss-stack/core';
import type { PlotQuantity } from '@fss-stack/formats';
import { quantityValues, unitScale } from '@fss-stack/formats/internal';
import { formatTable } from '../terminal/table.js';
import type { View } from '../terminal/view.js';
import { fixed, rounded, type Units } from './numbers.js';

const COLUMNS: readonly (readonly [PlotQuantity, title: string, decimals: number])[] = [
  ['reflection', '|S11| (dB)', 2],
  ['reflectionPhase', 'S11 (deg)', 1],
  ['transmission', '|S21| (dB)', 2],
  ['transmissionPhase', 'S21 (deg)', 1],
  ['absorption', 'Absorbed (%)', 2],
  ['groupDelay', 'Delay (ps)', 2],
];

/** A terminal shows a sweep whole up to this length, and every few points of a longer one. */
const MAX_TERMINAL_ROWS = 21;
const SAMPLED_ROWS = 11;

/** The response in rows, with a table for each wave that differs from the one before. */
export function responseTables(response: Response, units: Units, view: View): string {
  const total = response.frequenciesHz.length;
  const sampled = view.terminal && total > MAX_TERMINAL_ROWS;
  const indices = Array.from({ length: sampled ? SAMPLED_ROWS : total }, (_, row) =>
    sampled ? Math.round((row * (total - 1)) / (SAMPLED_ROWS - 1)) : row,
  );
  const scale = unitScale(units.frequency);
  const frequencies = indices.map((index) => rounded(response.frequenciesHz[index] / scale, 7));
  const header = [`f (${units.frequency})`, ...COLUMNS.map(([, title]) => title)];
  const tableOf = (wave: WaveResponse): string => {
    const columns = COLUMNS.map(([quantity, , decimals]) => {
      const values = quantityValues(wave, quantity);
      const factor = quantity === 'groupDelay' ? 1000 : 1;
      return indices.map((index) =>
        index in values ? fixed(factor * values[index], decimals) : '',
      );
    });
    const rows = frequencies.map((f, row) => [f, ...columns.map((column) => column[row])]);
    return formatTable(header, rows, view, [...header.keys()]);
  };

  const sections: string[] = [];
  for (let index = 0; index < response.results.length; index += 2) {
    const { thetaDeg, phiDeg } = response.results[index];
    const [teWave, tmWave] = response.results.slice(index, index + 2);
    const te = tableOf(teWave);
    const tm = isSameWave(teWave, tmWave) ? te : tableOf(tmWave);
    const title = (polarization: string): string =>
      view.style.bold(`θ ${rounded(thetaDeg)}°, φ ${rounded(phiDeg)}°, ${polarization}`);
    if (te === tm) sections.push(`${title('TE and TM')}\n${te}`);
    else sections.push(`${title('TE')}\n${te}`, `${title('TM')}\n${tm}`);
  }
  const note = `\n${SAMPLED_ROWS} of ${total} frequencies; --format csv gives them all.`;
  return sections.join('\n\n') + (sampled ? view.style.dim(note) : '');
}

function isSameWave(a: WaveResponse, b: WaveResponse): boolean {
  return (['s11', 's21'] as const).every((key) =>
    a[key].every(([re, im], index) => re === b[key][index][0] && im === b[key][index][1]),
  );
}
