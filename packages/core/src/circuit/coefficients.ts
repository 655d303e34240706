import type { CircuitFit } from './fit.js';

/** First estimates, until scripts/fit-circuit writes this file. */
export const FITTED: CircuitFit = {
  sheets: {
    patch: {
      polarizability: [0.17, -0.17],
      mainWeight1: [1.5, -0.5],
      mainWeight2: [1.2],
      mainWeight3: [0.8],
      crowding: [0, -2],
      minor: [-2.7, -0.5],
      minorWeight1: [1.5],
      minorWeight2: [1.2],
      minorWeight3: [0.8],
      dispersion: [0],
      fourthOrder: [0.4],
      sixthOrder: [0.4],
      normalDipole: [0.7, 0.3],
      tiltTe: [0],
      tiltTm: [0],
      higherTiltTe: [1],
      higherTiltTm: [1],
    },
    grid: {
      polarizability: [0.17, -0.17],
      mainWeight1: [1.5, -0.5],
      mainWeight2: [1.2],
      mainWeight3: [0.8],
      crowding: [0, -2],
      minor: [-2.7, -0.5],
      minorWeight1: [1.5],
      minorWeight2: [1.2],
      minorWeight3: [0.8],
      dispersion: [0],
      fourthOrder: [0.4],
      sixthOrder: [0.4],
      normalDipole: [0.7, 0.3],
      tiltTe: [0],
      tiltTm: [0],
      higherTiltTe: [1],
      higherTiltTm: [1],
    },
  },
  pairs: {
    patch: {
      patch: { loadTm: [0], loadTe: [0], mutual0: [], mutual1: [0], mutual2: [0], tilt: [0, 0] },
      grid: { loadTm: [0], loadTe: [0], mutual0: [], mutual1: [0], mutual2: [0], tilt: [0, 0] },
    },
    grid: {
      patch: { loadTm: [0], loadTe: [0], mutual0: [], mutual1: [0], mutual2: [0], tilt: [0, 0] },
      grid: { loadTm: [0], loadTe: [0], mutual0: [], mutual1: [0], mutual2: [0], tilt: [0, 0] },
    },
  },
};
