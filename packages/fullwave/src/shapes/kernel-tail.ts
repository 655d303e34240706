// Ewald's split for layered media (docs/internals/fullwave.md, "The sums of a shape"). Beyond the
// harmonics that are summed, a kernel is fitted by erf(ka)/k and Gaussians of k. Each of those is
// short in range as a function of distance, so their sum over all harmonics is an integral in space.
import { dot, leastSquares, spanOf } from '../numerics/orthogonal.js';

/** Where the harmonics end, and how far the rest reaches in space. */
export interface EwaldSplit {
  /** Every harmonic up to this wavenumber is summed. */
  readonly highest: number;
  /** −ln of the share that is neglected, both beyond `highest` and beyond `range`. */
  readonly digits: number;
  /** The widest Gaussian is exp(−k² · width²). */
  readonly width: number;
  readonly range: number;
}

export function ewaldSplit(highest: number, digits: number): EwaldSplit {
  const width = Math.sqrt(digits) / highest;
  return { highest, digits, width, range: 2 * width * Math.sqrt(digits) };
}

/** erfc to 1e-14 absolute, by the series of Abramowitz and Stegun (1964), eq. 7.1.6. */
function erfc(x: number): number {
  if (x > 6) return 0;
  let sum = 0;
  for (let n = 1, term = x; term > 1e-17 * sum; n += 2, term *= (2 * x * x) / n) sum += term;
  return 1 - (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

/** Neighbouring Gaussians differ in width by exp(this / digits), which fits to about exp(−digits). */
const WIDTH_STEP = 3.6;
const SAMPLES_PER_GAUSSIAN = 2.5;
/** A sheet's kernel with itself is fitted over at least this ratio of wavenumbers. */
const LEAST_SPAN = 200;

/** The narrowest Gaussian that stands for the singular function, as a share of the widest. */
const FINEST_WIDTH = 3e-5;

/** Functions of the distance R within the plane, each as Σ weight · exp(−R²/4·width²). */
export interface GaussianSum {
  /** Equal only for equal widths, range and density. */
  readonly key: string;
  readonly widths: readonly number[];
  /** By function. */
  readonly weights: readonly Float64Array[];
  readonly range: number;
  /** More than 1 for a higher accuracy. */
  readonly density: number;
}

/**
 * erfc(R/2w)/(2πR) is the integral of exp(−R²τ²)/π^1.5 over τ from 1/2w. These are the widths and the
 * weights of the trapezoidal rule in x, where τ² = (1 + exp(2x − 2·exp(−x)))/4w².
 */
function singularGaussians({ width, digits }: EwaldSplit): [width: number, weight: number][] {
  const step = Math.PI ** 2 / (2 * (digits + 2));
  const terms: [number, number][] = [];
  for (let x = -Math.log(digits / 2); x < -Math.log(FINEST_WIDTH); x += step) {
    const excess = Math.exp(2 * (x - Math.exp(-x)));
    const root = Math.sqrt(1 + excess);
    const slope = (excess * (1 + Math.exp(-x))) / (2 * width * root);
    terms.push([width / root, (step * slope) / Math.PI ** 1.5]);
  }
  // The narrower ones, whose integrals over the plane fall geometrically, are lumped into the last.
  terms[terms.length - 1][1] /= 1 - Math.exp(-step);
  return terms;
}

/** The functions of k with which the kernels of one pair of sheets are fitted. */
export class TailDictionary {
  /** The wavenumbers at which kernels are sampled, rising. */
  readonly samples: number[] = [];
  private readonly widths: number[] = [];

  /**
   * @param height The distance between the two sheets. Only at 0 is the kernel singular.
   * @param shortest The shortest path of an echo, or of the wave from one sheet to the other.
   */
  constructor(
    readonly split: EwaldSplit,
    readonly height: number,
    shortest: number,
  ) {
    const { highest, digits, width } = split;
    const last = Math.max((height > 0 ? 2 : LEAST_SPAN) * highest, digits / shortest);
    const ratio = Math.exp(WIDTH_STEP / digits);
    for (let s = width; s > 0.5 / last; s /= ratio) this.widths.push(s);
    const step = ratio ** (1 / SAMPLES_PER_GAUSSIAN);
    for (let k = highest / step; k < 8 * last; k *= step) this.samples.push(k);
  }

  /** Each function at a wavenumber. The first is the singular one. */
  spectral(k: number): Float64Array {
    const { widths, split, height } = this;
    const values = new Float64Array(widths.length + 1);
    const x = Math.max(k * split.width, 1e-5);
    if (height === 0) values[0] = (split.width * (1 - erfc(x))) / x;
    widths.forEach((s, at) => (values[at + 1] = Math.exp(-((k * s) ** 2))));
    return values;
  }

  /** Some combinations of the functions, in space. */
  gaussians(functions: readonly Float64Array[], density: number): GaussianSum {
    const { split, height, widths } = this;
    const singular = height === 0 ? singularGaussians(split) : [];
    const weights = functions.map((coefficients) =>
      Float64Array.from([
        ...singular.map(([, weight]) => coefficients[0] * weight),
        ...widths.map((s, at) => coefficients[at + 1] / (4 * Math.PI * s * s)),
      ]),
    );
    return {
      key: [split.width, split.digits, singular.length, widths.length, density].join(),
      widths: [...singular.map(([width]) => width), ...widths],
      weights,
      range: split.range,
      density,
    };
  }

  /**
   * Each function g at the distance R within the plane, times the distance in space. With
   * `asGradient` it is g′/R in place of g.
   */
  spatial(apart: number, asGradient: boolean, out: Float64Array): void {
    const { widths, split, height } = this;
    const squared = apart * apart - height * height;
    out[0] = height === 0 ? erfc(apart / (2 * split.width)) / (2 * Math.PI) : 0;
    for (let at = 0; at < widths.length; at++) {
      const inverse = 0.25 / (widths[at] * widths[at]);
      const value = squared * inverse > 40 ? 0 : Math.exp(-squared * inverse);
      out[at + 1] = ((apart * inverse) / Math.PI) * value * (asGradient ? -2 * inverse : 1);
    }
  }
}

/** Kernels are rounded to steps of this, so that sheets in like surroundings share their integrals. */
const GRID = 2 ** -34;

/** A kernel at the dictionary's samples. */
export type SampledKernel = readonly [re: Float64Array, im: Float64Array];

/**
 * The tail of one scalar kernel over a band. It changes so little in shape that a few fixed functions
 * of k span it, and their integrals serve every frequency.
 */
export class KernelTail {
  /** Each of the few functions, as coefficients of the dictionary. */
  readonly functions: readonly Float64Array[];
  private readonly span: readonly Float64Array[];
  private readonly weights: Float64Array;

  /**
   * @param power The kernel times k to this power is of about one size at every k.
   * @param examples The kernel at some frequencies, each with that size.
   */
  constructor(
    dictionary: TailDictionary,
    power: number,
    examples: readonly { kernel: SampledKernel; size: number }[],
  ) {
    const { samples, split } = dictionary;
    const error = Math.exp(-split.digits);
    this.weights = Float64Array.from(samples, (k) => k ** power);
    const vectors = examples.flatMap(({ kernel, size }) =>
      kernel.map((part) =>
        part.map((value, at) => GRID * Math.round((value * this.weights[at]) / size / GRID)),
      ),
    );
    this.span = spanOf(vectors, 10 * error);
    const rows = samples.map((k) => dictionary.spectral(k));
    const columns = Array.from(rows[0], (_, index) =>
      this.weights.map((weight, at) => weight * rows[at][index]),
    );
    // A coefficient counts by what its function adds to the sum, which is cancelled where it is large.
    const sizes = columns.map((column) => Math.max(...column, split.highest ** power));
    const scaled = columns.map((column, index) => column.map((value) => value / sizes[index]));
    this.functions = leastSquares(scaled, this.span, 0.1 * error).map((coefficients) =>
      coefficients.map((value, index) => value / sizes[index]),
    );
  }

  /** How much of each function a kernel has: the real parts, and the imaginary ones. */
  sharesOf(kernel: SampledKernel): [re: number[], im: number[]] {
    const [re, im] = kernel.map((part) => {
      const weighted = part.map((value, at) => value * this.weights[at]);
      return this.span.map((vector) => dot(vector, weighted));
    });
    return [re, im];
  }

  /** The tail where the dictionary has the given values. */
  valueOf(shares: readonly number[], values: Float64Array): number {
    return shares.reduce((sum, share, at) => sum + share * dot(this.functions[at], values), 0);
  }
}

/** Functions of the distance d in space, each times d, at equal steps of √(d − height). */
export interface RadialTable {
  /** How many functions lie side by side at each step. */
  readonly count: number;
  readonly values: Float64Array;
  readonly height: number;
  /** Steps per unit of √(d − height), and the last step, beyond which all are zero. */
  readonly scale: number;
  readonly last: number;
}

/** Linear interpolation in this many steps is good to exp(−10), and it needs more in proportion. */
const TABLE_STEPS = 1000;

export function radialTable(
  dictionary: TailDictionary,
  functions: readonly { coefficients: Float64Array; asGradient: boolean }[],
): RadialTable {
  const { split, height } = dictionary;
  const last = Math.ceil(TABLE_STEPS * Math.min(30, Math.exp((split.digits - 10) / 2)));
  const scale = last / Math.sqrt(Math.hypot(split.range, height) - height);
  const count = functions.length;
  const values = new Float64Array((last + 2) * count);
  const entries = new Float64Array(functions[0].coefficients.length);
  for (let step = 0; step < last; step++) {
    functions.forEach(({ coefficients, asGradient }, at) => {
      if (asGradient !== functions[at - 1]?.asGradient) {
        dictionary.spatial(height + (step / scale) ** 2, asGradient, entries);
      }
      values[step * count + at] = dot(coefficients, entries);
    });
  }
  return { count, values, height, scale, last };
}
