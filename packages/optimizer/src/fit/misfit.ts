import { SAMPLE, type Complex, type Sampler, type SamplerScope } from '@fss-stack/core';
import {
  frequenciesOf,
  incidenceOf,
  incidencesOf,
  isSameIncidence,
  wrapDegrees,
  type Trace,
} from './trace.js';

const RADIANS = Math.PI / 180;

/**
 * The design's value minus the data's at one point: the complex difference where the data has both
 * parts, and otherwise that of the magnitudes, or of the phases in radians. An analyser's noise is
 * about the same size at every level, so linear differences weigh all points fairly, as dB would not.
 */
export function differenceAt(trace: Trace, at: number, [re, im]: Complex): number[] {
  const [magnitude, phase] = [trace.magnitude?.[at], trace.phaseDeg?.[at]];
  if (phase === undefined) return [Math.hypot(re, im) - (magnitude ?? NaN)];
  if (magnitude === undefined) return [wrapDegrees(Math.atan2(im, re) / RADIANS - phase) * RADIANS];
  return [re - magnitude * Math.cos(phase * RADIANS), im - magnitude * Math.sin(phase * RADIANS)];
}

/** The differences between a stack and some traces, laid out for a least-squares fit. */
export interface Misfit {
  /** One for each incidence of the data. */
  readonly scopes: readonly SamplerScope[];
  /** @param samplers The stack's, one for each scope. */
  readonly residuals: (samplers: readonly Sampler[]) => number[];
}

export function misfitOf(traces: readonly Trace[], tolerance?: number): Misfit {
  const views = incidencesOf(traces).map((incidence) => {
    const own = traces.filter((trace) => isSameIncidence(incidenceOf(trace), incidence));
    const frequenciesHz = Float64Array.from(frequenciesOf(own));
    const places = new Map([...frequenciesHz].map((hertz, at) => [hertz, at * SAMPLE.stride]));
    const [te, tm] = [0, 1].map(() => new Float64Array(frequenciesHz.length * SAMPLE.stride));
    const band = [frequenciesHz[0], frequenciesHz[frequenciesHz.length - 1]] as const;
    const rows = own.map((trace) => ({
      trace,
      samples: trace.polarization === 'TM' ? tm : te,
      offsets: trace.frequenciesHz.map(
        (hertz) => (places.get(hertz) ?? 0) + SAMPLE[trace.parameter],
      ),
    }));
    return { scope: { incidence, bandsHz: [band], tolerance }, frequenciesHz, te, tm, rows };
  });
  return {
    scopes: views.map(({ scope }) => scope),
    residuals: (samplers) => {
      const residuals: number[] = [];
      views.forEach(({ frequenciesHz, te, tm, rows }, view) => {
        samplers[view](frequenciesHz, te, tm);
        for (const { trace, samples, offsets } of rows) {
          offsets.forEach((offset, at) => {
            residuals.push(...differenceAt(trace, at, [samples[offset], samples[offset + 1]]));
          });
        }
      });
      return residuals;
    },
  };
}
