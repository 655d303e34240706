// The Monte Carlo run itself. Samples are counted and dropped, so its memory does not grow with them.
import type { Session } from '../tasks/session.js';
import type { Steps } from '../tasks/steps.js';
import type { Task, TaskContext } from '../tasks/task.js';
import { asBuilt, deviatesOf } from './parts.js';
import { workshopFor, type Subject } from './workshop.js';

/** What some samples add up to. Each list has one entry a band. */
export interface Tally {
  samples: number;
  passed: number;
  readonly bandsPassed: number[];
  readonly marginSums: number[];
  readonly worstMargins: number[];
  /** Of the samples that both the stand-in and the model judged. */
  compared: number;
  disagreements: number;
  largestError: number;
  squaredErrors: number;
}

interface SamplesTask extends Task, Subject {
  readonly first: number;
  readonly count: number;
  /** The model itself judges a sample whose margin on the stand-in is nearer to zero than this. */
  readonly doubt: number;
}

function emptyTally(bands: number): Tally {
  const filled = (value: number): number[] => new Array<number>(bands).fill(value);
  const lists = { bandsPassed: filled(0), marginSums: filled(0), worstMargins: filled(Infinity) };
  const errors = { compared: 0, disagreements: 0, largestError: 0, squaredErrors: 0 };
  return { samples: 0, passed: 0, ...lists, ...errors };
}

function sumOf(tallies: readonly Tally[], bands: number): Tally {
  const sum = emptyTally(bands);
  for (const tally of tallies) {
    for (const key of [
      'samples',
      'passed',
      'compared',
      'disagreements',
      'squaredErrors',
    ] as const) {
      sum[key] += tally[key];
    }
    sum.largestError = Math.max(sum.largestError, tally.largestError);
    for (let band = 0; band < bands; band++) {
      sum.bandsPassed[band] += tally.bandsPassed[band];
      sum.marginSums[band] += tally.marginSums[band];
      sum.worstMargins[band] = Math.min(sum.worstMargins[band], tally.worstMargins[band]);
    }
  }
  return sum;
}

export function* samplesTask(task: SamplesTask, context: TaskContext): Steps<Tally> {
  const workshop = workshopFor(task, context);
  const { stack, parts, design } = workshop;
  const tally = emptyTally(design.mask.length);
  for (let sample = task.first; sample < task.first + task.count; sample++) {
    const built = asBuilt(stack, parts, deviatesOf(task.seed, sample, parts.length));
    let margins = workshop.quickMargins(built);
    const quick = workshop.least(margins);
    if (Math.abs(quick) < task.doubt) {
      margins = workshop.fullMargins(built);
      const truth = workshop.least(margins);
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

/** The first so many samples are judged both ways, to learn how far the stand-in can be trusted. */
const CHECKED = 24;
const CHECKED_A_TASK = 4;
/** Tasks are cut by the number of samples alone, so that no sum depends on the number of threads. */
const LEAST_A_TASK = 25;
const MOST_TASKS = 200;

export interface SamplingPlan {
  readonly samples: number;
  readonly bands: number;
  readonly hasStandIn: boolean;
  /** The share of the time limit by which it must end. */
  readonly timeShare: number;
  readonly onProgress: (stage: string, fraction: number) => void;
}

/** Judges all the samples. `checked` covers the first ones, which were judged both ways. */
export async function runSamples(
  session: Session,
  subject: Subject,
  plan: SamplingPlan,
): Promise<{ all: Tally; checked: Tally }> {
  const { samples, bands, hasStandIn, timeShare, onProgress } = plan;
  const run = async (from: number, to: number, size: number, doubt: number): Promise<Tally> => {
    const tasks: SamplesTask[] = [];
    for (let first = from; first < to; first += size) {
      tasks.push({ ...subject, kind: 'samples', first, count: Math.min(size, to - first), doubt });
    }
    const isCheck = doubt === Infinity;
    const [start, share] = isCheck ? [0, 0.2] : hasStandIn ? [0.2, 0.8] : [0, 1];
    const stage = `${isCheck ? 'check the surrogate' : 'sample'} (${subject.model})`;
    onProgress(stage, start);
    const onResult = (tally: Tally, done: number): void => {
      session.evaluations += tally.samples + tally.compared;
      onProgress(stage, start + (share * done) / tasks.length);
    };
    return sumOf(await session.map<Tally>(tasks, { onResult, timeShare }), bands);
  };
  const first = hasStandIn ? Math.min(CHECKED, samples) : 0;
  const checked = first > 0 ? await run(0, first, CHECKED_A_TASK, Infinity) : emptyTally(bands);
  const size = Math.max(LEAST_A_TASK, Math.ceil(samples / MOST_TASKS));
  const rest = await run(first, samples, size, checked.largestError);
  return { all: sumOf([checked, rest], bands), checked };
}
