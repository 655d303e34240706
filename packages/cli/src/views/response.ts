import { InputError, Interrupted } from '@fss-stack/core';
import type { Response, WaveProjection, WaveResponse } from '@fss-stack/core';
import { BAND_QUANTITIES, incomingWaves, polarizationLabel } from '@fss-stack/core/internal';
import { projectionOf, quantityOfBand } from '@fss-stack/core/internal';
import type { DesignFile, PlotQuantity } from '@fss-stack/formats';
import {
  axialRatioTop,
  capitalized,
  crossMatters,
  directionsOf,
  maskTerms,
  panelCurves,
  quantityValues,
  termValues,
  unitScale,
  type DirectionWaves,
  type WaveTerm,
} from '@fss-stack/formats/internal';
import { limitAt, QUANTITIES, type Band, type Quantity } from '@fss-stack/optimizer';
import { formatTable, type TerminalView } from '../terminal/view.js';
import { fixed, rounded, type Units } from './numbers.js';

const COLUMNS: readonly (readonly [PlotQuantity, title: string, decimals: number])[] = [
  ['reflection', '|S11| (dB)', 2],
  ['reflectionPhase', 'S11 (deg)', 1],
  ['transmission', '|S21| (dB)', 2],
  ['transmissionPhase', 'S21 (deg)', 1],
  ['absorption', 'Absorbed (%)', 2],
  ['groupDelay', 'Delay (ps)', 2],
];

interface ResponseColumn {
  readonly title: string;
  readonly decimals: number;
  readonly values: readonly number[];
}

function waveColumns(wave: WaveResponse): ResponseColumn[] {
  return COLUMNS.map(([quantity, title, decimals]) => {
    const factor = quantity === 'groupDelay' ? 1000 : 1;
    return {
      title,
      decimals,
      values: quantityValues(wave, quantity).map((value) => factor * value),
    };
  });
}

/** Under a title such as `S21 RHCP (dB)`. The table's own title names the incoming wave. */
function termColumn(pair: DirectionWaves, term: WaveTerm): ResponseColumn {
  const { parameter, unit } = BAND_QUANTITIES[term.quantity];
  const { into } = term;
  const part =
    into === 'axialRatio' ? 'axial ratio' : typeof into === 'number' ? `${rounded(into)}°` : into;
  const title = `${parameter ? `${parameter.toUpperCase()} ${part}` : 'Absorbed'} (${unit})`;
  return { title, decimals: unit === 'deg' ? 1 : 2, values: termValues(pair, term) };
}

/** A terminal shows a sweep whole up to this length, and every few points of a longer one. */
const MAX_TERMINAL_ROWS = 21;
const SAMPLED_ROWS = 11;

/**
 * The response in rows: a table for each wave that differs from the one before, for cross-polar terms
 * that matter, and for each other wave that the mask names.
 */
export function responseTables(
  response: Response,
  mask: readonly Band[],
  units: Units,
  view: TerminalView,
): string {
  const total = response.frequenciesHz.length;
  const sampled = view.terminal && total > MAX_TERMINAL_ROWS;
  const indices = Array.from({ length: sampled ? SAMPLED_ROWS : total }, (_, row) =>
    sampled ? Math.round((row * (total - 1)) / (SAMPLED_ROWS - 1)) : row,
  );
  const scale = unitScale(units.frequency);
  const frequencies = indices.map((index) => rounded(response.frequenciesHz[index] / scale, 7));
  const tableOf = (columns: readonly ResponseColumn[]): string => {
    const header = [`f (${units.frequency})`, ...columns.map(({ title }) => title)];
    const rows = indices.map((index, row) => [
      frequencies[row],
      ...columns.map(({ values, decimals }) =>
        index in values ? fixed(values[index], decimals) : '',
      ),
    ]);
    return formatTable(header, rows, view, [...header.keys()]);
  };

  const terms = maskTerms(mask, response.results[0].s21.length === 0);
  const sections = directionsOf(response.results).flatMap((pair) => {
    const [teWave, tmWave] = pair;
    const section = (waves: string, table: string): string =>
      `${view.style.bold(`θ ${rounded(teWave.thetaDeg)}°, φ ${rounded(teWave.phiDeg)}°, ${waves}`)}\n${table}`;
    const te = tableOf(waveColumns(teWave));
    const tm = isSameWave(teWave, tmWave) ? te : tableOf(waveColumns(tmWave));
    const [fromTe, fromTm] = (crossMatters(pair) ? pair : []).map((wave) =>
      tableOf(waveColumns({ ...wave, ...wave.cross, absorption: [], groupDelaySeconds: [] })),
    );
    const crossed =
      fromTe === fromTm
        ? [fromTe && section('TE into TM and TM into TE', fromTe)].filter(Boolean)
        : [section('TE into TM', fromTe), section('TM into TE', fromTm)];
    const named = [...new Set(terms.map(({ incoming }) => incoming))].map((incoming) => {
      const own = terms.filter((term) => term.incoming === incoming);
      return section(
        `${polarizationLabel(incoming)} coming in`,
        tableOf(own.map((term) => termColumn(pair, term))),
      );
    });
    const plain = te === tm ? [section('TE and TM', te)] : [section('TE', te), section('TM', tm)];
    return [...plain, ...crossed, ...named];
  });
  const note = `\n${SAMPLED_ROWS} of ${total} frequencies; --format csv gives them all.`;
  return sections.join('\n\n') + (sampled ? view.style.dim(note) : '');
}

function isSameWave(a: WaveResponse, b: WaveResponse): boolean {
  return (['s11', 's21'] as const).every((key) =>
    a[key].every(([re, im], index) => re === b[key][index][0] && im === b[key][index][1]),
  );
}

/** The bit of a Braille character for each of its 4 × 2 dots. */
const DOT_BITS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
];
const BRAILLE_BLANK = 0x2800;

/** A grid of characters to draw on in dots. x and y run from 0 to 1, from the top left. */
class Canvas {
  private readonly cells: Uint8Array;

  constructor(
    readonly columns: number,
    readonly rows: number,
  ) {
    this.cells = new Uint8Array(columns * rows);
  }

  /** Draws a straight line. What lies above or below the canvas is left out. */
  line(x0: number, y0: number, x1: number, y1: number): void {
    const [width, height] = [2 * this.columns, 4 * this.rows];
    const dot = (share: number, size: number): number =>
      Math.min(size - 1, Math.max(0, Math.floor(share * size)));
    const steps = Math.ceil(Math.max(Math.abs(x1 - x0) * width, Math.abs(y1 - y0) * height, 1));
    for (let step = 0; step <= steps; step++) {
      const x = dot(x0 + ((x1 - x0) * step) / steps, width);
      const down = y0 + ((y1 - y0) * step) / steps;
      if (down < 0 || down > 1) continue;
      const y = dot(down, height);
      this.cells[(y >> 2) * this.columns + (x >> 1)] |= DOT_BITS[y & 3][x & 1];
    }
  }

  /** The character at a place, unless nothing was drawn there. */
  at(column: number, row: number): string | undefined {
    const bits = this.cells[row * this.columns + column];
    return bits ? String.fromCharCode(BRAILLE_BLANK + bits) : undefined;
  }
}

const ROWS = 9;
const LABEL_CELLS = 5;
const MAX_CELLS = 90;
const FORBIDDEN = '░';

/** Solves the sweep and plots it, at a terminal. A sweep that the model refuses costs only the plot. */
export async function smallPlot(
  sweep: () => Promise<Response>,
  { requirements, units }: DesignFile,
  view: TerminalView,
): Promise<string | undefined> {
  if (!view.terminal) return undefined;
  try {
    return responsePlot(await sweep(), requirements.mask, units, view);
  } catch (error) {
    if (error instanceof Interrupted) return undefined;
    if (error instanceof InputError) return `No plot: ${error.message}`;
    throw error;
  }
}

/** A small plot for a terminal, with a panel for each quantity of the mask. Elsewhere, nothing. */
export function responsePlot(
  response: Response,
  mask: readonly Band[],
  units: Units,
  view: TerminalView,
): string | undefined {
  const { frequenciesHz } = response;
  const order = [...frequenciesHz.keys()].sort((a, b) => frequenciesHz[a] - frequenciesHz[b]);
  const [fromHz, toHz] = [frequenciesHz[order[0]], frequenciesHz[order[order.length - 1]]];
  const columns = Math.min(view.columns - LABEL_CELLS - 3, MAX_CELLS);
  if (!view.terminal || order.length < 3 || fromHz === toHz || columns < 20) return undefined;

  const grounded = response.results[0].s21.length === 0;
  const usual: Quantity[] = ['reflection', grounded ? 'reflectionPhase' : 'transmission'];
  const quantities = mask.length > 0 ? [...new Set(mask.map(quantityOfBand))] : usual;
  const x = order.map((index) => (frequenciesHz[index] - fromHz) / (toHz - fromHz));
  const { dim, accent, bold } = view.style;

  const panels = quantities.map((quantity) => {
    const bands = mask.filter((band) => quantityOfBand(band) === quantity);
    // The curves look alike here, so only those that are limited are drawn.
    const isLimited = (projection?: WaveProjection): boolean =>
      bands.length === 0
        ? !projection
        : bands.some((band) =>
            incomingWaves(band).some(
              (wave) => JSON.stringify(projectionOf(band, wave)) === JSON.stringify(projection),
            ),
          );
    const curves = panelCurves([response], [quantity], bands)
      .filter(({ projection }) => isLimited(projection))
      .map(({ values }) => order.map((index) => values[index]));
    const { label, unit, axialRatioOf } = BAND_QUANTITIES[quantity];
    const levels = axialRatioOf ? axialRatioRange : decibelRange;
    const [bottom, top] = unit === 'dB' ? levels(curves, bands) : FIXED_RANGES[unit];
    // The labelled values lie in the middle of their rows.
    const step = (top - bottom) / (ROWS - 1);
    const y = (value: number): number => ((top - value) / step + 0.5) / ROWS;
    const canvas = new Canvas(columns, ROWS);
    for (const curve of curves) {
      for (let i = 1; i < curve.length; i++) {
        const wraps = unit === 'deg' && Math.abs(curve[i] - curve[i - 1]) > 180;
        if (!wraps) canvas.line(x[i - 1], y(curve[i - 1]), x[i], y(curve[i]));
      }
    }
    const cellHz = (toHz - fromHz) / columns;
    const lines = Array.from({ length: ROWS }, (_, row) => {
      const value = top - row * step;
      const cells = Array.from({ length: columns }, (_, column) => {
        const dots = canvas.at(column, row);
        if (dots) return accent(dots);
        const hertz = fromHz + (column + 0.5) * cellHz;
        return bands.some((band) => forbids(band, hertz, cellHz, value)) ? dim(FORBIDDEN) : ' ';
      });
      const axis = row % 2 === 0 ? `${rounded(value, 3)} ┤` : '│';
      return dim(axis.padStart(LABEL_CELLS + 2)) + cells.join('').trimEnd();
    });
    const key = bands.length > 0 ? dim(`   ${FORBIDDEN} forbidden`) : '';
    return [bold(`${capitalized(label)} (${unit})`) + key, ...lines].join('\n');
  });
  const scale = unitScale(units.frequency);
  return [...panels, ...frequencyAxis(fromHz / scale, toHz / scale, columns, units).map(dim)].join(
    '\n',
  );
}

const FIXED_RANGES = { '%': [0, 100], deg: [-180, 180] } as const;
const DECIBEL_DEPTHS = [0.2, 0.4, 1, 2, 4, 8, 12, 20, 32, 40, 60, 80, 120];

/** From 0 dB down to well below the lowest limit, or else to the lowest value, within reason. */
function decibelRange(curves: readonly number[][], bands: readonly Band[]): [number, number] {
  const limits = bands.flatMap(({ min, max }) => [min ?? [], max ?? []].flat());
  const lowest = (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b), 0);
  const depth = bands.length > 0 ? -1.6 * lowest(limits) : Math.min(-lowest(curves.flat()), 60);
  return [-(DECIBEL_DEPTHS.find((choice) => choice >= depth) ?? 200), 0];
}

function axialRatioRange(curves: readonly number[][], bands: readonly Band[]): [number, number] {
  const top = axialRatioTop(
    curves,
    bands.flatMap(({ min, max }) => [min ?? [], max ?? []].flat()),
  );
  return [0, DECIBEL_DEPTHS.find((choice) => choice >= top) ?? 200];
}

/** Whether a band rules out `value` in the cell of width `cellHz` around `hertz`. */
function forbids(band: Band, hertz: number, cellHz: number, value: number): boolean {
  const within = Math.min(band.toHz, Math.max(band.fromHz, hertz));
  if (Math.abs(within - hertz) > cellHz / 2) return false;
  const min = band.min === undefined ? -Infinity : limitAt(band, band.min, within);
  const max = band.max === undefined ? Infinity : limitAt(band, band.max, within);
  const isArc = QUANTITIES[band.quantity].unit === 'deg' && Number.isFinite(max - min);
  return isArc ? (((value - min) % 360) + 360) % 360 > max - min : value < min || value > max;
}

/** The axis with its ticks at round values, and the line of their labels. */
function frequencyAxis(from: number, to: number, columns: number, units: Units): string[] {
  const least = ((to - from) * 9) / columns;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const axis = Array<string>(columns).fill('─');
  let labels = units.frequency;
  for (let tick = Math.ceil(from / step - 1e-9); tick <= to / step + 1e-9; tick++) {
    const share = (tick * step - from) / (to - from);
    const column = Math.min(columns - 1, Math.max(0, Math.floor(share * columns)));
    const label = rounded(tick * step, 8);
    const start = LABEL_CELLS + 2 + Math.min(column - (label.length >> 1), columns - label.length);
    axis[column] = '┬';
    if (start > labels.length) labels = labels.padEnd(start) + label;
  }
  return [`${' '.repeat(LABEL_CELLS + 1)}└${axis.join('')}`, labels];
}
