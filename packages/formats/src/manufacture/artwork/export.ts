import { InputError, isPatterned, isSheet, unitCellOf, validateStack } from '@fss-stack/core';
import type { Layer, Sheet, Stack, Warning } from '@fss-stack/core';
import { cellArea, layerName, pointContactWarning, SHEET_KINDS } from '@fss-stack/core/internal';
import { withGaps } from '../../rendering/cell-outlines.js';
import { lengthUnitOf } from '../../rendering/describe.js';
import { formatQuantity } from '../../units/quantity.js';
import { arrayOf, centredOrigin, filledPanel, flattened } from './arrays.js';
import { assemblyTable } from './assembly.js';
import { dxf } from './dxf.js';
import { elementsOf } from './elements.js';
import { gerber, GERBER_ACCURACY } from './gerber.js';
import { alignmentMarks, beforeEtch, checkPanel, decimal, MILLIMETRES } from './layout.js';
import { panelOutline, SPACER_PERMITTIVITY, type ArtworkWriter, type PanelSize } from './layout.js';
import { seenFromIncidentSide } from './mirror.js';
import { stackUpTable, type DrawnLayer } from './stack-up.js';
import { svg } from './svg.js';

const WRITERS = { gerber, dxf, svg } satisfies Record<string, ArtworkWriter>;

/** The file formats of artwork. */
export type ArtworkFormat = keyof typeof WRITERS;

/** How {@link exportArtwork} lays out and names its files. */
export interface ArtworkOptions {
  readonly format: ArtworkFormat;
  /** The finished panel, in metres. It is filled with whole cells. */
  readonly panel: PanelSize;
  /** In metres: what etching takes off each metal width, and so is added to it. 0 by default. */
  readonly etch?: number;
  /** Whether to put alignment marks outside the panel, as is the default. */
  readonly marks?: boolean;
  /** Whether to write every cell on its own, for a program that cannot repeat one. */
  readonly flatten?: boolean;
  /** The design's name, for comments and the stack-up table. */
  readonly name?: string;
  /** How the files' names begin: `fss` by default. */
  readonly baseName?: string;
  /** For the stack-up table, such as `mil`. The artwork itself is always in millimetres. */
  readonly lengthUnit?: string;
}

/** Files to save side by side. */
export interface Artwork {
  readonly files: readonly { readonly name: string; readonly text: string }[];
  readonly warnings: readonly Warning[];
}

const MAX_NAME = 120;
/** Sheets have a small common cell if so many of the larger period hold the smaller evenly. */
const COMMON_PERIODS = [1, 2, 3];

/** Whether two unequal periods have a small common cell, in which the solver holds them in register. */
function shareLargerCell(larger: Sheet, smaller: Sheet): boolean {
  const ratio = larger.period / smaller.period;
  const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 1e-6;
  return ratio > 1 + 1e-6 && COMMON_PERIODS.some((count) => isWhole(count * ratio));
}
/** A grid with no hole. */
const GROUND_PLANE: Sheet = { kind: 'grid', period: 1, ratio: 0 };

function checkOptions({ format, panel, etch = 0 }: ArtworkOptions): void {
  if (!Object.hasOwn(WRITERS, format)) {
    const message = `Artwork comes as ${Object.keys(WRITERS).join(', ')}, not as "${format}".`;
    throw new InputError('invalid-artwork', message, 'format');
  }
  if (!Number.isFinite(etch)) {
    throw new InputError(
      'invalid-artwork',
      `The etch allowance must be a length, not ${etch}.`,
      'etch',
    );
  }
  checkPanel(panel);
}

/** Whether the board lies before a layer: a laminate does and none follows, or only spacers do. */
function isOnExitFace(layers: readonly Layer[], index: number): boolean {
  const densest = (side: readonly Layer[]): number =>
    Math.max(
      0,
      ...side.map((layer) =>
        layer.kind === 'slab' && layer.thickness > 0 ? layer.permittivity : 0,
      ),
    );
  const [before, after] = [layers.slice(0, index), layers.slice(index + 1)].map(densest);
  return before > after && after < SPACER_PERMITTIVITY;
}

function stemOf({ baseName = '' }: Pick<ArtworkOptions, 'baseName'>): string {
  return baseName.replace(/[^\p{L}\p{N}_.-]+/gu, '_').replace(/^[.-]+/, '') || 'fss';
}

/** Such as `layer01`, so that the files sort in the stack's order. */
function layerTag(index: number, layers: readonly Layer[]): string {
  return `layer${String(index + 1).padStart(Math.max(2, String(layers.length).length), '0')}`;
}

const designComment = (name: string): string => `Design: ${[...name].slice(0, MAX_NAME).join('')}`;

function drawnLayers(stack: Stack, options: ArtworkOptions, stem: string): DrawnLayer[] {
  const { panel, etch = 0, format } = options;
  const layers = stack.exit === 'ground' ? [...stack.layers, GROUND_PLANE] : stack.layers;
  const sheets = layers.flatMap((layer, index) => {
    if (!isSheet(layer) || SHEET_KINDS[layer.kind].isEmpty(layer)) return [];
    const field = `layers[${index}]`;
    const sheet = beforeEtch(withGaps(layer), etch, field);
    const kind = layer === GROUND_PLANE ? 'ground' : layerName(layer);
    const fileName = `${stem}-${layerTag(index, layers)}-${kind}.${WRITERS[format].extension}`;
    const cell = isPatterned(sheet) ? elementsOf(sheet, field) : undefined;
    return [{ index, field, fileName, sheet, cell }];
  });
  // The largest cell is centred, and the other sheets keep their places against it.
  const [largest] = sheets
    .flatMap(({ cell }) => cell ?? [])
    .sort((a, b) => cellArea(b.lattice) - cellArea(a.lattice));
  const isRegistered = sheets.some(
    ({ sheet }) => sheet.pattern || sheets.some((other) => shareLargerCell(sheet, other.sheet)),
  );
  const drawn = sheets.map(({ cell, field, ...layer }): DrawnLayer => {
    if (!cell) return layer;
    const origin = centredOrigin(isRegistered ? largest : cell, panel);
    return { ...layer, origin, filled: filledPanel(layer.sheet, cell, { panel, origin }, field) };
  });
  const copper = drawn.filter(({ sheet }) => !sheet.resistance);
  // Gerber's top layer is always L1, so a board whose top face is bare has its bottom as L2.
  const bareFaces = Number(copper.length === 1 && isOnExitFace(layers, copper[0].index));
  return drawn.map((layer) => {
    const place = { number: copper.indexOf(layer) + 1 + bareFaces, of: copper.length + bareFaces };
    return copper.includes(layer) ? { ...layer, copper: place } : layer;
  });
}

function undrawnWarnings(stack: Stack): Warning[] {
  const layers = [...stack.layers.keys()].filter((index) => {
    const layer = stack.layers[index];
    return layer.kind !== 'slab' && !isSheet(layer);
  });
  if (layers.length === 0) return [];
  const which = layers
    .map((index) => `layer ${index + 1} (${stack.layers[index].kind})`)
    .join(', ');
  const message = `There is no artwork for ${which}: the design does not give its geometry.`;
  return [{ code: 'no-artwork', message, layers }];
}

function fineFeatureWarnings(drawn: readonly DrawnLayer[]): Warning[] {
  const layers = drawn
    .filter(
      ({ sheet, filled }) =>
        filled && SHEET_KINDS[sheet.kind].narrowestFeature(sheet) < GERBER_ACCURACY,
    )
    // Metal that touches at a point has a warning of its own.
    .filter(({ sheet }) => unitCellOf(sheet).pinches.length === 0)
    .map(({ index }) => index);
  if (layers.length === 0) return [];
  const message = `Layer ${layers.map((index) => index + 1).join(', ')} has features below ${formatQuantity(GERBER_ACCURACY, 'length')}, which a Gerber reader need not keep. Ask the manufacturer, or export DXF.`;
  return [{ code: 'fine-features', message, layers }];
}

function mirrorWarnings(design: Stack, board: Stack): Warning[] {
  const layers = [...design.layers.keys()].filter((i) => design.layers[i] !== board.layers[i]);
  if (layers.length === 0) return [];
  const message =
    "The artwork looks mirrored beside the design's pictures: it shows the board from the incident side, " +
    "with the design's x to the left, and they show it from the exit side. Have it made as it is.";
  return [{ code: 'mirrored-artwork', message, layers }];
}

/**
 * One file for each metal layer of a panel, the stack-up table as CSV, and with loads a table for
 * assembly. All show the board from the incident side, with y up and the design's x to the left.
 */
export function exportArtwork(stack: Stack, options: ArtworkOptions): Artwork {
  validateStack(stack);
  checkOptions(options);
  const board = seenFromIncidentSide(stack);
  const { panel, etch = 0, marks = true, lengthUnit = lengthUnitOf(stack) } = options;
  const writer: ArtworkWriter = WRITERS[options.format];
  const stem = stemOf(options);
  const name = options.name ?? stem;
  const drawn = drawnLayers(board, options, stem);
  if (drawn.length === 0) {
    throw new InputError('invalid-artwork', 'The stack has no metal sheet to draw.', 'layers');
  }

  const common = { panel: panelOutline(panel), marks: marks ? alignmentMarks(panel) : [] };
  const files = drawn.map((layer) => {
    const { filled: { solid = true, arrays = [] } = {}, copper } = layer;
    const { thickness } = layer.sheet;
    const comments = [
      designComment(name),
      `Layer ${layer.index + 1}, seen from the incident side, in mm`,
      `Etch allowance of ${decimal(etch * MILLIMETRES)} mm included in each metal width`,
      ...(thickness ? [`Finished metal thickness of ${decimal(thickness * MILLIMETRES)} mm`] : []),
    ];
    const cells = { solid, arrays: options.flatten ? flattened(arrays) : arrays };
    return {
      name: layer.fileName,
      text: writer.layer({ ...common, ...cells }, { comments, copper }),
    };
  });
  if (writer.outline) {
    files.push({
      name: `${stem}-outline.${writer.outline.extension}`,
      text: writer.outline.write(common.panel),
    });
  }
  const { text, warnings } = assemblyTable(board, drawn, { panel, etch });
  const assembly = text && `${stem}-assembly.csv`;
  if (assembly) files.push({ name: assembly, text });
  const notes = { name, panel, etch, marks, lengthUnit, legend: writer.legend, assembly };
  files.push({ name: `${stem}-stackup.csv`, text: stackUpTable(board, drawn, notes) });
  return {
    files,
    warnings: [
      ...undrawnWarnings(stack),
      ...pointContactWarning(stack),
      ...(writer === gerber ? fineFeatureWarnings(drawn) : []),
      ...warnings,
      ...mirrorWarnings(stack, board),
    ],
  };
}

/**
 * One cell of each patterned sheet as a DXF drawing, which a `dxf` shape reads back. It is about the
 * sheet's own origin, before the sheet is turned or shifted, and in the design's axes: with x to the
 * right, it shows the sheet from the exit side.
 */
export function exportCells(
  stack: Stack,
  options: Pick<ArtworkOptions, 'name' | 'baseName'> = {},
): Artwork {
  validateStack(stack);
  const stem = stemOf(options);
  const warnings = undrawnWarnings(stack);
  const files = stack.layers.flatMap((given, index) => {
    const layer = isSheet(given) ? withGaps(given) : given;
    if (!isPatterned(layer)) return [];
    const field = `layers[${index}]`;
    const unturned = { ...layer, pattern: layer.pattern && { ...layer.pattern, rotateDeg: 0 } };
    const { solid, closed, strips } = elementsOf(unturned, field);
    if (strips.some(({ endsAcrossHole }) => endsAcrossHole)) {
      const message = `Every cut across a strip of ${field} meets a hole, so one cell of it has no closed outline. Export a panel.`;
      throw new InputError('invalid-artwork', message, field);
    }
    const kind = SHEET_KINDS[solid ? 'grid' : 'patch'].shaped.name;
    if (kind !== SHEET_KINDS[layer.kind].shaped.name) {
      const message = `The shapes of layer ${index + 1} join into a mesh, so its cell shows what they leave. Read it back in a ${kind} layer.`;
      warnings.push({ code: 'cell-complement', message, layers: [index] });
    }
    const outlines = [...closed, ...strips.flatMap((strip) => strip.outlines(1))];
    const comments = [
      designComment(options.name ?? stem),
      `One cell of layer ${index + 1}, in mm, for a ${kind} layer`,
      "In the design's axes, so seen from the exit side: the mirror image of a panel's artwork",
    ];
    const layout = { panel: [], marks: [], solid, arrays: [arrayOf(outlines, [0, 0])] };
    const name = `${stem}-cell-${layerTag(index, stack.layers)}-${kind}.${dxf.extension}`;
    return [{ name, text: dxf.layer(layout, { comments }) }];
  });
  if (files.length > 0) return { files, warnings };
  throw new InputError('invalid-artwork', 'The stack has no patterned sheet to draw.', 'layers');
}
