// Copies of the factors of a product, in the order in which its tiles read them: a strip of four
// rows of the left factor at address 0, and a piece of the right factor after it.

/** A piece, in real rows and columns, stays in the second-level cache. */
export const PIECE_DEPTH = 128;
export const PIECE_COLUMNS = 256;
export const PACKED_RIGHT = 32 * PIECE_DEPTH;
export const PACKED_BYTES = PACKED_RIGHT + 8 * PIECE_DEPTH * PIECE_COLUMNS;

export function packReal(from: i32, rowStep: i32, columnStep: i32, rows: i32, depth: i32): void {
  // A strip that overhangs the matrix repeats its last row, whose products are dropped.
  const second = min(1, rows - 1) * rowStep;
  const third = min(2, rows - 1) * rowStep;
  const fourth = min(3, rows - 1) * rowStep;
  for (let to = 0; to < 32 * depth; from += columnStep, to += 32) {
    v128.store(to, loadPair(from, from + second));
    v128.store(to, loadPair(from + third, from + fourth), 16);
  }
}

/** Two complex rows, with [re −im; im re] for each element. */
export function packComplex(
  from: i32,
  rowStep: i32,
  columnStep: i32,
  imaginary: i32,
  rows: i32,
  depth: i32,
): void {
  const second = rows > 2 ? rowStep : 0;
  const signs = f64x2(-1, 1);
  for (let to = 0; to < 32 * depth; from += columnStep, to += 64) {
    const upper = loadPair(from, from + imaginary);
    const lower = loadPair(from + second, from + second + imaginary);
    v128.store(to, upper, 0);
    v128.store(to, lower, 16);
    v128.store(to, f64x2.mul(signs, f64x2.shuffle(upper, upper, 1, 0)), 32);
    v128.store(to, f64x2.mul(signs, f64x2.shuffle(lower, lower, 1, 0)), 48);
  }
}

function loadPair(first: i32, second: i32): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** Puts each four columns in one run of memory, which the tiles then read from end to end. */
export function packRight(from: i32, stride: i32, depth: i32, columns: i32): void {
  for (let k = 0; k < depth; k++, from += stride) {
    let to = PACKED_RIGHT + 32 * k;
    for (let at = from; at < from + 8 * columns; at += 32, to += 32 * depth) {
      v128.store(to, v128.load(at));
      v128.store(to, v128.load(at, 16), 16);
    }
  }
}

/** Adds four more real rows to the packed strip. */
export function addToStrip(from: i32, rowStep: i32, columnStep: i32, rows: i32, depth: i32): void {
  const second = min(1, rows - 1) * rowStep;
  const third = min(2, rows - 1) * rowStep;
  const fourth = min(3, rows - 1) * rowStep;
  for (let to = 0; to < 32 * depth; from += columnStep, to += 32) {
    v128.store(to, f64x2.add(v128.load(to), loadPair(from, from + second)));
    v128.store(to, f64x2.add(v128.load(to, 16), loadPair(from + third, from + fourth)), 16);
  }
}

/** As `packRight`, for a complex piece: re, −re − im and im − re, each `planeBytes` after the last. */
export function packGaussRight(
  from: i32,
  stride: i32,
  depth: i32,
  columns: i32,
  planeBytes: i32,
): void {
  for (let k = 0; k < depth; k++, from += 2 * stride) {
    for (let j = 0; j < columns; j += 2) {
      const to = PACKED_RIGHT + 32 * k + 8 * ((j & ~3) * depth + (j & 3));
      const re = v128.load(from + 8 * j);
      const im = v128.load(from + 8 * j + stride);
      v128.store(to, re);
      v128.store(to + planeBytes, f64x2.neg(f64x2.add(re, im)));
      v128.store(to + 2 * planeBytes, f64x2.sub(im, re));
    }
  }
}
