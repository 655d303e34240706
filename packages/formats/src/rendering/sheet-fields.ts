// Pictures of the current on each sheet, or of the field in its slots.

import { complex, InputError, isSheet } from '@fss-stack/core';
import { latticeOf, transverseIndex, vacuumWavenumber } from '@fss-stack/core';
import type { Incidence, Point, Polarization, Sheet, SheetField, Stack } from '@fss-stack/core';
import { plane } from '@fss-stack/core/internal';
import { interpolateViridis } from 'd3-scale-chromatic';
import { formatQuantity } from '../units/quantity.js';
import { metalPolygons, offsetsInto } from './cell-outlines.js';
import { layerWords, lengthUnitOf } from './describe.js';
import { cellBorder, reachOf } from './drawings.js';
import { arrowsOf, magnitudeOf, strongestInstant, tileOf, type Tile } from './field-arrows.js';
import { angleLabel } from './plot/curves.js';
import { fitText, pathData, svgRoot, tag, type Markup } from './plot/markup.js';
import { makeScale } from './plot/scale.js';
import type { Rectangle } from './squares.js';

/** What one incident wave excites: the result of `sheetFields`. */
export interface WaveFields {
  readonly incidence: Incidence;
  readonly polarization: Polarization;
  readonly fields: readonly SheetField[];
}

/** What {@link drawSheetFields} draws. Waves of one direction stand side by side. */
export interface FieldPicture {
  readonly stack: Stack;
  readonly frequencyHz: number;
  readonly waves: readonly WaveFields[];
  /** Such as `mil`. The default suits the stack. */
  readonly lengthUnit?: string;
  /** The width of one wave's square in pixels: 300 by default. */
  readonly size?: number;
}

export const FIELD_LEGEND = [
  'Colour is the amplitude over that of the incident field E₀. Grey is metal around slots.',
  'Arrows show the instant at which the sheet is most strongly excited.',
  'Sheets are seen from the exit side, with x to the right and y up.',
];

const COLOR_LEVELS = 32;
/** The field is infinite at an edge, so the colour bar ends where this share of the area is below it. */
const SHARE_IN_SCALE = 0.97;
/** An arrow is left out where the field is below this share of the colour bar. */
const WEAKEST_ARROW = 0.04;
/** In pixels. */
const SIZE = 300;
const ARROW_SPACING = 19;
const HEADING = 40;
const GAP = 10;
const BAR = { width: 12, labels: 50 };
const LINE = 16;

const QUANTITY_WORDS = {
  current: { name: 'current on the metal', symbol: 'Z₀|J|/E₀' },
  field: { name: 'field in the slots', symbol: '|E|/E₀' },
};

/** One sheet under one wave. */
interface Excited {
  readonly wave: WaveFields;
  readonly field: SheetField;
  readonly tiles: readonly Tile[];
}

/** The top of the colour bar. */
function fullScale(tiles: readonly Tile[]): number {
  const sorted = tiles.map((tile) => [magnitudeOf(tile), tile.area]).sort((a, b) => a[0] - b[0]);
  let left = SHARE_IN_SCALE * sorted.reduce((sum, [, area]) => sum + area, 0);
  return sorted.find(([, area]) => (left -= area) <= 0)?.[0] ?? 0;
}

function levelColor(level: number): string {
  return interpolateViridis((level + 0.5) / COLOR_LEVELS);
}

function arrowPath(at: Point, [x, y]: Point, length: number): string {
  const along = plane.times([x, -y], 1 / Math.hypot(x, y));
  const place = (point: Point): Point => plane.plus(at, plane.turned(point, along));
  const [tip, barb] = [length / 2, Math.min(4, length / 2)];
  return (
    pathData([place([-tip, 0]), place([tip, 0])]) +
    pathData([place([tip - barb, barb / 1.6]), place([tip, 0]), place([tip - barb, -barb / 1.6])])
  );
}

/** The tiles of every cell in the window. Each cell lags by the incident wave's phase. */
function tilesInWindow(
  { wave: { incidence }, tiles }: Excited,
  offsets: readonly Point[],
  reach: number,
  { stack, frequencyHz }: FieldPicture,
): Tile[] {
  const wavenumber = vacuumWavenumber(frequencyHz) * transverseIndex(stack.incident, incidence);
  const direction = plane.directionAt(incidence.phiDeg);
  return offsets.flatMap((offset) => {
    const lag = wavenumber * plane.dot(direction, offset);
    return tiles.flatMap(({ middle, area, vector }): Tile[] => {
      const moved = plane.plus(middle, offset);
      if (moved.some((value) => Math.abs(value) > reach)) return [];
      const [x, y] = vector.map((v) => complex.multiply(v, [Math.cos(lag), -Math.sin(lag)]));
      return [{ middle: moved, area, vector: [x, y] }];
    });
  });
}

/** One sheet under one wave, in a square of `size` pixels. `id` is its own within the document. */
function sheetPicture(
  excited: Excited,
  sheet: Sheet,
  picture: FieldPicture,
  { size, reach, top, id }: { size: number; reach: number; top: number; id: string },
): Markup {
  const { field, tiles } = excited;
  const window: Rectangle = [-reach, -reach, reach, reach];
  const scale = size / (2 * reach);
  const inPixels = ([x, y]: Point): Point => [size / 2 + x * scale, size / 2 - y * scale];
  const closed = (points: readonly Point[]): string => `${pathData(points.map(inPixels))}Z`;

  const levels = Array<string>(COLOR_LEVELS).fill('');
  tiles.forEach((tile, i) => {
    const level = Math.min(COLOR_LEVELS - 1, Math.floor((COLOR_LEVELS * magnitudeOf(tile)) / top));
    levels[level] += closed(field.samples[i].outline);
  });
  const corners = field.samples.flatMap(({ outline }) => outline);
  const offsets = corners.length > 0 ? offsetsInto(window, field.lattice, corners) : [];
  const all = tilesInWindow(excited, offsets, reach, picture);
  const arrows = arrowsOf(all, ARROW_SPACING / scale, strongestInstant(tiles))
    .map(({ at, vector }) => {
      const share = Math.min(1, Math.hypot(...vector) / top);
      const length = 0.85 * ARROW_SPACING * Math.sqrt(share);
      return share < WEAKEST_ARROW ? '' : arrowPath(inPixels(at), vector, length);
    })
    .join('');
  const metal = metalPolygons(sheet, window).map(closed).join('');
  const line = { fill: 'none', 'stroke-linecap': 'round', 'stroke-linejoin': 'round' };
  return tag(
    'svg',
    { width: size, height: size },
    tag('rect', { width: size, height: size, fill: '#888', 'fill-opacity': 0.12 }),
    tag('path', { d: metal, fill: '#a9adb3', 'fill-rule': 'evenodd' }),
    tag(
      'defs',
      {},
      tag(
        'g',
        // The stroke closes the hairlines that smoothing leaves between tiles.
        { id, 'stroke-width': 0.6, 'stroke-linejoin': 'round' },
        levels.map((d, i) => d && tag('path', { d, fill: levelColor(i), stroke: levelColor(i) })),
      ),
    ),
    ...offsets.map(([x, y]) => tag('use', { href: `#${id}`, x: x * scale, y: -y * scale })),
    tag('path', {
      d: closed(cellBorder(latticeOf(sheet))),
      fill: 'none',
      stroke: 'currentColor',
      'stroke-width': 0.7,
      'stroke-dasharray': '4 3',
    }),
    tag('path', { d: arrows, ...line, stroke: '#000', 'stroke-opacity': 0.6, 'stroke-width': 2.8 }),
    tag('path', { class: 'fss-arrows', d: arrows, ...line, stroke: '#fff', 'stroke-width': 1.2 }),
  );
}

/** Its pointed top says that the edges go beyond it. */
function colorBar(symbol: string, top: number, height: number): Markup[] {
  const { width } = BAR;
  const step = (height - width) / COLOR_LEVELS;
  const { ticks, place } = makeScale({ label: symbol, min: 0, max: top }, [], {
    span: [height, width],
    count: 6,
    roundEnds: false,
  });
  return [
    tag('text', { y: -6 }, symbol),
    tag('path', { d: `M0 ${width}h${width}L${width / 2} 0Z`, fill: levelColor(COLOR_LEVELS - 1) }),
    ...Array.from({ length: COLOR_LEVELS }, (_, i) =>
      tag('rect', { y: height - (i + 1) * step, width, height: step + 0.5, fill: levelColor(i) }),
    ),
    ...ticks.map(({ value, label }) =>
      tag('text', { x: width + 4, y: Math.min(place(value) + 4, height) }, label),
    ),
  ];
}

function waveLabel({ incidence: { thetaDeg, phiDeg }, polarization }: WaveFields): string {
  const angles = `θ ${angleLabel(thetaDeg)}${phiDeg ? `, φ ${angleLabel(phiDeg)}` : ''}`;
  const along = phiDeg ? '' : `, E along ${polarization === 'TM' ? 'x' : 'y'}`;
  return `${polarization} at ${angles}${along}`;
}

/** The waves of each direction, for each sheet in turn. */
function rowsOf({ waves }: FieldPicture): Excited[][] {
  const rows = new Map<string, Excited[]>();
  for (const wave of waves) {
    for (const field of wave.fields) {
      const key = [field.layer, wave.incidence.thetaDeg, wave.incidence.phiDeg].join();
      rows.set(key, [...(rows.get(key) ?? []), { wave, field, tiles: field.samples.map(tileOf) }]);
    }
  }
  return [...rows.values()].sort((a, b) => a[0].field.layer - b[0].field.layer);
}

function rowSize({ size = SIZE }: FieldPicture, columns: number): [number, number] {
  return [columns * (size + GAP) + BAR.width + BAR.labels, HEADING + size + GAP];
}

function rowMarkup(row: readonly Excited[], index: number, picture: FieldPicture): Markup {
  const { stack, size = SIZE, lengthUnit = lengthUnitOf(stack) } = picture;
  const { layer, quantity } = row[0].field;
  const sheet = stack.layers.at(layer);
  if (!sheet || !isSheet(sheet)) {
    throw new InputError('invalid-chart', `Layer ${layer + 1} of this stack is not a sheet.`);
  }
  const top = Math.max(...row.map(({ tiles }) => fullScale(tiles))) || 1;
  const words = QUANTITY_WORDS[quantity];
  const title = `Layer ${layer + 1}: ${words.name}, ${layerWords(sheet, lengthUnit).sizes[0]}`;
  const [width, height] = rowSize(picture, row.length);
  const placed = (column: number, ...content: Markup[]): Markup =>
    tag('g', { transform: `translate(${column * (size + GAP)} ${HEADING})` }, content);
  return svgRoot(
    width,
    height,
    title,
    tag(
      'g',
      { fill: 'currentColor' },
      tag('text', { y: 14, 'font-weight': 'bold' }, fitText(title, width)),
      row.map((excited, column) =>
        placed(
          column,
          tag('text', { y: -6 }, fitText(waveLabel(excited.wave), size)),
          sheetPicture(excited, sheet, picture, {
            size,
            reach: reachOf(excited.field.lattice),
            top,
            id: `fss-field-${index}-${column}`,
          }),
        ),
      ),
      placed(row.length, ...colorBar(words.symbol, top, size)),
    ),
  );
}

/** One sheet under one wave, without lettering. */
export interface FieldSquare {
  readonly markup: string;
  /** What the colours show, and its value at the top of their scale. */
  readonly symbol: string;
  readonly top: number;
}

/** The first wave on one layer, in the window of that sheet's own cell. Nothing if it has no field. */
export function drawFieldSquare(picture: FieldPicture, layer: number): FieldSquare | undefined {
  const { stack, size = SIZE } = picture;
  const [excited, sheet] = [
    rowsOf(picture)
      .flat()
      .find(({ field }) => field.layer === layer),
    stack.layers[layer],
  ];
  if (!excited || !isSheet(sheet)) return undefined;
  const [reach, top] = [reachOf(latticeOf(sheet)), fullScale(excited.tiles) || 1];
  const { markup } = sheetPicture(excited, sheet, picture, { size, reach, top, id: 'fss-field' });
  return { markup, symbol: QUANTITY_WORDS[excited.field.quantity].symbol, top };
}

/** One picture for each sheet and direction. Its waves share a colour bar. */
export function fieldRows(picture: FieldPicture): Markup[] {
  return rowsOf(picture).map((row, index) => rowMarkup(row, index, picture));
}

/**
 * The current on each sheet, or the field in its slots, as SVG: the amplitude in colour and the
 * direction in arrows, on one cell and the edges of its neighbours. x runs to the right and y upwards.
 */
export function drawSheetFields(picture: FieldPicture): string {
  const rows = rowsOf(picture);
  if (rows.length === 0) throw new InputError('invalid-chart', 'There is no sheet to draw.');
  const [inner, pitch] = rowSize(picture, Math.max(...rows.map((row) => row.length)));
  const title = `Currents at ${formatQuantity(picture.frequencyHz, 'frequency')}`;
  const foot = HEADING + rows.length * pitch;
  const [width, height] = [inner + 2 * GAP, foot + (FIELD_LEGEND.length + 0.5) * LINE];
  return svgRoot(
    width,
    height,
    title,
    tag('rect', { width, height, fill: '#fff' }),
    tag(
      'g',
      { transform: `translate(${GAP} 0)` },
      tag('text', { y: 26, 'font-size': 16, 'font-weight': 'bold' }, title),
      rows.map((row, i) =>
        tag('g', { transform: `translate(0 ${HEADING + i * pitch})` }, rowMarkup(row, i, picture)),
      ),
      FIELD_LEGEND.map((text, i) =>
        tag('text', { y: foot + (i + 0.7) * LINE, fill: '#555' }, fitText(text, inner)),
      ),
    ),
  ).markup;
}
