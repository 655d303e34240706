import { needsCrossTerms, quantityOfBand } from '@fss-stack/core/internal';
import type { PanelQuantity } from '@fss-stack/formats';
import { PANEL_QUANTITIES, PLOT_QUANTITIES } from '@fss-stack/formats/internal';
import { computed } from '@preact/signals';
import { hasOutlines } from '../compute/source.js';
import type { WaveCurves } from '../compute/curves.js';
import { scaleOf } from '../state/bands.js';
import { overlayReadings, overview, solution } from '../state/results.js';
import { colorOf, palette } from '../state/theme.js';
import {
  chosenQuantities,
  hiddenAngles,
  hiddenPolarizations,
  model,
  type WaveFilter,
} from '../state/view.js';
import type { ChartLine } from './chart.js';

/** For TE, for TM, and then for each further wave. */
const DASHES = [undefined, [6, 4], [9, 3, 2, 3], [3, 2], [14, 3], [9, 3, 2, 3, 2, 3]];
const DATA_DASH = [1.5, 3];

export interface PlottedTrace extends ChartLine {
  readonly quantity: PanelQuantity;
  readonly label: string;
}

/** Whether a wave can leave in another polarisation, or the mask asks about one. */
const concernsPolarization = computed(() => {
  const { stack, mask = [] } = overview.value ?? {};
  return mask.some(needsCrossTerms) || (stack !== undefined && hasOutlines(stack));
});

/** A ground plane transmits nothing. */
export const offeredQuantities = computed(() =>
  (concernsPolarization.value ? PANEL_QUANTITIES : PLOT_QUANTITIES).filter(
    (name) => !(overview.value?.grounded && name.startsWith('transmission')),
  ),
);

export const shownQuantities = computed(() =>
  offeredQuantities.value.filter(
    (name) =>
      chosenQuantities.value[name] ??
      (scaleOf(name) === 'dB' ||
        overview.value?.mask.some((band) => quantityOfBand(band) === name)),
  ),
);

export const angles = computed(() => [
  ...new Set(overview.value?.incidences.map((incidence) => incidence.thetaDeg)),
]);

type WaveName = Partial<Omit<WaveCurves, 'values'>>;

/** The buttons that hide a wave. */
function filtersOf({ polarization, term }: WaveName): WaveFilter[] {
  if (!polarization) return [];
  return term?.match(/into T[EM]$/) ? [polarization, 'Cross'] : [polarization];
}

/** The buttons that would hide something on the plot. */
export const waveFilters = computed(() => {
  const drawn = solution.value?.waves.filter(({ values }) =>
    shownQuantities.value.some((name) => values[name]),
  );
  const used = drawn?.flatMap(filtersOf) ?? [];
  return (['TE', 'TM', 'Cross'] as const).filter((name) => used.includes(name));
});

export function isWaveShown(wave: WaveName): boolean {
  const hidden = hiddenPolarizations.value.filter((name) => waveFilters.value.includes(name));
  return (
    !hiddenAngles.value.some((angle) => angle === wave.thetaDeg) &&
    !filtersOf(wave).some((name) => hidden.includes(name))
  );
}

export function waveColor(quantity: PanelQuantity, thetaDeg: number): string {
  const place = Math.max(angles.value.indexOf(thetaDeg), 0);
  return colorOf(quantity, place / Math.max(angles.value.length - 1, 1));
}

function styleOf({ term, polarization = 'TE' }: WaveCurves): string {
  return term ?? polarization;
}

const designTraces = computed((): PlottedTrace[] => {
  if (!solution.value) return [];
  const { waves, frequenciesHz } = solution.value;
  const oblique = waves.some((wave) => wave.thetaDeg !== 0);
  const skew = waves.some((wave) => wave.phiDeg !== waves[0].phiDeg);
  // Curves from the quick model are thin, until those of the chosen model arrive.
  const width = solution.value.model === model.value ? 2 : 1;
  return shownQuantities.value.flatMap((quantity) => {
    const drawn = waves.filter(({ values }) => values[quantity]?.length);
    const styles = [...new Set(drawn.map(styleOf))];
    return drawn.filter(isWaveShown).map((wave) => ({
      quantity,
      label: [
        oblique && `${wave.thetaDeg}°`,
        skew && `φ ${wave.phiDeg}°`,
        wave.term ?? wave.polarization,
      ]
        .filter(Boolean)
        .join(' '),
      x: frequenciesHz,
      y: wave.values[quantity] ?? [],
      color: waveColor(quantity, wave.thetaDeg),
      dash: DASHES[styles.indexOf(styleOf(wave)) % DASHES.length],
      width,
    }));
  });
});

const dataTraces = computed((): PlottedTrace[] =>
  overlayReadings.value.flatMap((reading) =>
    reading.curves
      .map((curve) => ({
        ...curve,
        quantity: quantityOfBand({
          quantity: curve.quantity,
          axialRatio: curve.projection?.into === 'axialRatio',
        }),
      }))
      .filter((curve) => shownQuantities.value.includes(curve.quantity) && isWaveShown(curve))
      .map(({ quantity, label, frequenciesHz, values }) => ({
        quantity,
        label,
        x: frequenciesHz,
        y: values,
        color: `color-mix(in oklab, ${colorOf(quantity)} 55%, ${palette.value.data})`,
        dash: DATA_DASH,
        width: 2,
      })),
  ),
);

/** Every curve on the plot: the design's, and then those of data files. */
export const traces = computed(() => [...designTraces.value, ...dataTraces.value]);
