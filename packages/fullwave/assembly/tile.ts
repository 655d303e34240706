// The one real kernel of which all products are made.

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
  echo: i32,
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
  for (let at = target; ; at += echo) {
    subtractFour(at, low0, high0);
    if (rows > 1) subtractFour(at + targetStride, low1, high1);
    if (rows > 2) subtractFour(at + 2 * targetStride, low2, high2);
    if (rows > 3) subtractFour(at + 3 * targetStride, low3, high3);
    if (at === target + echo) break;
  }
}

/**
 * target −= the packed strip · right, whose fours of columns lie `tileStep` apart.
 * Unless `echo` is 0, the product is also subtracted that much further on.
 */
export function subtractStrip(
  target: i32,
  targetStride: i32,
  echo: i32,
  right: i32,
  rightStride: i32,
  tileStep: i32,
  rows: i32,
  depth: i32,
  columns: i32,
): void {
  for (const end = target + 8 * columns; target < end; target += 32, right += tileStep) {
    inline.always(subtractTile(target, targetStride, echo, right, rightStride, rows, depth));
  }
}
