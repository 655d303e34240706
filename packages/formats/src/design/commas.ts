// Within { } and [ ] a comma ends a value, so YAML cuts `0,5 mm` in two. This finds such cuts.
import { isMap, isPair, isScalar, visit, type Document, type Scalar } from 'yaml';
import { ambiguousComma, mayGroupThousands } from '../units/spelling.js';
import { faultOf, type Fault, type Span } from './error.js';

/** Neighbours with only a comma between the digits that end one and begin the other. */
interface Cut {
  readonly offset: number;
  readonly whole: string;
  readonly fraction: string;
  readonly hasUnit: boolean;
}

function isPlain(node: unknown): node is Scalar.Parsed {
  return isScalar(node) && node.type === 'PLAIN';
}

function cutBetween(text: string, left: unknown, right: unknown): Cut | undefined {
  if (!isPlain(left) || !isPlain(right) || right.range[0] !== left.range[1] + 1) return undefined;
  const whole = /(?<![\w.])\d+$/.exec(text.slice(left.range[0], left.range[1]))?.[0];
  const after = /^(\d+)(?![\d.])(?:e[+-]?\d+)?(.*)/i.exec(right.source);
  if (whole === undefined || !after) return undefined;
  return { offset: left.range[1], whole, fraction: after[1], hasUnit: after[2] !== '' };
}

/** In a map, the second half has become a key with no value. */
function cutsInMap(text: string, items: readonly unknown[]): Cut[] {
  return items.flatMap((item, index) => {
    const before = items[index - 1];
    if (!isPair(item) || !isPair(before) || item.value !== null) return [];
    return cutBetween(text, before.value ?? before.key, item.key) ?? [];
  });
}

/** In a list, `0,5` is one number where a unit follows, or where the other commas have spaces. */
function cutsInList(text: string, items: readonly unknown[], source: string): Cut[] {
  const spaced = /,\s/.test(source);
  const cuts: Cut[] = [];
  for (let index = 1; index < items.length; index++) {
    const cut = cutBetween(text, items[index - 1], items[index]);
    if (!cut || !(cut.hasUnit || spaced)) continue;
    cuts.push(cut);
    index++;
  }
  return cuts;
}

/** The commas within a single value, which YAML left whole. Those of a function's call are not. */
function commasInValue(text: string, node: Scalar): Cut[] {
  const [start, end] = node.range ?? [0, 0];
  const source = text.slice(start, end);
  if (/\p{L}\s*\(/u.test(source)) return [];
  return [...source.matchAll(/(?<![\w.,])(\d+),(\d+)(?![\d.,])/g)].map(
    ({ 1: whole, 2: fraction, index }) => {
      return { offset: start + index + whole.length, whole, fraction, hasUnit: false };
    },
  );
}

const TEXT_KEYS = ['name', 'file', 'material', '$schema'];
const LISTS_OF_PORTS = ['ports', 'te', 'tm'];

function keyOf(ancestors: readonly unknown[]): string {
  const parent = ancestors.at(-1);
  return isPair(parent) ? String(parent.key) : '';
}

function spanOf({ offset, whole, fraction }: Cut): Span {
  return [offset - whole.length, offset + 1 + fraction.length];
}

/**
 * The offsets of the commas that are decimal points. `1,524` could be either that or a thousand and
 * more, and is a fault unless some other number shows that the file has decimal commas.
 */
export function findDecimalCommas(
  text: string,
  document: Document,
  isJson: boolean,
): { offsets: Set<number>; faults: Fault[] } {
  const cuts: Cut[] = [];
  const faults: Fault[] = [];
  visit(document, {
    Scalar(_, node, ancestors) {
      if (TEXT_KEYS.includes(keyOf(ancestors))) return;
      for (const cut of commasInValue(text, node)) cuts.push(cut);
    },
    Collection(_, node, ancestors) {
      const key = keyOf(ancestors);
      if (isJson || !node.flow || !node.range || LISTS_OF_PORTS.includes(key)) return;
      const found = isMap(node)
        ? cutsInMap(text, node.items)
        : cutsInList(text, node.items, text.slice(node.range[0], node.range[1]));
      for (const cut of found) {
        // Zero needs no unit, and is the commonest first angle.
        if ((key === 'theta' || key === 'phi') && cut.whole === '0') {
          const cause = `0,${cut.fraction} could be one angle or two.`;
          const fix = `Write 0.${cut.fraction}, or put a space after the comma.`;
          faults.push({ code: 'ambiguous-number', field: key, cause, fix, span: spanOf(cut) });
        } else cuts.push(cut);
      }
    },
  });
  if (cuts.every(({ whole, fraction }) => mayGroupThousands(whole, fraction))) {
    for (const cut of cuts)
      faults.push(faultOf(ambiguousComma(cut.whole, cut.fraction), spanOf(cut)));
  }
  return { offsets: new Set(cuts.map(({ offset }) => offset)), faults };
}
