import { stripVTControlCharacters } from 'node:util';

/** Hangul, CJK, full-width forms and emoji take two cells of a terminal. */
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uff00-\uff60\u{1f300}-\u{1faff}]/gu;
const COMBINING = /[\u0300-\u036f]/g;

/**
 * The cells that a line takes in a terminal. The build also gives this to yargs in place of the
 * `string-width` package, whose Unicode tables take twice as long to load as Node takes to start.
 */
export default function textWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...stripVTControlCharacters(text).replace(COMBINING, '').replace(WIDE, '  ')].length;
}
