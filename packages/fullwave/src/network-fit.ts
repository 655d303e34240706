// Fits the networks of foil to an exact result (docs/internals/fullwave.md, "For a search").
import { SAMPLE } from '@fss-stack/core';
import type { Discretisation, ScatteringProblem } from './floquet/discretisation.js';
import { dot, leastSquares } from './numerics/orthogonal.js';
import type { AdaptiveSweep } from './sweep/adaptive-sweep.js';
import { respond } from './sweep/distance.js';
import { layoutOf } from './sweep/sheet-matrix.js';
import type { SweepSum } from './sweep/waves.js';

const FIT = {
  mostSteps: 8, // Of Gauss and Newton. Two do, unless a resonance is off by more than its width.
  difference: 1e-5, // Of a share, for its slope.
  damping: 0.3, // What a share costs against S.
  lengths: [1, 0.4, 0.1], // Of a step, tried in turn.
  leastMove: 3e-3, // A step that moves S by less than this, as a root mean square, is the last.
};

/**
 * A sweep with each entry of its diagonal scaled, so that its response is nearest to a target. A
 * network's error is mostly such a share of each sheet's own reactance, and so follows a filter's
 * resonances as the dimensions move.
 *
 * @param target What {@link respond} gives for the exact metal.
 */
export function fittedNetworks(
  problem: ScatteringProblem,
  level: Discretisation,
  sweep: AdaptiveSweep,
  target: readonly Float64Array[],
): SweepSum {
  const { ports, channels, probesAt } = layoutOf(problem.structure, level.symmetry);
  const sumWith = (shares: Float64Array): SweepSum => {
    const factors = new Float64Array(probesAt / 2).fill(1);
    shares.forEach((share, at) => (factors[at * ports + (at % ports)] += share));
    return [[sweep.scaled(factors), 1]];
  };
  const missOf = (shares: Float64Array): Float64Array => {
    const response = respond(problem, level, sumWith(shares));
    const { length } = response[0];
    const miss = new Float64Array(response.length * length);
    response.forEach((values, array) => {
      for (let at = 0; at < length; at++) {
        if (at % SAMPLE.stride < SAMPLE.absorption)
          miss[array * length + at] = target[array][at] - values[at];
      }
    });
    return miss;
  };
  let shares = new Float64Array(ports * channels);
  let miss = missOf(shares);
  for (let step = 0; step < FIT.mostSteps; step++) {
    const slopes = Array.from(shares, (share, at) =>
      missOf(shares.with(at, share + FIT.difference)).map(
        (value, row) => (miss[row] - value) / FIT.difference,
      ),
    );
    const [move] = leastSquares(slopes, [miss], FIT.damping);
    const before = miss;
    for (const length of FIT.lengths) {
      const moved = shares.map((share, at) => share + length * move[at]);
      const left = missOf(moved);
      if (!(dot(left, left) < dot(before, before))) continue;
      [shares, miss] = [moved, left];
      break;
    }
    const change = miss.map((value, at) => value - before[at]);
    if (dot(change, change) < before.length * FIT.leastMove ** 2) break;
  }
  return sumWith(shares);
}
