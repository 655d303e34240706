import textWidth from './text-width.js';
import type { View } from './view.js';

type Row = readonly string[];

/** Lines up rows under a header. A column that is empty in every row is left out. */
export function formatTable(
  header: Row,
  rows: readonly Row[],
  view: View,
  rightAligned: readonly number[] = [],
): string {
  const used = header
    .map((_, column) => column)
    .filter((column) => rows.length === 0 || rows.some((row) => row[column]));
  const widths = header.map((title, column) =>
    rows.reduce((widest, row) => Math.max(widest, textWidth(row[column] ?? '')), textWidth(title)),
  );
  const line = (row: Row): string =>
    used
      .map((column) => {
        const cell = row[column] ?? '';
        const padding = ' '.repeat(widths[column] - textWidth(cell));
        return rightAligned.includes(column) ? padding + cell : cell + padding;
      })
      .join('  ')
      .trimEnd();
  return [view.style.dim(line(header)), ...rows.map(line)].join('\n');
}

/** Lines up values behind their labels. */
export function formatFacts(facts: readonly (readonly [string, string])[], view: View): string {
  const width = Math.max(...facts.map(([label]) => textWidth(label)));
  return facts
    .map(
      ([label, value]) => view.style.dim(label) + ' '.repeat(width + 2 - textWidth(label)) + value,
    )
    .join('\n');
}

/** Joins the parts that are present, with an empty line between each two. */
export function paragraphs(...parts: readonly (string | false | undefined)[]): string {
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
