import { describeFrequency, InputError, pollInterrupt, validateStack } from '@fss-stack/core';
import type { Model, Sampler, Stack } from '@fss-stack/core';
import { describeWaves, describeWorstWave, inSlices } from '@fss-stack/core/internal';
import { checkMaskApplies, checkRequirements } from '../design/check.js';
import type { BandMargin, Requirements, SearchResult, Verdict } from '../design/design.js';
import { QUANTITIES, ruleOf } from '../design/quantities.js';
import { runToEnd, type Steps } from '../numerics/steps.js';
import { resolvingGrid } from './grid.js';
import { masksByIncidence, SampleBuffer, weigh, type IncidenceMask } from './limits.js';
import { findPeaks, type Peak } from './peaks.js';

/** A limit that is reached exactly, as 0 dB is by a lossless mirror, is not missed by rounding. */
const ROUNDING = 1e-9;

/** TE and TM fare alike in a band where their worst violations are this near, in decibels. */
const ALIKE_DB = 1e-3;

/** Whether a peak's wave needs naming: it does unless the band's other wave fares as badly. */
function standsApart({ line, violation }: Peak, peaks: readonly Peak[]): boolean {
  if (line.band.polarization || line.band.incoming !== undefined) return true;
  // `findPeaks` leaves out a wave that repeats the other.
  const others = peaks.filter((peak) => peak.line.incoming !== line.incoming);
  return others.length > 0 && others.every((peak) => peak.violation < violation - ALIKE_DB);
}

function marginAt(peaks: readonly Peak[], incidenceMask: IncidenceMask): BandMargin {
  const top = peaks.reduce((a, b) => (b.violation > a.violation ? b : a));
  const { line, frequencyHz, violation } = top;
  const { unit, unitsPerDb } = line.rule;
  const margin = Math.abs(violation) < ROUNDING ? 0 : -violation * unitsPerDb;
  const limit = line.limit(frequencyHz);
  const { thetaDeg, phiDeg } = incidenceMask.scope.incidence;
  const { polarization } = line;
  const value = limit - line.sign * margin;
  const named = standsApart(top, peaks) && { incoming: line.incoming };
  const worst = { frequencyHz, thetaDeg, phiDeg, polarization, ...named, value, limit };
  return { ...line.band, unit, margin, met: margin >= 0, worst };
}

/** Every peak of one incidence's mask, however narrow, followed to its top. */
export function resolvedPeaks(
  stack: Stack,
  incidenceMask: IncidenceMask,
  sampler: Sampler,
): Peak[] {
  const grid = resolvingGrid(stack, incidenceMask, sampler);
  const peaks = findPeaks(incidenceMask, sampler, grid, new SampleBuffer(), true);
  if (!peaks) throw new Error('The model gave a response that is not a number.');
  return peaks;
}

/**
 * The verdict of the masks of some incidences. `peaksOf` may give none for one that is known to be the
 * worst in no band. It checks nothing.
 */
export function judgePeaks(
  stack: Stack,
  incidenceMasks: readonly IncidenceMask[],
  peaksOf: (index: number) => readonly Peak[],
): Verdict {
  const bands: BandMargin[] = [];
  const highest: number[] = [];
  incidenceMasks.forEach((incidenceMask, index) => {
    pollInterrupt();
    const byBand: Peak[][] = [];
    for (const peak of peaksOf(index)) (byBand[peak.line.bandIndex] ??= []).push(peak);
    byBand.forEach((own, bandIndex) => {
      const violation = own.reduce((most, peak) => Math.max(most, peak.violation), -Infinity);
      if (violation <= (highest[bandIndex] ?? -Infinity)) return;
      highest[bandIndex] = violation;
      bands[bandIndex] = marginAt(own, incidenceMask);
    });
  });
  const isUniform = stack.layers.every(({ kind }) => kind === 'slab' || kind === 'lumped');
  return {
    ...summaryOf(bands),
    incidences: incidenceMasks.map(({ scope }) => scope.incidence),
    everyAzimuth: isUniform || incidenceMasks.some(({ everyAzimuth }) => everyAzimuth),
  };
}

function summaryOf(bands: BandMargin[]): Pick<Verdict, 'met' | 'marginDb' | 'bands'> {
  const inDb = bands.filter(({ unit }) => unit === 'dB').map(({ margin }) => margin);
  const met = bands.every((band) => band.met);
  return { met, ...(inDb.length > 0 && { marginDb: Math.min(...inDb) }), bands };
}

/** The verdict over all incidences, from those of {@link judgeIncidence} in their order. */
export function joinVerdicts(parts: readonly Verdict[]): Verdict {
  const bands: BandMargin[] = [];
  for (const part of parts) {
    part.bands.forEach((band, index) => {
      if (!bands[index] || band.margin < bands[index].margin) bands[index] = band;
    });
  }
  return {
    ...summaryOf(bands),
    incidences: parts.flatMap(({ incidences = [] }) => incidences),
    everyAzimuth: parts.some(({ everyAzimuth }) => everyAzimuth),
  };
}

/** What the search minimises: the worst weighted violation, in decibels or their equivalent. */
export function costOf({ bands }: Verdict): number {
  return Math.max(
    ...bands.map(({ margin, quantity, weight = 1 }) =>
      weigh(-margin / QUANTITIES[quantity].unitsPerDb, weight),
    ),
  );
}

/** Throws unless `tolerance` is absent or a usable error in an S-parameter. */
export function checkTolerance(tolerance: number | undefined): void {
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1)) {
    const message = `The tolerance must lie between 0 and 1, such as 1e-3; it is ${tolerance}.`;
    throw new InputError('invalid-option', message, 'tolerance');
  }
}

/**
 * The margin of each band at its worst frequency, angle and polarisation. Each band is searched
 * between its samples, so the margins hold over the whole of it. `tolerance` is the error allowed
 * in an S-parameter of the `fullwave` model.
 */
export function judge(
  stack: Stack,
  requirements: Requirements,
  model: Model,
  options: { readonly tolerance?: number } = {},
): Verdict {
  return runToEnd(judgeInSteps(stack, requirements, model, { tolerance: options.tolerance }));
}

/** At how many incidences a mask is judged. */
export function incidenceCount(requirements: Requirements): number {
  return masksByIncidence(requirements).length;
}

/** {@link judge} at one of those incidences. A band that does not apply there leaves a gap in `bands`. */
export function judgeIncidence(
  stack: Stack,
  requirements: Requirements,
  model: Model,
  options: { readonly tolerance?: number; readonly incidence: number },
): Verdict {
  return runToEnd(judgeInSteps(stack, requirements, model, options));
}

/** The samplers of a stack, one for each incidence, with a pause before each. */
function* samplersInSteps(
  stack: Stack,
  incidenceMasks: readonly IncidenceMask[],
  model: Model,
): Steps<Sampler[]> {
  const samplers: Sampler[] = [];
  for (const { scope } of incidenceMasks) {
    yield;
    pollInterrupt();
    samplers.push(yield* inSlices(() => model.sampler(stack, scope)));
  }
  return samplers;
}

/** {@link judge}, with pauses. */
export function* judgeInSteps(
  stack: Stack,
  requirements: Requirements,
  model: Model,
  options: { readonly tolerance?: number; readonly incidence?: number },
): Steps<Verdict> {
  validateStack(stack);
  checkRequirements(requirements);
  checkMaskApplies(requirements.mask, stack);
  checkTolerance(options.tolerance);
  if (typeof model?.sampler !== 'function') {
    const message = 'The model must be an object such as `quasistatic`, and not its name.';
    throw new InputError('invalid-option', message, 'model');
  }
  const all = masksByIncidence(requirements, options.tolerance);
  const incidenceMasks = options.incidence === undefined ? all : [all[options.incidence]];
  const samplers = yield* samplersInSteps(stack, incidenceMasks, model);
  return judgePeaks(stack, incidenceMasks, (index) =>
    resolvedPeaks(stack, incidenceMasks[index], samplers[index]),
  );
}

/** A target curve has hundreds of bands, and only the worst are worth a sentence. */
const MOST_SENTENCES = 8;

const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

function sentenceFor(band: BandMargin, number: number): string {
  const { worst, unit } = band;
  const place = [describeFrequency(worst.frequencyHz, 5), ...describeWorstWave(worst)].join(', ');
  const subject = `${ruleOf(band).label} ${describeWaves({ into: band.into })}`.trim();
  return (
    `Band ${number} is missed by ${rounded(-band.margin, 3)} ${unit} at ` +
    `${place}: ${band.into === 'total' ? `total ${ruleOf(band).label}` : subject} is ` +
    `${rounded(worst.value, 4)} ${unit}, and the limit is ${rounded(worst.limit, 4)} ${unit}.`
  );
}

/**
 * Sentences that say where a mask is missed and by how much, the worst band first, and which
 * variables sit on their bounds. Empty where the mask is met.
 */
export function describeMiss(result: Verdict & Partial<Pick<SearchResult, 'atBounds'>>): string[] {
  if (result.met) return [];
  const severity = ({ margin, quantity }: BandMargin): number =>
    margin / QUANTITIES[quantity].unitsPerDb;
  const missed = [...result.bands.entries()]
    .filter(([, band]) => !band.met)
    .sort(([, a], [, b]) => severity(a) - severity(b));
  const sentences = missed.slice(0, MOST_SENTENCES).map(([i, band]) => sentenceFor(band, i + 1));
  if (missed.length > MOST_SENTENCES) {
    sentences.push(`Other bands missed, each by less: ${missed.length - MOST_SENTENCES}.`);
  }
  if (result.atBounds?.length) {
    const names = result.atBounds.map(({ name, bound }) => `${name} (${bound})`).join(', ');
    sentences.push(`On a bound, where a wider range may help: ${names}.`);
  }
  return sentences;
}
