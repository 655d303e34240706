import {
  complex,
  InputError,
  normalIndex,
  transverseIndex,
  vacuumWavenumber,
} from '@fss-stack/core';
import type { Complex, Incidence, Polarization, Stack, WaveProjection } from '@fss-stack/core';

/**
 * One measured or simulated S-parameter, with port 1 on the incident side and each port normalised
 * to its own medium. It has a magnitude, a phase or both, with one entry a frequency.
 */
export interface Trace {
  readonly parameter: 's11' | 's21' | 's12' | 's22';
  /** TE where absent, and the angles are 0. */
  readonly polarization?: Polarization;
  /** In place of `polarization`, for a circular, slant or cross-polarised wave. */
  readonly projection?: WaveProjection;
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

/** How far outside the stack's faces the data's reference planes lie, in metres. */
export interface PlaneOffsets {
  /** On the incident side. 0 where absent; negative for a plane inside the stack. */
  readonly front?: number;
  /** On the exit side. */
  readonly back?: number;
}

/**
 * Moves the data's reference planes onto the outer faces of a stack. Each time a wave crosses the
 * stretch d of a half-space it gains exp(−j kz d), which is divided out.
 */
export function shiftPlanes(
  traces: readonly Trace[],
  { incident, exit }: Pick<Stack, 'incident' | 'exit'>,
  { front = 0, back = 0 }: PlaneOffsets,
): Trace[] {
  checkTraces(traces, exit);
  if (!Number.isFinite(front + back)) {
    throw new InputError('invalid-option', 'A reference plane needs a length in metres.', 'planes');
  }
  return traces.map((trace) => {
    const transverse = transverseIndex(incident, incidenceOf(trace));
    const crossings = (port: string): number => trace.parameter.split(port).length - 1;
    const near = normalIndex(incident, transverse);
    const paths = trace.frequenciesHz.map((hz) => {
      const far =
        exit === 'ground' ? complex.ZERO : normalIndex(exit, transverse, trace.polarization, hz);
      const path = complex.add(
        complex.scale(near, crossings('1') * front),
        complex.scale(far, crossings('2') * back),
      );
      return complex.scale(path, vacuumWavenumber(hz));
    });
    return {
      ...trace,
      magnitude: trace.magnitude?.map((value, at) => value * Math.exp(-paths[at][1])),
      phaseDeg: trace.phaseDeg?.map((value, at) =>
        wrapDegrees(value + (paths[at][0] * 180) / Math.PI),
      ),
    };
  });
}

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

export function fromPolar(magnitude: number, phaseDeg: number): Complex {
  const angle = (phaseDeg * Math.PI) / 180;
  return [magnitude * Math.cos(angle), magnitude * Math.sin(angle)];
}

export function toPolar(values: readonly Complex[]): { magnitude: number[]; phaseDeg: number[] } {
  const phaseDeg = values.map((value) => (complex.phase(value) * 180) / Math.PI);
  return { magnitude: values.map(complex.magnitude), phaseDeg };
}
