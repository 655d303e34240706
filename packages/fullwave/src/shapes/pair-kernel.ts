// The kernel between two meshed sheets, split into a tail that is integrated in space and a rest that
// is summed over the first harmonics (docs/internals/fullwave.md, "The sums of a shape").
import { complex, type Complex } from '@fss-stack/core';
import { echoDistance, separation, type GroupSetting } from '../floquet/harmonics.js';
import { lineOf, reluctivityAt, type SheetPair } from '../floquet/line.js';
import { LineSolver } from '../floquet/line-solver.js';
import { isPerfect } from '../floquet/structure.js';
import { BoundedCache } from '../numerics/cache.js';
import {
  KernelTail,
  radialTable,
  TailDictionary,
  type EwaldSplit,
  type RadialTable,
  type SampledKernel,
} from './kernel-tail.js';
import type { SpatialKernel } from './reactions.js';

/** By real and imaginary part: how much there is of each function that joins currents, and charges. */
export type TailShares = readonly (readonly [currents: number[], charges: number[]])[];

/** The latest tables, each with a number that no other has had. */
const tables = new BoundedCache<{ table: RadialTable; id: number }>(
  ({ table }) => 10 * table.values.length,
);
let tableCount = 0;

/** The line of a group at one frequency. It is solved once at each wavenumber, for all the pairs. */
export class SampledLine {
  readonly solver: LineSolver;
  private readonly known = new Map<number, Float64Array[]>();

  constructor(
    { stack, group }: GroupSetting,
    readonly pairs: readonly SheetPair[],
    frequencyHz: number,
  ) {
    this.solver = new LineSolver(lineOf(stack, group, frequencyHz));
  }

  /** The complex kernel of each pair, for TE and for TM. */
  kernelsAt(k: number): Float64Array[] {
    let waves = this.known.get(k);
    if (waves) return waves;
    const { solver, pairs } = this;
    solver.setHarmonic(k * k);
    waves = [false, true].map((isTm) => {
      const kernels = new Float64Array(2 * pairs.length);
      solver.setPolarization(isTm);
      solver.kernels(pairs, kernels);
      return kernels;
    });
    this.known.set(k, waves);
    return waves;
  }
}

/**
 * Between like unknowns the dyadic kernel is A·I + B·kk, so A joins currents and B joins charges.
 * Between a current J and a magnetic one M it is A·(J × M) + B·(k·J)(k × M).
 */
export class PairKernel {
  /** Whether it joins an electric current with a magnetic one. */
  readonly isMixed: boolean;
  /** None where the harmonics that are summed leave nothing. */
  readonly spatial?: SpatialKernel;
  /** The polarisation whose kernel is A: 0 for TE, 1 for TM. */
  private readonly across: number;
  private readonly hasLossyField: boolean;
  private readonly dictionary: TailDictionary;
  private readonly tails: readonly KernelTail[] = [];

  /**
   * @param lines At a few frequencies that span the band.
   * @param hasTail Whether the kernel reaches beyond the harmonics that are summed.
   */
  constructor(
    setting: GroupSetting,
    readonly pair: SheetPair,
    split: EwaldSplit,
    { lines, hasTail, density }: { lines: SampledLine[]; hasTail: boolean; density: number },
  ) {
    const { group } = setting;
    const [first, second] = [group.sheets[pair.row], group.sheets[pair.column]];
    this.isMixed = first.unknown !== second.unknown;
    this.across = !this.isMixed && first.unknown === 'field' ? 1 : 0;
    this.hasLossyField = first === second && first.unknown === 'field' && !isPerfect(first.sheet);
    const height = (2 * Math.PI * separation(setting, first, second)) / group.period;
    this.dictionary = new TailDictionary(
      split,
      height,
      height || 4 * Math.PI * echoDistance(setting, first),
    );
    if (!hasTail) return;

    const kernels = lines.map((line) => this.sample(line));
    this.tails = [0, 1].map((part) => {
      const examples = lines.map((line, at) => ({
        kernel: kernels[at][part],
        size: this.isMixed ? 1 : this.sizeOf(line, part),
      }));
      return new KernelTail(this.dictionary, this.isMixed ? 2 * part : 1, examples);
    });
    const functions = this.tails.flatMap((tail, part) =>
      tail.functions.map((coefficients) => ({
        coefficients,
        asGradient: this.isMixed && part === 1,
      })),
    );
    if (functions.length === 0) return;
    const key = JSON.stringify([
      split,
      height,
      density,
      this.isMixed,
      this.tails.map((tail) => tail.functions.map((each) => [...each])),
    ]);
    const { table, id } = tables.get(key, () => ({
      table: radialTable(this.dictionary, functions),
      id: tableCount++,
    }));
    const currentCount = this.tails[0].functions.length;
    const gaussians = this.dictionary.gaussians(
      functions.map(({ coefficients }) => coefficients),
      density,
    );
    this.spatial = { key: `${id}`, table, gaussians, currentCount, isMixed: this.isMixed, density };
  }

  /** How much of each function of the tail there is at the frequency of a line. */
  sharesAt(line: SampledLine): TailShares {
    if (!this.spatial) return [];
    const [currents, charges] = this.sample(line).map((kernel, at) =>
      this.tails[at].sharesOf(kernel),
    );
    return [0, 1].map((part) => [currents[part], charges[part]]);
  }

  /**
   * Takes from a harmonic's kernels what the integrals in space give that harmonic.
   *
   * @param kernels The real and the imaginary part for TE, and then for TM, from `at`.
   */
  subtractTail(
    solver: LineSolver,
    shares: TailShares,
    k: number,
    kernels: Float64Array,
    at: number,
  ): void {
    if (!this.spatial) return;
    const values = this.dictionary.spectral(k);
    const loss = this.lossOfField(solver, k);
    shares.forEach(([currents, charges], part) => {
      const a = this.tails[0].valueOf(currents, values);
      const b = this.tails[1].valueOf(charges, values) + loss[part];
      kernels[at + 2 * this.across + part] -= a;
      kernels[at + 2 * (1 - this.across) + part] -= a + k * k * b;
    });
  }

  /** The part of B by which lossy metal limits a field's TE kernel. The Gram matrix stands for it. */
  private lossOfField({ line }: LineSolver, k: number): Complex {
    if (!this.hasLossyField) return complex.ZERO;
    const stiffness = complex.scale(reluctivityAt(line, this.pair.row), 2 / line.kappa);
    const layer = complex.multiply(line.elements[line.places[this.pair.row]].value, stiffness);
    const saturation = complex.add(complex.ONE, complex.scale(layer, k));
    return complex.divide(complex.multiply(layer, stiffness), saturation);
  }

  /** A and B of the pair at some place among those of a line, at one wavenumber. */
  private scalarKernels(line: SampledLine, place: number, k: number): Complex[] {
    const waves = line.kernelsAt(k);
    const [a, along] = [waves[this.across], waves[1 - this.across]];
    const [re, im] = [2 * place, 2 * place + 1];
    return [
      [a[re], a[im]],
      [(along[re] - a[re]) / (k * k), (along[im] - a[im]) / (k * k)],
    ];
  }

  /** The size of k·A or of k·B in the kernels of the two sheets with themselves. */
  private sizeOf(line: SampledLine, part: number): number {
    const k = this.dictionary.split.highest;
    const [first, second] = [this.pair.row, this.pair.column].map((sheet) => {
      const place = line.pairs.findIndex(({ row }) => row === sheet);
      return complex.magnitude(this.scalarKernels(line, place, k)[part]);
    });
    return k * Math.sqrt(first * second);
  }

  private sample(line: SampledLine): SampledKernel[] {
    const { samples } = this.dictionary;
    const place = line.pairs.indexOf(this.pair);
    const [aRe, aIm, bRe, bIm] = [0, 1, 2, 3].map(() => new Float64Array(samples.length));
    for (let at = 0; at < samples.length; at++) {
      const [a, b] = this.scalarKernels(line, place, samples[at]);
      const loss = this.lossOfField(line.solver, samples[at]);
      aRe[at] = a[0];
      aIm[at] = a[1];
      bRe[at] = b[0] - loss[0];
      bIm[at] = b[1] - loss[1];
    }
    return [
      [aRe, aIm],
      [bRe, bIm],
    ];
  }
}
