import { fastestWorkspace, padded } from '../linear/index.js';
import type { Basis, Component } from '../sheets/basis.js';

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
  readonly rowWeights: Component;
  readonly columnWeights: Component;
}

let offsets = new Int32Array(0);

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
  const [strideX, strideY] = [padded(pairsX), padded(pairsY)];
  const yAt = slotsX * strideX;
  const partialAt = yAt + slotsY * strideY;
  const sumsAt = partialAt + slotsX * strideY;
  const kernelAt = sumsAt + pairsX * strideY;
  const { memory, kernels } = fastestWorkspace(kernelAt + values.length);
  memory.set(tableX.length === yAt ? tableX : tableX.subarray(0, yAt));
  memory.set(tableY.length === partialAt - yAt ? tableY : tableY.subarray(0, partialAt - yAt), yAt);
  memory.set(values, kernelAt);
  // Each product is subtracted from zero, and the two signs cancel.
  const partial = { at: partialAt, stride: strideY };
  kernels.subtractProduct(
    1,
    partial,
    { at: kernelAt, stride: slotsY },
    { at: yAt, stride: strideY },
    { rows: slotsX, inner: slotsY, columns: strideY, transposed: false },
  );
  kernels.subtractProduct(1, { at: sumsAt, stride: strideY }, { at: 0, stride: strideX }, partial, {
    rows: pairsX,
    inner: slotsX,
    columns: strideY,
    transposed: true,
  });

  const { size, placeX, placeY } = columns;
  const { members, weights } = columnWeights;
  if (offsets.length < members.length) offsets = new Int32Array(members.length);
  const offset = offsets;
  for (let b = 0; b < members.length; b++) {
    offset[b] = placeX[members[b]] * strideY + placeY[members[b]];
  }
  for (let a = 0; a < rowWeights.members.length; a++) {
    const row = rowWeights.members[a];
    const weight = factor * rowWeights.weights[a];
    const origin = sumsAt + rows.placeX[row] * widthX * strideY + rows.placeY[row] * widthY;
    for (let b = 0, at = row * size; b < members.length; b++) {
      block[at + members[b]] += weight * weights[b] * memory[origin + offset[b]];
    }
  }
}
