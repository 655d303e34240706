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
  const lines = Array<string>(rows.length + 1).fill('');
  header.forEach((title, column) => {
    const cells = rows.map((row) => row[column] ?? '');
    if (rows.length > 0 && !cells.some(Boolean)) return;
    cells.unshift(title);
    const widths = cells.map(textWidth);
    const widest = widths.reduce((a, b) => Math.max(a, b));
    const right = rightAligned.includes(column);
    cells.forEach((cell, row) => {
      const length = cell.length + widest - widths[row];
      lines[row] += `${right ? cell.padStart(length) : cell.padEnd(length)}  `;
    });
  });
  const [head, ...body] = lines.map((line) => line.trimEnd());
  return [view.style.dim(head), ...body].join('\n');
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

/** Whether no line of a text would wrap. Only a terminal wraps. */
export function fits(text: string, { terminal, columns }: View): boolean {
  return !terminal || text.split('\n').every((line) => textWidth(line) <= columns);
}

/** Breaks the lines that are too long for a terminal between their words, and indents the rest. */
export function wrapWords(text: string, view: View): string {
  if (fits(text, view)) return text;
  const wrap = (line: string): string => {
    const [first, ...words] = line.split(' ');
    const lines = [first];
    for (const word of words) {
      const longer = `${lines.at(-1)} ${word}`;
      if (fits(longer, view)) lines[lines.length - 1] = longer;
      else if (word) lines.push(`  ${word}`);
    }
    return lines.join('\n');
  };
  return text.split('\n').map(wrap).join('\n');
}
