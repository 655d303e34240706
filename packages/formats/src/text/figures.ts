// Words and figures that the terminal, the page and the report must all write alike.

export function capitalized(words: string): string {
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The sign is that of the unrounded margin, so a narrow miss never reads as a pass. */
export function marginText(margin: number, unit: string): string {
  return `${margin < 0 ? '−' : '+'}${Math.abs(margin).toFixed(2)} ${unit}`;
}

/** A share in per cent, which rounding never turns into all or none. */
export function percentFigure(share: number): string {
  const text = (100 * share).toFixed(1);
  return share > 0 && share < 1 && Number(text) % 100 === 0 ? (100 * share).toFixed(4) : text;
}
