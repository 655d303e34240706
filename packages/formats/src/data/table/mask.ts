import type { MaskQuantity } from '@fss-stack/core';
import { MASK_QUANTITIES } from '@fss-stack/core/internal';
import type { Band, Limit } from '@fss-stack/optimizer';
import { FileLog, quoted, type Remarks } from '../common/errors.js';
import type { TableBlock } from './blocks.js';
import { isBlank } from './cells.js';
import type { TableColumn } from './columns.js';
import { readLimits, type LimitEnds, type MaskTableOptions, type RowLimits } from './limits.js';
import type { TableRow } from './rows.js';
import { TextTable } from './table.js';

/** One point of a limit curve: a frequency, and the value of each limit there. */
interface CurvePoint {
  readonly hertz: number;
  readonly values: readonly number[];
}

/**
 * The points at which a curve must bend, so that straight lines between them pass within `tolerance`
 * of every other point. From each bend, the slopes that serve all points so far form a cone that
 * only narrows, so one pass is enough. Frequencies must rise strictly.
 */
function bends<Point extends CurvePoint>(points: readonly Point[], tolerance: number): Point[] {
  const kept = points.slice(0, 1);
  let cones: (readonly [number, number])[] = [];
  const slopes = (point: Point, offset: number): number[] => {
    const from = kept[kept.length - 1];
    return point.values.map(
      (value, limit) => (value + offset - from.values[limit]) / (point.hertz - from.hertz),
    );
  };
  for (let at = 1; at < points.length; at++) {
    const direct = slopes(points[at], 0);
    if (cones.some(([low, high], limit) => direct[limit] < low || direct[limit] > high)) {
      kept.push(points[at - 1]);
      cones = [];
    }
    const highs = slopes(points[at], tolerance);
    cones = slopes(points[at], -tolerance).map((low, limit) => [
      Math.max(low, cones[limit]?.[0] ?? low),
      Math.min(highs[limit], cones[limit]?.[1] ?? highs[limit]),
    ]);
  }
  return points.length > 1 ? [...kept, points[points.length - 1]] : kept;
}

/** A mask read from a table. */
export interface MaskTable extends Remarks {
  readonly bands: Band[];
}

/** Rows of a curve that lie this near a straight line (in dB, % or deg) share one band. */
const STRAIGHT = 0.001;

const isPhase = (quantity: MaskQuantity): boolean => MASK_QUANTITIES[quantity].measure === 'phase';

/** A band's limit is a number where it is level. */
const limitOf = ([first, last]: LimitEnds): Limit => (first === last ? first : [first, last]);

function bandOf(
  table: TextTable,
  block: TableBlock,
  limits: RowLimits,
  [fromHz, toHz]: LimitEnds,
): Band {
  const { row, quantity, min, max, thetaDeg, ...waves } = limits;
  const weight = table.cells.read(table.text(block, row, 'weight'), row.line)?.value;
  if (weight !== undefined && !(weight > 0)) {
    throw table.log.error('bad-cell', 'a weight must be above 0.', row.line);
  }
  return {
    fromHz,
    toHz,
    quantity,
    ...(min && { min: limitOf(min) }),
    ...(max && { max: limitOf(max) }),
    ...(thetaDeg && { thetaDeg }),
    ...waves,
    ...(weight !== undefined && { weight }),
  };
}

function frequencyIn(table: TextTable, column: TableColumn, row: TableRow): number {
  const hertz = table.frequency(column, row);
  if (hertz !== undefined) return hertz;
  throw table.log.error('bad-frequency', `${quoted(column.title)} is empty.`, row.line);
}

/** One row a band. */
function listedBands(
  table: TextTable,
  block: TableBlock,
  from: TableColumn,
  rows: RowLimits[],
): Band[] {
  const to = block.columns.find(({ role }) => role === 'to');
  if (!to) throw table.log.error('bad-column', 'a "from" column needs a "to".', block.line);
  const limited = new Set(rows.map(({ row }) => row));
  const idle = [...block.rows].find((row) => !limited.has(row));
  if (idle) table.log.warn('no-limit', `the band on line ${idle.line} has no limit.`);
  return rows.map((limits) => {
    const start = frequencyIn(table, { ...from, unit: from.unit ?? to.unit }, limits.row);
    const stop = frequencyIn(table, { ...to, unit: to.unit ?? from.unit }, limits.row);
    if (!(start > 0 && stop >= start)) {
      const cause = 'a band must start above 0 Hz, and cannot end below its start.';
      throw table.log.error('bad-frequency', cause, limits.row.line);
    }
    return bandOf(table, block, limits, [start, stop]);
  });
}

type LimitPoint = CurvePoint & { readonly limits: RowLimits };

/** Whole turns are added so that a phase curve never jumps by more than half a turn. */
function unwrapped(points: readonly LimitPoint[]): LimitPoint[] {
  const centre = ({ values }: LimitPoint): number => (values[0] + values[1]) / 2;
  let turns = 0;
  return points.map((point, at) => {
    if (at > 0) turns += Math.round((centre(points[at - 1]) - centre(point)) / 360);
    return { ...point, values: point.values.map((value) => value + 360 * turns) };
  });
}

/** The bands along a run of points that all have the same limits. */
function runBands(table: TextTable, block: TableBlock, run: readonly LimitPoint[]): Band[] {
  const { quantity, min, max } = run[0].limits;
  const corners = bends(isPhase(quantity) && min && max ? unwrapped(run) : run, STRAIGHT);
  return corners.slice(corners.length > 1 ? 1 : 0).map((end, at) => {
    const start = corners[at];
    const ends = (limit: number): LimitEnds => [start.values[limit], end.values[limit]];
    const limits = { ...start.limits, min: min && ends(0), max: max && ends(min ? 1 : 0) };
    return bandOf(table, block, limits, [start.hertz, end.hertz]);
  });
}

/** Where each limit of a curve applies. An empty cell breaks it; a repeated frequency is a step. */
function curveBands(
  table: TextTable,
  block: TableBlock,
  axis: TableColumn,
  rows: RowLimits[],
): Band[] {
  const scopeOf = (row: TableRow): string =>
    (['quantity', 'sense', 'theta', 'polarization', 'into'] as const)
      .map((role) => table.text(block, row, role))
      .join();
  // Rows of other angles or quantities may be interleaved, so each row's neighbour is in its scope.
  const places = new Map<TableRow, number>();
  const counts = new Map<string, number>();
  for (const row of block.rows) {
    places.set(row, counts.get(scopeOf(row)) ?? 0);
    counts.set(scopeOf(row), (places.get(row) ?? 0) + 1);
  }
  const curves = new Map<string, LimitPoint[]>();
  for (const limits of rows) {
    const hertz = frequencyIn(table, axis, limits.row);
    if (hertz === 0) {
      table.log.assume('The row at 0 Hz is left out.');
      continue;
    }
    const { row, min, max, ...scope } = limits;
    const apart = [{ min }, { max }].filter((side) => side.min ?? side.max);
    // Two limits on a phase mean the arc between them, so they stay together.
    for (const side of isPhase(scope.quantity) ? [{ min, max }] : apart) {
      const key = JSON.stringify([scope, side.min !== undefined, side.max !== undefined]);
      const values = [side.min, side.max].flatMap((ends) => ends?.[0] ?? []);
      const curve = curves.get(key) ?? [];
      curves.set(key, curve);
      curve.push({ hertz, values, limits: { row, ...scope, ...side } });
    }
  }
  const bands = [...curves.values()].flatMap((curve) =>
    runsOf(table, block, curve, places).flatMap((run) => runBands(table, block, run)),
  );
  return paired(bands);
}

function runsOf(
  table: TextTable,
  block: TableBlock,
  curve: LimitPoint[],
  places: Map<TableRow, number>,
): LimitPoint[][] {
  if (curve[0].hertz > curve[curve.length - 1].hertz) curve.reverse();
  const runs: LimitPoint[][] = [];
  curve.forEach((point, at) => {
    const before = curve[at - 1] as LimitPoint | undefined;
    const { row } = point.limits;
    if (before && point.hertz < before.hertz) {
      const cause = 'the frequencies of a curve must all rise or all fall.';
      throw table.log.error('bad-frequency', cause, row.line);
    }
    const step = before && (places.get(row) ?? 0) - (places.get(before.limits.row) ?? 0);
    if (!before || Math.abs(step ?? 0) !== 1 || before.hertz === point.hertz) runs.push([]);
    runs[runs.length - 1].push(point);
    const weightOf = ({ limits }: LimitPoint): string => table.text(block, limits.row, 'weight');
    const run = runs[runs.length - 1];
    const isInner = run.length > 1 && at < curve.length - 1;
    if (isInner && weightOf(point) !== weightOf(run[0])) runs.push([point]);
  });
  return runs;
}

/** Joins a lower and an upper limit that cover the same interval into one band. */
function paired(bands: readonly Band[]): Band[] {
  const joined = new Map<string, Band>();
  bands.forEach((band, at) => {
    const key = JSON.stringify({ ...band, min: undefined, max: undefined });
    const other = joined.get(key);
    const fits = !other || !(['min', 'max'] as const).some((side) => side in other && side in band);
    joined.set(fits ? key : `${at}`, fits ? { ...other, ...band } : band);
  });
  return [...joined.values()];
}

/** Whether a table's header makes it a mask and not data. */
export function isMaskTable({ blocks }: TextTable): boolean {
  const marks = ({ role, bound }: TableColumn): boolean =>
    role === 'from' || role === 'quantity' || role === 'sense' || bound !== undefined;
  return blocks[0].columns.some(marks);
}

/** The bands of a table that has been split into cells. */
export function maskBands(table: TextTable, options: MaskTableOptions): Band[] {
  const bands = table.blocks.flatMap((found) => {
    // Limits refer to their rows, so these are held.
    const block = { ...found, rows: [...found.rows] };
    for (const { role, title, index } of block.columns) {
      const isUsed = block.rows.some(({ cells }) => !isBlank(cells[index] ?? ''));
      const isSecond = block.columns.findIndex((column) => column.role === role) !== index;
      if (isUsed && (role === 'unknown' || (isSecond && role !== 'value' && role !== 'note'))) {
        // A limit in a column that we skipped would make a mask easier than its author meant.
        const cause = `the column ${quoted(title)} is not understood. A mask has one each of from and to (or frequency), quantity, min, max, target, tolerance, theta, polarization, into and weight; call any other column "note".`;
        throw table.log.error('bad-column', cause, block.line);
      }
      if (isUsed && role === 'phi') table.log.assume('A mask holds at every phi of the design.');
    }
    const rows = readLimits(table, block, options);
    const from = block.columns.find(({ role }) => role === 'from');
    const axis = block.columns.find(({ role }) => role === 'frequency');
    if (from) return listedBands(table, block, from, rows);
    return axis ? curveBands(table, block, axis, rows) : [];
  });
  if (bands.length === 0) throw table.log.error('no-data', 'the table sets no limit.');
  return bands;
}

/**
 * Reads a mask from a table: one band a row under `from` and `to`, or limit and target curves under
 * `frequency`, which become sloped bands.
 *
 * @param fileName For messages.
 * @throws DataFileError
 */
export function parseMaskTable(
  text: string,
  fileName: string,
  options: MaskTableOptions = {},
): MaskTable {
  const log = new FileLog(fileName);
  if (options.tolerance !== undefined && !(options.tolerance > 0 && options.tolerance < Infinity)) {
    throw log.error('bad-tolerance', 'the tolerance must be above 0.');
  }
  const bands = maskBands(new TextTable(text, log), options);
  return { bands, ...log.remarks };
}
