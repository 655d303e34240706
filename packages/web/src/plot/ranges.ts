import { axialRatioTop, extent, limitEnds, unitScale } from '@fss-stack/formats/internal';
import type { Band } from '@fss-stack/optimizer';
import { computed } from '@preact/signals';
import { overview } from '../state/results.js';
import { zoom, type AxisRange } from '../state/view.js';
import { clamp, span, type ChartAxis } from './chart.js';

/** Zooming stops at this share of the sweep. */
const NARROWEST = 1e-4;

export const sweepRange = computed((): AxisRange => {
  const frequencies = overview.value?.frequenciesHz ?? [1e9, 2e10];
  const [low, high] = extent([frequencies]);
  return high > low ? [low, high] : [0.9 * low, 1.1 * low];
});

export const frequencyAxis = computed((): Required<Omit<ChartAxis, 'steps'>> => {
  const unit = overview.value?.units.frequency ?? 'GHz';
  const range = zoom.value.x ?? sweepRange.value;
  return { title: `Frequency (${unit})`, scale: unitScale(unit), range };
});

/** Shows `factor` times as wide a span of frequency, holding `aboutHz` in its place. */
export function zoomBy(factor: number, aboutHz?: number): void {
  const whole = sweepRange.peek();
  const shown = frequencyAxis.peek().range;
  const about = aboutHz ?? (shown[0] + shown[1]) / 2;
  const width = Math.max(span(shown) * factor, NARROWEST * span(whole));
  const wanted = about - ((about - shown[0]) * width) / span(shown);
  const low = clamp(wanted, [whole[0], whole[1] - width]);
  zoom.value = width >= span(whole) ? {} : { ...zoom.peek(), x: [low, low + width] };
}

/** A panel's range. It moves in round steps, so that it holds still while a slider moves. */
export function valueRange(
  unit: string,
  curves: readonly (readonly number[])[],
  bands: readonly Band[],
): AxisRange {
  const limits = bands.flatMap(({ min, max }) =>
    [min, max].filter((limit) => limit !== undefined).map(limitEnds),
  );
  const [lowestLimit, highestLimit] = extent(limits);
  const [low, high] = extent([...curves, ...limits]);
  if (unit === 'axialRatio') {
    const top = Math.ceil(axialRatioTop(curves, limits.flat()));
    return [-0.03 * top, 1.03 * top];
  }
  if (unit === 'deg') return [Math.min(-190, lowestLimit - 10), Math.max(190, highestLimit + 10)];
  if (unit === '%') {
    const top = [1, 2, 5, 10, 20, 50].find((step) => high <= step) ?? 100;
    return [-0.03 * top, 1.03 * top];
  }
  if (unit === 'dB') {
    // Nulls go down without end, so the floor follows the mask.
    const deepest = 10 * Math.floor(Math.min(-40, lowestLimit - 15) / 10);
    const step = low > -5 ? 1 : 10;
    const floor = Math.max(
      deepest,
      step * Math.floor(Math.min(low, lowestLimit * 1.2) / step - 0.1),
    );
    const bottom = floor < 0 && curves.length > 0 ? floor : deepest;
    return [bottom, Math.max(high, 0) - 0.04 * bottom];
  }
  if (!(high > low)) return Number.isFinite(low) ? [low - 0.5, low + 0.5] : [0, 1];
  const step = 10 ** Math.floor(Math.log10(high - low)) / 2;
  return [step * Math.floor(low / step - 0.1), step * Math.ceil(high / step + 0.1)];
}
