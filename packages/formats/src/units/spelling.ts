import { InputError } from '@fss-stack/core';
import { tidyTyped } from '../text/typed.js';

/** A comma between digits that could just as well set off thousands, as in 1,500. */
export function mayGroupThousands(whole: string, fraction: string): boolean {
  return /^[1-9]\d{0,2}$/.test(whole) && fraction.length === 3;
}

/**
 * A comma between digits that could just as well part two entries of a list, as in 8,12. It cannot in
 * 22,5 and 1,05, nor after a zero unless the list `mayStartAtZero`.
 */
export function mayPartEntries(whole: string, fraction: string, mayStartAtZero: boolean): boolean {
  if (fraction.startsWith('0') || fraction.length > 2) return false;
  if (whole === '0') return mayStartAtZero;
  return fraction.length === 2 || Number(fraction) > Number(whole);
}

export function ambiguousComma(whole: string, fraction: string): InputError {
  return new InputError(
    'ambiguous-number',
    `The comma in ${whole},${fraction} could mark decimals or thousands. ` +
      `Write ${whole}.${fraction} or ${whole}${fraction}.`,
  );
}

/** Turns decimal commas into points. Within a function's brackets a comma separates arguments. */
function withDecimalPoints(text: string): string {
  const inCall: boolean[] = [];
  const token = /(\p{L}\w*\s*)?\(|\)|(?<![\w.])(\d+),(\d+)(?![\d.,])/gu;
  return text.replace(token, (match, name?: string, whole?: string, fraction?: string) => {
    if (whole === undefined || fraction === undefined) {
      if (match === ')') inCall.pop();
      else inCall.push(name !== undefined);
      return match;
    }
    if (inCall.includes(true)) return match;
    if (mayGroupThousands(whole, fraction)) {
      throw ambiguousComma(whole, fraction);
    }
    return `${whole}.${fraction}`;
  });
}

/** Rewrites an expression as people type it into one that the parser of mathjs reads. */
export function respell(text: string): string {
  return withDecimalPoints(tidyTyped(text))
    .replace(/^\s*(±|\+\/-)/, '')
    .replace(/(?<![\w.])0(?=ohm)/gi, '0 ') // or mathjs takes it for an octal number
    .replace(/(Ω|ohms?)\s*(\/|per)\s*(sq(uare|\.)?|□|◻)/gi, '$1')
    .replace(/(?<=[\d.)]\s*)(m?S)\s*\/\s*(c?m)\b/gi, ' $1_$2')
    .replace(/(?<=[\d.)]\s*)(in\b|["″])/g, ' inch')
    .replace(/µ/g, 'μ')
    .replace(/°/g, ' deg')
    .replace(/%/g, ' percent')
    .replace(/[×·⋅]/g, '*')
    .replace(/\*\*/g, '^')
    .replace(/\s+/g, ' ');
}
