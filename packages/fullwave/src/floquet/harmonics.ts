// Which Floquet harmonics travel, and how far the others reach, whatever the shape of the sheets.
import { InputError, SPEED_OF_LIGHT, touchingMedium, transverseIndex } from '@fss-stack/core';
import type { Incidence, Point, Stack } from '@fss-stack/core';
import { isSameMedium, travellingIndexSquared } from '@fss-stack/core/internal';
import type { MediaBounds } from './media.js';
import { isFilm, isPerfect, slabOf, type PatternedSheet, type SheetGroup } from './structure.js';

/** The longest period that is taken, in wavelengths of the densest medium. */
const MAX_PERIOD_IN_WAVELENGTHS = 10;
/** The least distance between two sheets of one lattice that is taken, in periods. */
const MIN_SHEET_DISTANCE = 1e-4;
/** A foil's network settles as the echo of an interface this share of its thickness away does. */
const FOIL_ECHO = 0.1;

/** The incident wave, as the sheets see it. */
export interface IncidentWave {
  /** kt/k0. */
  readonly transverse: number;
  /** The unit vector of the plane of incidence. */
  readonly direction: Point;
}

export function incidentWave(stack: Stack, incidence: Incidence): IncidentWave {
  const radians = (incidence.phiDeg * Math.PI) / 180;
  const exact = (value: number): number =>
    incidence.phiDeg % 90 === 0 ? Math.round(value) : value;
  return {
    transverse: transverseIndex(stack.incident, incidence),
    direction: [exact(Math.cos(radians)), exact(Math.sin(radians))],
  };
}

/** A Floquet harmonic: its indices, and its transverse wavenumber. */
export interface FloquetHarmonic {
  readonly m: number;
  readonly n: number;
  readonly k: Point;
}

/** The harmonics, the fundamental too, whose wavenumber is below `radius`. */
export function harmonicsWithin(
  { reciprocal: [b1, b2] }: SheetGroup,
  fundamental: Point,
  radius: number,
): FloquetHarmonic[] {
  const reach = (radius + Math.hypot(...fundamental)) / Math.abs(b1[0] * b2[1] - b1[1] * b2[0]);
  const [mostM, mostN] = [b2, b1].map((other) => Math.floor(reach * Math.hypot(...other)));
  const harmonics: FloquetHarmonic[] = [];
  for (let m = -mostM; m <= mostM; m++) {
    for (let n = -mostN; n <= mostN; n++) {
      const kx = fundamental[0] + m * b1[0] + n * b2[0];
      const ky = fundamental[1] + m * b1[1] + n * b2[1];
      if (kx * kx + ky * ky < radius * radius) harmonics.push({ m, n, k: [kx, ky] });
    }
  }
  return harmonics;
}

/** A higher harmonic that travels in the half-space on one side. */
export interface Lobe extends FloquetHarmonic {
  readonly side: 1 | -1;
}

/** The grating lobes of a group at one frequency. */
export function lobesOf(
  stack: Stack,
  group: SheetGroup,
  { transverse, direction }: IncidentWave,
  frequencyHz: number,
): Lobe[] {
  const kappa = (frequencyHz * group.period) / SPEED_OF_LIGHT;
  const offset = kappa * transverse;
  return ([-1, 1] as const).flatMap((side) => {
    const medium = side < 0 ? stack.incident : stack.exit;
    if (medium === 'ground') return [];
    const radius = kappa * Math.sqrt(travellingIndexSquared(medium, frequencyHz));
    // The first harmonic's wavenumber is 1, to rounding.
    if (radius + offset < 0.999) return [];
    return harmonicsWithin(group, [offset * direction[0], offset * direction[1]], radius)
      .filter(({ m, n }) => m !== 0 || n !== 0)
      .map((harmonic) => ({ ...harmonic, side }));
  });
}

/** A group of sheets in its stack, lit by one wave up to a highest frequency. */
export interface GroupSetting {
  readonly stack: Stack;
  readonly group: SheetGroup;
  readonly wave: IncidentWave;
  readonly highestHz: number;
  readonly media: MediaBounds;
}

/** The distance in metres between two sheets, as their harmonics' slowest decay measures it. */
export function separation({ media }: GroupSetting, a: PatternedSheet, b: PatternedSheet): number {
  return media.stretch * Math.abs(a.depth - b.depth);
}

/** The distance in periods from a sheet to the nearest thing that reflects its harmonics. */
export function clearance(
  { stack, group, media }: GroupSetting,
  { layer }: PatternedSheet,
): number {
  const towards = (side: -1 | 1): number => {
    const medium = touchingMedium(stack, layer, side);
    let distance = 0;
    for (let index = layer + side; index >= 0 && index < stack.layers.length; index += side) {
      const next = stack.layers[index];
      if (isFilm(next) || group.sheets.some((sheet) => sheet.layer === index)) return distance;
      const slab = slabOf(next);
      if (!slab || slab.thickness === 0) continue;
      if (!isSameMedium(slab, medium)) return distance;
      distance += slab.thickness;
    }
    const beyond = side < 0 ? stack.incident : stack.exit;
    return beyond !== 'ground' && isSameMedium(beyond, medium) ? Infinity : distance;
  };
  return (media.stretch * Math.min(towards(-1), towards(1))) / group.period;
}

/** The same, or the distance that a foil's own network stands for, if that is less. */
export function echoDistance(setting: GroupSetting, own: PatternedSheet): number {
  const ofFoil = own.foil && (FOIL_ECHO * (own.sheet.thickness ?? 0)) / setting.group.period;
  return Math.min(clearance(setting, own), ofFoil ?? Infinity);
}

/** The period in wavelengths of the densest medium. */
export function electricalSize({ group, highestHz, media }: GroupSetting): number {
  return (highestHz * group.period * Math.sqrt(media.density)) / SPEED_OF_LIGHT;
}

/** The incident wave's transverse wavenumber at the highest frequency. */
export function offsetOf({ group, wave, highestHz }: GroupSetting): number {
  return (wave.transverse * highestHz * group.period) / SPEED_OF_LIGHT;
}

/** Harmonics are taken one by one up to this many times a plasmon's wavenumber, and at most so far. */
const PAST_PLASMON = { times: 2, most: 60 };

/** The harmonic up to which a kernel may have the pole of a plasmon, and so is not smooth. */
export function plasmonReach({ group, media }: GroupSetting): number {
  return Math.min(
    PAST_PLASMON.most,
    (PAST_PLASMON.times * media.plasmon * group.period) / (2 * Math.PI),
  );
}

/** Throws where a lattice is beyond the method's limits. */
export function requireWithinLimits(setting: GroupSetting): void {
  const { sheets, period } = setting.group;
  const size = electricalSize(setting);
  if (!(size <= MAX_PERIOD_IN_WAVELENGTHS)) {
    throw new InputError(
      'too-large',
      `The period is ${size.toPrecision(3)} wavelengths in the densest medium; the full-wave ` +
        `solver's limit is ${MAX_PERIOD_IN_WAVELENGTHS}. Check the units of the period and the sweep.`,
      `layers[${sheets[0].layer}].period`,
    );
  }
  sheets.slice(1).forEach(({ depth, layer, face }, before) => {
    if (face === 'back' || depth - sheets[before].depth >= MIN_SHEET_DISTANCE * period * (1 - 1e-9))
      return;
    throw new InputError(
      'too-thin',
      `layers[${sheets[before].layer}] and layers[${layer}] are closer than the full-wave ` +
        `solver's limit of ${MIN_SHEET_DISTANCE} periods. Check the unit of the thickness.`,
      `layers[${layer}]`,
    );
  });
}

/** The sheets that each sheet's higher harmonics reach before they die out or meet solid metal. */
export function mutualReaches(
  setting: GroupSetting,
  row: number,
  digits: number,
): [number, number][] {
  const { stack, group } = setting;
  const { sheets, period } = group;
  const size = electricalSize(setting);
  const offset = offsetOf(setting);
  // The faces of a plate are joined by its holes, and by no harmonic.
  if (sheets[row].face === 'front') return [[row + 1, 0]];
  const reaches: [number, number][] = [];
  for (let column = row + 1; column < sheets.length; column++) {
    const between = stack.layers.slice(sheets[column - 1].layer, sheets[column].layer);
    if (between.some((layer) => isFilm(layer) && isPerfect(layer))) break;
    const distance = (2 * Math.PI * separation(setting, sheets[row], sheets[column])) / period;
    const reach = Math.hypot(digits / distance, size) + offset;
    if (reach < 1) break;
    reaches.push([column, reach]);
    const { sheet, unknown, face } = sheets[column];
    if (face || (unknown === 'field' && isPerfect(sheet))) break;
  }
  return reaches;
}
