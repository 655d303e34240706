import type { Basis } from '../sheets/basis.js';

/** A kernel on the slots of two axes, as [x slot][y slot]. */
export interface SlotKernel {
  readonly values: Float64Array;
  readonly slotsX: number;
  readonly slotsY: number;
}

/** One term of a block: which tables a kernel is summed with, and which components it joins. */
export interface Moment {
  readonly tableX: Float64Array;
  readonly tableY: Float64Array;
  readonly rowWeights: Float64Array;
  readonly columnWeights: Float64Array;
}

let partial = new Float64Array(0);
let sums = new Float64Array(0);

/** out[i][j] = Σ_s left[i · rowStep + s · innerStep] · right[s][j], four terms at a time. */
function multiply(
  out: Float64Array,
  [rows, inner, columns]: readonly [number, number, number],
  left: Float64Array,
  [rowStep, innerStep]: readonly [number, number],
  right: Float64Array,
): void {
  out.fill(0, 0, rows * columns);
  for (let i = 0; i < rows; i++) {
    const end = (i + 1) * columns;
    let s = 0;
    let from = i * rowStep;
    for (; s + 3 < inner; s += 4, from += 4 * innerStep) {
      const a = left[from];
      const b = left[from + innerStep];
      const c = left[from + 2 * innerStep];
      const d = left[from + 3 * innerStep];
      for (let at = i * columns, r = s * columns; at < end; at++, r++) {
        out[at] +=
          a * right[r] +
          b * right[r + columns] +
          c * right[r + 2 * columns] +
          d * right[r + 3 * columns];
      }
    }
    for (; s < inner; s++, from += innerStep) {
      const a = left[from];
      for (let at = i * columns, r = s * columns; at < end; at++, r++) out[at] += a * right[r];
    }
  }
}

/**
 * Adds `factor` times a double sum over the harmonics to a real block. The basis is a product of
 * factors in x and y, so the sum is two matrix products.
 */
export function addMoment(
  block: Float64Array,
  [rows, columns]: readonly [Basis, Basis],
  { values, slotsX, slotsY }: SlotKernel,
  { tableX, tableY, rowWeights, columnWeights }: Moment,
  factor: number,
): void {
  const widthX = columns.ordersX.length;
  const widthY = columns.ordersY.length;
  const pairsX = rows.ordersX.length * widthX;
  const pairsY = rows.ordersY.length * widthY;
  if (partial.length < slotsX * pairsY) partial = new Float64Array(slotsX * pairsY);
  if (sums.length < pairsX * pairsY) sums = new Float64Array(pairsX * pairsY);
  multiply(partial, [slotsX, slotsY, pairsY], values, [slotsY, 1], tableY);
  multiply(sums, [pairsX, slotsX, pairsY], tableX, [1, pairsX], partial);

  const { size, placeX, placeY } = columns;
  const source = sums;
  for (let a = 0; a < rows.size; a++) {
    const weight = factor * rowWeights[a];
    if (weight === 0) continue;
    const origin = rows.placeX[a] * widthX * pairsY + rows.placeY[a] * widthY;
    for (let b = 0, at = a * size; b < size; b++, at++) {
      block[at] += weight * columnWeights[b] * source[origin + placeX[b] * pairsY + placeY[b]];
    }
  }
}
