import type { ModelName, Polarization } from '@fss-stack/core';
import type { PlotQuantity } from '@fss-stack/formats';
import { signal } from '@preact/signals';

/** Lowest and highest. */
export type Range = readonly [number, number];

export const model = signal<ModelName>('fullwave');
export const editorTab = signal<'form' | 'text' | 'data'>('form');
export const plotTab = signal<'response' | 'map'>('response');

/** The quantities that the user has switched on or off. The rest follow the design's mask. */
export const chosenQuantities = signal<Partial<Record<PlotQuantity, boolean>>>({});
export const hiddenAngles = signal<readonly number[]>([]);
export const hiddenPolarizations = signal<readonly Polarization[]>([]);

/** Frequency in hertz under `x`, and each zoomed panel's range under its unit. */
export const zoom = signal<Readonly<Record<string, Range | undefined>>>({});
export const cursorHz = signal<number | undefined>(undefined);

export const selectedLayer = signal<number | undefined>(undefined);

/** Forgets the choices that belong to one design. */
export function resetView(): void {
  chosenQuantities.value = {};
  hiddenAngles.value = [];
  hiddenPolarizations.value = [];
  zoom.value = {};
  cursorHz.value = undefined;
  selectedLayer.value = undefined;
  if (editorTab.value === 'data') editorTab.value = 'form';
}

/** A stretch of the text that the editor is asked to select. */
export const revealed = signal<{ readonly start: number; readonly end: number } | undefined>(
  undefined,
);
