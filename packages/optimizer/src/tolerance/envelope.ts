// The range that holds most of the built stacks' responses, at each frequency.
import { SAMPLE } from '@fss-stack/core';
import type { Incidence, Polarization, Sampler, SamplerScope } from '@fss-stack/core';
import { inSlices } from '@fss-stack/core/internal';
import type { Quantity } from '../design/design.js';
import { QUANTITIES } from '../design/quantities.js';
import { SampleBuffer } from '../mask/limits.js';
import type { Steps } from '../numerics/steps.js';
import type { Task } from '../search/session.js';
import type { EnvelopeCurve } from './analyze.js';
import { asBuiltSurrogate, deviatesOf, isSlowToVary } from './errors.js';
import { repaysQuadratic } from './quadratic-response.js';
import type { BuiltSamplers, StudySetup, ToleranceStudy } from './study.js';
import { isNear, thinnedSweep } from './thinned-sweep.js';
import { MONTE_CARLO } from './tuning.js';

/** The share of the samples that lies beyond each side of an envelope. */
const TAIL = 0.025;

export interface EnvelopeTask extends Task, StudySetup {
  readonly kind: 'envelope';
  readonly incidence: Incidence;
  readonly frequenciesHz: readonly number[];
  readonly samples: number;
}

/** The frequencies of an envelope: rising, and evenly thinned where they are many. */
export function envelopeFrequencies(frequenciesHz: readonly number[]): number[] {
  const sorted = frequenciesHz.toSorted((a, b) => a - b);
  const length = Math.min(sorted.length, MONTE_CARLO.envelope.maxFrequencies);
  const step = (sorted.length - 1) / Math.max(1, length - 1);
  return Array.from({ length }, (_, index) => sorted[Math.round(index * step)]);
}

function quantile(sorted: Float64Array, share: number): number {
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}

/** One quantity of one polarisation: at each frequency, its value in every sample. */
class EnvelopeSeries {
  private readonly values: Float64Array[];
  private readonly nominal: number[];

  constructor(
    readonly quantity: Quantity,
    readonly polarization: Polarization,
    nominal: SampleBuffer,
    frequencies: number,
    samples: number,
  ) {
    this.values = Array.from({ length: frequencies }, () => new Float64Array(samples));
    this.nominal = this.values.map((_, index) => this.read(nominal, index));
  }

  /** A phase is taken on the turn nearest to the nominal one, so that no band spans a wrap. */
  record(from: SampleBuffer, sample: number): void {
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

  private read({ te, tm }: SampleBuffer, index: number): number {
    const samples = this.polarization === 'TE' ? te : tm;
    return QUANTITIES[this.quantity].value(samples, index * SAMPLE.stride);
  }
}

/**
 * The surrogate of built stacks, interpolated in the errors where that is accurate, and between some
 * of the frequencies. Its samplers know only `frequenciesHz`.
 */
function quickSamplers(
  study: ToleranceStudy,
  scope: SamplerScope,
  frequenciesHz: Float64Array,
): BuiltSamplers {
  const { allowed } = MONTE_CARLO.envelope;
  const wavesOf = (sampler: Sampler): Float64Array[] => {
    const waves = [0, 1].map(() => new Float64Array(frequenciesHz.length * SAMPLE.stride));
    sampler(frequenciesHz, waves[0], waves[1]);
    return waves;
  };
  const areAlike = (one: Sampler, other: Sampler): boolean => {
    const [ours, truth] = [one, other].map(wavesOf);
    return frequenciesHz.every((_, index) =>
      truth.every((wave, side) => isNear(ours[side], wave, index, allowed)),
    );
  };
  const samplerAt =
    study.samplersCovering(scope) ??
    study.interpolating(
      asBuiltSurrogate(study.design.tolerances)(study.model, study.stack, scope),
      areAlike,
    );
  const tests = study.testDraws().flatMap((deviates) => wavesOf(samplerAt(deviates)));
  const thinned = thinnedSweep(frequenciesHz, tests, allowed);
  return (deviates) => thinned(samplerAt(deviates));
}

/** The spread of the magnitudes, and of whatever else the mask limits, at one incidence. */
export function* envelopeTask(task: EnvelopeTask, study: ToleranceStudy): Steps<EnvelopeCurve[]> {
  const { stack, sources, design } = study;
  const { incidence, tolerance } = task;
  const frequenciesHz = Float64Array.from(task.frequenciesHz);
  const isSlow = study.model.near && isSlowToVary(stack, design.tolerances);
  const most = isSlow ? MONTE_CARLO.slow.envelopeSamples : MONTE_CARLO.envelope.maxSamples;
  const count = Math.min(task.samples, most);
  const scope = {
    incidence,
    bandsHz: [[frequenciesHz[0], frequenciesHz[frequenciesHz.length - 1]] as const],
    tolerance,
  };
  const interpolates = study.model.near && !isSlow && repaysQuadratic(count, sources.length);
  const samplerAt = yield* inSlices(() =>
    interpolates
      ? quickSamplers(study, scope, frequenciesHz)
      : study.samplersOf(asBuiltSurrogate(design.tolerances)(study.model, stack, scope)),
  );
  const samples = new SampleBuffer().take(samplerAt(sources.map(() => 0)), frequenciesHz);

  const magnitudes: Quantity[] =
    stack.exit === 'ground' ? ['reflection'] : ['reflection', 'transmission'];
  const quantities = new Set([...magnitudes, ...design.mask.map(({ quantity }) => quantity)]);
  const polarizations: Polarization[] = samples.polarizationsAlike ? ['TE'] : ['TE', 'TM'];
  const columns = polarizations.flatMap((polarization) =>
    [...quantities].map(
      (quantity) =>
        new EnvelopeSeries(quantity, polarization, samples, frequenciesHz.length, count),
    ),
  );
  for (let sample = 0; sample < count; sample++) {
    samples.take(samplerAt(deviatesOf(task.seed, sample, sources.length)), frequenciesHz);
    for (const column of columns) column.record(samples, sample);
    if (yield) return [];
  }
  const { thetaDeg, phiDeg } = incidence;
  return columns.map((column) => {
    const { polarization, quantity } = column;
    return { thetaDeg, phiDeg, polarization, quantity, ...column.bounds() };
  });
}
