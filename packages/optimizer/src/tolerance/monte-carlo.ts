// The Monte Carlo run itself. Samples are counted and dropped, so its memory does not grow with them.
import type { Model, Stack } from '@fss-stack/core';
import { inSlices, layerName } from '@fss-stack/core/internal';
import type { Design } from '../design/design.js';
import { unlessInterrupted, type Steps } from '../numerics/steps.js';
import type { SearchPhase } from '../search/search.js';
import { Session, type Task } from '../search/session.js';
import { MONTE_CARLO } from './tuning.js';
import type { AnySensitivity, EnvelopeCurve } from './analyze.js';
import { envelopeTask, type EnvelopeTask } from './envelope.js';
import { asBuilt, deviatesOf, errorSourcesOf, isSlowToVary } from './errors.js';
import { LOAD_ELEMENTS, marginUnit } from './errors.js';
import { repaysQuadratic } from './quadratic-response.js';
import { studyFor, worstMargins, type StudySetup, type ToleranceStudy } from './study.js';

/** What some samples add up to. Each list has one entry a band. */
export interface Tally {
  samples: number;
  passed: number;
  readonly bandsPassed: number[];
  readonly marginSums: number[];
  readonly worstMargins: number[];
  /** Of the samples that both the surrogate and the model judged. */
  compared: number;
  disagreements: number;
  largestError: number;
  squaredErrors: number;
}

interface SamplesTask extends Task, StudySetup {
  readonly kind: 'samples';
  readonly first: number;
  readonly count: number;
  /** The model itself judges a sample whose margin on the surrogate is nearer to zero than this. */
  readonly surrogateError: number;
  /** Whether a quadratic model judges the samples that are clear of the limits. */
  readonly usesQuadratic: boolean;
  /** Whether the samples are enough to repay interpolating the surrogate in the errors. */
  readonly interpolates: boolean;
}

function emptyTally(bands: number): Tally {
  const filled = (value: number): number[] => new Array<number>(bands).fill(value);
  const lists = { bandsPassed: filled(0), marginSums: filled(0), worstMargins: filled(Infinity) };
  const errors = { compared: 0, disagreements: 0, largestError: 0, squaredErrors: 0 };
  return { samples: 0, passed: 0, ...lists, ...errors };
}

const SUMMED = ['samples', 'passed', 'compared', 'disagreements', 'squaredErrors'] as const;

function sumOf(tallies: readonly Tally[], bands: number): Tally {
  const sum = emptyTally(bands);
  for (const tally of tallies) {
    for (const key of SUMMED) sum[key] += tally[key];
    sum.largestError = Math.max(sum.largestError, tally.largestError);
    for (let band = 0; band < bands; band++) {
      sum.bandsPassed[band] += tally.bandsPassed[band];
      sum.marginSums[band] += tally.marginSums[band];
      sum.worstMargins[band] = Math.min(sum.worstMargins[band], tally.worstMargins[band]);
    }
  }
  return sum;
}

function samplesTask(task: SamplesTask, study: ToleranceStudy): Steps<Tally> {
  const tally = emptyTally(study.design.mask.length);
  return unlessInterrupted(addSamples(tally, task, study), () => tally);
}

function* addSamples(tally: Tally, task: SamplesTask, study: ToleranceStudy): Steps<Tally> {
  const { stack, sources, design } = study;
  const surrogateErrorDb = task.surrogateError / marginUnit(design.mask).unitsPerDb;
  for (let sample = task.first; sample < task.first + task.count; sample++) {
    const deviates = deviatesOf(task.seed, sample, sources.length);
    const built = (): Stack => asBuilt(stack, sources, deviates);
    const clear = task.usesQuadratic
      ? yield* inSlices(() => study.clearMargins(deviates, surrogateErrorDb))
      : undefined;
    const ofIncidences = clear
      ? undefined
      : yield* inSlices(() =>
          study.incidenceMargins(built(), task.interpolates ? deviates : undefined),
        );
    let margins = clear ?? worstMargins(ofIncidences ?? []);
    const quick = study.least(margins);
    if (ofIncidences && Math.abs(quick) < task.surrogateError) {
      margins = yield* inSlices(() => study.confirmed(built(), ofIncidences));
      const truth = study.least(margins);
      tally.compared++;
      tally.disagreements += Number(truth >= 0 !== quick >= 0);
      tally.largestError = Math.max(tally.largestError, Math.abs(truth - quick));
      tally.squaredErrors += (truth - quick) ** 2;
    }
    tally.samples++;
    tally.passed += Number(margins.every((margin) => margin >= 0));
    margins.forEach((margin, band) => {
      tally.bandsPassed[band] += Number(margin >= 0);
      tally.marginSums[band] += margin;
      tally.worstMargins[band] = Math.min(tally.worstMargins[band], margin);
    });
    if (yield) break;
  }
  return tally;
}

/** One Monte Carlo run, as the caller's thread has it. */
export interface MonteCarloRun {
  readonly session: Session;
  readonly design: Design;
  readonly model: Model;
  readonly setup: StudySetup;
  readonly samples: number;
}

/** Judges all the samples. `checked` covers the first ones, which were judged both ways. */
export async function runSamples(
  { session, design, model, setup, samples }: MonteCarloRun,
  { timeShare, progress }: SearchPhase,
  name?: string,
): Promise<{ all: Tally; checked: Tally }> {
  const bands = design.mask.length;
  const stack = design.build(setup.values);
  const isSlow = model.near !== undefined && isSlowToVary(stack, design.tolerances);
  const isRepaid = repaysQuadratic(samples, errorSourcesOf(stack, design).length);
  const run = async (from: number, to: number, size: number, error: number): Promise<Tally> => {
    const isCheck = error === Infinity;
    const means = {
      surrogateError: error,
      usesQuadratic: isSlow && isRepaid && !isCheck,
      interpolates: !isSlow && isRepaid,
    };
    const tasks: SamplesTask[] = [];
    for (let first = from; first < to; first += size) {
      const count = Math.min(size, to - first);
      tasks.push({ ...setup, kind: 'samples', first, count, ...means });
    }
    const stage = `${name ?? (isCheck ? 'check the surrogate' : 'sample')} (${model.name})`;
    const start = session.fraction;
    const span = (progress - start) * (isCheck ? MONTE_CARLO.checked.progress : 1);
    session.report(stage, start);
    const tallies = await session.run({
      tasks,
      perform: (task) => samplesTask(task, studyFor(task, design, model)),
      timeShare,
      onResult: (tally, done) => {
        session.budget.evaluations += tally.samples + tally.compared;
        session.report(stage, start + (span * done) / tasks.length);
      },
    });
    return sumOf(tallies, bands);
  };
  const { errorFactor } = isSlow ? MONTE_CARLO.slow : MONTE_CARLO.checked;
  const first = model.near ? Math.min(MONTE_CARLO.checked.samples, samples) : 0;
  const checked = first > 0 ? await run(0, first, 1, Infinity) : emptyTally(bands);
  const size = Math.max(MONTE_CARLO.leastPerTask, Math.ceil(samples / MONTE_CARLO.maxTasks));
  const rest = await run(first, samples, size, errorFactor * checked.largestError);
  return { all: sumOf([checked, rest], bands), checked };
}

/** Moves each source alone to ±3σ, and ranks the sources by the margin that this loses. */
function* sensitivityTask(study: ToleranceStudy): Steps<AnySensitivity[]> {
  const { stack, sources, design } = study;
  const { unit } = marginUnit(design.mask);
  const nominal = study.least(yield* inSlices(() => study.surrogateMargins(stack)));
  const ranked: AnySensitivity[] = [];
  for (const source of sources) {
    const { layer, kind, sigma, axis } = source;
    const margins = [-3, 3].map((deviate) =>
      study.least(study.surrogateMargins(asBuilt(stack, [source], [deviate]))),
    );
    const marginCost = Math.max(0, nominal - Math.min(...margins));
    const element = LOAD_ELEMENTS[axis ?? 0];
    const along = axis === undefined ? kind : `${kind} along ${'xy'[axis]}`;
    const what = kind === 'loads' ? `${element} of the loads` : along;
    const label = `${what} of layer ${layer + 1} (${layerName(stack.layers[layer])})`;
    const rest = { label, spread: 3 * sigma, marginCost, unit };
    ranked.push(
      kind === 'registration'
        ? { layer, kind, axis: axis ? 'y' : 'x', ...rest }
        : { layer, kind: kind === 'loads' ? element : kind, ...rest },
    );
    // A ranking of only some sources would mislead.
    if (yield) return [];
  }
  // Mirror images cost the same but for rounding, and keep the order of the layers.
  return ranked.sort((a, b) => Math.round(1e6 * b.marginCost) - Math.round(1e6 * a.marginCost));
}

export type MonteCarloTask =
  SamplesTask | EnvelopeTask | (Task & StudySetup & { readonly kind: 'sensitivity' });

/** Does one task of a Monte Carlo run. */
export function performMonteCarloTask(
  task: MonteCarloTask,
  design: Design,
  model: Model,
): Steps<Tally | AnySensitivity[] | EnvelopeCurve[]> {
  const study = studyFor(task, design, model);
  if (task.kind === 'sensitivity') return sensitivityTask(study);
  return task.kind === 'samples' ? samplesTask(task, study) : envelopeTask(task, study);
}
