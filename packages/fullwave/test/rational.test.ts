import { complex, type Complex } from '@fss-stack/core';
import { expect, test } from 'vitest';
import { addRational, fitRational } from '../src/numerics/rational.js';

const POLES: Complex[] = [
  [0.31, 0.002],
  [-0.6, 0.05],
];

/** Six entries that share two complex poles, each with a constant and residues of its own. */
function exact(x: number) {
  const entries = Array.from({ length: 6 }, (_, entry) =>
    POLES.reduce<Complex>(
      (sum, pole, p) =>
        complex.add(
          sum,
          complex.divide(
            [Math.cos(entry * (p + 1.3)), Math.sin(entry * entry + p)],
            complex.subtract([x, 0], pole),
          ),
        ),
      [entry, 1 - entry],
    ),
  );
  return Float64Array.from(entries.flat());
}

test('four nodes, all far from a narrow complex pole, give the function on top of it', () => {
  const nodes = [-1, -0.2, 0.7, 1];
  const rational = fitRational(nodes, nodes.map(exact), new Float64Array(6).fill(1));
  for (const x of [-0.6, 0, 0.31]) {
    const error = exact(x);
    const size = Math.hypot(...error);
    addRational(error, error.length, rational, x, -1);
    expect(Math.hypot(...error) / size).toBeLessThan(1e-6);
  }
});
