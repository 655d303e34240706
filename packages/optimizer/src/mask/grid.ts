import { SPEED_OF_LIGHT, type Stack } from '@fss-stack/core';
import type { Band } from '../design.js';
import type { View } from './views.js';

/** Frequencies for each band of a view: rising within a band, and one band after another. */
export interface Grid {
  readonly frequenciesHz: Float64Array;
  /** Where each band begins, and then where the last one ends. */
  readonly starts: readonly number[];
}

export function gridOf(bands: readonly (readonly number[])[]): Grid {
  const starts = [0];
  for (const band of bands) starts.push(starts[starts.length - 1] + band.length);
  return { frequenciesHz: Float64Array.from(bands.flat()), starts };
}

/** How many fringes the echo between the stack's two faces makes across a band. */
export function fringesAcross(stack: Stack, band: Band): number {
  let path = 0;
  for (const layer of stack.layers) {
    if (layer.kind === 'slab') path += layer.thickness * Math.sqrt(layer.permittivity);
  }
  return (2 * path * (band.toHz - band.fromHz)) / SPEED_OF_LIGHT;
}

/** 1 for a band of an ordinary mask, and less for one of the many pieces of a target curve. */
export function shareOfSamples(view: View): number {
  return Math.min(1, 6 / view.bands.length);
}

/**
 * Cuts a band into intervals, which narrow towards its edges as a filter's ripples do. `extraHz`
 * are added where they fall inside it.
 */
export function spreadOver(band: Band, intervals: number, extraHz: readonly number[]): number[] {
  const { fromHz, toHz } = band;
  if (fromHz === toHz) return [fromHz];
  const inside = extraHz.filter((frequency) => frequency > fromHz && frequency < toHz);
  for (let i = 1; i < intervals; i++) {
    const even = i / intervals;
    inside.push(fromHz + (toHz - fromHz) * (0.4 * even + 0.3 * (1 - Math.cos(Math.PI * even))));
  }
  const apart = 1e-11 * toHz;
  const distinct = inside
    .sort((a, b) => a - b)
    .filter((value, i) => value - (inside[i - 1] ?? fromHz) > apart && toHz - value > apart);
  return [fromHz, ...distinct, toHz];
}
