// A built stack's response as a polynomial of second degree in its errors. With few errors it takes some
// dozens of solutions to make, and then none.
import { SAMPLE, type Sampler } from '@fss-stack/core';
import type { CrossSampler } from '@fss-stack/core/internal';
import { MONTE_CARLO } from './tuning.js';

/** Whether so many samples are enough to repay the solutions that fix the polynomial in so many errors. */
export function repaysQuadratic(samples: number, errors: number): boolean {
  return samples >= (MONTE_CARLO.quadratic.samplesPerSolution * (errors + 1) * (errors + 2)) / 2;
}

/**
 * The errors, in units of their σ, at which the polynomial is fixed: none, each alone at ±`probeSigmas`,
 * and each pair at +`probeSigmas`. Several errors move one resonance, so their products matter as much
 * as their squares.
 */
export function probeDeviates(errors: number): number[][] {
  const step = MONTE_CARLO.quadratic.probeSigmas;
  const moving = (moved: readonly number[], deviate: number = step): number[] =>
    Array.from({ length: errors }, (_, i) => (moved.includes(i) ? deviate : 0));
  const probes = [moving([])];
  for (let i = 0; i < errors; i++) {
    probes.push(moving([i]), moving([i], -step));
    for (let j = 0; j < i; j++) probes.push(moving([i, j]));
  }
  return probes;
}

/** The polynomial's value at some errors is the sum of its values at the probes, times these. */
export function probeWeights(deviates: readonly number[]): number[] {
  const steps = deviates.map((deviate) => deviate / MONTE_CARLO.quadratic.probeSigmas);
  const total = steps.reduce((sum, step) => sum + step, 0);
  const weights = [0];
  steps.forEach((t, i) => {
    weights.push((t * (t + 1)) / 2 - t * (total - t), (t * (t - 1)) / 2);
    for (let j = 0; j < i; j++) weights.push(t * steps[j]);
  });
  weights[0] = 1 - weights.reduce((sum, weight) => sum + weight);
  return weights;
}

/** TE, TM, and the cross-polar terms of each, one after another. */
const WAVES = 4;

/**
 * The polynomial of the S-parameters.
 * @param solve Gives the sampler for errors in units of their σ.
 * @returns The like, but its samplers know only `frequenciesHz`.
 */
export function quadraticResponse(
  solve: (deviates: readonly number[]) => CrossSampler,
  errors: number,
  frequenciesHz: Float64Array,
): (deviates: readonly number[]) => Sampler {
  const size = frequenciesHz.length * SAMPLE.stride;
  const partOf = (all: Float64Array, wave: number): Float64Array =>
    all.subarray(wave * size, (wave + 1) * size);
  const responses = probeDeviates(errors).map((deviates) => {
    const all = new Float64Array(WAVES * size);
    const cross = { TE: partOf(all, 2), TM: partOf(all, 3) };
    solve(deviates)(frequenciesHz, partOf(all, 0), partOf(all, 1), cross);
    return all;
  });

  return (deviates) => {
    const all = new Float64Array(WAVES * size);
    probeWeights(deviates).forEach((weight, probe) => {
      const response = responses[probe];
      for (let at = 0; at < all.length; at++) all[at] += weight * response[at];
    });
    const sampler: CrossSampler = (_, te, tm, cross) =>
      [te, tm, cross?.TE, cross?.TM].forEach((target, wave) => target?.set(partOf(all, wave)));
    return sampler;
  };
}
