import type { Model, ModelName, Stack } from '@fss-stack/core';
import { createRandom } from '../random.js';
import { descend } from '../search/explore.js';
import { DRAFT } from '../search/finish.js';
import { Guide, type Aim } from '../search/guide.js';
import { Landscape, samplersOf, type SamplerSource } from '../search/landscape.js';
import type { Found } from '../search/tasks.js';
import type { Steps } from '../tasks/steps.js';
import { modelNamed, type Task, type TaskContext } from '../tasks/task.js';
import { limited } from './costly.js';
import { varied, withNeedle, withoutSheet } from './edits.js';
import { Family } from './family.js';
import { shopOf, type Shop } from './shop.js';
import { sheetCount, stackOf, unfolded, type Sketch } from './sketch.js';
import { Starts } from './starts.js';
import type { Trial } from './trial.js';

/** Where the stacks of a task come from. */
export type Origin =
  | { readonly from: 'prototypes' }
  | { readonly from: 'chance'; readonly mirrored: boolean }
  /** Sheets are put in or taken out until the count is right; a parent that has it is varied. */
  | { readonly from: 'parents'; readonly parents: readonly Sketch[]; readonly mayUnfold: boolean };

/** Descends from the stacks numbered `first` to `first + count − 1`, each of so many sheets. */
export interface InventTask extends Task {
  readonly kind: 'invent';
  /** A costly model is searched on its draft. */
  readonly model: ModelName;
  readonly seed: number;
  readonly first: number;
  readonly count: number;
  readonly sheets: number;
  readonly origin: Origin;
  readonly aim: Aim;
  /** Where present, each descent follows this aim first. */
  readonly ambition?: Aim;
}

const MOST_DRAWS = 200;
/** So many places for a sheet to be put in or taken out are compared, and the best is followed. */
const NEEDLES = 8;
/** The steps of a descent on a costly model. */
const COSTLY_STEPS = 10;

function drawerOf({ origin, sheets }: InventTask, starts: Starts): () => Sketch | undefined {
  if (origin.from === 'chance') return () => starts.anyStack(sheets, origin.mirrored);
  if (origin.from === 'prototypes') return () => starts.prototype(sheets);
  return () => {
    const parent = starts.pick(origin.parents);
    let sketch = origin.mayUnfold && starts.chance(0.5) ? unfolded(parent) : parent;
    const missing = sheets - sheetCount(parent);
    if (missing === 0) return varied(sketch, starts);
    for (let edits = 0; edits < Math.abs(missing) && sheetCount(sketch) !== sheets; edits++) {
      if (sketch.parts.length === 0) return undefined;
      sketch = (missing > 0 ? withNeedle : withoutSheet)(sketch, starts);
    }
    return sheetCount(parent) === 0 ? { ...sketch, period: starts.period(sketch.parts) } : sketch;
  };
}

/** A cheap model itself, or the draft of a costly one, in the discretisation of this stack. */
function sourceAbout(stack: Stack, model: Model, { views }: Shop): SamplerSource {
  const { near } = model;
  if (!near) return samplersOf(model, views);
  const standIns = views.map(({ scope }) => near(stack, { ...scope, tolerance: DRAFT }));
  return (other, view) => standIns[view](other);
}

/** A point to descend from, and the guide of any aim about it. */
interface Start {
  readonly family: Family;
  readonly x: Float64Array;
  readonly guideTo: (aim: Aim) => Guide;
}

function startAt(drawn: Sketch, shop: Shop, model: Model): Start {
  const sketch = shop.withStockSlabs(drawn);
  const family = new Family(shop, sketch);
  const x = family.pointOf(sketch);
  const stack = stackOf(shop.problem, family.sketchAt(x));
  const source = sourceAbout(stack, model, shop);
  return { family, x, guideTo: (aim) => new Guide(family.terrain, source, stack, aim) };
}

/** A stack that can be made. Of the places for a needle, it is often the one that fits best as it stands. */
function drawStart(task: InventTask, starts: Starts, model: Model): Start | undefined {
  const { origin, sheets, aim } = task;
  const draw = drawerOf(task, starts);
  const isNeedle = origin.from === 'parents' && sheetCount(origin.parents[0]) !== sheets;
  const wanted = isNeedle && (model.near || starts.chance(0.5)) ? NEEDLES : 1;
  const found: Start[] = [];
  for (let draws = 0; draws < MOST_DRAWS && found.length < wanted; draws++) {
    const sketch = draw();
    if (sketch && sheetCount(sketch) === sheets && starts.shop.canMake(sketch)) {
      found.push(startAt(sketch, starts.shop, model));
    }
  }
  if (found.length <= 1) return found[0];
  const misfits = found.map(({ guideTo, x }) => guideTo(aim).misfitAt(x));
  return found[misfits.indexOf(Math.min(...misfits))];
}

function* descent(task: InventTask, starts: Starts, model: Model): Steps<Found<Trial>> {
  const { shop } = starts;
  const start = drawStart(task, starts, model);
  if (!start) return { items: [], evaluations: 0 };
  const { family, guideTo } = start;
  const guides = [...(task.ambition ? [task.ambition] : []), task.aim].map(guideTo);
  // A list's entries need not lie on a smooth curve, so some descents keep to those they drew.
  const relaxing = !model.near && starts.chance(0.6) ? starts.random : undefined;
  let x: Float64Array | undefined = start.x;
  for (const guide of guides) x &&= yield* descend(guide, x, 'auto', relaxing);
  const evaluations = guides.reduce((sum, guide) => sum + guide.evaluations, 1);
  if (!x) return { items: [], evaluations };
  const sketch = family.sketchAt(x);
  const stack = stackOf(shop.problem, sketch);
  const cost = new Landscape(family.terrain, sourceAbout(stack, model, shop), stack).costAt(x);
  return { items: cost < Infinity ? [{ sketch, x, cost }] : [], evaluations };
}

export function* inventTask(task: InventTask, context: TaskContext): Steps<Found<Trial>> {
  const shop = shopOf(context);
  const model = modelNamed(context.models, task.model);
  const items: Trial[] = [];
  let evaluations = 0;
  for (let number = task.first; number < task.first + task.count && !(yield); number++) {
    const steps = descent(task, new Starts(shop, createRandom(task.seed, number)), model);
    const found = yield* model.near ? limited(steps, COSTLY_STEPS) : steps;
    items.push(...found.items);
    evaluations += found.evaluations;
  }
  return { items, evaluations };
}
