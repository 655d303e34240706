import { SAMPLE } from '@fss-stack/core';
import type { Incidence, Polarization, PolarizationState } from '@fss-stack/core';
import type { Sampler, SamplerScope, WaveProjection } from '@fss-stack/core';
import { incomingWaves, projectionOf, projectSamples } from '@fss-stack/core/internal';
import type { CrossSampler, CrossSamples } from '@fss-stack/core/internal';
import type { Band, Limit, Requirements } from '../design/design.js';
import { ruleOf, type QuantityRule } from '../design/quantities.js';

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

/** One limit of one band, for one incoming wave: a curve that must stay on one side of a line. */
export class LimitLine {
  readonly rule: QuantityRule;
  /** +1 for a `max`, and −1 for a `min`. */
  readonly sign: number;
  readonly weight: number;
  /** Tells it from the other lines of its mask. */
  readonly id: number;
  /** TE, unless the incoming wave is TM. */
  readonly polarization: Polarization;
  /** Absent where the line limits a co-polarised TE or TM wave, as a sampler writes it. */
  readonly projection?: WaveProjection;
  /** Lines that have the same projection have the same key. */
  readonly projectionKey: string;
  /** Whether another line says the same wherever TE and TM are alike. */
  readonly repeatsTe: boolean;

  constructor(
    readonly band: Band,
    readonly bandIndex: number,
    side: 'min' | 'max',
    readonly levels: Limit,
    readonly incoming: PolarizationState,
  ) {
    this.rule = ruleOf(band);
    this.polarization = incoming === 'TM' ? 'TM' : 'TE';
    this.projection = projectionOf(band, incoming);
    this.projectionKey = `${incoming} ${this.projection?.into}`;
    this.repeatsTe = incoming === 'TM' && !band.polarization && !this.projection;
    this.sign = side === 'max' ? 1 : -1;
    this.weight = band.weight ?? 1;
    this.id = 4 * bandIndex + (side === 'max' ? 0 : 2) + (incoming === 'TM' ? 1 : 0);
  }

  limit(frequencyHz: number): number {
    return limitAt(this.band, this.levels, frequencyHz);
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
  violation(samples: Float64Array, offset: number, frequencyHz: number): number {
    const distance = this.value(samples, offset, frequencyHz) - this.limit(frequencyHz);
    return (this.sign * distance) / this.rule.unitsPerDb;
  }
}

/**
 * A violation as the search counts it. A heavy band is missed by less, and met by more; the sign
 * is kept, so that no weight can prefer a design that misses the mask to one that meets it.
 */
export function weigh(violation: number, weight: number): number {
  return violation > 0 ? violation * weight : violation / weight;
}

/** The part of a mask that holds at one incidence, and so is served by one sampler. */
export interface IncidenceMask {
  readonly scope: SamplerScope;
  /** As in the requirements. */
  readonly everyAzimuth?: boolean;
  readonly bands: readonly { readonly band: Band; readonly lines: readonly LimitLine[] }[];
}

/** A band may name an angle that the design does not list; it then holds at each of its azimuths. */
function incidencesOf(band: Band, listed: readonly Incidence[]): readonly Incidence[] {
  return (
    band.thetaDeg?.flatMap((thetaDeg) => {
      const same = listed.filter((incidence) => Math.abs(incidence.thetaDeg - thetaDeg) < 1e-9);
      return same.length > 0 ? same : listed.map(({ phiDeg }) => ({ thetaDeg, phiDeg }));
    }) ?? listed
  );
}

function limitLinesOf(band: Band, bandIndex: number): LimitLine[] {
  return incomingWaves(band).flatMap((incoming) =>
    (['max', 'min'] as const).flatMap((side) => {
      const levels = band[side];
      return levels === undefined ? [] : [new LimitLine(band, bandIndex, side, levels, incoming)];
    }),
  );
}

function mergedIntervals(bands: readonly Band[]): [number, number][] {
  const intervals: [number, number][] = [];
  for (const { fromHz, toHz } of bands.toSorted((a, b) => a.fromHz - b.fromHz)) {
    const last = intervals.at(-1);
    if (last && fromHz <= last[1]) last[1] = Math.max(last[1], toHz);
    else intervals.push([fromHz, toHz]);
  }
  return intervals;
}

/** Sorts a mask by incidence. `tolerance` goes into each scope. */
export function masksByIncidence(
  { mask, incidences, everyAzimuth }: Requirements,
  tolerance?: number,
): IncidenceMask[] {
  const groups = new Map<string, { incidence: Incidence; indices: Set<number> }>();
  mask.forEach((band, index) => {
    for (const incidence of incidencesOf(band, incidences)) {
      const key = `${incidence.thetaDeg} ${incidence.phiDeg}`;
      const group = groups.get(key) ?? { incidence, indices: new Set() };
      groups.set(key, group);
      group.indices.add(index);
    }
  });
  return [...groups.values()].map(({ incidence, indices }) => {
    const bands = [...indices].map((i) => ({ band: mask[i], lines: limitLinesOf(mask[i], i) }));
    const bandsHz = mergedIntervals(bands.map(({ band }) => band));
    return { scope: { incidence, bandsHz, tolerance }, bands, everyAzimuth };
  });
}

/**
 * A sampler's output for both polarisations, in arrays that grow as needed and are used again. It asks
 * for cross-polar terms only from the time that a line first needs them.
 */
export class SampleBuffer {
  te = new Float64Array(0);
  tm = new Float64Array(0);
  private count = 0;
  private crossSamples?: CrossSamples;
  private sampler?: CrossSampler;
  private frequenciesHz: Float64Array = new Float64Array(0);
  private readonly projected = new Map<string, { values: Float64Array; isCurrent: boolean }>();

  /** Overwrites the samples. */
  take(sampler: Sampler, frequenciesHz: Float64Array): this {
    this.count = frequenciesHz.length * SAMPLE.stride;
    if (this.te.length < this.count) {
      this.te = new Float64Array(this.count);
      this.tm = new Float64Array(this.count);
    }
    this.sampler = sampler;
    this.frequenciesHz = frequenciesHz;
    if (this.crossSamples) this.takeWithCross();
    else if (this.count > 0) sampler(frequenciesHz, this.te, this.tm);
    return this;
  }

  get cross(): CrossSamples {
    return this.crossSamples ?? this.takeWithCross();
  }

  private takeWithCross(): CrossSamples {
    const { te, tm, count } = this;
    const zeroed = (values?: Float64Array): Float64Array =>
      values?.length === te.length ? values.fill(0, 0, count) : new Float64Array(te.length);
    this.crossSamples = { TE: zeroed(this.crossSamples?.TE), TM: zeroed(this.crossSamples?.TM) };
    if (count > 0) this.sampler?.(this.frequenciesHz, te, tm, this.crossSamples);
    for (const kept of this.projected.values()) kept.isCurrent = false;
    return this.crossSamples;
  }

  /** The records of the wave that a line limits. */
  of({
    polarization,
    projection,
    projectionKey,
  }: Pick<LimitLine, 'polarization' | 'projection' | 'projectionKey'>): Float64Array {
    if (!projection) return polarization === 'TE' ? this.te : this.tm;
    const kept = this.projected.get(projectionKey);
    if (kept?.isCurrent) return kept.values;
    const { length } = this.te;
    const values = kept?.values.length === length ? kept.values : new Float64Array(length);
    projectSamples(this, projection, this.frequenciesHz.length, values);
    this.projected.set(projectionKey, { values, isCurrent: true });
    return values;
  }

  /** The lines that tell something: at normal incidence, TM mostly repeats TE. */
  distinct(lines: readonly LimitLine[], alike: boolean): readonly LimitLine[] {
    return alike ? lines.filter((line) => !line.repeatsTe) : lines;
  }

  get polarizationsAlike(): boolean {
    const { te, tm } = this;
    for (let at = 0; at < this.count; at += SAMPLE.stride) {
      for (let i = at + SAMPLE.s11; i < at + SAMPLE.s21 + 2; i++) {
        if (!(Math.abs(te[i] - tm[i]) <= 1e-9 * Math.abs(te[i]))) return false;
      }
    }
    return true;
  }
}
