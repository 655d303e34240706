import { solveQuadraticProgram, type HalfSpace } from './quadratic-program.js';
import { dot, largest, moved, slopesAt, zeros } from './residuals.js';

/** Numbers that may not be positive, or nothing where they are not defined. */
export type ConstraintFunction = (x: Float64Array) => ArrayLike<number> | undefined;

/** Steps aim this far inside a constraint, so that rounding does not leave them outside it. */
const CLEARANCE = 1e-7;

export function isFeasible(constraints: ArrayLike<number>): boolean {
  return largest(constraints) <= 1e-12;
}

/** The linearised constraints, without those that no step of length `radius` along each axis reaches. */
export function linearised(
  constraints: ArrayLike<number>,
  slopes: readonly number[][],
  radius: number,
): (HalfSpace & { row: number })[] {
  return slopes.flatMap((normal, row) => {
    const value = constraints[row];
    const steepness = Math.sqrt(dot(normal, normal) * normal.length);
    if (steepness < 1e-6 || value + radius * steepness < 0) return [];
    return [
      { row, normal, limit: value > 1e-12 ? -value - CLEARANCE : Math.max(0, -value - CLEARANCE) },
    ];
  });
}

/** A point of the unit box near x at which the constraints hold, by Newton's method; or nothing. */
export function nearestFeasible(
  constraintsAt: ConstraintFunction,
  start: Float64Array,
): Float64Array | undefined {
  let x = start;
  for (let iteration = 0; iteration < 20; iteration++) {
    const values = constraintsAt(x);
    if (!values) return undefined;
    if (isFeasible(values)) return x;
    const problem = (at: Float64Array): { values: ArrayLike<number> } | undefined => {
      const there = constraintsAt(at);
      return there && { values: there };
    };
    const halfSpaces = linearised(values, slopesAt(problem, x, { values }).values, 1);
    const box = {
      root: Array.from(x, (_, axis) => zeros(x.length).fill(1, axis, axis + 1)),
      gradient: zeros(x.length),
      lower: Array.from(x, (value) => -value),
      upper: Array.from(x, (value) => 1 - value),
    };
    // The tangents may have no point in common although the constraints do: then go part of the way.
    let step: number[] | undefined;
    for (const share of [1, 1 - 1e-5, 0.5, 0.1]) {
      const eased = halfSpaces.map(({ normal, limit }) => ({
        normal,
        limit: Math.max(limit, share * limit),
      }));
      step ??= solveQuadraticProgram({ ...box, halfSpaces: eased })?.z;
    }
    if (!step || dot(step, step) === 0) return undefined;
    x = moved(x, step);
  }
  return undefined;
}
