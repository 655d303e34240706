import type { Basis, Component } from '../sheets/basis.js';
import type { AxisTable } from '../spectrum/axis-table.js';
import type { Moment } from './moments.js';

export type Bases = readonly [rows: Basis, columns: Basis];
export type Tables = readonly [x: AxisTable, y: AxisTable];

/** One real double sum of a block. */
export interface Term extends Moment {
  /** Which of a coupling's two kernels it sums. */
  readonly kernel: 0 | 1;
  readonly sign: number;
  /** How many of its two tables are imaginary parts. It counts times j to this power. */
  readonly imaginary: number;
}

function term(
  kernel: 0 | 1,
  [tableX, tableY]: readonly [Float64Array, Float64Array],
  [rowWeights, columnWeights]: readonly [Component, Component],
  sign = 1,
): Term {
  return { kernel, tableX, tableY, rowWeights, columnWeights, sign, imaginary: 0 };
}

/** A joins each component of the current with itself, and B joins the charges. */
function likeTerms(bases: Bases, [x, y]: Tables): Term[] {
  const [rows, columns] = [bases[0].components, bases[1].components];
  return [
    term(0, [x.low, y.high], [rows.x, columns.x]),
    term(0, [x.high, y.low], [rows.y, columns.y]),
    term(1, [x.high, y.high], [rows.charge, columns.charge]),
  ];
}

/** TE joins the curl of the electric current with the magnetic charge, and TM does the reverse. */
function unlikeTerms(bases: Bases, [x, y]: Tables, rowsAreCurrent: boolean): Term[] {
  const [rows, columns] = [bases[0].components, bases[1].components];
  const [rowCurl, columnCurl] = rowsAreCurrent ? ([0, 1] as const) : ([1, 0] as const);
  const sign = rowsAreCurrent ? 1 : -1;
  return [
    term(rowCurl, [x.low, y.high], [rows.x, columns.charge], sign),
    term(rowCurl, [x.high, y.low], [rows.y, columns.charge], -sign),
    term(columnCurl, [x.low, y.high], [rows.charge, columns.x], -sign),
    term(columnCurl, [x.high, y.low], [rows.charge, columns.y], sign),
  ];
}

/** The terms of the block between two sheets, given which of them carry an electric current. */
export function termsOf(bases: Bases, [x, y]: Tables, areCurrent: readonly boolean[]): Term[] {
  const termsOfParts = (parts: Tables, imaginary: number): Term[] => {
    const terms =
      areCurrent[0] === areCurrent[1]
        ? likeTerms(bases, parts)
        : unlikeTerms(bases, parts, areCurrent[0]);
    return imaginary === 0 ? terms : terms.map((each) => ({ ...each, imaginary }));
  };
  const terms = termsOfParts([x, y], 0);
  if (x.imaginary) terms.push(...termsOfParts([x.imaginary, y], 1));
  if (y.imaginary) terms.push(...termsOfParts([x, y.imaginary], 1));
  if (x.imaginary && y.imaginary) terms.push(...termsOfParts([x.imaginary, y.imaginary], 2));
  return terms;
}
