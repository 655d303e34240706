import { InputError, trappedLobeOnsetHz } from '@fss-stack/core';
import type { Layer, Shape, Sheet, Slab, Stack } from '@fss-stack/core';
import { isSameMedium, layerName } from '@fss-stack/core/internal';
import type { SlabOption, SynthesisProblem, Values, Variable } from '@fss-stack/optimizer';
import { formatQuantity, parseQuantity } from '../units/quantity.js';
import { unitScale } from '../units/unit.js';
import { applySplices, editSource, renderFile, YamlEntries, type DesignEdit } from './edit.js';
import { valueAt } from './error.js';
import { requireSynthesis, type DesignFile } from './parse.js';
import { readSource, type DesignSource } from './source.js';
import type { VariableInfo } from './variables.js';

/** How a design file is written back. */
export interface WriteDesignOptions {
  /** The default is the file's own. Only YAML written as YAML keeps its comments. */
  readonly format?: 'yaml' | 'json';
  /** Gives the new path of a file that the design refers to, where the output is in another folder. */
  readonly movePath?: (relativePath: string) => string;
}

/** Rounding to this many moves the margin of even a sharp filter by under a millionth of a dB. */
const DIGITS = 10;

/** A number as a design file holds it: bare, or as text with its unit. */
function spellValue(
  value: number,
  { dimension, unit }: Pick<VariableInfo, 'dimension' | 'unit'>,
): string | number {
  const text = formatQuantity(value, dimension, { unit: unit || undefined, digits: DIGITS });
  return dimension === 'number' ? Number(text) : text;
}

function spellWithin(value: number, variable: Variable, info: VariableInfo): string | number {
  const allowed = 'values' in variable ? variable.values : [variable.min, variable.max];
  const [low, high] = [Math.min(...allowed), Math.max(...allowed)];
  const slack = 1e-9 * Math.max(Math.abs(low), Math.abs(high));
  const near = allowed.find((each) => Math.abs(each - value) <= slack);
  if (near === undefined && ('values' in variable || !(value >= low && value <= high))) {
    const message = `${value} is not a value that the variable ${variable.name} allows.`;
    throw new InputError('out-of-range', message, variable.name);
  }
  if (near === undefined) return spellValue(value, info);
  // On a bound or in a list, it must read back exactly, whatever its digits.
  for (let digits = DIGITS; ; digits++) {
    const text = formatQuantity(near, info.dimension, { unit: info.unit || undefined, digits });
    if (parseQuantity(text, info.dimension) === near || digits === 17) {
      return info.dimension === 'number' ? Number(text) : text;
    }
  }
}

/** Makes the edits, moves the paths, and gives the text in the format asked for. */
function rewrite(
  file: DesignFile,
  source: DesignSource,
  edits: readonly DesignEdit[],
  options: WriteDesignOptions,
): string {
  const moves = file.fileFields.flatMap((path): DesignEdit[] => {
    const old = String(valueAt(file.data, path)).replaceAll('\\', '/');
    const value = options.movePath?.(old) ?? old;
    return value === old ? [] : [{ op: 'set', path, value }];
  });
  const edited = editSource(source, [...edits, ...moves]);
  const asJson = options.format ? options.format === 'json' : edited.isJson;
  return asJson === edited.isJson ? edited.text : renderFile(edited.data, asJson);
}

/** The same file with a `value` for each free variable in `values` (SI), and its comments kept. */
export function writeValues(
  file: DesignFile,
  values: Values,
  options: WriteDesignOptions = {},
): string {
  const edits = (file.design?.variables ?? []).flatMap((variable, index): DesignEdit[] => {
    if (!Object.hasOwn(values, variable.name)) return [];
    const info = file.variables[index];
    const value = spellWithin(values[variable.name], variable, info);
    return [{ op: 'set', path: [...info.path, 'value'], value }];
  });
  return rewrite(file, readSource(file.text, file.fileName), edits, options);
}

const RATIO_RANGE = [0.05, 0.98] as const;

/** The factor by which the period may grow before a harmonic travels in some layer, within the mask. */
function roomToGrow({ incidences, mask }: SynthesisProblem, stack: Stack): number {
  const rooms = mask.flatMap(({ toHz, thetaDeg: named }) =>
    incidences.flatMap(({ thetaDeg: listed, phiDeg }) =>
      (named ?? [listed]).map((thetaDeg) => trappedLobeOnsetHz(stack, { thetaDeg, phiDeg }) / toHz),
    ),
  );
  return rooms.reduce((least, room) => Math.min(least, room));
}

/** The position, among the problem's slabs, of the one that a slab was cut from. */
function optionOf(slab: Slab, options: readonly SlabOption[]): number {
  const slack = 1e-9 * slab.thickness;
  const index = options.findIndex(
    ({ thickness, ...medium }) =>
      isSameMedium(medium, slab) &&
      ('values' in thickness
        ? thickness.values.some((value) => Math.abs(value - slab.thickness) <= slack)
        : slab.thickness >= thickness.min - slack && slab.thickness <= thickness.max + slack),
  );
  if (index >= 0) return index;
  throw new InputError('invalid-stack', 'The stack has a slab that "synthesis" does not offer.');
}

/** The ranges of a shape's size and of its other lengths, and of a resistance, as factors of each value. */
const SPANS = { r: [0.75, 1.25], w: [0.5, 2], c: [0.6, 1.4], R: [0.25, 4] } as const;
const LARGEST_SIZE = 0.99;

/** A shape as a design file has it. `sized` spells a length, given the stem of its variable's name. */
function describeShape(
  shape: Shape,
  sized: (stem: 'r' | 'w' | 'c', metres: number) => string,
): unknown {
  const only = (...keys: string[]): boolean => Object.keys(shape).length === keys.length + 1;
  if (shape.kind === 'loop' && only('side', 'trace') && shape.side[0] === shape.side[1])
    return { loop: { side: sized('r', shape.side[0]), trace: sized('w', shape.trace) } };
  if (shape.kind === 'ring' && only('diameter', 'trace'))
    return { ring: { diameter: sized('r', shape.diameter), trace: sized('w', shape.trace) } };
  if (shape.kind === 'meander' && only('height', 'trace'))
    return { meander: { height: sized('r', shape.height), trace: sized('w', shape.trace) } };
  if (shape.kind === 'cross' && only('length', 'width', ...(shape.cap ? ['cap'] : []))) {
    const { cap } = shape;
    const cross = { length: sized('r', shape.length), width: sized('w', shape.width) };
    if (!cap) return { cross };
    const width = cap.width === shape.width ? cross.width : sized('w', cap.width);
    return { cross: { ...cross, cap: { length: sized('c', cap.length), width } } };
  }
  throw new InputError('invalid-stack', `Synthesis makes no such ${shape.kind}.`);
}

function isMirrored(layers: readonly Layer[]): boolean {
  return JSON.stringify(layers) === JSON.stringify(layers.toReversed());
}

/** The variables and the layers of a stack. Those of a mirror-symmetric one are shared in pairs. */
function describeStack(
  file: DesignFile,
  stack: Stack,
): { variables: Map<string, unknown>; layers: unknown[] } {
  const problem = requireSynthesis(file);
  const unit = file.units.length;
  const length = (value: number): string | number =>
    spellValue(value, { dimension: 'length', unit });
  const share = (value: number): string | number =>
    spellValue(value, { dimension: 'number', unit: '' });
  const roughly = (value: number): number =>
    Number((value / unitScale(unit)).toPrecision(2)) * unitScale(unit);
  const variables = new Map<string, unknown>();
  const taken = new Set([...file.variables, ...file.derived].map(({ name }) => name));
  const declare = (stem: string, definition: unknown): string => {
    let count = 1;
    while (taken.has(stem + count)) count++;
    const name = stem === 'D' && !taken.has(stem) ? stem : stem + count;
    taken.add(name);
    variables.set(name, definition);
    return name;
  };

  const periods = new Map<number, string>();
  const periodOf = (period: number): string => {
    const most = period * Math.min(1.25, 0.95 * roomToGrow(problem, stack));
    const [min, max] = [roughly(0.7 * period), Math.max(period, roughly(most))].map(length);
    const name = periods.get(period) ?? declare('D', { min, max, value: length(period) });
    periods.set(period, name);
    return name;
  };
  const around = (
    stem: keyof typeof SPANS,
    value: number,
    spell = share,
    most = Infinity,
  ): string => {
    const [min, max] = SPANS[stem].map((factor) => Number((factor * value).toPrecision(2)));
    const range = { min: spell(min), max: spell(Math.max(value, Math.min(most, max))) };
    return declare(stem, { ...range, value: spell(value) });
  };
  const ohms = (value: number): string | number =>
    spellValue(value, { dimension: 'resistance', unit: 'ohm' });
  const figureOf = ({ period, ratio, pattern }: Sheet): object => {
    if (!pattern) {
      const [min, max] = [Math.min(RATIO_RANGE[0], ratio), Math.max(RATIO_RANGE[1], ratio)].map(
        share,
      );
      return { period: periodOf(period), ratio: declare('r', { min, max, value: share(ratio) }) };
    }
    const { shapes, secondPeriod: longer = period, latticeAngleDeg = 90, rotateDeg = 0 } = pattern;
    if (ratio !== 1 || latticeAngleDeg !== 90 || rotateDeg !== 0) {
      throw new InputError('invalid-stack', 'Synthesis makes no scaled, skew or turned lattices.');
    }
    const name = periodOf(longer);
    const sized = (stem: 'r' | 'w' | 'c', metres: number): string =>
      `${around(stem, metres / longer, share, LARGEST_SIZE)} * ${name}`;
    return {
      period: longer === period ? name : [`${share(period / longer)} * ${name}`, name],
      shapes: shapes.map((shape) => describeShape(shape, sized)),
    };
  };
  const describe = (layer: Layer): unknown => {
    if (layer.kind === 'slab') {
      const index = optionOf(layer, problem.slabs);
      const allowed = problem.slabs[index].thickness;
      const range =
        'values' in allowed
          ? { values: allowed.values.map(length) }
          : { min: length(allowed.min), max: length(allowed.max) };
      const value = length(layer.thickness);
      const thickness = range.values?.length === 1 ? value : declare('t', { ...range, value });
      const medium = Object.entries(valueAt(file.data, ['synthesis', 'slabs', index]) as object);
      return {
        slab: { thickness, ...Object.fromEntries(medium.filter(([key]) => key !== 'thickness')) },
      };
    }
    if (!('period' in layer)) {
      throw new InputError('invalid-stack', `Synthesis makes no ${layer.kind} layers.`);
    }
    const { shift, resistance } = layer;
    return {
      [layerName(layer)]: {
        ...figureOf(layer),
        ...(shift?.some(Boolean) && { shift }),
        ...(resistance && { resistance: around('R', resistance, ohms) }),
        ...(!resistance && (valueAt(file.data, ['synthesis', 'metal']) as object | undefined)),
      },
    };
  };

  const mirrored = isMirrored(stack.layers);
  const layers: unknown[] = [];
  for (const [index, layer] of stack.layers.entries()) {
    const twin = mirrored ? layers[stack.layers.length - 1 - index] : undefined;
    layers.push(twin ?? describe(layer));
  }
  return { variables, layers };
}

/** The file with `variables` and `layers` waiting where `synthesis` stands, and not at its end. */
function withEmptySections({ text, fileName, data }: DesignFile): DesignSource {
  const sections = YamlEntries.at(readSource(text, fileName), []);
  const missing = ['variables', 'layers'].filter((key) => valueAt(data, [key]) === undefined);
  const at = Math.max(0, sections?.indexOf('synthesis') ?? 0);
  const splices = missing.flatMap((key) => sections?.insert(at, key, {}) ?? []);
  return readSource(applySplices(text, splices), fileName);
}

/**
 * The synthesis file as an ordinary design: `synthesis` gives way to the stack's layers, with a
 * variable for each dimension, ready for `optimize`. Everything else stays, comments too.
 */
export function writeSynthesized(
  file: DesignFile,
  stack: Stack,
  options: WriteDesignOptions = {},
): string {
  const { variables, layers } = describeStack(file, stack);
  const sorted = [...variables].sort(([a], [b]) => a.charCodeAt(0) - b.charCodeAt(0));
  const edits: DesignEdit[] = [
    ...sorted.map(([name, value]): DesignEdit => ({ op: 'set', path: ['variables', name], value })),
    { op: 'set', path: ['layers'], value: layers },
    { op: 'remove', path: ['synthesis'] },
  ];
  return rewrite(file, withEmptySections(file), edits, options);
}
