import type { PlotQuantity } from '@fss-stack/formats';
import { PLOT_QUANTITIES, QUANTITY_VIEWS } from '@fss-stack/formats/internal';
import { computed } from '@preact/signals';
import type { Wave } from '../compute/evaluate.js';
import { overlayReadings } from '../files/overlays.js';
import { outline, solution } from '../state/results.js';
import { chosenQuantities, hiddenAngles, hiddenPolarizations, model } from '../state/view.js';
import type { Line } from './chart.js';
import { colorOf, palette } from './palette.js';

const TM_DASH = [6, 4];
const DATA_DASH = [1.5, 3];

export interface Trace extends Line {
  readonly quantity: PlotQuantity;
  readonly label: string;
}

/** A ground plane transmits nothing. */
export const offeredQuantities = computed(() =>
  PLOT_QUANTITIES.filter((name) => !(outline.value?.grounded && name.startsWith('transmission'))),
);

export const shownQuantities = computed(() =>
  offeredQuantities.value.filter(
    (name) =>
      chosenQuantities.value[name] ??
      (QUANTITY_VIEWS[name].unit === 'dB' ||
        outline.value?.mask.some((band) => band.quantity === name)),
  ),
);

export const angles = computed(() => [
  ...new Set(outline.value?.incidences.map((incidence) => incidence.thetaDeg)),
]);

export function isWaveShown({ thetaDeg, polarization }: Partial<Omit<Wave, 'values'>>): boolean {
  return (
    !hiddenAngles.value.some((angle) => angle === thetaDeg) &&
    !hiddenPolarizations.value.some((hidden) => hidden === polarization)
  );
}

export function waveColor(quantity: PlotQuantity, thetaDeg: number): string {
  const place = Math.max(angles.value.indexOf(thetaDeg), 0);
  return colorOf(quantity, place / Math.max(angles.value.length - 1, 1));
}

const designTraces = computed((): Trace[] => {
  if (!solution.value) return [];
  const { waves, frequenciesHz } = solution.value;
  const oblique = waves.some((wave) => wave.thetaDeg !== 0);
  const skew = waves.some((wave) => wave.phiDeg !== waves[0].phiDeg);
  // A stand-in for the chosen model is drawn thin.
  const width = solution.value.model === model.value ? 2 : 1;
  return shownQuantities.value.flatMap((quantity) =>
    waves
      .filter((wave) => isWaveShown(wave) && wave.values[quantity].length > 0)
      .map((wave) => ({
        quantity,
        label: [oblique && `${wave.thetaDeg}°`, skew && `φ ${wave.phiDeg}°`, wave.polarization]
          .filter(Boolean)
          .join(' '),
        x: frequenciesHz,
        y: wave.values[quantity],
        color: waveColor(quantity, wave.thetaDeg),
        dash: wave.polarization === 'TM' ? TM_DASH : undefined,
        width,
      })),
  );
});

const dataTraces = computed((): Trace[] =>
  overlayReadings.value.flatMap((reading) =>
    reading.curves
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
