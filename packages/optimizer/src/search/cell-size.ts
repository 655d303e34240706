import { isSheet, SPEED_OF_LIGHT, type Stack } from '@fss-stack/core';
import type { View } from '../mask/views.js';

/**
 * The periods, in wavelengths of the densest medium, up to which a cell has no resonance of its own.
 * A slanting wave also drives the odd modes, such as that of the cavity between two patches.
 */
const QUIET_PERIOD = { normal: 0.8, oblique: 0.5 };

/** The longest period in vacuum that is quiet in every band, at its angles. */
export function quietPeriodOf(views: readonly View[]): number {
  return views.reduce((least, { scope: { incidence, bandsHz } }) => {
    const wavelength = SPEED_OF_LIGHT / bandsHz[bandsHz.length - 1][1];
    const periods = incidence.thetaDeg === 0 ? QUIET_PERIOD.normal : QUIET_PERIOD.oblique;
    return Math.min(least, periods * wavelength);
  }, Infinity);
}

/** Each sheet's period over the quiet one. Above 1, there may be spikes that `circuit` lacks. */
export function cellSizes({ incident, exit, layers }: Stack, quietPeriod: number): number[] {
  let densest = Math.max(incident.permittivity, exit === 'ground' ? 0 : exit.permittivity);
  for (const layer of layers) {
    if (layer.kind === 'slab') densest = Math.max(densest, layer.permittivity);
  }
  return layers.filter(isSheet).map(({ period }) => (period * Math.sqrt(densest)) / quietPeriod);
}
