/**
 * Replaces what word processors and keyboards put in place of a minus, a space, a micro sign or an
 * ohm sign. The length stays the same, so offsets into the text still hold.
 */
export function tidyTyped(text: string): string {
  return text
    .replace(/[\u2010-\u2015\u2212\ufe63\uff0d]/g, '-')
    .replace(/[\u00a0\u2000-\u200b\u202f\u205f\u3000\ufeff]/g, ' ')
    .replace(/\u03bc/g, '\u00b5')
    .replace(/\u2126/g, '\u03a9')
    .replace(/[\u00ba\u02da]/g, '°');
}
