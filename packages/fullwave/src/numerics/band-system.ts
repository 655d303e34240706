/**
 * A small complex system whose entries lie near the diagonal, filled and solved again and again in
 * the same storage. Each row holds its coefficients and then its right sides, real part first.
 */
export class BandSystem {
  readonly entries: Float64Array;
  private readonly stride: number;
  /** The first and last column of each row that may be other than zero. */
  private readonly first: Int32Array;
  private readonly last: Int32Array;
  /** Where each row lies, since pivoting reorders them. */
  private readonly order: Int32Array;

  constructor(
    readonly size: number,
    private readonly sides: number,
  ) {
    this.stride = 2 * (size + sides);
    this.entries = new Float64Array(size * this.stride);
    this.first = new Int32Array(size);
    this.last = new Int32Array(size);
    this.order = new Int32Array(size);
    this.clear();
  }

  clear(): void {
    this.entries.fill(0);
    this.first.fill(this.size);
    this.last.fill(0);
  }

  /** Adds to a coefficient, or from column `size` on, to a right side. */
  add(row: number, column: number, re: number, im: number): void {
    this.entries[row * this.stride + 2 * column] += re;
    this.entries[row * this.stride + 2 * column + 1] += im;
    if (column >= this.size) return;
    if (column < this.first[row]) this.first[row] = column;
    if (column > this.last[row]) this.last[row] = column;
  }

  /** Where the real part of an unknown lies in `entries`, once the system is solved. */
  solutionAt(unknown: number, side: number): number {
    return this.order[unknown] * this.stride + 2 * (this.size + side);
  }

  /** Gaussian elimination with partial pivoting. */
  solve(): void {
    const { entries, stride, size, first, last, order } = this;
    let below = 0;
    for (let row = 0; row < size; row++) {
      order[row] = row;
      below = Math.max(below, row - first[row]);
    }
    for (let k = 0; k < size; k++) {
      const end = Math.min(size, k + below + 1);
      let best = k;
      let largest = -1;
      for (let i = k; i < end; i++) {
        const at = order[i] * stride + 2 * k;
        const norm = entries[at] * entries[at] + entries[at + 1] * entries[at + 1];
        if (norm > largest) {
          largest = norm;
          best = i;
        }
      }
      const row = order[best];
      order[best] = order[k];
      order[k] = row;
      const pivot = row * stride + 2 * k;
      const inverseRe = (entries[pivot] /= largest);
      const inverseIm = (entries[pivot + 1] /= -largest);
      for (let i = k + 1; i < end; i++) {
        const at = order[i] * stride + 2 * k;
        const re = entries[at] * inverseRe - entries[at + 1] * inverseIm;
        const im = entries[at] * inverseIm + entries[at + 1] * inverseRe;
        if (re === 0 && im === 0) continue;
        this.subtract(at + 2, pivot + 2, last[row] - k, re, im);
        this.subtract(at + 2 * (size - k), pivot + 2 * (size - k), this.sides, re, im);
        if (last[row] > last[order[i]]) last[order[i]] = last[row];
      }
    }
    this.substituteBack();
  }

  private substituteBack(): void {
    const { entries, stride, size, last, order } = this;
    for (let k = size - 1; k >= 0; k--) {
      const origin = order[k] * stride;
      const end = last[order[k]];
      for (let side = 2 * size; side < stride; side += 2) {
        let re = entries[origin + side];
        let im = entries[origin + side + 1];
        for (let j = k + 1; j <= end; j++) {
          const at = origin + 2 * j;
          const known = order[j] * stride + side;
          re -= entries[at] * entries[known] - entries[at + 1] * entries[known + 1];
          im -= entries[at] * entries[known + 1] + entries[at + 1] * entries[known];
        }
        const pivot = origin + 2 * k;
        entries[origin + side] = re * entries[pivot] - im * entries[pivot + 1];
        entries[origin + side + 1] = re * entries[pivot + 1] + im * entries[pivot];
      }
    }
  }

  private subtract(to: number, from: number, count: number, re: number, im: number): void {
    const { entries } = this;
    for (let step = 0; step < 2 * count; step += 2) {
      const sourceRe = entries[from + step];
      const sourceIm = entries[from + step + 1];
      entries[to + step] -= re * sourceRe - im * sourceIm;
      entries[to + step + 1] -= re * sourceIm + im * sourceRe;
    }
  }
}
