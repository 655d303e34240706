import {
  InputError,
  normalIndex,
  transverseIndex,
  vacuumWavenumber,
  type Complex,
  type Stack,
} from '@fss-stack/core';
import { checkTraces, incidenceOf, wrapDegrees, type Trace } from './trace.js';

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
    const far: Complex = exit === 'ground' ? [0, 0] : normalIndex(exit, transverse);
    const [re, im] = [0, 1].map(
      (part) => crossings('1') * front * near[part] + crossings('2') * back * far[part],
    );
    const k0 = trace.frequenciesHz.map(vacuumWavenumber);
    return {
      ...trace,
      magnitude: trace.magnitude?.map((value, at) => value * Math.exp(-im * k0[at])),
      phaseDeg: trace.phaseDeg?.map((value, at) =>
        wrapDegrees(value + (re * k0[at] * 180) / Math.PI),
      ),
    };
  });
}
