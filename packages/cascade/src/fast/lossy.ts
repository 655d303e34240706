import { SAMPLE } from '@fss-stack/core';
import type { Ladder, Section } from '../ladder.js';
import type { Line } from '../line.js';
import { type Block, type Kernel, LARGEST_TRUSTED } from './kernel.js';
import { setTurns } from './turns.js';

// A matrix [[a, b], [c, d]] is eight numbers in that order, each real part before its imaginary one.

/** Below this attenuation in nepers, five terms of their series give cosh and sinh to 1e-16. */
const SMALL_ATTENUATION = 0.1;

function reset({ count }: Block, matrices: Float64Array): void {
  matrices.fill(0, 0, 8 * count);
  for (let at = 0; at < 8 * count; at += 8) {
    matrices[at] = 1;
    matrices[at + 6] = 1;
  }
}

function setLine(block: Block, matrices: Float64Array, line: Line): void {
  const { count, wavenumbers, turns } = block;
  const zRe = line.impedance[0];
  const zIm = line.impedance[1];
  const yRe = line.admittance[0];
  const yIm = line.admittance[1];
  const decay = -line.length[1];
  setTurns(block, line.length[0]);
  for (let i = 0; i < count; i++) {
    const at = 8 * i;
    const x = wavenumbers[i] * decay;
    const x2 = x * x;
    let cosh = 1 + x2 * (1 / 2 + x2 * (1 / 24 + x2 * (1 / 720 + x2 * (1 / 40320))));
    let sinh = x + x * x2 * (1 / 6 + x2 * (1 / 120 + x2 * (1 / 5040 + x2 * (1 / 362880))));
    if (x > SMALL_ATTENUATION) {
      const growth = Math.exp(x);
      cosh = (growth + 1 / growth) / 2;
      sinh = growth - cosh;
    }
    const cos = turns[2 * i];
    const sin = turns[2 * i + 1];
    const jSineRe = cos * sinh;
    const jSineIm = sin * cosh;
    matrices[at] = matrices[at + 6] = cos * cosh;
    matrices[at + 1] = matrices[at + 7] = sin * sinh;
    matrices[at + 2] = jSineRe * zRe - jSineIm * zIm;
    matrices[at + 3] = jSineRe * zIm + jSineIm * zRe;
    matrices[at + 4] = jSineRe * yRe - jSineIm * yIm;
    matrices[at + 5] = jSineRe * yIm + jSineIm * yRe;
  }
}

function append(block: Block, chain: Float64Array, section: Section, gap: Float64Array): void {
  const { count, wavenumbers } = block;
  const { shunt, coupling } = section;
  const { terms, resistance, skin } = shunt;
  const isSeries = shunt.topology === 'series';
  const hasLossyMetal = resistance > 0 || skin > 0;
  const p0Re = terms[0][0];
  const p0Im = terms[0][1];
  const p1Re = terms.length > 1 ? terms[1][0] : 0;
  const p1Im = terms.length > 1 ? terms[1][1] : 0;
  const p2 = terms.length > 2 ? terms[2][0] : 0;
  const p3 = terms.length > 3 ? terms[3][0] : 0;
  for (let i = 0; i < count; i++) {
    const at = 8 * i;
    const k = wavenumbers[i];
    const k2 = k * k;
    const inverseK = 1 / k;

    // The shunt's admittance y: theory.md (6).
    let yRe = (p0Im + k2 * p1Im) * inverseK;
    let yIm = -(p0Re + k2 * (p1Re + k2 * (p2 + k2 * p3))) * inverseK;
    if (isSeries || hasLossyMetal) {
      const flip = isSeries ? 1 : 1 / (yRe * yRe + yIm * yIm);
      const inside = skin > 0 ? skin * Math.sqrt(k) : 0;
      const zRe = yRe * flip + resistance + inside;
      const zIm = (isSeries ? yIm : -yIm * flip) + inside;
      const inverse = 1 / (zRe * zRe + zIm * zIm);
      yRe = zRe * inverse;
      yIm = -zIm * inverse;
    }

    let aRe = gap[at];
    let aIm = gap[at + 1];
    let bRe = gap[at + 2];
    let bIm = gap[at + 3];
    let cRe = gap[at + 4];
    let cIm = gap[at + 5];
    let dRe = gap[at + 6];
    let dIm = gap[at + 7];
    if (coupling !== undefined) {
      // theory.md (19), with a mutual admittance j·mutual.
      const mutual = -(coupling[0] + k2 * (coupling[1] + k2 * coupling[2])) * inverseK;
      const factorRe = 1 + mutual * bIm;
      const factorIm = -mutual * bRe;
      const inverse = 1 / (factorRe * factorRe + factorIm * factorIm);
      const re = factorRe * inverse;
      const im = -factorIm * inverse;
      cRe -= mutual * factorIm;
      cIm += mutual * (1 + factorRe);
      let old = aRe;
      aRe = old * re - aIm * im;
      aIm = old * im + aIm * re;
      old = bRe;
      bRe = old * re - bIm * im;
      bIm = old * im + bIm * re;
      old = cRe;
      cRe = old * re - cIm * im;
      cIm = old * im + cIm * re;
      old = dRe;
      dRe = old * re - dIm * im;
      dIm = old * im + dIm * re;
    }
    cRe += yRe * aRe - yIm * aIm;
    cIm += yRe * aIm + yIm * aRe;
    dRe += yRe * bRe - yIm * bIm;
    dIm += yRe * bIm + yIm * bRe;

    for (let row = at; row < at + 8; row += 4) {
      const leftRe = chain[row];
      const leftIm = chain[row + 1];
      const rightRe = chain[row + 2];
      const rightIm = chain[row + 3];
      chain[row] = leftRe * aRe - leftIm * aIm + (rightRe * cRe - rightIm * cIm);
      chain[row + 1] = leftRe * aIm + leftIm * aRe + (rightRe * cIm + rightIm * cRe);
      chain[row + 2] = leftRe * bRe - leftIm * bIm + (rightRe * dRe - rightIm * dIm);
      chain[row + 3] = leftRe * bIm + leftIm * bRe + (rightRe * dIm + rightIm * dRe);
    }
  }
}

/** theory.md (14). */
function finish(
  { count }: Block,
  chain: Float64Array,
  { entry, exit }: Ladder,
  out: Float64Array,
  offset: number,
): boolean {
  const y = entry.magnetic[0] / entry.electric[0];
  const eRe = exit.electric[0];
  const eIm = exit.electric[1];
  const hRe = exit.magnetic[0];
  const hIm = exit.magnetic[1];
  const throughRe = Math.sqrt(y) * exit.transmission[0];
  const throughIm = Math.sqrt(y) * exit.transmission[1];
  const backRe = exit.reflection[0];
  const backIm = exit.reflection[1];
  const { power } = exit;
  const backOffset = power === 0 ? 0 : 1;
  const { s11, s21, s12, s22, absorption, stride } = SAMPLE;
  let isTrusted = true;
  for (let i = 0, at = offset; i < count; i++, at += stride) {
    const aRe = chain[8 * i] * y;
    const aIm = chain[8 * i + 1] * y;
    const bRe = chain[8 * i + 2] * y;
    const bIm = chain[8 * i + 3] * y;
    const cRe = chain[8 * i + 4];
    const cIm = chain[8 * i + 5];
    const dRe = chain[8 * i + 6];
    const dIm = chain[8 * i + 7];
    const frontRe = aRe * eRe - aIm * eIm + bRe * hRe - bIm * hIm;
    const frontIm = aRe * eIm + aIm * eRe + bRe * hIm + bIm * hRe;
    const totalRe = frontRe + cRe * eRe - cIm * eIm + dRe * hRe - dIm * hIm;
    const totalIm = frontIm + cRe * eIm + cIm * eRe + dRe * hIm + dIm * hRe;
    const size = totalRe * totalRe + totalIm * totalIm;
    if (!(size < LARGEST_TRUSTED && size > 0)) {
      out[at + s11] = NaN;
      isTrusted = false;
      continue;
    }
    const twice = 2 / size;
    const re = totalRe * twice;
    const im = -totalIm * twice;
    const s11Re = frontRe * re - frontIm * im - 1;
    const s11Im = frontRe * im + frontIm * re;
    const s21Re = throughRe * re - throughIm * im;
    const s21Im = throughRe * im + throughIm * re;
    const rearRe = (dRe + bRe) * re - (dIm + bIm) * im;
    const rearIm = (dRe + bRe) * im + (dIm + bIm) * re;
    const lost = 1 - s11Re * s11Re - s11Im * s11Im - power * (s21Re * s21Re + s21Im * s21Im);
    out[at + s11] = s11Re;
    out[at + s11 + 1] = s11Im;
    out[at + s21] = out[at + s12] = s21Re;
    out[at + s21 + 1] = out[at + s12 + 1] = s21Im;
    out[at + s22] = backRe * rearRe - backIm * rearIm - backOffset;
    out[at + s22 + 1] = backRe * rearIm + backIm * rearRe;
    // Every section is passive, so only rounding can make the loss negative.
    out[at + absorption] = lost > 0 ? lost : 0;
  }
  return isTrusted;
}

/** Complex arithmetic, for any ladder without data sections. */
export const lossyKernel: Kernel = { reset, setLine, append, finish };
