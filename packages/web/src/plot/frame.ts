import type { Range } from '../state/view.js';

/** The area inside a chart's axes: its size in CSS pixels, and the values at its edges. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly x: Range;
  readonly y: Range;
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

export function clamp(value: number, [low, high]: Range): number {
  return Math.min(Math.max(value, low), high);
}

export function span([low, high]: Range): number {
  return high - low;
}

/** Far enough outside any frame to stand for infinity, and near enough for SVG to draw. */
const FAR: Range = [-1e5, 1e5];

export function pixelX(frame: Frame, x: number): number {
  return clamp((frame.width * (x - frame.x[0])) / span(frame.x), FAR);
}

export function pixelY(frame: Frame, y: number): number {
  return clamp((frame.height * (frame.y[1] - y)) / span(frame.y), FAR);
}

/** The values under the pointer, kept inside the frame that `surface` fills. */
export function pointAt(frame: Frame, surface: Element, event: MouseEvent): Point {
  const { left, top } = surface.getBoundingClientRect();
  return {
    x: clamp(frame.x[0] + (span(frame.x) * (event.clientX - left)) / frame.width, frame.x),
    y: clamp(frame.y[1] - (span(frame.y) * (event.clientY - top)) / frame.height, frame.y),
  };
}

/** Follows a press until it is released, or is cancelled by Escape or by the browser. */
export function followDrag(
  start: PointerEvent,
  move: (event: PointerEvent) => void,
  end: (completed: boolean) => void,
): void {
  const following = new AbortController();
  const { signal } = following;
  const finish = (completed: boolean): void => {
    following.abort();
    end(completed);
  };
  (start.currentTarget as Element).setPointerCapture(start.pointerId);
  addEventListener('pointermove', move, { signal });
  addEventListener('pointerup', () => finish(true), { signal });
  addEventListener('pointercancel', () => finish(false), { signal });
  addEventListener('keydown', (event) => event.key === 'Escape' && finish(false), { signal });
}

/** The index of the value nearest to `x` in a rising list. */
export function nearestIndex(values: readonly number[], x: number): number {
  let [low, high] = [0, values.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] <= x) low = middle;
    else high = middle;
  }
  return x - values[low] <= values[high] - x ? low : high;
}
