import { InputError } from '@fss-stack/core';
import { strideFor, padded } from './kernels.js';
import { isReal, type ComplexMatrix } from './matrix.js';
import { fastestWorkspace } from './solve-blocks.js';

/** The unknowns of a system, split into those that stay and those that are eliminated. */
export interface Partition {
  readonly kept: Int32Array;
  readonly inner: Int32Array;
}

/** Copies some rows and columns of a real matrix to rows that begin `step` apart. */
function gather(
  memory: Float64Array,
  [at, step]: readonly number[],
  [values, width]: readonly [Float64Array, number],
  rows: Int32Array,
  columns: Int32Array,
): void {
  for (let i = 0; i < rows.length; i++) {
    const [from, to] = [rows[i] * width, at + i * step];
    for (let j = 0; j < columns.length; j++) memory[to + j] = values[from + columns[j]];
  }
}

/**
 * Static condensation: writes the Schur complement that a symmetric matrix leaves on some unknowns,
 * where the others have no sources.
 *
 * @throws InputError `singular-system`.
 */
export function condense(
  target: ComplexMatrix,
  matrix: ComplexMatrix,
  { kept, inner }: Partition,
): void {
  const parts = isReal(matrix) ? 1 : 2;
  const [left, stride] = [padded(inner.length), padded(kept.length)];
  const system = { at: 0, stride: strideFor(left + stride) };
  const border = { at: parts * inner.length * system.stride, stride };
  const result = { at: border.at + parts * inner.length * stride, stride };
  const { memory, kernels } = fastestWorkspace(result.at + parts * kept.length * stride);
  const solved = { at: left, stride: system.stride };
  for (let part = 0; part < parts; part++) {
    const source = [part === 0 ? matrix.re : matrix.im, matrix.columns] as const;
    const place = (view: typeof system): number[] => [
      view.at + part * view.stride,
      parts * view.stride,
    ];
    gather(memory, place(system), source, inner, inner);
    gather(memory, place(solved), source, inner, kept);
    gather(memory, place(border), source, inner, kept);
    gather(memory, place(result), source, kept, kept);
  }
  if (!kernels.solve(parts, system, inner.length, stride)) {
    throw new InputError('singular-system', 'The linear system is singular, or is not finite.');
  }
  const shape = { rows: kept.length, inner: inner.length, columns: stride, transposed: true };
  kernels.subtractProduct(parts, result, border, solved, shape);
  for (let i = 0, to = 0; i < kept.length; i++) {
    for (let j = 0, from = result.at + parts * i * stride; j < kept.length; j++, from++, to++) {
      target.re[to] = memory[from];
      target.im[to] = parts === 2 ? memory[from + stride] : 0;
    }
  }
}
