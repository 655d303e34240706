import type { Complex } from './complex.js';
import type { Warning } from './errors.js';
import type { Lattice, Point } from './geometry/pattern.js';
import type { Stack } from './stack.js';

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

export interface SolveOptions {
  /** The error allowed in any complex S-parameter. Only `fullwave` uses it; its default is 1e-3. */
  readonly tolerance?: number;
  /** Whether to fill in `groupDelaySeconds`. */
  readonly groupDelay?: boolean;
}

/** The shape of all three models. It checks its arguments. The default incidence is normal. */
export type Solver = (
  stack: Stack,
  frequenciesHz: readonly number[],
  incidences?: readonly Incidence[],
  options?: SolveOptions,
) => Response;

/**
 * Where each quantity sits among the `stride` numbers that a {@link Sampler} writes for a frequency.
 * An S-parameter takes two places, real part first.
 */
export const SAMPLE = { s11: 0, s21: 2, s12: 4, s22: 6, absorption: 8, stride: 9 } as const;

/**
 * For each incident polarisation, the waves that leave in the other one, laid out as {@link SAMPLE}
 * says. The place of the absorption holds the share of the power that grating lobes take.
 */
export type CrossSamples = Readonly<Record<Polarization, Float64Array>>;

/**
 * Writes the co-polarised response of one stack at one incidence into the caller's arrays, laid out
 * as {@link SAMPLE} says. The frequencies may come in any order. It is called as a
 * {@link CrossSampler} where cross-polar terms are needed, so a wrapper hands on all its arguments.
 */
export interface Sampler {
  (frequenciesHz: Float64Array, te: Float64Array, tm: Float64Array): void;
  /** The largest error expected in an S-parameter within the scope. Only `fullwave` estimates it. */
  readonly errorEstimate?: number;
  /** What the model found while solving, besides its warnings on the geometry. */
  readonly warnings?: readonly Warning[];
}

/**
 * Every {@link Sampler} is one of these. The caller fills `cross` with zeros, so a model that has no
 * cross-polar terms need not know of it.
 */
export type CrossSampler = (
  frequenciesHz: Float64Array,
  te: Float64Array,
  tm: Float64Array,
  cross?: CrossSamples,
) => void;

/** With this `tolerance` or a looser one, a sampler of `fullwave` gives its lowest order, unchecked. */
export const LOWEST_ORDER_TOLERANCE = 0.03;

/** What a {@link Sampler} will be asked for. */
export interface SamplerScope {
  readonly incidence: Incidence;
  /** The intervals, lowest and highest frequency in hertz, within which it will be sampled. */
  readonly bandsHz: readonly (readonly [number, number])[];
  /** As in {@link SolveOptions}. */
  readonly tolerance?: number;
  /** For each interval, how many times the tolerance and `errorEstimate` its error may be. 1 where absent. */
  readonly errorFactors?: readonly number[];
  /** Keeps the full-wave solver to its quick model of thin metal, whatever error that leaves. */
  readonly foil?: 'network';
}

/** Gives the samplers of stacks near an anchor. */
export interface Surrogate {
  (stack: Stack): Sampler;
  /**
   * Solves some stacks once, and then serves a stack that the caller expresses as a weighted sum of
   * them. The sum is taken of what varies slowly, and the resonances between sheets stay exact.
   */
  readonly interpolating?: (
    stacks: readonly Stack[],
  ) => ((stack: Stack, weights: readonly number[]) => Sampler) | undefined;
}

/** A solver with the unchecked, typed-array entry points that a search needs. */
export interface Model {
  readonly name: ModelName;
  readonly solve: Solver;
  /** Does the work that depends on the stack once, so that further frequencies cost little. */
  readonly sampler: (stack: Stack, scope: SamplerScope) => Sampler;
  /** The warnings that follow from the geometry alone, without solving. */
  readonly warnings: (
    stack: Stack,
    highestHz: number,
    incidences: readonly Incidence[],
  ) => Warning[];
  /**
   * Present on a costly model: a much cheaper surrogate that equals `sampler` at `anchor`, and follows
   * stacks of the same layers with nearby dimensions smoothly enough for finite differences.
   */
  readonly near?: (anchor: Stack, scope: SamplerScope) => Surrogate;
}

/** The three models by name. */
export type Models = Readonly<Record<ModelName, Model>>;

/** A small tile of a sheet, and the x and y of a complex vector at its middle. */
export interface FieldSample {
  /** In metres. It may lie beyond the cell, where a shape does. */
  readonly outline: readonly Point[];
  readonly x: Complex;
  readonly y: Complex;
}

/** What an incident wave excites on one sheet, over one cell. */
export interface SheetField {
  /** The sheet's index in `stack.layers`. */
  readonly layer: number;
  /**
   * The surface current on the metal times Z0, or the tangential electric field where there is no
   * metal. Both are over the amplitude of the incident electric field, whose phase is 0 at the origin.
   */
  readonly quantity: 'current' | 'field';
  /** The cell that the samples cover. It is a larger one where the sheet shares that with others. */
  readonly lattice: Lattice;
  readonly samples: readonly FieldSample[];
}
