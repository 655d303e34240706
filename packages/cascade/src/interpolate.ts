import { complex, type Complex } from '@fss-stack/core';

/** Turns a table's entries, given by row, into the value at one frequency. */
export type Interpolant = (entry: (row: number) => Complex) => Complex;

/** The row that starts the interval around x, among two or more rising nodes. */
function intervalOf(nodes: readonly number[], x: number): number {
  let low = 0;
  let high = nodes.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (nodes[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * Cubic Hermite interpolation at x, within the nodes. A straight line would cut the corner of a
 * turning phasor, which looks like loss. The slope at a node is that of the chord between its
 * neighbours, which keeps noise small where the spacing jumps; the end intervals are parabolas.
 */
export function interpolantAt(nodes: readonly number[], x: number): Interpolant {
  if (nodes.length === 1) return (entry) => entry(0);
  const { add, scale, subtract } = complex;
  const row = intervalOf(nodes, x);
  const width = nodes[row + 1] - nodes[row];
  const t = (x - nodes[row]) / width;
  return (entry) => {
    const rise = (from: number, to: number): Complex =>
      scale(subtract(entry(to), entry(from)), width / (nodes[to] - nodes[from]));
    const chord = rise(row, row + 1);
    const left = row > 0 ? subtract(rise(row - 1, row + 1), chord) : undefined;
    const right = row + 2 < nodes.length ? subtract(chord, rise(row, row + 2)) : undefined;
    const bend = add(
      scale(left ?? right ?? complex.ZERO, 1 - t),
      scale(right ?? left ?? complex.ZERO, t),
    );
    return add(entry(row), add(scale(chord, t), scale(bend, t * (1 - t))));
  };
}
