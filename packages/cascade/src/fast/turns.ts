import type { Block } from './kernel.js';

/** π/2 in two parts. The first has 33 bits, so that its multiples up to 2²⁰ are exact. */
const HALF_PI_HIGH = 1.5707963267341256;
const HALF_PI_LOW = 6.077100506506192e-11;
const LARGEST_REDUCED = 1e6;

/**
 * Fills `block.turns` with the cosine and sine of k0 · length. One reduction to ±π/4 serves both,
 * and Taylor's series there is good to 1e-16: about a fifth of the cost of Math.cos and Math.sin.
 */
export function setTurns({ count, wavenumbers, turns }: Block, length: number): void {
  for (let i = 0; i < count; i++) {
    const angle = wavenumbers[i] * length;
    if (angle > LARGEST_REDUCED) {
      turns[2 * i] = Math.cos(angle);
      turns[2 * i + 1] = Math.sin(angle);
      continue;
    }
    const quarters = (angle * (2 / Math.PI) + 0.5) | 0;
    const x = angle - quarters * HALF_PI_HIGH - quarters * HALF_PI_LOW;
    const x2 = x * x;
    const x4 = x2 * x2;
    const x8 = x4 * x4;
    // prettier-ignore
    const sin = x + x * x2 * (
      (-1 / 6 + x2 * (1 / 120)) + x4 * (-1 / 5040 + x2 * (1 / 362880)) +
      x8 * ((-1 / 39916800 + x2 * (1 / 6227020800)) + x4 * (-1 / 1307674368000)));
    // prettier-ignore
    const cos = 1 + x2 * (
      (-1 / 2 + x2 * (1 / 24)) + x4 * (-1 / 720 + x2 * (1 / 40320)) +
      x8 * ((-1 / 3628800 + x2 * (1 / 479001600)) + x4 * (-1 / 87178291200 + x2 * (1 / 20922789888000))));
    const sign = 1 - (quarters & 2);
    turns[2 * i] = sign * (quarters & 1 ? -sin : cos);
    turns[2 * i + 1] = sign * (quarters & 1 ? cos : sin);
  }
}
