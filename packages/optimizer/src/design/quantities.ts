import { SAMPLE } from '@fss-stack/core';
import { BAND_QUANTITIES, mapMaskQuantities, quantityOfBand } from '@fss-stack/core/internal';
import type { BandSubject, MaskQuantityDefinition } from '@fss-stack/core/internal';
import type { Quantity } from './design.js';

type Reader = (samples: Float64Array, offset: number) => number;

/** All that masks and the search know about one quantity. */
export interface QuantityRule {
  readonly label: string;
  readonly unit: 'dB' | '%' | 'deg';
  /** Whether it is meaningless on a ground plane. */
  readonly needsTransmission: boolean;
  /** In `unit`, from the record at `offset` in a sampler's output. Always finite. */
  readonly value: Reader;
  /** How much of `unit` the search trades against one decibel of another band. */
  readonly unitsPerDb: number;
  /** Whether values 360 apart are the same. */
  readonly isAngle?: boolean;
  /** Where the quantity stands for a share of the incident power: that share, from 0 to 1. */
  readonly power?: { readonly read: Reader; readonly of: (value: number) => number };
}

/** −300 dB stands for an exact zero, so that no margin is infinite. */
const LEAST_POWER = 1e-30;
const DB_PER_LOG = 10 / Math.LN10;

/** 10 log₁₀ of a ratio of powers, and never below −300 dB. */
export function decibels(power: number): number {
  return DB_PER_LOG * Math.log(Math.max(power, LEAST_POWER));
}

/** |S|² of the S-parameter whose real part is at `index`. */
export function powerAt(samples: Float64Array, index: number): number {
  return samples[index] * samples[index] + samples[index + 1] * samples[index + 1];
}

/** How a measure is read from the place `slot` of a sampler's record. */
type Measure = (slot: number) => Omit<QuantityRule, 'label' | 'unit' | 'needsTransmission'>;

const MEASURES: Readonly<Record<MaskQuantityDefinition['measure'], Measure>> = {
  magnitude: (slot) => ({
    value: (samples, offset) => decibels(powerAt(samples, offset + slot)),
    unitsPerDb: 1,
    power: {
      read: (samples, offset) => powerAt(samples, offset + slot),
      of: (value) => 10 ** (value / 10),
    },
  }),
  phase: (slot) => ({
    value: (samples, offset) =>
      (180 / Math.PI) * Math.atan2(samples[offset + slot + 1], samples[offset + slot]),
    // An error in S that moves its magnitude by a neper can instead turn it by a radian.
    unitsPerDb: 180 / Math.PI / (2 * DB_PER_LOG),
    isAngle: true,
  }),
  absorption: (slot) => ({
    value: (samples, offset) => 100 * samples[offset + slot],
    // What a decibel of reflection is worth in an absorber that takes 90 %.
    unitsPerDb: 10 / DB_PER_LOG,
    power: { read: (samples, offset) => samples[offset + slot], of: (value) => value / 100 },
  }),
};

/** The quantities that a band can limit. */
export const QUANTITIES: Readonly<Record<Quantity, QuantityRule>> = mapMaskQuantities(
  ({ label, unit, measure, parameter }) => ({
    label,
    unit,
    needsTransmission: parameter === 's21',
    ...MEASURES[measure](SAMPLE[parameter ?? 'absorption']),
  }),
);

/** The rule of what a band limits. An axial ratio is read as a magnitude is, but is no power. */
export function ruleOf(band: BandSubject): QuantityRule {
  const rule = QUANTITIES[band.quantity];
  if (!band.axialRatio) return rule;
  return { ...rule, label: BAND_QUANTITIES[quantityOfBand(band)].label, power: undefined };
}
