import type { PlotQuantity } from '@fss-stack/formats';
import { forbiddenAreas, limitEnds, QUANTITY_VIEWS } from '@fss-stack/formats/internal';
import type { Band } from '@fss-stack/optimizer';
import type { JSX } from 'preact';
import { followDrag, pixelX, pixelY, pointAt, span } from '../plot/frame.js';
import type { Frame, Point } from '../plot/frame.js';
import { colorOf } from '../plot/palette.js';
import { edit } from '../state/edits.js';
import { snap } from '../state/numbers.js';
import { draft, land, liveMask, outdated } from '../state/results.js';
import { locked } from '../state/workspace.js';
import { bandAt, bandEdits, bandPlaces, spellLimit, type BandPlace, type Side } from './bands.js';
import { withEdge, withLimit } from './reshape.js';

const SIDES = ['min', 'max'] as const;
const SIDE_NAMES = { min: 'Lower', max: 'Upper' };

interface HandleProps {
  readonly frame: Frame;
  readonly place: BandPlace;
  readonly band: Band;
  readonly side: Side;
  readonly ends: readonly [number, number];
}

/** A limit's line moves up and down. Its ends move in frequency, and tilt it when sloped or with Shift. */
function Handle({ frame, place, band, side, ends }: HandleProps): JSX.Element {
  const mask = liveMask.value;
  const preview = (moved: Band): void => {
    draft.value = { mask: mask.map((other) => (other === band ? moved : other)) };
  };
  const commit = (moved: Band, burst?: string): void => {
    const edits = bandEdits(place, band, moved, side);
    if (edits.length > 0) land(() => edit(edits, burst));
    else draft.value = {};
  };
  const raised = (by: number): Band =>
    withLimit(band, side, [snap(ends[0] + by, span(frame.y)), snap(ends[1] + by, span(frame.y))]);

  const drag = (reshape: (from: Point, to: Point, held: Band, tilt: boolean) => Band) => {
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
          preview(moved);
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
    preview(moved);
    commit(moved, `limit ${place.entry} ${side}`);
  };

  const [x1, x2] = [band.fromHz, band.toHz].map((x) => pixelX(frame, x));
  const [y1, y2] = ends.map((y) => pixelY(frame, y));
  const name = QUANTITY_VIEWS[band.quantity].name.toLowerCase();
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
function Forbidden({ frame, quantity }: { frame: Frame; quantity: PlotQuantity }): JSX.Element {
  const bands = liveMask.value.filter((band) => band.quantity === quantity);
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
export function MaskShapes(props: {
  frame: Frame;
  quantities: readonly PlotQuantity[];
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
