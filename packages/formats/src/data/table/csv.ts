import { InputError, type Complex, type Response, type WaveResponse } from '@fss-stack/core';
import { BAND_QUANTITIES, quantityOfBand } from '@fss-stack/core/internal';
import type { Band, Limit, Verdict } from '@fss-stack/optimizer';
import Papa from 'papaparse';
import { decibels, degreesOf } from '../../units/levels.js';
import {
  directionsOf,
  maskTerms,
  projectionLabel,
  spellWave,
  termValues,
} from '../../waves/terms.js';

/** A cell to write. `undefined` leaves it empty. */
export type CsvCell = string | number | undefined;

/** What a spreadsheet would run as a formula, even after blanks. */
const FORMULA = /^[\t\r]|^\s*[=+\-@＝＋－＠]/;

/**
 * Rows as comma-separated text (RFC 4180, with `\n`). Numbers keep every digit. Text that a
 * spreadsheet would take for a formula gets a leading apostrophe.
 */
export function toCsv(rows: readonly (readonly CsvCell[])[]): string {
  if (rows.some((row) => row.some((cell) => typeof cell === 'number' && !Number.isFinite(cell)))) {
    throw new InputError('invalid-table', 'A table cannot hold NaN or an infinity.');
  }
  // Where the list separator is a semicolon, a spreadsheet starts a new cell at an unquoted one.
  const quotes = (cell: unknown): boolean => typeof cell === 'string' && /[;\t]/.test(cell);
  const options = { newline: '\n', escapeFormulae: FORMULA, quotes };
  return `${Papa.unparse(rows as CsvCell[][], options)}\n`;
}

/** Hertz as gigahertz, without the stray last digit that dividing can leave. */
export const gigahertz = (hertz: number): number => Number((hertz / 1e9).toPrecision(15));

type CsvColumn = readonly [title: string, cell: (wave: WaveResponse, at: number) => CsvCell];

function complexColumns(
  name: string,
  values: (wave: WaveResponse) => readonly Complex[] | undefined,
): CsvColumn[] {
  const column = (title: string, part: (value: Complex) => number): CsvColumn => [
    `${name} ${title}`,
    (wave, at) => part(values(wave)?.[at] ?? [0, 0]),
  ];
  return [
    column('(dB)', (value) => decibels(Math.hypot(...value))),
    column('phase (deg)', degreesOf),
    column('re', ([re]) => re),
    column('im', ([, im]) => im),
  ];
}

/** A response with one row for each angle, polarisation and frequency, and units in the header. */
export function responseToCsv({ frequenciesHz, results }: Response): string {
  return [...responseCsvPieces({ frequenciesHz, results })].join('');
}

/** The circular, slant and cross-polarised terms of a mask. The TE and TM rows of an angle repeat them. */
export function termColumns(results: readonly WaveResponse[], mask: readonly Band[]): CsvColumn[] {
  const pairs = new Map(directionsOf(results).flatMap((pair) => pair.map((wave) => [wave, pair])));
  return maskTerms(mask, results[0].s21.length === 0).map((term) => {
    const { label, unit } = BAND_QUANTITIES[term.quantity];
    const waves = projectionLabel(term).replace(', total', ' into total');
    let last: { wave: WaveResponse; values: number[] } | undefined;
    const cell = (wave: WaveResponse, at: number): CsvCell => {
      const pair = pairs.get(wave);
      if (last?.wave !== wave) last = { wave, values: pair ? termValues(pair, term) : [] };
      return last.values[at];
    };
    return [`${label} of ${waves.replaceAll('°', ' deg')} (${unit})`, cell];
  });
}

const ROWS_A_PIECE = 1000;

/** The columns that follow the frequency, as far as any of these waves has them. */
export function waveColumns(results: readonly WaveResponse[]): CsvColumn[] {
  const names = (['s11', 's21', 's12', 's22'] as const).filter((name) =>
    results.some((wave) => wave[name].length > 0),
  );
  const columns: CsvColumn[] = [
    ['theta (deg)', (wave) => wave.thetaDeg],
    ['phi (deg)', (wave) => wave.phiDeg],
    ['polarization', (wave) => wave.polarization],
    ...names.flatMap((name) => complexColumns(name.toUpperCase(), (wave) => wave[name])),
    ['absorption (%)', (wave, at) => 100 * wave.absorption[at]],
  ];
  if (results.some((wave) => wave.groupDelaySeconds)) {
    columns.push(['group delay (ns)', (wave, at) => 1e9 * (wave.groupDelaySeconds?.[at] ?? NaN)]);
  }
  if (results.some((wave) => wave.gratingLobePower)) {
    columns.push(['grating lobes (%)', (wave, at) => 100 * (wave.gratingLobePower?.[at] ?? 0)]);
  }
  for (const name of results.some((wave) => wave.cross) ? names : []) {
    columns.push(...complexColumns(`cross ${name.toUpperCase()}`, (wave) => wave.cross?.[name]));
  }
  return columns;
}

/** The text of {@link responseToCsv} in pieces, each made when it is asked for, with a mask's terms. */
export function* responseCsvPieces(
  { frequenciesHz, results }: Pick<Response, 'frequenciesHz' | 'results'>,
  mask: readonly Band[] = [],
): Generator<string> {
  const columns: CsvColumn[] = [
    ['frequency (GHz)', (_, at) => gigahertz(frequenciesHz[at])],
    ...waveColumns(results),
    ...termColumns(results, mask),
  ];
  yield toCsv([columns.map(([title]) => title)]);
  for (const wave of results) {
    for (let first = 0; first < frequenciesHz.length; first += ROWS_A_PIECE) {
      const piece = frequenciesHz.slice(first, first + ROWS_A_PIECE);
      yield toCsv(piece.map((_, at) => columns.map(([, cell]) => cell(wave, first + at))));
    }
  }
}

/** The margin of each band, one a row. The `unit` column holds for the limits, margin and value. */
export function marginsToCsv({ bands }: Verdict): string {
  const ends = (limit?: Limit): CsvCell[] =>
    typeof limit === 'object' ? [...limit] : [limit, limit];
  const hasInto = bands.some(({ into }) => into !== undefined);
  const header = [
    ...['from (GHz)', 'to (GHz)', 'quantity', 'unit'],
    ...['min at start', 'min at end', 'max at start', 'max at end', 'margin', 'met', 'worst value'],
    ...['worst frequency (GHz)', 'worst theta (deg)', 'worst phi (deg)', 'worst polarization'],
    ...(hasInto ? ['into'] : []),
  ];
  const rows = bands.map(({ worst, ...band }) => [
    ...[gigahertz(band.fromHz), gigahertz(band.toHz), quantityOfBand(band), band.unit],
    ...[...ends(band.min), ...ends(band.max), band.margin, band.met ? 'yes' : 'no', worst.value],
    ...[gigahertz(worst.frequencyHz), worst.thetaDeg, worst.phiDeg],
    spellWave(worst.incoming ?? worst.polarization),
    ...(hasInto ? [band.into === undefined ? undefined : spellWave(band.into)] : []),
  ]);
  return toCsv([header, ...rows]);
}
