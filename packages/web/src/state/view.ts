import type { ModelName, Polarization } from '@fss-stack/core';
import type { SheetDefinition } from '@fss-stack/core/internal';
import type { PanelQuantity } from '@fss-stack/formats';
import { signal } from '@preact/signals';

/** Lowest and highest. */
export type AxisRange = readonly [number, number];

export const model = signal<ModelName>('fullwave');
export const editorTab = signal<'form' | 'text' | 'data'>('form');
export const plotTab = signal<'response' | 'map'>('response');

/** The quantities that the user has switched on or off. The rest follow the design's mask. */
export const chosenQuantities = signal<Partial<Record<PanelQuantity, boolean>>>({});
export const hiddenAngles = signal<readonly number[]>([]);
/** An incoming polarisation, or the cross-polar terms of both. */
export type WaveFilter = Polarization | 'Cross';
export const hiddenPolarizations = signal<readonly WaveFilter[]>([]);

/** Frequency in hertz under `x`, and each zoomed panel's range under its unit. */
export const zoom = signal<Readonly<Record<string, AxisRange | undefined>>>({});
export const cursorHz = signal<number | undefined>(undefined);
/** The frequency whose currents stay on show when the pointer leaves the plot. */
export const pinnedHz = signal<number | undefined>(undefined);

export const selectedLayer = signal<number | undefined>(undefined);
/** The open shape of the open sheet. */
export const selectedShape = signal<number | undefined>(0);

/** Where a new shape goes: into the cell of a layer, or into a new layer of some name. */
export type ShapeTarget =
  | { readonly layer: number }
  | { readonly layer?: undefined; readonly name: SheetDefinition['shaped']['name'] };

/** Set while the gallery of shapes is open. */
export const shapeGallery = signal<ShapeTarget | undefined>(undefined);

/** Forgets the choices that belong to one design. */
export function resetView(): void {
  chosenQuantities.value = {};
  hiddenAngles.value = [];
  hiddenPolarizations.value = [];
  zoom.value = {};
  cursorHz.value = undefined;
  pinnedHz.value = undefined;
  selectedLayer.value = undefined;
  selectedShape.value = 0;
  if (editorTab.value === 'data') editorTab.value = 'form';
}

/** A stretch of the text that the editor is asked to select. */
export const revealed = signal<{ readonly start: number; readonly end: number } | undefined>(
  undefined,
);

/** A message at the foot of the page. A problem stays until it is dismissed. */
interface Notice {
  readonly text: string;
  readonly kind: 'news' | 'problem';
}

const NEWS_MILLISECONDS = 6000;
const MAX_NOTICES = 3;

export const notices = signal<readonly Notice[]>([]);

export function notify(text: string, kind: Notice['kind'] = 'news'): void {
  const notice = { text, kind };
  const others = notices.peek().filter((other) => other.text !== text);
  notices.value = [...others, notice].slice(-MAX_NOTICES);
  if (kind === 'news') setTimeout(() => dismiss(notice), NEWS_MILLISECONDS);
}

export function dismiss(notice: Notice): void {
  notices.value = notices.peek().filter((other) => other !== notice);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs what the user asked for, and tells them if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    notify(messageOf(error), 'problem');
  }
}
