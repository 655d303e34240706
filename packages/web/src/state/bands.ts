import type { BandQuantity } from '@fss-stack/core';
import { BAND_QUANTITIES, LINEAR_AXIAL_RATIO_DB, quantityOfBand } from '@fss-stack/core/internal';
import type { DesignEdit, FieldPath, PanelQuantity } from '@fss-stack/formats';
import { limitEnds, QUANTITY_VIEWS, spellWave } from '@fss-stack/formats/internal';
import type { Band, Limit } from '@fss-stack/optimizer';
import { computed } from '@preact/signals';
import { keysAt, listAt, valueAt } from './edits.js';
import { spell } from './numbers.js';

export type LimitSide = 'min' | 'max';

export const QUANTITY_NAMES = Object.keys(BAND_QUANTITIES) as BandQuantity[];

/** Quantities of one scale share a panel and their limits. An axial ratio is in dB, but from 0 upwards. */
export type ValueScale = (typeof QUANTITY_VIEWS)[PanelQuantity]['unit'] | 'axialRatio';

export function scaleOf(quantity: PanelQuantity): ValueScale {
  const isAxialRatio = quantity !== 'groupDelay' && BAND_QUANTITIES[quantity].axialRatioOf;
  return isAxialRatio ? 'axialRatio' : QUANTITY_VIEWS[quantity].unit;
}

/** Where a band stands in the file. One entry of `mask` may limit several quantities. */
export interface BandPlace {
  readonly entry: number;
  readonly quantity: BandQuantity;
  /** How many earlier entries limit the same quantity. */
  readonly rank: number;
}

/** Empty where the mask comes from a table. */
export const bandPlaces = computed(() => {
  const places: BandPlace[] = [];
  listAt(['mask']).forEach((_, entry) => {
    const keys = keysAt(['mask', entry]);
    for (const quantity of QUANTITY_NAMES.filter((name) => keys.includes(name))) {
      const rank = places.filter((place) => place.quantity === quantity).length;
      places.push({ entry, quantity, rank });
    }
  });
  return places;
});

export function bandAt<B extends Band>(bands: readonly B[], place: BandPlace): B | undefined {
  return bands.filter((band) => quantityOfBand(band) === place.quantity).at(place.rank);
}

export function limitsPath({ entry, quantity }: BandPlace): FieldPath {
  return ['mask', entry, quantity];
}

export function hasTarget(place: BandPlace): boolean {
  return valueAt([...limitsPath(place), 'target']) !== undefined;
}

export function spellLimit(quantity: BandQuantity, limit: Limit | undefined): unknown {
  const one = (value: number): string =>
    `${Number(value.toPrecision(7))} ${QUANTITY_VIEWS[quantity].unit}`;
  return typeof limit === 'number' ? one(limit) : limit?.map(one);
}

/** Sets one limit. A target with a tolerance becomes the `min` and `max` that it stood for. */
export function setLimit(
  place: BandPlace,
  band: Band | undefined,
  side: LimitSide,
  value: unknown,
): DesignEdit {
  const path = limitsPath(place);
  if (!hasTarget(place)) {
    return value === undefined
      ? { op: 'remove', path: [...path, side] }
      : { op: 'set', path: [...path, side], value };
  }
  const [min, max] = [band?.min, band?.max].map((limit) => spellLimit(place.quantity, limit));
  const limits = Object.entries({ min, max, [side]: value });
  return { op: 'set', path, value: Object.fromEntries(limits.filter(([, limit]) => limit)) };
}

/** The edits that turn one band into another, leaving alone what has not moved. */
export function bandEdits(
  place: BandPlace,
  before: Band,
  after: Band,
  side: LimitSide,
): DesignEdit[] {
  const edits = (['from', 'to'] as const)
    .filter((end) => before[`${end}Hz`] !== after[`${end}Hz`])
    .map((end): DesignEdit => {
      const value = spell(after[`${end}Hz`], 'frequency', { digits: 7 });
      return { op: 'set', path: ['mask', place.entry, end], value };
    });
  if (String(before[side]) === String(after[side])) return edits;
  return [...edits, setLimit(place, before, side, spellLimit(place.quantity, after[side]))];
}

/** A band as an entry of `mask`. */
export function entryOf(band: Band): object {
  const quantity = quantityOfBand(band);
  const [polarization, into] = [band.incoming ?? band.polarization, band.into].map((wave) =>
    wave === undefined ? wave : spellWave(wave),
  );
  const [from, to] = [band.fromHz, band.toHz].map((end) => spell(end, 'frequency', { digits: 10 }));
  const [min, max] = [band.min, band.max].map((limit) => spellLimit(quantity, limit));
  const theta = band.thetaDeg?.map((angle) => spell(angle, 'angle', { digits: 10 }));
  // JSON drops the fields that the band does not have.
  const entry = {
    from,
    to,
    [quantity]: { min, max },
    theta,
    polarization,
    into,
    weight: band.weight,
  };
  return JSON.parse(JSON.stringify(entry)) as object;
}

type EndValues = readonly [number, number];

/** The values that a passive stack can give, less the extremes that no mask can ask for. */
function possible({ quantity, axialRatio }: Band): EndValues {
  if (axialRatio) return [0.01, LINEAR_AXIAL_RATIO_DB];
  if (quantity === 'absorption') return [0, 100];
  return quantity.endsWith('Phase') ? [-Infinity, Infinity] : [-300, -0.01];
}

/** Moves the two ends of a limit, as far as physics and the band's other limit allow. */
export function withLimit(band: Band, side: 'min' | 'max', wanted: EndValues): Band {
  const [lowest, highest] = possible(band);
  const floor = limitEnds((side === 'max' ? band.min : undefined) ?? lowest);
  const ceiling = limitEnds((side === 'min' ? band.max : undefined) ?? highest);
  const [from, to] = wanted.map((value, end) =>
    Math.min(Math.max(value, floor[end]), ceiling[end]),
  );
  const limit: Limit = from === to ? from : [from, to];
  return { ...band, [side]: limit };
}

/** Moves one edge of a band, but never onto or past the other, nor to zero. */
export function withEdge(band: Band, end: 0 | 1, frequencyHz: number): Band {
  const moved = { ...band, [end === 0 ? 'fromHz' : 'toHz']: frequencyHz };
  return moved.fromHz > 0 && moved.fromHz < moved.toHz ? moved : band;
}
