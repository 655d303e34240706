import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { outline } from '../state/results.js';
import { cursorHz, zoom, type Range } from '../state/view.js';
import { followDrag, nearestIndex, pixelX, pixelY, pointAt } from './frame.js';
import type { Frame, Point } from './frame.js';
import { zoomBy } from './ranges.js';

/** A drag shorter than this along an axis, in pixels, does not zoom that axis. */
const LEAST_DRAG = 12;

interface SurfaceProps {
  readonly frame: Frame;
  readonly label: string;
  /** The key under which a vertical zoom is kept. */
  readonly unit: string;
  readonly onPoint?: (point: Point) => void;
  readonly onKeyDown?: (event: KeyboardEvent) => void;
  readonly children?: ComponentChildren;
}

/** The ranges that a drag between two points selects. */
function selection(frame: Frame, from: Point, to: Point): { x?: Range; y?: Range } {
  const range = (axis: 'x' | 'y', pixel: typeof pixelX): Range | undefined =>
    Math.abs(pixel(frame, to[axis]) - pixel(frame, from[axis])) < LEAST_DRAG
      ? undefined
      : [Math.min(from[axis], to[axis]), Math.max(from[axis], to[axis])];
  return { x: range('x', pixelX), y: range('y', pixelY) };
}

function moveCursor(frame: Frame, steps: number): void {
  const frequencies = outline.peek()?.frequenciesHz ?? [];
  const from = nearestIndex(frequencies, cursorHz.peek() ?? (frame.x[0] + frame.x[1]) / 2);
  cursorHz.value = frequencies[from + steps] ?? frequencies[from];
}

function CursorLine({ frame }: { frame: Frame }): JSX.Element | null {
  if (cursorHz.value === undefined) return null;
  const x = pixelX(frame, cursorHz.value);
  return <line class="cursor" x1={x} x2={x} y1={0} y2={frame.height} />;
}

/** The part of a chart that takes the pointer and the keys: the cursor, and zoom. */
export function Surface(props: SurfaceProps): JSX.Element {
  const { frame, label, unit, onPoint, onKeyDown, children } = props;
  const [box, setBox] = useState<{ x?: Range; y?: Range }>({});

  const select = (press: PointerEvent): void => {
    if (press.button !== 0) return;
    const surface = press.currentTarget as Element;
    const from = pointAt(frame, surface, press);
    let chosen: typeof box = {};
    followDrag(
      press,
      (event) => setBox((chosen = selection(frame, from, pointAt(frame, surface, event)))),
      (completed) => {
        setBox({});
        const held = zoom.peek();
        if (completed)
          zoom.value = { ...held, x: chosen.x ?? held.x, [unit]: chosen.y ?? held[unit] };
      },
    );
  };
  const press = (event: KeyboardEvent): void => {
    if (event.target !== event.currentTarget || event.ctrlKey || event.metaKey) return;
    const stride = event.shiftKey ? 10 : 1;
    const action = {
      ArrowLeft: () => moveCursor(frame, -stride),
      ArrowRight: () => moveCursor(frame, stride),
      '+': () => zoomBy(0.5, cursorHz.peek()),
      '-': () => zoomBy(2, cursorHz.peek()),
      '0': () => (zoom.value = {}),
    }[event.key];
    if (!action) return onKeyDown?.(event);
    event.preventDefault();
    action();
  };

  const [left, right] = (box.x ?? frame.x).map((x) => pixelX(frame, x));
  const [bottom, top] = (box.y ?? frame.y).map((y) => pixelY(frame, y));
  return (
    <svg
      class="surface"
      role="group"
      aria-label={`${label}. Arrows move the cursor; plus, minus and 0 zoom.`}
      tabindex={0}
      onKeyDown={press}
      onPointerDown={select}
      onDblClick={() => (zoom.value = {})}
      onPointerLeave={() => (cursorHz.value = undefined)}
      onPointerMove={(event) => {
        const point = pointAt(frame, event.currentTarget, event);
        const frequencies = outline.peek()?.frequenciesHz ?? [];
        cursorHz.value = frequencies[nearestIndex(frequencies, point.x)];
        onPoint?.(point);
      }}
      onWheel={(event) => {
        event.preventDefault();
        zoomBy(1.002 ** event.deltaY, pointAt(frame, event.currentTarget, event).x);
      }}
    >
      <CursorLine frame={frame} />
      {children}
      {(box.x ?? box.y) && (
        <rect class="selection" x={left} y={top} width={right - left} height={bottom - top} />
      )}
    </svg>
  );
}
