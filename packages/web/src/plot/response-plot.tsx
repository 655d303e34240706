import type { PlotQuantity } from '@fss-stack/formats';
import { QUANTITY_VIEWS } from '@fss-stack/formats/internal';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { MaskShapes } from '../mask/mask-shapes.js';
import { currentYield } from '../run/job.js';
import { outline } from '../state/results.js';
import { zoom } from '../state/view.js';
import { Chart } from './chart.js';
import { pixelX, pixelY, type Frame } from './frame.js';
import { frequencyAxis, valueRange } from './ranges.js';
import { Surface } from './surface.js';
import { isWaveShown, shownQuantities, traces, waveColor } from './traces.js';

/** Quantities of one unit share a panel. */
const PANEL_TITLES = { dB: 'Magnitude', '%': 'Absorption', deg: 'Phase', ns: 'Delay' };
const DEGREE_STEPS = [0.01, 0.1, 0.5, 1, 2, 5, 10, 15, 30, 45, 90, 180, 360];

type Unit = keyof typeof PANEL_TITLES;

/** The band in which most of the manufactured samples lie. */
function paintSpread(
  context: CanvasRenderingContext2D,
  frame: Frame,
  envelope: NonNullable<typeof currentYield.value>['envelope'],
  quantities: readonly PlotQuantity[],
): void {
  if (!envelope) return;
  const xs = envelope.frequenciesHz.map((frequency) => pixelX(frame, frequency));
  context.globalAlpha = 0.22;
  for (const curve of envelope.curves) {
    if (!quantities.includes(curve.quantity) || !isWaveShown(curve)) continue;
    context.beginPath();
    xs.forEach((x, i) => context.lineTo(x, pixelY(frame, curve.high[i])));
    for (let i = xs.length - 1; i >= 0; i--) context.lineTo(xs[i], pixelY(frame, curve.low[i]));
    context.fillStyle = waveColor(curve.quantity, curve.thetaDeg);
    context.fill();
  }
}

function Panel({ unit, last }: { unit: Unit; last: boolean }): JSX.Element {
  const shown = shownQuantities.value;
  const quantities = useMemo(
    () => shown.filter((name) => QUANTITY_VIEWS[name].unit === unit),
    [shown, unit],
  );
  const lines = traces.value.filter((trace) => quantities.includes(trace.quantity));
  const bands = outline.value?.mask.filter((band) => quantities.includes(band.quantity)) ?? [];
  const envelope = currentYield.value?.envelope;
  const title = `${PANEL_TITLES[unit]} (${unit})`;
  const curves = lines.map((line) => line.y);
  const range = zoom.value[unit] ?? valueRange(unit, curves, bands);
  return (
    <div class={`panel ${unit === 'dB' ? 'main' : ''} ${last ? 'last' : ''}`}>
      <Chart
        x={{ ...frequencyAxis.value, title: last ? frequencyAxis.value.title : undefined }}
        y={{ title, range, steps: unit === 'deg' ? DEGREE_STEPS : undefined }}
        lines={lines}
        paint={(context, frame) => paintSpread(context, frame, envelope, quantities)}
      >
        {(frame) => (
          <Surface frame={frame} unit={unit} label={`${title} against frequency`}>
            <MaskShapes frame={frame} quantities={quantities} />
          </Surface>
        )}
      </Chart>
    </div>
  );
}

/** The chosen quantities against frequency, with the mask over them. */
export function ResponsePlot(): JSX.Element {
  const units = [...new Set(shownQuantities.value.map((name) => QUANTITY_VIEWS[name].unit))];
  return (
    <div class="panels">
      {units.map((unit) => (
        <Panel key={unit} unit={unit} last={unit === units.at(-1)} />
      ))}
      {units.length === 0 && <p class="empty">Choose a quantity above.</p>}
    </div>
  );
}
