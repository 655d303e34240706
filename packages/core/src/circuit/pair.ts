// What two sheets do to each other through their evanescent harmonics: theory.md, "Two neighbours".
import { SHEET_SHAPES } from '../sheets.js';
import type { Sheet } from '../stack.js';
import {
  evaluate,
  pairBasis,
  stretched,
  THINNEST_FITTED,
  type CircuitFit,
  type PairFit,
} from './fit.js';
import {
  HARMONIC,
  SHORT,
  throughSheet,
  type HarmonicLoading,
  type StaticSlab,
  type Tilt,
} from './sheet.js';
import type { Coupling } from './shunt.js';

/** One sheet's view of a neighbour. */
export interface NeighbourView {
  readonly neighbour: Sheet;
  readonly fit: PairFit;
  readonly basis: readonly number[];
}

/** Two sheets, and the slabs between them. */
export interface Pair {
  readonly forward: NeighbourView;
  readonly backward: NeighbourView;
  /** Sheets of different periods share no harmonic but the fundamental. */
  readonly sharesHarmonics: boolean;
  /** The share of the first harmonic that crosses the gap. */
  readonly decay: number;
  /** From 1 where the centres align to −1 at a shift of half a period both ways. */
  readonly alignment: number;
  /** Of the slabs between them, in series. */
  readonly permittivity: number;
  readonly reluctivity: number;
}

/** The mean over x and y, since the cascade has one circuit for both directions of the field. */
function alignmentOf(first: Sheet, second: Sheet): number {
  if (!first.shift && !second.shift) return 1;
  const along = (axis: number): number =>
    Math.cos(2 * Math.PI * ((first.shift?.[axis] ?? 0) - (second.shift?.[axis] ?? 0)));
  return (along(0) + along(1)) / 2;
}

export const sharePeriod = (first: Sheet, second: Sheet): boolean =>
  Math.abs(first.period - second.period) <= 1e-9 * first.period;

/** The pair that two sheets make across the given slabs. */
export function pairOf(
  fit: CircuitFit,
  first: Sheet,
  slabs: readonly StaticSlab[],
  second: Sheet,
): Pair {
  let thickness = 0;
  let tmDepth = 0;
  let elastance = 0;
  let permeance = 0;
  for (const { medium, thickness: own } of slabs) {
    thickness += own;
    tmDepth += own * medium.stretch;
    elastance += (own * medium.stretch) / medium.permittivity;
    permeance += own / medium.reluctivity;
  }
  // Patches couple through TM harmonics, and grids through TE ones.
  const depthFor = ({ kind }: Sheet): number =>
    SHEET_SHAPES[kind].topology === 'series' ? tmDepth : thickness;
  const rootDecay = Math.exp(
    (-Math.PI * (depthFor(first) + depthFor(second))) / (2 * first.period),
  );
  const alignment = alignmentOf(first, second);
  const perOverhang =
    1 / Math.sqrt((first.ratio - second.ratio) ** 2 + ((2 * thickness) / first.period) ** 2);
  const thinness = Math.max(0, 2 - thickness / (THINNEST_FITTED * first.period)) ** 2;
  const view = (own: Sheet, neighbour: Sheet): NeighbourView => ({
    neighbour,
    fit: fit.pairs[own.kind][neighbour.kind],
    basis: pairBasis(
      stretched(own.ratio),
      stretched(neighbour.ratio),
      2 * rootDecay - 1,
      (own.ratio - neighbour.ratio) * perOverhang,
      (1 - alignment) / 2,
      thinness,
    ),
  });
  return {
    forward: view(first, second),
    backward: view(second, first),
    sharesHarmonics: sharePeriod(first, second),
    decay: rootDecay * rootDecay,
    alignment,
    permittivity: tmDepth / elastance,
    reluctivity: thickness / permeance,
  };
}

/** The spectrum in front of a neighbour, which shorts it the more, the more metal it has. */
export function throughNeighbour(
  beyond: HarmonicLoading,
  pair: Pair,
  view: NeighbourView,
): HarmonicLoading {
  const share = SHEET_SHAPES[view.neighbour.kind].metalShare(view.neighbour);
  if (share === 1) return throughSheet(beyond, SHORT, SHORT);
  if (!pair.sharesHarmonics) return beyond;
  const metalOverOpen = share / (1 - share);
  const tmLoad = metalOverOpen * Math.exp(evaluate(view.fit.loadTm, view.basis));
  const teLoad = metalOverOpen * Math.exp(evaluate(view.fit.loadTe, view.basis));
  return throughSheet(
    beyond,
    tmLoad * (pair.permittivity + beyond[HARMONIC.tm]),
    teLoad * (pair.reluctivity + beyond[HARMONIC.te]),
  );
}

/** Roughly the first harmonic of a sheet's field over its mean: 1 in a narrow gap, 0 with no metal. */
function ripple(sheet: Sheet): number {
  const shape = SHEET_SHAPES[sheet.kind];
  if (shape.isSolid(sheet)) return 0;
  const ofMesh = 1 / (1 + 2 * Math.PI * shape.polarizability(sheet.ratio));
  return shape.topology === 'series' ? 1 - ofMesh : ofMesh;
}

/**
 * The mutual admittance that the evanescent harmonics give a pair: theory.md (19). It is the sum of
 * the two views, so that it does not depend on which sheet comes first.
 *
 * @param cutOff The mean of the two sheets' `cutOffPermittivity`.
 */
export function couplingOf(pair: Pair, cutOff: number): (tilt: Tilt) => Coupling {
  const { forward, backward, decay, permittivity, reluctivity } = pair;
  const period = forward.neighbour.period;
  const both = (ofForward: readonly number[], ofBackward: readonly number[]): number =>
    evaluate(ofForward, forward.basis) + evaluate(ofBackward, backward.basis);
  const strength = ripple(forward.neighbour) * ripple(backward.neighbour) * pair.alignment * decay;
  const cell = period / (2 * Math.PI);
  const first = (strength * reluctivity * both(forward.fit.mutual0, backward.fit.mutual0)) / cell;
  const second = strength * both(forward.fit.mutual1, backward.fit.mutual1) * cell;
  const third =
    strength * both(forward.fit.mutual2, backward.fit.mutual2) * cutOff * cell * cell * cell;
  return ({ transverse2, polarization }) => {
    const side = polarization === 'TE' ? 0 : 1;
    const tilted =
      permittivity + reluctivity * transverse2 * (forward.fit.tilt[side] + backward.fit.tilt[side]);
    return [first, second * tilted, third * tilted];
  };
}
