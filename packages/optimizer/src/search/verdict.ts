// The samplers on which a search's result is judged.
import { pollInterrupt, type Model, type Sampler, type Stack } from '@fss-stack/core';
import { inSlices, LOWEST_ORDER_TOLERANCE } from '@fss-stack/core/internal';
import { hasShapes } from '../design/rules.js';
import { distinctIncidences } from '../mask/incidences.js';
import { resolvedPeaks } from '../mask/judge.js';
import type { IncidenceMask } from '../mask/limits.js';
import type { Peak } from '../mask/peaks.js';
import type { Steps } from '../numerics/steps.js';
import { BINDING } from '../tuning.js';

/** The worst violation in each band. */
function worstByBand(peaks: readonly Peak[]): number[] {
  const worst: number[] = [];
  for (const { line, violation } of peaks)
    worst[line.bandIndex] = Math.max(violation, worst[line.bandIndex] ?? -Infinity);
  return worst;
}

/** The least change of an S-parameter that would take one of some peaks to the worst of its band. */
function clearanceOf(peaks: readonly Peak[], worst: readonly number[]): number {
  let least = Infinity;
  for (const { line, violation, frequencyHz } of peaks) {
    const isMagnitude = line.rule.unit === 'dB' && !line.band.axialRatio;
    const highest = worst[line.bandIndex] ?? -Infinity;
    if (!isMagnitude || violation >= highest) return 0;
    const magnitude = (db: number): number =>
      10 ** ((line.limit(frequencyHz) + line.sign * db) / 20);
    least = Math.min(least, Math.abs(magnitude(highest) - magnitude(violation)));
  }
  return least;
}

/**
 * The samplers of the incidences that may be the worst in some band, by their indices and within
 * `tolerance`. On squares, each of the others is refined only until its error is a small share of what
 * keeps it from being the worst.
 */
export function* decidingSamplers(
  stack: Stack,
  masks: readonly IncidenceMask[],
  model: Model,
  tolerance: number,
): Steps<Map<number, Sampler>> {
  function* solve(index: number, within: number): Steps<Sampler> {
    yield;
    pollInterrupt();
    return yield* inSlices(() =>
      model.sampler(stack, { ...masks[index].scope, tolerance: within }),
    );
  }
  const peaksOf = (index: number, sampler: Sampler): Peak[] =>
    resolvedPeaks(stack, masks[index], sampler);
  const { errorShare, loosestTolerance, leastGain } = BINDING.verdict;
  let waiting = distinctIncidences(masks, stack, model);
  const deciding = new Map<number, Sampler>();
  if (waiting.length < 2 || !model.near || hasShapes(stack) || tolerance >= loosestTolerance) {
    for (const index of waiting) deciding.set(index, yield* solve(index, tolerance));
    return deciding;
  }

  const rough: Peak[][] = [];
  for (const index of waiting)
    rough[index] = peaksOf(index, yield* solve(index, LOWEST_ORDER_TOLERANCE));
  const roughWorst = worstByBand(rough.flat());
  const clearances = rough.map((peaks) => clearanceOf(peaks, roughWorst));
  waiting = waiting.toSorted((a, b) => clearances[a] - clearances[b]);
  const settled: Peak[] = [];
  for (const index of waiting) {
    const loose = Math.min(loosestTolerance, errorShare * clearances[index]);
    const isLoose = loose > leastGain * tolerance;
    let sampler = yield* solve(index, isLoose ? loose : tolerance);
    let peaks = peaksOf(index, sampler);
    const error = sampler.errorEstimate ?? 0;
    if (isLoose) {
      if (error < errorShare * clearanceOf(peaks, worstByBand(settled))) continue;
      peaks = peaksOf(index, (sampler = yield* solve(index, tolerance)));
    }
    settled.push(...peaks);
    deciding.set(index, sampler);
  }
  return new Map([...deciding].sort(([a], [b]) => a - b));
}
