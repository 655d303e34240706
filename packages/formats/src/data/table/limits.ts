/** The limits that one row of a mask table sets, in the units of a `Band`. */
import type { OutgoingPart, PolarizationState } from '@fss-stack/core';
import { bandSubject, MASK_QUANTITIES, quantityOfBand } from '@fss-stack/core/internal';
import type { BandSubject } from '@fss-stack/core/internal';
import type { Quantity } from '@fss-stack/optimizer';
import { decibels } from '../../units/levels.js';
import { quoted, type FileLog } from '../common/errors.js';
import { parseWave } from '../common/wave.js';
import type { TableBlock } from './blocks.js';
import { isBlank, unitNamed, type CellValue, type TableUnit } from './cells.js';
import { bareMagnitudeUnit, readColumn, toDegrees, toMagnitude } from './columns.js';
import type { LimitKind, Meaning, TableColumn } from './columns.js';
import type { TableRow } from './rows.js';
import type { TextTable } from './table.js';

/** What a table may leave unsaid. */
export interface MaskTableOptions {
  /** For limits whose quantity the table does not name. */
  readonly quantity?: Quantity;
  /** For targets that have none in the table: in dB, per cent or degrees, as the quantity is. */
  readonly tolerance?: number;
}

/** Values at a band's start and end. On a curve the two are the same. */
export type LimitEnds = readonly [number, number];

/** The limits of one row on one quantity. */
export interface RowLimits extends BandSubject {
  readonly row: TableRow;
  readonly thetaDeg?: readonly number[];
  readonly min?: LimitEnds;
  readonly max?: LimitEnds;
}

/** One number of a limit, as it was written. */
interface LimitCell extends CellValue {
  readonly meaning: Meaning;
}

type LimitCells = Partial<Record<LimitKind, [LimitCell?, LimitCell?]>>;
type Group = Omit<RowLimits, 'min' | 'max'> & { readonly entries: LimitCells };

const DEFAULT_TOLERANCE = { dB: 1, '%': 5, deg: 5 } as const;

const unitOf = (quantity: Quantity): keyof typeof DEFAULT_TOLERANCE =>
  MASK_QUANTITIES[quantity].unit;

function quantityOf(meaning: Meaning, log: FileLog, line: number): Quantity | undefined {
  if (meaning.absorption) return 'absorption';
  if (!meaning.ports) return undefined;
  const { out, into } = meaning.ports;
  const kind = out.face === into.face ? 'reflection' : 'transmission';
  const isBack = kind === 'reflection' && /2$/.test(out.face);
  if (isBack || out.mode !== into.mode || meaning.part === 're' || meaning.part === 'im') {
    const cause = 'a mask limits the magnitude or phase of S11 or S21, or the absorption.';
    throw log.error('bad-column', cause, line);
  }
  return meaning.part === 'phase' ? `${kind}Phase` : kind;
}

function defined(meaning: Meaning): Meaning {
  return Object.fromEntries(Object.entries(meaning).filter(([, value]) => value !== undefined));
}

/** What the `quantity`, `type` and `unit` cells of a row add to the titles of its columns. */
function meaningInRow(table: TextTable, block: TableBlock, row: TableRow): Meaning {
  const words = ['quantity', 'sense'] as const;
  const text = words
    .map((role) => table.text(block, row, role))
    .join(' ')
    .trim();
  const unitCell = table.text(block, row, 'unit');
  const named = readColumn(text, 0);
  const unit = unitNamed(unitCell);
  if (text !== '' && named.role !== 'value') {
    const cause = `${quoted(text)} is not reflection, transmission, absorption, the phase or axial ratio of reflection or transmission, nor min, max or target.`;
    throw table.log.error('bad-cell', cause, row.line);
  }
  if (!unit && !isBlank(unitCell)) {
    throw table.log.error('wrong-unit', `${quoted(unitCell)} is not a unit.`, row.line);
  }
  return defined({ ...named, unit: unit ?? named.unit });
}

/** A limit's cell: `-15`, `< -15 dB`, `-3 ± 0.5`, or a slope `-25 to -15`. */
function addCell(
  table: TextTable,
  entries: LimitCells,
  cell: string,
  meaning: Meaning,
  row: TableRow,
): void {
  const [level, spread] = cell.split(/(?<=\S) ?(?:±|\+\/-)/) as [string, string?];
  if (spread !== undefined)
    addCell(table, entries, spread, { ...meaning, bound: 'tolerance' }, row);
  const [, sign, rest] = /^ ?([<>]=?|[≤≥±]|\+\/-|) ?(.*)$/s.exec(level) ?? [];
  const written = /[<≤]/.test(sign) ? 'max' : /[>≥]/.test(sign) ? 'min' : undefined;
  const bound = meaning.bound ?? written ?? 'target';
  if (meaning.vague && !meaning.bound && !written && spread === undefined) {
    const cause = `nothing says whether ${quoted(cell)} is a min, a max or a target. Put one of those words in its header.`;
    throw table.log.error('no-bound', cause, row.line);
  }
  const parts = rest.split(/\.\.+|…|\bto\b/);
  const readings = parts.map((part) => table.cells.read(part.trim(), row.line));
  const ends = (entries[bound] ??= []);
  const places = meaning.end === undefined ? [0, 1] : [meaning.end];
  if (
    parts.length > places.length ||
    (written && written !== bound) ||
    readings.includes(undefined)
  ) {
    throw table.log.error('bad-cell', `${quoted(cell)} is not a ${bound} limit.`, row.line);
  }
  for (const end of places) {
    if (ends[end]) throw table.log.error('bad-column', `the ${bound} is given twice.`, row.line);
    const reading = (readings[end] ?? readings[0]) as CellValue;
    const unit = reading.unit ?? readings.at(-1)?.unit ?? meaning.unit;
    ends[end] = { value: reading.value, unit, meaning };
  }
}

/** The incoming wave and the outgoing part that a row names. */
function wavesIn(
  table: TextTable,
  block: TableBlock,
  row: TableRow,
): [PolarizationState?, OutgoingPart?] {
  const [from, cell] = (['polarization', 'into'] as const).map((role) =>
    table.text(block, row, role),
  );
  const into = /^total$/i.test(cell) ? 'total' : parseWave(cell);
  if (into === undefined && !isBlank(cell)) {
    throw table.log.error(
      'bad-cell',
      `${quoted(cell)} is not TE, TM, RHCP, LHCP, an angle or total.`,
      row.line,
    );
  }
  return [parseWave(from) ?? table.polarization(block, row, 'TE, TM, RHCP, LHCP, an angle'), into];
}

function groupsIn(
  table: TextTable,
  block: TableBlock,
  row: TableRow,
  options: MaskTableOptions,
): Group[] {
  const inRow = meaningInRow(table, block, row);
  const listed = table.text(block, row, 'theta').replace(/^all$/i, '');
  const angles = listed.split(/, |[;/]| (?=\d)/).flatMap((piece) => {
    return table.angle(block, 'theta', piece.trim(), row.line) ?? [];
  });
  const values = block.columns.filter(({ role }) => role === 'value');
  const subjects = values.filter((column) => column.ports ?? column.absorption);
  const groups = new Map<string, Group>();
  for (const column of values) {
    const cell = row.cells[column.index] ?? '';
    if (isBlank(cell)) continue;
    const meaning = { ...inherited(column, subjects, inRow), ...inRow, ...defined(column) };
    const quantity = quantityOf(meaning, table.log, row.line) ?? options.quantity;
    if (!quantity) {
      const cause = `nothing says what ${quoted(column.title)} limits. Name it like "reflection max (dB)", add a "quantity" column, or give the mask a "quantity".`;
      throw table.log.error('no-quantity', cause, row.line);
    }
    const ownAngle = meaning.thetaDeg === undefined ? undefined : [meaning.thetaDeg];
    const [wave = meaning.polarization, into] = wavesIn(table, block, row);
    if (into === 'total' && unitOf(quantity) === 'deg') {
      throw table.log.error('bad-cell', 'the total power has no phase.', row.line);
    }
    const scope = {
      ...bandSubject(quantityOfBand({ quantity, axialRatio: meaning.axialRatio }), wave, into),
      thetaDeg: angles.length > 0 ? angles : ownAngle,
    };
    const key = JSON.stringify(scope);
    const group = groups.get(key) ?? { ...scope, row, entries: {} };
    groups.set(key, group);
    addCell(table, group.entries, cell, meaning, row);
  }
  return [...groups.values()];
}

/** A column such as `tolerance` is about the nearest named quantity on its left, or the only one. */
function inherited(column: TableColumn, subjects: readonly TableColumn[], inRow: Meaning): Meaning {
  if (column.ports ?? column.absorption ?? inRow.ports ?? inRow.absorption) return {};
  const subject =
    subjects.length === 1 ? subjects[0] : subjects.findLast(({ index }) => index < column.index);
  return defined({ ...subject, bound: undefined, end: undefined, unit: undefined });
}

/** The unit of the numbers that came without one, for each quantity. */
function bareUnits(groups: readonly Group[], log: FileLog): Map<Quantity, TableUnit> {
  const units = new Map<Quantity, TableUnit>();
  for (const quantity of new Set(groups.map((group) => group.quantity))) {
    const bare = groups
      .filter((group) => group.quantity === quantity && !group.axialRatio)
      .flatMap(({ entries }) => [entries.min, entries.max, entries.target].flat())
      .filter((entry): entry is LimitCell => entry !== undefined && entry.unit === undefined);
    if (bare.length === 0) continue;
    const values = bare.map(({ value }) => value);
    if (quantity === 'absorption' && values.every((value) => value <= 1)) {
      throw log.error(
        'no-unit',
        'the absorption has no unit. Add "(%)" or "(linear)" to its header.',
      );
    }
    const unit = unitOf(quantity);
    if (unit !== 'dB') log.assume(`The ${quantity} has no unit; it is in ${unit}.`);
    const name = `The ${quantity}`;
    units.set(
      quantity,
      unit === 'dB' ? bareMagnitudeUnit(values, name, bare[0].meaning, log) : unit,
    );
  }
  return units;
}

function inBandUnit(
  entry: LimitCell,
  unit: TableUnit,
  { quantity, axialRatio, row }: Group,
  log: FileLog,
): number {
  const { value, meaning } = entry;
  if (axialRatio) {
    if (entry.unit === 'dB' && value >= 0) return value;
    throw log.error(
      'wrong-unit',
      'an axial ratio needs the unit dB, and is 0 dB or more.',
      row.line,
    );
  }
  if (unitOf(quantity) === 'deg') return toDegrees(value, unit, log, row.line);
  if (quantity === 'absorption') {
    if (unit === '%' || unit === 'linear') return unit === '%' ? value : 100 * value;
    throw log.error('wrong-unit', `absorption is in %, not in ${unit}.`, row.line);
  }
  if (unit === 'dB') return meaning.loss ? 0 - value : value;
  return decibels(toMagnitude(value, unit, meaning, log, row.line));
}

/** The lower and upper limit at one end of a band. */
function limitsAt(
  group: Group,
  end: number,
  bare: TableUnit,
  options: MaskTableOptions,
  log: FileLog,
): (number | undefined)[] {
  const { entries, quantity, row } = group;
  const [min, max, target, tolerance] = (['min', 'max', 'target', 'tolerance'] as const).map(
    (bound) => entries[bound]?.[end],
  );
  const convert = (entry: LimitCell): number => inBandUnit(entry, entry.unit ?? bare, group, log);
  const own = unitOf(quantity);
  if (min ?? max) {
    if (tolerance) throw log.error('bad-cell', 'give min and max, or a tolerance.', row.line);
    if (target) log.assume('Where a row has a min or a max, its target is only a remark.');
    const limits = [min, max].map((entry) => entry && convert(entry));
    const gain = limits.find((limit) => limit !== undefined && limit > 0);
    if (own === 'dB' && !group.axialRatio && gain !== undefined) {
      const cause = `a limit of +${Number(gain.toPrecision(4))} dB on the ${quantity} asks for gain. Check its sign: S-parameters are negative in dB, and losses positive.`;
      throw log.error('bad-cell', cause, row.line);
    }
    return (min ?? max)?.meaning.loss ? limits.reverse() : limits;
  }
  if (!target) throw log.error('bad-cell', 'a tolerance needs a target.', row.line);
  if (own === 'dB' && !group.axialRatio && convert(target) > DEFAULT_TOLERANCE.dB) {
    throw log.error('bad-cell', `the target ${quantity} is above 0 dB. Check its sign.`, row.line);
  }
  if (tolerance && !(tolerance.value > 0)) {
    throw log.error('bad-cell', 'a tolerance must be above 0.', row.line);
  }
  const targetUnit = target.unit ?? bare;
  const toleranceUnit = tolerance?.unit ?? targetUnit;
  if (tolerance && own === 'dB' && toleranceUnit !== 'dB') {
    if (toleranceUnit !== targetUnit) {
      throw log.error('wrong-unit', `the tolerance must be in ${targetUnit}.`, row.line);
    }
    const [low, high] = [
      Math.max(target.value - tolerance.value, 0),
      target.value + tolerance.value,
    ];
    return [low, high].map((value) => convert({ ...target, value }));
  }
  const spread = tolerance
    ? Math.abs(inBandUnit(tolerance, toleranceUnit, group, log))
    : options.tolerance;
  if (spread === undefined) {
    const cause = `the target has no tolerance, so ±${DEFAULT_TOLERANCE[own]} ${own} is used. Add a "tolerance" column or give the mask a "tolerance"; for a one-sided limit put "max" or "min" in the header.`;
    log.warn('assumed-tolerance', cause);
  }
  return [-1, 1].map((side) => convert(target) + side * (spread ?? DEFAULT_TOLERANCE[own]));
}

/** The limits of every row of a block, in the order of the rows. */
export function readLimits(
  table: TextTable,
  block: TableBlock,
  options: MaskTableOptions,
): RowLimits[] {
  const { log } = table;
  const groups = [...block.rows].flatMap((row) => groupsIn(table, block, row, options));
  const units = bareUnits(groups, log);
  return groups.map((group) => {
    const { entries, ...scope } = group;
    if (Object.values(entries).some((ends) => !ends[0] || !ends[1])) {
      throw log.error('bad-cell', 'a sloped limit needs a value at both ends.', group.row.line);
    }
    const bare = units.get(group.quantity) ?? unitOf(group.quantity);
    const [start, end] = [0, 1].map((at) => limitsAt(group, at, bare, options, log));
    const [min, max] = [0, 1].map((side): LimitEnds | undefined => {
      const [first, last] = [start[side], end[side]];
      return first === undefined || last === undefined ? undefined : [first, last];
    });
    if (min && max && (min[0] > max[0] || min[1] > max[1])) {
      throw log.error('bad-cell', 'the min is above the max.', group.row.line);
    }
    return { ...scope, min, max };
  });
}
