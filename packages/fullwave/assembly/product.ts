// The matrix product. Real and imaginary rows alternate in memory, so a complex product is the
// real one whose left factor has [re −im; im re] for each element, and one real kernel does both.
// Pieces of the left factor are packed in that form, in strips of four rows, at address 0.

/** The real rows and columns of a packed piece, which stays in the second-level cache. */
const PIECE_ROWS = 96;
const PIECE_DEPTH = 128;
export const PACKED_BYTES = 8 * PIECE_ROWS * PIECE_DEPTH;

function packReal(from: i32, rowStep: i32, columnStep: i32, rows: i32, depth: i32): void {
  let to = 0;
  for (let i = 0; i < rows; i += 4) {
    // A strip that overhangs the matrix repeats its last row, whose products are dropped.
    const second = min(1, rows - 1 - i) * rowStep;
    const third = min(2, rows - 1 - i) * rowStep;
    const fourth = min(3, rows - 1 - i) * rowStep;
    for (let k = 0, at = from + i * rowStep; k < depth; k++, at += columnStep, to += 32) {
      f64.store(to, f64.load(at), 0);
      f64.store(to, f64.load(at + second), 8);
      f64.store(to, f64.load(at + third), 16);
      f64.store(to, f64.load(at + fourth), 24);
    }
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
  let to = 0;
  for (let i = 0; i < rows; i += 2) {
    const second = min(1, rows - 1 - i) * rowStep;
    for (let k = 0, at = from + i * rowStep; k < depth; k++, at += columnStep, to += 64) {
      const re0 = f64.load(at);
      const im0 = f64.load(at + imaginary);
      const re1 = f64.load(at + second);
      const im1 = f64.load(at + second + imaginary);
      f64.store(to, re0, 0);
      f64.store(to, im0, 8);
      f64.store(to, re1, 16);
      f64.store(to, im1, 24);
      f64.store(to, -im0, 32);
      f64.store(to, re0, 40);
      f64.store(to, -im1, 48);
      f64.store(to, re1, 56);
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
  strip: i32,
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
  const end = strip + 32 * depth;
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

/** target −= the packed piece · right, where `rows` and `depth` count real rows and columns. */
function subtractPiece(
  target: i32,
  targetStride: i32,
  right: i32,
  rightStride: i32,
  rows: i32,
  depth: i32,
  columns: i32,
): void {
  for (let offset = 0; offset < 8 * columns; offset += 32) {
    for (let i = 0; i < rows; i += 4) {
      const tile = target + i * targetStride + offset;
      inline.always(
        subtractTile(
          tile,
          targetStride,
          8 * i * depth,
          right + offset,
          rightStride,
          rows - i,
          depth,
        ),
      );
    }
  }
}

/** target −= left · right. `columns` is filled up to a multiple of 4. */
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
  const pieceRows = PIECE_ROWS >> (parts - 1);
  const pieceDepth = PIECE_DEPTH >> (parts - 1);
  for (let k = 0; k < inner; k += pieceDepth) {
    const depth = min(pieceDepth, inner - k);
    for (let i = 0; i < rows; i += pieceRows) {
      const height = min(pieceRows, rows - i);
      const from = left + i * rowStep + k * columnStep;
      if (parts === 1) packReal(from, rowStep, columnStep, height, depth);
      else packComplex(from, rowStep, columnStep, leftStride, height, depth);
      subtractPiece(
        target + parts * i * targetStride,
        targetStride,
        right + parts * k * rightStride,
        rightStride,
        parts * height,
        parts * depth,
        columns,
      );
    }
  }
}
