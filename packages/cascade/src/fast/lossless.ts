import { SAMPLE, vacuumWavenumber } from '@fss-stack/core';
import type { Ladder } from '../ladder.js';
import { LARGEST_ANGLE, quarterTurns, remainder, smallCosine, smallSine } from './series.js';
import { type FlatLine, LARGEST_TRUSTED, type Step } from './steps.js';

/**
 * The kernel for a ladder without loss in which every wave travels. Each of its matrices is
 * [[a, jb], [jc, d]] with real a, b, c and d. `ladderScattering` is its readable twin.
 */
export function sweepLossless(
  steps: readonly Step[],
  { entry, exit }: Ladder,
  frequenciesHz: Float64Array,
  out: Float64Array,
): boolean {
  const y = entry.magnetic[0] / entry.electric[0];
  const yElectric = y * exit.electric[0];
  const electric = exit.electric[0];
  const magnetic = exit.magnetic[0];
  const through = Math.sqrt(y) * exit.transmission[0];
  const back = exit.reflection[0];
  const backOffset = exit.power === 0 ? 0 : 1;
  const perHertz = vacuumWavenumber(1);
  const { s11, s21, s12, s22, absorption, stride } = SAMPLE;
  let isTrusted = true;

  for (let i = 0, at = 0; i < frequenciesHz.length; i++, at += stride) {
    const k = frequenciesHz[i] * perHertz;
    const k2 = k * k;
    const inverseK = 1 / k;
    let a = 1, b = 0, c = 0, d = 1; // prettier-ignore
    // The product of the lines that were evaluated last.
    let known: FlatLine | undefined;
    let ga = 1, gb = 0, gc = 0, gd = 1; // prettier-ignore

    for (let n = 0; n < steps.length; n++) {
      const step = steps[n];
      // The shunt: theory.md (6).
      const sum = step.p0 + k2 * (step.p1 + k2 * (step.p2 + k2 * step.p3));
      const susceptance = step.isSeries === true ? k / sum : -sum * inverseK;
      a -= b * susceptance;
      c += d * susceptance;
      if (step.line === undefined) continue;

      // The lines: theory.md (11).
      for (
        let line: FlatLine | undefined = step.line === known ? undefined : step.line;
        line !== undefined;
        line = line.next
      ) {
        const angle = k * line.delay;
        const quarters = quarterTurns(angle);
        const sine = angle < LARGEST_ANGLE ? smallSine(remainder(angle, quarters)) : NaN;
        const cosine = smallCosine(sine);
        const sign = 1 - (quarters & 2);
        const cos = sign * (quarters & 1 ? -sine : cosine);
        const sin = sign * (quarters & 1 ? cosine : sine);
        const lb = sin * line.zRe;
        const lc = sin * line.yRe;
        if (line === step.line) {
          ga = gd = cos;
          gb = lb;
          gc = lc;
          continue;
        }
        const nextA = ga * cos - gb * lc;
        const nextC = gc * cos + gd * lc;
        gb = ga * lb + gb * cos;
        gd = gd * cos - gc * lb;
        ga = nextA;
        gc = nextC;
      }
      known = step.line;

      // The coupling across them: theory.md (19).
      let bridged = gc;
      if (step.isCoupled === true) {
        const mutual = -(step.m0 + k2 * (step.m1 + k2 * step.m2)) * inverseK;
        const factor = 1 + mutual * gb;
        const inverse = 1 / factor;
        bridged += mutual * (1 + factor);
        a *= inverse;
        b *= inverse;
        c *= inverse;
        d *= inverse;
      }
      const nextA = a * ga - b * bridged;
      const nextC = c * ga + d * bridged;
      b = a * gb + b * gd;
      d = d * gd - c * gb;
      a = nextA;
      c = nextC;
    }

    // The ports: theory.md (14).
    b *= y;
    const frontRe = a * yElectric;
    const frontIm = b * magnetic;
    const totalRe = frontRe + d * magnetic;
    const totalIm = frontIm + c * electric;
    const size = totalRe * totalRe + totalIm * totalIm;
    if (!(size < LARGEST_TRUSTED && size > 0)) {
      out[at + s11] = NaN;
      isTrusted = false;
      continue;
    }
    const twice = 2 / size;
    const re = totalRe * twice;
    const im = -totalIm * twice;
    out[at + s11] = frontRe * re - frontIm * im - 1;
    out[at + s11 + 1] = frontRe * im + frontIm * re;
    out[at + s21] = out[at + s12] = through * re;
    out[at + s21 + 1] = out[at + s12 + 1] = through * im;
    out[at + s22] = back * (d * re - b * im) - backOffset;
    out[at + s22 + 1] = back * (d * im + b * re);
    out[at + absorption] = 0;
  }
  return isTrusted;
}
