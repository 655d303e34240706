import type { ModelName } from '@fss-stack/core';
import { BAND_QUANTITIES, describeWaves, describeWorstWave } from '@fss-stack/core/internal';
import { layerName, polarizationLabel, quantityOfBand } from '@fss-stack/core/internal';
import { formatQuantity } from '@fss-stack/formats';
import {
  allSensitivities,
  describeCoverage,
  percentFigure,
  provenance,
} from '@fss-stack/formats/internal';
import type {
  Band,
  BandMargin,
  Limit,
  SurrogateCheck,
  ToleranceResult,
  Verdict,
  YieldEstimate,
} from '@fss-stack/optimizer';
import { fits, formatTable, type TerminalView } from '../terminal/view.js';
import {
  count,
  fixed,
  frequency,
  frequencyRange,
  length,
  rounded,
  signed,
  type Units,
} from './numbers.js';

/** A target curve makes a band of each of its rows: a terminal shows only the tightest. */
const MAX_BANDS_SHOWN = 20;

/** Each band with its margin and its worst point. */
export function marginTable({ bands }: Verdict, units: Units, view: TerminalView): string {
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
export function describeLimits(band: Band): string {
  const { min, max, thetaDeg } = band;
  const { label, unit } = BAND_QUANTITIES[quantityOfBand(band)];
  const show = (limit: Limit): string =>
    [limit]
      .flat()
      .map((end) => rounded(end))
      .join('…');
  const limits = [min !== undefined && `≥ ${show(min)}`, max !== undefined && `≤ ${show(max)}`];
  const scope = [describeWaves(band), ...(thetaDeg ?? []).map((angle) => `${angle}°`)].filter(
    Boolean,
  );
  const text = `${label.toLowerCase()} ${limits.filter(Boolean).join(', ')} ${unit}`;
  return scope.length > 0 ? `${text} (${scope.join(', ')})` : text;
}

function worstPlace({ worst, incoming }: BandMargin, units: Units): string {
  // The limit already names a circular or slant wave.
  const place = describeWorstWave(worst).map((words) =>
    incoming === undefined
      ? words
      : words.replace(polarizationLabel(incoming), '').replace(/^,? /, ''),
  );
  return [frequency(worst.frequencyHz, units), ...place.filter(Boolean)].join(', ');
}

/** The verdict in one sentence, which does not rest on colour, and then the angles that it covers. */
export function verdictLine(verdict: Verdict, model: ModelName, { style }: TerminalView): string {
  const { met, marginDb, bands } = verdict;
  if (!met && bands.length === 0) return style.bold(style.caution('Not judged'));
  const missed = bands.filter((band) => !band.met).length;
  const outcome = met
    ? style.good('Mask met')
    : style.bad(
        missed > 0
          ? `Mask missed in ${missed} of ${count(bands.length, 'band')}`
          : 'Short of minMargin',
      );
  const others = bands.some(({ unit }) => unit !== 'dB') ? ' in the magnitudes' : '';
  const margin = marginDb === undefined ? '' : `: margin ${signed(marginDb)} dB${others}`;
  const coverage = describeCoverage(verdict);
  return `${style.bold(outcome + margin)} (${model})${coverage ? `\n${coverage}` : ''}`;
}

/** How far the numbers can be trusted. */
export function modelLine(
  model: ModelName,
  errorEstimate: number | undefined,
  view: TerminalView,
  verified?: false,
): string {
  const { notice } = provenance(model, errorEstimate, verified);
  if (notice) return view.style.caution(notice.replace('. ', '.\n'));
  const error =
    errorEstimate === undefined
      ? ''
      : `, with an estimated error of ${errorEstimate.toExponential(1)} in S`;
  return view.style.dim(`Solved in full-wave${error}.`);
}

/** A table that the terminal and the report both show. */
export interface TitledTable {
  readonly title: string;
  readonly columns: string[];
  readonly rows: string[][];
}

/** Such as `87.3 % (85.1 to 89.2 % at 95 % confidence, 1000 samples)`. */
export function describeYield({ value, low, high, samples }: YieldEstimate): string {
  if (samples === 0) return 'not known, since no sample was judged';
  const interval = `${percentFigure(low)} to ${percentFigure(high)} % at 95 % confidence`;
  return `${percentFigure(value)} % (${interval}, ${count(samples, 'sample')})`;
}

/** How well the surrogate stood in for the full-wave solver. */
export function describeCheck(check: SurrogateCheck): string {
  const { samples, largestError, rmsError, unit, disagreements, borderline } = check;
  return [
    `On ${count(samples, 'full-wave sample')} its margin was off by ${fixed(rmsError, 3)} ${unit} rms, and ${fixed(largestError, 3)} ${unit} at most.`,
    disagreements > 0 && `Full-wave corrected ${count(disagreements, 'verdict')} among them.`,
    borderline > 0 &&
      `Full-wave also judged the ${borderline} that lay as near as that to a limit.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function bandYieldTable({ bands, nominal }: ToleranceResult, units: Units): TitledTable {
  return {
    title: 'Yield of each band',
    columns: ['Band', 'Limit', 'Nominal', 'Mean', 'Worst', 'Yield'],
    rows: bands.map(({ band, unit, meanMargin, worstMargin, yield: share }, index) => [
      frequencyRange(band.fromHz, band.toHz, units),
      describeLimits(band),
      ...[nominal.bands[index].margin, meanMargin, worstMargin].map(
        (each) => `${signed(each)} ${unit}`,
      ),
      `${percentFigure(share)} %`,
    ]),
  };
}

export function sensitivityTable(result: ToleranceResult, units: Units): TitledTable {
  const spreadOf = (kind: string, spread: number): string => {
    if (result.loads?.some((each) => each.kind === kind)) return `${percentFigure(spread)} %`;
    return kind === 'permittivity' ? formatQuantity(spread, 'number') : length(spread, units);
  };
  return {
    title: 'What each dimension costs',
    columns: ['#', 'Layer', 'Error', '3σ', 'Margin lost'],
    rows: allSensitivities(result).map(({ layer, kind, spread, marginCost, unit, ...rest }) => [
      `${layer + 1}`,
      layerName(result.stack.layers[layer]),
      'axis' in rest ? `${kind} along ${rest.axis}` : kind,
      `±${spreadOf(kind, spread)}`,
      `${fixed(marginCost)} ${unit}`,
    ]),
  };
}
