import { complex, SPEED_OF_LIGHT, touchingMedium, type Complex, type Stack } from '@fss-stack/core';
import { metalImpedances } from '@fss-stack/core/internal';
import { Foil, reactanceOf } from './foil.js';
import { lineMediumOf, type LineMedium } from './media.js';
import {
  isFilm,
  slabOf,
  surfaceReactance,
  type PatternedSheet,
  type SheetGroup,
} from './structure.js';

/**
 * One element of the transmission line that a Floquet harmonic sees. Lengths are in units of D/2π.
 * Impedances are given as reactances x = Z/(jZ0), which are real where nothing dissipates.
 */
interface LineElement {
  /**
   * A `current` sheet is open, and drives the line with a current. A `field` sheet shunts the line,
   * and drives it with a voltage in series with that shunt. A `film` only shunts it.
   * An `arm` is in series, and a `stub` is a foil's susceptance. A `wall` lets no current pass.
   */
  readonly role: 'slab' | 'current' | 'field' | 'film' | 'arm' | 'stub' | 'wall';
  readonly thickness: number;
  /** The surface reactance of metal. */
  readonly value: Complex;
  /** Of a slab. */
  readonly medium: LineMedium | undefined;
  /** Which of the line's foils adds to `value` for each harmonic, or −1. */
  readonly foil: number;
}

/** The layers around the sheets of one lattice, at one frequency. */
export interface HarmonicLine {
  /** D/λ in vacuum. */
  readonly kappa: number;
  readonly incident: LineMedium;
  readonly exit: LineMedium | 'ground';
  readonly elements: readonly LineElement[];
  /** The element that each of the sheets is. */
  readonly places: readonly number[];
  readonly foils: readonly Foil[];
  /** The two media that touch each of the sheets. */
  readonly touching: readonly (readonly LineMedium[])[];
}

/** Two sheets of a group, or one with itself, by their places in the group. */
export interface SheetPair {
  readonly row: number;
  readonly column: number;
}

/** Within a plate there is no field, as if its permeability had no end. */
const WITHIN_PLATE = /* @__PURE__ */ lineMediumOf({ permittivity: 1, permeability: 1e30 }, 1);

/** The media on the two sides of a sheet. */
function mediaAround(stack: Stack, { layer, face }: PatternedSheet, hz: number): LineMedium[] {
  return ([-1, 1] as const).map((side) =>
    face === (side < 0 ? 'back' : 'front')
      ? WITHIN_PLATE
      : lineMediumOf(touchingMedium(stack, layer, side), hz),
  );
}

/** The line that a lattice's higher harmonics see. */
export function lineOf(stack: Stack, group: SheetGroup, frequencyHz: number): HarmonicLine {
  const elements: LineElement[] = [];
  const places: number[] = [];
  const foils: Foil[] = [];
  const touching = group.sheets.map((own) => mediaAround(stack, own, frequencyHz));
  const add = (role: LineElement['role'], value = complex.ZERO, foil = -1): void => {
    elements.push({ role, thickness: 0, value, medium: undefined, foil });
  };
  const addSheet = (own: PatternedSheet, foil = -1): void => {
    places.push(elements.length);
    add(own.unknown, surfaceReactance(own, frequencyHz), foil);
  };
  stack.layers.forEach((layer, index) => {
    const own = group.sheets.at(places.length);
    if (own?.layer === index && own.foil) {
      const foil = foils.push(new Foil(own.sheet, own.foil, group.period, frequencyHz)) - 1;
      add('arm', complex.ZERO, foil);
      add('stub', complex.ZERO, foil);
      addSheet(own, foil);
      add('arm', complex.ZERO, foil);
    } else if (own?.layer === index) {
      addSheet(own);
      if (!own.face) return;
      add('wall');
      addSheet(group.sheets[places.length]);
    } else if (isFilm(layer)) {
      const { face, through } = metalImpedances(layer, frequencyHz);
      if (layer.thickness) add('arm', reactanceOf(face));
      add('film', reactanceOf(through));
      if (layer.thickness) add('arm', reactanceOf(face));
    } else {
      const slab = slabOf(layer);
      if (!slab) return;
      const thickness = (2 * Math.PI * slab.thickness) / group.period;
      const medium = lineMediumOf(slab, frequencyHz);
      elements.push({ role: 'slab', thickness, value: complex.ZERO, medium, foil: -1 });
    }
  });
  return {
    kappa: (frequencyHz * group.period) / SPEED_OF_LIGHT,
    incident: lineMediumOf(stack.incident, frequencyHz),
    exit: stack.exit === 'ground' ? 'ground' : lineMediumOf(stack.exit, frequencyHz),
    elements,
    places,
    foils,
    touching,
  };
}

/** The mean of 1/μ on the two sides of a sheet. */
export function reluctivityAt({ touching }: HarmonicLine, sheet: number): Complex {
  const halves = touching[sheet].map(({ permeability }) => complex.divide([0.5, 0], permeability));
  return complex.add(halves[0], halves[1]);
}
