// The table that goes to the manufacturer with the artwork.

import { isSheet, latticeOf, SHEET_SHAPES } from '@fss-stack/core';
import type { Layer, Point, Sheet, Slab, Stack } from '@fss-stack/core';
import { fillOf, isDispersive, isPlainMedium } from '@fss-stack/core/internal';
import { latticePoint, layerName } from '@fss-stack/core/internal';
import { toCsv, type CsvCell } from '../../data/table/csv.js';
import { withGaps } from '../../rendering/cell-outlines.js';
import { layerWords, mediumText, metalText } from '../../rendering/describe.js';
import { centredShift } from '../../rendering/squares.js';
import { unitScale } from '../../units/unit.js';
import type { FilledPanel } from './arrays.js';
import { fileFunction, openingOf, sideOf, slabsBeside } from './layout.js';
import type { LayerLabel, PanelSize } from './layout.js';

/** A metal layer that has a file. */
export interface DrawnLayer {
  /** Its index in the stack. A ground plane comes after the last layer. */
  readonly index: number;
  readonly fileName: string;
  /** In the artwork's axes, with the etch allowance added. */
  readonly sheet: Sheet;
  /** Absent where the sheet is solid. */
  readonly filled?: FilledPanel;
  /** Where the design's origin lies on the panel, in millimetres. */
  readonly origin?: Point;
  readonly copper?: LayerLabel['copper'];
}

interface StackUpNotes {
  readonly name: string;
  readonly panel: PanelSize;
  readonly etch: number;
  readonly marks: boolean;
  readonly legend: string;
  readonly lengthUnit: string;
  /** The name of the table for assembly, if there is one. */
  readonly assembly?: string;
}

const COLUMNS = [
  'Layer',
  'Type',
  'Material',
  'Thickness',
  'Permittivity',
  'Loss tangent',
  'Period',
  'Finished metal width',
  'Finished opening',
  'Drawn metal width',
  'Shift x',
  'Shift y',
  'Columns',
  'Rows',
  'File',
  'File function',
  'Second period',
  'Position',
] as const;
type StackUpRow = Partial<Record<(typeof COLUMNS)[number], CsvCell>>;

const LENGTH_COLUMNS = /^(Thickness|Period|Second|Finished|Drawn|Shift)/;
const NARROWEST = 'Its widths and opening above are the narrowest';
const ASSEMBLY_AXES =
  'Centres and angles are those of the artwork, seen from the side of layer 1, for the bottom too';
const AXES = [
  "The design's x points to the left and its y up",
  "Shifts and angles in these tables are the artwork's own, with x to the right",
];
const BURIED = [
  'Top and Bot in a file function only count the copper layers',
  'A layer whose position says Buried lies inside the board, with no copper on the face beyond it',
];
/** In siemens per metre: from plated copper to pure, and short of silver. */
const COPPER_CONDUCTIVITY = { min: 5.5e7, max: 6e7 };

function metalName(sheet: Sheet): string {
  const { resistance, conductivity } = sheet;
  if (resistance) return metalText(sheet);
  if (!conductivity) return 'metal';
  const { min, max } = COPPER_CONDUCTIVITY;
  return `${conductivity >= min && conductivity <= max ? 'Copper' : 'metal'}, ${metalText(sheet)}`;
}

/** Such as `Buried: layer 1 (RO3003) above, layer 3 (RO3003) below`. */
function positionOf(stack: Stack, index: number): string {
  const [above, below] = slabsBeside(stack, index).map((at, side) => {
    const next = stack.layers[at];
    if (at < 0 || next.kind !== 'slab') return mediumText(side === 0 ? stack.incident : stack.exit);
    return `layer ${at + 1} (${next.material ?? mediumText(next)})`;
  });
  return `${sideOf(stack, index) === 'Inner' ? 'Buried: ' : ''}${above} above, ${below} below`;
}

function fileCells({ fileName, copper }: DrawnLayer): StackUpRow {
  return { File: fileName, 'File function': fileFunction(copper).replaceAll(',', ' ') };
}

/** A dispersive material has no one permittivity, so the words have it all. */
function mediumCells(medium: Omit<Slab, 'kind' | 'thickness'>): StackUpRow {
  const { material, permittivity, lossTangent = 0 } = medium;
  const words = [material, !isPlainMedium(medium) && mediumText(medium)].filter(Boolean);
  return {
    Material: words.join(', '),
    ...(isDispersive(medium) ? {} : { Permittivity: permittivity, 'Loss tangent': lossTangent }),
  };
}

/** Lengths are in metres. */
function layerRow(layer: Layer, drawn: DrawnLayer | undefined, unit: string): StackUpRow {
  if (layer.kind === 'slab') return { ...mediumCells(layer), Thickness: layer.thickness };
  if (!isSheet(layer)) {
    const { sizes, material } = layerWords(layer, unit);
    return { Material: [material, ...sizes].join(', ') };
  }
  const Thickness = layer.thickness;
  if (!drawn) return { Material: 'no metal', Thickness };
  const Material = metalName(layer);
  if (!drawn.filled) return { Material: `${Material}, solid`, Thickness, ...fileCells(drawn) };
  const { metalWidth } = SHEET_SHAPES[layer.kind];
  const finished = withGaps(layer);
  const [x, y] = latticePoint(latticeOf(layer), ...centredShift(layer));
  return {
    Material,
    Thickness,
    Period: layer.period,
    'Second period': layer.pattern?.secondPeriod ?? layer.period,
    'Finished metal width': metalWidth(finished),
    'Finished opening': openingOf(finished),
    'Drawn metal width': metalWidth(drawn.sheet),
    'Shift x': x,
    'Shift y': y,
    Columns: drawn.filled.columns,
    Rows: drawn.filled.rows,
    ...fileCells(drawn),
  };
}

/**
 * The table for the manufacturer, as CSV: a row for each layer from the incident side down, then notes.
 * The stack is in the artwork's axes.
 */
export function stackUpTable(
  stack: Stack,
  drawn: readonly DrawnLayer[],
  notes: StackUpNotes,
): string {
  // A shape with no two edges that face each other, such as a triangle, has no width.
  const inUnit = (metres: number): CsvCell =>
    metres === Infinity ? undefined : Number((metres / unitScale(notes.lengthUnit)).toPrecision(7));
  const unit = notes.lengthUnit.replace('µ', 'u');
  const fileOf = (index: number): DrawnLayer | undefined =>
    drawn.find((layer) => layer.index === index);
  const rows = stack.layers.map((layer, index): StackUpRow => {
    const file = fileOf(index);
    const Position = file && positionOf(stack, index);
    return { Layer: index + 1, Type: layerName(layer), ...layerRow(layer, file, unit), Position };
  });
  if (stack.exit === 'ground') {
    const cells = fileCells(drawn[drawn.length - 1]);
    rows.push({ Layer: rows.length + 1, Type: 'ground', Material: 'metal, solid', ...cells });
  }
  const cell = (value: CsvCell, column: string): CsvCell =>
    typeof value === 'number' && LENGTH_COLUMNS.test(column) ? inUnit(value) : value;
  const patterns = stack.layers.flatMap((layer, index) =>
    isSheet(layer) && layer.pattern
      ? [[`Pattern of layer ${index + 1}`, layerWords(layer, unit).sizes.join('; '), NARROWEST]]
      : [],
  );
  const sheets = stack.layers.filter(isSheet);
  const depthOf = (layers: readonly { readonly thickness?: number }[]): number =>
    layers.reduce((sum, { thickness = 0 }) => sum + thickness, 0);
  const dielectric = depthOf(stack.layers.filter((layer) => layer.kind === 'slab'));
  const metal = depthOf(sheets);
  const fills = stack.layers.flatMap((layer, index) => {
    if (!isSheet(layer) || !layer.thickness) return [];
    const fill = fillOf(layer);
    return [[`Beside the metal of layer ${index + 1}`, fill.material ?? mediumText(fill)]];
  });
  const isStated =
    sheets.every(({ thickness, resistance }) => thickness ?? resistance) && metal > 0;
  const hasBuriedEnd = drawn.some(
    ({ index, copper }) =>
      copper &&
      [1, copper.of].includes(copper.number) &&
      index < stack.layers.length &&
      sideOf(stack, index) === 'Inner',
  );
  return toCsv([
    COLUMNS.map((column) => (LENGTH_COLUMNS.test(column) ? `${column} (${unit})` : column)),
    ...rows.map((row) => COLUMNS.map((column) => cell(row[column], column))),
    [],
    ['Design', notes.name],
    [`Panel width (${unit})`, inUnit(notes.panel.width)],
    [`Panel height (${unit})`, inUnit(notes.panel.height)],
    [`Dielectric thickness (${unit})`, inUnit(dielectric)],
    ...(metal > 0
      ? [[`Thickness with the sheets' metal (${unit})`, inUnit(dielectric + metal)]]
      : []),
    [
      `Etch allowance (${unit})`,
      inUnit(notes.etch),
      'Already added to each metal width in the artwork',
    ],
    ...patterns,
    ...fills,
    ['Above layer 1', mediumText(stack.incident)],
    ['Below the last layer', mediumText(stack.exit)],
    ...(hasBuriedEnd ? [['Buried copper', ...BURIED]] : []),
    ['Artwork', `In mm, all seen from the side of layer 1, none mirrored. ${notes.legend}`],
    ['Axes', ...AXES],
    ...(notes.assembly ? [['Mounted parts', notes.assembly, ASSEMBLY_AXES]] : []),
    [
      'Alignment marks',
      notes.marks ? 'Three crosses outside the panel, alike on every layer' : 'None',
    ],
    [
      'Not in the design',
      `${isStated ? 'Bond' : 'Metal thickness, bond'} films, solder mask and plating: each shifts the response`,
    ],
  ]);
}
