// A ladder's values hold at every frequency only if its media and its metal are plain. Otherwise a
// sweep is put together from the ladders of several frequencies.
import { isPatterned, isSheet, SAMPLE, type Dispersion, type Stack } from '@fss-stack/core';
import { hasShapedLoss, isDispersive, mediaOf } from '@fss-stack/core/internal';
import type { LadderSweep } from './sweep.js';

/** From one ladder to the next, no medium changes by more than this share. */
const MOST_CHANGE = 0.004;
/** The least and the greatest step of ln f between ladders that are blended. */
const STEP = { least: 0.05, most: 0.7 };

/** A bound on the change of some terms for each unit of ln f. */
function steepness({ debye = [], lorentz, drude, wideband, table }: Dispersion = {}): number {
  if (lorentz ?? drude ?? table) return Infinity;
  const spread = wideband ? wideband.delta / Math.log(wideband.toHz / wideband.fromHz) : 0;
  return debye.reduce((sum, { delta }) => sum + delta / 2, spread);
}

/** The step of ln f over which a stack's ladder changes so little that two may be blended. */
function stepOf(stack: Stack): number {
  const slopes = mediaOf(stack).flatMap((medium) => [
    steepness(medium.dispersion) / medium.permittivity,
    steepness(medium.dispersionZ) / (medium.permittivityZ ?? 1),
    steepness(medium.magneticDispersion) / (medium.permeability ?? 1),
  ]);
  return Math.min(STEP.most, MOST_CHANGE / Math.max(...slopes));
}

/** Weighs the responses of the two ladders whose frequencies lie around each that is asked for. */
function blended(sweepAt: (hz: number) => LadderSweep, step: number): LadderSweep {
  const sweeps = new Map<number, LadderSweep>();
  const sweepOf = (node: number): LadderSweep => {
    const sweep = sweeps.get(node) ?? sweepAt(Math.exp(node * step));
    sweeps.set(node, sweep);
    return sweep;
  };
  return (frequenciesHz, out) => {
    const places = frequenciesHz.map((hz) => Math.log(hz) / step);
    const upper = new Float64Array(frequenciesHz.length * SAMPLE.stride);
    for (let from = 0, to = 1; from < places.length; to++) {
      const node = Math.floor(places[from]);
      if (Math.floor(places[to]) === node) continue;
      const run = frequenciesHz.subarray(from, to);
      sweepOf(node)(run, out.subarray(from * SAMPLE.stride));
      sweepOf(node + 1)(run, upper);
      for (let at = 0; from < to; from++) {
        const share = places[from] - node;
        for (let entry = from * SAMPLE.stride; entry < (from + 1) * SAMPLE.stride; entry++) {
          out[entry] += share * (upper[at++] - out[entry]);
        }
      }
    }
  };
}

/**
 * The sweep of a stack. It is exact, unless a patterned sheet makes the model approximate anyway.
 *
 * @param sweepAt Gives the sweep of the stack's ladder with the values of one frequency.
 */
export function dispersiveSweep(stack: Stack, sweepAt: (hz?: number) => LadderSweep): LadderSweep {
  const changes =
    mediaOf(stack).some(isDispersive) ||
    stack.layers.some((layer) => isSheet(layer) && hasShapedLoss(layer));
  if (!changes) return sweepAt();
  const step = stack.layers.some(isPatterned) ? stepOf(stack) : 0;
  if (step >= STEP.least) return blended(sweepAt, step);
  return (frequenciesHz, out) => {
    frequenciesHz.forEach((hz, at) => {
      sweepAt(hz)(frequenciesHz.subarray(at, at + 1), out.subarray(at * SAMPLE.stride));
    });
  };
}
