import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import type { Steps } from '../tasks/steps.js';
import { dot, moved, slopesAt, zeros, type ResidualFunction } from './residuals.js';

export interface LeastSquaresOptions {
  /** 100 where absent. */
  readonly maxIterations?: number;
  /** It ends after two steps in a row that each gain less than this share of the sum. 1e-9. */
  readonly relativeGain?: number;
  /** Of the finite differences, in the unit box. 1e-6. */
  readonly differenceStep?: number;
}

export interface LeastSquaresResult {
  readonly x: Float64Array;
  /** Infinity where the problem is not defined at the start. */
  readonly sumOfSquares: number;
}

/** JᵀJ and Jᵀr, by plain loops: `Matrix.mmul` here took longer than the cheap model itself. */
function normalEquations(jacobian: number[][], values: ArrayLike<number>, size: number): Normal {
  const matrix = Array.from({ length: size }, () => zeros(size));
  const gradient = zeros(size);
  for (let row = 0; row < jacobian.length; row++) {
    const slopes = jacobian[row];
    for (let i = 0; i < size; i++) {
      gradient[i] += slopes[i] * values[row];
      for (let j = 0; j <= i; j++) matrix[i][j] += slopes[i] * slopes[j];
    }
  }
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) matrix[j][i] = matrix[i][j];
  return { matrix, gradient };
}

interface Normal {
  readonly matrix: number[][];
  readonly gradient: number[];
}

/**
 * The damped Gauss–Newton step inside the box. A variable that would leave it is put on its bound
 * and the others are solved for again: merely clipping the step would stall there.
 */
function boundedStep({ matrix, gradient }: Normal, x: Float64Array, damping: number): number[] {
  const step = zeros(x.length);
  let free = [...x.keys()].filter((i) => (gradient[i] > 0 ? x[i] > 0 : x[i] < 1));
  while (free.length > 0) {
    const system = new Matrix(free.length, free.length);
    const downhill = new Matrix(free.length, 1);
    for (const i of free) step[i] = 0;
    free.forEach((i, row) => {
      free.forEach((j, column) => system.set(row, column, matrix[i][j] + (i === j ? damping : 0)));
      downhill.set(row, 0, -gradient[i] - dot(matrix[i], step));
    });
    const factors = new CholeskyDecomposition(system);
    if (!factors.isPositiveDefinite()) break;
    const solution = factors.solve(downhill);
    const inside = free.filter((i, row) => {
      const wanted = solution.get(row, 0);
      step[i] = Math.max(-x[i], Math.min(1 - x[i], wanted));
      return step[i] === wanted;
    });
    if (inside.length === free.length) break;
    free = inside;
  }
  return step;
}

/** Minimises a sum of squares over the unit box, by the method of Levenberg and Marquardt. */
export function* leastSquares(
  problem: ResidualFunction,
  start: Float64Array,
  { maxIterations = 100, relativeGain = 1e-9, differenceStep }: LeastSquaresOptions = {},
): Steps<LeastSquaresResult> {
  let x = start;
  let here = problem(x);
  if (!here) return { x, sumOfSquares: Infinity };
  let sumOfSquares = dot(here.values, here.values);
  // With this much damping, no step is longer than half the box.
  let damping = sumOfSquares;
  let slowSteps = 0;
  for (let iteration = 0; iteration < maxIterations && slowSteps < 2; iteration++) {
    if (sumOfSquares === 0 || x.length === 0 || (yield)) break;
    const jacobian = slopesAt(problem, x, here, differenceStep).values;
    const normal = normalEquations(jacobian, here.values, x.length);
    const before = sumOfSquares;
    for (let attempt = 0; attempt < 12 && sumOfSquares === before; attempt++) {
      const step = boundedStep(normal, x, damping);
      if (step.every((length) => Math.abs(length) < 1e-12) && attempt > 1) break;
      const next = moved(x, step);
      const there = problem(next);
      const sum = there ? dot(there.values, there.values) : Infinity;
      if (!there || !(sum < before)) {
        damping *= 4 * (attempt + 1);
        continue;
      }
      const curved = normal.matrix.map((row) => dot(row, step));
      const agreement = (before - sum) / -(2 * dot(normal.gradient, step) + dot(curved, step));
      damping *= agreement > 0.7 ? 0.2 : agreement > 0.3 ? 0.7 : 2;
      [x, here, sumOfSquares] = [next, there, sum];
    }
    if (sumOfSquares === before) break;
    slowSteps = before - sumOfSquares < relativeGain * before ? slowSteps + 1 : 0;
  }
  return { x, sumOfSquares };
}
