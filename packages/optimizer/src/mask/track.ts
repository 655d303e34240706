import type { Polarization } from '@fss-stack/core';
import type { Band, Limit } from '../design.js';
import { QUANTITIES, type QuantityRule } from './quantities.js';

/** One of a band's limits at a frequency in hertz, in the unit of the band's quantity. */
export function limitAt(
  band: Pick<Band, 'fromHz' | 'toHz'>,
  limit: Limit,
  frequencyHz: number,
): number {
  if (typeof limit === 'number') return limit;
  if (band.toHz === band.fromHz) return limit[0];
  return (
    limit[0] + ((limit[1] - limit[0]) * (frequencyHz - band.fromHz)) / (band.toHz - band.fromHz)
  );
}

/** One limit of one band, for one polarisation: a curve that must stay on one side of a line. */
export class Track {
  readonly rule: QuantityRule;
  /** +1 for a `max`, and −1 for a `min`. */
  readonly sign: number;
  readonly weight: number;
  /** Tells it from the other tracks of its mask. */
  readonly id: number;

  constructor(
    readonly band: Band,
    readonly bandIndex: number,
    side: 'min' | 'max',
    readonly line: Limit,
    readonly polarization: Polarization,
  ) {
    this.rule = QUANTITIES[band.quantity];
    this.sign = side === 'max' ? 1 : -1;
    this.weight = band.weight ?? 1;
    this.id = 4 * bandIndex + (side === 'max' ? 0 : 2) + (polarization === 'TE' ? 0 : 1);
  }

  limit(frequencyHz: number): number {
    return limitAt(this.band, this.line, frequencyHz);
  }

  /** The quantity. A phase between two limits is taken on the turn nearest to their middle. */
  value(samples: Float64Array, offset: number, frequencyHz: number): number {
    const value = this.rule.value(samples, offset);
    const { band } = this;
    if (!this.rule.isAngle || band.min === undefined || band.max === undefined) return value;
    const middle =
      (limitAt(band, band.min, frequencyHz) + limitAt(band, band.max, frequencyHz)) / 2;
    return value - 360 * Math.round((value - middle) / 360);
  }

  /** How far the quantity is past the limit, in decibels or their equivalent. */
  overshoot(samples: Float64Array, offset: number, frequencyHz: number): number {
    const distance = this.value(samples, offset, frequencyHz) - this.limit(frequencyHz);
    return (this.sign * distance) / this.rule.unitsPerDb;
  }
}

/**
 * An overshoot as the search counts it. A heavy band is missed by less, and met by more; the sign
 * is kept, so that no weight can prefer a design that misses the mask to one that meets it.
 */
export function weigh(overshoot: number, weight: number): number {
  return overshoot > 0 ? overshoot * weight : overshoot / weight;
}
