import { isSheet, latticeOf, validateStack } from '@fss-stack/core';
import type { Lattice, Layer, Medium, Point, Sheet, Stack } from '@fss-stack/core';
import { dimensionsOf, isDispersive, isPlainMedium } from '@fss-stack/core/internal';
import { latticePoint, withLoadsAs } from '@fss-stack/core/internal';
import { bestUnit, unitScale } from '../units/unit.js';
import { cutThrough, loadPolygons, metalPolygons } from './cell-outlines.js';
import { foilText, layerWords, lengthText, lengthUnitOf, loadCount } from './describe.js';
import { mediumText, thicknessOf, totalThickness } from './describe.js';
import { fitText, FONT_SIZE, pathData, pixels, svgRoot, tag, textWidth } from './plot/markup.js';
import type { Attributes, Content, Markup } from './plot/markup.js';
import { roundStep } from './plot/scale.js';
import { centredShift, square } from './squares.js';

// Presentation attributes yield to any rule of a style sheet, so a page can restyle each class.
const COPPER = '#a85a1c';
const VIOLET = '#5b3f9e';

const METAL: Attributes = { class: 'fss-metal', fill: COPPER };
const METAL_LINE: Attributes = { class: 'fss-metal-line', stroke: COPPER };
const LOAD: Attributes = { class: 'fss-load', fill: VIOLET };
const LOAD_LINE: Attributes = { class: 'fss-load-line', stroke: VIOLET };
const ACCENT: Attributes = { class: 'fss-accent', stroke: '#0072b2', fill: 'none' };
const HAIRLINE: Attributes = { stroke: 'currentColor', 'stroke-width': 0.7, fill: 'none' };

/** Air is clear, and a denser medium is darker. */
function dielectric(medium: Medium): Attributes {
  const density = Math.max(1, medium.permittivity * (medium.permeability ?? 1));
  const isClear = density === 1 && isPlainMedium(medium);
  const opacity = isClear ? 0 : Math.min(0.08 + 0.17 * Math.log(density), 0.65);
  return { class: 'fss-dielectric', fill: '#3f8fa8', 'fill-opacity': opacity };
}

/** A horizontal line between two ticks. */
function dimensionLine(from: number, to: number, y: number): Markup {
  const [a, b, top] = [from, to, y - 3].map(pixels);
  return tag('path', { d: `M${a} ${top}v6m0 -3H${b}m0 -3v6`, ...HAIRLINE });
}

/** How {@link drawUnitCell} draws. */
export interface UnitCellOptions {
  /** Such as `mil`. The default suits the period. */
  readonly lengthUnit?: string;
  /** The width in pixels: 160 by default. */
  readonly size?: number;
  /** Whether to mark each dimension of each named shape with its key. It needs a size of about 300. */
  readonly keys?: boolean;
}

/** Half the window over the longer period. It shows enough of the neighbours to make the gaps plain. */
const REACH = 0.75;
const TOP = 26;
const KEY_COLOR = '#00456e';
/** A caption shrinks to this many pixels before it is cut short. */
const LEAST_CAPTION_SIZE = 9;

/** How every picture of a cell is seen, since z points towards the exit. */
export const CELL_VIEW = 'seen from the exit side, with x to the right and y up';

function cellCaption(text: string, y: number, width: number): Markup {
  const fitting = Math.floor((10 * width) / textWidth(text, 1)) / 10;
  const size = Math.min(FONT_SIZE, Math.max(LEAST_CAPTION_SIZE, fitting));
  const place = { x: width / 2, y, 'font-size': size < FONT_SIZE ? size : undefined };
  return tag('text', place, fitText(text, width, size));
}

/** The corners of the cell about the origin. */
export function cellBorder(lattice: Lattice): Point[] {
  return square(1).map(([m, n]) => latticePoint(lattice, m, n));
}

/** Half the side of the square window that shows a cell, in metres. */
export function reachOf(lattice: Lattice): number {
  return Math.max(
    ...lattice.map((vector) => REACH * Math.hypot(...vector)),
    ...cellBorder(lattice)
      .flat()
      .map((coordinate) => 1.05 * coordinate),
  );
}

/** A line between two ticks, or a dot, with a key beside it. */
function keyMark(key: string, from: Point, to: Point): Markup {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  const [alongX, alongY] = length > 0 ? [0, 1].map((i) => (to[i] - from[i]) / length) : [1, 0];
  const tick = ([x, y]: Point): string =>
    pathData([-4, 4].map((reach) => [x + reach * alongY, y - reach * alongX]));
  // Off the middle of a long line, so that the labels of lines that cross stay apart.
  const [x, y] = [0, 1].map((i) => from[i] + (length > 80 ? 0.7 : 0.5) * (to[i] - from[i]));
  const width = textWidth(key) + 10;
  const [labelX, labelY] =
    Math.abs(alongX) > Math.abs(alongY) ? [x, y - 14] : [x + width / 2 + 7, y];
  return tag(
    'g',
    { class: 'fss-key', fill: KEY_COLOR },
    length > 0
      ? tag('path', {
          d: pathData([from, to]) + tick(from) + tick(to),
          stroke: KEY_COLOR,
          'stroke-width': 1.6,
        })
      : tag('circle', { cx: x, cy: y, r: 3 }),
    tag('rect', { x: labelX - width / 2, y: labelY - 8, width, height: 16, rx: 3, fill: '#fff' }),
    tag('text', { x: labelX, y: labelY + 4, 'text-anchor': 'middle' }, key),
  );
}

export function unitCellMarkup(sheet: Sheet, options: UnitCellOptions = {}): Markup {
  validateStack({ incident: { permittivity: 1 }, exit: { permittivity: 1 }, layers: [sheet] });
  const { lengthUnit = bestUnit(sheet.period, 'length'), size = 160, keys } = options;
  const lattice = latticeOf(sheet);
  const [border, reach] = [cellBorder(lattice), reachOf(lattice)];
  const across = (x: number): number => (size * (x + reach)) / (2 * reach);
  const inPixels = ([x, y]: Point): Point => [across(x), TOP + across(-y)];
  const closedPath = (points: readonly Point[]): string => `${pathData(points.map(inPixels))}Z`;
  const metal = metalPolygons(sheet, [-reach, -reach, reach, reach]);
  const loads = loadPolygons(sheet, [-reach, -reach, reach, reach]);
  const { name, sizes } = layerWords(sheet, lengthUnit);
  const bottom = TOP + size;
  const [from, to] = [-1, 1].map(
    (sign) => (centredShift(sheet)[0] + (sign * sheet.ratio) / 2) * sheet.period,
  );
  // Only a plain square has one width to dimension, and only if the window does not cut it.
  const hasWidth = sheet.pattern === undefined && from >= -reach && to <= reach;
  return svgRoot(
    size,
    bottom + 42,
    `${name} sheet, to scale and ${CELL_VIEW}: ${sizes.slice(0, 3).join(', ')}`,
    tag('rect', { y: TOP, width: size, height: size, ...dielectric({ permittivity: 2 }) }),
    tag('path', { d: metal.map(closedPath).join(''), ...METAL, 'fill-rule': 'evenodd' }),
    loads.length > 0 && tag('path', { d: loads.map(closedPath).join(''), ...LOAD }),
    tag('path', { d: closedPath(border), ...HAIRLINE, 'stroke-dasharray': '4 3' }),
    dimensionLine(across(-sheet.period / 2), across(sheet.period / 2), TOP - 6),
    hasWidth && dimensionLine(across(from), across(to), bottom + 6),
    keys &&
      dimensionsOf(sheet).map((one) => keyMark(one.key, inPixels(one.from), inPixels(one.to))),
    tag(
      'g',
      { fill: 'currentColor', 'text-anchor': 'middle' },
      [12, bottom + 22, bottom + 37].map((y, i) => cellCaption(sizes[i], y, size)),
    ),
  );
}

/**
 * One cell of a sheet and the edges of its neighbours, to scale, as SVG. x runs to the right and y
 * upwards, so it is seen from the exit side. Its metal has the class `fss-metal`, and its loads `fss-load`.
 */
export function drawUnitCell(sheet: Sheet, options?: UnitCellOptions): string {
  return unitCellMarkup(sheet, options).markup;
}

/** How {@link drawCrossSection} draws. */
export interface CrossSectionOptions {
  /** Such as `mil`. The default suits the stack. */
  readonly lengthUnit?: string;
  /** In pixels: 560 by default. It stays legible down to 300. */
  readonly width?: number;
  /** The index of a layer to outline. */
  readonly highlight?: number;
}

const LABEL_PITCH = 16;
const HALF_SPACE = 30;
const LEADER = 24;
const LABEL_INSET = LEADER + 6;
/** How much wider a bold label is. */
const BOLD = 1.06;

interface SectionView {
  /** Of the stack's picture, in pixels. */
  readonly width: number;
  /** Pixels per metre. */
  readonly scale: number;
  /** The least depth of a sheet's line, so that thin metal alone is not to scale. */
  readonly metalPixels: number;
}

/** Shows a period and a half at least, and the whole depth. */
function viewOf(stack: Stack, width: number, unit: string): SectionView {
  const period = Math.max(0, ...stack.layers.filter(isSheet).map((sheet) => sheet.period));
  const tallest = Math.max(period > 0 ? 200 : 90, LABEL_PITCH * stack.layers.length);
  const fitting = Math.min(width / (1.5 * period), tallest / totalThickness(stack));
  const scale = Number.isFinite(fitting) ? fitting : width / unitScale(unit);
  const thinnest = Math.min(
    ...stack.layers.map((layer) => (layer.kind === 'slab' && layer.thickness) || Infinity),
  );
  return { width, scale, metalPixels: Math.min(Math.max((thinnest * scale) / 2, 1), 2.5) };
}

/** Labels as near to their layers as their pitch allows: crowded runs centre on their mean. */
function spreadLabels(wanted: readonly number[]): number[] {
  const runs: { sum: number; count: number }[] = [];
  wanted.forEach((y, index) => {
    const run = { sum: y - index * LABEL_PITCH, count: 1 };
    for (
      let last = runs.at(-1);
      last && last.sum / last.count > run.sum / run.count;
      last = runs.at(-1)
    ) {
      run.sum += last.sum;
      run.count += last.count;
      runs.pop();
    }
    runs.push(run);
  });
  return runs
    .flatMap(({ sum, count }) => Array<number>(count).fill(sum / count))
    .map((y, index) => y + index * LABEL_PITCH);
}

/** The cut through the centres of a sheet's cells, as one dashed line. */
function sheetLine(sheet: Sheet, top: number, style: Attributes, view: SectionView): Markup {
  const { width, scale, metalPixels } = view;
  const depth = thicknessOf(sheet) * scale;
  const cut = cutThrough(sheet);
  const [period, start] = [sheet.period * scale, width / 2 + cut.start * scale];
  return tag('path', {
    d: `M0 ${pixels(top + depth / 2)}H${pixels(width)}`,
    ...style,
    'stroke-width': Math.max(metalPixels, depth),
    'stroke-dasharray': cut.lengths.map((length) => (length * scale).toPrecision(5)).join(' '),
    'stroke-dashoffset': period * Math.ceil(start / period) - start,
  });
}

function layerShape(layer: Layer, y: number, view: SectionView): Content {
  const { width, scale, metalPixels } = view;
  if (isSheet(layer)) {
    const { fill, loads = [] } = layer;
    return [
      fill && tag('rect', { y, width, height: thicknessOf(layer) * scale, ...dielectric(fill) }),
      // A load that the cut meets shows through its gap.
      loads.length > 0 && sheetLine(withLoadsAs(layer, 'metal'), y, LOAD_LINE, view),
      sheetLine(withLoadsAs(layer, 'gap'), y, METAL_LINE, view),
    ];
  }
  if (layer.kind !== 'slab') {
    const d = `M0 ${pixels(y)}H${pixels(width)}`;
    return tag('path', { d, ...ACCENT, 'stroke-width': metalPixels, 'stroke-dasharray': '2 2' });
  }
  const box = { y, width, height: layer.thickness * scale };
  return tag('rect', { ...box, ...HAIRLINE, 'stroke-opacity': 0.25, ...dielectric(layer) });
}

/** The parts of a layer's label, the weightiest first. */
function phrasesOf(layer: Layer, index: number, unit: string): string[] {
  const { name, sizes, material } = layerWords(layer, unit);
  const title = `${index + 1}: ${name}`;
  const isLengthy = layer.kind === 'slab' && isDispersive(layer);
  if (!isSheet(layer)) return [title, ...sizes, isLengthy ? 'dispersive' : material];
  const { thickness, loads = [], fill } = layer;
  return [
    title,
    sizes[1],
    thickness && `${foilText(thickness, unit)} thick`,
    loads.length > 0 && loadCount(loads.length),
    sizes[0],
    thickness && fill && `fill ${fill.material ?? mediumText(fill)}`,
  ].filter((phrase) => typeof phrase === 'string');
}

/** As many whole phrases as fit. */
function labelOf([name, ...phrases]: readonly string[], room: number): string {
  let label = name;
  for (const phrase of phrases) {
    if (textWidth(`${label}, ${phrase}`) > room) break;
    label += `, ${phrase}`;
  }
  return fitText(label, room);
}

/** The picture takes half the width, or less where a layer's name and first size need more. */
function pictureWidth(whole: number, labels: readonly string[][]): number {
  const needed = Math.max(0, ...labels.map((each) => textWidth(each.slice(0, 2).join(', '))));
  // In steps, so that the picture stands still while a slider changes the digits.
  const left = 16 * Math.floor((whole - LABEL_INSET - BOLD * needed) / 16);
  return Math.round(Math.min(Math.max(left, 0.3 * whole), 0.5 * whole));
}

function halfSpaces(
  stack: Stack,
  width: number,
  depth: number,
  roomAt: (y: number) => number,
): Markup {
  const { incident, exit } = stack;
  const caption = (text: string, y: number): Markup =>
    tag('text', { x: 26, y }, fitText(text, roomAt(y) - 26));
  return tag(
    'g',
    {},
    tag('rect', { y: -HALF_SPACE, width, height: HALF_SPACE, ...dielectric(incident) }),
    tag('path', { d: 'M14 -26V-7m-4 -6l4 6l4 -6', ...HAIRLINE, 'stroke-width': 1.2 }),
    caption(`Incident: ${mediumText(incident)}`, -12),
    exit === 'ground'
      ? tag('rect', { y: depth, width, height: 5, ...METAL })
      : tag('rect', { y: depth, width, height: HALF_SPACE, ...dielectric(exit) }),
    caption(`Exit: ${mediumText(exit)}`, depth + 21),
  );
}

function scaleBar(scale: number, unit: string, width: number, y: number): Markup {
  const metres = roundStep(width / 6 / scale / unitScale(unit)) * unitScale(unit);
  return tag(
    'g',
    { class: 'fss-scale-bar' },
    dimensionLine(1, 1 + metres * scale, y),
    tag('text', { x: 8 + metres * scale, y: y + 4 }, lengthText(metres, unit)),
  );
}

export function crossSectionMarkup(stack: Stack, options: CrossSectionOptions = {}): Markup {
  validateStack(stack);
  const { lengthUnit = lengthUnitOf(stack), width: whole = 560, highlight } = options;
  const phrases = stack.layers.map((layer, index) => phrasesOf(layer, index, lengthUnit));
  const width = pictureWidth(whole, phrases);
  const view = viewOf(stack, width, lengthUnit);
  const { scale } = view;

  let depth = 0;
  const spans = stack.layers.map((layer) => {
    const top = depth;
    depth += thicknessOf(layer) * scale;
    return { layer, top, bottom: depth, middle: (top + depth) / 2 };
  });
  const labels = spreadLabels(spans.map((span) => span.middle));
  const room = (whole - width - LABEL_INSET) / BOLD;
  const roomAt = (y: number): number =>
    labels.some((label) => Math.abs(label + 4 - y) < LABEL_PITCH - 2) ? width + LEADER / 2 : whole;
  const groups = spans.map(({ layer, top, bottom, middle }, index) => {
    const chosen = index === highlight;
    const leader = `M${width + 2} ${pixels(middle)}h3L${width + LEADER - 3} ${pixels(labels[index])}h3`;
    return tag(
      'g',
      { 'data-layer': index },
      layerShape(layer, top, view),
      chosen &&
        tag('rect', {
          x: 1,
          y: top - 3,
          width: width - 1,
          height: bottom - top + 6,
          ...ACCENT,
          'stroke-width': 1.5,
        }),
      tag('path', { d: leader, ...HAIRLINE, 'stroke-opacity': 0.6 }),
      tag(
        'text',
        { x: width + LEADER + 4, y: labels[index] + 4, 'font-weight': chosen ? 'bold' : undefined },
        labelOf(phrases[index], room),
      ),
    );
  });

  const above = Math.max(HALF_SPACE, LABEL_PITCH / 2 - (labels[0] ?? 0));
  const below = Math.max(depth + HALF_SPACE + 22, (labels.at(-1) ?? 0) + LABEL_PITCH / 2);
  const isSlab = (index: number): boolean => stack.layers[index].kind === 'slab';
  return svgRoot(
    whole,
    Math.ceil(above + below),
    `Cross-section of the stack, to scale: ${lengthText(totalThickness(stack), lengthUnit)} thick`,
    tag(
      'g',
      { transform: `translate(0 ${pixels(above)})`, fill: 'currentColor' },
      halfSpaces(stack, width, depth, roomAt),
      // Sheets are drawn over the slabs on both sides of them.
      groups.filter((_, index) => isSlab(index)),
      groups.filter((_, index) => !isSlab(index)),
      scaleBar(scale, lengthUnit, width, depth + HALF_SPACE + 12),
    ),
  );
}

/**
 * The stack seen from the side, to scale, as SVG. Each layer is a group with its index in
 * `data-layer`. Lettering takes `currentColor`; a page may restyle the classes `fss-metal`,
 * `fss-metal-line`, `fss-load-line`, `fss-dielectric` and `fss-accent`.
 */
export function drawCrossSection(stack: Stack, options?: CrossSectionOptions): string {
  return crossSectionMarkup(stack, options).markup;
}
