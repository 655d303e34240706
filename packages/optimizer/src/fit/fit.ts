import { InputError, type Model, type Stack, type Warning } from '@fss-stack/core';
import type { Design, Values, Variable } from '../design.js';
import { createRandom } from '../random.js';
import { runWithPauses, type Steps } from '../tasks/steps.js';
import { currentValues, isFree, variablesAtBounds } from '../variables.js';
import type { Progress, SearchResult } from '../verdict.js';
import { compareTraces, type Comparison } from './compare.js';
import { misfitOf } from './misfit.js';
import { distance, FitProblem, type Fitted, type Point, type Range } from './problem.js';
import { filterTrace, type Trace } from './trace.js';
import { standardErrors } from './uncertainty.js';

/** How to fit a design to data. */
export interface FitOptions {
  /** The model that the fit ends on. */
  readonly model: Model;
  /** A cheap model on which to look for the right valley first. `model` itself where absent. */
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
  readonly seed: number;
  readonly warnings: readonly Warning[];
}

/** The most points of a trace that are used while exploring, and to finish. */
const EXPLORED_POINTS = 100;
const FINISHED_POINTS = 4001;
/** The cheap model's best valley can be the wrong one, so up to this many are finished. */
const VALLEYS = 3;

function thinned(traces: readonly Trace[], most: number): Trace[] {
  return traces.map((trace) => {
    const stride = Math.ceil(trace.frequenciesHz.length / most);
    return filterTrace(trace, (_, at) => at % stride === 0);
  });
}

function chosenVariables(
  { variables }: Pick<Design, 'variables'>,
  only?: readonly string[],
): Variable[] {
  const free = variables.filter(isFree);
  const names = free.map(({ name }) => name);
  const stranger = only?.find((name) => !names.includes(name));
  if (free.length === 0 || only?.length === 0) {
    const message =
      'There is nothing to fit. Make what is unknown a variable with a range, such as "eps: { min: 3, max: 4 }".';
    throw new InputError('no-variables', message, 'variables');
  }
  if (stranger !== undefined) {
    const message = `${stranger} is not a free variable. The design has ${names.join(', ')}.`;
    throw new InputError('invalid-option', message, 'only');
  }
  return free.filter(({ name }) => only?.includes(name) ?? true);
}

/** The design's own values, and then random ones. */
function startsFor(problem: FitProblem, chosen: Variable[], start: Values, seed: number): Point[] {
  const random = createRandom(seed);
  const draw = (variable: Variable): number =>
    'values' in variable
      ? variable.values[random.integer(variable.values.length)]
      : variable.min + random.uniform() * (variable.max - variable.min);
  const drawn = Array.from({ length: Math.min(12 * chosen.length, 96) }, () => ({
    ...start,
    ...Object.fromEntries(chosen.map((variable) => [variable.name, draw(variable)])),
  }));
  return [start, ...drawn].map((values) => problem.pointOf(values));
}

/** Of equally good points, the earlier wins: what the data cannot tell keeps the design's value. */
const isBetter = (a: Fitted, b: Fitted): boolean =>
  a.sumOfSquares < b.sumOfSquares * (1 - 1e-3) - 1e-18;

function bestValleys(found: readonly Fitted[], chosen: readonly Variable[]): Fitted[] {
  const isSame = (a: Fitted, b: Fitted): boolean =>
    !(isBetter(a, b) || isBetter(b, a)) ||
    (distance(a.x, b.x) < 0.05 &&
      chosen.every((one) => !('values' in one) || a.held[one.name] === b.held[one.name]));
  const valleys: Fitted[] = [];
  let left = found.filter(({ sumOfSquares }) => sumOfSquares < Infinity);
  while (left.length > 0 && valleys.length < VALLEYS) {
    const best = left.reduce((most, one) => (isBetter(one, most) ? one : most));
    valleys.push(best);
    left = left.filter(
      (one) => !isSame(one, best) && one.sumOfSquares < 10 * valleys[0].sumOfSquares,
    );
  }
  return valleys;
}

function* search(
  problem: FitProblem,
  starts: readonly Point[],
  chosen: readonly Variable[],
  traces: readonly Trace[],
  { model, explorer = model, tolerance, onProgress }: FitOptions,
): Steps<Point> {
  const report = (stage: string, fraction: number): void =>
    onProgress?.({ stage, fraction, evaluations: problem.evaluations });
  const coarse = misfitOf(thinned(traces, EXPLORED_POINTS), tolerance);
  const found: Fitted[] = [];
  for (const start of explorer.near ? starts.slice(0, 1) : starts) {
    if (yield) break;
    report(`explore (${explorer.name})`, (0.5 * found.length) / starts.length);
    found.push(yield* problem.descend(start, explorer, coarse, 1e-5));
  }
  const valleys = bestValleys(found, chosen);
  const fine = misfitOf(thinned(traces, FINISHED_POINTS), tolerance);
  let best: Fitted = { ...(valleys[0] ?? starts[0]), sumOfSquares: Infinity };
  for (const [at, valley] of valleys.entries()) {
    if (yield) break;
    report(`finish (${model.name})`, 0.5 + (0.5 * at) / valleys.length);
    const finished = yield* problem.descend(valley, model, fine, 1e-9);
    if (isBetter(finished, best)) best = finished;
  }
  return best;
}

function doubtsOn(
  loose: readonly string[],
  atBounds: FitResult['atBounds'],
  rmsError: number,
): Warning[] {
  const bounds = atBounds.map(({ name, bound }) => `${name} is on its ${bound}`);
  const doubts: [boolean, string, string][] = [
    [
      loose.length > 0,
      'not-determined',
      `The data does not determine ${loose.join(', ')}. Fit fewer variables, or use more data.`,
    ],
    [bounds.length > 0, 'at-bounds', `${bounds.join(', and ')}. The true value may lie beyond.`],
    [
      rmsError > 0.05,
      'poor-fit',
      `The fit leaves an rms error of ${rmsError.toPrecision(2)}, so its values may mean little. Check the ports, the normalization and the reference planes.`,
    ],
  ];
  return doubts.filter(([holds]) => holds).map(([, code, message]) => ({ code, message }));
}

/**
 * Finds the values of a design's variables at which its response lies nearest to the data, in the
 * least-squares sense. It needs no starting guess, ignores the mask, and never ends on a worse fit
 * than it began with. The same seed gives the same values.
 */
export async function fitToData(
  design: Pick<Design, 'variables' | 'build'>,
  traces: readonly Trace[],
  options: FitOptions,
): Promise<FitResult> {
  const { model, seed = 1, tolerance, signal, timeLimitSeconds = Infinity } = options;
  const deadline = performance.now() + 1000 * timeLimitSeconds;
  const start = currentValues(design).values;
  const chosen = chosenVariables(design, options.only);
  const before = compareTraces(design.build(start), traces, model, { tolerance });
  const ranges = chosen.filter((variable): variable is Range => !('values' in variable));
  const problem = new FitProblem(design.build, ranges);
  let stopped: FitResult['stopped'];
  const steps = search(problem, startsFor(problem, chosen, start, seed), chosen, traces, options);
  const point = await runWithPauses(steps, () => {
    stopped ??= signal?.aborted
      ? 'aborted'
      : performance.now() > deadline
        ? 'time-limit'
        : undefined;
    return stopped !== undefined;
  });

  const reached = compareTraces(design.build(problem.valuesAt(point)), traces, model, {
    tolerance,
  });
  const [variables, after] =
    reached.rmsError < before.rmsError ? [problem.valuesAt(point), reached] : [start, before];
  const end = problem.pointOf(variables);
  const misfit = misfitOf(thinned(traces, FINISHED_POINTS), tolerance);
  const shares = stopped ? [] : standardErrors(problem.around(end, model, misfit), end.x);
  const errors = shares.map((share, at) => ({ ...ranges[at], share }));
  const loose = errors.filter(({ share }) => share > 0.2).map(({ name }) => name);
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
    stack: design.build(variables),
    before,
    after,
    atBounds,
    ...(stopped && { stopped }),
    seed,
    evaluations: problem.evaluations,
    warnings: [...after.warnings, ...doubtsOn(loose, atBounds, after.rmsError)],
  };
}
