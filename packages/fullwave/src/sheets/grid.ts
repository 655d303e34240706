import type { Formulation } from './formulation.js';

/**
 * A grid is a whole sheet of metal with a magnetic current ẑ × E in each hole. Its kernel is the
 * susceptance of the two sides: κΣε/γ for TM, which is A, and −Σγ/κ for TE, which is A + k²B.
 */
export const grid: Formulation = {
  unknown: 'field',
  whenSmall: 'film',
  whenFull: 'nothing',
  asymptote: ({ kappa, sum, sumOfSquares }) => ({
    current: [
      [kappa * sum[0], kappa * sum[1]],
      [(kappa ** 3 / 2) * sumOfSquares[0], (kappa ** 3 / 2) * sumOfSquares[1]],
    ],
    charge: [
      [-2 / kappa, 0],
      [(-kappa / 2) * sum[0], (-kappa / 2) * sum[1]],
    ],
  }),
};
