// The run of frequencies that is being swept, and the memory that it needs.
import { add, both, minusProduct, mul, over, plusProduct, quadratic, sub } from './lanes';

/** The most frequencies in a block: few enough for its matrices to stay in the first cache. */
export const BLOCK_SIZE: i32 = 256;
/** In bytes: a v128, and one frequency's sample as core's `SAMPLE` lays it out. */
export const LANES: usize = 16;
export const SAMPLE_BYTES: usize = 72;

export const FREQUENCIES: usize = memory.data(8 * BLOCK_SIZE, 16);
export const SAMPLES: usize = memory.data(72 * BLOCK_SIZE, 16);
/** Three sets of matrices: the running product, the lines of one section, and a further line. */
export const CHAIN: usize = memory.data(64 * BLOCK_SIZE, 16);
export const GAP: usize = memory.data(64 * BLOCK_SIZE, 16);
export const LINE: usize = memory.data(64 * BLOCK_SIZE, 16);

export const WAVENUMBERS: usize = memory.data(8 * BLOCK_SIZE, 16);
export const INVERSES: usize = memory.data(8 * BLOCK_SIZE, 16);
export const COSINES: usize = memory.data(8 * BLOCK_SIZE, 16);
export const SINES: usize = memory.data(8 * BLOCK_SIZE, 16);

/** The bytes of the block in an array of one number a frequency. */
export let blockBytes: usize = 0;

/** Starts on the first `count` of FREQUENCIES. An odd one out is paired with itself. */
export function begin(count: usize, wavenumberPerHertz: f64): void {
  if (count & 1) store<f64>(FREQUENCIES + 8 * count, load<f64>(FREQUENCIES + 8 * (count - 1)));
  blockBytes = LANES * ((count + 1) >> 1);
  for (let at: usize = 0; at < blockBytes; at += LANES) {
    const k = mul(v128.load(FREQUENCIES + at), both(wavenumberPerHertz));
    v128.store(WAVENUMBERS + at, k);
    v128.store(INVERSES + at, over(1, k));
  }
}

/** π/2 in two parts. The first has 33 bits, so that its multiples up to 2²⁰ are exact. */
const HALF_PI_HIGH = 1.5707963267341256;
const HALF_PI_LOW = 6.077100506506192e-11;
/** Adding this rounds a number to a whole one, which then stands in the lowest bits of the sum. */
const ROUNDER = 6755399441055744.0;

/** Fills COSINES and SINES with those of k0 · delay, by Taylor's series within ±π/4. */
export function setTurns(delay: f64): void {
  for (let at: usize = 0; at < blockBytes; at += LANES) {
    const angle = mul(v128.load(WAVENUMBERS + at), both(delay));
    const bits = plusProduct(both(ROUNDER), angle, both(2 / Math.PI));
    const quarters = sub(bits, both(ROUNDER));
    const coarse = minusProduct(angle, quarters, both(HALF_PI_HIGH));
    const x = minusProduct(coarse, quarters, both(HALF_PI_LOW));
    const x2 = mul(x, x);
    const x6 = mul(x2, mul(x2, x2));
    const low = quadratic(x2, -1.0 / 6, 1.0 / 120, -1.0 / 5040);
    const middle = quadratic(x2, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800.0);
    const high = plusProduct(middle, x6, both(-1.0 / 1307674368000.0));
    const sine = plusProduct(x, mul(x, x2), plusProduct(low, x6, high));
    const cosine = f64x2.sqrt(minusProduct(both(1), sine, sine));
    // An odd number of quarter turns swaps the two, and its second bit gives the sign.
    const isOdd = i64x2.neg(v128.and(bits, i64x2.splat(1)));
    v128.store(SINES + at, signed(v128.bitselect(cosine, sine, isOdd), bits));
    v128.store(COSINES + at, signed(v128.bitselect(sine, cosine, isOdd), add(bits, both(1))));
  }
}

function signed(value: v128, quarterBits: v128): v128 {
  return v128.xor(value, i64x2.shl(i64x2.shr_u(quarterBits, 1), 63));
}

/** A squared denominator outside these bounds, or NaN, is not to be trusted. */
export function isTrusted(size: v128): v128 {
  return v128.and(f64x2.lt(size, both(1e280)), f64x2.gt(size, both(1e-280)));
}

/** Writes one complex entry of two neighbouring samples. */
export function storeEntry(at: usize, re: v128, im: v128): void {
  v128.store(at, f64x2.shuffle(re, im, 0, 2));
  v128.store(at + SAMPLE_BYTES, f64x2.shuffle(re, im, 1, 3));
}

/** Writes the absorption of two neighbouring samples, or NaN where they are not to be trusted. */
export function storeAbsorption(sample: usize, absorption: v128, trusted: v128): void {
  const value = v128.bitselect(absorption, both(NaN), trusted);
  store<f64>(sample + 64, f64x2.extract_lane(value, 0));
  store<f64>(sample + 64 + SAMPLE_BYTES, f64x2.extract_lane(value, 1));
}
