import { InputError, Interrupted, SAMPLE, validateStack } from '@fss-stack/core';
import type { Model, SamplerScope, Stack, Warning } from '@fss-stack/core';
import { inSlices } from '@fss-stack/core/internal';
import { currentValues, isFree, variablesAtBounds } from '../design/check.js';
import type { Design, Progress, SearchResult, Values, Variable } from '../design/design.js';
import { decibels } from '../design/quantities.js';
import { needsFullwave, mayBeRefused } from '../design/rules.js';
import { SampleBuffer } from '../mask/limits.js';
import {
  leastSquares,
  standardErrors,
  type LeastSquaresOptions,
} from '../numerics/least-squares.js';
import { checkSeed } from '../numerics/random.js';
import { dot, type Residuals } from '../numerics/residuals.js';
import type { Steps } from '../numerics/steps.js';
import { candidateAt, problemIn, separation } from '../search/problem.js';
import type {
  Candidate,
  CostFunction,
  DesignStartSource,
  Evaluator,
  LocalOptions,
} from '../search/problem.js';
import { asCoarse, isOutOfRange } from '../search/coarse-model.js';
import { plansFrom, Search } from '../search/search.js';
import { Budget } from '../search/budget.js';
import { Session } from '../search/session.js';
import { DesignSpace } from '../search/space.js';
import { LocalSearch } from '../search/local-search.js';
import type { ExplorePlan } from '../search/work.js';
import { COARSE, FITTING, PHASES, SHAPES, STOPPING } from '../tuning.js';
import { compareTraces, type Comparison } from './compare.js';
import {
  checkTraces,
  differenceAt,
  filterTrace,
  frequenciesOf,
  incidenceOf,
  incidencesOf,
} from './trace.js';
import { isSameIncidence } from './trace.js';
import type { Trace } from './trace.js';

/** How to fit a design to data. */
export interface FitOptions {
  /** The model that the fit ends on. */
  readonly model: Model;
  /** A cheap model on which to look for the right basin first. `model` where absent, and for shapes. */
  readonly explorer?: Model;
  /** The names of the variables to fit. Where absent, all that are free. */
  readonly only?: readonly string[];
  /** 1 where absent. */
  readonly seed?: number;
  /** The error that `fullwave` may leave in an S-parameter. */
  readonly tolerance?: number;
  readonly timeLimitSeconds?: number;
  /** Ends the fit early, with the best values so far. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** A design fitted to data. Values are in SI units. */
export interface FitResult extends Pick<SearchResult, 'atBounds' | 'stopped' | 'evaluations'> {
  /** Of all variables, before and after. */
  readonly start: Values;
  readonly variables: Values;
  /** The names of those that were fitted. */
  readonly fitted: readonly string[];
  /**
   * One standard deviation of each fitted range that the data determines. It takes what is left
   * of the difference for independent noise, so it does not cover a fault of model or calibration.
   */
  readonly standardErrors: Values;
  readonly stack: Stack;
  readonly before: Comparison;
  readonly after: Comparison;
  /** False where the fit was stopped before the model asked for had solved `stack`. A warning says more. */
  readonly verified?: false;
  readonly seed: number;
  readonly warnings: readonly Warning[];
}

/** The traces of one incidence, with the place of each of their points in a sampler's output. */
interface DataAtIncidence {
  readonly scope: SamplerScope;
  readonly frequenciesHz: Float64Array;
  readonly rows: readonly { readonly trace: Trace; readonly offsets: readonly number[] }[];
}

/** Sorts the data by incidence, and thins each trace to at most so many points. */
function dataByIncidence(traces: readonly Trace[], most: number): DataAtIncidence[] {
  return incidencesOf(traces).map((incidence) => {
    const whole = traces.filter((trace) => isSameIncidence(incidenceOf(trace), incidence));
    const own = whole.map((trace) => {
      const stride = Math.ceil(trace.frequenciesHz.length / most);
      return filterTrace(trace, (_, at) => at % stride === 0);
    });
    const all = frequenciesOf(whole);
    const frequenciesHz = Float64Array.from(frequenciesOf(own));
    const places = new Map([...frequenciesHz].map((hertz, at) => [hertz, at * SAMPLE.stride]));
    const rows = own.map((trace) => ({
      trace,
      offsets: trace.frequenciesHz.map((hz) => (places.get(hz) ?? 0) + SAMPLE[trace.parameter]),
    }));
    return { scope: { incidence, bandsHz: [[all[0], all[all.length - 1]]] }, frequenciesHz, rows };
  });
}

function chosenVariables(
  { variables }: Pick<Design, 'variables'>,
  only?: readonly string[],
): Variable[] {
  const free = variables.filter(isFree);
  const names = free.map(({ name }) => name);
  const unknown = only?.find((name) => !names.includes(name));
  if (free.length === 0 || only?.length === 0) {
    const message =
      'There is nothing to fit. Make what is unknown a variable with a range, such as "eps: { min: 3, max: 4 }".';
    throw new InputError('no-variables', message, 'variables');
  }
  if (unknown !== undefined) {
    const message = `${unknown} is not a free variable. The design has ${names.join(', ')}.`;
    throw new InputError('invalid-option', message, 'only');
  }
  return free.filter(({ name }) => only?.includes(name) ?? true);
}

/** The sum of the squared differences from the data, in decibels, with its residuals. */
class DataMisfit implements CostFunction {
  private readonly samples = new SampleBuffer();

  constructor(
    private readonly waves: readonly DataAtIncidence[],
    private readonly on: Evaluator,
    private readonly options?: LeastSquaresOptions,
  ) {}

  residualsAt(x: Float64Array): Residuals | undefined {
    const stack = this.on.space.stackAt(x);
    if (!stack) return undefined;
    this.on.count();
    const values: number[] = [];
    this.waves.forEach(({ frequenciesHz, rows }, index) => {
      this.samples.take(this.on.samplerOf(stack, index), frequenciesHz);
      for (const { trace, offsets } of rows) {
        const { polarization = 'TE', projection } = trace;
        const projectionKey = `${projection?.incoming} ${projection?.into}`;
        const samples = this.samples.of({ polarization, projection, projectionKey });
        offsets.forEach((offset, at) => {
          values.push(...differenceAt(trace, at, [samples[offset], samples[offset + 1]]));
        });
      }
    });
    return values.every(Number.isFinite) ? { values } : undefined;
  }

  costAt(x: Float64Array): number {
    const values = this.residualsAt(x)?.values;
    return values ? decibels(dot(values, values) + FITTING.floor) : Infinity;
  }

  *minimize(point: Float64Array, { axes, maxDistance = 1 }: LocalOptions): Steps<Candidate> {
    const { start, expand } = this.on.space.subspace(point, axes);
    const { x, sumOfSquares } = yield* leastSquares(
      (at) => (separation(at, start) > maxDistance ? undefined : this.residualsAt(expand(at))),
      start,
      { maxIterations: FITTING.iterations, ...this.options },
    );
    return { x: expand(x), cost: decibels(sumOfSquares + FITTING.floor) };
  }
}

/** Of tied points, the earlier wins: what the data cannot tell keeps the design's value. */
function bestFitOf(points: readonly Candidate[]): Candidate {
  return points.reduce((best, point) => (point.cost < best.cost - FITTING.tieDb ? point : best));
}

function bestBasins(ends: readonly Candidate[], space: DesignSpace): Candidate[] {
  const { most, windowDb, distance } = FITTING.basins;
  const isSame = (a: Candidate, b: Candidate): boolean =>
    Math.abs(a.cost - b.cost) <= FITTING.tieDb ||
    (separation(a.x, b.x) < distance && space.discrete.every((axis) => a.x[axis] === b.x[axis]));
  const basins: Candidate[] = [];
  for (let left = ends; left.length > 0 && basins.length < most;) {
    const best = bestFitOf(left);
    basins.push(best);
    left = left.filter((end) => !isSame(end, best) && end.cost < basins[0].cost + windowDb);
  }
  return basins;
}

/** For a costly model: one descent a task, and each random one from the best of several draws. */
function plansOfBestDraws(given: Candidate[], count: number): ExplorePlan<DesignStartSource>[] {
  const [plan] = plansFrom([], 1);
  const source = { kind: 'random', draws: FITTING.shapes.starts.draws } as const;
  return [...plansFrom(given, 0), ...Array.from({ length: count }, () => ({ ...plan, source }))];
}

function unverifiedFit(asked: Model, instead: string): Warning {
  const message = `The fit is not verified, since it was stopped before ${asked.name} had solved its result. ${instead}.`;
  return { code: 'not-verified', message };
}

function fitWarnings(loose: string[], atBounds: FitResult['atBounds'], rms: number): Warning[] {
  const warnings: Warning[] = [];
  if (loose.length > 0) {
    const message = `The data does not determine ${loose.join(', ')}. Fit fewer variables, or use more data.`;
    warnings.push({ code: 'not-determined', message });
  }
  if (atBounds.length > 0) {
    const bounds = atBounds.map(({ name, bound }) => `${name} is on its ${bound}`).join(', and ');
    warnings.push({ code: 'at-bounds', message: `${bounds}. The true value may lie beyond.` });
  }
  if (rms > FITTING.poorRmsError) {
    const message = `The fit leaves an rms error of ${rms.toPrecision(2)}, so its values may mean little. Check the ports, the normalization and the reference planes.`;
    warnings.push({ code: 'poor-fit', message });
  }
  return warnings;
}

/**
 * Finds the values of a design's variables at which its response lies nearest to the data, in the
 * least-squares sense. It needs no starting guess, ignores the mask, and never ends on a worse fit
 * than it began with. The same seed gives the same values. It rejects with `Interrupted` only where it
 * is stopped before any model has solved the design as it stands.
 */
export async function fitToData(
  design: Pick<Design, 'variables' | 'build'>,
  traces: readonly Trace[],
  options: FitOptions,
): Promise<FitResult> {
  const { model, explorer = model, seed = 1, tolerance, signal, onProgress } = options;
  checkSeed(seed);
  // A fit takes a limit that has already run out, and stops at once.
  const timeLimitSeconds = Math.max(options.timeLimitSeconds ?? Infinity, Number.MIN_VALUE);
  const budget = new Budget(timeLimitSeconds, signal);
  const start = currentValues(design).values;
  const chosen = chosenVariables(design, options.only);
  const stackAtStart = design.build(start);
  validateStack(stackAtStart);
  checkTraces(traces, stackAtStart.exit);
  const held = (variable: Variable): Variable =>
    chosen.includes(variable) ? variable : { name: variable.name, values: [start[variable.name]] };
  const space = new DesignSpace(
    { variables: design.variables.map(held), build: design.build, incidences: [], mask: [] },
    { isLinear: true },
  );
  const [thin, full] = [FITTING.explore, FITTING.finish].map(({ points }) =>
    dataByIncidence(traces, points),
  );
  const others = mayBeRefused(stackAtStart) ? space.scatteredStacks(COARSE.rangeDraws) : [];
  const scopes = full.map(({ scope }) => scope);
  const isShaped =
    needsFullwave(stackAtStart) || isOutOfRange({ coarse: explorer, fine: model }, others, scopes);
  const compareAt = (values: Values, within = budget): Promise<Comparison | undefined> =>
    within.untilEnd(
      inSlices(() => compareTraces(design.build(values), traces, model, { tolerance })),
    );
  const secondsLeft = (keep = 0): number =>
    Math.max(timeLimitSeconds - budget.seconds - keep, Number.MIN_VALUE);

  const hasStandIn = explorer !== model && !isShaped;
  const firstLimit = Math.max(STOPPING.fit.firstShare * timeLimitSeconds, Number.MIN_VALUE);
  const first = hasStandIn ? new Budget(firstLimit, signal) : budget;
  const before = await compareAt(start, first);
  if (!before) {
    if (!hasStandIn) throw new Interrupted();
    const rest = { ...options, model: explorer, timeLimitSeconds: secondsLeft() };
    const rough = await fitToData(design, traces, rest);
    const warning = unverifiedFit(model, `It was made on the ${explorer.name} model`);
    const stopped = rough.stopped ?? first.stopped;
    return { ...rough, stopped, verified: false, warnings: [warning, ...rough.warnings] };
  }
  const lastSeconds = STOPPING.fit.lastFactor * budget.seconds;
  const session = new Session({ timeLimitSeconds: secondsLeft(lastSeconds), signal, onProgress });

  const { explore, finish, starts, mapping } = isShaped ? FITTING.shapes : FITTING;
  const differenceStep = isShaped ? SHAPES.leastSquares.differenceStep : undefined;
  const problem = problemIn(space, {
    scopes: full.map(({ scope }) => ({ ...scope, tolerance })),
    costFunction: (on) =>
      new DataMisfit(full, on, { relativeGain: finish.relativeGain, differenceStep }),
    descentFunction: (on) =>
      new DataMisfit(thin, on, { relativeGain: explore.relativeGain, differenceStep }),
  });
  const coarse = asCoarse(isShaped ? model : explorer);
  const settings = { coarse, fine: model, modelTolerance: tolerance, seed };
  const search = new Search(problem, session, settings);
  const given = candidateAt(space.pointOf(start));
  const count = Math.min(starts.perVariable * chosen.length, starts.most);
  const plans = isShaped ? plansOfBestDraws([given], count) : plansFrom([given], count);
  const basins = bestBasins(await search.explore(PHASES.fit.explore, plans), space);
  const finished = await search.finish(PHASES.fit.finish, basins, () => mapping);

  let [variables, after, isVerified] = [start, before, true];
  if (basins.length > 0) {
    const values = space.valuesAt(bestFitOf(finished.length > 0 ? finished : basins).x);
    const reached = await compareAt(values);
    if (!reached) [variables, isVerified] = [values, false];
    else if (reached.rmsError < before.rmsError) [variables, after] = [values, reached];
  }
  const stack = design.build(variables);
  const local = new LocalSearch(problem, model);
  function* sharesOfRanges(): Steps<number[]> {
    const misfit = new DataMisfit(
      full,
      yield* inSlices(() => local.evaluator(space, stack, { tolerance })),
    );
    const { start: x, expand } = space.subspace(space.pointOf(variables));
    return yield* standardErrors((at) => misfit.residualsAt(expand(at)), x, differenceStep);
  }
  const ranges = chosen.filter((variable) => !('values' in variable)) as Extract<
    Variable,
    { min: number }
  >[];
  const isCutShort = budget.stopped ?? session.budget.stopped;
  const shares = isCutShort ? [] : await budget.untilEnd(sharesOfRanges());
  const errors = (shares ?? []).map((share, at) => ({ ...ranges[at], share }));
  const stopped = budget.stopped ?? session.budget.stopped;
  const loose = errors
    .filter(({ share }) => share > FITTING.undeterminedShare)
    .map(({ name }) => name);
  const atBounds = variablesAtBounds(ranges, variables);
  return {
    start,
    variables,
    fitted: chosen.map(({ name }) => name),
    standardErrors: Object.fromEntries(
      errors
        .filter(({ share }) => share < Infinity)
        .map(({ name, min, max, share }) => [name, share * (max - min)]),
    ),
    stack,
    before,
    after,
    atBounds,
    ...(stopped && { stopped }),
    ...(!isVerified && { verified: false }),
    seed,
    evaluations: session.budget.evaluations + local.evaluations,
    warnings: isVerified
      ? [...after.warnings, ...fitWarnings(loose, atBounds, after.rmsError)]
      : [unverifiedFit(model, 'The comparison is that of the values which it began with')],
  };
}
