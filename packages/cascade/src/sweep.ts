import { complex, OPEN, SAMPLE, vacuumWavenumber } from '@fss-stack/core';
import type { Block, Kernel } from './fast/kernel.js';
import { losslessKernel } from './fast/lossless.js';
import { lossyKernel } from './fast/lossy.js';
import { type DataSection, type Ladder, ladderScattering, type Section } from './ladder.js';
import type { Line } from './line.js';

/** Writes a response at each frequency, laid out as `SAMPLE` says. */
export type Sweep = (frequenciesHz: Float64Array, out: Float64Array) => void;

const BLOCK_SIZE = 256;
/** The least gain that is put down to the data and not to rounding. */
const ROUNDING = 1e-12;
const LINES_ALONE: Section = { shunt: OPEN, lines: [] };

interface Workspace extends Block {
  readonly chain: Float64Array;
  readonly gap: Float64Array;
  readonly line: Float64Array;
}

/** One for all sweeps, which never overlap, so that none of them allocates. */
let sharedWorkspace: Workspace | undefined;

function workspace(): Workspace {
  return (sharedWorkspace ??= {
    count: 0,
    wavenumbers: new Float64Array(BLOCK_SIZE),
    turns: new Float64Array(2 * BLOCK_SIZE),
    chain: new Float64Array(8 * BLOCK_SIZE),
    gap: new Float64Array(8 * BLOCK_SIZE),
    line: new Float64Array(8 * BLOCK_SIZE),
  });
}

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

function isLossless({ shunt, lines }: Section): boolean {
  return (
    shunt.resistance === 0 &&
    shunt.skin === 0 &&
    shunt.terms.every((term) => term[1] === 0) &&
    lines.every((line) => line.admittance[1] === 0)
  );
}

function kernelFor({ exit }: Ladder, sections: readonly Section[]): Kernel {
  const isReal = exit.electric[1] === 0 && exit.magnetic[1] === 0;
  return isReal && sections.every(isLossless) ? losslessKernel : lossyKernel;
}

function multiplySections(kernel: Kernel, work: Workspace, sections: readonly Section[]): void {
  kernel.reset(work, work.chain);
  // Equal slabs in a row share one Line, and so one evaluation.
  let lineInGap: Line | undefined;
  for (const section of sections) {
    const { lines } = section;
    if (lines.length === 0) kernel.reset(work, work.gap);
    else if (lines[0] !== lineInGap) kernel.setLine(work, work.gap, lines[0]);
    for (let i = 1; i < lines.length; i++) {
      kernel.setLine(work, work.line, lines[i]);
      kernel.append(work, work.gap, LINES_ALONE, work.line);
    }
    lineInGap = lines.length === 1 ? lines[0] : undefined;
    kernel.append(work, work.chain, section, work.gap);
  }
}

/**
 * Sweeps by a bare product of ABCD matrices, which allocates nothing. Where that product does not
 * exist (a wall, an exact resonance, an opaque slab, measured data), star products take over.
 */
export function ladderSweep(ladder: Ladder): Sweep {
  const { sections } = ladder;
  if (!sections.every(isCircuit)) {
    return (frequenciesHz, out) => {
      frequenciesHz.forEach((hz, i) => writePlainly(ladder, hz, out, i * SAMPLE.stride));
    };
  }
  const kernel = kernelFor(ladder, sections);
  return (frequenciesHz, out) => {
    const work = workspace();
    const { wavenumbers } = work;
    const perHertz = vacuumWavenumber(1);
    for (let start = 0; start < frequenciesHz.length; start += BLOCK_SIZE) {
      const count = Math.min(BLOCK_SIZE, frequenciesHz.length - start);
      work.count = count;
      for (let i = 0; i < count; i++) wavenumbers[i] = frequenciesHz[start + i] * perHertz;
      multiplySections(kernel, work, sections);
      if (kernel.finish(work, work.chain, ladder, out, start * SAMPLE.stride)) continue;
      for (let i = start; i < start + count; i++) {
        const at = i * SAMPLE.stride;
        if (Number.isNaN(out[at + SAMPLE.s11])) writePlainly(ladder, frequenciesHz[i], out, at);
      }
    }
  };
}
