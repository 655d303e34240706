/** What a problem gives at one point of the unit box. */
export interface Residuals {
  readonly values: ArrayLike<number>;
  /** None of these may be positive. Their number never changes. */
  readonly constraints?: ArrayLike<number>;
  /** For a problem that chooses its rows anew at each point: these same rows at another point. */
  readonly sameRowsAt?: ResidualFunction;
  /** For such a problem: what each row is, so that it can be found again after a step. */
  readonly rows?: readonly { readonly group: number; readonly position: number }[];
}

/** A problem on the unit box. It gives nothing at a point where it is not defined. */
export type ResidualFunction = (x: Float64Array) => Residuals | undefined;

/** The gradient of each value and of each constraint. */
export interface Slopes {
  readonly values: number[][];
  readonly constraints: number[][];
}

export const NONE: readonly number[] = [];

export function largest(values: ArrayLike<number>): number {
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) most = Math.max(most, values[i]);
  return most;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function zeros(length: number): number[] {
  return new Array<number>(length).fill(0);
}

/** x + step, kept in the unit box, and exactly on a face where it is within rounding of one. */
export function moved(x: Float64Array, step: ArrayLike<number>): Float64Array {
  const next = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) {
    const value = x[i] + step[i];
    next[i] = value < 1e-10 ? 0 : value > 1 - 1e-10 ? 1 : value;
  }
  return next;
}

/** One-sided differences that stay inside the box, and inside the problem's domain. */
export function slopesAt(
  problem: ResidualFunction,
  x: Float64Array,
  here: Residuals,
  step = 1e-6,
): Slopes {
  const evaluate = here.sameRowsAt ?? problem;
  const rowsFor = ({ length }: ArrayLike<number>): number[][] =>
    Array.from({ length }, () => zeros(x.length));
  const slopes = { values: rowsFor(here.values), constraints: rowsFor(here.constraints ?? NONE) };
  const probe = x.slice();
  for (let column = 0; column < x.length; column++) {
    for (const delta of [step, -step]) {
      probe[column] = x[column] + delta;
      const there = probe[column] >= 0 && probe[column] <= 1 ? evaluate(probe) : undefined;
      if (!there) continue;
      for (const part of ['values', 'constraints'] as const) {
        const [rows, from, to] = [slopes[part], here[part] ?? NONE, there[part] ?? NONE];
        for (let row = 0; row < rows.length; row++) {
          rows[row][column] = (to[row] - from[row]) / delta || 0;
        }
      }
      break;
    }
    probe[column] = x[column];
  }
  return slopes;
}
