import { describeFrequency } from '@fss-stack/core';
import type { BandQuantity, PolarizationState, Warning } from '@fss-stack/core';
import { BAND_QUANTITIES, bandSubject, MASK_QUANTITIES } from '@fss-stack/core/internal';
import type { Band, Limit, Quantity, Requirements } from '@fss-stack/optimizer';
import { parseMaskTable } from '../data/table/mask.js';
import { nearest } from '../text/typed.js';
import { decibels } from '../units/levels.js';
import { decimal, type Dimension } from '../units/unit.js';
import { dimensionOfTerm } from '../units/term.js';
import type { Field } from './field.js';
import { DESIGN_LIMITS, positive, THETA } from './rules.js';
import { isRecord } from './error.js';
import { readAngles } from './incidence.js';
import type { DesignReader } from './reader.js';
import { readInterval } from './settings.js';

const DIMENSIONS = { dB: 'decibel', '%': 'percent', deg: 'angle' } as const;

const dimensionOf = (quantity: Quantity): Dimension => DIMENSIONS[MASK_QUANTITIES[quantity].unit];

/** What a limit measures. An axial ratio is in dB, but unlike a magnitude it is never below 0 dB. */
type LimitScale = Dimension | 'axialRatio';

/** A number in its quantity's unit, or a bare magnitude. */
interface LimitLevel {
  readonly value: number;
  readonly isLinear: boolean;
}

const inUnit = ({ value, isLinear }: LimitLevel): number => (isLinear ? decibels(value) : value);

function readLevel(
  field: Field,
  dimension: LimitScale,
  key: string,
  reader: DesignReader,
): LimitLevel | undefined {
  const term = reader.variables.fixedTerm(field);
  if (!term) return undefined;
  const number = term.evaluate({});
  const refuse = (cause: string, fix: string): undefined =>
    field.report('out-of-range', cause, fix);
  if (key === 'tolerance' && number <= 0) {
    return refuse('A tolerance must be above zero.', 'It holds on both sides of the target.');
  }
  if (dimension === 'axialRatio') {
    if (dimensionOfTerm(term) === 'number') {
      const cause = `${field.written} has no unit, and an axial ratio is in dB.`;
      return field.report('missing-unit', cause, `Did you mean ${Math.abs(number)} dB?`);
    }
    if (!reader.check(field, term, { dimension: 'decibel' })) return undefined;
    if (number >= 0) return { value: number, isLinear: false };
    return refuse(
      'An axial ratio is never below 0 dB, which is circular.',
      `Did you mean ${-number} dB?`,
    );
  }
  if (dimension === 'decibel' && dimensionOfTerm(term) === 'number') {
    if (number === 0 && key === 'max') {
      return refuse('A bare 0 is a magnitude that nothing can stay below.', 'Did you mean 0 dB?');
    }
    if (number >= 0 && number <= 1) return { value: number, isLinear: true };
    const cause = `${field.written} has no unit, and a bare magnitude must be from 0 to 1.`;
    const level = key === 'tolerance' ? number : -Math.abs(number);
    return field.report('missing-unit', cause, `Did you mean ${level} dB?`);
  }
  if (dimension === 'percent' && dimensionOfTerm(term) === 'number' && number > 0 && number <= 1) {
    const cause = `${field.written} has no unit, and must be a percentage.`;
    return field.report('missing-unit', cause, `Did you mean ${decimal(100 * number)} %?`);
  }
  if (!reader.check(field, term, { dimension })) return undefined;
  if (dimension === 'decibel' && number > 0 && key !== 'tolerance') {
    return refuse(
      `+${number} dB is a gain, which no passive stack has.`,
      `Did you mean -${number} dB?`,
    );
  }
  if (dimension === 'percent' && (number < 0 || number > 1)) {
    return refuse(
      `${field.written} is outside 0 % to 100 %.`,
      'Give a share of the incident power.',
    );
  }
  return { value: dimension === 'percent' ? decimal(100 * number) : number, isLinear: false };
}

/** A limit at the two ends of its band. */
type LevelEnds = readonly [LimitLevel, LimitLevel];

function readEnds(
  limits: Field,
  key: string,
  dimension: LimitScale,
  reader: DesignReader,
): LevelEnds | undefined {
  const field = limits.get(key);
  if (Array.isArray(field.value) && field.value.length !== 2) {
    const fix = 'Give one value, or two: at "from" and at "to".';
    return field.report(
      'wrong-length',
      `A sloped limit has two values, not ${field.value.length}.`,
      fix,
    );
  }
  const levels = field.oneOrMore(2).map((item) => readLevel(item, dimension, key, reader));
  const [first, last] = [levels[0], levels.at(-1)];
  return first && last && [first, last];
}

function limitOf([atFrom, atTo]: readonly number[]): Limit {
  return atFrom === atTo ? atFrom : [atFrom, atTo];
}

type Limits = Pick<Band, 'min' | 'max'>;

function readTarget(field: Field, dimension: LimitScale, reader: DesignReader): Limits | undefined {
  for (const key of ['target', 'tolerance']) field.need([key]);
  for (const key of ['min', 'max']) if (field.get('target').present) field.oneOf(['target', key]);
  const target = readEnds(field, 'target', dimension, reader);
  const tolerance = readEnds(field, 'tolerance', dimension, reader);
  if (!target || !tolerance) return undefined;
  if (tolerance.some(({ isLinear }, end) => isLinear && !target[end].isLinear)) {
    const cause = 'The target is in dB, and its tolerance has no unit.';
    return field.get('tolerance').report('missing-unit', cause, `Write ${tolerance[0].value} dB.`);
  }
  const side = (sign: number): number[] =>
    tolerance.map(({ value, isLinear }, end) =>
      isLinear
        ? decibels(target[end].value + sign * value)
        : decimal(inUnit(target[end]) + sign * value),
    );
  return { min: limitOf(side(-1)), max: limitOf(side(1)) };
}

function readLimits(field: Field, dimension: LimitScale, reader: DesignReader): Limits | undefined {
  if (field.get('target').meant || field.get('tolerance').meant) {
    return readTarget(field, dimension, reader);
  }
  field.need(['min', 'max', 'target']);
  const [min, max] = ['min', 'max'].map((key) =>
    readEnds(field, key, dimension, reader)?.map(inUnit),
  );
  if (min && max && min.some((value, end) => value > max[end])) {
    const fix =
      dimension === 'angle' ? 'For an arc across 180 deg, write 170 deg to 190 deg.' : 'Swap them.';
    return field.get('min').report('out-of-range', 'min is above max.', fix);
  }
  return { ...(min && { min: limitOf(min) }), ...(max && { max: limitOf(max) }) };
}

/** Reports a band that the design could never be judged on. */
function checkApplies({ quantity }: Band, field: Field, onGround: boolean): void {
  if (!onGround || MASK_QUANTITIES[quantity].parameter !== 's21') return;
  const cause = `Nothing passes a ground plane, so there is no ${quantity} to limit.`;
  field.report('bad-band', cause, 'Limit reflection or absorption, or change "exit".', 'key');
}

const WAVE_NAMES = ['TE', 'TM', 'RHCP', 'LHCP'] as const;

/** A named polarisation, an angle, or the one other word that the key takes. */
function readWave<Word extends string>(
  field: Field,
  word: Word,
  reader: DesignReader,
): PolarizationState | Word | undefined {
  if (!field.present) return undefined;
  const names = [...WAVE_NAMES, word];
  const named = names.find((name) => name.toUpperCase() === field.written.toUpperCase());
  if (named) return named;
  if (!/^[a-z ]+$/i.test(field.written) || reader.variables.isNamed(field.written)) {
    return reader.fixed(field, { dimension: 'angle' });
  }
  const guess = nearest(field.written, names);
  const fix = guess
    ? `Did you mean ${guess}?`
    : `Choose from ${names.join(', ')}, or give an angle such as 45 deg.`;
  return field.report('unknown-choice', `"${field.written}" is not a choice here.`, fix);
}

/** Reports an `into` that has no meaning for the bands of its entry. */
function checkInto(field: Field, bands: readonly Band[]): void {
  if (bands.some(({ into, quantity }) => into === 'total' && dimensionOf(quantity) === 'angle')) {
    field.report(
      'bad-band',
      'The total power has no phase.',
      'Limit the phase in a band of its own.',
    );
  } else if (bands.length > 0 && bands.every(({ into }) => into === undefined)) {
    const cause =
      'An axial ratio or an absorption is of the whole wave, so "into" does nothing here.';
    field.report(
      'bad-band',
      cause,
      'To ask for one hand, limit the reflection or transmission into it.',
    );
  }
}

function readBands(
  field: Field,
  onGround: boolean,
  reader: DesignReader,
  thetas: readonly number[],
): Band[] {
  const quantities = Object.keys(BAND_QUANTITIES) as BandQuantity[];
  field.need(quantities);
  const interval = readInterval(field, reader);
  const thetaDeg = readAngles(field.get('theta'), THETA, reader, thetas);
  const wave = readWave(field.get('polarization'), 'both', reader);
  const into = readWave(field.get('into'), 'total', reader);
  const weight = reader.fixed(field.get('weight'), positive('number'));
  const bands = quantities.flatMap((name) => {
    const limits = field.get(name);
    if (!isRecord(limits.value)) return [];
    const { quantity, ...waves } = bandSubject(name, wave === 'both' ? undefined : wave, into);
    const band: Band = {
      ...(interval ?? { fromHz: NaN, toHz: NaN }),
      quantity,
      ...readLimits(limits, waves.axialRatio ? 'axialRatio' : dimensionOf(quantity), reader),
      ...(thetaDeg.length > 0 && { thetaDeg }),
      ...waves,
      ...(weight !== undefined && { weight }),
    };
    checkApplies(band, limits, onGround);
    return band;
  });
  if (into !== undefined)
    checkInto(field.get('into'), into === 'total' ? bands.filter((band) => band.into) : bands);
  return bands;
}

function readTable(field: Field, onGround: boolean, reader: DesignReader): readonly Band[] {
  const spread = field.get('tolerance');
  const term = reader.variables.fixedTerm(spread);
  const quantity = field.get('quantity').value as Quantity | undefined;
  if (!field.isSound) return [];
  const expected = quantity ? dimensionOf(quantity) : term?.unit?.dimension;
  const dimension = expected === 'percent' || expected === 'angle' ? expected : 'decibel';
  const size = reader.check(spread, term, positive(dimension))?.evaluate({});
  if (!field.isSound) return [];
  const tolerance = size && (dimension === 'percent' ? decimal(100 * size) : size);
  const file = field.get('file');
  const table = reader.sideFile(file, (text, name) =>
    parseMaskTable(text, name, { quantity, tolerance }),
  );
  for (const band of table?.bands ?? []) {
    checkApplies(band, file, onGround);
    if (tolerance && dimensionOf(band.quantity) !== dimension) {
      const cause = `${spread.written} does not measure the table's ${band.quantity}.`;
      spread.report('wrong-unit', cause, MASK_QUANTITIES[band.quantity].help);
    }
  }
  return table?.bands ?? [];
}

/** The bands in the file's order. An entry that limits several quantities gives one band for each. */
export function readMask(
  field: Field,
  onGround: boolean,
  reader: DesignReader,
  thetas: readonly number[],
): readonly Band[] {
  if (isRecord(field.value)) return readTable(field, onGround, reader);
  return field
    .items(DESIGN_LIMITS.bands)
    .flatMap((entry) => readBands(entry, onGround, reader, thetas));
}

/** Warns of angles that only a band names. They are judged, but no response is shown for them. */
export function unlistedAngleWarnings({ mask, incidences }: Requirements): Warning[] {
  const angles = new Set(mask.flatMap(({ thetaDeg = [] }) => thetaDeg));
  for (const { thetaDeg } of incidences) angles.delete(thetaDeg);
  if (angles.size === 0) return [];
  const message =
    `The mask is judged at ${[...angles].join(', ')} deg, which incidence.theta does not list. ` +
    'Add it there to see the response, and to hold the other bands at it too.';
  return [{ code: 'unlisted-angle', message }];
}

/** Warns of a mask that reaches beyond the sweep. It is judged whole, but not shown whole. */
export function unsweptBandWarnings(mask: readonly Band[], sweepHz: readonly number[]): Warning[] {
  const [first, last] = [sweepHz[0], sweepHz[sweepHz.length - 1]];
  const lowest = mask.reduce((least, band) => Math.min(least, band.fromHz), Infinity);
  const highest = mask.reduce((most, band) => Math.max(most, band.toHz), 0);
  if (lowest >= first * (1 - 1e-9) && highest <= last * (1 + 1e-9)) return [];
  const span = (...ends: number[]): string => ends.map((hz) => describeFrequency(hz)).join(' to ');
  const message =
    `The mask runs from ${span(lowest, highest)}, but the sweep from ${span(first, last)}, so plots and tables leave out part of the mask. ` +
    'The verdict covers all of it. Widen "sweep", or remove it to get one around the mask.';
  return [{ code: 'mask-outside-sweep', message }];
}
