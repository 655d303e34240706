import type { Values } from '../design.js';
import { minimax } from '../numerics/minimax.js';
import type { ResidualFunction } from '../numerics/residuals.js';
import { Space } from '../search/space.js';
import type { Steps } from '../tasks/steps.js';
import type { Task, TaskContext } from '../tasks/task.js';
import { FailureOdds } from './odds.js';
import { workshopFor, type Subject } from './workshop.js';

export interface ClimbTask extends Task, Subject {
  /** How far it may go along any axis of the unit box. */
  readonly reach: number;
  /** What the climb before learnt of the valley's shape. */
  readonly curvature?: number[][];
}

export interface Climbed {
  /** The failure odds where it began. The stand-in is exact there, and not where it ended. */
  readonly startOdds: number;
  readonly endOdds: number;
  readonly values: Values;
  readonly evaluations: number;
  readonly curvature?: number[][];
}

/** Lowers the odds of failure as far as the stand-in made at the task's values can be trusted. */
export function* climbTask(task: ClimbTask, context: TaskContext): Steps<Climbed> {
  const workshop = workshopFor(task, context);
  const odds = new FailureOdds(workshop, task.seed);
  const startOdds = odds.at(workshop.stack) ?? Infinity;
  const space = new Space(workshop.design);
  const { start, expand } = space.slice(space.pointOf(task.values));
  const problem: ResidualFunction = (x) => {
    const stack = space.stackAt(expand(x));
    const value = stack && odds.at(stack);
    if (!stack || value === undefined) return undefined;
    return { values: [value], constraints: space.excessOf(stack) };
  };
  const { x, worst, curvature } = yield* minimax(problem, start, {
    reach: task.reach,
    curvature: task.curvature,
    radius: Math.min(0.02, task.reach),
    maxIterations: 30 + 5 * start.length,
    tolerance: 1e-6,
    // A filter's odds form a valley so narrow that a longer step would hide the slope along it.
    differenceStep: 1e-7,
    constraints: (at) => space.excessAt(expand(at)),
  });
  return {
    startOdds,
    endOdds: worst,
    values: space.valuesAt(expand(x)),
    evaluations: odds.evaluations,
    curvature,
  };
}
