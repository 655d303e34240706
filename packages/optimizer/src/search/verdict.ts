// The incidences on which a search's result is judged.
import { pollInterrupt, type Model, type Sampler, type Stack } from '@fss-stack/core';
import { inSlices, LOWEST_ORDER_TOLERANCE } from '@fss-stack/core/internal';
import { distinctIncidences } from '../mask/incidences.js';
import { resolvedPeaks } from '../mask/judge.js';
import type { IncidenceMask } from '../mask/limits.js';
import type { Peak } from '../mask/peaks.js';
import type { Steps } from '../numerics/steps.js';
import { BINDING } from '../tuning.js';
import { costOfPeak } from './binding.js';

/** The response at one incidence, with its peaks. */
export interface Judged {
  readonly sampler: Sampler;
  readonly peaks: readonly Peak[];
}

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

/** The same in each interval of an incidence's scope. */
function clearancesOf(
  { scope }: IncidenceMask,
  peaks: readonly Peak[],
  worst: readonly number[],
): number[] {
  return scope.bandsHz.map(([fromHz, toHz]) =>
    clearanceOf(
      peaks.filter(({ line: { band } }) => band.fromHz >= fromHz && band.toHz <= toHz),
      worst,
    ),
  );
}

/**
 * The incidences that may be the worst in some band, by their indices and within `modelTolerance`.
 * Each of the others is refined only until its error in each band is a small share of what keeps
 * it from being the worst there.
 */
export function* decidingIncidences(
  stack: Stack,
  masks: readonly IncidenceMask[],
  model: Model,
  { modelTolerance, cutoff = Infinity }: { modelTolerance: number; cutoff?: number },
): Steps<Map<number, Judged>> {
  function* solve(index: number, tolerance: number, errorFactors?: number[]): Steps<Judged> {
    yield;
    pollInterrupt();
    const scope = { ...masks[index].scope, tolerance, errorFactors };
    const sampler = yield* inSlices(() => model.sampler(stack, scope));
    return { sampler, peaks: resolvedPeaks(stack, masks[index], sampler) };
  }
  const { errorShare, loosestTolerance, leastGain } = BINDING.verdict;
  const thetaAt = (index: number): number => masks[index].scope.incidence.thetaDeg;
  const all = distinctIncidences(masks, stack, model);
  const deciding = new Map<number, Judged>();
  const inOrder = (): typeof deciding => new Map([...deciding].sort(([a], [b]) => a - b));
  if (all.length < 2 || !model.near || modelTolerance >= loosestTolerance) {
    for (const index of all.toSorted((a, b) => thetaAt(b) - thetaAt(a))) {
      const judged = yield* solve(index, modelTolerance);
      deciding.set(index, judged);
      if (judged.peaks.some((peak) => costOfPeak(peak) > cutoff)) break;
    }
    return inOrder();
  }

  const rough: (readonly Peak[])[] = [];
  for (const index of all) rough[index] = (yield* solve(index, LOWEST_ORDER_TOLERANCE)).peaks;
  const roughWorst = worstByBand(rough.flat());
  const clearances = rough.map((peaks, index) => clearancesOf(masks[index], peaks, roughWorst));
  const leastAt = (index: number): number => Math.min(...clearances[index]);
  const settled: Peak[] = [];
  for (const index of all.toSorted((a, b) => leastAt(a) - leastAt(b))) {
    const allowed = clearances[index].map((each) =>
      Math.max(modelTolerance, Math.min(loosestTolerance, errorShare * each)),
    );
    if (leastAt(index) > 0 && Math.max(...allowed) > leastGain * modelTolerance) {
      const tolerance = Math.min(...allowed);
      const factors = allowed.map((each) => each / tolerance);
      const { sampler, peaks } = yield* solve(index, tolerance, factors);
      const isClear = clearancesOf(masks[index], peaks, worstByBand(settled)).every(
        (each, interval) => factors[interval] * (sampler.errorEstimate ?? 0) < errorShare * each,
      );
      if (isClear) continue;
    }
    const judged = yield* solve(index, modelTolerance);
    settled.push(...judged.peaks);
    deciding.set(index, judged);
  }
  return inOrder();
}
