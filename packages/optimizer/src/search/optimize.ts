import { InputError, validateStack } from '@fss-stack/core';
import type { ModelName, Models, Warning } from '@fss-stack/core';
import { checkDesign, checkMaskApplies } from '../check.js';
import type { Design, Values } from '../design.js';
import { checkFabrication } from '../fabrication.js';
import { checkTolerance, costOf } from '../mask/judge.js';
import { checkSeed } from '../random.js';
import { Session, type SessionOptions } from '../tasks/session.js';
import { runToEnd } from '../tasks/steps.js';
import { modelNamed, type TaskContext } from '../tasks/task.js';
import { currentValues, variablesAtBounds } from '../variables.js';
import type { SearchResult } from '../verdict.js';
import { Campaign } from './campaign.js';
import { KEEP_DB } from './conclude.js';
import type { Method } from './explore.js';
import { firstPoint } from './first-point.js';
import { terrainOf } from './landscape.js';
import { minimiseObjective, type Objective } from './own-objective.js';
import { isSolvable } from './solvable.js';
import { concludeWarily } from './spikes.js';
import { survey } from './survey.js';
import { verifyTask, type Verified, type VerifyTask } from './tasks.js';

export interface OptimizeOptions extends SessionOptions {
  /** The model asked for, and with `fullwave` also `circuit` to explore on. */
  readonly models: Partial<Models>;
  /** The model to fit and judge on. `fullwave` where absent. */
  readonly model?: ModelName;
  /** `auto` where absent. */
  readonly method?: Method;
  /** The same seed gives the same design. 1 where absent. */
  readonly seed?: number;
  /**
   * The error allowed in an S-parameter while `fullwave` is searched; the verdict has a third of it.
   * Where absent 1e-3, and down to 1e-4 for a limit on reflection below −24 dB.
   */
  readonly tolerance?: number;
  /** Minimised by Nelder–Mead in place of the margin. The mask is then only judged, and may be empty. */
  readonly objective?: Objective;
}

const VERIFY_TIGHTER = 3;

/** An error in S11 of this share of a limit moves the margin by 0.13 dB. */
const SHARE_OF_LIMIT = 0.015;

/** 1e-3, or less where the mask limits reflection so low that this error would show. */
export function toleranceFor({ mask }: Pick<Design, 'mask'>): number {
  const lowestDb = mask
    .flatMap(({ quantity, max = [] }) => (quantity === 'reflection' ? max : []))
    .reduce((least, db) => Math.min(least, db), 0);
  return Math.max(1e-4, Math.min(1e-3, SHARE_OF_LIMIT * 10 ** (lowestDb / 20)));
}

function checkOptions(design: Design, options: OptimizeOptions): void {
  const { method = 'auto', objective } = options;
  if (!['auto', 'nelder-mead'].includes(method)) {
    const message = `The method must be "auto" or "nelder-mead", not "${method}".`;
    throw new InputError('invalid-option', message, 'method');
  }
  if (objective !== undefined && typeof objective !== 'function') {
    const message = 'The objective must be a function from a stack to a number.';
    throw new InputError('invalid-option', message, 'objective');
  }
  if (design.mask.length === 0 && !objective) {
    throw new InputError('no-mask', 'There is no mask to fit the design to. Add one.', 'mask');
  }
  checkTolerance(options.tolerance);
}

/** The design's own values, where it has them all and they give a stack that can be made. */
function givenValues(design: Design): Values | undefined {
  const { values, warnings } = currentValues(design);
  if (
    warnings.length > 0 ||
    !terrainOf(design).space.stackAt(terrainOf(design).space.pointOf(values))
  )
    return undefined;
  const stack = design.build(values);
  return isSolvable(stack) && checkFabrication(stack, design.fabrication).length === 0
    ? values
    : undefined;
}

async function search(
  campaign: Campaign,
  options: OptimizeOptions,
  model: ModelName,
): Promise<Float64Array> {
  const { space } = campaign;
  const { design } = space;
  const like = firstPoint(space);
  const stack = design.build(space.valuesAt(like));
  validateStack(stack);
  checkMaskApplies(design.mask, stack);
  const hasStart = design.variables.some(({ value }) => value !== undefined);
  const start = hasStart ? space.repaired(space.pointOf(currentValues(design).values)) : undefined;
  const starts = start ? [start] : [];
  if (options.objective) return minimiseObjective(campaign, options.objective, [...starts, like]);

  const costly = model === 'fullwave';
  const cheap = costly ? modelNamed(options.models, 'circuit').name : model;
  const to = costly ? 0.3 : 0.95;
  const surveying = { name: 'survey', model: cheap, from: 0, to, timeShare: costly ? 0.4 : 1 };
  let basins = await survey(campaign, surveying, { like, starts, keepDb: costly ? KEEP_DB : 0.5 });
  if (costly) {
    const concluding = { name: 'conclude', model, from: to, to: 0.9, timeShare: 1 };
    basins = await concludeWarily(
      campaign,
      surveying,
      concluding,
      basins,
      options.tolerance ?? toleranceFor(design),
    );
  }
  return basins[0]?.x ?? start ?? like;
}

/** Judges each design, on this thread if the session will not, and gives the best; the first of equals. */
async function verifyBest(
  session: Session,
  context: TaskContext,
  tasks: VerifyTask[],
): Promise<Verified> {
  const results = tasks.length > 1 ? await session.map<Verified>(tasks) : [];
  const all =
    results.length === tasks.length
      ? results
      : tasks.map((task) => runToEnd(verifyTask(task, context)));
  session.evaluations += all.length;
  return all.reduce((best, other) => (costOf(other.verdict) < costOf(best.verdict) ? other : best));
}

/**
 * Fits a design's free variables to its mask, with no starting guess. Values that the design does
 * have are tried too, and the result is never worse than they are. An abort or the time limit ends
 * the search early, with the best design so far; it is always judged on the model asked for.
 */
export async function optimize(design: Design, options: OptimizeOptions): Promise<SearchResult> {
  checkDesign(design);
  const { models, model = 'fullwave', method = 'auto', seed = 1 } = options ?? {};
  modelNamed(models, model);
  checkOptions(design, options);
  checkSeed(seed);
  // A copy, so that nothing kept for an earlier search outlives a change to the caller's object.
  const context = { problem: { ...design }, models };
  const session = new Session(context, options);
  const { space } = terrainOf(context.problem);
  const campaign = new Campaign(space, session, method, seed);

  const notes: Warning[] = [];
  const finalists: Values[] = [];
  if (space.axes.length === 0) {
    finalists.push(space.valuesAt(new Float64Array(0)));
    validateStack(design.build(finalists[0]));
    checkMaskApplies(design.mask, design.build(finalists[0]));
    const message = 'No variable is free, so the design is only judged. Give one a min and a max.';
    notes.push({ code: 'nothing-to-fit', message });
  } else {
    finalists.push(space.valuesAt(await search(campaign, options, model)));
    const given = options.objective ? undefined : givenValues(context.problem);
    if (given) finalists.unshift(given);
  }

  session.report(`verify (${model})`, 0.95);
  const tighter = (options.tolerance ?? toleranceFor(design)) / VERIFY_TIGHTER;
  // Rounded, since a warning may quote it.
  const modelTolerance = Number(tighter.toPrecision(2));
  const tasks = finalists.map((values): VerifyTask => ({
    kind: 'verify',
    model,
    values,
    modelTolerance,
  }));
  const { values, verdict, warnings, errorEstimate } = await verifyBest(session, context, tasks);
  const stack = design.build(values);
  session.report(`verify (${model})`, 1, {
    model,
    marginDb: verdict.marginDb,
    variables: values,
    stack,
  });
  return {
    model,
    ...verdict,
    variables: values,
    stack,
    atBounds: variablesAtBounds(design.variables, values),
    ...(campaign.stopped && { stopped: campaign.stopped }),
    ...(errorEstimate !== undefined && { errorEstimate }),
    seed,
    evaluations: session.evaluations,
    seconds: session.seconds,
    warnings: [...notes, ...warnings, ...checkFabrication(stack, design.fabrication)],
  };
}
