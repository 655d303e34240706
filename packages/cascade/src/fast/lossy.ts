import { SAMPLE, vacuumWavenumber } from '@fss-stack/core';
import type { Ladder } from '../ladder.js';
import {
  hyperbolicSine,
  LARGEST_ANGLE,
  quarterTurns,
  remainder,
  smallCosine,
  smallSine,
} from './series.js';
import { type FlatLine, LARGEST_TRUSTED, type Step } from './steps.js';

/**
 * The kernel in complex arithmetic, on the running product [[a, b], [c, d]]. `ladderScattering` is
 * its readable twin.
 */
export function sweepLossy(
  steps: readonly Step[],
  { entry, exit }: Ladder,
  frequenciesHz: Float64Array,
  out: Float64Array,
): boolean {
  const y = entry.magnetic[0] / entry.electric[0];
  const eRe = exit.electric[0], eIm = exit.electric[1]; // prettier-ignore
  const hRe = exit.magnetic[0], hIm = exit.magnetic[1]; // prettier-ignore
  const backRe = exit.reflection[0], backIm = exit.reflection[1]; // prettier-ignore
  const throughRe = Math.sqrt(y) * exit.transmission[0];
  const throughIm = Math.sqrt(y) * exit.transmission[1];
  const { power } = exit;
  const backOffset = power === 0 ? 0 : 1;
  const perHertz = vacuumWavenumber(1);
  const { s11, s21, s12, s22, absorption, stride } = SAMPLE;
  let isTrusted = true;

  for (let i = 0, at = 0; i < frequenciesHz.length; i++, at += stride) {
    const k = frequenciesHz[i] * perHertz;
    const k2 = k * k;
    const inverseK = 1 / k;
    // Starting from the entry's admittance scales the top row by it once and for all.
    let aRe = y, aIm = 0, bRe = 0, bIm = 0, cRe = 0, cIm = 0, dRe = 1, dIm = 0; // prettier-ignore
    // The line that was evaluated last, [[cos, lb], [lc, cos]].
    let known: FlatLine | undefined;
    let cosRe = 1, cosIm = 0, lbRe = 0, lbIm = 0, lcRe = 0, lcIm = 0; // prettier-ignore

    for (let n = 0; n < steps.length; n++) {
      const step = steps[n];
      // The shunt: theory.md (6).
      let yRe = (step.p0Im + k2 * step.p1Im) * inverseK;
      let yIm = -(step.p0 + k2 * (step.p1 + k2 * (step.p2 + k2 * step.p3))) * inverseK;
      if (step.hasLossyMetal === true) {
        const flip = step.isSeries ? 1 : 1 / (yRe * yRe + yIm * yIm);
        const skin = step.skin * Math.sqrt(k);
        yRe = yRe * flip + step.resistance + skin;
        yIm = (step.isSeries ? yIm : -yIm * flip) + skin;
      }
      if (step.isSeries === true || step.hasLossyMetal === true) {
        const inverse = 1 / (yRe * yRe + yIm * yIm);
        yRe *= inverse;
        yIm *= -inverse;
      }
      aRe += bRe * yRe - bIm * yIm;
      aIm += bRe * yIm + bIm * yRe;
      cRe += dRe * yRe - dIm * yIm;
      cIm += dRe * yIm + dIm * yRe;

      // The coupling needs the second column from before the lines, and that of their own product.
      const b0Re = bRe, b0Im = bIm, d0Re = dRe, d0Im = dIm; // prettier-ignore
      let gaRe = 1, gaIm = 0, gbRe = 0, gbIm = 0; // prettier-ignore

      // The lines: theory.md (11).
      for (let line = step.line; line !== undefined; line = line.next) {
        if (line !== known) {
          known = line;
          const angle = k * line.delay;
          const quarters = quarterTurns(angle);
          const sine = angle < LARGEST_ANGLE ? smallSine(remainder(angle, quarters)) : NaN;
          const cosine = smallCosine(sine);
          const sign = 1 - (quarters & 2);
          const cos = sign * (quarters & 1 ? -sine : cosine);
          const sin = sign * (quarters & 1 ? cosine : sine);
          const sinh = hyperbolicSine(k * line.decay);
          const cosh = Math.sqrt(1 + sinh * sinh);
          const jSineRe = cos * sinh;
          const jSineIm = sin * cosh;
          cosRe = cos * cosh;
          cosIm = sin * sinh;
          lbRe = jSineRe * line.zRe - jSineIm * line.zIm;
          lbIm = jSineRe * line.zIm + jSineIm * line.zRe;
          lcRe = jSineRe * line.yRe - jSineIm * line.yIm;
          lcIm = jSineRe * line.yIm + jSineIm * line.yRe;
        }
        let re = aRe * cosRe - aIm * cosIm + (bRe * lcRe - bIm * lcIm);
        let im = aRe * cosIm + aIm * cosRe + (bRe * lcIm + bIm * lcRe);
        let old = bRe;
        bRe = aRe * lbRe - aIm * lbIm + (old * cosRe - bIm * cosIm);
        bIm = aRe * lbIm + aIm * lbRe + (old * cosIm + bIm * cosRe);
        aRe = re;
        aIm = im;
        re = cRe * cosRe - cIm * cosIm + (dRe * lcRe - dIm * lcIm);
        im = cRe * cosIm + cIm * cosRe + (dRe * lcIm + dIm * lcRe);
        old = dRe;
        dRe = cRe * lbRe - cIm * lbIm + (old * cosRe - dIm * cosIm);
        dIm = cRe * lbIm + cIm * lbRe + (old * cosIm + dIm * cosRe);
        cRe = re;
        cIm = im;
        if (line === step.line) {
          gaRe = cosRe;
          gaIm = cosIm;
          gbRe = lbRe;
          gbIm = lbIm;
          continue;
        }
        re = gaRe * cosRe - gaIm * cosIm + (gbRe * lcRe - gbIm * lcIm);
        im = gaRe * cosIm + gaIm * cosRe + (gbRe * lcIm + gbIm * lcRe);
        old = gbRe;
        gbRe = gaRe * lbRe - gaIm * lbIm + (old * cosRe - gbIm * cosIm);
        gbIm = gaRe * lbIm + gaIm * lbRe + (old * cosIm + gbIm * cosRe);
        gaRe = re;
        gaIm = im;
      }

      // The coupling across them, of admittance j·mutual: theory.md (19).
      if (step.isCoupled === true) {
        const mutual = -(step.m0 + k2 * (step.m1 + k2 * step.m2)) * inverseK;
        const factorRe = 1 + mutual * gbIm;
        const factorIm = -mutual * gbRe;
        const extraRe = -mutual * factorIm;
        const extraIm = mutual * (1 + factorRe);
        const inverse = 1 / (factorRe * factorRe + factorIm * factorIm);
        const re = factorRe * inverse;
        const im = -factorIm * inverse;
        let old = aRe + (b0Re * extraRe - b0Im * extraIm);
        aIm += b0Re * extraIm + b0Im * extraRe;
        aRe = old * re - aIm * im;
        aIm = old * im + aIm * re;
        old = cRe + (d0Re * extraRe - d0Im * extraIm);
        cIm += d0Re * extraIm + d0Im * extraRe;
        cRe = old * re - cIm * im;
        cIm = old * im + cIm * re;
        old = bRe;
        bRe = old * re - bIm * im;
        bIm = old * im + bIm * re;
        old = dRe;
        dRe = old * re - dIm * im;
        dIm = old * im + dIm * re;
      }
    }

    // The ports: theory.md (14).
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
