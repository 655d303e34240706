import { SAMPLE } from '@fss-stack/core';
import type { Incidence, SolveOptions, Stack, WaveResponse } from '@fss-stack/core';
import type { CrossSampler, CrossSamples } from '@fss-stack/core/internal';
import { sampleWaves } from './models.js';

/** Cross-polarised waves that stay below this are the rounding of an exact zero. */
const ROUNDING = 1e-9;

/** As `sampleWaves`, with the cross-polar terms and the power of grating lobes where there are any. */
export function sampleCrossWaves(
  sampler: CrossSampler,
  stack: Stack,
  frequenciesHz: readonly number[],
  incidence: Incidence,
  options: SolveOptions = {},
): WaveResponse[] {
  const blank = (): Float64Array => new Float64Array(frequenciesHz.length * SAMPLE.stride);
  const [own, others] = [0, 1].map((): CrossSamples => ({ TE: blank(), TM: blank() }));
  sampler(Float64Array.from(frequenciesHz), own.TE, own.TM, others);
  const asResults = (pair: CrossSamples): WaveResponse[] =>
    sampleWaves(
      (_, te, tm) => {
        te.set(pair.TE);
        tm.set(pair.TM);
      },
      stack,
      frequenciesHz,
      incidence,
    );
  const waves = options.groupDelay
    ? sampleWaves(sampler, stack, frequenciesHz, incidence, options)
    : asResults(own);
  const reaches = (isCounted: (offset: number) => boolean, floor: number): boolean =>
    [others.TE, others.TM].some((values) =>
      values.some((value, at) => Math.abs(value) > floor && isCounted(at % SAMPLE.stride)),
    );
  // Among the cross-polar samples, the lobes' power has the place of the absorption.
  const hasCross = reaches((offset) => offset !== SAMPLE.absorption, ROUNDING);
  const hasLobes = reaches((offset) => offset === SAMPLE.absorption, 0);
  if (!hasCross && !hasLobes) return waves;
  return asResults(others).map(({ s11, s21, s12, s22, absorption }, index) => ({
    ...waves[index],
    ...(hasCross && { cross: { s11, s21, s12, s22 } }),
    ...(hasLobes && { gratingLobePower: absorption }),
  }));
}
