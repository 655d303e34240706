// A complex matrix [[a, b], [c, d]] is stored in that order, each real part before its imaginary one.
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

/** The byte offsets of the entries. */
const A: usize = 0;
const B: usize = 32;
const C: usize = 64;
const D: usize = 96;

function put(at: usize, re: v128, im: v128): void {
  v128.store(at, re);
  v128.store(at, im, 16);
}

/** The real part of the entry at `at` times re + j·im. */
function timesRe(at: usize, re: v128, im: v128): v128 {
  return productRe(v128.load(at), v128.load(at, 16), re, im);
}

function timesIm(at: usize, re: v128, im: v128): v128 {
  return productIm(v128.load(at), v128.load(at, 16), re, im);
}

/** Up to 0.1, five terms of the series are good to 1e-16. */
function hyperbolicSine(x: v128): v128 {
  const x2 = mul(x, x);
  const tail = plusProduct(both(1.0 / 6), x2, quadratic(x2, 1.0 / 120, 1.0 / 5040, 1.0 / 362880));
  const series = plusProduct(x, mul(x, x2), tail);
  const isLarge = f64x2.gt(x, both(0.1));
  if (!v128.any_true(isLarge)) return series;
  const exact = f64x2(Math.sinh(f64x2.extract_lane(x, 0)), Math.sinh(f64x2.extract_lane(x, 1)));
  return v128.bitselect(exact, series, isLarge);
}

export function lossyIdentity(matrices: usize): void {
  for (let at = matrices; at < matrices + 8 * blockBytes; at += 8 * LANES) {
    put(at + A, both(1), both(0));
    put(at + B, both(0), both(0));
    put(at + C, both(0), both(0));
    put(at + D, both(1), both(0));
  }
}

/** theory.md (11), for a line of impedance z and admittance y. */
// prettier-ignore
export function lossyLine(
  matrices: usize, delay: f64, decay: f64, zRe: f64, zIm: f64, yRe: f64, yIm: f64,
): void {
  setTurns(delay);
  for (let at: usize = 0; at < blockBytes; at += LANES) {
    const cos = v128.load(COSINES + at), sin = v128.load(SINES + at);
    const sinh = hyperbolicSine(mul(v128.load(WAVENUMBERS + at), both(decay)));
    const cosh = f64x2.sqrt(plusProduct(both(1), sinh, sinh));
    const re = mul(cos, sinh), im = mul(sin, cosh);
    const matrix = matrices + 8 * at;
    put(matrix + A, mul(cos, cosh), mul(sin, sinh));
    put(matrix + B, productRe(re, im, both(zRe), both(zIm)), productIm(re, im, both(zRe), both(zIm)));
    put(matrix + C, productRe(re, im, both(yRe), both(yIm)), productIm(re, im, both(yRe), both(yIm)));
    put(matrix + D, mul(cos, cosh), mul(sin, sinh));
  }
}

/** Multiplies `chain` by a shunt with the terms p, and by `gap` with the coupling m across it. */
// prettier-ignore
export function lossyAppend(
  chain: usize, gap: usize,
  isSeries: bool, p0: f64, p0Im: f64, p1: f64, p1Im: f64, p2: f64, p3: f64, resistance: f64, skin: f64,
  m0: f64, m1: f64, m2: f64,
): void {
  const isCoupled = m0 != 0 || m1 != 0 || m2 != 0;
  const hasLossyMetal = resistance > 0 || skin > 0;
  for (let at: usize = 0; at < blockBytes; at += LANES) {
    const k = v128.load(WAVENUMBERS + at);
    const k2 = mul(k, k);
    const inverseK = v128.load(INVERSES + at);

    // theory.md (6): y starts as P/(j·k0), and ends as the shunt's admittance.
    let yRe = mul(plusProduct(both(p0Im), k2, both(p1Im)), inverseK);
    let yIm = mul(plusProduct(both(p0), k2, quadratic(k2, p1, p2, p3)), f64x2.neg(inverseK));
    if (hasLossyMetal) {
      const flip = isSeries ? both(1) : over(1, norm(yRe, yIm));
      const inside = mul(both(skin), f64x2.sqrt(k));
      yRe = plusProduct(add(inside, both(resistance)), yRe, flip);
      yIm = isSeries ? add(inside, yIm) : minusProduct(inside, yIm, flip);
    }
    if (isSeries || hasLossyMetal) {
      const inverse = over(1, norm(yRe, yIm));
      yRe = mul(yRe, inverse);
      yIm = mul(f64x2.neg(yIm), inverse);
    }

    const right = gap + 8 * at;
    let aRe = v128.load(right, 0), aIm = v128.load(right, 16);
    let bRe = v128.load(right, 32), bIm = v128.load(right, 48);
    let cRe = v128.load(right, 64), cIm = v128.load(right, 80);
    let dRe = v128.load(right, 96), dIm = v128.load(right, 112);
    if (isCoupled) {
      // theory.md (19), with a mutual admittance j·mutual; re + j·im is 1/g.
      const mutual = mul(quadratic(k2, m0, m1, m2), f64x2.neg(inverseK));
      const gRe = plusProduct(both(1), mutual, bIm), minusGIm = mul(mutual, bRe);
      const inverse = over(1, norm(gRe, minusGIm));
      const re = mul(gRe, inverse), im = mul(minusGIm, inverse);
      const bridgedRe = plusProduct(cRe, mutual, minusGIm);
      const bridgedIm = plusProduct(cIm, mutual, add(both(1), gRe));
      aRe = timesRe(right + A, re, im);
      aIm = timesIm(right + A, re, im);
      bRe = timesRe(right + B, re, im);
      bIm = timesIm(right + B, re, im);
      cRe = productRe(bridgedRe, bridgedIm, re, im);
      cIm = productIm(bridgedRe, bridgedIm, re, im);
      dRe = timesRe(right + D, re, im);
      dIm = timesIm(right + D, re, im);
    }
    cRe = add(cRe, productRe(yRe, yIm, aRe, aIm));
    cIm = add(cIm, productIm(yRe, yIm, aRe, aIm));
    dRe = add(dRe, productRe(yRe, yIm, bRe, bIm));
    dIm = add(dIm, productIm(yRe, yIm, bRe, bIm));

    for (let row = chain + 8 * at, end = row + 8 * LANES; row < end; row += 4 * LANES) {
      const firstRe = add(timesRe(row, aRe, aIm), timesRe(row + B, cRe, cIm));
      const firstIm = add(timesIm(row, aRe, aIm), timesIm(row + B, cRe, cIm));
      const secondRe = add(timesRe(row, bRe, bIm), timesRe(row + B, dRe, dIm));
      const secondIm = add(timesIm(row, bRe, bIm), timesIm(row + B, dRe, dIm));
      put(row, firstRe, firstIm);
      put(row + B, secondRe, secondIm);
    }
  }
}

/**
 * Turns CHAIN into SAMPLES by theory.md (14). e, h, t and r are the exit port's electric, magnetic,
 * transmission and reflection. Returns whether all the samples are to be trusted.
 */
// prettier-ignore
export function lossyFinish(
  entry: f64, eRe: f64, eIm: f64, hRe: f64, hIm: f64, tRe: f64, tIm: f64, rRe: f64, rIm: f64, power: f64,
): bool {
  const y = both(entry);
  const throughRe = both(Math.sqrt(entry) * tRe), throughIm = both(Math.sqrt(entry) * tIm);
  const rearOffset = both(power == 0 ? 0 : 1);
  let allTrusted = i64x2.splat(-1);
  for (let at: usize = 0, sample = SAMPLES; at < blockBytes; at += LANES, sample += 2 * SAMPLE_BYTES) {
    const m = CHAIN + 8 * at;
    const frontRe = mul(y, add(timesRe(m + A, both(eRe), both(eIm)), timesRe(m + B, both(hRe), both(hIm))));
    const frontIm = mul(y, add(timesIm(m + A, both(eRe), both(eIm)), timesIm(m + B, both(hRe), both(hIm))));
    const totalRe = add(frontRe, add(timesRe(m + C, both(eRe), both(eIm)), timesRe(m + D, both(hRe), both(hIm))));
    const totalIm = add(frontIm, add(timesIm(m + C, both(eRe), both(eIm)), timesIm(m + D, both(hRe), both(hIm))));
    const size = norm(totalRe, totalIm);
    const twice = over(2, size);
    const re = mul(totalRe, twice), im = mul(f64x2.neg(totalIm), twice);

    const s11Re = sub(productRe(frontRe, frontIm, re, im), both(1));
    const s11Im = productIm(frontRe, frontIm, re, im);
    const s21Re = productRe(throughRe, throughIm, re, im);
    const s21Im = productIm(throughRe, throughIm, re, im);
    const rearRe = plusProduct(timesRe(m + D, re, im), y, timesRe(m + B, re, im));
    const rearIm = plusProduct(timesIm(m + D, re, im), y, timesIm(m + B, re, im));
    const s22Re = sub(productRe(both(rRe), both(rIm), rearRe, rearIm), rearOffset);
    storeEntry(sample, s11Re, s11Im);
    storeEntry(sample + 16, s21Re, s21Im);
    storeEntry(sample + 32, s21Re, s21Im);
    storeEntry(sample + 48, s22Re, productIm(both(rRe), both(rIm), rearRe, rearIm));

    // Every section is passive, so only rounding can make the loss negative.
    const lost = minusProduct(sub(both(1), norm(s11Re, s11Im)), both(power), norm(s21Re, s21Im));
    const trusted = isTrusted(size);
    storeAbsorption(sample, f64x2.pmax(both(0), lost), trusted);
    allTrusted = v128.and(allTrusted, trusted);
  }
  return i64x2.all_true(allTrusted);
}
