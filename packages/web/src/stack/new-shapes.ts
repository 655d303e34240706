// The shapes that the page offers, from core's table, and how one enters a design.
import type { NamedShape, Point } from '@fss-stack/core';
import { NAMED_SHAPES, SHEET_KINDS } from '@fss-stack/core/internal';
import type { ShapeDefinition, ShapeKey } from '@fss-stack/core/internal';
import { capitalized } from '@fss-stack/formats/internal';
import { spell } from '../state/numbers.js';

export type ShapeKeys = Readonly<Record<string, ShapeKey>>;

/** The names of the layers that have shapes. */
export const SHAPED_LAYERS = Object.values(SHEET_KINDS).map(({ shaped }) => shaped);

export type ShapedLayerName = (typeof SHAPED_LAYERS)[number]['name'];

/** One card of the gallery. Its shape is for a period of 1. */
export interface ShapeChoice {
  readonly title: string;
  readonly shape: NamedShape;
}

/** The count on a card, such as a ring's sides, where the key allows it. */
const SHOWN_COUNT = 6;

export function definitionOf(name: string): ShapeDefinition | undefined {
  return Object.hasOwn(NAMED_SHAPES, name) ? NAMED_SHAPES[name as NamedShape['kind']] : undefined;
}

export function fieldOf(owner: unknown, key: string): unknown {
  return (owner as Readonly<Record<string, unknown>> | undefined)?.[key];
}

/** Each shape with only the keys that it needs, and then with each optional key in turn. */
export const SHAPE_CHOICES = Object.values<ShapeDefinition>(NAMED_SHAPES).flatMap(
  ({ keys, example }): ShapeChoice[] => {
    const optional = Object.entries<ShapeKey>(keys).filter(([, key]) => key.optional);
    const needed = Object.entries(example).filter(
      ([name]) => !optional.some(([key]) => key === name),
    );
    const plain = Object.fromEntries(needed) as NamedShape;
    const title = capitalized(example.kind);
    const variants = optional.flatMap(([name, key]) => {
      const count = key.type === 'count' && (key.max < SHOWN_COUNT ? key.min : SHOWN_COUNT);
      const value = count || fieldOf(example, name);
      const words = count ? `${count} ${name}` : name;
      return value ? [{ title: `${title} with ${words}`, shape: { ...plain, [name]: value } }] : [];
    });
    return [{ title, shape: plain }, ...variants];
  },
);

/** A key's value as a design file spells it, with its lengths times `scale`. */
export function spellKey(key: ShapeKey, value: unknown, scale: number): unknown {
  const length = (metres: number): string | number =>
    spell(metres * scale, 'length', { digits: 3 });
  switch (key.type) {
    case 'length':
      return length(value as number);
    case 'size': {
      const [x, y] = value as Point;
      return x === y ? length(x) : [x, y].map(length);
    }
    case 'points':
      return (value as Point[]).map((point) => point.map(length));
    case 'group':
      return spellKeys(key.keys, value, scale);
    case 'count':
      return value;
  }
}

function spellKeys(keys: ShapeKeys, owner: unknown, scale: number): object {
  const given = Object.entries(keys).filter(([name]) => fieldOf(owner, name) !== undefined);
  return Object.fromEntries(
    given.map(([name, key]) => [name, spellKey(key, fieldOf(owner, name), scale)]),
  );
}

/** A shape as an entry of `shapes`. */
export function shapeEntry(shape: NamedShape, scale: number): object {
  return { [shape.kind]: spellKeys(NAMED_SHAPES[shape.kind].keys, shape, scale) };
}
