import { projectWaves, SAMPLE } from '@fss-stack/core';
import type { Model, Polarization, Response, Stack, Warning } from '@fss-stack/core';
import { incomingWaves, needsCrossTerms, projectionOf } from '@fss-stack/core/internal';
import type { Band, BandMargin } from '../design/design.js';
import { LimitLine } from '../mask/limits.js';
import { projectTraces } from './projected.js';
import { checkTraces, differenceAt, frequenciesOf, incidenceOf, incidencesOf } from './trace.js';
import { fromPolar, isSameIncidence, toPolar, wrapDegrees } from './trace.js';
import type { Trace } from './trace.js';

/** How far a design lies from one trace. */
export interface TraceComparison {
  readonly data: Trace;
  /** The design at the same frequencies. */
  readonly design: Required<Pick<Trace, 'magnitude' | 'phaseDeg'>>;
  /**
   * At each frequency, |S of the design − S of the data|. Where the data has only a magnitude or
   * only a phase, it is the difference of those, a phase in radians.
   */
  readonly errors: readonly number[];
  readonly rmsError: number;
  readonly maxError: number;
  readonly worstFrequencyHz: number;
  /** Of the linear magnitudes alone, which no reference plane affects. */
  readonly rmsMagnitudeError?: number;
  /** Of the magnitudes in dB, each taken as at least −40 dB, so that nulls do not decide it. */
  readonly rmsErrorDb?: number;
  /** Weighted by the design's power, since a weak wave has no reliable phase. */
  readonly rmsPhaseErrorDeg?: number;
}

/** A stack beside data. */
export interface Comparison {
  readonly traces: readonly TraceComparison[];
  /** Over all points of all traces. */
  readonly rmsError: number;
  readonly maxError: number;
  /** The stack at every frequency and incidence of the data. */
  readonly response: Response;
  readonly warnings: readonly Warning[];
}

const FLOOR = 0.01;

function rms(values: readonly number[], weights?: readonly number[]): number {
  const weighted = values.reduce((sum, value, at) => sum + value ** 2 * (weights?.[at] ?? 1), 0);
  return weighted && Math.sqrt(weighted / (weights?.reduce((a, b) => a + b) ?? values.length));
}

function compareTrace(
  data: Trace,
  response: Response,
  places: Map<number, number>,
): TraceComparison {
  const [te, tm] = response.results.filter((result) => isSameIncidence(result, incidenceOf(data)));
  const own = data.polarization === 'TM' ? tm : te;
  const wave = data.projection ? projectWaves(te, tm, data.projection) : own;
  const values = data.frequenciesHz.map((hertz) => wave[data.parameter][places.get(hertz) ?? 0]);
  const { magnitude, phaseDeg } = toPolar(values);
  const errors = values.map((value, at) => Math.hypot(...differenceAt(data, at, value)));
  const worst = errors.reduce((most, error, at) => (error > errors[most] ? at : most), 0);
  const level = (value: number): number => 20 * Math.log10(Math.max(value, FLOOR));
  return {
    data,
    design: { magnitude, phaseDeg },
    errors,
    rmsError: rms(errors),
    maxError: errors[worst],
    worstFrequencyHz: data.frequenciesHz[worst],
    ...(data.magnitude && {
      rmsMagnitudeError: rms(data.magnitude.map((value, at) => magnitude[at] - value)),
      rmsErrorDb: rms(data.magnitude.map((value, at) => level(magnitude[at]) - level(value))),
    }),
    ...(data.phaseDeg && {
      rmsPhaseErrorDeg: rms(
        data.phaseDeg.map((value, at) => wrapDegrees(phaseDeg[at] - value)),
        magnitude.map((value) => value ** 2),
      ),
    }),
  };
}

/**
 * Solves a stack at the frequencies and angles of the data, and measures the differences.
 *
 * @param options `tolerance` is the error that `fullwave` may leave in an S-parameter.
 */
export function compareTraces(
  stack: Stack,
  traces: readonly Trace[],
  model: Model,
  options: { readonly tolerance?: number } = {},
): Comparison {
  checkTraces(traces, stack.exit);
  const frequenciesHz = frequenciesOf(traces);
  const response = model.solve(stack, frequenciesHz, incidencesOf(traces), options);
  const places = new Map(frequenciesHz.map((hertz, at) => [hertz, at]));
  const compared = traces.map((trace) => compareTrace(trace, response, places));
  const warnings = [...response.warnings];
  const inPhaseOnly = ({ rmsError, rmsMagnitudeError = Infinity }: TraceComparison): boolean =>
    rmsError > 0.1 && rmsError > 5 * rmsMagnitudeError;
  if (compared.filter(inPhaseOnly).length >= compared.length / 2) {
    const message =
      "The magnitudes agree far better than the phases. The data's reference planes may lie off the faces of the stack: shift them, or compare magnitudes only.";
    warnings.push({ code: 'phase-differs', message });
  }
  return {
    traces: compared,
    rmsError: rms(compared.flatMap(({ errors }) => errors)),
    maxError: compared.reduce((most, { maxError }) => Math.max(most, maxError), 0),
    response,
    warnings,
  };
}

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
  record.set(fromPolar(size, degrees), SAMPLE[trace.parameter]);
  record[SAMPLE.absorption] -= size ** 2;
}

/** For each wave that a band limits, the traces that give its quantity. */
function sourcesOf(band: Band, traces: readonly Trace[], isGrounded: boolean): Trace[][] {
  const part = band.quantity.endsWith('Phase') ? 'phaseDeg' : 'magnitude';
  const parameter = band.quantity.startsWith('transmission') ? 's21' : 's11';
  const waves = incomingWaves(band).flatMap((incoming) => projectionOf(band, incoming) ?? []);
  if (needsCrossTerms(band) && band.quantity === 'absorption') return [];
  const isPlain = (polarization: Polarization | undefined): boolean =>
    waves.length === 0 ||
    (band.incoming === undefined &&
      polarization !== undefined &&
      !projectionOf(band, polarization));
  const candidates = [
    ...traces.filter((trace) => !trace.projection && isPlain(trace.polarization)),
    ...waves.flatMap((wave) => projectTraces(traces, parameter, wave)),
  ];
  const usable = candidates.filter((trace) => {
    const { thetaDeg } = incidenceOf(trace);
    const polarization = trace.polarization ?? (thetaDeg === 0 ? band.polarization : 'TE');
    const atAngle = band.thetaDeg?.some((angle) => Math.abs(angle - thetaDeg) < 1e-6) ?? true;
    const isNamed = trace.projection ?? polarization === (band.polarization ?? polarization);
    return trace[part] && atAngle && isNamed;
  });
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
    const incoming = first.projection?.incoming;
    const polarization =
      incoming === 'TM' ? 'TM' : (first.polarization ?? band.polarization ?? 'TE');
    const lines = (['min', 'max'] as const).flatMap((side) => {
      const limit = band[side];
      return limit === undefined ? [] : new LimitLine(band, index, side, limit, polarization);
    });
    const [low, high] = [from, to].map((hertz) => indexBelow(first.frequenciesHz, hertz));
    for (const frequencyHz of [from, ...first.frequenciesHz.slice(low + 1, high + 1), to]) {
      record[SAMPLE.absorption] = 1;
      source.forEach((trace) => sampleInto(record, trace, frequencyHz));
      for (const line of lines) {
        const [value, limit] = [line.value(record, 0, frequencyHz), line.limit(frequencyHz)];
        const margin = line.sign * (limit - value);
        if (least && margin >= least.margin) continue;
        const worst = {
          frequencyHz,
          ...incidenceOf(first),
          polarization,
          ...(incoming !== undefined && { incoming }),
          value,
          limit,
        };
        least = { ...band, index, unit: line.rule.unit, margin, met: margin >= 0, worst };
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
