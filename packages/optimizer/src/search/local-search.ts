// The numerical work of a search's three kinds of task: explore, refine and verify.
import { InputError, pollInterrupt } from '@fss-stack/core';
import type { Model, Sampler, SamplerScope, Stack } from '@fss-stack/core';
import { inSlices, LOWEST_ORDER_TOLERANCE } from '@fss-stack/core/internal';
import { needsFullwave, mayBeRefused } from '../design/rules.js';
import { costOf, judgePeaks } from '../mask/judge.js';
import { masksByIncidence } from '../mask/limits.js';
import { createRandom, type Random } from '../numerics/random.js';
import { unlessInterrupted, type Steps } from '../numerics/steps.js';
import { BINDING, COARSE, EXPLORE, SHAPES, SPACE_MAPPING } from '../tuning.js';
import { candidateAt, separation, surrogateOf } from './problem.js';
import type { Candidate, CostFunction, Evaluator, Method } from './problem.js';
import type { SearchProblem } from './problem.js';
import { isRefusal, recentSamplers, refusableSamplers } from './shape-samplers.js';
import { DesignSpace } from './space.js';
import { decidingIncidences } from './verdict.js';
import type {
  ExploreWork,
  SpaceMapping,
  RefineWork,
  VerifyWork,
  SearchTask,
  Refined,
  Verified,
  TaskFindings,
} from './work.js';

/** Tells some work to wind up after so many steps. It passes over a stack too large for the model. */
function* limited<Point>(work: Steps<Point[]>, maxSteps: number | undefined): Steps<Point[]> {
  if (maxSteps === undefined) return yield* work;
  try {
    let state = work.next(false);
    for (let steps = 0; !state.done;) {
      if (state.value !== 'pause') steps++;
      state = work.next((yield state.value) || steps > maxSteps);
    }
    return state.value;
  } catch (error) {
    if (error instanceof InputError && error.code === 'too-large') return [];
    throw error;
  }
}

/**
 * Goes down from one point to a feasible one in a basin. With `random`, the discrete variables first
 * move as if they were continuous, and are then drawn from the entries beside them.
 */
function* descend(
  space: DesignSpace,
  descent: CostFunction,
  start: Float64Array,
  method: Method,
  random?: Random,
): Steps<Float64Array | undefined> {
  let rounded: Float64Array | undefined;
  if (random && space.discrete.length > 0) {
    const relaxed = yield* descent.minimize(start, { method, axes: [...space.axes.keys()] });
    for (let attempt = 0; attempt < EXPLORE.roundings && !rounded; attempt++) {
      rounded = space.repaired(space.rounded(relaxed.x, random));
    }
  }
  return space.repaired((yield* descent.minimize(rounded ?? start, { method })).x);
}

/** The work of one task: a problem on one model, with a count of the stacks that it solves. */
export class LocalSearch<Point extends Candidate, StartSource> {
  evaluations = 0;
  /** The best point that the model has confirmed in the space mapping under way. */
  private confirmed?: Candidate;

  constructor(
    private readonly problem: SearchProblem<Point, StartSource>,
    private readonly model: Model,
    private readonly method: Method = 'auto',
  ) {}

  /** On the model itself or, with `anchored`, on its surrogate whose anchor is `gridStack`. */
  evaluator(
    space: DesignSpace,
    gridStack: Stack,
    anchored?: Pick<SamplerScope, 'tolerance' | 'foil'>,
  ): Evaluator {
    const { surrogate = surrogateOf } = this.problem;
    const { model } = this;
    if (!anchored)
      return this.evaluatorOf(space, gridStack, (scope) => (stack) => model.sampler(stack, scope));
    const within = (tolerance?: number): Evaluator =>
      this.evaluatorOf(space, gridStack, (scope) =>
        surrogate(model, gridStack, { ...scope, ...anchored, tolerance }),
      );
    const { tolerance } = anchored;
    const isRough = !model.near || (tolerance ?? 0) >= LOWEST_ORDER_TOLERANCE;
    if (isRough || !this.choosesScopes(gridStack)) return within(tolerance);
    return { ...within(tolerance), roughSamplerOf: within(LOWEST_ORDER_TOLERANCE).samplerOf };
  }

  private choosesScopes(stack: Stack): boolean {
    return this.problem.objective.choosesScopes === true && !needsFullwave(stack);
  }

  /** On the lowest order with a mesh for each stack: the cheapest look at one, but not a smooth one. */
  private lowestOrder(space: DesignSpace, gridStack: Stack): Evaluator {
    const tolerance = LOWEST_ORDER_TOLERANCE;
    return this.evaluatorOf(
      space,
      gridStack,
      (scope) => (stack) => this.model.sampler(stack, { ...scope, tolerance }),
    );
  }

  private evaluatorOf(
    space: DesignSpace,
    gridStack: Stack,
    samplersIn: (scope: SamplerScope) => (stack: Stack) => Sampler,
  ): Evaluator {
    const { model } = this;
    const { scopes } = this.problem.objective;
    const isShaped = needsFullwave(gridStack);
    const isLazy = this.choosesScopes(gridStack);
    const samplersFor = (scope: SamplerScope): ((stack: Stack) => Sampler) => {
      const make = (): ((stack: Stack) => Sampler) => samplersIn(scope);
      const solve = mayBeRefused(gridStack) ? refusableSamplers(make) : make();
      if (isShaped) return recentSamplers(solve, SHAPES.samplersKept);
      // Measured data would make long keys.
      const isKept = model.near && gridStack.layers.every(({ kind }) => kind !== 'touchstone');
      return isKept ? recentSamplers(solve, BINDING.samplersKept, gridStack) : solve;
    };
    const samplers = scopes.map((scope) => (isLazy ? undefined : samplersFor(scope)));
    const count = (): void => void this.evaluations++;
    const samplerOf: Evaluator['samplerOf'] = (stack, index) => {
      pollInterrupt();
      return (samplers[index] ??= samplersFor(scopes[index]))(stack);
    };
    return { space, model, gridStack, count, samplerOf };
  }

  /** Solves with pauses. What a pause makes it repeat counts once. */
  private pausing<Result>(work: () => Result): Steps<Result> {
    const { evaluations } = this;
    return inSlices(() => {
      this.evaluations = evaluations;
      return work();
    });
  }

  /** One descent of an exploration. It finds nothing where it leaves the feasible designs. */
  private *descent(work: ExploreWork<StartSource>, number: number, seed: number): Steps<Point[]> {
    const { problem } = this;
    const { objective } = problem;
    const { source, targetSchedule, isExpensiveModel } = work;
    const random = createRandom(seed, number);
    const anchored = isExpensiveModel ? { tolerance: LOWEST_ORDER_TOLERANCE } : undefined;
    const shared = isExpensiveModel ? undefined : problem.gridStackOf?.(source);
    const starts = problem.draw(source, { number, random, isExpensiveModel }).flatMap((point) => {
      const space = problem.spaceOf(point);
      const stack = space.stackAt(point.x);
      if (!stack) return [];
      const evaluator = this.evaluator(space, shared ?? stack, anchored);
      const first = objective.descentFunction?.(evaluator, targetSchedule[0]);
      const ranking =
        isExpensiveModel && needsFullwave(stack)
          ? objective.descentFunction?.(this.lowestOrder(space, stack), targetSchedule[0])
          : first;
      return { point, evaluator, first, ranking };
    });
    const costs: number[] = [];
    for (const { point, ranking } of starts) {
      if (isExpensiveModel) yield 'pause';
      const cost = (): number => (starts[1] && ranking?.costAt(point.x)) || 0;
      costs.push(isExpensiveModel ? yield* this.pausing(cost) : cost());
    }
    const start = starts[costs.indexOf(Math.min(...costs))];
    if (!start) return [];

    const { point, evaluator, first } = start;
    const { space } = evaluator;
    const relaxing =
      !isExpensiveModel && random.uniform() < EXPLORE.relaxedShare ? random : undefined;
    let x: Float64Array | undefined = point.x;
    for (const [index, target] of targetSchedule.entries()) {
      const descent = index === 0 ? first : objective.descentFunction?.(evaluator, target);
      if (x && descent) x = yield* descend(space, descent, x, this.method, relaxing);
    }
    const stack = x && space.stackAt(x);
    if (!x || !stack) return [];
    const last = (): Evaluator =>
      isExpensiveModel && needsFullwave(stack)
        ? this.lowestOrder(space, stack)
        : this.evaluator(space, shared ?? stack, anchored);
    const end = x;
    const cost = yield* this.pausing(() => objective.costFunction(last()).costAt(end));
    return [{ ...problem.at(point, end), cost }];
  }

  *explore(work: ExploreWork<StartSource>, seed: number): Steps<Point[]> {
    const maxSteps = work.isExpensiveModel ? COARSE.descentSteps : undefined;
    const ends: Point[] = [];
    for (let number = work.first; number < work.first + work.count && !(yield); number++) {
      const descent = limited(this.descent(work, number, seed), maxSteps);
      ends.push(...(yield* unlessInterrupted(descent, () => [])));
    }
    return ends;
  }

  /**
   * Output space mapping: minimises on a surrogate that equals the model at an anchor, moves the anchor there,
   * and repeats. A step that the model shows to be worse is taken back, and the trust radius shrinks.
   */
  private *minimizeOnSurrogate(
    space: DesignSpace,
    start: Candidate,
    mapping: SpaceMapping,
    cutoff: number,
  ): Steps<Candidate> {
    const { objective } = this.problem;
    const { method } = this;
    const { costTolerance, maxAnchors, modelTolerance, dropAbove = Infinity } = mapping;
    const { iterations: maxIterations, differenceStep, safeStep, radius: rule } = SPACE_MAPPING;
    const binding = new Set<number>();
    const anchoredAt = (x: Float64Array): Evaluator | undefined => {
      const anchor = space.stackAt(x);
      return (
        anchor && this.evaluator(space, anchor, { tolerance: modelTolerance, foil: mapping.foil })
      );
    };
    const surrogateAt = (
      x: Float64Array,
    ): Steps<{ surrogate: CostFunction; cost: number; anchor: Stack } | undefined> =>
      this.pausing(() => {
        const evaluator = anchoredAt(x);
        if (!evaluator) return undefined;
        const surrogate = objective.costFunction({ ...evaluator, binding });
        return { surrogate, cost: surrogate.costAt(x), anchor: evaluator.gridStack };
      });
    let from = start;
    const target = { cost: 0, extraMarginDb: SPACE_MAPPING.redescentDb };
    const rough = mapping.descendsFirst && (yield* this.pausing(() => anchoredAt(start.x)));
    const descent = rough && objective.descentFunction?.(rough, target);
    if (descent) from = candidateAt((yield* descend(space, descent, start.x, method)) ?? start.x);
    const first = yield* surrogateAt(from.x);
    if (!first) return candidateAt(start.x);
    let { surrogate } = first;
    let best: Candidate = { ...from, cost: first.cost };
    if (best.cost === Infinity && mayBeRefused(first.anchor)) return best;
    const error = SPACE_MAPPING.errorFactor * Math.abs(best.cost - start.cost);
    if (start.cost - error > dropAbove) return best;

    let radius = mapping.trustRadius ?? 1;
    for (let anchors = 1; ; anchors++) {
      this.confirmed = best;
      const options = { method, tolerance: costTolerance, maxIterations, differenceStep, cutoff };
      const local = { ...options, maxDistance: radius, curvature: best.curvature };
      const found: Candidate = yield* surrogate.minimize(best.x, local);
      const predictedGain = best.cost - found.cost;
      if (!(predictedGain > costTolerance)) return best;
      const length = separation(found.x, best.x);
      // A surrogate that has not misled errs by a small part of a gain that cannot turn the verdict.
      const slight = (safeStep.tolerances * costTolerance) / anchors;
      const safeGain = Math.min(slight, Math.abs(found.cost) / 2);
      const isSafe = radius === 1 && length < safeStep.length && predictedGain < safeGain;
      if (isSafe || anchors >= maxAnchors || found.cost > cutoff) return found;
      if (yield) return best;

      const next = yield* surrogateAt(found.x);
      const cost = next?.cost ?? Infinity;
      const agreement = (best.cost - cost) / predictedGain;
      const isInterior = length < SPACE_MAPPING.interiorShare * radius;
      radius =
        agreement > rule.goodAgreement
          ? Math.max(radius, rule.afterGood * length)
          : length * (agreement > 0 ? rule.afterPoor : rule.afterLoss);
      if (next && cost < best.cost) [best, surrogate] = [{ ...found, cost }, next.surrogate];
      const hasSettled = isInterior && Math.abs(cost - found.cost) < costTolerance;
      if (hasSettled || radius < rule.least) return best;
    }
  }

  *refine({ start, by, cutoff = Infinity }: RefineWork<Point>): Steps<Refined<Point>[]> {
    const { problem, method } = this;
    const space = problem.spaceOf(start);
    const x = space.repaired(start.x);
    const stack = x && space.stackAt(x);
    if (!x || !stack) return [];
    let found: Candidate;
    if (by.kind === 'surrogate') {
      const mapping = this.minimizeOnSurrogate(space, { ...start, x }, by, cutoff);
      found = yield* unlessInterrupted(mapping, () => this.confirmed ?? candidateAt(x));
    } else {
      const maxIterations = by.iterations + by.iterationsPerVariable * x.length;
      const options = { method, tolerance: by.costTolerance, maxIterations, cutoff };
      const costFunction = problem.objective.costFunction(this.evaluator(space, stack));
      found = yield* costFunction.minimize(x, options);
    }
    const { cost, curvature } = found;
    const startedAt = { x: start.x, cost: start.cost };
    return [{ ...problem.at(start, found.x), cost, curvature, startedAt }];
  }

  *verify(work: VerifyWork<Point>): Steps<Verified<Point>> {
    const { start } = work;
    const { model } = this;
    const space = this.problem.spaceOf(start);
    const { design } = space;
    const stack = design.build(start.values ?? space.valuesAt(start.x));
    const incidenceMasks = masksByIncidence(design);
    const judged = yield* decidingIncidences(stack, incidenceMasks, model, work);
    const verdict = judgePeaks(stack, incidenceMasks, (index) => judged.get(index)?.peaks ?? []);
    this.evaluations++;
    const startedAt = { x: start.x, cost: start.cost };
    const verified = { ...start, startedAt, cost: costOf(verdict), verdict, warnings: [] };
    if (incidenceMasks.length === 0) return verified;
    const highestHz = Math.max(...design.mask.map(({ toHz }) => toHz));
    const incidences = incidenceMasks.map(({ scope }) => scope.incidence);
    const { errorEstimate, warnings = [] } = [...judged.values()]
      .map(({ sampler }) => sampler)
      .reduce((worst, other) =>
        (other.errorEstimate ?? 0) > (worst.errorEstimate ?? 0) ? other : worst,
      );
    const all = [...model.warnings(stack, highestHz, incidences), ...warnings];
    return { ...verified, warnings: all, errorEstimate };
  }

  /** Nothing where the solver refuses the shapes of the point. */
  *verifyUnlessRefused(work: VerifyWork<Point>): Steps<Verified<Point>[]> {
    try {
      return [yield* this.verify(work)];
    } catch (error) {
      const stack = this.problem.spaceOf(work.start).stackAt(work.start.x);
      if (isRefusal(error) && stack && mayBeRefused(stack)) return [];
      throw error;
    }
  }
}

/** Does one task of a search. The result depends on nothing but these three arguments. */
export function* performSearchTask<Point extends Candidate, StartSource>(
  task: SearchTask<Point, StartSource>,
  problem: SearchProblem<Point, StartSource>,
  model: Model,
): Steps<TaskFindings<Point>> {
  const local = new LocalSearch(problem, model, task.method);
  let points: Point[];
  if (task.kind === 'explore') points = yield* local.explore(task, task.seed);
  else if (task.kind === 'verify') points = yield* local.verifyUnlessRefused(task);
  else if (task.by.kind === 'model') points = yield* local.refine(task);
  else points = yield* limited(local.refine(task), task.by.maxSteps);
  return { points: points.filter(({ cost }) => cost < Infinity), evaluations: local.evaluations };
}
