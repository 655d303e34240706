// What the method needs to know of the media: at one frequency, and over all of a problem's.
import { complex, describeFrequency, InputError } from '@fss-stack/core';
import { isPatterned, mediumAt, touchingMedium } from '@fss-stack/core';
import type { Complex, Medium, MediumConstants, Stack } from '@fss-stack/core';
import { dispersionsOf, isDispersive, isPlainMedium } from '@fss-stack/core/internal';
import { mayTurnNegative, mediaOf } from '@fss-stack/core/internal';

const { add, divide, magnitude, multiply, scale, sqrt, subtract } = complex;

/** A medium as a harmonic sees it: γ² = k² − κ²εμ for TE, and (ε/εz)·k² − κ²εμ for TM. */
export interface LineMedium extends MediumConstants {
  /** εμ. */
  readonly indexSquared: Complex;
  /** ε/εz. Absent where the medium is isotropic. */
  readonly anisotropy: Complex | undefined;
}

export function lineMediumOf(medium: Medium, frequencyHz: number): LineMedium {
  const { permittivity, permittivityZ, permeability } = mediumAt(medium, frequencyHz);
  return {
    permittivity,
    permittivityZ,
    permeability,
    indexSquared: multiply(permittivity, permeability),
    anisotropy: permittivityZ === permittivity ? undefined : divide(permittivity, permittivityZ),
  };
}

/** A medium is looked at again once one of its constants has moved by this share. */
const NOTABLE_CHANGE = 0.1;
/** Of a medium whose loss exceeds it, no more than this many times Re εμ counts as density. */
const MOST_OVER_REAL = 2;
/** High TM harmonics must decay by this many nepers for each radian that they turn. */
const LEAST_DECAY_PER_RADIAN = 0.5;

/** The highest of some rising frequencies, and enough of the others to show how the media change. */
export function mediaFrequencies(stack: Stack, frequenciesHz: readonly number[]): number[] {
  const media = mediaOf(stack).filter(isDispersive);
  const kept: number[] = [];
  let known: Complex[] | undefined;
  for (const hz of media.length > 0 ? frequenciesHz.slice(0, -1) : []) {
    const constants = media.flatMap((medium) =>
      Object.values<Complex>({ ...mediumAt(medium, hz) }),
    );
    const isKnown = known?.every(
      (value, at) => magnitude(subtract(constants[at], value)) < NOTABLE_CHANGE * magnitude(value),
    );
    if (isKnown) continue;
    known = constants;
    kept.push(hz);
  }
  return [...kept, frequenciesHz[frequenciesHz.length - 1]];
}

/** The extremes of a stack's media over a band. Densities are εμ, referred to its highest frequency. */
export interface MediaBounds {
  /** The frequencies at which the media were looked at, rising. */
  readonly frequenciesHz: readonly number[];
  /** Of the medium with the shortest waves. A conductor or a plasma carries none. */
  readonly density: number;
  /** The largest |εμ|, beyond which a harmonic is static in every medium. */
  readonly largestDensity: number;
  /** The least share of a distance over which TM decays as it would in vacuum: Re √(ε/εz), or 1. */
  readonly stretch: number;
  /** Of the shortest surface plasmon that reaches a sheet, in radians per metre. 0 with none. */
  readonly plasmon: number;
}

/** Where ε and εz are of opposite signs, harmonics of any order travel, and their sums do not end. */
function stretchOf(stack: Stack, medium: Medium, anisotropy: Complex, hz: number): number {
  const [re, im] = sqrt(anisotropy);
  if (re > LEAST_DECAY_PER_RADIAN * Math.abs(im)) return re;
  const index = stack.layers.findIndex((layer) => layer === medium);
  const field = index >= 0 ? `layers[${index}]` : medium === stack.exit ? 'exit' : 'fill';
  const message =
    `At ${describeFrequency(hz)} the permittivities of ${field} in the plane and across it have ` +
    'opposite signs. The full-wave solver takes such a hyperbolic medium only in a stack with no patterned sheet.';
  throw new InputError('unsupported-medium', message, field);
}

/** A plasmon is a sharp pole below this loss tangent, and is felt until it has decayed by these nepers. */
const PLASMON = { mostLossTangent: 0.5, nepers: 4 };

/**
 * A slab of negative ε between media of εd guides a wave where its two faces' static reflections,
 * r = (ε − εd)/(ε + εd), make up for the decay across it: k = ln|r|/h. Negative μ does likewise.
 */
function plasmonOf(stack: Stack, index: number, hz: number): number {
  const slab = stack.layers[index];
  if (slab.kind !== 'slab' || slab.thickness === 0 || !mayTurnNegative(slab)) return 0;
  const own = mediumAt(slab, hz);
  let [wavenumber, nearest] = [0, Infinity];
  for (const side of [-1, 1] as const) {
    const beside = mediumAt(touchingMedium(stack, index, side), hz);
    for (const key of ['permittivity', 'permeability'] as const) {
      if (-own[key][1] > -own[key][0] * PLASMON.mostLossTangent) continue;
      const reflection = magnitude(
        divide(subtract(own[key], beside[key]), add(own[key], beside[key])),
      );
      wavenumber = Math.max(wavenumber, Math.log(reflection) / slab.thickness || 0);
    }
    for (let at = index + side, depth = 0; at >= 0 && at < stack.layers.length; at += side) {
      const layer = stack.layers[at];
      if (isPatterned(layer)) nearest = Math.min(nearest, depth);
      if (layer.kind === 'slab') depth += layer.thickness;
    }
  }
  return Math.min(wavenumber, PLASMON.nepers / nearest);
}

export function mediaBounds(stack: Stack, frequenciesHz: readonly number[]): MediaBounds {
  const highestHz = frequenciesHz[frequenciesHz.length - 1];
  let [density, largestDensity, stretch] = [0, 0, 1];
  for (const medium of mediaOf(stack)) {
    for (const hz of isDispersive(medium) ? frequenciesHz : [highestHz]) {
      const { indexSquared, permittivityZ, permeability, anisotropy } = lineMediumOf(medium, hz);
      for (const each of [indexSquared, multiply(permittivityZ, permeability)]) {
        const [size, share] = [magnitude(each), (hz / highestHz) ** 2];
        const ofWaves = isPlainMedium(medium) ? size : Math.min(size, MOST_OVER_REAL * each[0]);
        density = Math.max(density, share * ofWaves);
        largestDensity = Math.max(largestDensity, share * size);
      }
      if (anisotropy) stretch = Math.min(stretch, stretchOf(stack, medium, anisotropy, hz));
    }
  }
  let plasmon = 0;
  for (const hz of frequenciesHz) {
    for (const index of stack.layers.keys())
      plasmon = Math.max(plasmon, plasmonOf(stack, index, hz));
  }
  return { frequenciesHz, density, largestDensity, stretch, plasmon };
}

/** Around a resonance, each stretch that is interpolated lies this many times further off than the last. */
const DETUNING_STEP = 4;

function breaksAround({
  frequencyHz,
  widthHz,
}: {
  frequencyHz: number;
  widthHz: number;
}): number[] {
  const breaks = [frequencyHz];
  for (let off = widthHz; off < frequencyHz / 2; off *= DETUNING_STEP) {
    breaks.push(frequencyHz - off, frequencyHz + off);
  }
  return breaks;
}

/**
 * The frequencies that no interpolation may bridge: some around each Lorentz resonance, which a few
 * solves could miss, and each row of a table that lies off its neighbours' line by more than `accuracy`.
 */
export function mediaBreaks(stack: Stack, accuracy: number): number[] {
  return mediaOf(stack).flatMap((medium) =>
    dispersionsOf(medium).flatMap((terms) => {
      const { frequenciesHz: rows = [], deltas = [] } = terms.table ?? {};
      const corners = rows.filter((hz, at) => {
        if (at === 0 || at === rows.length - 1) return false;
        const share = (hz - rows[at - 1]) / (rows[at + 1] - rows[at - 1]);
        const chord = add(scale(deltas[at - 1], 1 - share), scale(deltas[at + 1], share));
        const base =
          terms === medium.magneticDispersion ? (medium.permeability ?? 1) : medium.permittivity;
        return magnitude(subtract(deltas[at], chord)) > accuracy * magnitude(add(chord, [base, 0]));
      });
      return [...corners, ...(terms.lorentz ?? []).flatMap(breaksAround)];
    }),
  );
}
