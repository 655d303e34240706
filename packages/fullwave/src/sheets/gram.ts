import { complex, type Complex } from '@fss-stack/core';
import type { Basis } from './basis.js';
import type { Block, Metal } from './formulation.js';

/** A matrix over the Bessel orders of one axis, given all the orders that the basis has there. */
export type Factor = (orders: readonly number[]) => (i: number, j: number) => Complex;

/** δ = 2Zs/(jωμ0), within which of an edge the metal's impedance shapes the field, in half sides. */
export function edgeLayer({ ratio, kappa, reactance }: Metal): Complex {
  return complex.scale(reactance, 2 / (kappa * Math.PI * ratio));
}

/** The sign that the transforms give to two orders, or 0 where their parities differ. */
export function signOf(i: number, j: number): number {
  return (i + j) % 2 === 1 ? 0 : (-1) ** ((i - j) / 2);
}

/**
 * ∫ T_i T_j / (1 − u²) du diverges at the edges. This is its value with each factor replaced by the
 * polynomial of order `highest` with the same moments, which suits a bounded current.
 */
export function projectedGram(highest: number): (i: number, j: number) => number {
  // P_l(cos θ) = Σ c_k c_(l−k) cos (l − 2k)θ.
  const c = [1];
  for (let k = 1; k <= highest; k++) c.push((c[k - 1] * (2 * k - 1)) / (2 * k));
  const moment = (l: number, i: number): number => Math.PI * c[(l - i) / 2] * c[(l + i) / 2];
  return (i, j) => {
    if ((i + j) % 2 === 1) return 0;
    let sum = 0;
    for (let l = Math.max(i, j); l <= highest; l += 2) {
      sum += (l + 0.5) * moment(l, i) * moment(l, j);
    }
    return sum;
  };
}

/** Adds, for each direction of the current, the product of a factor along it and one across it. */
export function addProduct(basis: Basis, along: Factor, across: Factor, block: Block): void {
  const { size, ordersX, ordersY, placeX, placeY } = basis;
  const tabulate = (factor: Factor, orders: readonly number[]): Complex[][] => {
    const entry = factor(orders);
    return orders.map((i) => orders.map((j) => entry(i, j)));
  };
  const directions = [
    [basis.components.x, tabulate(along, ordersX), tabulate(across, ordersY)],
    [basis.components.y, tabulate(across, ordersX), tabulate(along, ordersY)],
  ] as const;
  for (const [{ members, weights }, ofX, ofY] of directions) {
    members.forEach((row, a) => {
      const [rowX, rowY] = [ofX[placeX[row]], ofY[placeY[row]]];
      for (let b = 0; b < members.length; b++) {
        const column = members[b];
        const x = rowX[placeX[column]];
        const y = rowY[placeY[column]];
        const weight = weights[a] * weights[b];
        block.re[row * size + column] += weight * (x[0] * y[0] - x[1] * y[1]);
        block.im[row * size + column] += weight * (x[0] * y[1] + x[1] * y[0]);
      }
    });
  }
}
