import { SAMPLE, type Stack } from '@fss-stack/core';
import type { Band } from '../design.js';
import { Track } from '../mask/track.js';
import type { BandMargin } from '../verdict.js';
import { checkTraces, incidenceOf, isSameIncidence, wrapDegrees, type Trace } from './trace.js';

/** How data fares in one band of a mask. */
export interface DataMargin extends BandMargin {
  /** The band's place in the mask. */
  readonly index: number;
  /** Whether the data spans the band's frequencies. Where not, the margin is that of a part. */
  readonly covered: boolean;
}

/** The index of the last of some rising frequencies that is not above `hertz`; 0 if there is none. */
function indexBelow(frequenciesHz: readonly number[], hertz: number): number {
  let [low, high] = [0, frequenciesHz.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (frequenciesHz[middle] <= hertz) low = middle;
    else high = middle;
  }
  return low;
}

/** Writes a trace's value into a sampler's record, with magnitude and phase linear between points. */
function sampleInto(record: Float64Array, trace: Trace, hertz: number): void {
  const { frequenciesHz, magnitude, phaseDeg } = trace;
  const low = indexBelow(frequenciesHz, hertz);
  const high = Math.min(low + 1, frequenciesHz.length - 1);
  const share =
    high > low ? (hertz - frequenciesHz[low]) / (frequenciesHz[high] - frequenciesHz[low]) : 0;
  const size = magnitude ? magnitude[low] + share * (magnitude[high] - magnitude[low]) : 1;
  const degrees = phaseDeg
    ? phaseDeg[low] + share * wrapDegrees(phaseDeg[high] - phaseDeg[low])
    : 0;
  const angle = (degrees * Math.PI) / 180;
  record.set([size * Math.cos(angle), size * Math.sin(angle)], SAMPLE[trace.parameter]);
  record[SAMPLE.absorption] -= size ** 2;
}

/** For each wave that a band limits, the traces that give its quantity. */
function sourcesOf(band: Band, traces: readonly Trace[], isGrounded: boolean): Trace[][] {
  const part = band.quantity.endsWith('Phase') ? 'phaseDeg' : 'magnitude';
  const usable = traces.filter((trace) => {
    const { thetaDeg } = incidenceOf(trace);
    const polarization = trace.polarization ?? (thetaDeg === 0 ? band.polarization : 'TE');
    const atAngle = band.thetaDeg?.some((angle) => Math.abs(angle - thetaDeg) < 1e-6) ?? true;
    return trace[part] && atAngle && polarization === (band.polarization ?? polarization);
  });
  const parameter = band.quantity.startsWith('transmission') ? 's21' : 's11';
  const own = usable.filter((trace) => trace.parameter === parameter);
  if (band.quantity !== 'absorption' || isGrounded) return own.map((trace) => [trace]);
  return own.flatMap((reflection) =>
    usable
      .filter(
        (trace) => trace.parameter === 's21' && trace.polarization === reflection.polarization,
      )
      .filter((trace) => isSameIncidence(incidenceOf(trace), incidenceOf(reflection)))
      .map((transmission) => [reflection, transmission]),
  );
}

function judgeBand(band: Band, index: number, sources: readonly Trace[][]): DataMargin[] {
  let least: Omit<DataMargin, 'covered'> | undefined;
  let covered = true;
  const record = new Float64Array(SAMPLE.stride);
  for (const source of sources) {
    const [first] = source;
    const from = Math.max(band.fromHz, ...source.map(({ frequenciesHz }) => frequenciesHz[0]));
    const to = Math.min(band.toHz, ...source.map(({ frequenciesHz }) => frequenciesHz.at(-1) ?? 0));
    covered &&= from <= band.fromHz * (1 + 1e-9) && to >= band.toHz * (1 - 1e-9);
    if (from > to) continue;
    const polarization = first.polarization ?? band.polarization ?? 'TE';
    const tracks = (['min', 'max'] as const).flatMap((side) => {
      const line = band[side];
      return line === undefined ? [] : new Track(band, index, side, line, polarization);
    });
    const [low, high] = [from, to].map((hertz) => indexBelow(first.frequenciesHz, hertz));
    for (const frequencyHz of [from, ...first.frequenciesHz.slice(low + 1, high + 1), to]) {
      record[SAMPLE.absorption] = 1;
      source.forEach((trace) => sampleInto(record, trace, frequencyHz));
      for (const track of tracks) {
        const [value, limit] = [track.value(record, 0, frequencyHz), track.limit(frequencyHz)];
        const margin = track.sign * (limit - value);
        if (least && margin >= least.margin) continue;
        const worst = { frequencyHz, ...incidenceOf(first), polarization, value, limit };
        least = { ...band, index, unit: track.rule.unit, margin, met: margin >= 0, worst };
      }
    }
  }
  return least ? [{ ...least, covered }] : [];
}

/**
 * The margin of data in each band that it says something about, at its own points and at the band's
 * ends. It is never extrapolated. Its absorption is all that S11 and S21 do not account for.
 */
export function judgeTraces(
  traces: readonly Trace[],
  mask: readonly Band[],
  { exit }: Pick<Stack, 'exit'>,
): DataMargin[] {
  checkTraces(traces, exit);
  return mask.flatMap((band, index) =>
    judgeBand(band, index, sourcesOf(band, traces, exit === 'ground')),
  );
}
