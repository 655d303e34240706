// Sorts the layers of a stack into what the method treats apart.
import { complex, InputError, isSheet, latticeOf } from '@fss-stack/core';
import { mediumAt, unitCellOf, vacuumWavenumber } from '@fss-stack/core';
import type { Complex, Lattice, Layer, Load, Sheet, Slab, Stack } from '@fss-stack/core';
import { fillOf, metalImpedances, plane, reciprocalLattice } from '@fss-stack/core/internal';
import { reducedLattice, SHEET_KINDS, withLoadsAs } from '@fss-stack/core/internal';
import { cellsIn, commonLattice } from './common-cell.js';
import { openingsOf, reactanceOf, type Openings } from './foil.js';

/** A square scatters as ratio³, so one smaller than this changes S by less than 1e-8. */
const LEAST_RATIO = 1e-3;
/** Periods of squares that differ by less than this share are one lattice. */
const SAME_PERIOD = 1e-9;
/** A common cell holds at most this many cells of one sheet, and this many more than it has sheets. */
const MOST_CELLS = { ofSheet: 16, extra: 32, extraOfSquares: 15 };
/** Neighbours are taken to be coupled where more than this share of the first harmonic arrives. */
const COUPLED = 0.01;
/**
 * The field in slots is solved for with the metal's impedance to the first order. That holds while
 * the layer in which it shapes the field at an edge is thinner than this share of the slots.
 */
const THIN_EDGE_LAYER = { sheet: 0.01, plate: 0.1 };
/**
 * Thicker metal is a plate: by the phase across its fill, or by its narrowest width or gap. Metal that
 * cannot be one is still a foil up to some times that.
 */
const FOIL_LIMIT = { radians: 0.2, ofFeature: 0.51, withNoChoice: 2 };
/** The metal of a plate lets no more than this share of the current on one face reach the other. */
const MOST_LEAKAGE = 0.01;

/** What is solved for: the electric current on the metal, or the electric field where there is none. */
export type Unknown = 'current' | 'field';

/** A sheet with both metal and gaps. */
export interface PatternedSheet {
  /** With metal in the place of each load. */
  readonly sheet: Sheet;
  readonly loads: readonly Load[];
  readonly unknown: Unknown;
  /** Its index in `stack.layers`. */
  readonly layer: number;
  /** Its index among the stack's patterned sheets. */
  readonly node: number;
  /** From the incident face, in metres. Foil counts for nothing, as it does for a high harmonic. */
  readonly depth: number;
  /** Where the metal is thick enough to count, and thin enough to be solved as one sheet. */
  readonly foil?: Openings;
  /** Where it is one of the two faces of thicker metal. */
  readonly face?: 'front' | 'back';
}

/** The sheets with one common cell. They share every harmonic, and only the fundamental with the rest. */
export interface SheetGroup {
  /** The common cell, in metres. */
  readonly lattice: Lattice;
  /** The widest spacing of its rows. Wavenumbers are in units of 2π over it, so the first harmonic's is 1. */
  readonly period: number;
  /** Harmonic (m, n) adds m times the first of these to the wavenumber, and n times the second. */
  readonly reciprocal: Lattice;
  readonly sheets: readonly PatternedSheet[];
}

export interface SortedStack {
  readonly stack: Stack;
  readonly sheets: readonly PatternedSheet[];
  readonly groups: readonly SheetGroup[];
  /** Whether each group has only squares of one period, which need no mesh. */
  readonly hasOnlySquares: boolean;
}

/** The unknown on what a sheet draws. */
export function drawnUnknown({ kind }: Sheet): Unknown {
  return SHEET_KINDS[kind].figure === 'metal' ? 'current' : 'field';
}

/** The share of its cell that a sheet draws, where that is as good as none or all. */
function plainCoverage(sheet: Sheet): 0 | 1 | undefined {
  if (sheet.loads?.length) return undefined;
  if (!sheet.pattern) return sheet.ratio < LEAST_RATIO ? 0 : sheet.ratio >= 1 ? 1 : undefined;
  const { contours, coverage } = unitCellOf(sheet);
  return contours.length > 0 ? undefined : coverage > 0.5 ? 1 : 0;
}

/** Whether a layer is an unbroken sheet of metal. */
export function isFilm(layer: Layer): layer is Sheet {
  return isSheet(layer) && plainCoverage(layer) === (drawnUnknown(layer) === 'current' ? 1 : 0);
}

/** A slab, or the fill of a thick sheet for a wave that does not feel its metal. */
export function slabOf(layer: Layer): Slab | undefined {
  if (layer.kind === 'slab') return layer;
  if (!isSheet(layer) || !layer.thickness) return undefined;
  return { ...fillOf(layer), kind: 'slab', thickness: layer.thickness };
}

/** A stack whose empty and solid sheets are exactly so, as squares. A cascade solves it exactly. */
export function withPlainSheets(stack: Stack): Stack {
  const layers = stack.layers.map((layer) =>
    isSheet(layer) ? { ...layer, pattern: undefined, ratio: plainCoverage(layer) ?? 0 } : layer,
  );
  return { ...stack, layers };
}

export function isPerfect(sheet: Sheet): boolean {
  return !sheet.resistance && sheet.conductivity === undefined;
}

/** The impedance of a sheet's metal over jZ0: to the current in a foil, or on one face of a plate. */
export function surfaceReactance(
  { sheet, face }: Pick<PatternedSheet, 'sheet' | 'face'>,
  frequencyHz: number,
): Complex {
  return reactanceOf(metalImpedances(sheet, frequencyHz)[face ? 'face' : 'through']);
}

/** The nearest sheet on each side of one, or of its plate, with the distance in metres. */
export function neighboursOf(
  { sheets }: SheetGroup,
  own: number,
): { index: number; distance: number }[] {
  const { face } = sheets[own];
  const ends = [own - Number(face === 'back'), own + Number(face === 'front')];
  return ends.flatMap((end, isBack) => {
    const index = end + (isBack ? 1 : -1);
    if (index < 0 || index === sheets.length) return [];
    return [{ index, distance: Math.abs(sheets[index].depth - sheets[end].depth) }];
  });
}

/** Whether one sheet's first harmonic still matters at a distance. */
export function isNear(distance: number, period: number): boolean {
  return Math.exp((-2 * Math.PI * Math.abs(distance)) / period) > COUPLED;
}

function groupOn(lattice: Lattice, sheets: readonly PatternedSheet[]): SheetGroup {
  const [first, second] = reciprocalLattice(lattice);
  const period = 1 / plane.norm(reducedLattice([first, second])[0]);
  const reciprocal = [plane.times(first, period), plane.times(second, period)] as const;
  return { lattice, period, reciprocal, sheets };
}

function squareGroup(own: PatternedSheet): SheetGroup {
  const reciprocal = latticeOf({ period: 1 });
  return { lattice: latticeOf(own.sheet), period: own.sheet.period, reciprocal, sheets: [own] };
}

/** Squares of different periods are joined only where they are near, since a mesh costs more. */
function commonGroup(first: SheetGroup, second: SheetGroup): SheetGroup | undefined {
  const sheets = [...first.sheets, ...second.sheets].sort((a, b) => a.node - b.node);
  const arePlain = sheets.every(({ sheet }) => !sheet.pattern);
  if (arePlain && Math.abs(first.period / second.period - 1) < SAME_PERIOD) {
    return { ...first, sheets };
  }
  const period = Math.max(first.period, second.period);
  const backOf = ({ depth, face, sheet }: PatternedSheet): number =>
    depth + (face ? (sheet.thickness ?? 0) : 0);
  const areNear = first.sheets.some((own) =>
    second.sheets.some((other) =>
      isNear(Math.max(other.depth - backOf(own), own.depth - backOf(other)), period),
    ),
  );
  if (arePlain && !areNear) return undefined;
  const tolerance = arePlain ? SAME_PERIOD : undefined;
  const lattice = commonLattice(first.lattice, second.lattice, MOST_CELLS.ofSheet, tolerance);
  if (!lattice) return undefined;
  const cells = sheets.map(({ sheet }) => cellsIn(lattice, latticeOf(sheet)));
  const isSmall =
    Math.max(...cells) <= MOST_CELLS.ofSheet &&
    cells.reduce((sum, count) => sum + count - 1, 0) <=
      (arePlain ? MOST_CELLS.extraOfSquares : MOST_CELLS.extra);
  return isSmall ? groupOn(lattice, sheets) : undefined;
}

function groupsOf(sheets: readonly PatternedSheet[]): SheetGroup[] {
  let groups = sheets.map((own) =>
    own.sheet.pattern ? groupOn(reducedLattice(latticeOf(own.sheet)), [own]) : squareGroup(own),
  );
  // Equal cells first, so that a larger common cell never keeps two of them apart.
  for (const wantsEqual of [true, false]) {
    const merged: SheetGroup[] = [];
    for (const group of groups) {
      const isTaken = merged.some((other, at) => {
        if (wantsEqual && Math.abs(other.period / group.period - 1) > 1e-3) return false;
        const both = commonGroup(other, group);
        return both && (merged[at] = both);
      });
      if (!isTaken) merged.push(group);
    }
    groups = merged;
  }
  return groups;
}

/** Whether the field in a sheet's gaps may be its unknown, on metal of some reactance. */
function suitsField(
  { sheet, loads }: PatternedSheet,
  reactance: Complex,
  as: keyof typeof THIN_EDGE_LAYER,
  highestHz: number,
): boolean {
  // The field would take a point where the metal touches itself for a joint.
  if (loads.length > 0 || unitCellOf(sheet).pinches.length > 0) return false;
  if (isPerfect(sheet)) return true;
  const edgeLayer = (2 * complex.magnitude(reactance)) / vacuumWavenumber(highestHz);
  return edgeLayer < THIN_EDGE_LAYER[as] * SHEET_KINDS[sheet.kind].narrowestFeature(sheet);
}

/** The unknown on a mesh: that on what the sheet draws, where it can be. */
function meshedUnknown(own: PatternedSheet, highestHz: number): Unknown {
  const isField =
    own.unknown === 'field' &&
    suitsField(own, surfaceReactance(own, highestHz), 'sheet', highestHz);
  return isField ? 'field' : 'current';
}

/** Whether a thick sheet can be solved as two faces with a waveguide between them. */
export function canBePlate(own: PatternedSheet, highestHz: number): boolean {
  if (!own.foil) return false;
  const { sheet } = own;
  const { face, through } = metalImpedances(sheet, highestHz);
  const isOpaque = complex.magnitude(through) <= MOST_LEAKAGE * complex.magnitude(face);
  return isOpaque && suitsField(own, reactanceOf(face), 'plate', highestHz);
}

/** A sheet's thickness over that of the thickest foil, given the width of its finest detail. */
function overThickestFoil(sheet: Sheet, width: number, highestHz: number): number {
  const { permittivity, permeability } = mediumAt(fillOf(sheet), highestHz);
  const index = Math.sqrt(complex.magnitude(complex.multiply(permittivity, permeability)));
  const ofPhase = (index * vacuumWavenumber(highestHz)) / FOIL_LIMIT.radians;
  return (sheet.thickness ?? 0) * Math.max(ofPhase, 1 / (FOIL_LIMIT.ofFeature * width));
}

/** Whether a thick sheet is solved as a plate. Throws where it can be neither that nor a foil. */
function isSolvedAsPlate(own: PatternedSheet, highestHz: number, hasExactFoil: boolean): boolean {
  const { sheet, foil, layer, loads } = own;
  if (!foil) return false;
  if (canBePlate(own, highestHz)) {
    const width = SHEET_KINDS[sheet.kind].narrowestFeature(sheet);
    return hasExactFoil || overThickestFoil(sheet, width, highestHz) > 1;
  }
  const width = Math.min(foil.metalWidth, foil.gapWidth);
  if (overThickestFoil(sheet, width, highestHz) <= FOIL_LIMIT.withNoChoice) return false;
  const fault =
    loads.length > 0
      ? 'has loads'
      : unitCellOf(sheet).pinches.length > 0
        ? 'touches itself at a point'
        : 'is too poor a conductor';
  const message =
    `layers[${layer}] is too thick for a foil, and ${fault}. The full-wave solver takes a plate ` +
    'only of a good conductor, with no loads and no point contacts.';
  throw new InputError('unsupported-thickness', message, `layers[${layer}].thickness`);
}

export interface StructureOptions {
  /** Whether squares too are to have a mesh. */
  readonly isMeshed?: boolean;
  /** Whether foil too is solved as a plate, where it can be. */
  readonly hasExactFoil?: boolean;
}

export function structureOf(
  stack: Stack,
  highestHz: number,
  { isMeshed = false, hasExactFoil = false }: StructureOptions = {},
): SortedStack {
  const whole: PatternedSheet[] = [];
  let depth = 0;
  stack.layers.forEach((given, layer) => {
    if (given.kind === 'slab') depth += given.thickness;
    if (!isSheet(given) || plainCoverage(given) !== undefined) return;
    const sheet = withLoadsAs(given, 'metal');
    const own: PatternedSheet = {
      sheet,
      loads: given.loads ?? [],
      unknown: drawnUnknown(sheet),
      layer,
      node: whole.length,
      depth,
      foil: sheet.thickness ? openingsOf(sheet) : undefined,
    };
    const hasFaces = isSolvedAsPlate(own, highestHz, hasExactFoil);
    whole.push(hasFaces ? { ...own, unknown: 'field', foil: undefined, face: 'front' } : own);
    if (hasFaces) depth += sheet.thickness ?? 0;
  });
  const groups = groupsOf(whole);
  const hasOnlySquares = groups.every((group) =>
    group.sheets.every(
      ({ sheet, face }) => !sheet.pattern && !face && sheet.period > 0.9 * group.period,
    ),
  );
  if (hasOnlySquares && !isMeshed) return { stack, sheets: whole, groups, hasOnlySquares };
  const sheets = whole
    .flatMap((own): PatternedSheet[] =>
      own.face
        ? [own, { ...own, face: 'back', depth: own.depth + (own.sheet.thickness ?? 0) }]
        : [{ ...own, unknown: meshedUnknown(own, highestHz) }],
    )
    .map((own, node) => ({ ...own, node }));
  return {
    stack,
    sheets,
    groups: groups.map((group) => ({
      ...group,
      sheets: sheets.filter(({ layer }) => group.sheets.some((own) => own.layer === layer)),
    })),
    hasOnlySquares: false,
  };
}

/** The loads in a group's common cell: by sheet, then by that sheet's cell. */
export function loadsOf({ lattice, sheets }: SheetGroup): { load: Load; sheet: Sheet }[] {
  return sheets.flatMap(({ sheet, loads }) => {
    const cells = loads.length === 0 ? 0 : cellsIn(lattice, latticeOf(sheet));
    return Array.from({ length: cells }, () => loads.map((load) => ({ load, sheet }))).flat();
  });
}

/** Equal for stacks whose sheets are grouped and solved for in the same way. */
export function layoutKey({ groups, hasOnlySquares }: SortedStack): string {
  const keys = groups.map(({ sheets }) =>
    sheets.map(({ layer, sheet, unknown, loads, foil }) =>
      [layer, unknown, isPerfect(sheet), loads.length, !foil].join(),
    ),
  );
  return `${hasOnlySquares} ${keys.join(';')}`;
}
