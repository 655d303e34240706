// The double sums over the harmonics of which a block of the Galerkin matrix is made.
import { fastestWorkspace, padded } from '../linear/index.js';
import type { AxisTable } from './axis-table.js';
import type { Bases } from './basis.js';

/** A kernel on the slots of two axes, as [x slot][y slot]. */
export interface SlotKernel {
  readonly values: Float64Array;
  readonly slotsX: number;
  readonly slotsY: number;
}

/** One term of a block: which tables a kernel is summed with, and which components it joins. */
interface Moment {
  /** Which of a coupling's two kernels it sums. */
  readonly kernel: 0 | 1;
  readonly tableX: Float64Array;
  readonly tableY: Float64Array;
  readonly rowWeights: Float64Array;
  readonly columnWeights: Float64Array;
  readonly sign: number;
}

type Tables = readonly [x: AxisTable, y: AxisTable];

/** The three or four terms of a block that come from one pair of real tables. */
export interface BlockTerms {
  readonly bases: Bases;
  readonly tables: Tables;
  readonly moments: readonly Moment[];
  /** How many of its two tables are imaginary parts. It counts times j to this power. */
  readonly imaginary: number;
}

/**
 * The double sums of each term in turn, as [pair of factors in x][pair in y]. The basis is a product
 * of such factors, so each is two matrix products. They lie in the workspace, until its next use.
 */
export function sumsOf(
  { tables: [x, y], moments }: BlockTerms,
  ofKernels: readonly SlotKernel[],
): Float64Array {
  const { slotsX, slotsY } = ofKernels[0];
  const strideX = padded(x.pairCount);
  const strideY = padded(y.pairCount);
  const size = x.pairCount * strideY;
  const xAt = moments.length * size;
  const yAt = xAt + slotsX * strideX;
  const kernelAt = yAt + slotsY * strideY;
  const partialAt = kernelAt + padded(slotsX * slotsY);
  const { memory, kernels } = fastestWorkspace(partialAt + moments.length * slotsX * strideY);
  const [ofX, ofY] = [
    { at: xAt, stride: strideX },
    { at: yAt, stride: strideY },
  ];
  const ofKernel = { at: kernelAt, stride: slotsY };
  const first = { rows: slotsX, inner: slotsY, columns: strideY, transposed: false };
  const second = { rows: x.pairCount, inner: slotsX, columns: strideY, transposed: true };
  for (let term = 0; term < moments.length; term++) {
    const { tableX, tableY, kernel } = moments[term];
    memory.set(tableX.length === yAt - xAt ? tableX : tableX.subarray(0, yAt - xAt), xAt);
    memory.set(tableY.length === kernelAt - yAt ? tableY : tableY.subarray(0, kernelAt - yAt), yAt);
    memory.set(ofKernels[kernel].values, kernelAt);
    // Each product is subtracted from zero, and the two signs cancel.
    const partial = { at: partialAt + term * slotsX * strideY, stride: strideY };
    kernels.subtractProduct(1, partial, ofKernel, ofY, first);
    kernels.subtractProduct(1, { at: term * size, stride: strideY }, ofX, partial, second);
  }
  return memory.subarray(0, xAt);
}

/** Adds `factor` times the terms to a real block, given their sums. */
export function addTerms(
  block: Float64Array,
  { bases: [rows, columns], tables: [x, y], moments }: BlockTerms,
  sums: Float64Array,
  factor: number,
): void {
  const { size, placeX, placeY } = columns;
  const [pairsX, pairsY] = [x.pairs, y.pairs];
  const stride = padded(y.pairCount);
  const step = x.pairCount * stride;
  const [first, second, third, fourth = third] = moments;
  const hasFourth = moments.length > 3;
  const [c1, c2] = [first.columnWeights, second.columnWeights];
  const [c3, c4] = [third.columnWeights, fourth.columnWeights];
  for (let row = 0, at = 0; row < rows.size; row++) {
    const fromX = rows.placeX[row] * columns.ordersX.length;
    const fromY = rows.placeY[row] * columns.ordersY.length;
    const r1 = factor * first.sign * first.rowWeights[row];
    const r2 = factor * second.sign * second.rowWeights[row];
    const r3 = factor * third.sign * third.rowWeights[row];
    const r4 = hasFourth ? factor * fourth.sign * fourth.rowWeights[row] : 0;
    for (let n = 0; n < size; n++, at++) {
      const from = pairsX[fromX + placeX[n]] * stride + pairsY[fromY + placeY[n]];
      let sum = r1 * c1[n] * sums[from];
      if (r2 !== 0) sum += r2 * c2[n] * sums[from + step];
      if (r3 !== 0) sum += r3 * c3[n] * sums[from + 2 * step];
      if (r4 !== 0) sum += r4 * c4[n] * sums[from + 3 * step];
      block[at] += sum;
    }
  }
}

function moment(
  kernel: 0 | 1,
  tableX: Float64Array,
  tableY: Float64Array,
  rowWeights: Float64Array,
  columnWeights: Float64Array,
  sign = 1,
): Moment {
  return { kernel, tableX, tableY, rowWeights, columnWeights, sign };
}

/** A joins each component of the current with itself, and B joins the charges. */
function likeMoments([rows, columns]: Bases, [x, y]: Tables): Moment[] {
  return [
    moment(0, x.low, y.high, rows.x, columns.x),
    moment(0, x.high, y.low, rows.y, columns.y),
    moment(1, x.high, y.high, rows.charge, columns.charge),
  ];
}

/** TE joins the curl of the electric current with the magnetic charge, and TM does the reverse. */
function unlikeMoments([rows, columns]: Bases, [x, y]: Tables, rowsAreCurrent: boolean): Moment[] {
  const [rowCurl, columnCurl] = rowsAreCurrent ? ([0, 1] as const) : ([1, 0] as const);
  const sign = rowsAreCurrent ? 1 : -1;
  return [
    moment(rowCurl, x.low, y.high, rows.x, columns.charge, sign),
    moment(rowCurl, x.high, y.low, rows.y, columns.charge, -sign),
    moment(columnCurl, x.low, y.high, rows.charge, columns.x, -sign),
    moment(columnCurl, x.high, y.low, rows.charge, columns.y, sign),
  ];
}

/** The terms of the block between two sheets, given which of them carry an electric current. */
export function termsOf(
  bases: Bases,
  [x, y]: Tables,
  areCurrent: readonly boolean[],
): BlockTerms[] {
  const termsOfParts = (tables: Tables, imaginary: number): BlockTerms => {
    const moments =
      areCurrent[0] === areCurrent[1]
        ? likeMoments(bases, tables)
        : unlikeMoments(bases, tables, areCurrent[0]);
    return { bases, tables, moments, imaginary };
  };
  const terms = [termsOfParts([x, y], 0)];
  if (x.imaginary) terms.push(termsOfParts([x.imaginary, y], 1));
  if (y.imaginary) terms.push(termsOfParts([x, y.imaginary], 1));
  if (x.imaginary && y.imaginary) terms.push(termsOfParts([x.imaginary, y.imaginary], 2));
  return terms;
}
