// Arithmetic on two frequencies at once, one in each lane of a v128.

export function both(value: f64): v128 {
  return f64x2.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function over(numerator: f64, a: v128): v128 {
  return f64x2.div(both(numerator), a);
}

/** a + b·c. */
export function plusProduct(a: v128, b: v128, c: v128): v128 {
  return add(a, mul(b, c));
}

/** a − b·c. */
export function minusProduct(a: v128, b: v128, c: v128): v128 {
  return sub(a, mul(b, c));
}

/** p0 + p1·x + p2·x². */
export function quadratic(x: v128, p0: f64, p1: f64, p2: f64): v128 {
  return plusProduct(both(p0), x, plusProduct(both(p1), x, both(p2)));
}

/** The real part of the complex product a·b. */
export function productRe(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return sub(mul(aRe, bRe), mul(aIm, bIm));
}

/** The imaginary part of the complex product a·b. */
export function productIm(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return add(mul(aRe, bIm), mul(aIm, bRe));
}

/** |re + j·im|². */
export function norm(re: v128, im: v128): v128 {
  return add(mul(re, re), mul(im, im));
}
