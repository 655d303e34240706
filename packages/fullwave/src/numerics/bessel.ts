/** Above this argument Hankel's expansion gives orders 0 and 1 to rounding. */
const ASYMPTOTIC_FROM = 18;

/** J and Y of order 0 or 1 by Hankel's expansion (Abramowitz and Stegun 1964, eqs. 9.2.5 to 9.2.10). */
function expand(order: 0 | 1, x: number, j: Float64Array, y: Float64Array): void {
  const mu = 4 * order * order;
  let p = 1;
  let q = 0;
  let term = 1;
  for (let k = 1; k < 2 * x && Math.abs(term) > 1e-16; k += 2) {
    term *= (mu - (2 * k - 1) ** 2) / (8 * k * x);
    q += term;
    term *= -(mu - (2 * k + 1) ** 2) / (8 * (k + 1) * x);
    p += term;
  }
  const phase = x - (0.5 * order + 0.25) * Math.PI;
  const amplitude = Math.sqrt(2 / (Math.PI * x));
  const cos = amplitude * Math.cos(phase);
  const sin = amplitude * Math.sin(phase);
  y[order] = p * sin + q * cos;
  j[order] = p * cos - q * sin;
}

function recurUpwards(x: number, values: Float64Array): void {
  for (let n = 1; n < values.length - 1; n++) {
    values[n + 1] = ((2 * n) / x) * values[n] - values[n - 1];
  }
}

/** Miller's method on the ratios J_n / J_(n−1), which cannot overflow, scaled by J0 + 2ΣJ_2k = 1. */
function recurDownwards(x: number, j: Float64Array): void {
  let ratio = 0;
  let sum = 0;
  for (let n = Math.ceil(Math.max(j.length, x) + 10 + 5 * Math.sqrt(x)); n >= 1; n--) {
    ratio = x / (2 * n - x * ratio);
    sum = ratio * (sum + (n % 2 === 0 ? 2 : 0));
    if (n < j.length) j[n] = ratio;
  }
  j[0] = 1 / (1 + sum);
  for (let n = 1; n < j.length; n++) j[n] *= j[n - 1];
}

function negateOddOrders(values: Float64Array): void {
  for (let n = 1; n < values.length; n += 2) values[n] = -values[n];
}

/** Fills `j`, of two or more places, with J_0(x), J_1(x), … for any real x. */
export function besselJ(x: number, j: Float64Array): void {
  const size = Math.abs(x);
  if (size > ASYMPTOTIC_FROM && size > j.length) {
    expand(0, size, j, j);
    expand(1, size, j, j);
    recurUpwards(size, j);
  } else {
    recurDownwards(size, j);
  }
  if (x < 0) negateOddOrders(j);
}

/**
 * Fills `j` and `y` with both kinds of Bessel function, for |x| above the highest order. The error
 * is about exp(−2|x|). For x < 0, Y is given the parity of J.
 */
export function besselJY(x: number, j: Float64Array, y: Float64Array): void {
  const size = Math.abs(x);
  expand(0, size, j, y);
  expand(1, size, j, y);
  recurUpwards(size, j);
  recurUpwards(size, y);
  if (x < 0) {
    negateOddOrders(j);
    negateOddOrders(y);
  }
}
