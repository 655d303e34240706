import { quantityOfBand } from '@fss-stack/core/internal';
import type { PanelQuantity } from '@fss-stack/formats';
import { forbiddenAreas, limitEnds, QUANTITY_VIEWS } from '@fss-stack/formats/internal';
import type { Band } from '@fss-stack/optimizer';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import {
  bandAt,
  bandEdits,
  bandPlaces,
  scaleOf,
  spellLimit,
  withEdge,
  withLimit,
  type BandPlace,
  type LimitSide,
  type ValueScale,
} from '../state/bands.js';
import { edit } from '../state/edits.js';
import { currentYield } from '../state/job.js';
import { snap } from '../state/numbers.js';
import {
  commitPreview,
  liveMask,
  outdated,
  overview,
  preview,
  solution,
} from '../state/results.js';
import { colorOf } from '../state/theme.js';
import { zoom } from '../state/view.js';
import { locked } from '../state/workspace.js';
import {
  Chart,
  followDrag,
  pixelX,
  pixelY,
  pointAt,
  span,
  type ChartFrame,
  type ChartPoint,
} from './chart.js';
import { PointerArea } from './pointer.js';
import { frequencyAxis, valueRange } from './ranges.js';
import { isWaveShown, shownQuantities, traces, waveColor } from './traces.js';

const SIDES = ['min', 'max'] as const;
const SIDE_NAMES = { min: 'Lower', max: 'Upper' };

interface HandleProps {
  readonly frame: ChartFrame;
  readonly place: BandPlace;
  readonly band: Band;
  readonly side: LimitSide;
  readonly ends: readonly [number, number];
}

/** A limit's line moves up and down. Its ends move in frequency, and tilt it when sloped or with Shift. */
function Handle({ frame, place, band, side, ends }: HandleProps): JSX.Element {
  const mask = liveMask.value;
  const show = (moved: Band): void => {
    preview.value = { mask: mask.map((other) => (other === band ? moved : other)) };
  };
  const commit = (moved: Band, burst?: string): void => {
    const edits = bandEdits(place, band, moved, side);
    if (edits.length > 0) commitPreview(() => edit(edits, burst));
    else preview.value = {};
  };
  const raised = (by: number): Band =>
    withLimit(band, side, [snap(ends[0] + by, span(frame.y)), snap(ends[1] + by, span(frame.y))]);

  const drag = (reshape: (from: ChartPoint, to: ChartPoint, held: Band, tilt: boolean) => Band) => {
    return (press: PointerEvent): void => {
      const surface = (press.currentTarget as SVGElement).ownerSVGElement;
      if (press.button !== 0 || !surface) return;
      press.stopPropagation();
      const from = pointAt(frame, surface, press);
      let moved = band;
      followDrag(
        press,
        (event) => {
          moved = reshape(from, pointAt(frame, surface, event), moved, event.shiftKey);
          show(moved);
        },
        (completed) => commit(completed ? moved : band),
      );
    };
  };
  const dragEnd = (end: 0 | 1): ReturnType<typeof drag> =>
    drag((_, to, held, tilt) => {
      const moved = withEdge(held, end, snap(to.x, span(frame.x)));
      if (!tilt && ends[0] === ends[1]) return moved;
      const level = snap(to.y, span(frame.y));
      return withLimit(moved, side, end === 0 ? [level, ends[1]] : [ends[0], level]);
    });
  const nudge = (event: KeyboardEvent): void => {
    const steps = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10 }[event.key];
    if (!steps) return;
    event.preventDefault();
    const moved = raised(steps * 10 ** Math.floor(Math.log10(span(frame.y) / 100)));
    show(moved);
    commit(moved, `limit ${place.entry} ${side}`);
  };

  const [x1, x2] = [band.fromHz, band.toHz].map((x) => pixelX(frame, x));
  const [y1, y2] = ends.map((y) => pixelY(frame, y));
  const name = QUANTITY_VIEWS[place.quantity].name.toLowerCase();
  return (
    <g class="handle" style={{ color: colorOf(band.quantity) }}>
      <path
        class="handle-line"
        d={`M${x1} ${y1 - 6}L${x2} ${y2 - 6}v12L${x1} ${y1 + 6}z`}
        role="slider"
        tabindex={0}
        aria-label={`${SIDE_NAMES[side]} limit on ${name} of band ${place.entry + 1}`}
        aria-orientation="vertical"
        aria-valuenow={ends[0]}
        aria-valuemin={frame.y[0]}
        aria-valuemax={frame.y[1]}
        aria-valuetext={String(spellLimit(band.quantity, band[side]))}
        onPointerDown={drag((from, to) => raised(to.y - from.y))}
        onKeyDown={nudge}
      />
      <circle class="handle-end" cx={x1} cy={y1} r={3.5} />
      <circle class="handle-end" cx={x2} cy={y2} r={3.5} />
      <circle class="handle-grip" cx={x1} cy={y1} r={9} onPointerDown={dragEnd(0)} />
      <circle class="handle-grip" cx={x2} cy={y2} r={9} onPointerDown={dragEnd(1)} />
    </g>
  );
}

/** What the bands of one quantity forbid, as two paths however many bands there are. */
function Forbidden({
  frame,
  quantity,
}: {
  frame: ChartFrame;
  quantity: PanelQuantity;
}): JSX.Element {
  const bands = liveMask.value.filter((band) => quantityOfBand(band) === quantity);
  const corner = (x: number, y: number): string => `${pixelX(frame, x)} ${pixelY(frame, y)}`;
  let [areas, edges] = ['', ''];
  for (const { x, low, high } of forbiddenAreas(bands, 1)) {
    const [a, b] = [corner(x[0], low[0]), corner(x[1], low[1])];
    const [c, d] = [corner(x[1], high[1]), corner(x[0], high[0])];
    areas += `M${a}L${b}L${c}L${d}z`;
    edges += `M${a}L${b}M${c}L${d}`;
  }
  const hatch = `hatch-${quantity}`;
  return (
    <g class="forbidden" style={{ color: colorOf(quantity) }}>
      <pattern
        id={hatch}
        width="7"
        height="7"
        patternUnits="userSpaceOnUse"
        patternTransform={`rotate(${quantity.startsWith('reflection') ? 45 : -45})`}
      >
        <path d="M3 0v7" />
      </pattern>
      <path class="forbidden-tint" d={areas} />
      <path d={areas} fill={`url(#${hatch})`} />
      <path class="forbidden-edge" d={edges} />
    </g>
  );
}

/** The mask over a panel of the plot, with handles where the file's bands can be edited. */
function MaskShapes(props: {
  frame: ChartFrame;
  quantities: readonly PanelQuantity[];
}): JSX.Element {
  const { frame, quantities } = props;
  const places = locked.value || outdated.value ? [] : bandPlaces.value;
  const handles = places
    .filter((place) => quantities.includes(place.quantity))
    .flatMap((place) => {
      const band = bandAt(liveMask.value, place);
      return SIDES.map((side) => {
        const limit = band?.[side];
        if (!band || limit === undefined) return null;
        const key = `${place.entry} ${place.quantity} ${side}`;
        return <Handle key={key} {...{ frame, place, band, side }} ends={limitEnds(limit)} />;
      });
    });
  return (
    <>
      <svg>
        {quantities.map((quantity) => (
          <Forbidden key={quantity} frame={frame} quantity={quantity} />
        ))}
      </svg>
      {handles}
    </>
  );
}

const PANEL_TITLES: Readonly<Record<ValueScale, string>> = {
  dB: 'Magnitude (dB)',
  '%': 'Absorption (%)',
  deg: 'Phase (deg)',
  ns: 'Delay (ns)',
  axialRatio: 'Axial ratio (dB)',
};
const DEGREE_STEPS = [0.01, 0.1, 0.5, 1, 2, 5, 10, 15, 30, 45, 90, 180, 360];

/** The band in which most of the manufactured samples lie. */
function paintSpread(
  context: CanvasRenderingContext2D,
  frame: ChartFrame,
  envelope: NonNullable<typeof currentYield.value>['envelope'],
  quantities: readonly PanelQuantity[],
): void {
  if (!envelope) return;
  const xs = envelope.frequenciesHz.map((frequency) => pixelX(frame, frequency));
  context.globalAlpha = 0.22;
  for (const curve of envelope.curves) {
    // The spread is of co-polarised TE and TM, which a mask's own waves may have replaced.
    const isDrawn = solution
      .peek()
      ?.waves.some(({ term, values }) => !term && values[curve.quantity]);
    if (!isDrawn || !quantities.includes(curve.quantity) || !isWaveShown(curve)) continue;
    context.beginPath();
    xs.forEach((x, i) => context.lineTo(x, pixelY(frame, curve.high[i])));
    for (let i = xs.length - 1; i >= 0; i--) context.lineTo(xs[i], pixelY(frame, curve.low[i]));
    context.fillStyle = waveColor(curve.quantity, curve.thetaDeg);
    context.fill();
  }
}

function Panel({ unit, last }: { unit: ValueScale; last: boolean }): JSX.Element {
  const shown = shownQuantities.value;
  const quantities = useMemo(() => shown.filter((name) => scaleOf(name) === unit), [shown, unit]);
  const lines = traces.value.filter((trace) => quantities.includes(trace.quantity));
  const bands =
    overview.value?.mask.filter((band) => quantities.includes(quantityOfBand(band))) ?? [];
  const envelope = currentYield.value?.envelope;
  const title = PANEL_TITLES[unit];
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
          <PointerArea frame={frame} unit={unit} label={`${title} against frequency`}>
            <MaskShapes frame={frame} quantities={quantities} />
          </PointerArea>
        )}
      </Chart>
    </div>
  );
}

/** The chosen quantities against frequency, with the mask over them. */
export function ResponsePlot(): JSX.Element {
  const units = [...new Set(shownQuantities.value.map(scaleOf))];
  return (
    <div class="panels">
      {units.map((unit) => (
        <Panel key={unit} unit={unit} last={unit === units.at(-1)} />
      ))}
      {units.length === 0 && <p class="empty">Choose a quantity above.</p>}
    </div>
  );
}
