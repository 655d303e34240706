import { SAMPLE } from '@fss-stack/core';
import type { Ladder, Section } from '../ladder.js';
import type { Line } from '../line.js';
import { type Block, type Kernel, LARGEST_TRUSTED } from './kernel.js';
import { setTurns } from './turns.js';

// Without loss every matrix is [[a, jb], [jc, d]] with real a, b, c and d, stored in that order.

function reset({ count }: Block, matrices: Float64Array): void {
  matrices.fill(0, 0, 4 * count);
  for (let at = 0; at < 4 * count; at += 4) {
    matrices[at] = 1;
    matrices[at + 3] = 1;
  }
}

function setLine(block: Block, matrices: Float64Array, line: Line): void {
  const { count, turns } = block;
  const impedance = line.impedance[0];
  const admittance = line.admittance[0];
  setTurns(block, line.length[0]);
  for (let i = 0; i < count; i++) {
    const cos = turns[2 * i];
    const sin = turns[2 * i + 1];
    matrices[4 * i] = cos;
    matrices[4 * i + 1] = sin * impedance;
    matrices[4 * i + 2] = sin * admittance;
    matrices[4 * i + 3] = cos;
  }
}

function append(block: Block, chain: Float64Array, section: Section, gap: Float64Array): void {
  const { count, wavenumbers } = block;
  const { shunt, coupling } = section;
  const { terms } = shunt;
  const isSeries = shunt.topology === 'series';
  const p0 = terms[0][0];
  const p1 = terms.length > 1 ? terms[1][0] : 0;
  const p2 = terms.length > 2 ? terms[2][0] : 0;
  const p3 = terms.length > 3 ? terms[3][0] : 0;
  for (let i = 0; i < count; i++) {
    const at = 4 * i;
    const k = wavenumbers[i];
    const k2 = k * k;
    const sum = p0 + k2 * (p1 + k2 * (p2 + k2 * p3));
    const susceptance = isSeries ? k / sum : -sum / k;
    let ga = gap[at];
    let gb = gap[at + 1];
    let gc = gap[at + 2];
    let gd = gap[at + 3];
    if (coupling !== undefined) {
      const mutual = -(coupling[0] + k2 * (coupling[1] + k2 * coupling[2])) / k;
      const factor = 1 + mutual * gb;
      const inverse = 1 / factor;
      gc = (gc + mutual * (1 + factor)) * inverse;
      ga *= inverse;
      gb *= inverse;
      gd *= inverse;
    }
    gc += susceptance * ga;
    gd -= susceptance * gb;
    const a = chain[at];
    const b = chain[at + 1];
    const c = chain[at + 2];
    const d = chain[at + 3];
    chain[at] = a * ga - b * gc;
    chain[at + 1] = a * gb + b * gd;
    chain[at + 2] = c * ga + d * gc;
    chain[at + 3] = d * gd - c * gb;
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
  const e = exit.electric[0];
  const h = exit.magnetic[0];
  const through = Math.sqrt(y) * exit.transmission[0];
  const back = exit.reflection[0];
  const backOffset = exit.power === 0 ? 0 : 1;
  const { s11, s21, s12, s22, absorption, stride } = SAMPLE;
  let isTrusted = true;
  for (let i = 0, at = offset; i < count; i++, at += stride) {
    const ay = chain[4 * i] * y;
    const by = chain[4 * i + 1] * y;
    const d = chain[4 * i + 3];
    const totalRe = ay * e + d * h;
    const totalIm = by * h + chain[4 * i + 2] * e;
    const size = totalRe * totalRe + totalIm * totalIm;
    if (!(size < LARGEST_TRUSTED)) {
      out[at + s11] = NaN;
      isTrusted = false;
      continue;
    }
    const twice = 2 / size;
    const re = totalRe * twice;
    const im = -totalIm * twice;
    out[at + s11] = ay * e * re - by * h * im - 1;
    out[at + s11 + 1] = ay * e * im + by * h * re;
    out[at + s21] = out[at + s12] = through * re;
    out[at + s21 + 1] = out[at + s12 + 1] = through * im;
    out[at + s22] = back * (d * re - by * im) - backOffset;
    out[at + s22 + 1] = back * (d * im + by * re);
    out[at + absorption] = 0;
  }
  return isTrusted;
}

/** Real arithmetic, for a ladder without loss in which every wave travels. */
export const losslessKernel: Kernel = { reset, setLine, append, finish };
