import type { ModelName } from '@fss-stack/core';
import { costOf } from '../mask/judge.js';
import { DRAFT, finish } from '../search/finish.js';
import { Landscape, samplersOf } from '../search/landscape.js';
import { refine, type Basin } from '../search/refine.js';
import { verifyTask, type Found } from '../search/tasks.js';
import type { Steps } from '../tasks/steps.js';
import { modelNamed, type Task, type TaskContext } from '../tasks/task.js';
import { draftSteps, limited } from './costly.js';
import { Family } from './family.js';
import { shopOf } from './shop.js';
import { stackOf } from './sketch.js';
import type { Judged, Trial } from './trial.js';

/** Work on one trial. */
interface TrialTask extends Task {
  readonly model: ModelName;
  readonly start: Trial;
}

function foundIn(family: Family, basin: Basin, evaluations: number): Found<Trial> {
  const { x, cost, curvature } = basin;
  return {
    items: cost < Infinity ? [{ sketch: family.sketchAt(x), x, cost, curvature }] : [],
    evaluations,
  };
}

/** Takes a trial to the bottom of its basin on a cheap model. */
export interface SettleTask extends TrialTask {
  readonly kind: 'settle';
  readonly hopelessAbove: number;
}

export function* settleTask(task: SettleTask, context: TaskContext): Steps<Found<Trial>> {
  const shop = shopOf(context);
  const { start, hopelessAbove } = task;
  const family = new Family(shop, start.sketch);
  const source = samplersOf(modelNamed(context.models, task.model), shop.views);
  const landscape = new Landscape(family.terrain, source, stackOf(shop.problem, start.sketch));
  const options = { tolerance: 0.005, hopelessAbove, maxIterations: 60 + 5 * start.x.length };
  const basin = yield* refine(landscape, start.x, { method: 'auto', ...options });
  return foundIn(family, basin, landscape.evaluations);
}

/** Takes a trial to the bottom of its basin on a costly model. */
export interface PolishTask extends TrialTask {
  readonly kind: 'polish';
  /** The error allowed in an S-parameter. The model's draft is used where this is absent. */
  readonly modelTolerance?: number;
  readonly hopelessAbove: number;
}

const DRAFT_STEPS = 20;

function* polish(task: PolishTask, context: TaskContext): Steps<Found<Trial>> {
  const { start, modelTolerance, hopelessAbove } = task;
  const family = new Family(shopOf(context), start.sketch);
  const effort = modelTolerance
    ? { modelTolerance, tolerance: 0.01, maxAnchors: 8 }
    : { modelTolerance: DRAFT, tolerance: 0.03, maxAnchors: 1 };
  const model = modelNamed(context.models, task.model);
  const basin = yield* finish(family.terrain, model, start, {
    method: 'auto',
    hopelessAbove,
    ...effort,
  });
  return foundIn(family, basin, basin.evaluations);
}

export function polishTask(task: PolishTask, context: TaskContext): Steps<Found<Trial>> {
  const steps = draftSteps(shopOf(context), task.start.sketch, DRAFT_STEPS);
  return limited(polish(task, context), task.modelTolerance ? DRAFT_STEPS + steps : steps);
}

/** Judges a trial. */
export interface AssessTask extends TrialTask {
  readonly kind: 'assess';
  readonly modelTolerance: number;
}

export function* assessTask(task: AssessTask, context: TaskContext): Steps<Found<Judged>> {
  const { start, model, modelTolerance } = task;
  const { space } = new Family(shopOf(context), start.sketch).terrain;
  const { verdict, warnings, errorEstimate } = yield* verifyTask(
    { kind: 'verify', model, values: space.valuesAt(start.x), modelTolerance },
    { ...context, problem: space.design },
  );
  const judged = { ...start, cost: costOf(verdict), verdict, warnings, errorEstimate };
  return { items: [judged], evaluations: 1 };
}
