import { InputError } from '@fss-stack/core';

/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. Some Node versions decode these wrongly. */
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

/** The Windows code pages that `TextDecoder` does not know as `windows-N`. */
const EAST_ASIAN_PAGES: Readonly<Record<number, string | undefined>> = {
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
};

/** A DXF drawing from before AutoCAD 2007 (AC1021) is in the code page that its header names. */
const DXF_CODE_PAGE =
  /\$ACADVER\s+1\s+AC10[01]\d\s[^]*?\$DWGCODEPAGE\s+3\s+ANSI_(874|93[26]|949|950|125[013-8])\s/i;
const DXF_HEADER_LENGTH = 4096;

const SIGNATURES: readonly (readonly [start: readonly number[], what: string, saveAs?: string])[] =
  [
    [
      [...'AutoCAD Binary DXF'].map((letter) => letter.charCodeAt(0)),
      'a binary DXF drawing',
      'ASCII DXF',
    ],
    [[0x50, 0x4b, 0x03, 0x04], 'a zip archive or an Excel workbook'],
    [[0xd0, 0xcf, 0x11, 0xe0], 'an Excel or Word file'],
    [[0x1f, 0x8b], 'a gzip archive'],
    [[0x25, 0x50, 0x44, 0x46, 0x2d], 'a PDF file'],
    [[0x7b, 0x5c, 0x72, 0x74, 0x66], 'rich text (RTF)'],
    [[0xff, 0xfe, 0x00, 0x00], 'UTF-32'],
    [[0x00, 0x00, 0xfe, 0xff], 'UTF-32'],
  ];

function startsWith(bytes: Uint8Array, start: readonly number[]): boolean {
  return start.every((byte, index) => bytes[index] === byte);
}

/** UTF-16 is known by its byte-order mark, or by the zero half of each ASCII character. */
function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (startsWith(bytes, [0xff, 0xfe])) return 'utf-16le';
  if (startsWith(bytes, [0xfe, 0xff])) return 'utf-16be';
  const pairs = Math.min(bytes.length >> 1, 512);
  let [low, high] = [0, 0];
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[2 * pair] === 0) high++;
    if (bytes[2 * pair + 1] === 0) low++;
  }
  if (low > pairs / 2 && high < pairs / 10) return 'utf-16le';
  if (high > pairs / 2 && low < pairs / 10) return 'utf-16be';
  return undefined;
}

/** Bytes in a Windows code page. */
export function decodeCodePage(bytes: Uint8Array, page: number): string {
  return new TextDecoder(EAST_ASIAN_PAGES[page] ?? `windows-${page}`).decode(bytes);
}

function decodeBytes(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const lenient = new TextDecoder().decode(bytes);
    const page = DXF_CODE_PAGE.exec(lenient.slice(0, DXF_HEADER_LENGTH))?.[1];
    if (page) return decodeCodePage(bytes, Number(page));
    // One damaged byte in UTF-8 must not garble the rest. Windows-1252 is seldom valid UTF-8.
    const letters = lenient.slice(0, 100_000).match(/[\u0080-\uffff]/g) ?? [];
    const damaged = letters.filter((letter) => letter === '\ufffd').length;
    if (2 * damaged < letters.length || startsWith(bytes, [0xef, 0xbb, 0xbf])) return lenient;
    return new TextDecoder('windows-1252')
      .decode(bytes)
      .replace(/[\u0080-\u009f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  }
}

/** Whether text looks damaged, or like another alphabet's bytes that were read as Windows-1252. */
export function looksGarbled(text: string): boolean {
  return new RegExp(`\ufffd|[\u00a1-\u00ff${WINDOWS_1252}]{4}`).test(text);
}

/**
 * The text of a file as an editor saved it: UTF-8 or UTF-16, with or without a byte-order mark, or
 * else Windows-1252. Every line ending becomes `\n`. A file that is not text is refused.
 */
export function decodeText(bytes: Uint8Array): string {
  const known = SIGNATURES.find(([start]) => startsWith(bytes, start));
  if (known) {
    const [, what, saveAs = 'plain text in UTF-8'] = known;
    throw new InputError('not-text', `The file is ${what}. Save it as ${saveAs}.`);
  }
  let text = decodeBytes(bytes);
  if (text.includes('\0')) {
    throw new InputError('not-text', 'The file holds binary data. Save it as plain text in UTF-8.');
  }
  // Some tools add a second byte-order mark, and DOS tools end a file with Ctrl-Z.
  if (text.startsWith('\ufeff')) text = text.slice(1);
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  return text.includes('\r') ? text.replace(/\r+\n|\r/g, '\n') : text;
}
