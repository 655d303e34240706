import { InputError } from '@fss-stack/core';
import { strideFor, padded, type PartCount, type MatrixView } from './kernels.js';
import { isReal, type ComplexMatrix } from './matrix.js';

/** Block (i, j) of a square system at `[i][j]`, undefined where it is zero. */
export type Blocks = readonly (readonly (ComplexMatrix | undefined)[])[];

/** One block row in the workspace: its blocks `first` to `last` side by side, then its right side. */
export interface BlockRow extends MatrixView {
  readonly size: number;
  readonly first: number;
  readonly last: number;
  /** Where block 0 would begin, were it stored. */
  readonly origin: number;
}

/** Where a banded system lies in the workspace, with room for all that elimination fills in. */
export interface Skyline {
  readonly parts: PartCount;
  readonly rows: readonly BlockRow[];
  /** The padded column at which each block begins, and one more for the end. */
  readonly columnStarts: readonly number[];
  /** The padded width of the right side. */
  readonly rightColumns: number;
  /** A real matrix takes the imaginary parts of its right side as further columns. */
  readonly splitsRightSide: boolean;
  /** Where a copy of any one block row fits, if the system is symmetric. */
  readonly spare: number;
  /** The numbers in the whole workspace. */
  readonly length: number;
}

/** Block (i, j), or the right side for j = last + 1. */
export function blockView({ rows, columnStarts }: Skyline, i: number, j: number): MatrixView {
  return { at: rows[i].origin + columnStarts[j], stride: rows[i].stride };
}

export function rightSideView(skyline: Skyline, i: number): MatrixView {
  return blockView(skyline, i, skyline.rows[i].last + 1);
}

function checkShape(matrix: ComplexMatrix | undefined, rows: number, columns: number): void {
  const fits =
    matrix?.rows === rows &&
    matrix.columns === columns &&
    Math.min(matrix.re.length, matrix.im.length) >= rows * columns;
  if (!fits) {
    throw new InputError('invalid-system', `A block of ${rows} × ${columns} numbers was expected.`);
  }
}

/** Checks the shapes of a system and lays it out. */
export function planSkyline(blocks: Blocks, rightSide: ComplexMatrix, symmetric: boolean): Skyline {
  const sizes = blocks.map((row, i) => row[i]?.rows ?? 0);
  const columnStarts = [0];
  const lasts: number[] = [];
  let parts: PartCount = 1;
  let unknowns = 0;
  for (let i = 0; i < blocks.length; i++) {
    // Eliminating a row fills in the rows that it is coupled to, as far as it reaches itself.
    let last = Math.max(i, i > 0 ? lasts[i - 1] : 0);
    for (let j = last + 1; j < blocks.length; j++) {
      if (blocks[i][j] || (!symmetric && blocks[j][i])) last = j;
    }
    lasts.push(last);
    columnStarts.push(columnStarts[i] + padded(sizes[i]));
    unknowns += sizes[i];
  }
  checkShape(rightSide, unknowns, rightSide.columns);
  for (let i = 0; i < blocks.length; i++) {
    for (let j = symmetric ? i : 0; j <= lasts[i]; j++) {
      const block = blocks[i][j];
      if (block || i === j) checkShape(block, sizes[i], sizes[j]);
      if (block && parts === 1 && !isReal(block)) parts = 2;
    }
  }

  const splitsRightSide = parts === 1 && !isReal(rightSide);
  const rightColumns = padded((splitsRightSide ? 2 : 1) * rightSide.columns);
  const rows: BlockRow[] = [];
  let at = 0;
  let spareLength = 0;
  for (let i = 0, first = 0; i < blocks.length; i++) {
    while (symmetric ? first < i : lasts[first] < i) first++;
    const width = columnStarts[lasts[i] + 1] - columnStarts[first] + rightColumns;
    const stride = strideFor(width);
    const origin = at - columnStarts[first];
    rows.push({ at, stride, size: sizes[i], first, last: lasts[i], origin });
    at += parts * sizes[i] * stride;
    if (symmetric && lasts[i] > i) spareLength = Math.max(spareLength, parts * sizes[i] * stride);
  }
  const length = at + spareLength;
  return { parts, rows, columnStarts, rightColumns, splitsRightSide, spare: at, length };
}
