import { stackProblems, type Model, type Sampler, type Stack } from '@fss-stack/core';
import type { Design, Values, Variable } from '../design.js';
import { leastSquares } from '../numerics/least-squares.js';
import { dot, type ResidualFunction } from '../numerics/residuals.js';
import type { Steps } from '../tasks/steps.js';
import type { Misfit } from './misfit.js';

export type Range = Extract<Variable, { min: number }>;

/** A place in the unit box of the fitted ranges, and the values of all other variables. */
export interface Point {
  readonly x: Float64Array;
  readonly held: Values;
}

export interface Fitted extends Point {
  readonly sumOfSquares: number;
}

/** A costly model's stand-in is renewed at most this often, and until it moves by less than this. */
const ANCHORS = 8;
const SETTLED = 1e-4;

/** The least-squares problem of one design against one set of data, on any model. */
export class FitProblem {
  evaluations = 0;

  constructor(
    private readonly build: Design['build'],
    readonly ranges: readonly Range[],
  ) {}

  pointOf(values: Values): Point {
    const x = Float64Array.from(this.ranges, ({ name, min, max }) =>
      Math.min(1, Math.max(0, (values[name] - min) / (max - min))),
    );
    return { x, held: values };
  }

  valuesAt({ x, held }: Point): Values {
    const fitted = this.ranges.map(({ name, min, max }, at) => [
      name,
      min * (1 - x[at]) + max * x[at],
    ]);
    return { ...held, ...Object.fromEntries(fitted) };
  }

  /** The residuals of the model or, where it is costly, of its stand-in that is exact at `anchor`. */
  around(anchor: Point, model: Model, misfit: Misfit): ResidualFunction {
    const centre = this.build(this.valuesAt(anchor));
    if (model.near && stackProblems(centre).length > 0) return () => undefined;
    const makers = misfit.scopes.map(
      (scope) =>
        model.near?.(centre, scope) ?? ((stack: Stack): Sampler => model.sampler(stack, scope)),
    );
    return (x) => {
      const stack = this.build(this.valuesAt({ x, held: anchor.held }));
      if (stackProblems(stack).length > 0) return undefined;
      this.evaluations++;
      const values = misfit.residuals(makers.map((make) => make(stack)));
      return values.every(Number.isFinite) ? { values } : undefined;
    };
  }

  /** Goes down to the nearest minimum. What it gives was measured on the model itself. */
  *descend(start: Point, model: Model, misfit: Misfit, relativeGain: number): Steps<Fitted> {
    const options = { relativeGain, maxIterations: 60 };
    if (!model.near) {
      return {
        ...start,
        ...(yield* leastSquares(this.around(start, model, misfit), start.x, options)),
      };
    }
    let best: Fitted = { ...start, sumOfSquares: Infinity };
    let { x } = start;
    for (let round = 0; round < ANCHORS && !(yield); round++) {
      const problem = this.around({ ...start, x }, model, misfit);
      const values = problem(x)?.values;
      const sumOfSquares = values ? dot(values, values) : Infinity;
      if (sumOfSquares < best.sumOfSquares) {
        best = { ...start, x, sumOfSquares };
        ({ x } = yield* leastSquares(problem, x, options));
      } else {
        // The stand-in led too far from its anchor.
        x = x.map((value, at) => (value + best.x[at]) / 2);
      }
      if (distance(x, best.x) < SETTLED) break;
    }
    return best;
  }
}

/** The largest difference in any coordinate. */
export function distance(a: Float64Array, b: Float64Array): number {
  return a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);
}
