import { complex, type Model, type Response, type Stack, type Warning } from '@fss-stack/core';
import { differenceAt } from './misfit.js';
import {
  checkTraces,
  frequenciesOf,
  incidenceOf,
  incidencesOf,
  isSameIncidence,
  wrapDegrees,
  type Trace,
} from './trace.js';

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
  const [wave] = response.results.filter(
    (result) =>
      isSameIncidence(result, incidenceOf(data)) &&
      result.polarization === (data.polarization ?? 'TE'),
  );
  const values = data.frequenciesHz.map((hertz) => wave[data.parameter][places.get(hertz) ?? 0]);
  const magnitude = values.map(complex.magnitude);
  const phaseDeg = values.map((value) => (complex.phase(value) * 180) / Math.PI);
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
