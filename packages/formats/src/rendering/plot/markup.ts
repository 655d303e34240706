/** SVG or HTML that is safe to write out. A plain string is always text, and is escaped. */
export interface Markup {
  readonly markup: string;
}

export type Content = Markup | string | undefined | false | readonly Content[];
export type Attributes = Readonly<Record<string, string | number | undefined>>;

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
};

/** What XML 1.0 (section 2.2) allows nowhere, not even as a character reference. */
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function escapeText(text: string): string {
  return text.replace(NOT_XML, '\ufffd').replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

function render(content: Content): string {
  if (content === undefined || content === false) return '';
  if (typeof content === 'string') return escapeText(content);
  return 'markup' in content ? content.markup : content.map(render).join('');
}

/** A coordinate in pixels, to a hundredth. */
export function pixels(value: number): string {
  return String(Math.round(value * 100) / 100);
}

/** An element. Numbers among the attributes are pixels. With no content at all, it closes itself. */
export function tag(name: string, attributes: Attributes, ...content: Content[]): Markup {
  let start = name;
  for (const [key, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    start += ` ${key}="${typeof value === 'number' ? pixels(value) : escapeText(value)}"`;
  }
  return {
    markup: content.length === 0 ? `<${start}/>` : `<${start}>${render(content)}</${name}>`,
  };
}

/** The size of lettering in plots and drawings, in pixels. */
export const FONT_SIZE = 12;

/** The outer element of a picture, with the title that a screen reader says. */
export function svgRoot(
  width: number,
  height: number,
  title: string,
  ...content: Content[]
): Markup {
  return tag(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      width,
      height,
      viewBox: `0 0 ${pixels(width)} ${pixels(height)}`,
      role: 'img',
      'font-family': 'Helvetica, Arial, sans-serif',
      'font-size': FONT_SIZE,
    },
    tag('title', {}, title),
    ...content,
  );
}

/**
 * About how wide a line of lettering is, in pixels. SVG cannot measure text without a browser, so this
 * allows for DejaVu Sans, which stands in where there is no Helvetica or Arial and is wider.
 */
export function textWidth(text: string, size = FONT_SIZE): number {
  let ems = 0;
  for (const character of text) {
    if (character >= '\u2e80') ems += 1;
    else if (' .,:;/ijl'.includes(character)) ems += 0.31;
    else if ('()-tfr°'.includes(character)) ems += 0.41;
    else if ('mMW%…'.includes(character)) ems += 0.97;
    else if ('=+−×w'.includes(character)) ems += 0.84;
    else ems += /[A-Z]/.test(character) ? 0.7 : 0.63;
  }
  return ems * size;
}

/** The text, cut short with an ellipsis where it is wider than `width` pixels. */
export function fitText(text: string, width: number, size = FONT_SIZE): string {
  if (textWidth(text, size) <= width) return text;
  let kept = '';
  for (const character of text) {
    if (textWidth(`${kept}${character}…`, size) > width) break;
    kept += character;
  }
  return `${kept}…`;
}

/** Okabe and Ito's palette for colour-blind readers, less the yellow that white paper swallows. */
const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const DASHES = [undefined, '7 3.5', '1.5 3', '9 3 1.5 3'];

export const INK = '#1a1a1a';
export const COLOR_COUNT = COLORS.length;
export const BLACK = COLORS.length - 1;

/** A colour of the palette by its index, or one given outright. */
export function colorOf(color: number | string): string {
  return typeof color === 'string' ? color : COLORS[color % COLORS.length];
}

/** From dark blue at 0 to orange at 1. It rises in lightness, so its order survives in grey. */
export function rampColor(share: number): string {
  const [from, to] = [
    [0, 40, 110],
    [240, 165, 20],
  ];
  return `rgb(${from.map((start, i) => Math.round(start + share * (to[i] - start))).join(',')})`;
}

export function strokeOf(color: number | string, dash: number): Attributes {
  return {
    fill: 'none',
    stroke: colorOf(color),
    'stroke-width': 1.6,
    'stroke-linejoin': 'round',
    'stroke-dasharray': DASHES[dash % DASHES.length],
  };
}

export type PixelPoint = readonly [x: number, y: number];

/** A run of points this narrow, in pixels, is drawn by its ends and its extremes alone. */
const COLUMN_WIDTH = 0.5;

/** Drops the points that no printer could show, and keeps every peak and notch. */
export function thin(points: readonly PixelPoint[]): PixelPoint[] {
  const kept: PixelPoint[] = [];
  for (let first = 0; first < points.length;) {
    let [last, top, bottom] = [first, first, first];
    while (
      last + 1 < points.length &&
      Math.abs(points[last + 1][0] - points[first][0]) < COLUMN_WIDTH
    ) {
      last++;
      if (points[last][1] < points[top][1]) top = last;
      if (points[last][1] > points[bottom][1]) bottom = last;
    }
    for (const index of [...new Set([first, top, bottom, last])].sort((a, b) => a - b)) {
      kept.push(points[index]);
    }
    first = last + 1;
  }
  return kept;
}

/** The unbroken stretches of a curve. A point that is not finite is a gap. */
export function stretches(points: readonly PixelPoint[]): PixelPoint[][] {
  const found: PixelPoint[][] = [[]];
  for (const point of points) {
    if (Number.isFinite(point[0] + point[1])) found[found.length - 1].push(point);
    else found.push([]);
  }
  return found.filter((stretch) => stretch.length > 0);
}

/** The `d` attribute of a line through the points. */
export function pathData(points: readonly PixelPoint[]): string {
  return points.map(([x, y], i) => `${i === 0 ? 'M' : 'L'}${pixels(x)} ${pixels(y)}`).join('');
}
