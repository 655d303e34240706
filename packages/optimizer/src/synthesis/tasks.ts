import { InputError, type ModelName, type Warning } from '@fss-stack/core';
import { costOf } from '../mask/judge.js';
import { dot } from '../numerics/residuals.js';
import { createRandom } from '../random.js';
import { descend } from '../search/explore.js';
import { finish, type FinishOptions } from '../search/finish.js';
import { Guide, type Aim } from '../search/guide.js';
import { Landscape, samplersOf, type Candidate, type SamplerSource } from '../search/landscape.js';
import { refine, type Basin } from '../search/refine.js';
import { verifyTask, type Found } from '../search/tasks.js';
import type { Steps } from '../tasks/steps.js';
import { modelNamed, type Task, type TaskContext } from '../tasks/task.js';
import type { Verdict } from '../verdict.js';
import { varied, withNeedle, withoutSheet } from './edits.js';
import { Family } from './family.js';
import { passbandsOf } from './passbands.js';
import { shopOf, type Shop } from './shop.js';
import { sheetCount, stackOf, unfolded, type Sketch } from './sketch.js';
import { Starts } from './starts.js';

/** A sketch with its cost on some model, and its place in its family. */
export interface Trial extends Basin {
  readonly sketch: Sketch;
}

/** A trial with the verdict that its cost comes from. */
export interface Judged extends Trial {
  readonly verdict: Verdict;
  readonly warnings: readonly Warning[];
  readonly errorEstimate?: number;
}

/** Where the stacks of a task come from. */
export type Origin =
  | { readonly from: 'prototypes' }
  | { readonly from: 'chance'; readonly mirrored: boolean }
  /** Sheets are put in or taken out until the count is right; a parent that has it is varied. */
  | { readonly from: 'parents'; readonly parents: readonly Sketch[]; readonly mayUnfold: boolean };

/** Descends from the stacks numbered `first` to `first + count − 1`, each of so many sheets. */
export interface InventTask extends Task {
  readonly kind: 'invent';
  readonly model: ModelName;
  readonly seed: number;
  readonly first: number;
  readonly count: number;
  readonly sheets: number;
  readonly origin: Origin;
  readonly aim: Aim;
}

function shopFor({ problem }: TaskContext): Shop {
  if ('maxSheets' in problem) return shopOf(problem);
  throw new InputError('invalid-design', 'This task needs a problem of synthesis.', 'problem');
}

const MOST_DRAWS = 200;
/** So many places for a sheet to be put in or taken out are compared, and the best is followed. */
const NEEDLES = 8;

function drawerOf({ origin, sheets }: InventTask, starts: Starts): () => Sketch | undefined {
  if (origin.from === 'chance') return () => starts.anyStack(sheets, origin.mirrored);
  if (origin.from === 'prototypes') {
    const passbands = passbandsOf(starts.shop.problem.mask);
    return () => starts.prototype(sheets, passbands);
  }
  return () => {
    const parent = starts.pick(origin.parents);
    let sketch = origin.mayUnfold && starts.chance(0.5) ? unfolded(parent) : parent;
    const missing = sheets - sheetCount(parent);
    if (missing === 0) return varied(sketch, starts);
    for (let edits = 0; edits < Math.abs(missing) && sheetCount(sketch) !== sheets; edits++) {
      sketch = (missing > 0 ? withNeedle : withoutSheet)(sketch, starts);
    }
    return sheetCount(parent) === 0 ? { ...sketch, period: starts.period(sketch.parts) } : sketch;
  };
}

/** A point to descend from. */
interface Start extends Candidate {
  readonly family: Family;
  readonly guide: Guide;
}

/** The best of some stacks that can be made, by their misfit as they stand. */
function bestStart(task: InventTask, starts: Starts, source: SamplerSource): Start | undefined {
  const { shop } = starts;
  const { origin } = task;
  const draw = drawerOf(task, starts);
  const isNeedle = origin.from === 'parents' && sheetCount(origin.parents[0]) !== task.sheets;
  let wanted = isNeedle && starts.chance(0.5) ? NEEDLES : 1;
  let best: Start | undefined;
  for (let draws = 0; draws < MOST_DRAWS && wanted > 0; draws++) {
    const drawn = draw();
    if (!drawn || sheetCount(drawn) !== task.sheets || !shop.canMake(drawn)) continue;
    const sketch = shop.withStockSlabs(drawn);
    const family = new Family(shop, sketch);
    const x = family.pointOf(sketch);
    const guide = new Guide(
      family.terrain,
      source,
      stackOf(shop.problem, family.sketchAt(x)),
      task.aim,
    );
    const misfit = guide.residualsAt(x, (same) => same)?.values;
    const cost = misfit ? dot(misfit, misfit) : Infinity;
    if (cost < (best?.cost ?? Infinity)) best = { family, guide, x, cost };
    wanted--;
  }
  return best;
}

export function* inventTask(task: InventTask, context: TaskContext): Steps<Found<Trial>> {
  const shop = shopFor(context);
  const source = samplersOf(modelNamed(context.models, task.model), shop.views);
  const items: Trial[] = [];
  let evaluations = 0;
  for (let number = task.first; number < task.first + task.count && !(yield); number++) {
    const starts = new Starts(shop, createRandom(task.seed, number));
    const start = bestStart(task, starts, source);
    if (!start) continue;
    const { family, guide } = start;
    const x = yield* descend(
      guide,
      start.x,
      'auto',
      starts.chance(0.6) ? starts.random : undefined,
    );
    evaluations += guide.evaluations;
    if (!x) continue;
    const sketch = family.sketchAt(x);
    const cost = new Landscape(family.terrain, source, stackOf(shop.problem, sketch)).costAt(x);
    if (cost < Infinity) items.push({ sketch, x, cost });
  }
  return { items, evaluations };
}

/** Takes a trial to the bottom of its basin on a cheap model. */
export interface SettleTask extends Task {
  readonly kind: 'settle';
  readonly model: ModelName;
  readonly start: Trial;
  readonly hopelessAbove: number;
}

export function* settleTask(task: SettleTask, context: TaskContext): Steps<Found<Trial>> {
  const shop = shopFor(context);
  const { start, hopelessAbove } = task;
  const family = new Family(shop, start.sketch);
  const source = samplersOf(modelNamed(context.models, task.model), shop.views);
  const landscape = new Landscape(family.terrain, source, stackOf(shop.problem, start.sketch));
  const options = { tolerance: 0.005, hopelessAbove, maxIterations: 60 + 5 * start.x.length };
  const basin = yield* refine(landscape, start.x, { method: 'auto', ...options });
  const items = basin.cost < Infinity ? [{ ...basin, sketch: family.sketchAt(basin.x) }] : [];
  return { items, evaluations: landscape.evaluations };
}

/** Takes a trial to the bottom of its basin on a costly model. */
export interface PolishTask extends Task, Omit<FinishOptions, 'method'> {
  readonly kind: 'polish';
  readonly model: ModelName;
  readonly start: Trial;
}

export function* polishTask(task: PolishTask, context: TaskContext): Steps<Found<Trial>> {
  const family = new Family(shopFor(context), task.start.sketch);
  const model = modelNamed(context.models, task.model);
  const options = { ...task, method: 'auto' } as const;
  const { evaluations, ...basin } = yield* finish(family.terrain, model, task.start, options);
  const items = basin.cost < Infinity ? [{ ...basin, sketch: family.sketchAt(basin.x) }] : [];
  return { items, evaluations };
}

/** Judges a trial. */
export interface AssessTask extends Task {
  readonly kind: 'assess';
  readonly model: ModelName;
  readonly start: Trial;
  readonly modelTolerance: number;
}

export function* assessTask(task: AssessTask, context: TaskContext): Steps<Found<Judged>> {
  const { start, model, modelTolerance } = task;
  const { space } = new Family(shopFor(context), start.sketch).terrain;
  const { verdict, warnings, errorEstimate } = yield* verifyTask(
    { kind: 'verify', model, values: space.valuesAt(start.x), modelTolerance },
    { ...context, problem: space.design },
  );
  return {
    items: [{ ...start, cost: costOf(verdict), verdict, warnings, errorEstimate }],
    evaluations: 1,
  };
}
