// The one search behind optimising, synthesis, centring and fitting: explore and refine on a coarse
// model, screen and finish on a surrogate of the fine model, and verify. See docs/internals/search.md.
import { isSheet, type Model, type Warning } from '@fss-stack/core';
import { LOWEST_ORDER_TOLERANCE } from '@fss-stack/core/internal';
import { variablesAtBounds } from '../design/check.js';
import type { Progress, SearchResult } from '../design/design.js';
import { checkFabrication, needsFullwave } from '../design/rules.js';
import {
  COARSE,
  EXPLORE,
  FOIL,
  MODEL_TOLERANCE,
  PHASES,
  PROGRESS_PER_BATCH,
  SHAPES,
  SPACE_MAPPING,
} from '../tuning.js';
import type { Budget } from './budget.js';
import type { CoarseModel } from './coarse-model.js';
import { bestFirst } from './problem.js';
import type { Candidate, DesignStartSource, Method, SearchProblem } from './problem.js';
import { Session } from './session.js';
import { bestInWindUp, unjudged } from './wind-up.js';
import { LocalSearch, performSearchTask } from './local-search.js';
import type { ExplorePlan, ExploreWork, LocalAccuracy, Refined, RefineWork } from './work.js';
import type { SearchWork, SpaceMapping, Verified } from './work.js';

/** One descent from each given point and from `count` random ones, for an objective with no targets. */
export function plansFrom(
  given: readonly Candidate[],
  count: number,
): ExplorePlan<DesignStartSource>[] {
  const { startsPerTask } = EXPLORE;
  const targetSchedule = [{ cost: 0, extraMarginDb: 0 }];
  return [
    ...given.map(({ x }) => ({ source: { kind: 'point', x } as const, count: 1, targetSchedule })),
    ...Array.from({ length: Math.ceil(count / startsPerTask) }, (_, task) => ({
      source: { kind: 'random', draws: 1 } as const,
      count: Math.min(startsPerTask, count - task * startsPerTask),
      targetSchedule,
    })),
  ];
}

export interface SearchSettings {
  readonly coarse: CoarseModel;
  /** The model that the search ends on. */
  readonly fine: Model;
  /** The error allowed in an S-parameter while the fine model is searched. */
  readonly modelTolerance?: number;
  readonly method?: Method;
  readonly seed: number;
}

/** The part of a job that some stages belong to. */
export interface SearchPhase {
  /** The share of the time limit by which it must end. */
  readonly timeShare: number;
  /** The fraction of the job that it leads to. */
  readonly progress: number;
  /** Follows the name of each stage in the progress display, as `3 sheets` does. */
  readonly label?: string;
  /** Whether its tasks are better done on this thread than by the executor. */
  readonly staysHere?: boolean;
}

/** The state of one search, and its stages. A stage leaves out what the budget does not cover. */
export class Search<Point extends Candidate, StartSource> {
  readonly budget: Budget;
  private starts = 0;
  private incumbent?: { readonly point: Point; readonly shown: NonNullable<Progress['best']> };

  constructor(
    readonly problem: SearchProblem<Point, StartSource>,
    private readonly session: Session,
    readonly settings: SearchSettings,
  ) {
    this.budget = session.budget;
  }

  /** Whether the coarse model differs from the fine one, on which its basins must be found again. */
  get isTwoLevel(): boolean {
    const { coarse, fine } = this.settings;
    return coarse.model !== fine || coarse.relativeEffort > 1;
  }

  /** Descends from many starts, and gives the ends. */
  explore(
    phase: SearchPhase,
    plans: readonly ExplorePlan<StartSource>[],
    { model, relativeEffort } = this.settings.coarse,
  ): Promise<Point[]> {
    const share = Math.min(1, COARSE.fullStartsEffort / relativeEffort);
    const work = plans.map((plan): ExploreWork<StartSource> => {
      const count = Math.ceil(share * plan.count);
      const first = (this.starts += count) - count;
      return { ...plan, kind: 'explore', first, count, isExpensiveModel: relativeEffort > 1 };
    });
    return this.run('explore', phase, model, work);
  }

  /** Takes each start to the bottom of its basin on the coarse model, or gives up at its cutoff. */
  refine(
    phase: SearchPhase,
    starts: readonly Point[],
    accuracy: LocalAccuracy,
    cutoffOf?: (start: Point) => number,
  ): Promise<Refined<Point>[]> {
    const { model, relativeEffort } = this.settings.coarse;
    const work = starts.map((start) => {
      const mapping = this.needsFullwave(start) ? SHAPES.refine : { maxSteps: COARSE.descentSteps };
      const by =
        relativeEffort > 1
          ? ({ kind: 'surrogate', ...SCREENING, ...mapping } as const)
          : ({ kind: 'model', ...accuracy } as const);
      return { kind: 'refine', start, by, cutoff: cutoffOf?.(start) } as const;
    });
    return this.run('refine', phase, model, work);
  }

  /** The same on the fine model's lowest order, whose ranking may differ from the coarse one. */
  screen(
    phase: SearchPhase,
    starts: readonly Point[],
    optionsOf?: MappingOptions<Point>,
  ): Promise<Refined<Point>[]> {
    return this.minimizeOnSurrogate('screen', phase, starts, SCREENING, optionsOf);
  }

  /**
   * The same on the converged fine model. Thick metal is slow to solve exactly, so such stacks are
   * finished on its quick model, and then the best of them is corrected.
   */
  async finish(
    phase: SearchPhase,
    starts: readonly Point[],
    optionsOf?: MappingOptions<Point>,
  ): Promise<Refined<Point>[]> {
    const { modelTolerance } = this.settings;
    const mapping = { ...SPACE_MAPPING.finish, modelTolerance };
    const hasFoil = starts.some((start) =>
      this.problem
        .spaceOf(start)
        .stackAt(start.x)
        ?.layers.some((layer) => isSheet(layer) && layer.thickness),
    );
    if (!hasFoil || !this.settings.fine.near) {
      return this.minimizeOnSurrogate('finish', phase, starts, mapping, optionsOf);
    }
    const tolerance = modelTolerance ?? MODEL_TOLERANCE.usual;
    const quick = {
      ...mapping,
      modelTolerance: Math.max(tolerance, FOIL.networkTolerance),
      foil: 'network',
    } as const;
    const onExactMetal = (start: Point, maxAnchors: number): Promise<Refined<Point>[]> => {
      const exact = { ...mapping, modelTolerance: FOIL.toleranceFactor * tolerance };
      const options = { ...exact, ...optionsOf?.(start), maxAnchors };
      options.costTolerance *= FOIL.costFactor;
      return this.minimizeOnSurrogate('finish', phase, [start], exact, () => options);
    };
    // One start of squares has no others to be ranked against, and is near enough as it is.
    if (starts.length === 1 && !this.needsFullwave(starts[0])) {
      return onExactMetal(starts[0], FOIL.maxAnchors.alone);
    }
    const found = await this.minimizeOnSurrogate('finish', phase, starts, quick, optionsOf);
    const [best] = bestFirst(found);
    if (!best) return found;
    const [corrected] = await onExactMetal(best, FOIL.maxAnchors.afterNetworks);
    if (!corrected || corrected.cost === Infinity) return found;
    // The others are taken to gain or lose as much.
    const change = Number.isFinite(best.cost) ? corrected.cost - best.cost : 0;
    return found.map((each) =>
      each === best
        ? { ...corrected, startedAt: best.startedAt }
        : { ...each, cost: each.cost + change },
    );
  }

  /** The verdicts of the fine model on some points as they are; on its lowest order, by default. */
  evaluateOnFine(
    phase: SearchPhase,
    points: readonly Point[],
    tolerance?: number,
    cutoffOf?: (point: Point) => number,
  ): Promise<Verified<Point>[]> {
    const modelTolerance = tolerance ?? LOWEST_ORDER_TOLERANCE;
    const work = points.map(
      (start) => ({ kind: 'verify', start, modelTolerance, cutoff: cutoffOf?.(start) }) as const,
    );
    return this.run(tolerance ? 'verify' : 'screen', phase, this.settings.fine, work);
  }

  /**
   * The verdict on one point, found on this thread. This may go on into the wind-up of a budget that
   * is spent, and `extraMs` beyond, and gives nothing where that is too short.
   */
  async verifyInProcess(
    start: Point,
    modelTolerance: number,
    { model = this.settings.fine, extraMs = 0 } = {},
  ): Promise<Verified<Point> | undefined> {
    const local = new LocalSearch(this.problem, model);
    const steps = local.verify({ kind: 'verify', start, modelTolerance });
    const verified = await this.budget.untilEnd(steps, extraMs);
    this.budget.evaluations += local.evaluations;
    return verified;
  }

  /**
   * Verifies the finalists, and gives the best; the first of equals. Where the budget does not cover
   * that, the point has a `roughModel`.
   */
  async verifyBest(finalists: readonly Point[], modelTolerance: number): Promise<Verified<Point>> {
    const { budget, problem, settings } = this;
    this.session.report(`verify (${settings.fine.name})`, PHASES.verify.progress);
    const isOnTime = !budget.isSpent() && !budget.stopped;
    let verified: Verified<Point>[] | undefined;
    if (isOnTime) {
      const phase = { ...PHASES.verify, staysHere: finalists.length === 1 };
      // The last is the likeliest to win, so it goes first.
      verified = (
        await this.evaluateOnFine(phase, finalists.toReversed(), modelTolerance)
      ).reverse();
      const isWhole = verified.length === finalists.length || !budget.stopped;
      if (isWhole && verified.length > 0) return bestFirst(verified)[0];
    }
    const best = budget.stopped
      ? await bestInWindUp(finalists, { ...settings, modelTolerance, problem, budget }, verified)
      : undefined;
    // Where the solver refuses them all, verifying one throws its reason.
    return (
      best ??
      (await this.verifyInProcess(finalists[0], modelTolerance)) ??
      unjudged(bestFirst(finalists)[0], settings.fine)
    );
  }

  /** Those of a verdict. It aims below the search's tolerance, and to miss only that aim is no fault. */
  warningsOf({ warnings, errorEstimate = Infinity }: Verified<Point>): readonly Warning[] {
    if (errorEstimate > (this.settings.modelTolerance ?? MODEL_TOLERANCE.usual)) return warnings;
    return warnings.filter(({ code }) => !OF_ACCURACY.includes(code));
  }

  /** The result of a search that ends on this point. It is also the last report of progress. */
  resultOf(winner: Verified<Point>): SearchResult {
    const { budget } = this;
    const { verdict, errorEstimate, roughModel } = winner;
    const { design } = this.problem.spaceOf(winner);
    const { fine } = this.settings;
    const best = { ...this.describe(winner, fine), model: roughModel ?? fine.name };
    const { model, variables, stack } = best;
    this.session.report(`verify (${model})`, 1, { ...best, marginDb: verdict.marginDb });
    return {
      model,
      ...verdict,
      variables,
      stack,
      atBounds: variablesAtBounds(design.variables, variables),
      ...(budget.stopped && { stopped: budget.stopped }),
      ...(roughModel && { verified: false }),
      ...(errorEstimate !== undefined && { errorEstimate }),
      seed: this.settings.seed,
      evaluations: budget.evaluations,
      seconds: budget.seconds,
      warnings: [...this.warningsOf(winner), ...checkFabrication(stack, design.fabrication)],
    };
  }

  /** Takes each start to the bottom of its basin on the fine model, by space mapping. */
  minimizeOnSurrogate(
    stage: string,
    phase: SearchPhase,
    starts: readonly Point[],
    mapping: SpaceMapping,
    optionsOf?: MappingOptions<Point>,
  ): Promise<Refined<Point>[]> {
    const work = starts.map((start): RefineWork<Point> => {
      const { cutoff, ...options } = optionsOf?.(start) ?? {};
      return { kind: 'refine', start, by: { kind: 'surrogate', ...mapping, ...options }, cutoff };
    });
    return this.run(stage, phase, this.settings.fine, work);
  }

  private needsFullwave(point: Point): boolean {
    const stack = this.problem.spaceOf(point).stackAt(point.x);
    return stack !== undefined && needsFullwave(stack);
  }

  /** All that the tasks of one stage find, in the order of the tasks. */
  private async run<Found extends Point>(
    stage: string,
    { timeShare, progress, label, staysHere }: SearchPhase,
    model: Model,
    work: readonly SearchWork<Point, StartSource>[],
  ): Promise<Found[]> {
    const { session, problem } = this;
    if (work.length === 0 || this.budget.isSpent(timeShare)) return [];
    const source = problem.objective.scopes.length > 0 ? model.name : 'objective';
    const name = [stage, label, `(${source})`].filter(Boolean).join(' ');
    const from = session.fraction;
    const step = (PROGRESS_PER_BATCH * (progress - from)) / work.length;
    const report = (done: number): void =>
      session.report(name, from + done * step, this.incumbent?.shown);
    report(0);
    const { method = 'auto', seed } = this.settings;
    const common = { problemName: problem.name, model: model.name, method, seed };
    const results = await session.run({
      tasks: work.map((each) => ({ ...each, ...common })),
      perform: (task) => performSearchTask(task, problem, model),
      staysHere: staysHere || problem.name === undefined,
      timeShare,
      // A first solve that is interrupted leaves nothing, and these stages have no design to fall back on.
      mayOverrun: stage === 'explore',
      onResult: ({ points, evaluations }, done) => {
        this.budget.evaluations += evaluations;
        for (const point of points) this.consider(point, model);
        report(done);
      },
    });
    return results.flatMap(({ points }) => points as Found[]);
  }

  /** Keeps the design to show. One on the coarse model never displaces one on the fine model. */
  private consider(point: Point, model: Model): void {
    const { incumbent, problem } = this;
    const isBetter =
      !incumbent ||
      (incumbent.shown.model === model.name
        ? (problem.isBetter?.(point, incumbent.point) ?? point.cost < incumbent.point.cost)
        : model === this.settings.fine);
    if (!isBetter) return;
    const margin = problem.objective.isMargin && { marginDb: -point.cost };
    this.incumbent = { point, shown: { ...this.describe(point, model), ...margin } };
  }

  private describe(point: Point, model: Model): NonNullable<Progress['best']> {
    const space = this.problem.spaceOf(point);
    const values = point.values ?? space.valuesAt(point.x);
    const variables = this.problem.variablesOf?.(point) ?? values;
    return { model: model.name, variables, stack: space.design.build(values) };
  }
}

/** What a job sets for the space mapping from one start. */
export type MappingOptions<Point> = (start: Point) => Partial<SpaceMapping> & { cutoff?: number };

/** The warnings that say no more than `errorEstimate` does. */
const OF_ACCURACY = ['not-converged', 'approximate-thickness'];
const SCREENING = { ...SPACE_MAPPING.screen, modelTolerance: LOWEST_ORDER_TOLERANCE };
