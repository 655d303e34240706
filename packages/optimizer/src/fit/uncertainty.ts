import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { dot, slopesAt, type ResidualFunction } from '../numerics/residuals.js';

/** Directions whose curvature is below this share of the largest are lost in the differencing. */
const FLAT = 1e-9;

/**
 * The standard error of each coordinate at a least-squares solution, from σ²(JᵀJ)⁻¹ with σ² taken
 * from the residuals. It is infinite where the coordinate can change, alone or with others, at no cost.
 */
export function standardErrors(problem: ResidualFunction, x: Float64Array): number[] {
  const here = problem(x);
  if (!here || here.values.length <= x.length) return [...x].map(() => Infinity);
  if (x.length === 0) return [];
  const variance = dot(here.values, here.values) / (here.values.length - x.length);
  const jacobian = new Matrix(slopesAt(problem, x, here).values);
  const normal = jacobian.transpose().mmul(jacobian);
  const sizes = normal.diag().map((square) => Math.sqrt(square) || 1);
  const scaled = normal.divRowVector(sizes).divColumnVector(sizes);
  const modes = new EigenvalueDecomposition(scaled, { assumeSymmetric: true });
  return sizes.map((size, coordinate) => {
    const spread = modes.realEigenvalues.reduce((sum, curvature, mode) => {
      const share = modes.eigenvectorMatrix.get(coordinate, mode) ** 2;
      return sum + (curvature > FLAT ? share / curvature : share > 1e-6 ? Infinity : 0);
    }, 0);
    return spread === Infinity ? Infinity : Math.sqrt(variance * spread) / size;
  });
}
