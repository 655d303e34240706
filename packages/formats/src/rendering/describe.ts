import { describeFrequency, isSheet } from '@fss-stack/core';
import type { Dispersion, Layer, Load, LumpedCircuit, Medium } from '@fss-stack/core';
import type { Pattern, Point, Shape, Sheet, Stack } from '@fss-stack/core';
import { isPlainMedium, NAMED_SHAPES, SHEET_KINDS, withLoadsAs } from '@fss-stack/core/internal';
import type { ShapeKey } from '@fss-stack/core/internal';
import { formatQuantity } from '../units/quantity.js';
import { bestUnit } from '../units/unit.js';

/** A layer in words. */
export interface LayerWords {
  /** Such as `Patch`, or a slab's material. */
  readonly name: string;
  /** Such as `period 6 mm`, the weightiest first. */
  readonly sizes: readonly string[];
  /** What it is made of, where there is more to say than the name. */
  readonly material: string;
  /** Of a sheet with a pattern: its first few shapes, each with its dimensions. */
  readonly shapes?: readonly string[];
  /** Of a sheet with loads: each kind of part, with its places. */
  readonly loads?: readonly string[];
}

/** A number to four digits, with a true minus sign. */
export function roundedText(value: number): string {
  return String(Number(value.toPrecision(4))).replace(/^-/, '−');
}

export function lengthText(metres: number, unit: string): string {
  return formatQuantity(metres, 'length', { unit });
}

/** In metres. */
export function thicknessOf(layer: Layer): number {
  return 'thickness' in layer ? (layer.thickness ?? 0) : 0;
}

/** In metres, with that of the sheets. */
export function totalThickness(stack: Stack): number {
  return stack.layers.reduce((sum, layer) => sum + thicknessOf(layer), 0);
}

/** The unit that suits a stack's period, or failing that its thickness. */
export function lengthUnitOf(stack: Stack): string {
  return bestUnit(stack.layers.find(isSheet)?.period ?? (totalThickness(stack) || 1e-3), 'length');
}

/** Such as `ε 3.55`, `ε 2.6 + Debye (Δ 1.2 at 9 GHz)` or `ε from foam.csv (1 GHz to 18 GHz)`. */
function constantText(symbol: string, value: number, dispersion: Dispersion = {}): string {
  const { debye = [], lorentz = [], drude = [], wideband, table } = dispersion;
  const hertz = (frequencyHz: number): string =>
    frequencyHz ? describeFrequency(frequencyHz) : '0 Hz';
  const strength = (term: { delta: number; frequencyHz: number }): string =>
    `Δ ${roundedText(term.delta)} at ${hertz(term.frequencyHz)}`;
  const ends = table && [0, -1].map((at) => hertz(table.frequenciesHz.at(at) ?? 0));
  const terms = [
    table ? `from ${table.source} (${ends?.join(' to ')})` : roundedText(value),
    ...debye.map((term) => `Debye (${strength(term)})`),
    ...lorentz.map((term) => `Lorentz (${strength(term)}, width ${hertz(term.widthHz)})`),
    ...drude.map(
      (term) => `Drude (plasma ${hertz(term.plasmaHz)}, collision ${hertz(term.collisionHz)})`,
    ),
    wideband &&
      `wide-band Debye (Δ ${roundedText(wideband.delta)}, ${hertz(wideband.fromHz)} to ${hertz(wideband.toHz)})`,
  ];
  return `${symbol} ${terms.filter(Boolean).join(' + ')}`;
}

/** Such as `ε 3.55, tan δ 0.0027`. */
export function mediumText(medium: Medium | 'ground'): string {
  if (medium === 'ground') return 'ground plane';
  const { permittivity, lossTangent, permittivityZ, permeability = 1 } = medium;
  const { magneticDispersion, magneticLossTangent } = medium;
  if (permittivity === 1 && !lossTangent && isPlainMedium(medium)) return 'air';
  return [
    constantText('ε', permittivity, medium.dispersion),
    permittivityZ !== undefined && constantText('εz', permittivityZ, medium.dispersionZ),
    lossTangent && `tan δ ${roundedText(lossTangent)}`,
    (permeability !== 1 || magneticDispersion || magneticLossTangent) &&
      constantText('μ', permeability, magneticDispersion),
    magneticLossTangent && `tan δμ ${roundedText(magneticLossTangent)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Foil reads best in micrometres, unless the rest is in inches. */
export function foilText(metres: number, unit: string): string {
  return lengthText(metres, /^(mil|in)$/.test(unit) ? 'mil' : bestUnit(metres, 'length'));
}

export function metalText(sheet: Partial<Sheet>): string {
  const { resistance, conductivity, roughness, relaxationTime } = sheet;
  if (resistance) return `${roundedText(resistance)} Ω/sq`;
  if (!conductivity) return 'perfect conductor';
  return [
    formatQuantity(conductivity, 'conductivity'),
    relaxationTime && `τ ${formatQuantity(relaxationTime, 'time')}`,
    roughness && `roughness ${formatQuantity(roughness, 'length')}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** What lies beside thick metal, where the sheet says. */
export function fillText({ fill, thickness }: Partial<Sheet>): string | undefined {
  if (!fill || !thickness) return undefined;
  const [{ material }, constants] = [fill, mediumText(fill)];
  return `fill ${material && material !== constants ? `${material} (${constants})` : constants}`;
}

/** The values of a circuit's elements. */
export function elementTexts(circuit: LumpedCircuit): string[] {
  return (['resistance', 'inductance', 'capacitance'] as const).flatMap((dimension) => {
    const value = circuit[dimension];
    return value === undefined ? [] : [formatQuantity(value, dimension)];
  });
}

const MOST_PLACES_LISTED = 4;

/** Such as `2 loads of 180 ohm, 1 mm × 0.5 mm, along x, at (0 mm, 5 mm), (0 mm, −5 mm)`. */
function loadTexts(loads: readonly Load[], unit: string): string[] {
  const places = new Map<string, string[]>();
  for (const load of loads) {
    const elements = elementTexts(load);
    const joined = elements.length > 1 ? ` in ${load.topology}` : '';
    const part = `${elements.join(', ')}${joined}, ${sizeText(load.size, unit)}, along ${load.along}`;
    const place = `(${load.at.map((length) => lengthText(length, unit)).join(', ')})`;
    places.set(part, [...(places.get(part) ?? []), place]);
  }
  return [...places].map(([part, all]) => {
    const listed = all.slice(0, MOST_PLACES_LISTED).join(', ');
    const more = all.length > MOST_PLACES_LISTED ? ' and more' : '';
    return `${loadCount(all.length)} of ${part}, at ${listed}${more}`;
  });
}

export function loadCount(count: number): string {
  return `${count} load${count === 1 ? '' : 's'}`;
}

const MOST_SHAPES_LISTED = 8;

/** Such as `9 mm`, or `14 mm × 6 mm`. */
function sizeText([x, y]: Point, unit: string): string {
  return (x === y ? [x] : [x, y]).map((length) => lengthText(length, unit)).join(' × ');
}

function keyPhrases(
  owner: object,
  keys: Readonly<Record<string, ShapeKey>>,
  unit: string,
): string[] {
  return Object.entries(keys).flatMap(([name, key]) => {
    const value = (owner as Record<string, unknown>)[name];
    if (value === undefined) return [];
    if (key.type === 'group') {
      return keyPhrases(value as object, key.keys, unit).map((phrase) => `${name} ${phrase}`);
    }
    if (key.type === 'size') return `${name} ${sizeText(value as Point, unit)}`;
    if (key.type === 'length') return `${name} ${lengthText(value as number, unit)}`;
    return `${Array.isArray(value) ? value.length : value} ${name}`;
  });
}

function shapeName(shape: Shape): string {
  return shape.kind === 'outline' ? (shape.source ?? shape.kind) : shape.kind;
}

/** Such as `ring (diameter 7 mm, trace 0.7 mm, turned 35°)`. */
function shapeText(shape: Shape, unit: string): string {
  const { at, rotateDeg, cut } = shape;
  const phrases = [
    ...(shape.kind === 'outline'
      ? [`${shape.contours.flat().length} corners`]
      : keyPhrases(shape, NAMED_SHAPES[shape.kind].keys, unit)),
    rotateDeg && `turned ${roundedText(rotateDeg)}°`,
    at?.some(Boolean) && `at ${at.map((length) => lengthText(length, unit)).join(', ')}`,
  ];
  return `${cut ? 'cut ' : ''}${shapeName(shape)} (${phrases.filter(Boolean).join(', ')})`;
}

/** The lengths of a sheet's lattice vectors. */
export function periodText({ period, pattern }: Sheet, unit: string): string {
  return sizeText([period, pattern?.secondPeriod ?? period], unit);
}

function patternWords(sheet: Sheet, pattern: Pattern, unit: string): Omit<LayerWords, 'material'> {
  const { shapes, latticeAngleDeg = 90, rotateDeg } = pattern;
  const { shaped, narrowestFeature } = SHEET_KINDS[sheet.kind];
  const counts = new Map<string, number>();
  for (const name of shapes.map(shapeName)) counts.set(name, (counts.get(name) ?? 0) + 1);
  const named = [...counts].map(([name, count]) => (count > 1 ? `${name} × ${count}` : name));
  const narrowest = narrowestFeature(withLoadsAs(sheet, 'gap'));
  const sizes = [
    named.length > 0 && named.length <= 2 ? named.join(' + ') : `${shapes.length} shapes`,
    Number.isFinite(narrowest) ? `narrowest ${lengthText(narrowest, unit)}` : 'no edges',
    latticeAngleDeg !== 90 && `lattice at ${roundedText(latticeAngleDeg)}°`,
    !!rotateDeg && `turned ${roundedText(rotateDeg)}°`,
    sheet.ratio !== 1 && `shapes scaled by ${roundedText(sheet.ratio)}`,
  ].filter((size) => size !== false);
  const listed = shapes.slice(0, MOST_SHAPES_LISTED).map((shape) => shapeText(shape, unit));
  if (shapes.length > listed.length) listed.push(`${shapes.length - listed.length} more shapes`);
  return { name: shaped.title, sizes, shapes: listed };
}

function squareWords({ kind, period, ratio }: Sheet, unit: string): Omit<LayerWords, 'material'> {
  const { title, sizeKeys } = SHEET_KINDS[kind];
  const sizes = [
    `${sizeKeys[0]} ${lengthText(ratio * period, unit)}`,
    `${sizeKeys[1]} ${lengthText((1 - ratio) * period, unit)}`,
    `ratio ${roundedText(ratio)}`,
  ];
  return { name: title, sizes };
}

function sheetWords(sheet: Sheet, unit: string): LayerWords {
  const { pattern, shift, thickness, loads = [] } = sheet;
  const words = pattern ? patternWords(sheet, pattern, unit) : squareWords(sheet, unit);
  const sizes = [`period ${periodText(sheet, unit)}`, ...words.sizes];
  if (shift?.some(Boolean)) sizes.push(`shift (${shift.map(roundedText).join(', ')}) periods`);
  if (thickness) sizes.push(`${foilText(thickness, unit)} thick`);
  const material = [metalText(sheet), fillText(sheet)].filter(Boolean).join('; ');
  return { ...words, sizes, material, ...(loads.length > 0 && { loads: loadTexts(loads, unit) }) };
}

export function layerWords(layer: Layer, unit: string): LayerWords {
  if (isSheet(layer)) return sheetWords(layer, unit);
  if (layer.kind === 'slab') {
    const sizes = [lengthText(layer.thickness, unit)];
    return { name: layer.material ?? 'Slab', sizes, material: mediumText(layer) };
  }
  if (layer.kind === 'touchstone') return { name: 'Data', sizes: [], material: layer.source };
  return { name: 'Lumped', sizes: elementTexts(layer), material: `${layer.topology} circuit` };
}
