// Within { } and [ ] a comma ends a value, so YAML cuts `0,5 mm` in two. This finds such cuts.
import { isMap, isPair, isScalar, visit, type Document, type Scalar } from 'yaml';
import { ambiguousComma, mayGroupThousands } from '../units/spelling.js';
import type { Fault } from './error.js';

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

/** What the commas between a file's digits mean. */
export interface Commas {
  /** The offsets of those that YAML mistook for separators. */
  readonly decimal: readonly number[];
  /** Whether some number can only have a decimal comma, which settles the doubtful ones. */
  readonly areDecimal: boolean;
  readonly faults: readonly Fault[];
}

export function findDecimalCommas(text: string, document: Document): Commas {
  const cuts: Cut[] = [];
  const faults: Fault[] = [];
  let areDecimal = false;
  const spanOf = ({ offset, whole, fraction }: Cut): [number, number] => [
    offset - whole.length,
    offset + 1 + fraction.length,
  ];
  visit(document, {
    Scalar(_, node) {
      const match = /^[^\p{L}\d]?(\d+),(\d+)(?![\d.,])/u.exec(String(node.value));
      if (match && !mayGroupThousands(match[1], match[2])) areDecimal = true;
    },
    Collection(_, node, ancestors) {
      if (!node.flow || !node.range) return;
      if (isMap(node)) return void cuts.push(...cutsInMap(text, node.items));
      const parent = ancestors.at(-1);
      const key = isPair(parent) ? String(parent.key) : '';
      if (['ports', 'te', 'tm'].includes(key)) return;
      for (const cut of cutsInList(text, node.items, text.slice(node.range[0], node.range[1]))) {
        // Zero needs no unit, and is the commonest first angle.
        if ((key === 'theta' || key === 'phi') && cut.whole === '0') {
          const cause = `0,${cut.fraction} could be one angle or two.`;
          const fix = `Write 0.${cut.fraction}, or put a space after the comma.`;
          faults.push({ code: 'ambiguous-number', field: key, cause, fix, span: spanOf(cut) });
        } else cuts.push(cut);
      }
    },
  });
  areDecimal ||= cuts.some(({ whole, fraction }) => !mayGroupThousands(whole, fraction));
  for (const cut of areDecimal ? [] : cuts) {
    const { code, message } = ambiguousComma(cut.whole, cut.fraction);
    faults.push({ code, cause: message, span: spanOf(cut) });
  }
  return { decimal: cuts.map(({ offset }) => offset), areDecimal, faults };
}
