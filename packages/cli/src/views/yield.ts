import { formatQuantity } from '@fss-stack/formats';
import type { SurrogateCheck, ToleranceResult, YieldEstimate } from '@fss-stack/optimizer';
import { describeLimits } from './margins.js';
import { count, fixed, frequencyRange, length, signed, type Units } from './numbers.js';

/** A table that the terminal and the report both show. */
export interface TextTable {
  readonly title: string;
  readonly columns: string[];
  readonly rows: string[][];
}

/** A share in per cent, which rounding never turns into all or none. */
function percent(share: number): string {
  const text = fixed(100 * share, 1);
  return share > 0 && share < 1 && Number(text) % 100 === 0 ? fixed(100 * share, 4) : text;
}

/** Such as `87.3 % (85.1 to 89.2 % at 95 % confidence, 1000 samples)`. */
export function describeYield({ value, low, high, samples }: YieldEstimate): string {
  if (samples === 0) return 'not known, since no sample was judged';
  const interval = `${percent(low)} to ${percent(high)} % at 95 % confidence`;
  return `${percent(value)} % (${interval}, ${count(samples, 'sample')})`;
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

export function bandYieldTable({ bands, nominal }: ToleranceResult, units: Units): TextTable {
  return {
    title: 'Yield of each band',
    columns: ['Band', 'Limit', 'Nominal', 'Mean', 'Worst', 'Yield'],
    rows: bands.map(({ band, unit, meanMargin, worstMargin, yield: share }, index) => [
      frequencyRange(band.fromHz, band.toHz, units),
      describeLimits(band),
      ...[nominal.bands[index].margin, meanMargin, worstMargin].map(
        (each) => `${signed(each)} ${unit}`,
      ),
      `${percent(share)} %`,
    ]),
  };
}

export function sensitivityTable(
  { sensitivities, stack }: ToleranceResult,
  units: Units,
): TextTable {
  return {
    title: 'What each dimension costs',
    columns: ['#', 'Layer', 'Error', '3σ', 'Margin lost'],
    rows: sensitivities.map(({ layer, kind, spread, marginCost, unit }) => [
      `${layer + 1}`,
      stack.layers[layer].kind,
      kind,
      `±${kind === 'permittivity' ? formatQuantity(spread, 'number') : length(spread, units)}`,
      `${fixed(marginCost)} ${unit}`,
    ]),
  };
}
