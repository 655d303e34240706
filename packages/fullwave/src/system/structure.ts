import {
  complex,
  complexPermittivity,
  isSheet,
  SPEED_OF_LIGHT,
  surfaceImpedance,
  VACUUM_IMPEDANCE,
  type Complex,
  type Layer,
  type Sheet,
  type Stack,
} from '@fss-stack/core';
import type { Formulation } from '../sheets/formulation.js';
import { FORMULATIONS } from '../sheets/index.js';
import type { Line, LineElement } from '../spectrum/line.js';

/** A square scatters as ratio³, so one smaller than this changes S by less than 1e-8. */
const LEAST_RATIO = 1e-3;
/** Periods that differ by less than this share are one lattice. */
const SAME_PERIOD = 1e-9;

/** A sheet with both metal and gaps. */
export interface PatternedSheet {
  readonly sheet: Sheet;
  readonly formulation: Formulation;
  /** Its index in `stack.layers`. */
  readonly layer: number;
  /** Its index among the stack's patterned sheets. */
  readonly node: number;
  /** From the incident face, in metres. */
  readonly depth: number;
}

/** The sheets of one period. They share every harmonic, and only the fundamental with the rest. */
export interface Lattice {
  readonly period: number;
  readonly sheets: readonly PatternedSheet[];
}

/** A stack sorted into what the method treats apart. */
export interface Structure {
  readonly stack: Stack;
  readonly sheets: readonly PatternedSheet[];
  readonly lattices: readonly Lattice[];
}

/** What a sheet amounts to: a pattern, or at the ends of its range a whole film or nothing. */
export function sheetState(sheet: Sheet): 'pattern' | 'film' | 'nothing' {
  const { whenSmall, whenFull } = FORMULATIONS[sheet.kind];
  if (sheet.ratio < LEAST_RATIO) return whenSmall;
  return sheet.ratio >= 1 ? whenFull : 'pattern';
}

export function isPerfect(sheet: Sheet): boolean {
  return !sheet.resistance && sheet.conductivity === undefined;
}

/** A sheet's surface impedance over jZ0. */
export function surfaceReactance(sheet: Sheet, frequencyHz: number): Complex {
  const [re, im] = surfaceImpedance(sheet, frequencyHz);
  return [im / VACUUM_IMPEDANCE, -re / VACUUM_IMPEDANCE];
}

export function structureOf(stack: Stack): Structure {
  const sheets: PatternedSheet[] = [];
  const lattices: { period: number; sheets: PatternedSheet[] }[] = [];
  let depth = 0;
  stack.layers.forEach((sheet, layer) => {
    if (sheet.kind === 'slab') depth += sheet.thickness;
    if (!isSheet(sheet) || sheetState(sheet) !== 'pattern') return;
    const formulation = FORMULATIONS[sheet.kind];
    const patterned = { sheet, formulation, layer, node: sheets.length, depth };
    sheets.push(patterned);
    const lattice = lattices.find(
      ({ period }) => Math.abs(sheet.period / period - 1) < SAME_PERIOD,
    );
    if (lattice) lattice.sheets.push(patterned);
    else lattices.push({ period: sheet.period, sheets: [patterned] });
  });
  return { stack, sheets, lattices };
}

/** Whether a layer is an unbroken sheet of metal. */
export function isFilm(layer: Layer): layer is Sheet {
  return isSheet(layer) && sheetState(layer) === 'film';
}

/** The line that a lattice's higher harmonics see, and the element that each of its sheets is. */
export function lineOf(
  stack: Stack,
  lattice: Lattice,
  frequencyHz: number,
): { line: Line; places: number[] } {
  const elements: LineElement[] = [];
  const places: number[] = [];
  stack.layers.forEach((layer, index) => {
    const own = lattice.sheets.at(places.length);
    if (own?.layer === index) {
      places.push(elements.length);
      const value = surfaceReactance(own.sheet, frequencyHz);
      elements.push({ role: own.formulation.unknown, thickness: 0, value });
    } else if (layer.kind === 'slab') {
      const thickness = (2 * Math.PI * layer.thickness) / lattice.period;
      elements.push({ role: 'slab', thickness, value: complexPermittivity(layer) });
    } else if (isFilm(layer)) {
      elements.push({ role: 'film', thickness: 0, value: surfaceReactance(layer, frequencyHz) });
    }
  });
  const line: Line = {
    kappa: (frequencyHz * lattice.period) / SPEED_OF_LIGHT,
    incident: complexPermittivity(stack.incident),
    exit: stack.exit === 'ground' ? 'ground' : complexPermittivity(stack.exit),
    elements,
  };
  return { line, places };
}

/** Whether the metal's impedance is part of a sheet's kernel, which then has no simple asymptote. */
export function hasLoadedKernel({ sheet, formulation }: PatternedSheet): boolean {
  return formulation.unknown === 'field' && !isPerfect(sheet);
}

/** The relative permittivity of the densest medium, half-spaces included. */
export function densestPermittivity({ incident, exit, layers }: Stack): number {
  const media = [incident, ...layers.filter((layer) => layer.kind === 'slab')];
  if (exit !== 'ground') media.push(exit);
  return Math.max(...media.map((medium) => complex.magnitude(complexPermittivity(medium))));
}
