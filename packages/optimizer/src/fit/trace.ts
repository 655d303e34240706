import { InputError, type Incidence, type Polarization, type Stack } from '@fss-stack/core';

/**
 * One measured or simulated S-parameter, with port 1 on the incident side and each port normalised
 * to its own medium. It has a magnitude, a phase or both, with one entry a frequency.
 */
export interface Trace {
  readonly parameter: 's11' | 's21' | 's12' | 's22';
  /** TE where absent, and the angles are 0. */
  readonly polarization?: Polarization;
  readonly thetaDeg?: number;
  readonly phiDeg?: number;
  /** Strictly rising. */
  readonly frequenciesHz: readonly number[];
  /** Linear. */
  readonly magnitude?: readonly number[];
  readonly phaseDeg?: readonly number[];
}

export function incidenceOf({ thetaDeg = 0, phiDeg = 0 }: Trace): Incidence {
  return { thetaDeg, phiDeg };
}

export function isSameIncidence(a: Incidence, b: Incidence): boolean {
  return a.thetaDeg === b.thetaDeg && a.phiDeg === b.phiDeg;
}

/** The incidences of these traces, each once. */
export function incidencesOf(traces: readonly Trace[]): Incidence[] {
  const keyed = traces
    .map(incidenceOf)
    .map((one) => [`${one.thetaDeg} ${one.phiDeg}`, one] as const);
  return [...new Map(keyed).values()];
}

/** The frequencies of these traces, each once and rising. */
export function frequenciesOf(traces: readonly Trace[]): number[] {
  return [...new Set(traces.flatMap((trace) => trace.frequenciesHz))].sort((a, b) => a - b);
}

/** The same angle, from −180° to 180°. */
export function wrapDegrees(degrees: number): number {
  return degrees - 360 * Math.round(degrees / 360);
}

/** A trace with only the points that `keep` accepts. */
export function filterTrace(trace: Trace, keep: (hertz: number, index: number) => boolean): Trace {
  const kept = trace.frequenciesHz.map(keep);
  const pick = (values: readonly number[]): number[] => values.filter((_, at) => kept[at]);
  return {
    ...trace,
    frequenciesHz: pick(trace.frequenciesHz),
    magnitude: trace.magnitude && pick(trace.magnitude),
    phaseDeg: trace.phaseDeg && pick(trace.phaseDeg),
  };
}

function faultOf(trace: Trace, exit: Stack['exit']): string | undefined {
  const { parameter, frequenciesHz, magnitude, phaseDeg } = trace;
  if (!['s11', 's21', 's12', 's22'].includes(parameter)) return 'must be s11, s21, s12 or s22';
  if (exit === 'ground' && parameter !== 's11') return 'does not exist on a ground plane';
  const rises = (hertz: number, at: number): boolean => hertz > (frequenciesHz[at - 1] ?? 0);
  if (frequenciesHz.length === 0 || !frequenciesHz.every(rises)) {
    return 'needs frequencies that rise, from above 0 Hz';
  }
  const parts = [magnitude, phaseDeg].filter((part) => part !== undefined);
  const isWhole = (part: readonly number[]): boolean =>
    part.length === frequenciesHz.length && part.every(Number.isFinite);
  if (parts.length === 0 || !parts.every(isWhole)) {
    return 'needs a finite magnitude, phase or both at each frequency';
  }
  return magnitude?.some((value) => value < 0) ? 'has a negative linear magnitude' : undefined;
}

/** Throws an `InputError` that names the first faulty trace. */
export function checkTraces(traces: readonly Trace[], exit: Stack['exit']): void {
  if (traces.length === 0) throw new InputError('invalid-data', 'There is no data.', 'traces');
  traces.forEach((trace, index) => {
    const fault = faultOf(trace, exit);
    if (!fault) return;
    throw new InputError(
      'invalid-data',
      `The trace ${trace.parameter} ${fault}.`,
      `traces[${index}]`,
    );
  });
}
