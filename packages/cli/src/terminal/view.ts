type Paint = (text: string) => string;

/** The ways to mark text. Without colour, each gives its text back unchanged. */
export type Style = Readonly<Record<keyof typeof CODES, Paint>>;

/** Where text is going. */
export interface View {
  /** Whether a person is watching: only then are plots and bars drawn. */
  readonly terminal: boolean;
  readonly colour: boolean;
  readonly columns: number;
  readonly style: Style;
}

const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  good: [32, 39],
  bad: [31, 39],
  caution: [33, 39],
  accent: [36, 39],
} as const;

function createStyle(colour: boolean): Style {
  const paints = Object.entries(CODES).map(([name, [on, off]]): [string, Paint] => [
    name,
    (text) => (colour && text ? `\x1b[${on}m${text}\x1b[${off}m` : text),
  ]);
  return Object.fromEntries(paints) as Style;
}

/** The view of a file or a pipe. */
export function plainView(): View {
  return { terminal: false, colour: false, columns: 100, style: createStyle(false) };
}

/** The view of a stream, as `NO_COLOR` and `TERM=dumb` allow. */
export function viewOf(stream: NodeJS.WriteStream): View {
  if (!stream.isTTY || process.env.TERM === 'dumb') return plainView();
  const colour = !process.env.NO_COLOR;
  return { terminal: true, colour, columns: stream.columns || 80, style: createStyle(colour) };
}
