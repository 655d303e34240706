import { complex, type Complex } from '@fss-stack/core';
import type { Basis } from './basis.js';
import type { Formulation, Metal } from './formulation.js';

const { add, divide, magnitude, multiply, phase, scale } = complex;

/**
 * A half-plane of impedance Zs loses as much as a perfect one whose edge current is cut off at
 * δ/(4·exp(1 + γ)), with δ = 2Zs/(jωμ0) and Euler's γ (docs/fullwave.md, "Lossy metal").
 */
const EDGE_CUT_OFF = 1 / (4 * Math.exp(1.5772156649));

/** ∫ J_i(a) J_j(a) / a² da over all a (Weber and Schafheitlin), for the factor along the current. */
function gramAlong(i: number, j: number): number {
  if (i === 0 || j === 0 || (i + j) % 2 === 1) return 0;
  return (8 * (-1) ** ((i - j) / 2)) / (Math.PI * ((i + j) ** 2 - 1) * (1 - (i - j) ** 2));
}

/**
 * ∫ J_i(a) J_j(a) da, for the factor across the current. It diverges at the edges, so each factor is
 * replaced by the polynomial with the same moments, which suits a bounded current. The edge strip
 * that the polynomials cannot resolve is then added down to the metal's own cut-off.
 */
function gramAcross(orders: readonly number[], cutOff: Complex): (i: number, j: number) => Complex {
  const highest = orders[orders.length - 1];
  // P_l(cos θ) = Σ c_k c_(l−k) cos (l − 2k)θ.
  const c = [1];
  for (let k = 1; k <= highest; k++) c.push((c[k - 1] * (2 * k - 1)) / (2 * k));
  const moment = (l: number, i: number): number => Math.PI * c[(l - i) / 2] * c[(l + i) / 2];
  const projected = (i: number, j: number): number => {
    let sum = 0;
    for (let l = Math.max(i, j); l <= highest; l += 2) {
      sum += (l + 0.5) * moment(l, i) * moment(l, j);
    }
    return sum;
  };
  const edges = [0, 1].map((lowest): Complex => {
    const resolved = 2 * Math.exp(-projected(lowest, lowest) - 2 * lowest);
    const span = add(complex.ONE, divide([resolved, 0], cutOff));
    return [Math.log(magnitude(span)), phase(span)];
  });
  return (i, j) =>
    (i + j) % 2 === 1
      ? complex.ZERO
      : scale(add([projected(i, j), 0], edges[i % 2]), ((-1) ** ((i - j) / 2) * 2) / Math.PI);
}

/** Adds the surface reactance times the basis's Gram matrix, which is a product of two integrals. */
function addMetal(
  basis: Basis,
  { ratio, kappa, reactance }: Metal,
  block: { re: Float64Array; im: Float64Array },
): void {
  const cutOff = scale(reactance, (2 * EDGE_CUT_OFF) / (kappa * Math.PI * ratio));
  const { size, ordersX, ordersY, placeX, placeY } = basis;
  const addComponent = (
    weights: Float64Array,
    [along, placeAlong]: [readonly number[], Int32Array],
    [across, placeAcross]: [readonly number[], Int32Array],
  ): void => {
    const gram = gramAcross(across, cutOff);
    const crosswise = across.map((i) => across.map((j) => multiply(reactance, gram(i, j))));
    const lengthwise = along.map((i) => along.map((j) => gramAlong(i, j)));
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < size; b++) {
        const weight = weights[a] * weights[b] * lengthwise[placeAlong[a]][placeAlong[b]];
        const entry = crosswise[placeAcross[a]][placeAcross[b]];
        block.re[a * size + b] += weight * entry[0];
        block.im[a * size + b] += weight * entry[1];
      }
    }
  };
  addComponent(basis.x, [ordersX, placeX], [ordersY, placeY]);
  addComponent(basis.y, [ordersY, placeY], [ordersX, placeX]);
}

/**
 * A patch carries an electric current. Its kernel is the reactance of the two sides in parallel:
 * κ/Σγ for TE, which is A, and −1/(κΣε/γ) for TM, which is A + k²B.
 */
export const patch: Formulation = {
  unknown: 'current',
  whenSmall: 'nothing',
  whenFull: 'film',
  asymptote: ({ kappa, sum, sumOfSquares }) => ({
    current: [[kappa / 2, 0], scale(sum, kappa ** 3 / 8)],
    charge: [
      divide([-1 / kappa, 0], sum),
      scale(add(divide(sumOfSquares, multiply(sum, sum)), [-1, 0]), kappa / 2),
    ],
  }),
  addMetal,
};
