import { SPEED_OF_LIGHT } from './constants.js';
import type { Incidence } from './response.js';
import { isPatterned } from './sheets/shapes.js';
import type { Stack } from './stack.js';
import { describeFrequency, type Warning } from './warning.js';
import { transverseIndex } from './waves.js';

/** The lowest frequency at which a harmonic travels in the given medium: theory.md (10). */
function onsetHz(stack: Stack, incidence: Incidence, permittivity: number): number {
  const period = Math.max(0, ...stack.layers.filter(isPatterned).map((sheet) => sheet.period));
  const transverse = transverseIndex(stack.incident, incidence);
  const phi = (incidence.phiDeg * Math.PI) / 180;
  // The first is the harmonic that points against the wave along the nearer lattice axis.
  const along = transverse * Math.max(Math.abs(Math.cos(phi)), Math.abs(Math.sin(phi)));
  const wavelength = period * (along + Math.sqrt(permittivity - transverse ** 2 + along ** 2));
  return SPEED_OF_LIGHT / wavelength;
}

function densestHalfSpace({ incident, exit }: Stack): number {
  return Math.max(incident.permittivity, exit === 'ground' ? 0 : exit.permittivity);
}

/** The frequency in hertz from which a grating lobe leaves the stack. Infinite with no pattern. */
export function gratingLobeOnsetHz(stack: Stack, incidence: Incidence): number {
  return onsetHz(stack, incidence, densestHalfSpace(stack));
}

/**
 * The frequency in hertz from which a harmonic travels in any medium, slabs included. Between this
 * and {@link gratingLobeOnsetHz} it is trapped in the stack, and may make narrow resonances.
 */
export function trappedLobeOnsetHz(stack: Stack, incidence: Incidence): number {
  const slabs = stack.layers.map((layer) => (layer.kind === 'slab' ? layer.permittivity : 0));
  return onsetHz(stack, incidence, Math.max(densestHalfSpace(stack), ...slabs));
}

/** One warning if grating lobes set in by `highestHz` at any of the incidences, or else none. */
export function gratingLobeWarning(
  stack: Stack,
  highestHz: number,
  incidences: readonly Incidence[],
): Warning[] {
  const onsets = incidences.map((incidence) => gratingLobeOnsetHz(stack, incidence));
  const lowest = Math.min(...onsets);
  if (highestHz < lowest) return [];
  const { thetaDeg } = incidences[onsets.indexOf(lowest)];
  const message =
    `Grating lobes carry power off in other directions from ${describeFrequency(lowest)} ` +
    `at θ = ${thetaDeg}°. A smaller period moves them up.`;
  return [{ code: 'grating-lobes', message }];
}
