// Without loss every matrix is [[a, jb], [jc, d]], and is stored as the four real a, b, c and d.
import {
  blockBytes,
  CHAIN,
  COSINES,
  INVERSES,
  isTrusted,
  LANES,
  SAMPLE_BYTES,
  SAMPLES,
  setTurns,
  SINES,
  storeAbsorption,
  storeEntry,
  WAVENUMBERS,
} from './block';
import {
  add,
  both,
  minusProduct,
  mul,
  norm,
  over,
  plusProduct,
  productIm,
  productRe,
  quadratic,
  sub,
} from './lanes';

function storeMatrix(at: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(at, a);
  v128.store(at, b, 16);
  v128.store(at, c, 32);
  v128.store(at, d, 48);
}

export function losslessIdentity(matrices: usize): void {
  for (let at: usize = 0; at < blockBytes; at += LANES) {
    storeMatrix(matrices + 4 * at, both(1), both(0), both(0), both(1));
  }
}

/** theory.md (11). */
export function losslessLine(matrices: usize, delay: f64, impedance: f64, admittance: f64): void {
  setTurns(delay);
  for (let at: usize = 0; at < blockBytes; at += LANES) {
    const cos = v128.load(COSINES + at);
    const sin = v128.load(SINES + at);
    storeMatrix(matrices + 4 * at, cos, mul(sin, both(impedance)), mul(sin, both(admittance)), cos);
  }
}

/** Multiplies `chain` by a shunt with the terms p, and by `gap` with the coupling m across it. */
// prettier-ignore
export function losslessAppend(
  chain: usize, gap: usize,
  isSeries: bool, p0: f64, p1: f64, p2: f64, p3: f64,
  m0: f64, m1: f64, m2: f64,
): void {
  const isCoupled = m0 != 0 || m1 != 0 || m2 != 0;
  for (let at: usize = 0; at < blockBytes; at += LANES) {
    const k = v128.load(WAVENUMBERS + at);
    const k2 = mul(k, k);
    const minusInverse = f64x2.neg(v128.load(INVERSES + at));
    const right = gap + 4 * at;
    let ga = v128.load(right), gb = v128.load(right, 16);
    let gc = v128.load(right, 32), gd = v128.load(right, 48);
    if (isCoupled) {
      // theory.md (19).
      const mutual = mul(quadratic(k2, m0, m1, m2), minusInverse);
      const factor = plusProduct(both(1), mutual, gb);
      const inverse = over(1, factor);
      gc = mul(plusProduct(gc, mutual, add(both(1), factor)), inverse);
      ga = mul(ga, inverse);
      gb = mul(gb, inverse);
      gd = mul(gd, inverse);
    }
    // theory.md (6).
    const sum = plusProduct(both(p0), k2, quadratic(k2, p1, p2, p3));
    const susceptance = isSeries ? f64x2.div(k, sum) : mul(sum, minusInverse);
    gc = plusProduct(gc, susceptance, ga);
    gd = minusProduct(gd, susceptance, gb);

    const left = chain + 4 * at;
    const a = v128.load(left), b = v128.load(left, 16);
    const c = v128.load(left, 32), d = v128.load(left, 48);
    storeMatrix(
      left,
      minusProduct(mul(a, ga), b, gc), plusProduct(mul(a, gb), b, gd),
      plusProduct(mul(c, ga), d, gc), minusProduct(mul(d, gd), c, gb),
    );
  }
}

/** Turns CHAIN into SAMPLES by theory.md (14). Returns whether all of them are to be trusted. */
// prettier-ignore
export function losslessFinish(
  entry: f64, electric: f64, magnetic: f64, transmission: f64, reflection: f64, power: f64,
): bool {
  const through = both(Math.sqrt(entry) * transmission);
  const rearOffset = both(power == 0 ? 0 : 1);
  let allTrusted = i64x2.splat(-1);
  for (let at: usize = 0, sample = SAMPLES; at < blockBytes; at += LANES, sample += 2 * SAMPLE_BYTES) {
    const matrix = CHAIN + 4 * at;
    const b = mul(v128.load(matrix, 16), both(entry));
    const d = v128.load(matrix, 48);
    const frontRe = mul(v128.load(matrix), both(entry * electric));
    const frontIm = mul(b, both(magnetic));
    const totalRe = plusProduct(frontRe, d, both(magnetic));
    const totalIm = plusProduct(frontIm, v128.load(matrix, 32), both(electric));
    const size = norm(totalRe, totalIm);
    const twice = over(2, size);
    const re = mul(totalRe, twice), im = mul(f64x2.neg(totalIm), twice);
    const rearRe = mul(d, both(reflection)), rearIm = mul(b, both(reflection));

    storeEntry(sample, sub(productRe(frontRe, frontIm, re, im), both(1)), productIm(frontRe, frontIm, re, im));
    storeEntry(sample + 16, mul(through, re), mul(through, im));
    storeEntry(sample + 32, mul(through, re), mul(through, im));
    storeEntry(sample + 48, sub(productRe(rearRe, rearIm, re, im), rearOffset), productIm(rearRe, rearIm, re, im));
    const trusted = isTrusted(size);
    storeAbsorption(sample, both(0), trusted);
    allTrusted = v128.and(allTrusted, trusted);
  }
  return i64x2.all_true(allTrusted);
}
