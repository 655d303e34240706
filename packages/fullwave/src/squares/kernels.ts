import { adjacentMedia, FORMULATIONS, type Asymptote } from './formulations.js';
import type { HarmonicLine } from '../floquet/line.js';
import type { LineSolver } from '../floquet/line-solver.js';
import { slotCount, slotWavenumbers, type SpectralAxis } from './nodes.js';
import type { SlotKernel } from './moments.js';
import { hasLoadedKernel, type SummationPlan } from './plan.js';
import type { PatternedSheet } from '../floquet/structure.js';

/**
 * The two scalar kernels of a coupling. Between like unknowns they are A and B of the dyad
 * A·I + B·kk, and between a current and a field they are the TE and the TM kernel over k².
 */
export type KernelPair = readonly [ComplexKernel, ComplexKernel];
export type ComplexKernel = readonly [re: SlotKernel, im: SlotKernel];

/** A lattice at one frequency. */
export interface SquareSpectrum {
  readonly sheets: readonly PatternedSheet[];
  /** Whether its line is the same from either side. */
  readonly isReversible: boolean;
  readonly plan: SummationPlan;
  readonly axes: readonly [SpectralAxis, SpectralAxis];
  readonly solver: LineSolver;
  /** What is taken out of each sheet's kernel with itself, beyond the core, and summed apart. */
  readonly asymptotes: readonly (Asymptote | undefined)[];
}

/** @param index The sheet's place in its group. */
export function asymptoteOf(
  { kappa, touching }: HarmonicLine,
  sheet: PatternedSheet,
  index: number,
): Asymptote | undefined {
  if (hasLoadedKernel(sheet)) return undefined;
  return FORMULATIONS[sheet.unknown].asymptote(adjacentMedia(kappa, touching[index]));
}

const storage = new WeakMap<SummationPlan, KernelPair[]>();

function kernelStorage({ plan, axes }: SquareSpectrum): KernelPair[] {
  const kernels =
    storage.get(plan) ??
    plan.couplings.map(({ count }): KernelPair => {
      const [slotsX, slotsY] = [
        slotCount(plan.nodes, axes[0], count),
        slotCount(plan.nodes, axes[1], count),
      ];
      const empty = (): SlotKernel => ({
        values: new Float64Array(slotsX * slotsY),
        slotsX,
        slotsY,
      });
      return [
        [empty(), empty()],
        [empty(), empty()],
      ];
    });
  storage.set(plan, kernels);
  return kernels;
}

/** Far out, kernels are cubics between steps in ln k of this times the fourth root of the accuracy. */
const FAR_STEP = 1.5;

/** Writes the TE and TM kernels of each coupling at the square of a wavenumber. */
type WaveKernels = (kSquared: number, te: Float64Array, tm: Float64Array) => void;

/** The same from a few solves, for the endless sums of loaded kernels, which are smooth in ln k. */
function interpolated(exact: WaveKernels, { accuracy, couplings }: SummationPlan): WaveKernels {
  const step = FAR_STEP * accuracy ** 0.25;
  const length = 2 * couplings.length;
  const known: Float64Array[] = [];
  const solvedAt = (index: number): Float64Array => {
    const both = new Float64Array(2 * length);
    exact(Math.exp(2 * index * step), both.subarray(0, length), both.subarray(length));
    return both;
  };
  return (kSquared, te, tm) => {
    const place = Math.log(kSquared) / (2 * step);
    const first = Math.floor(place) - 1;
    const u = place - first;
    const a = (known[first] ??= solvedAt(first));
    const b = (known[first + 1] ??= solvedAt(first + 1));
    const c = (known[first + 2] ??= solvedAt(first + 2));
    const d = (known[first + 3] ??= solvedAt(first + 3));
    const ofA = ((1 - u) * (u - 2) * (u - 3)) / 6;
    const ofB = (u * (u - 2) * (u - 3)) / 2;
    const ofC = (u * (1 - u) * (u - 3)) / 2;
    const ofD = (u * (u - 1) * (u - 2)) / 6;
    for (let at = 0, next = length; at < length; at++, next++) {
      te[at] = ofA * a[at] + ofB * b[at] + ofC * c[at] + ofD * d[at];
      tm[at] = ofA * a[next] + ofB * b[next] + ofC * c[next] + ofD * d[next];
    }
  };
}

/** Every coupling's kernels, without the fundamental harmonic. They are good until the next call. */
export function couplingKernels(spectrum: SquareSpectrum): KernelPair[] {
  const { sheets, plan, axes, solver, asymptotes } = spectrum;
  const { couplings, nodes } = plan;
  const kernels = kernelStorage(spectrum);
  const most = couplings.reduce((largest, { count }) => Math.max(largest, count), 0);
  const [kx, ky] = axes.map((axis) => slotWavenumbers(nodes, axis, most));
  const [coreX, coreY] = axes.map((axis) => slotCount(nodes, axis, nodes.core + 1));
  const areAlike = axes[0].folded === axes[1].folded && axes[0].offset === axes[1].offset;
  const te = new Float64Array(2 * couplings.length);
  const tm = new Float64Array(2 * couplings.length);
  const exact: WaveKernels = (kSquared, ofTe, ofTm) => {
    solver.setHarmonic(kSquared);
    solver.setPolarization(false);
    solver.kernels(couplings, ofTe);
    solver.setPolarization(true);
    solver.kernels(couplings, ofTm);
  };
  const far = interpolated(exact, plan);
  const [nearX, nearY] = axes.map((axis) => slotCount(nodes, axis, plan.nearCount));

  for (let x = 0; x < kx.length; x++) {
    for (let y = x === 0 ? 1 : areAlike ? x : 0; y < ky.length; y++) {
      const kSquared = kx[x] * kx[x] + ky[y] * ky[y];
      const inverse = 1 / kSquared;
      const tail = x >= coreX || y >= coreY ? Math.sqrt(inverse) : 0;
      if (x < nearX && y < nearY) exact(kSquared, te, tm);
      else far(kSquared, te, tm);
      for (let index = 0; index < couplings.length; index++) {
        const pair = kernels[index];
        const { slotsX, slotsY } = pair[0][0];
        if (x >= slotsX || y >= slotsY) continue;
        const { row, column } = couplings[index];
        const { unknown } = sheets[row];
        const areLike = unknown === sheets[column].unknown;
        const asymptote = row === column ? asymptotes[row] : undefined;
        // A magnetic current is turned by a right angle, so TE and TM trade places.
        const across = areLike && unknown === 'field' ? tm : te;
        const along = across === te ? tm : te;
        for (let part = 0; part < 2; part++) {
          const a = across[2 * index + part];
          let first = areLike ? a : a * inverse;
          let second = (along[2 * index + part] - (areLike ? a : 0)) * inverse;
          if (asymptote) {
            first -= tail * (asymptote.current[0][part] + inverse * asymptote.current[1][part]);
            second -= tail * (asymptote.charge[0][part] + inverse * asymptote.charge[1][part]);
          }
          pair[0][part].values[x * slotsY + y] = first;
          pair[1][part].values[x * slotsY + y] = second;
          if (!areAlike) continue;
          pair[0][part].values[y * slotsY + x] = first;
          pair[1][part].values[y * slotsY + x] = second;
        }
      }
    }
  }
  return kernels;
}

/** 1/k and 1/k³ on every slot beyond the core. */
export function staticKernels({ plan: { nodes }, axes }: SquareSpectrum): [SlotKernel, SlotKernel] {
  const [kx, ky] = axes.map((axis) => slotWavenumbers(nodes, axis, nodes.indices.length));
  const [coreX, coreY] = axes.map((axis) => slotCount(nodes, axis, nodes.core + 1));
  const first = new Float64Array(kx.length * ky.length);
  const third = new Float64Array(first.length);
  for (let x = 0; x < kx.length; x++) {
    for (let y = x < coreX ? coreY : 0; y < ky.length; y++) {
      const inverse = 1 / Math.sqrt(kx[x] * kx[x] + ky[y] * ky[y]);
      first[x * ky.length + y] = inverse;
      third[x * ky.length + y] = inverse * inverse * inverse;
    }
  }
  const slots = { slotsX: kx.length, slotsY: ky.length };
  return [
    { values: first, ...slots },
    { values: third, ...slots },
  ];
}
