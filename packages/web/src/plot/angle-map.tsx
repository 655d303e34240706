import type { Polarization } from '@fss-stack/core';
import type { PanelQuantity } from '@fss-stack/formats';
import { extent, PLOT_QUANTITIES, QUANTITY_VIEWS } from '@fss-stack/formats/internal';
import { computed, effect, signal, untracked } from '@preact/signals';
import { interpolateSinebow, interpolateViridis } from 'd3-scale-chromatic';
import type { JSX } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import { latestOnly, WorkerClient } from '../compute/client.js';
import type { MapQuestion, MapRow } from '../compute/evaluate.js';
import { solverName, type SolverName } from '../compute/source.js';
import { fixed, spell } from '../state/numbers.js';
import { overview, solution } from '../state/results.js';
import { cursorHz, messageOf, model, zoom, type AxisRange } from '../state/view.js';
import { Chart, clamp, nearestIndex, pixelX, pixelY, span, type ChartFrame } from './chart.js';
import { DECIMALS, PointerArea } from './pointer.js';
import { frequencyAxis } from './ranges.js';
import { offeredQuantities } from './traces.js';

const HIGHEST_ANGLE = 80;
const FREQUENCIES = 241;
/** In degrees. Each angle costs `fullwave` a solve of its own. */
const ANGLE_STEP = { quasistatic: 1, circuit: 1, coarse: 10, fullwave: 2.5 };

interface AngleMap extends Omit<MapQuestion, 'model'> {
  readonly model: SolverName;
  readonly rows: readonly MapRow[];
}

/** The map is of co-polarised TE and TM, which have no axial ratio. */
export const mapQuantities = computed(() =>
  PLOT_QUANTITIES.filter((name) => offeredQuantities.value.includes(name)),
);
export const chosenMapQuantity = signal<PanelQuantity>('transmission');
export const mapQuantity = computed(
  () => mapQuantities.value.find((name) => name === chosenMapQuantity.value) ?? 'reflection',
);

export const angleMap = signal<AngleMap | undefined>(undefined);
/** How far `fullwave` has come with the map that will replace the one on show: 0 to 1. */
export const mapProgress = signal(0);
const mapFailure = signal<string | undefined>(undefined);

type MapRequest = Omit<MapQuestion, 'thetaDeg'>;

function anglesFor(name: SolverName): number[] {
  const step = ANGLE_STEP[name];
  return Array.from({ length: HIGHEST_ANGLE / step + 1 }, (_, i) => i * step);
}

/** Keeps the map in step with the stack, until the function that it returns is called. */
function followMap(): () => void {
  const [quickWorker, exactWorker] = [new WorkerClient(), new WorkerClient()];
  const fail = (error: unknown): void => void (mapFailure.value = messageOf(error));
  let wanted: MapRequest | undefined;

  const askExact = latestOnly<MapRequest>(
    exactWorker,
    600,
    async (request) => {
      const thetaDeg = anglesFor(request.model);
      const rows: MapRow[] = [];
      for (const angle of thetaDeg) {
        if (request !== wanted) return;
        mapProgress.value = rows.length / thetaDeg.length;
        rows.push(
          ...(await exactWorker.call((api) => api.mapRows({ ...request, thetaDeg: [angle] }))),
        );
      }
      if (request === wanted) angleMap.value = { ...request, thetaDeg, rows };
    },
    fail,
  );
  const askQuick = latestOnly<MapRequest>(
    quickWorker,
    5000,
    async (request) => {
      const name = solverName(request.stack, { ...request, quick: true });
      const question = { ...request, quick: true, thetaDeg: anglesFor(name) };
      const rows = await quickWorker.call((api) => api.mapRows(question));
      mapFailure.value = undefined;
      mapProgress.value = 0;
      angleMap.value = { ...question, model: name, rows };
      if (request === wanted && request.model !== name) askExact(request);
    },
    fail,
  );

  // The same stack comes twice, from the cheap model and from `fullwave`, and counts once.
  const stackKey = computed(() => solution.value?.key);
  const rangeKey = computed(() => frequencyAxis.value.range.join());
  const stop = effect(() => {
    void [stackKey.value, rangeKey.value];
    const [low, high] = frequencyAxis.peek().range;
    const stack = solution.peek()?.stack;
    const step = (high - low) / (FREQUENCIES - 1);
    const request = {
      model: model.value,
      quantity: mapQuantity.value,
      frequenciesHz: Array.from({ length: FREQUENCIES }, (_, i) => Math.min(low + i * step, high)),
      phiDeg: overview.peek()?.incidences[0]?.phiDeg ?? 0,
    };
    wanted = stack && { ...request, stack };
    untracked(() => (wanted ? askQuick(wanted) : (angleMap.value = undefined)));
  });
  return () => {
    stop();
    wanted = undefined;
    quickWorker.close();
    exactWorker.close();
    angleMap.value = undefined;
    mapFailure.value = undefined;
  };
}

const POLARIZATIONS = ['TE', 'TM'] as const;
const SHADES = 256;

const cursorAngle = signal(0);

interface ColorScale {
  readonly range: AxisRange;
  /** One pixel high, and `SHADES` wide. */
  readonly strip: ImageData;
  readonly gradient: string;
}

function colorScale({ quantity, rows }: AngleMap): ColorScale {
  const { unit } = QUANTITY_VIEWS[quantity];
  // Phase wraps round, so its colours do too.
  const color = unit === 'deg' ? interpolateSinebow : interpolateViridis;
  const context = new OffscreenCanvas(SHADES, 1).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('The browser has no canvas.');
  for (let i = 0; i < SHADES; i++) {
    context.fillStyle = color(i / (SHADES - 1));
    context.fillRect(i, 0, 1, 1);
  }
  const [low, high] = extent(rows.flatMap((row) => [row.TE, row.TM]));
  const ranges: Record<typeof unit, AxisRange> = {
    dB: [clamp(Math.floor(low), [-40, -1]), 0],
    '%': [0, Math.max(Math.ceil(high), 1)],
    deg: [-180, 180],
    ns: [low, Math.max(high, low + 1e-3)],
  };
  const stops = Array.from({ length: 17 }, (_, i) => color(i / 16));
  const gradient = `linear-gradient(to right, ${stops.join()})`;
  return { range: ranges[unit], strip: context.getImageData(0, 0, SHADES, 1), gradient };
}

/** One pixel a sample, with the highest angle on top. */
function picture(map: AngleMap, polarization: Polarization, scale: ColorScale): OffscreenCanvas {
  const [width, height] = [map.frequenciesHz.length, map.rows.length];
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const shades = new Uint32Array(scale.strip.data.buffer);
  map.rows.forEach((row, r) =>
    row[polarization].forEach((value, c) => {
      const share = clamp((value - scale.range[0]) / span(scale.range), [0, 1]);
      pixels[(height - 1 - r) * width + c] = shades[Math.round(share * (SHADES - 1))];
    }),
  );
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

/** Each sample sits at the centre of its pixel, so the picture reaches half a step further. */
function edges(samples: readonly number[]): AxisRange {
  const half = (samples[1] - samples[0]) / 2;
  return [samples[0] - half, samples[samples.length - 1] + half];
}

function AngleLine({ frame }: { frame: ChartFrame }): JSX.Element | null {
  if (cursorHz.value === undefined) return null;
  const y = pixelY(frame, cursorAngle.value);
  return <line class="cursor" x1={0} x2={frame.width} y1={y} y2={y} />;
}

function MapPanel(props: {
  map: AngleMap;
  polarization: Polarization;
  scale: ColorScale;
}): JSX.Element {
  const { map, polarization, scale } = props;
  const canvas = useMemo(() => picture(map, polarization, scale), [map]);
  const paint = (context: CanvasRenderingContext2D, frame: ChartFrame): void => {
    const [left, right] = edges(map.frequenciesHz).map((x) => pixelX(frame, x));
    const [bottom, top] = edges(map.thetaDeg).map((y) => pixelY(frame, y));
    context.drawImage(canvas, left, top, right - left, bottom - top);
  };
  const step = (event: KeyboardEvent): void => {
    const by = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!by) return;
    event.preventDefault();
    const next = map.thetaDeg[nearestIndex(map.thetaDeg, cursorAngle.peek()) + by];
    cursorAngle.value = next ?? cursorAngle.peek();
  };
  const last = polarization === 'TM';
  const range = zoom.value.theta ?? [0, HIGHEST_ANGLE];
  return (
    <div class={`panel map ${last ? 'last' : ''}`}>
      <Chart
        x={{ ...frequencyAxis.value, title: last ? frequencyAxis.value.title : undefined }}
        y={{ title: `${polarization}, θ (deg)`, range, steps: [0.5, 1, 2, 5, 10, 20, 40] }}
        lines={[]}
        paint={paint}
      >
        {(frame) => (
          <PointerArea
            frame={frame}
            unit="theta"
            label={`${polarization} against frequency and angle`}
            onPoint={({ y }) => (cursorAngle.value = map.thetaDeg[nearestIndex(map.thetaDeg, y)])}
            onKeyDown={step}
          >
            <AngleLine frame={frame} />
          </PointerArea>
        )}
      </Chart>
    </div>
  );
}

function MapReadout({ map, scale }: { map: AngleMap; scale: ColorScale }): JSX.Element {
  const { unit } = QUANTITY_VIEWS[map.quantity];
  const at = cursorHz.value;
  const row = nearestIndex(map.thetaDeg, cursorAngle.value);
  const column = at === undefined ? undefined : nearestIndex(map.frequenciesHz, at);
  const [low, high] = scale.range.map((end) => fixed(end, unit === 'ns' ? 3 : 0));
  return (
    <div class="readout" role="group" aria-label="Values at the cursor">
      <span class="readout-at wide">
        {column === undefined
          ? 'Cursor'
          : `${spell(map.frequenciesHz[column], 'frequency')}, ${map.thetaDeg[row]}°`}
      </span>
      {POLARIZATIONS.map((polarization) => (
        <span key={polarization} class="readout-item">
          {polarization}
          <span class="readout-value wide">
            {column === undefined
              ? '–'
              : `${fixed(map.rows[row][polarization][column], DECIMALS[unit])} ${unit}`}
          </span>
        </span>
      ))}
      <span class="color-key">
        {low}
        <span style={{ background: scale.gradient }} />
        {high} {unit}
      </span>
    </div>
  );
}

/** One quantity in colour over frequency and angle, for both polarisations. */
export function MapPlot(): JSX.Element {
  useEffect(followMap, []);
  const map = angleMap.value;
  const scale = useMemo(() => map && colorScale(map), [map]);
  if (!map || !scale || mapFailure.value) {
    return <p class="empty">{mapFailure.value ?? 'There is no map yet.'}</p>;
  }
  return (
    <>
      <div class="panels">
        {POLARIZATIONS.map((polarization) => (
          <MapPanel key={polarization} map={map} polarization={polarization} scale={scale} />
        ))}
      </div>
      <MapReadout map={map} scale={scale} />
    </>
  );
}
