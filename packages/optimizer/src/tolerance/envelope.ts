import { SAMPLE, type Incidence, type Polarization } from '@fss-stack/core';
import type { Quantity } from '../design.js';
import { QUANTITIES } from '../mask/quantities.js';
import { Samples } from '../mask/samples.js';
import type { Steps } from '../tasks/steps.js';
import type { Task, TaskContext } from '../tasks/task.js';
import { asBuilt, deviatesOf } from './parts.js';
import type { EnvelopeCurve } from './result.js';
import { workshopFor, type Subject } from './workshop.js';

/** Quantiles need every sample in memory, and a plot shows no more than these do. */
const MOST_SAMPLES = 400;
const MOST_FREQUENCIES = 401;
const TAIL = 0.025;

export interface EnvelopeTask extends Task, Subject {
  readonly incidence: Incidence;
  readonly frequenciesHz: readonly number[];
  readonly samples: number;
}

/** The frequencies of an envelope: rising, and evenly thinned where they are many. */
export function envelopeFrequencies(frequenciesHz: readonly number[]): number[] {
  const sorted = frequenciesHz.toSorted((a, b) => a - b);
  if (sorted.length <= MOST_FREQUENCIES) return sorted;
  const step = (sorted.length - 1) / (MOST_FREQUENCIES - 1);
  return Array.from({ length: MOST_FREQUENCIES }, (_, index) => sorted[Math.round(index * step)]);
}

function quantile(sorted: Float64Array, share: number): number {
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}

/** One quantity of one polarisation: at each frequency, its value in every sample. */
class Column {
  private readonly values: Float64Array[];
  private readonly nominal: number[];

  constructor(
    readonly quantity: Quantity,
    readonly polarization: Polarization,
    nominal: Samples,
    frequencies: number,
    samples: number,
  ) {
    this.values = Array.from({ length: frequencies }, () => new Float64Array(samples));
    this.nominal = this.values.map((_, index) => this.read(nominal, index));
  }

  /** A phase is taken on the turn nearest to the nominal one, so that no band spans a wrap. */
  record(from: Samples, sample: number): void {
    this.values.forEach((values, index) => {
      const value = this.read(from, index);
      const turns = QUANTITIES[this.quantity].isAngle
        ? Math.round((value - this.nominal[index]) / 360)
        : 0;
      values[sample] = value - 360 * turns;
    });
  }

  bounds(): Pick<EnvelopeCurve, 'low' | 'high'> {
    const sorted = this.values.map((values) => values.sort());
    const at = (share: number): number[] => sorted.map((values) => quantile(values, share));
    return { low: at(TAIL), high: at(1 - TAIL) };
  }

  private read({ te, tm }: Samples, index: number): number {
    return QUANTITIES[this.quantity].value(
      this.polarization === 'TE' ? te : tm,
      index * SAMPLE.stride,
    );
  }
}

/** The spread of the magnitudes, and of whatever else the mask limits, at one incidence. */
export function* envelopeTask(task: EnvelopeTask, context: TaskContext): Steps<EnvelopeCurve[]> {
  const workshop = workshopFor(task, context);
  const { stack, parts, design } = workshop;
  const { incidence, tolerance } = task;
  const frequenciesHz = Float64Array.from(task.frequenciesHz);
  const bandsHz = [[frequenciesHz[0], frequenciesHz[frequenciesHz.length - 1]] as const];
  const samplerOf = workshop.nearby({ incidence, bandsHz, tolerance });
  const samples = new Samples().take(samplerOf(stack), frequenciesHz);
  const count = Math.min(task.samples, MOST_SAMPLES);

  const magnitudes: Quantity[] =
    stack.exit === 'ground' ? ['reflection'] : ['reflection', 'transmission'];
  const quantities = new Set([...magnitudes, ...design.mask.map(({ quantity }) => quantity)]);
  const polarizations: Polarization[] = samples.polarizationsAlike ? ['TE'] : ['TE', 'TM'];
  const columns = polarizations.flatMap((polarization) =>
    [...quantities].map(
      (quantity) => new Column(quantity, polarization, samples, frequenciesHz.length, count),
    ),
  );
  for (let sample = 0; sample < count; sample++) {
    const built = asBuilt(stack, parts, deviatesOf(task.seed, sample, parts.length));
    samples.take(samplerOf(built), frequenciesHz);
    for (const column of columns) column.record(samples, sample);
    if (yield) return [];
  }
  const { thetaDeg, phiDeg } = incidence;
  return columns.map((column) => {
    const { polarization, quantity } = column;
    return { thetaDeg, phiDeg, polarization, quantity, ...column.bounds() };
  });
}
