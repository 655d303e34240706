// The lattice and the shapes of a `metal` or `slots` layer. Core's table of named shapes says which
// keys each has, and core checks them against each other once the stack is built.

import { LIMITS, type NamedShape, type Pattern, type Shape } from '@fss-stack/core';
import { NAMED_SHAPES, type ShapeKey } from '@fss-stack/core/internal';
import { readDxf } from '../data/dxf/read.js';
import { nearest } from '../text/typed.js';
import { constantTerm, type Term } from '../units/term.js';
import { findUnit, FOIL_WEIGHT, unitNames } from '../units/unit.js';
import { isRecord } from './error.js';
import type { Field } from './field.js';
import type { DesignReader } from './reader.js';
import { notNegative, positive, type Rule } from './rules.js';
import { builder, resolved, termsOf, type FromValues, type Template } from './template.js';

/** The angle between the vectors of each lattice that has a name. */
export const LATTICE_ANGLES: Readonly<Record<string, number>> = {
  rectangular: 90,
  square: 90,
  triangular: 60,
};

const SHAPE_NAMES = [...Object.keys(NAMED_SHAPES), 'dxf'];
export const COORDINATE: Rule = { dimension: 'length' };
const ANGLE: Rule = { dimension: 'angle' };

export function readPair(
  field: Field,
  rule: Rule,
  reader: DesignReader,
): (Term | undefined)[] | undefined {
  if (!Array.isArray(field.value)) return undefined;
  if (field.value.length === 2) return field.items(2).map((item) => reader.varying(item, rule));
  const fix = 'Give both with their units, and a space after the comma: [3 mm, 2 mm].';
  return field.report('wrong-length', 'It must be two lengths, along x and y.', fix);
}

/** One length for both axes, or one for each. */
export function readSize(field: Field, rule: Rule, reader: DesignReader): (Term | undefined)[] {
  if (Array.isArray(field.value)) return readPair(field, rule, reader) ?? [];
  const length = reader.varying(field, rule);
  return [length, length];
}

function readKeys(
  owner: Field,
  keys: Readonly<Record<string, ShapeKey>>,
  reader: DesignReader,
): Record<string, Template> {
  const read = (field: Field, key: ShapeKey): Template => {
    if (!field.present) return undefined;
    switch (key.type) {
      case 'length':
        return reader.varying(field, notNegative('length'));
      case 'size':
        return readSize(field, notNegative('length'), reader);
      case 'points':
        return field.items(LIMITS.corners).map((point) => readPair(point, COORDINATE, reader));
      case 'group':
        return readKeys(field, key.keys, reader);
      case 'count': {
        const count = reader.varying(field, {
          dimension: 'number',
          allows: (value) => value >= key.min && value <= key.max,
          demand: `a whole number from ${key.min} to ${key.max}`,
        });
        if (!count?.free.length) return count;
        return { ...count, evaluate: (values): number => Math.round(count.evaluate(values)) };
      }
    }
  };
  return Object.fromEntries(
    Object.entries(keys).map(([name, key]) => [name, read(owner.get(name), key)]),
  );
}

function readDrawing(field: Field, reader: DesignReader): Shape | undefined {
  const [layer, given] = [field.get('layer'), field.get('unit')];
  const unit = given.present ? given.attempt(() => findUnit(given.written)) : undefined;
  if (given.present && (unit?.dimension !== 'length' || unit.name === FOIL_WEIGHT)) {
    const fix = `Choose from ${unitNames('length')
      .filter((name) => name !== FOIL_WEIGHT)
      .join(', ')}.`;
    return given.report('wrong-unit', `"${given.written}" is not a unit of length.`, fix);
  }
  const choice = { layer: layer.present ? layer.written : undefined, unit };
  return reader.sideFile(field.get('file'), (text, name) => readDxf(text, name, choice))?.shape;
}

function readShape(entry: Field, reader: DesignReader): [Partial<Shape>, Template] | undefined {
  // An unknown key has been reported, and is the reason why no shape is found.
  if (!SHAPE_NAMES.some((name) => entry.get(name).present) && !entry.isSound) return undefined;
  const field = entry.oneOf(SHAPE_NAMES);
  if (!field || !isRecord(field.value)) return undefined;
  const kind = field.path.at(-1) as NamedShape['kind'] | 'dxf';
  const cut = field.get('cut').value === true && { cut: true };
  const keys = kind === 'dxf' ? {} : readKeys(field, NAMED_SHAPES[kind].keys, reader);
  const at = readPair(field.get('at'), COORDINATE, reader);
  const rotateDeg = reader.varying(field.get('rotate'), ANGLE);
  const fixed = kind === 'dxf' ? readDrawing(field, reader) : { kind };
  return (
    fixed && [
      { ...fixed, ...cut },
      { ...keys, at, rotateDeg },
    ]
  );
}

function readLatticeAngle(field: Field, period: Field, reader: DesignReader): Term | undefined {
  const word = field.written.toLowerCase();
  if (word === 'square' && Array.isArray(period.value) && new Set(period.value).size > 1) {
    return field.report(
      'conflicting-keys',
      'A square lattice has one period.',
      'Remove "lattice".',
    );
  }
  if (Object.hasOwn(LATTICE_ANGLES, word)) return constantTerm(LATTICE_ANGLES[word]);
  const isWord = typeof field.value === 'string' && /^\p{L}+$/u.test(word);
  if (!isWord || reader.variables.origin(field) !== field) return reader.varying(field, ANGLE);
  const guess = word.startsWith('hex') ? 'triangular' : nearest(word, Object.keys(LATTICE_ANGLES));
  const fix = guess ? `Did you mean ${guess}?` : 'Write triangular, or an angle such as 75 deg.';
  return field.report('unknown-choice', `"${field.written}" is not a lattice.`, fix);
}

/** The first period of a layer with shapes, and its pattern with the terms on which that depends. */
export function readPattern(
  sheet: Field,
  reader: DesignReader,
): { period?: Term; terms: Term[]; pattern: FromValues<Pattern> } {
  const periods = sheet.get('period');
  const [period, second] = readSize(periods, positive('length'), reader);
  const lattice = {
    secondPeriod: Array.isArray(periods.value) ? second : undefined,
    latticeAngleDeg: readLatticeAngle(sheet.get('lattice'), periods, reader),
    rotateDeg: reader.varying(sheet.get('rotate'), ANGLE),
  };
  const read = sheet
    .get('shapes')
    .items(LIMITS.corners)
    .map((entry) => readShape(entry, reader))
    .filter((shape) => shape !== undefined);
  const shapes = read.map(([fixed, template]) =>
    builder(termsOf(template), (values) => ({
      ...fixed,
      ...(resolved(template, values) as Shape),
    })),
  );
  const terms = termsOf([lattice, read.map(([, template]) => template)]);
  const pattern = builder(terms, (values) => ({
    shapes: shapes.map((shape) => shape(values) as Shape),
    ...(resolved(lattice, values) as Omit<Pattern, 'shapes'>),
  }));
  return { period, terms, pattern };
}
