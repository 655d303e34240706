import type { Complex } from './complex.js';
import type { Warning } from './warning.js';

export type Polarization = 'TE' | 'TM';

/** A direction of arrival. */
export interface Incidence {
  /** From the normal, in the incident medium: 0 up to, and not including, 90. */
  readonly thetaDeg: number;
  /** From the x axis. */
  readonly phiDeg: number;
}

/**
 * S[out][in] at each frequency, on the tangential electric field. Each port is normalised to its own
 * medium's wave admittance, and the reference planes are the stack's outer faces. On a ground plane
 * only `s11` has entries.
 */
export interface SParameters {
  readonly s11: readonly Complex[];
  readonly s21: readonly Complex[];
  readonly s12: readonly Complex[];
  readonly s22: readonly Complex[];
}

/** What a stack does to a wave of one direction and polarisation, with one entry a frequency. */
export interface WaveResponse extends Incidence, SParameters {
  readonly polarization: Polarization;
  /** The share of the incident power that turns to heat inside the stack: 0 to 1. */
  readonly absorption: readonly number[];
  /** Waves that leave in the other polarisation. Absent where symmetry makes them zero. */
  readonly cross?: SParameters;
  /** The share of the incident power that grating lobes take. Absent below their onset. */
  readonly gratingLobePower?: readonly number[];
  /** −d(phase)/dω of S21, or of S11 on a ground plane. Present on request. */
  readonly groupDelaySeconds?: readonly number[];
}

export type ModelName = 'quasistatic' | 'circuit' | 'fullwave';

/** The response of a stack. */
export interface Response {
  readonly model: ModelName;
  readonly frequenciesHz: readonly number[];
  /** For each incidence in turn, TE and then TM. */
  readonly results: readonly WaveResponse[];
  readonly warnings: readonly Warning[];
  /** The largest error expected in any complex S-parameter. Only `fullwave` estimates it. */
  readonly errorEstimate?: number;
}
