import {
  complex,
  type Incidence,
  isSheet,
  type Layer,
  type Polarization,
  SAMPLE,
  type SheetElement,
  type Stack,
} from '@fss-stack/core';
import { cascadeModel } from '../../packages/cascade/src/models.js';
import { fittedElements } from '../../packages/core/src/circuit/elements.js';
import type { CircuitFit } from '../../packages/core/src/circuit/fit.js';
import { leastSquares } from '../../packages/optimizer/src/numerics/least-squares.js';
import { runToEnd } from '../../packages/optimizer/src/numerics/steps.js';
import { FITTED_ENTRIES, type Sample } from './samples.js';

/** No coefficient may stray further than this from its first estimate. */
const SPAN = 20;
/** The pull towards the first estimates, which settles what the samples leave open. */
const STIFFNESS = 2e-3;
/** Weighted errors above this count by their logarithm, so that one sharp resonance cannot steer the fit. */
const OUTLIER = 0.015;

/** From this many periods apart, sheets couple weakly. */
const FAR = 0.2;

/** A lone sheet and distant ones have small errors, but long filters are made of them and magnify those. */
function emphasisOf({ layers }: Stack): number {
  const sheets = layers.filter(isSheet);
  const isFar = (layer: Layer): boolean =>
    layer.kind !== 'slab' || layer.thickness >= FAR * sheets[0].period;
  return layers.length === 1 || (sheets.length > 1 && layers.every(isFar)) ? 3 : 1;
}

/** The errors of the circuit model with the given coefficients: re and im, for every sample. */
function errorsOf(fit: CircuitFit, samples: readonly Sample[]): number[] {
  const sheets = (stack: Stack, incidence: Incidence, polarization: Polarization): SheetElement[] =>
    fittedElements(fit, stack, incidence, polarization);
  const model = cascadeModel('circuit', sheets);
  const size = SAMPLE.stride * Math.max(...samples.map((one) => one.frequenciesHz.length));
  const outputs = [new Float64Array(size), new Float64Array(size)] as const;
  const errors: number[] = [];
  for (const { stack, incidence, frequenciesHz, waves } of samples) {
    const frequencies = Float64Array.from(frequenciesHz);
    model.sampler(stack, { incidence, bandsHz: [] })(frequencies, ...outputs);
    const emphasis = emphasisOf(stack);
    waves.forEach((wave, polarization) => {
      const ours = outputs[polarization];
      for (let i = 0; i < frequencies.length; i++) {
        // A nearly opaque sheet hides its errors when alone, and shows them inside a filter.
        const [re, im] = wave.s21.at(i) ?? complex.ONE;
        const nearLobes = ((i + 1) / frequencies.length) ** 4;
        const weight = emphasis / ((0.15 + Math.sqrt(re * re + im * im)) * (1 + 3 * nearLobes));
        for (const [name, offset] of FITTED_ENTRIES) {
          if (wave[name].length === 0) continue;
          const at = i * SAMPLE.stride + offset;
          const errorRe = weight * (ours[at] - wave[name][i][0]);
          const errorIm = weight * (ours[at + 1] - wave[name][i][1]);
          const size = (errorRe ** 2 + errorIm ** 2) / OUTLIER ** 2;
          const softening = size > 0 ? Math.sqrt(Math.log1p(size) / size) : 1;
          errors.push(errorRe * softening, errorIm * softening);
        }
      }
    });
  }
  return errors;
}

/**
 * Moves some lists of coefficients within `fit`, in place, to where the circuit model follows the
 * samples best. Returns the root mean square of the weighted errors.
 */
export function adjust(
  fit: CircuitFit,
  lists: readonly number[][],
  samples: readonly Sample[],
): number {
  const estimates = lists.flat();
  const place = (x: Float64Array): number[] => {
    const moves = Array.from(x, (value) => (2 * value - 1) * SPAN);
    let next = 0;
    for (const list of lists) {
      for (let i = 0; i < list.length; i++, next++) list[i] = estimates[next] + moves[next];
    }
    return moves;
  };
  const { x } = runToEnd(
    leastSquares(
      (point) => {
        const pulls = place(point).map((move) => STIFFNESS * move);
        return { values: errorsOf(fit, samples).concat(pulls) };
      },
      new Float64Array(estimates.length).fill(0.5),
      { maxIterations: 40, relativeGain: 2e-3, differenceStep: 1e-8 },
    ),
  );
  place(x);
  const errors = errorsOf(fit, samples);
  return Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0) / errors.length);
}
