import type { ModelName } from '@fss-stack/core';
import { provenance } from '@fss-stack/formats/internal';
import {
  QUANTITIES,
  type Band,
  type BandMargin,
  type Limit,
  type Verdict,
} from '@fss-stack/optimizer';
import { fits, formatTable } from '../terminal/table.js';
import type { View } from '../terminal/view.js';
import { count, fixed, frequency, frequencyRange, rounded, signed, type Units } from './numbers.js';

/** A target curve makes a band of each of its rows: a terminal shows only the tightest. */
const MAX_BANDS_SHOWN = 20;

/** Each band with its margin and its worst point. */
export function marginTable({ bands }: Verdict, units: Units, view: View): string {
  const { good, bad, dim } = view.style;
  const tightest = new Set(
    bands
      .toSorted((a, b) => a.margin - b.margin)
      .slice(0, view.terminal ? MAX_BANDS_SHOWN : undefined),
  );
  const shown = bands.filter((band) => tightest.has(band));
  const tableWith = (worst: (band: BandMargin) => string): string => {
    const rows = shown.map((band) => [
      frequencyRange(band.fromHz, band.toHz, units),
      describeLimits(band),
      worst(band),
      `${signed(band.margin)} ${band.unit}`,
      band.met ? good('met') : bad('MISSED'),
    ]);
    return formatTable(['Band', 'Limit', 'Worst', 'Margin', ''], rows, view, [3]);
  };
  // A narrow terminal loses the worst value, which the limit and the margin imply, and then its place.
  const table =
    [
      (band: BandMargin): string =>
        `${fixed(band.worst.value)} ${band.unit} at ${worstPlace(band, units)}`,
      (band: BandMargin): string => worstPlace(band, units),
    ]
      .map(tableWith)
      .find((text) => fits(text, view)) ?? tableWith(() => '');
  const hidden = bands.length - shown.length;
  return hidden > 0 ? `${table}\n${dim(`and ${count(hidden, 'band')} with more margin`)}` : table;
}

/** Such as `reflection ≤ -15 dB (TE, 30°)`. */
export function describeLimits({ quantity, min, max, polarization, thetaDeg }: Band): string {
  const { label, unit } = QUANTITIES[quantity];
  const show = (limit: Limit): string =>
    [limit]
      .flat()
      .map((end) => rounded(end))
      .join('…');
  const limits = [min !== undefined && `≥ ${show(min)}`, max !== undefined && `≤ ${show(max)}`];
  const scope = [polarization, ...(thetaDeg ?? []).map((angle) => `${angle}°`)].filter(Boolean);
  const text = `${label.toLowerCase()} ${limits.filter(Boolean).join(', ')} ${unit}`;
  return scope.length > 0 ? `${text} (${scope.join(', ')})` : text;
}

function worstPlace({ worst }: BandMargin, units: Units): string {
  const wave = worst.thetaDeg === 0 ? '' : `, ${worst.polarization} ${rounded(worst.thetaDeg)}°`;
  return frequency(worst.frequencyHz, units) + wave;
}

/** The verdict in one sentence, which does not rest on colour. */
export function verdictLine(verdict: Verdict, model: ModelName, { style }: View): string {
  const { met, marginDb, bands } = verdict;
  const missed = bands.filter((band) => !band.met).length;
  const outcome = met
    ? style.good('Mask met')
    : style.bad(`Mask missed in ${missed} of ${count(bands.length, 'band')}`);
  const others = bands.some(({ unit }) => unit !== 'dB') ? ' in the magnitudes' : '';
  const margin = marginDb === undefined ? '' : `: margin ${signed(marginDb)} dB${others}`;
  return `${style.bold(outcome + margin)} (${model})`;
}

/** How far the numbers can be trusted. */
export function modelLine(model: ModelName, errorEstimate: number | undefined, view: View): string {
  const { notice } = provenance(model, errorEstimate);
  if (notice) return view.style.caution(notice.replace('. ', '.\n'));
  const error =
    errorEstimate === undefined
      ? ''
      : `, with an estimated error of ${errorEstimate.toExponential(1)} in S`;
  return view.style.dim(`Solved in full-wave${error}.`);
}
