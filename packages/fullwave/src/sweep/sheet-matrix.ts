import { SPEED_OF_LIGHT } from '@fss-stack/core';
import { isDispersive, mediaOf } from '@fss-stack/core/internal';
import {
  PROBES,
  type Channels,
  type Discretisation,
  type ScatteringProblem,
} from '../floquet/discretisation.js';
import type { ComplexMatrix } from '../linear/index.js';
import { incidentWave, lobesOf } from '../floquet/harmonics.js';
import { mediaBreaks } from '../floquet/media.js';
import {
  isFilm,
  isPerfect,
  loadsOf,
  type PatternedSheet,
  type SortedStack,
} from '../floquet/structure.js';
import { AdaptiveSweep } from './adaptive-sweep.js';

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
 * All that one full-wave solve tells about a stack at one frequency is packed into a list of
 * complex numbers, real part first. It varies slowly with frequency, since the resonances between
 * the sheets are not in it. It holds, in this order:
 *
 * - each channel's sheet matrix, `ports` × `ports`, with entries between like unknowns times D/λ;
 * - the responses of the probes;
 * - for each grating lobe, polarisation and channel, a row of `ports`.
 *
 * The offsets here count numbers, not complex numbers.
 */
export interface SheetMatrixLayout {
  readonly ports: number;
  /** How many of the ports, at their end, are those of loads. Their unknown counts as a field. */
  readonly loads: number;
  readonly channels: number;
  readonly probesAt: number;
  readonly lobesAt: number;
}

export function layoutOf(
  { sheets, groups }: SortedStack,
  { channels }: Channels,
): SheetMatrixLayout {
  const loads = groups.flatMap(loadsOf).length;
  const ports = sheets.length * channels[0].polarizations.length + loads;
  const probesAt = 2 * channels.length * ports * ports;
  const lobesAt = probesAt + 2 * PROBE_PAIRS.length * channels.length * groups.length;
  return { ports, loads, channels: channels.length, probesAt, lobesAt };
}

/** Packs what a `Reducer` gives. */
export function packSheetMatrices(
  { groups }: SortedStack,
  solved: readonly ComplexMatrix[][],
  layout: SheetMatrixLayout,
  frequencyHz: number,
): Float64Array {
  const { ports, channels, probesAt, lobesAt } = layout;
  const lobeRows = solved.map(([{ rows, columns }]) => rows - columns);
  const packed = new Float64Array(
    lobesAt + 2 * channels * ports * lobeRows.reduce((a, b) => a + b),
  );
  let probeAt = probesAt;
  let rowsBefore = 0;
  let firstLoad = ports - layout.loads;
  groups.forEach((group, index) => {
    const { sheets, period } = group;
    const loads = layout.loads && loadsOf(group).length;
    const kappa = (frequencyHz * period) / SPEED_OF_LIGHT;
    solved[index].forEach(({ columns, re, im }, channel) => {
      const copy = (i: number, j: number, at: number, factor = 1): void => {
        packed[at] = factor * re[i * columns + j];
        packed[at + 1] = factor * im[i * columns + j];
      };
      const own = columns - PROBES;
      const each = (own - loads) / sheets.length;
      const sheetOf = (port: number): PatternedSheet | undefined =>
        sheets.at(Math.floor(port / each));
      const isField = (port: number): boolean => sheetOf(port)?.unknown !== 'current';
      const place = (port: number): number => {
        const sheet = sheetOf(port);
        return sheet ? sheet.node * each + (port % each) : firstLoad + port - (own - loads);
      };
      for (let j = 0; j < own; j++) {
        for (let i = 0; i < own; i++) {
          const areLike = isField(i) === isField(j);
          copy(i, j, 2 * ((channel * ports + place(i)) * ports + place(j)), areLike ? kappa : 1);
        }
        for (let row = 0; row < lobeRows[index]; row++) {
          const line = (rowsBefore + row) * channels + channel;
          copy(columns + row, j, lobesAt + 2 * (line * ports + place(j)));
        }
      }
      for (const [i, j] of PROBE_PAIRS) {
        copy(own + i, own + j, probeAt);
        probeAt += 2;
      }
    });
    rowsBefore += lobeRows[index];
    firstLoad += loads;
  });
  return packed;
}

/** Solves the stack of a discretisation at any frequency. */
export function sheetMatrixOf(
  discretisation: Discretisation,
  structure: SortedStack,
): (frequencyHz: number) => Float64Array {
  const reduce = discretisation.reducer();
  const layout = layoutOf(structure, discretisation.symmetry);
  return (frequencyHz) => packSheetMatrices(structure, reduce(frequencyHz), layout, frequencyHz);
}

/** A probe need only be followed well enough to show a pole. */
const PROBE_ACCURACY = 1e-3;

/**
 * For each complex entry, the reciprocal of the error that it may have, judged from a few samples.
 *
 * @param accuracy The error allowed in the sheet matrix, relative to its diagonal.
 */
function errorWeights(
  { ports, channels, probesAt, lobesAt }: SheetMatrixLayout,
  samples: readonly Float64Array[],
  accuracy: number,
  sizeOfPort?: (channel: number, port: number) => number,
): Float64Array {
  const sizeAt = (at: number): number =>
    Math.max(...samples.map((values) => Math.hypot(values[at], values[at + 1])));
  const weights = new Float64Array(samples[0].length / 2).fill(1 / accuracy);
  for (let channel = 0; channel < channels; channel++) {
    const origin = channel * ports * ports;
    const sizes = Array.from(
      { length: ports },
      (_, p) => sizeOfPort?.(channel, p) ?? sizeAt(2 * (origin + p * ports + p)),
    );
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

/** The low end of a wide band is held to no less than this share of the size at its high end. */
const LEAST_SIZE_IN_BAND = 0.01;
/** A load at resonance has a high voltage, so its port bears only this share of a sheet's error. */
const LOAD_SIZE = 0.1;

/**
 * The diagonal of a resonant sheet's matrix is no measure of the error that it can bear. That error
 * moves S most where the matrix is zero, and there by twice its own size.
 */
function resonantSizes(
  { groups, sheets }: SortedStack,
  { ports, loads }: SheetMatrixLayout,
  frequenciesHz: readonly number[],
): (channel: number, port: number) => number {
  const hz = Math.max(Math.min(...frequenciesHz), LEAST_SIZE_IN_BAND * Math.max(...frequenciesHz));
  const sizes: number[] = [];
  for (const { period, sheets: own } of groups) {
    for (const { node } of own) sizes[node] = (hz * period) / (2 * SPEED_OF_LIGHT);
  }
  return (_, port) =>
    sizes.at(Math.floor((port * sheets.length) / (ports - loads))) ??
    LOAD_SIZE * Math.min(...sizes);
}

/** A fit is checked before it takes in its last node, which cuts its error at least this much. */
const LAST_NODE_GAIN = 4;
/** The poles of a material bring no such gain, and a fit of few nodes may pass its check by chance. */
const DISPERSIVE_GAIN = 0.25;

/** The sheet matrix over a problem's frequencies, interpolated where `interpolate`. */
export function sweepSheetMatrix(
  { structure, incidence, frequenciesHz }: ScatteringProblem,
  discretisation: Discretisation,
  interpolate = true,
): AdaptiveSweep {
  const { stack, sheets, groups } = structure;
  const wave = incidentWave(stack, incidence);
  const layout = layoutOf(structure, discretisation.symmetry);
  const metal = [...sheets.map(({ sheet }) => sheet), ...stack.layers.filter(isFilm)];
  const isDispersed = mediaOf(stack).some(isDispersive);
  const breaksHz = mediaBreaks(stack, discretisation.accuracy);
  const isConstant = metal.every(isPerfect) && !isDispersed;
  const sweep = new AdaptiveSweep({
    evaluate: sheetMatrixOf(discretisation, structure),
    branchAt: (hz) =>
      groups
        .flatMap((group) => lobesOf(stack, group, wave, hz))
        .map(({ m, n, side }) => `${m} ${n} ${side}`)
        .join() + `/${breaksHz.filter((at) => at < hz).length}`,
    errorWeights: (samples, nodesHz) =>
      errorWeights(
        layout,
        samples,
        (isDispersed ? DISPERSIVE_GAIN : LAST_NODE_GAIN) * discretisation.accuracy,
        discretisation.resonates ? resonantSizes(structure, layout, nodesHz) : undefined,
      ),
    power: discretisation.isEven && isConstant ? 2 : 1,
  });
  return interpolate ? sweep.cover(frequenciesHz) : sweep;
}
