// Operations on rows of an even number of elements, whose imaginary parts lie `stride` further.

export function swapRows(first: i32, second: i32, bytes: i32): void {
  for (let offset = 0; offset < bytes; offset += 16) {
    const kept = v128.load(first + offset);
    v128.store(first + offset, v128.load(second + offset));
    v128.store(second + offset, kept);
  }
}

export function realOfProduct(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return f64x2.sub(f64x2.mul(aRe, bRe), f64x2.mul(aIm, bIm));
}

export function imaginaryOfProduct(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return f64x2.add(f64x2.mul(aRe, bIm), f64x2.mul(aIm, bRe));
}

/** Subtracts from the two numbers at an address. */
export function subtractAt(at: i32, pair: v128): void {
  v128.store(at, f64x2.sub(v128.load(at), pair));
}

/** row ·= the element at `factor` */
export function scaleRow(parts: i32, row: i32, factor: i32, stride: i32, columns: i32): void {
  const end = row + 8 * columns;
  const factorRe = v128.load64_splat(factor);
  if (parts === 1) {
    for (; row < end; row += 16) v128.store(row, f64x2.mul(factorRe, v128.load(row)));
    return;
  }
  const factorIm = v128.load64_splat(factor + stride);
  for (; row < end; row += 16) {
    const re = v128.load(row);
    const im = v128.load(row + stride);
    v128.store(row, realOfProduct(factorRe, factorIm, re, im));
    v128.store(row + stride, imaginaryOfProduct(factorRe, factorIm, re, im));
  }
}

/** row −= the element at `factor` · source */
export function subtractRow(
  parts: i32,
  row: i32,
  factor: i32,
  source: i32,
  stride: i32,
  columns: i32,
): void {
  const end = row + 8 * columns;
  const factorRe = v128.load64_splat(factor);
  if (parts === 1) {
    for (; row < end; row += 16, source += 16) {
      subtractAt(row, f64x2.mul(factorRe, v128.load(source)));
    }
    return;
  }
  const factorIm = v128.load64_splat(factor + stride);
  for (; row < end; row += 16, source += 16) {
    const re = v128.load(source);
    const im = v128.load(source + stride);
    subtractAt(row, realOfProduct(factorRe, factorIm, re, im));
    subtractAt(row + stride, imaginaryOfProduct(factorRe, factorIm, re, im));
  }
}
