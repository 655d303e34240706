import { complex, SAMPLE } from '@fss-stack/core';
import { sweepLossless } from './fast/lossless.js';
import { sweepLossy } from './fast/lossy.js';
import { type Kernel, type Step, stepsOf } from './fast/steps.js';
import { type DataSection, type Ladder, ladderScattering, type Section } from './ladder.js';

/** Writes a response at each frequency, laid out as `SAMPLE` says. */
export type Sweep = (frequenciesHz: Float64Array, out: Float64Array) => void;

/** The least loss or gain that is put down to the stack and not to rounding. */
const ROUNDING = 1e-12;

function writePlainly(ladder: Ladder, frequencyHz: number, out: Float64Array, at: number): void {
  const { s11, s21, s12, s22 } = ladderScattering(ladder, frequencyHz);
  const { power } = ladder.exit;
  const lost = 1 - complex.magnitude(s11) ** 2 - power * complex.magnitude(s21) ** 2;
  out.set(s11, at + SAMPLE.s11);
  out.set(s21, at + SAMPLE.s21);
  out.set(s12, at + SAMPLE.s12);
  out.set(power === 0 ? complex.ZERO : s22, at + SAMPLE.s22);
  out[at + SAMPLE.absorption] = Math.abs(lost) < ROUNDING ? 0 : lost;
}

function isCircuit(section: Section | DataSection): section is Section {
  return typeof section !== 'function';
}

function isLossless(step: Step): boolean {
  for (let line = step.line; line; line = line.next)
    if (line.decay !== 0 || line.yIm !== 0) return false;
  return !step.hasLossyMetal && step.p0Im === 0 && step.p1Im === 0;
}

function kernelFor({ exit }: Ladder, steps: readonly Step[]): Kernel {
  const isReal = exit.electric[1] === 0 && exit.magnetic[1] === 0;
  return isReal && steps.every(isLossless) ? sweepLossless : sweepLossy;
}

/**
 * Sweeps by the fastest kernel that fits. Where a product of ABCD matrices does not exist (a wall,
 * an exact resonance, an opaque slab, measured data), star products take over.
 */
export function ladderSweep(ladder: Ladder): Sweep {
  const { sections } = ladder;
  if (!sections.every(isCircuit)) {
    return (frequenciesHz, out) => {
      frequenciesHz.forEach((hz, i) => writePlainly(ladder, hz, out, i * SAMPLE.stride));
    };
  }
  const steps = stepsOf(sections);
  const kernel = kernelFor(ladder, steps);
  return (frequenciesHz, out) => {
    if (kernel(steps, ladder, frequenciesHz, out)) return;
    frequenciesHz.forEach((hz, i) => {
      const at = i * SAMPLE.stride;
      if (Number.isNaN(out[at + SAMPLE.s11])) writePlainly(ladder, hz, out, at);
    });
  };
}
