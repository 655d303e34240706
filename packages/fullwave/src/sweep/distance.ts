// How far apart two sweeps are in S, which is what every error is judged by.
import { SAMPLE } from '@fss-stack/core';
import type { Discretisation, ScatteringProblem } from '../floquet/discretisation.js';
import type { AdaptiveSweep } from './adaptive-sweep.js';
import type { SweepDistances } from './level-correction.js';
import { layoutOf } from './sheet-matrix.js';
import { samplerOf, samplesOf, type SweepSum } from './waves.js';

/** Two levels are compared at no more frequencies than this. */
const MOST_COMPARED = 4001;

/** The co- and cross-polarised samples by which two solutions are compared, over their error factors. */
export function respond(
  problem: ScatteringProblem,
  { symmetry }: Discretisation,
  sweeps: SweepSum,
): Float64Array[] {
  const stride = Math.ceil(problem.frequenciesHz.length / MOST_COMPARED);
  const compared = problem.frequenciesHz.filter((_, i) => i % stride === 0);
  const samples = samplesOf(samplerOf(problem, symmetry, sweeps), compared);
  const factors = problem.errorFactorAt && compared.map(problem.errorFactorAt);
  if (!factors) return samples;
  return samples.map((all) =>
    all.map((value, at) => value / factors[Math.floor(at / SAMPLE.stride)]),
  );
}

/** The largest distance between the S-parameters of two sets of samples. */
export function largestChange(
  from: readonly Float64Array[],
  to: readonly Float64Array[],
  first = 0,
  end = from[0].length / SAMPLE.stride,
): number {
  let largest = 0;
  from.forEach((values, array) => {
    for (
      let origin = first * SAMPLE.stride;
      origin < end * SAMPLE.stride;
      origin += SAMPLE.stride
    ) {
      for (let at = origin; at < origin + SAMPLE.absorption; at += 2) {
        const squared =
          (values[at] - to[array][at]) ** 2 + (values[at + 1] - to[array][at + 1]) ** 2;
        largest = Math.max(largest, squared);
      }
    }
  });
  return Math.sqrt(largest);
}

/** For a problem with no more than {@link MOST_COMPARED} frequencies. */
export function distancesOf(problem: ScatteringProblem, level: Discretisation): SweepDistances {
  const responses = new Map<AdaptiveSweep, Float64Array[]>();
  const responseOf = (sweep: AdaptiveSweep): Float64Array[] => {
    const response = responses.get(sweep) ?? respond(problem, level, [[sweep, 1]]);
    responses.set(sweep, response);
    return response;
  };
  return (a, b) =>
    problem.frequenciesHz.map((_, at) => largestChange(responseOf(a), responseOf(b), at, at + 1));
}

/**
 * Whether a polynomial may correct a sweep: one with no grating lobe and no pole. Plates are so costly
 * that it is tried with poles too, and dropped where it fails on the last change.
 */
export function isCorrectable(
  { frequenciesHz, structure }: ScatteringProblem,
  level: Discretisation,
  sweep: AdaptiveSweep,
): boolean {
  const hasPlates = structure.sheets.some(({ face }) => face);
  const { lobesAt } = layoutOf(structure, level.symmetry);
  return (
    frequenciesHz.length <= MOST_COMPARED &&
    (sweep.isSmoothOver(frequenciesHz) || (hasPlates && sweep.isInterpolated)) &&
    frequenciesHz.every((hz) => sweep.lengthAt(hz) === lobesAt)
  );
}
