import { InputError, validateStack } from '@fss-stack/core';
import type { ModelName, Models, Stack } from '@fss-stack/core';
import { checkDesign, checkMaskApplies, currentValues } from '../design/check.js';
import type { Design, SearchResult, Values } from '../design/design.js';
import { checkFabrication, needsFullwave, mayBeRefused } from '../design/rules.js';
import { checkTolerance } from '../mask/judge.js';
import { nelderMead } from '../numerics/nelder-mead.js';
import { checkSeed } from '../numerics/random.js';
import { toleranceFor } from '../search/margin.js';
import { bestFirst, candidateAt, problemIn } from '../search/problem.js';
import type { Candidate, CostFunction, DesignStartSource, Evaluator } from '../search/problem.js';
import type { Method, SearchObjective } from '../search/problem.js';
import {
  coarseForShapes,
  coarseModelFor,
  isOutOfRange,
  type CoarseModel,
} from '../search/coarse-model.js';
import { plansFrom, Search } from '../search/search.js';
import { modelNamed, Session, type SessionOptions } from '../search/session.js';
import { DesignSpace, firstPoint } from '../search/space.js';
import { COARSE, MODEL_TOLERANCE, OWN_OBJECTIVE, PHASES } from '../tuning.js';
import { designProblem } from './multistart.js';
import { maximizeMargin } from './strategy.js';

/** Anything that can be computed from a design: lower is better, and NaN rules the design out. */
export type Objective = (stack: Stack, values: Values) => number;

export interface OptimizeOptions extends SessionOptions {
  /** The model asked for, and with `fullwave` also `circuit` to explore patches and grids on. */
  readonly models: Partial<Models>;
  /** The model to fit and judge on. `fullwave` where absent. */
  readonly model?: ModelName;
  /** `auto` where absent. */
  readonly method?: Method;
  /** The same seed gives the same design. 1 where absent. */
  readonly seed?: number;
  /**
   * The error allowed in an S-parameter while `fullwave` is searched; the verdict has a third of it.
   * Where absent 1e-3, and down to 1e-4 for a limit on reflection below −24 dB; with shapes, on
   * transmission too.
   */
  readonly tolerance?: number;
  /** Minimised by Nelder–Mead in place of the margin. The mask is then only judged, and may be empty. */
  readonly objective?: Objective;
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

/** A caller's function as the objective of a search. It samples no model, and lists stay discrete. */
function ownObjective(objective: Objective): SearchObjective {
  const costFunction = ({ space, count }: Evaluator): CostFunction => {
    const costAt = (point: Float64Array): number => {
      const x = space.rounded(point);
      const stack = space.feasibleStackAt(x);
      count();
      return stack ? objective(stack, space.valuesAt(x)) : Infinity;
    };
    return {
      costAt,
      *minimize(start, { maxIterations = OWN_OBJECTIVE.exploring * start.length }) {
        const options = { ...OWN_OBJECTIVE.simplex, maxEvaluations: maxIterations };
        const { x, value } = yield* nelderMead(costAt, start, options);
        return { x: space.rounded(x), cost: value };
      },
    };
  };
  return { scopes: [], costFunction, descentFunction: costFunction };
}

/** Minimises a caller's function briefly from many points, and then at length from the best few. */
async function minimizeOwn(
  search: Search<Candidate, DesignStartSource>,
  initialGuesses: readonly Candidate[],
): Promise<Candidate | undefined> {
  const { base, perVariable, most } = OWN_OBJECTIVE.starts;
  const { coarse, coarseOnly } = PHASES.optimize;
  const count = Math.min(most, base + perVariable * initialGuesses[0].x.length);
  const ends = bestFirst(await search.explore(coarse, plansFrom(initialGuesses, count)));
  const best = ends.slice(0, OWN_OBJECTIVE.refined);
  return bestFirst([
    ...(await search.refine(coarseOnly, best, OWN_OBJECTIVE.accuracy)),
    ...best,
  ])[0];
}

/** The design's own values, where it has them all and they give a stack that can be made. */
function baselineOf(space: DesignSpace): Candidate[] {
  const { values, warnings } = currentValues(space.design);
  const stack = warnings.length === 0 && space.stackOf(values);
  if (!stack || checkFabrication(stack, space.design.fabrication).length > 0) return [];
  return [{ ...candidateAt(space.pointOf(values)), values }];
}

/**
 * Fits a design's free variables to its mask, with no starting guess. Values that the design does
 * have are tried too, and the result is never worse than they are. An abort or the time limit ends
 * the search early, with the best design so far; `verified` is false if no time was left to judge it.
 */
export async function optimize(design: Design, options: OptimizeOptions): Promise<SearchResult> {
  checkDesign(design);
  const { models, model = 'fullwave', method = 'auto', seed = 1, objective } = options ?? {};
  const fine = modelNamed(models, model);
  checkOptions(design, options);
  checkSeed(seed);
  const session = new Session(options);
  const problem = designProblem(design);
  const space = problem.spaceOf(candidateAt(new Float64Array(0)));
  const isFixed = space.axes.length === 0;
  const feasiblePoint = candidateAt(isFixed ? new Float64Array(0) : firstPoint(space));
  const stack = design.build(space.valuesAt(feasiblePoint.x));
  validateStack(stack);
  checkMaskApplies(design.mask, stack);

  const { scopes } = problem.objective;
  const isExplored = !isFixed && !objective;
  const isBeyondClosedForms = (): boolean =>
    mayBeRefused(stack) &&
    isOutOfRange(
      { coarse: coarseModelFor(models, model).model, fine },
      space.scatteredStacks(COARSE.rangeDraws),
      scopes,
    );
  const onLowestOrder = isExplored && (needsFullwave(stack) || isBeyondClosedForms());
  // A closed form that was asked for says at once why it cannot take shapes, loads or a plate.
  if (onLowestOrder && !fine.near) fine.sampler(stack, scopes[0]);
  const incidences = scopes.map(({ incidence }) => incidence);
  const explorer = (): CoarseModel =>
    onLowestOrder ? coarseForShapes(fine, stack, incidences) : coarseModelFor(models, model);
  const coarse = isExplored ? explorer() : { model: fine, relativeEffort: 1 };
  const modelTolerance = options.tolerance ?? toleranceFor(design, needsFullwave(stack));
  const settings = { coarse, fine, modelTolerance, method, seed };
  const search = new Search(problem, session, settings);
  const hasValues = design.variables.some(({ value }) => value !== undefined);
  const start = hasValues && space.repaired(space.pointOf(currentValues(design).values));
  const initialGuesses = start ? [candidateAt(start)] : [];

  let finalists = [initialGuesses[0] ?? feasiblePoint];
  if (objective && !isFixed) {
    const own = new Search(problemIn(space, ownObjective(objective)), session, settings);
    finalists = [(await minimizeOwn(own, [...initialGuesses, feasiblePoint])) ?? finalists[0]];
  } else if (!isFixed) {
    finalists = [
      ...baselineOf(space),
      (await maximizeMargin(search, feasiblePoint, initialGuesses, onLowestOrder)) ?? finalists[0],
    ];
  }

  // Rounded, since a warning may quote it.
  const tighter = Number((modelTolerance / MODEL_TOLERANCE.verifyFactor).toPrecision(2));
  const result = search.resultOf(await search.verifyBest(finalists, tighter));
  if (!isFixed) return result;
  const message = 'No variable is free, so the design is only judged. Give one a min and a max.';
  return { ...result, warnings: [{ code: 'nothing-to-fit', message }, ...result.warnings] };
}
