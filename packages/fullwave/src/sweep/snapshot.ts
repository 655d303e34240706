import { SPEED_OF_LIGHT } from '@fss-stack/core';
import { PROBES, reduceLattice, type LatticeProblem } from '../system/reduction.js';
import type { Structure } from '../system/structure.js';
import type { Symmetry } from '../system/symmetry.js';

/** The pairs of probes whose response is even in frequency. */
const PROBE_PAIRS = [
  [0, 0],
  [1, 1],
  [0, 1],
  [2, 2],
  [3, 3],
  [2, 3],
] as const;

/**
 * A snapshot is all that one full-wave solve tells about a stack at one frequency, as a list of
 * complex numbers, real part first. It varies slowly with frequency, since the resonances between
 * the sheets are not in it. It holds, in this order:
 *
 * - each channel's sheet matrix, `ports` × `ports`, with entries between like unknowns times D/λ;
 * - the responses of the probes;
 * - for each grating lobe, polarisation and channel, a row of `ports`.
 *
 * The offsets here count numbers, not complex numbers.
 */
export interface SnapshotLayout {
  readonly ports: number;
  readonly channels: number;
  readonly probesAt: number;
  readonly lobesAt: number;
}

export function layoutOf({ sheets, lattices }: Structure, { channels }: Symmetry): SnapshotLayout {
  const ports = sheets.length * channels[0].polarizations.length;
  const probesAt = 2 * channels.length * ports * ports;
  const lobesAt = probesAt + 2 * PROBE_PAIRS.length * channels.length * lattices.length;
  return { ports, channels: channels.length, probesAt, lobesAt };
}

/** Solves every lattice of a stack at one frequency. */
export function takeSnapshot(
  problems: readonly LatticeProblem[],
  layout: SnapshotLayout,
  frequencyHz: number,
): Float64Array {
  const { ports, channels, probesAt, lobesAt } = layout;
  const solved = problems.map((problem) => reduceLattice(problem, frequencyHz));
  const lobeRows = solved.map(([{ rows, columns }]) => rows - columns);
  const snapshot = new Float64Array(
    lobesAt + 2 * channels * ports * lobeRows.reduce((a, b) => a + b),
  );
  let probeAt = probesAt;
  let rowsBefore = 0;
  problems.forEach(({ lattice: { sheets, period } }, lattice) => {
    const kappa = (frequencyHz * period) / SPEED_OF_LIGHT;
    solved[lattice].forEach(({ columns, re, im }, channel) => {
      const copy = (i: number, j: number, at: number, factor = 1): void => {
        snapshot[at] = factor * re[i * columns + j];
        snapshot[at + 1] = factor * im[i * columns + j];
      };
      const own = columns - PROBES;
      const each = own / sheets.length;
      const sheetOf = (port: number): (typeof sheets)[number] => sheets[Math.floor(port / each)];
      const place = (port: number): number => sheetOf(port).node * each + (port % each);
      for (let j = 0; j < own; j++) {
        for (let i = 0; i < own; i++) {
          const areLike = sheetOf(i).formulation.unknown === sheetOf(j).formulation.unknown;
          copy(i, j, 2 * ((channel * ports + place(i)) * ports + place(j)), areLike ? kappa : 1);
        }
        for (let row = 0; row < lobeRows[lattice]; row++) {
          const line = (rowsBefore + row) * channels + channel;
          copy(columns + row, j, lobesAt + 2 * (line * ports + place(j)));
        }
      }
      for (const [i, j] of PROBE_PAIRS) {
        copy(own + i, own + j, probeAt);
        probeAt += 2;
      }
    });
    rowsBefore += lobeRows[lattice];
  });
  return snapshot;
}

/** A probe need only be followed well enough to show a pole. */
const PROBE_ACCURACY = 1e-3;

/**
 * For each complex entry, the reciprocal of the error that it may have, judged from a few snapshots.
 *
 * @param accuracy The error allowed in the sheet matrix, relative to its diagonal.
 */
export function errorWeights(
  { ports, channels, probesAt, lobesAt }: SnapshotLayout,
  snapshots: readonly Float64Array[],
  accuracy: number,
): Float64Array {
  const sizeAt = (at: number): number =>
    Math.max(...snapshots.map((values) => Math.hypot(values[at], values[at + 1])));
  const weights = new Float64Array(snapshots[0].length / 2).fill(1 / accuracy);
  for (let channel = 0; channel < channels; channel++) {
    const origin = channel * ports * ports;
    const sizes = Array.from({ length: ports }, (_, p) => sizeAt(2 * (origin + p * ports + p)));
    for (let i = 0; i < ports; i++) {
      for (let j = 0; j < ports; j++) {
        weights[origin + i * ports + j] /= Math.sqrt(sizes[i] * sizes[j]);
      }
    }
  }
  for (let at = probesAt; at < lobesAt; at += 6) {
    const size = Math.max(sizeAt(at), sizeAt(at + 2));
    const weight = size > 1e-12 ? 1 / (Math.max(accuracy, PROBE_ACCURACY) * size) : 0;
    weights.fill(weight, at / 2, at / 2 + 3);
  }
  return weights;
}
