import type { ModelName, Polarization, Stack, Warning } from '@fss-stack/core';
import type { Band, Quantity, Tolerances } from '../design.js';
import type { BandMargin, Verdict } from '../verdict.js';

/** The share of the built stacks that meet the mask, from 0 to 1, with its Wilson interval. */
export interface YieldEstimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
  readonly confidence: 0.95;
  readonly passed: number;
  readonly samples: number;
}

/** How one band fares over the samples. */
export interface BandYield {
  readonly band: Band;
  readonly unit: BandMargin['unit'];
  /** The share of the samples that meet this band. */
  readonly yield: number;
  readonly meanMargin: number;
  readonly worstMargin: number;
}

/** What one dimension costs when it alone is off by three standard deviations, the worse way. */
export interface Sensitivity {
  /** An index into `stack.layers`. */
  readonly layer: number;
  readonly kind: keyof Tolerances;
  /** For people, who count layers from 1: `etch of layer 3 (grid)`. */
  readonly label: string;
  /** 3σ, in metres or as a relative permittivity. */
  readonly spread: number;
  /** The loss of the mask's least margin. A mask of mixed units is measured in dB. */
  readonly marginCost: number;
  readonly unit: BandMargin['unit'];
}

/** At each frequency, the values between which most samples lie, in dB, per cent or degrees. */
export interface EnvelopeCurve {
  readonly thetaDeg: number;
  readonly phiDeg: number;
  /** TM is left out where it repeats TE. */
  readonly polarization: Polarization;
  readonly quantity: Quantity;
  readonly low: readonly number[];
  readonly high: readonly number[];
}

/** How the fast stand-in for a costly model compared with the model itself, on the same samples. */
export interface SurrogateCheck {
  readonly samples: number;
  /** Of those, the ones that it passed or failed wrongly. The model's own verdict was counted. */
  readonly disagreements: number;
  /** In the mask's least margin. */
  readonly largestError: number;
  readonly rmsError: number;
  readonly unit: BandMargin['unit'];
  /** Further samples that the model itself judged, since they lay within that error of the limit. */
  readonly borderline: number;
}

/** The outcome of a Monte Carlo run on the errors of manufacture. */
export interface ToleranceResult {
  readonly model: ModelName;
  readonly stack: Stack;
  readonly nominal: Verdict;
  readonly yield: YieldEstimate;
  /** Empty where the run was stopped before its first sample. */
  readonly bands: readonly BandYield[];
  /** The costliest first. */
  readonly sensitivities: readonly Sensitivity[];
  readonly envelope?: {
    readonly frequenciesHz: readonly number[];
    readonly coverage: 0.95;
    readonly curves: readonly EnvelopeCurve[];
  };
  /** Absent where the model itself judged every sample. */
  readonly check?: SurrogateCheck;
  readonly stopped?: 'aborted' | 'time-limit';
  readonly seed: number;
  readonly seconds: number;
  readonly warnings: readonly Warning[];
}
