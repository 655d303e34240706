import type { ModelName, Warning } from '@fss-stack/core';
import type { Values } from '../design.js';
import { costOf, judgeSamplers } from '../mask/judge.js';
import { viewsOf } from '../mask/views.js';
import { createRandom } from '../random.js';
import type { Steps } from '../tasks/steps.js';
import { designOf, modelNamed, type Task, type TaskContext } from '../tasks/task.js';
import type { Verdict } from '../verdict.js';
import { bestDrawn, descend, mutated, type Method } from './explore.js';
import { DRAFT, finish, type FinishOptions } from './finish.js';
import { Guide, type Aim } from './guide.js';
import { Landscape, samplersOf, terrainOf, type Candidate } from './landscape.js';
import { refine, type Basin } from './refine.js';

/** A task's findings, and how many stacks it solved for them. */
export interface Found<Item> {
  readonly items: Item[];
  readonly evaluations: number;
}

/** A task that moves through the space of a design. */
export interface SearchTask extends Task {
  readonly mostCellSize?: number;
}

/** Descends from the random points numbered `first` to `first + count − 1`. */
export interface ExploreTask extends SearchTask {
  readonly kind: 'explore';
  readonly model: ModelName;
  readonly method: Method;
  readonly seed: number;
  readonly first: number;
  readonly count: number;
  readonly aim: Aim;
  /** A first descent with another aim, from the best of `draws` random points. */
  readonly scout?: { readonly aim: Aim; readonly draws: number };
  /** Where there are any, the points are variations of these, and not wholly random. */
  readonly parents: readonly Float64Array[];
  /** A point whose stack sets the frequencies. */
  readonly like: Float64Array;
}

/** Where a descent ended, and whether it began at a wholly random point. */
export type Landing = Candidate & { readonly isRandom: boolean };

export function* exploreTask(task: ExploreTask, context: TaskContext): Steps<Found<Landing>> {
  const terrain = terrainOf(designOf(context), task.mostCellSize);
  const { space, views } = terrain;
  const { parents, method, scout } = task;
  const like = space.design.build(space.valuesAt(task.like));
  const source = samplersOf(modelNamed(context.models, task.model), views);
  const aims = scout ? [scout.aim, task.aim] : [task.aim];
  const guides = aims.map((aim) => new Guide(terrain, source, like, aim));
  const landscape = new Landscape(terrain, source, like);
  const items: Landing[] = [];
  for (let number = task.first; number < task.first + task.count && !(yield); number++) {
    const random = createRandom(task.seed, number);
    let x =
      parents.length > 0
        ? mutated(space, parents[number % parents.length], random)
        : bestDrawn(guides[0], scout?.draws ?? 1, random);
    // A list's entries need not lie on a smooth curve, so some descents keep to those they drew.
    const relaxing = random.integer(3) > 0 ? random : undefined;
    for (const guide of guides) x &&= yield* descend(guide, x, method, relaxing);
    if (x) items.push({ x, cost: landscape.costAt(x), isRandom: parents.length === 0 });
  }
  return {
    items: items.filter(({ cost }) => cost < Infinity),
    evaluations: guides.reduce((sum, guide) => sum + guide.evaluations, landscape.evaluations),
  };
}

/** Takes one point to the bottom of its basin on a cheap model. */
export interface RefineTask extends SearchTask {
  readonly kind: 'refine';
  readonly model: ModelName;
  readonly method: Method;
  readonly start: Candidate;
  readonly tolerance: number;
  readonly hopelessAbove: number;
}

/** A basin, and the point from which it was refined. */
export type Reached = Basin & { readonly from: Candidate };

export function* refineTask(task: RefineTask, context: TaskContext): Steps<Found<Reached>> {
  const terrain = terrainOf(designOf(context), task.mostCellSize);
  const { method, tolerance, hopelessAbove } = task;
  const x = terrain.space.repaired(task.start.x);
  const stack = x && terrain.space.stackAt(x);
  if (!x || !stack) return { items: [], evaluations: 0 };
  const landscape = new Landscape(
    terrain,
    samplersOf(modelNamed(context.models, task.model), terrain.views),
    stack,
  );
  const basin = yield* refine(landscape, x, {
    method,
    tolerance,
    hopelessAbove,
    maxIterations: 100 + 10 * x.length,
  });
  return {
    items: basin.cost < Infinity ? [{ ...basin, from: task.start }] : [],
    evaluations: landscape.evaluations,
  };
}

/** Takes one basin to its bottom on a costly model. */
export interface FinishTask extends SearchTask, FinishOptions {
  readonly kind: 'finish';
  readonly model: ModelName;
  readonly start: Basin;
}

export function* finishTask(task: FinishTask, context: TaskContext): Steps<Found<Reached>> {
  const model = modelNamed(context.models, task.model);
  const { evaluations, ...basin } = yield* finish(
    terrainOf(designOf(context), task.mostCellSize),
    model,
    task.start,
    task,
  );
  return { items: basin.cost < Infinity ? [{ ...basin, from: task.start }] : [], evaluations };
}

/** Judges a basin where it is, on a costly model's draft. */
export interface ProbeTask extends Task {
  readonly kind: 'probe';
  readonly model: ModelName;
  readonly start: Basin;
}

export function* probeTask(task: ProbeTask, context: TaskContext): Steps<Found<Reached>> {
  const { model, start } = task;
  const values = terrainOf(designOf(context)).space.valuesAt(start.x);
  const judging: VerifyTask = { kind: 'verify', model, values, modelTolerance: DRAFT };
  const { verdict } = yield* verifyTask(judging, context);
  return { items: [{ ...start, cost: costOf(verdict), from: start }], evaluations: 1 };
}

/** Judges one design. */
export interface VerifyTask extends Task {
  readonly kind: 'verify';
  readonly model: ModelName;
  readonly values: Values;
  readonly modelTolerance: number | undefined;
}

export interface Verified {
  readonly values: Values;
  readonly verdict: Verdict;
  readonly warnings: readonly Warning[];
  readonly errorEstimate?: number;
}

export function* verifyTask(task: VerifyTask, context: TaskContext): Steps<Verified> {
  const design = designOf(context);
  const model = modelNamed(context.models, task.model);
  const { values, modelTolerance: tolerance } = task;
  const stack = design.build(values);
  const views = viewsOf(design, tolerance);
  yield;
  const samplers = views.map(({ scope }) => model.sampler(stack, scope));
  const verdict = judgeSamplers(stack, views, (_, view) => samplers[view]);
  if (views.length === 0) return { values, verdict, warnings: [] };
  const highestHz = Math.max(...design.mask.map(({ toHz }) => toHz));
  const warnings = model.warnings(
    stack,
    highestHz,
    views.map(({ scope }) => scope.incidence),
  );
  const { errorEstimate, warnings: own = [] } = samplers.reduce((worst, other) =>
    (other.errorEstimate ?? 0) > (worst.errorEstimate ?? 0) ? other : worst,
  );
  return { values, verdict, warnings: [...warnings, ...own], errorEstimate };
}
