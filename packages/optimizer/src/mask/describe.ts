import { describeFrequency } from '@fss-stack/core';
import type { BandMargin, SearchResult, Verdict } from '../verdict.js';
import { QUANTITIES } from './quantities.js';

/** A target curve has hundreds of bands, and only the worst are worth a sentence. */
const MOST_SENTENCES = 8;

const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

function sentenceFor(band: BandMargin, number: number): string {
  const { worst, unit } = band;
  const wave = worst.thetaDeg === 0 ? '' : `, ${worst.thetaDeg}° ${worst.polarization}`;
  return (
    `Band ${number} is missed by ${rounded(-band.margin, 3)} ${unit} at ` +
    `${describeFrequency(worst.frequencyHz, 5)}${wave}: ${QUANTITIES[band.quantity].label} is ` +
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
