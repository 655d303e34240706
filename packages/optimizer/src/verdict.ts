import type { ModelName, Polarization, Stack, Warning } from '@fss-stack/core';
import type { Band, Values } from './design.js';

/** How one band fares at its worst point, over every frequency, angle and polarisation in it. */
export interface BandMargin extends Band {
  readonly unit: 'dB' | '%' | 'deg';
  /** The least distance to a limit, in `unit`; negative outside the mask. */
  readonly margin: number;
  readonly met: boolean;
  readonly worst: {
    readonly frequencyHz: number;
    readonly thetaDeg: number;
    readonly phiDeg: number;
    readonly polarization: Polarization;
    /** The quantity there, and the limit that it is nearest to, in `unit`. */
    readonly value: number;
    readonly limit: number;
  };
}

/** A stack against a mask. */
export interface Verdict {
  /** Whether no margin is negative. */
  readonly met: boolean;
  /** The least margin of the bands in dB. Absent where the mask has none. */
  readonly marginDb?: number;
  readonly bands: readonly BandMargin[];
}

/** The best design that a search found. */
export interface SearchResult extends Verdict {
  /** The model that the margins come from. */
  readonly model: ModelName;
  readonly variables: Values;
  readonly stack: Stack;
  /** The variables that sit on a bound, which a wider range might improve. */
  readonly atBounds: readonly { readonly name: string; readonly bound: 'min' | 'max' }[];
  /** Why the search ended before its time, where it did. */
  readonly stopped?: 'aborted' | 'time-limit';
  /** The largest error expected in an S-parameter behind the margins. Only `fullwave` has one. */
  readonly errorEstimate?: number;
  readonly seed: number;
  readonly evaluations: number;
  readonly seconds: number;
  readonly warnings: readonly Warning[];
}

/** A report from a search under way. */
export interface Progress {
  /** A few words for a display, such as `explore (circuit)`. */
  readonly stage: string;
  /** Of the whole job: 0 to 1. */
  readonly fraction: number;
  readonly evaluations: number;
  /** The best design so far, with its margin on the model named. */
  readonly best?: {
    readonly model: ModelName;
    readonly marginDb?: number;
    readonly variables: Values;
    readonly stack: Stack;
  };
}
