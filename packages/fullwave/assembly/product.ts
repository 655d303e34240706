// The matrix product. Real and imaginary rows alternate in memory, so a complex product is the
// real one whose left factor has [re −im; im re] for each element, and one real kernel does both.
// A strip of four such rows at a time is packed at address 0.

/** A piece of the right factor, in real rows and columns, stays in the second-level cache. */
const PIECE_DEPTH = 128;
const PIECE_COLUMNS = 256;
/** From this many real rows of the target on, it pays to pack the right factor too. */
const PACKING_ROWS = 48;
const PACKED_RIGHT = 32 * PIECE_DEPTH;
export const PACKED_BYTES = PACKED_RIGHT + 8 * PIECE_DEPTH * PIECE_COLUMNS;

function packReal(from: i32, rowStep: i32, columnStep: i32, rows: i32, depth: i32): void {
  // A strip that overhangs the matrix repeats its last row, whose products are dropped.
  const second = min(1, rows - 1) * rowStep;
  const third = min(2, rows - 1) * rowStep;
  const fourth = min(3, rows - 1) * rowStep;
  for (let to = 0; to < 32 * depth; from += columnStep, to += 32) {
    v128.store(to, loadPair(from, from + second));
    v128.store(to, loadPair(from + third, from + fourth), 16);
  }
}

function packComplex(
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
function packRight(from: i32, stride: i32, depth: i32, columns: i32): void {
  for (let k = 0; k < depth; k++, from += stride) {
    let to = PACKED_RIGHT + 32 * k;
    for (let at = from; at < from + 8 * columns; at += 32, to += 32 * depth) {
      v128.store(to, v128.load(at));
      v128.store(to, v128.load(at, 16), 16);
    }
  }
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function subtractFour(at: i32, low: v128, high: v128): void {
  v128.store(at, f64x2.sub(v128.load(at), low));
  v128.store(at, f64x2.sub(v128.load(at, 16), high), 16);
}

/** A tile of four columns and up to four real rows, summed in eight registers. */
function subtractTile(
  target: i32,
  targetStride: i32,
  right: i32,
  rightStride: i32,
  rows: i32,
  depth: i32,
): void {
  const zero = f64x2.splat(0);
  let low0 = zero,
    low1 = zero,
    low2 = zero,
    low3 = zero;
  let high0 = zero,
    high1 = zero,
    high2 = zero,
    high3 = zero;
  const end = 32 * depth;
  let strip = 0;
  do {
    const low = v128.load(right);
    const high = v128.load(right, 16);
    const a0 = v128.load64_splat(strip, 0);
    low0 = addProduct(low0, a0, low);
    high0 = addProduct(high0, a0, high);
    const a1 = v128.load64_splat(strip, 8);
    low1 = addProduct(low1, a1, low);
    high1 = addProduct(high1, a1, high);
    const a2 = v128.load64_splat(strip, 16);
    low2 = addProduct(low2, a2, low);
    high2 = addProduct(high2, a2, high);
    const a3 = v128.load64_splat(strip, 24);
    low3 = addProduct(low3, a3, low);
    high3 = addProduct(high3, a3, high);
    strip += 32;
    right += rightStride;
  } while (strip < end);
  subtractFour(target, low0, high0);
  if (rows > 1) subtractFour(target + targetStride, low1, high1);
  if (rows > 2) subtractFour(target + 2 * targetStride, low2, high2);
  if (rows > 3) subtractFour(target + 3 * targetStride, low3, high3);
}

/** target −= the packed strip · right, whose fours of columns lie `tileStep` apart. */
function subtractStrip(
  target: i32,
  targetStride: i32,
  right: i32,
  rightStride: i32,
  tileStep: i32,
  rows: i32,
  depth: i32,
  columns: i32,
): void {
  for (const end = target + 8 * columns; target < end; target += 32, right += tileStep) {
    inline.always(subtractTile(target, targetStride, right, rightStride, rows, depth));
  }
}

/** target −= left · right, where `columns` is a multiple of 4. */
export function subtractProduct(
  parts: i32,
  target: i32,
  targetStride: i32,
  left: i32,
  leftStride: i32,
  transposed: bool,
  right: i32,
  rightStride: i32,
  rows: i32,
  inner: i32,
  columns: i32,
): void {
  const rowStep = transposed ? 8 : parts * leftStride;
  const columnStep = transposed ? parts * leftStride : 8;
  // From here on, rows and columns are those of the real product.
  rows *= parts;
  inner *= parts;
  const shift = parts - 1;
  const packs = rows >= PACKING_ROWS;
  for (let j = 0; j < columns; j += PIECE_COLUMNS) {
    const width = min(PIECE_COLUMNS, columns - j);
    for (let k = 0; k < inner; k += PIECE_DEPTH) {
      const depth = min(PIECE_DEPTH, inner - k);
      const piece = right + k * rightStride + 8 * j;
      if (packs) packRight(piece, rightStride, depth, width);
      for (let i = 0; i < rows; i += 4) {
        const from = left + (i >> shift) * rowStep + (k >> shift) * columnStep;
        if (parts === 1) packReal(from, rowStep, columnStep, rows - i, depth);
        else packComplex(from, rowStep, columnStep, leftStride, rows - i, depth);
        const to = target + i * targetStride + 8 * j;
        if (packs)
          subtractStrip(to, targetStride, PACKED_RIGHT, 32, 32 * depth, rows - i, depth, width);
        else subtractStrip(to, targetStride, piece, rightStride, 32, rows - i, depth, width);
      }
    }
  }
}
