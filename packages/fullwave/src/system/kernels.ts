import { complex, complexPermittivity, touchingMedium, type Stack } from '@fss-stack/core';
import type { Asymptote } from '../sheets/formulation.js';
import type { LineSolver } from '../spectrum/line.js';
import { slotCount, slotWavenumbers, type Axis } from '../spectrum/nodes.js';
import type { SlotKernel } from './moments.js';
import type { Plan } from './plan.js';
import { hasLoadedKernel, type PatternedSheet } from './structure.js';

/**
 * The two scalar kernels of a coupling. Between like unknowns they are A and B of the dyad
 * A·I + B·kk, and between a current and a field they are the TE and the TM kernel over k².
 */
export type KernelPair = readonly [ComplexKernel, ComplexKernel];
export type ComplexKernel = readonly [re: SlotKernel, im: SlotKernel];

/** A lattice at one frequency. */
export interface Spectrum {
  readonly sheets: readonly PatternedSheet[];
  readonly plan: Plan;
  readonly axes: readonly [Axis, Axis];
  readonly solver: LineSolver;
  /** The element of the line that each sheet is. */
  readonly places: readonly number[];
  /** What is taken out of each sheet's kernel with itself, beyond the core, and summed apart. */
  readonly asymptotes: readonly (Asymptote | undefined)[];
}

export function asymptoteOf(
  stack: Stack,
  sheet: PatternedSheet,
  kappa: number,
): Asymptote | undefined {
  if (hasLoadedKernel(sheet)) return undefined;
  const before = complexPermittivity(touchingMedium(stack, sheet.layer, -1));
  const after = complexPermittivity(touchingMedium(stack, sheet.layer, 1));
  return sheet.formulation.asymptote({
    kappa,
    sum: complex.add(before, after),
    sumOfSquares: complex.add(complex.multiply(before, before), complex.multiply(after, after)),
  });
}

/** Writes each coupling's kernel for the solver's present harmonic and polarisation. */
function solveCouplings({ plan, solver, places }: Spectrum, out: Float64Array): void {
  let element = 0;
  let currentRe = 0;
  let currentIm = 0;
  for (let index = 0; index < plan.couplings.length; index++) {
    const { row, column } = plan.couplings[index];
    if (row === column) {
      element = places[row] + 1;
      solver.launch(places[row], 1);
      currentRe = solver.re;
      currentIm = solver.im;
      solver.self(places[row]);
    } else {
      solver.re = currentRe;
      solver.im = currentIm;
      for (; element < places[column]; element++) solver.pass(element, 1);
      currentRe = solver.re;
      currentIm = solver.im;
      solver.receive(places[column]);
    }
    out[2 * index] = solver.re;
    out[2 * index + 1] = solver.im;
  }
}

const storage = new WeakMap<Plan, KernelPair[]>();

function kernelStorage({ plan, axes }: Spectrum): KernelPair[] {
  const kernels =
    storage.get(plan) ??
    plan.couplings.map(({ count }): KernelPair => {
      const [slotsX, slotsY] = [slotCount(axes[0], count), slotCount(axes[1], count)];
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

/** Every coupling's kernels, without the fundamental harmonic. They are good until the next call. */
export function couplingKernels(spectrum: Spectrum): KernelPair[] {
  const { sheets, plan, axes, solver, asymptotes } = spectrum;
  const { couplings, nodes } = plan;
  const kernels = kernelStorage(spectrum);
  const most = couplings.reduce((largest, { count }) => Math.max(largest, count), 0);
  const [kx, ky] = axes.map((axis) => slotWavenumbers(nodes, axis, most));
  const [coreX, coreY] = axes.map((axis) => slotCount(axis, nodes.core + 1));
  const areAlike = axes[0].folded === axes[1].folded && axes[0].offset === axes[1].offset;
  const te = new Float64Array(2 * couplings.length);
  const tm = new Float64Array(2 * couplings.length);

  for (let x = 0; x < kx.length; x++) {
    for (let y = x === 0 ? 1 : areAlike ? x : 0; y < ky.length; y++) {
      const kSquared = kx[x] * kx[x] + ky[y] * ky[y];
      const inverse = 1 / kSquared;
      const tail = x >= coreX || y >= coreY ? Math.sqrt(inverse) : 0;
      solver.setHarmonic(kSquared);
      solver.setPolarization(false);
      solveCouplings(spectrum, te);
      solver.setPolarization(true);
      solveCouplings(spectrum, tm);
      for (let index = 0; index < couplings.length; index++) {
        const pair = kernels[index];
        const { slotsX, slotsY } = pair[0][0];
        if (x >= slotsX || y >= slotsY) continue;
        const { row, column } = couplings[index];
        const { unknown } = sheets[row].formulation;
        const areLike = unknown === sheets[column].formulation.unknown;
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
export function staticKernels({ plan: { nodes }, axes }: Spectrum): [SlotKernel, SlotKernel] {
  const [kx, ky] = axes.map((axis) => slotWavenumbers(nodes, axis, nodes.indices.length));
  const [coreX, coreY] = axes.map((axis) => slotCount(axis, nodes.core + 1));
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
