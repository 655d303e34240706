/** The bit of a Braille character for each of its 4 × 2 dots. */
const DOT_BITS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
];
const BRAILLE_BLANK = 0x2800;

/** A grid of characters to draw on in dots. x and y run from 0 to 1, from the top left. */
export class Canvas {
  private readonly cells: Uint8Array;

  constructor(
    readonly columns: number,
    readonly rows: number,
  ) {
    this.cells = new Uint8Array(columns * rows);
  }

  /** Draws a straight line. What lies above or below the canvas is left out. */
  line(x0: number, y0: number, x1: number, y1: number): void {
    const [width, height] = [2 * this.columns, 4 * this.rows];
    const dot = (share: number, size: number): number =>
      Math.min(size - 1, Math.max(0, Math.floor(share * size)));
    const steps = Math.ceil(Math.max(Math.abs(x1 - x0) * width, Math.abs(y1 - y0) * height, 1));
    for (let step = 0; step <= steps; step++) {
      const x = dot(x0 + ((x1 - x0) * step) / steps, width);
      const down = y0 + ((y1 - y0) * step) / steps;
      if (down < 0 || down > 1) continue;
      const y = dot(down, height);
      this.cells[(y >> 2) * this.columns + (x >> 1)] |= DOT_BITS[y & 3][x & 1];
    }
  }

  /** The character at a place, unless nothing was drawn there. */
  at(column: number, row: number): string | undefined {
    const bits = this.cells[row * this.columns + column];
    return bits ? String.fromCharCode(BRAILLE_BLANK + bits) : undefined;
  }
}
