// LU factors with partial pivoting, in Crout's form: U has a unit diagonal, and the diagonal of L
// is stored as its reciprocals. Each routine halves its problem down to four columns, which leaves
// nearly all the arithmetic to the matrix product.
import { subtractProduct } from './product';
import {
  imaginaryOfProduct,
  realOfProduct,
  scaleRow,
  subtractAt,
  subtractRow,
  swapRows,
} from './rows';

const PANEL = 4;

/** About half of `size`, in whole panels. */
function half(size: i32): i32 {
  return ((size >> 1) + PANEL - 1) & ~(PANEL - 1);
}

/** Replaces `right` by L⁻¹ · right. */
export function solveLower(
  parts: i32,
  lower: i32,
  right: i32,
  stride: i32,
  size: i32,
  columns: i32,
): void {
  const step = parts * stride;
  if (size <= PANEL) {
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < i; k++) {
        inline.always(
          subtractRow(
            parts,
            right + i * step,
            lower + i * step + 8 * k,
            right + k * step,
            stride,
            columns,
          ),
        );
      }
      inline.always(scaleRow(parts, right + i * step, lower + i * (step + 8), stride, columns));
    }
    return;
  }
  const top = half(size);
  const rest = right + top * step;
  solveLower(parts, lower, right, stride, top, columns);
  subtractProduct(
    parts,
    rest,
    stride,
    lower + top * step,
    stride,
    false,
    right,
    stride,
    size - top,
    top,
    columns,
  );
  solveLower(parts, lower + top * (step + 8), rest, stride, size - top, columns);
}

/** Replaces `right` by U⁻¹ · right. */
export function solveUpper(
  parts: i32,
  upper: i32,
  right: i32,
  stride: i32,
  size: i32,
  columns: i32,
): void {
  const step = parts * stride;
  if (size <= PANEL) {
    for (let k = size - 1; k > 0; k--) {
      for (let i = 0; i < k; i++) {
        inline.always(
          subtractRow(
            parts,
            right + i * step,
            upper + i * step + 8 * k,
            right + k * step,
            stride,
            columns,
          ),
        );
      }
    }
    return;
  }
  const top = half(size);
  const rest = right + top * step;
  solveUpper(parts, upper + top * (step + 8), rest, stride, size - top, columns);
  subtractProduct(
    parts,
    right,
    stride,
    upper + 8 * top,
    stride,
    false,
    rest,
    stride,
    top,
    size - top,
    columns,
  );
  solveUpper(parts, upper, right, stride, top, columns);
}

/** The address of the largest element of a column, from `top` to before `end`; 0 if all are zero. */
function findPivot(parts: i32, top: i32, end: i32, stride: i32): i32 {
  // In real arithmetic this counts the real part twice, which changes no comparison.
  const imaginary = (parts - 1) * stride;
  let pivot = 0;
  let largest = 0.0;
  for (let at = top; at < end; at += parts * stride) {
    const magnitude = abs(f64.load(at)) + abs(f64.load(at + imaginary));
    if (magnitude > largest) {
      largest = magnitude;
      pivot = at;
    }
  }
  return pivot;
}

/**
 * One step of elimination inside a panel, whose pivot is element `k` of the four at `row`. The
 * pivot's row is divided by it and taken out of the rows below, as far as `end`. Masks leave the
 * columns up to the pivot's as they are.
 */
function eliminateInPanel(parts: i32, row: i32, k: i32, end: i32, stride: i32): void {
  const pivot = row + 8 * k;
  const lowMask = f64x2.gt(f64x2(0, 1), f64x2.splat(k));
  const highMask = f64x2.gt(f64x2(2, 3), f64x2.splat(k));
  if (parts === 1) {
    const inverse = 1 / f64.load(pivot);
    const low = v128.and(lowMask, f64x2.mul(v128.load(row), f64x2.splat(inverse)));
    const high = v128.and(highMask, f64x2.mul(v128.load(row, 16), f64x2.splat(inverse)));
    storeMasked(row, low, high, lowMask, highMask);
    f64.store(pivot, inverse);
    for (let at = row + stride; at < end; at += stride) {
      const factor = v128.load64_splat(at + 8 * k);
      subtractAt(at, f64x2.mul(factor, low));
      subtractAt(at + 16, f64x2.mul(factor, high));
    }
    return;
  }
  // Scaled first, so that the squares neither overflow nor vanish.
  const scale = 1 / (abs(f64.load(pivot)) + abs(f64.load(pivot + stride)));
  const pivotRe = scale * f64.load(pivot);
  const pivotIm = scale * f64.load(pivot + stride);
  const weight = scale / (pivotRe * pivotRe + pivotIm * pivotIm);
  const inverseRe = f64x2.splat(weight * pivotRe);
  const inverseIm = f64x2.splat(-weight * pivotIm);
  let re = v128.and(lowMask, v128.load(row));
  let im = v128.and(lowMask, v128.load(row + stride));
  const lowRe = realOfProduct(re, im, inverseRe, inverseIm);
  const lowIm = imaginaryOfProduct(re, im, inverseRe, inverseIm);
  re = v128.and(highMask, v128.load(row, 16));
  im = v128.and(highMask, v128.load(row + stride, 16));
  const highRe = realOfProduct(re, im, inverseRe, inverseIm);
  const highIm = imaginaryOfProduct(re, im, inverseRe, inverseIm);
  storeMasked(row, lowRe, highRe, lowMask, highMask);
  storeMasked(row + stride, lowIm, highIm, lowMask, highMask);
  f64.store(pivot, weight * pivotRe);
  f64.store(pivot + stride, -weight * pivotIm);
  for (let at = row + 2 * stride; at < end; at += 2 * stride) {
    re = v128.load64_splat(at + 8 * k);
    im = v128.load64_splat(at + stride + 8 * k);
    subtractAt(at, realOfProduct(re, im, lowRe, lowIm));
    subtractAt(at + 16, realOfProduct(re, im, highRe, highIm));
    subtractAt(at + stride, imaginaryOfProduct(re, im, lowRe, lowIm));
    subtractAt(at + stride + 16, imaginaryOfProduct(re, im, highRe, highIm));
  }
}

function storeMasked(at: i32, low: v128, high: v128, lowMask: v128, highMask: v128): void {
  v128.store(at, v128.bitselect(low, v128.load(at), lowMask));
  v128.store(at, v128.bitselect(high, v128.load(at, 16), highMask), 16);
}

/**
 * Factors `count` columns from `first` on, and tells whether they are regular. An exchange of rows
 * moves `width` columns, which takes the right side along.
 */
export function factor(
  parts: i32,
  matrix: i32,
  stride: i32,
  size: i32,
  width: i32,
  first: i32,
  count: i32,
): bool {
  const step = parts * stride;
  const corner = matrix + first * (step + 8);
  if (count <= PANEL) {
    const end = matrix + size * step;
    for (let k = 0; k < count; k++) {
      const diagonal = corner + k * (step + 8);
      const pivot = findPivot(parts, diagonal, end, stride);
      if (pivot === 0) return false;
      const column = 8 * (first + k);
      for (let offset = 0; offset < step && pivot !== diagonal; offset += stride) {
        swapRows(diagonal - column + offset, pivot - column + offset, 8 * width);
      }
      eliminateInPanel(parts, corner + k * step, k, end, stride);
    }
    return true;
  }
  const done = half(count);
  if (!factor(parts, matrix, stride, size, width, first, done)) return false;
  const beside = corner + 8 * done;
  const below = corner + done * step;
  const columns = (count - done + PANEL - 1) & ~(PANEL - 1);
  solveLower(parts, corner, beside, stride, done, columns);
  subtractProduct(
    parts,
    below + 8 * done,
    stride,
    below,
    stride,
    false,
    beside,
    stride,
    size - first - done,
    done,
    columns,
  );
  return factor(parts, matrix, stride, size, width, first + done, count - done);
}
