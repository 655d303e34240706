import { etched, InputError, isPatterned, unitCellOf } from '@fss-stack/core';
import type { Sheet, Stack, Vertex } from '@fss-stack/core';
import { SHEET_KINDS } from '@fss-stack/core/internal';
import { square } from '../../rendering/squares.js';
import { formatQuantity } from '../../units/quantity.js';

// Artwork is in millimetres, from the panel's lower left corner. Its sheets are mirrored already, so
// that it shows them from the incident side.
type Point = readonly [x: number, y: number];
export type Polygon = readonly Point[];

/** A closed outline, and the number of others that enclose it. It runs anticlockwise if that is even. */
export interface NestedOutline {
  readonly vertices: readonly Vertex[];
  readonly depth: number;
}

/** Some outlines, repeated in columns and rows that are square to each other. */
interface Lattice {
  /** About the place of one copy, as they lie on the panel. */
  readonly outlines: readonly NestedOutline[];
  /** The rectangle round them, in the array's own axes, anticlockwise from its lower left corner. */
  readonly figure: Polygon;
  /** The place of the lower left copy. */
  readonly first: Point;
  /** The unit vector along a row. */
  readonly direction: Point;
  readonly pitch: number;
  readonly rowPitch: number;
  readonly columns: number;
  readonly rows: number;
}

/** Its name outside this file, where a `Lattice` is core's pair of vectors. */
export type PanelArray = Lattice;

/** The image of one metal layer. */
export interface Layout {
  /** Empty in the drawing of one cell. */
  readonly panel: Polygon;
  /** Whether the panel is metal, and the outermost outlines are holes. Otherwise they are metal. */
  readonly solid: boolean;
  /** No copy of an array overlaps any other. */
  readonly arrays: readonly Lattice[];
  /** @deprecated Never set. The recorded API names it. */
  readonly lattice?: Lattice;
  readonly marks: readonly Polygon[];
  /** @deprecated Never set. The recorded API names it. */
  readonly figures?: readonly Polygon[];
}

/** The size of a panel, in metres. */
export interface PanelSize {
  readonly width: number;
  readonly height: number;
}

export const MILLIMETRES = 1e3;

/** A slab below this permittivity is air or foam, which carries no copper. */
export const SPACER_PERMITTIVITY = 1.2;

export const ARTWORK_LIMITS = {
  /** In metres. Gerber coordinates in nanometres must fit 32 bits. */
  panelSide: 2,
  /** DXF counts the rows and columns of an array in 16 bits. */
  cellsAlongSide: 32_767,
  /** Of one flattened layer. A DXF of this many squares has about 30 MB. */
  flattenedCells: 100_000,
  /** Of one layer, each of which has a row in the table for assembly. */
  mountedParts: 200_000,
  /** Of all the outlines that one file spells out. */
  writtenCorners: 1_000_000,
  /** In metres: a hundred times the files' resolution. */
  narrowestFeature: 1e-7,
} as const;

const length = (metres: number): string => formatQuantity(metres, 'length');

/** A length in millimetres, to the nanometre and never with an exponent. */
export function decimal(millimetres: number): string {
  return String(Number(millimetres.toFixed(6)));
}

/** The step of an array in millimetres, with digits enough to put its last copy within a nanometre. */
export function decimalStep(millimetres: number): string {
  return String(Number(millimetres.toFixed(11)));
}

export function checkPanel({ width, height }: PanelSize): void {
  if ([width, height].every((side) => side > 0 && side <= ARTWORK_LIMITS.panelSide)) return;
  const message = `Each side of the panel must be above 0 and at most ${ARTWORK_LIMITS.panelSide} m, not ${width} m by ${height} m.`;
  throw new InputError('invalid-panel', message, 'panel');
}

export function panelOutline({ width, height }: PanelSize): Polygon {
  return square(1).map(([x, y]) => [
    (x + 0.5) * width * MILLIMETRES,
    (y + 0.5) * height * MILLIMETRES,
  ]);
}

/** Crosses outside three corners of the panel, so that a layer that is turned or flipped shows. */
export function alignmentMarks({ width, height }: PanelSize): Polygon[] {
  const arm = Math.min(1.5, 0.03 * Math.min(width, height) * MILLIMETRES);
  const [half, away] = [arm / 10, 2 * arm];
  const quarter: Polygon = [
    [arm, -half],
    [arm, half],
    [half, half],
  ];
  const cross = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ].flatMap(([cos, sin]) => quarter.map(([x, y]) => [cos * x - sin * y, sin * x + cos * y]));
  return [
    [-away, -away],
    [width * MILLIMETRES + away, -away],
    [-away, height * MILLIMETRES + away],
  ].map(([left, bottom]) => cross.map(([x, y]) => [left + x, bottom + y]));
}

/** Refuses a layer that would make a file too large to open. */
export function checkCorners(corners: number, advice = ''): void {
  if (corners <= ARTWORK_LIMITS.writtenCorners) return;
  const message = `A file may spell out ${ARTWORK_LIMITS.writtenCorners} corners, and a layer of this panel has more. Export a smaller panel. ${advice}`;
  throw new InputError('invalid-panel', message.trim(), 'panel');
}

/** The narrowest opening of a sheet, in metres: the narrowest metal of its complement. */
export function openingOf(sheet: Sheet): number {
  return SHEET_KINDS[sheet.kind === 'patch' ? 'grid' : 'patch'].metalWidth(sheet);
}

/** The sheet as it must be drawn, if etching is to take `etch` metres off each metal width. */
export function beforeEtch(sheet: Sheet, etch: number, field: string): Sheet {
  if (!isPatterned(sheet)) return sheet;
  const { metalWidth, narrowestFeature } = SHEET_KINDS[sheet.kind];
  const least = ARTWORK_LIMITS.narrowestFeature;
  // Metal that touches at a point has a warning of its own.
  if (narrowestFeature(sheet) < least && unitCellOf(sheet).pinches.length === 0) {
    const message = `${field} has a feature below ${length(least)}, which artwork cannot hold.`;
    throw new InputError('invalid-artwork', message, field);
  }
  if (etch === 0) return sheet;
  const room = etch > 0 ? openingOf(sheet) : metalWidth(sheet);
  const drawn = room - Math.abs(etch) >= least ? etched(sheet, -etch) : undefined;
  if (drawn && isPatterned(drawn)) return drawn;
  const has = Number.isFinite(room) ? `: it has only ${length(room)}` : '';
  const message = `An etch allowance of ${length(etch)} leaves ${field} no ${etch > 0 ? 'opening' : 'metal'}${has}.`;
  throw new InputError('invalid-artwork', message, field);
}

/** The indices of the nearest slabs before and after a layer, or −1 where there is none. */
export function slabsBeside({ layers }: Stack, index: number): [above: number, below: number] {
  const isSlab = layers.map((layer) => layer.kind === 'slab' && layer.thickness > 0);
  return [isSlab.slice(0, index).lastIndexOf(true), isSlab.indexOf(true, index + 1)];
}

/** The face of its board that a sheet lies on: one that looks into air or foam, and air rather than foam. */
export function sideOf(stack: Stack, index: number): 'Top' | 'Bottom' | 'Inner' {
  const outside = [1, stack.exit === 'ground' ? Infinity : 1];
  const [above, below] = slabsBeside(stack, index).map((at, side) => {
    const next = stack.layers[at];
    return at >= 0 && next.kind === 'slab' ? next.permittivity : outside[side];
  });
  if (Math.min(above, below) >= SPACER_PERMITTIVITY) return 'Inner';
  return above <= below ? 'Top' : 'Bottom';
}

/** What a file says about its layer. */
export interface LayerLabel {
  /** Lines of free text, the user's among them. */
  readonly comments: readonly string[];
  /** Its place among the conducting layers, from 1 at the incident side. A resistive film has none. */
  readonly copper?: { readonly number: number; readonly of: number };
}

/** How one file format writes artwork. */
export interface ArtworkWriter {
  readonly extension: string;
  /** How to tell metal in its files, for the stack-up table. */
  readonly legend: string;
  readonly layer: (layout: Layout, label: LayerLabel) => string;
  /** Where the format keeps the panel's outline in a file of its own. */
  readonly outline?: { readonly extension: string; readonly write: (panel: Polygon) => string };
}

/** What a layer is to the board, in the words of Gerber's file function. */
export function fileFunction(copper: LayerLabel['copper']): string {
  if (!copper) return 'Other,Resistive film';
  const side = copper.number === 1 ? 'Top' : copper.number === copper.of ? 'Bot' : 'Inr';
  return `Copper,L${copper.number},${side}`;
}
