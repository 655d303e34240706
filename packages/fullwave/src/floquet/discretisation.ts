// The seam between the shape of the sheets and the rest of the method. A discretisation gives the
// sheet matrix (docs/internals/fullwave.md); the lines, the sweep and the linear algebra are general.
import type { Incidence, Polarization } from '@fss-stack/core';
import type { ComplexMatrix } from '../linear/index.js';
import { incidentWave, type GroupSetting } from './harmonics.js';
import type { SheetPair } from './line.js';
import { mediaBounds, mediaFrequencies } from './media.js';
import type { SortedStack } from './structure.js';

/** A stack at one incidence, and the frequencies that are asked for: rising and distinct. */
export interface ScatteringProblem {
  readonly structure: SortedStack;
  readonly incidence: Incidence;
  readonly frequenciesHz: readonly number[];
  /** The highest of them, and enough of the others to show how the media change. */
  readonly mediaHz: readonly number[];
  /** How many times the tolerance the error may be at a frequency. 1 where absent. */
  readonly errorFactorAt?: (frequencyHz: number) => number;
}

export function problemOf(
  structure: SortedStack,
  incidence: Incidence,
  frequenciesHz: readonly number[],
): ScatteringProblem {
  const rising = [...new Set(frequenciesHz)].sort((a, b) => a - b);
  return {
    structure,
    incidence,
    frequenciesHz: rising,
    mediaHz: mediaFrequencies(structure.stack, rising),
  };
}

export function highestOf({ frequenciesHz }: ScatteringProblem): number {
  return frequenciesHz[frequenciesHz.length - 1];
}

/** Each group of a problem's sheets, with its wave and its highest frequency. */
export function settingsOf(problem: ScatteringProblem): GroupSetting[] {
  const { structure, incidence, mediaHz } = problem;
  const { stack, groups } = structure;
  const wave = incidentWave(stack, incidence);
  const highestHz = highestOf(problem);
  const media = mediaBounds(stack, mediaHz);
  return groups.map((group) => ({ stack, group, wave, highestHz, media }));
}

/** What the symmetry of the sheets leaves to be solved. */
export interface Channels {
  /** Each lists the polarisations that the sheets mix. */
  readonly channels: readonly { readonly polarizations: readonly Polarization[] }[];
  /** Whether the sheets treat both polarisations alike, so that one channel serves for both. */
  readonly isotropic: boolean;
}

/** Sources that excite every mode. They follow the ports as columns, and as rows, of a reduced matrix. */
export const PROBES = 4;

/**
 * Solves each group of sheets with the fundamental harmonic left out, and reduces it to what that
 * harmonic sees. There is a matrix for each group and channel. Its columns are the ports (by sheet,
 * then by polarisation), the loads and the probes. Its rows are the same, and then TE and TM of each grating lobe.
 */
export type Reducer = (frequencyHz: number) => ComplexMatrix[][];

/** A basis for each sheet of a problem, with the sums that go with it. */
export interface Discretisation {
  readonly symmetry: Channels;
  /** Whether the sheet matrix of perfect metal is even in frequency. */
  readonly isEven: boolean;
  /** Whether a sheet may resonate, so that its matrix is huge at one frequency and zero at another. */
  readonly resonates: boolean;
  /** The order of each patterned sheet. */
  readonly orders: readonly number[];
  /** The error falls as the order to minus this power, where that is known. */
  readonly errorExponent?: number;
  /** The relative error allowed in the sums and the interpolation. */
  readonly accuracy: number;
  /** About how many multiplications some frequencies take. Infinite beyond the limit on memory. */
  work(solves: number): number;
  /** The next finer one. A tighter tolerance on S tightens its sums by a larger step. */
  refined(tolerance: number): Discretisation;
  /** The error that is left, given how far S moved from a coarser one, and before that. */
  remainingError(coarser: Discretisation, change: number, changeBefore?: number): number;
  /** The same one on a stack with other dimensions, if it fits. It is smooth in those dimensions. */
  movedTo(structure: SortedStack): Discretisation | undefined;
  reducer(): Reducer;
  /** Lets go of its integrals. A reducer that needs them again computes them again. */
  release?(): void;
}

/** The entries of a block-banded matrix, and the multiplications that eliminate it if it fits. */
export function sizeOfSystem(
  pairs: readonly SheetPair[],
  unknowns: readonly number[],
  mostEntries: number,
): { entries: number; elimination: number } {
  const widths = unknowns.map(() => 0);
  for (const { row, column } of pairs) widths[row] += unknowns[column];
  const total = (power: number): number =>
    widths.reduce((sum, width, row) => sum + unknowns[row] * width ** power, 0);
  return { entries: total(1), elimination: total(1) <= mostEntries ? total(2) : Infinity };
}

/**
 * A half-plane of impedance Zs loses as much as a perfect one whose edge current is cut off at
 * δ/(4·exp(1 + γ)), with δ = 2Zs/(jωμ0) and Euler's γ (docs/internals/fullwave.md, "Lossy metal").
 */
export const EDGE_CUT_OFF = 1 / (4 * Math.exp(1.5772156649));

/** Trades input and output of the first `ports` rows and columns, in place: a partial inverse. */
export function exchangePorts({ rows, columns, re, im }: ComplexMatrix, ports: number): void {
  for (let p = 0; p < ports; p++) {
    const pivot = p * columns + p;
    const norm = re[pivot] * re[pivot] + im[pivot] * im[pivot];
    const inverseRe = re[pivot] / norm;
    const inverseIm = -im[pivot] / norm;
    re[pivot] = -1;
    im[pivot] = 0;
    for (let at = p * columns; at < (p + 1) * columns; at++) {
      const value = -(re[at] * inverseRe - im[at] * inverseIm);
      im[at] = -(re[at] * inverseIm + im[at] * inverseRe);
      re[at] = value;
    }
    for (let i = 0; i < rows; i++) {
      if (i === p) continue;
      const factorRe = re[i * columns + p];
      const factorIm = im[i * columns + p];
      re[i * columns + p] = im[i * columns + p] = 0;
      for (let j = 0, from = p * columns, to = i * columns; j < columns; j++, from++, to++) {
        re[to] += factorRe * re[from] - factorIm * im[from];
        im[to] += factorRe * im[from] + factorIm * re[from];
      }
    }
  }
}
