import { InputError, validateFrequencies, validateStack, type Model } from '@fss-stack/core';
import { checkDesign } from '../check.js';
import type { Design, Values } from '../design.js';
import { judge } from '../mask/judge.js';
import { QUANTITIES } from '../mask/quantities.js';
import { checkSeed } from '../random.js';
import { Session, type SessionOptions } from '../tasks/session.js';
import { envelopeFrequencies, type EnvelopeTask } from './envelope.js';
import { estimateYield } from './interval.js';
import { checkTolerances, coarseToleranceWarnings, partsOf } from './parts.js';
import type {
  BandYield,
  EnvelopeCurve,
  Sensitivity,
  SurrogateCheck,
  ToleranceResult,
} from './result.js';
import { runSamples, type Tally } from './samples.js';
import { checkHasMask, marginUnit, type Subject } from './workshop.js';

/** The most samples that one run may ask for. */
export const MAX_SAMPLES = 1_000_000;
const DEFAULT_SAMPLES = 1000;

/** How a yield is estimated. */
export interface YieldOptions extends SessionOptions {
  readonly model: Model;
  /** 1,000 where absent, which gives the yield to ±3 % or better. */
  readonly samples?: number;
  /** 1 where absent. The same seed gives the same result. */
  readonly seed?: number;
  /** The error allowed in an S-parameter of the `fullwave` model. */
  readonly tolerance?: number;
}

/** The options of {@link analyzeTolerance}. */
export interface ToleranceOptions extends YieldOptions {
  /** Where to give the spread of the response. Without them there is no `envelope`. */
  readonly frequenciesHz?: readonly number[];
}

/** Checks all that a yield needs, and fills in the defaults. */
export function prepare(
  design: Design,
  values: Values,
  options: YieldOptions,
): { session: Session; subject: Subject; samples: number } {
  const {
    model,
    samples = DEFAULT_SAMPLES,
    seed = 1,
    tolerance,
  }: Partial<YieldOptions> = options ?? {};
  checkDesign(design);
  checkHasMask(design);
  checkSeed(seed);
  if (typeof model?.sampler !== 'function') {
    const message = 'The options need a `model`: an object such as `fullwave`, and not its name.';
    throw new InputError('invalid-option', message, 'model');
  }
  if (!(Number.isInteger(samples) && samples >= 1 && samples <= MAX_SAMPLES)) {
    const message = `The number of samples must be from 1 to ${MAX_SAMPLES}, not ${samples}.`;
    throw new InputError('invalid-option', message, 'samples');
  }
  const unset = design.variables.find(({ name }) => !Number.isFinite(values?.[name]));
  if (unset) throw new InputError('invalid-option', `${unset.name} has no value.`, 'values');
  const stack = design.build(values);
  validateStack(stack);
  checkTolerances(stack, design.tolerances);
  const session = new Session({ problem: design, models: { [model.name]: model } }, options);
  return { session, subject: { model: model.name, values, seed, tolerance }, samples };
}

function bandYields({ mask }: Design, tally: Tally): BandYield[] {
  return (tally.samples > 0 ? mask : []).map((band, index) => ({
    band,
    unit: QUANTITIES[band.quantity].unit,
    yield: tally.bandsPassed[index] / tally.samples,
    meanMargin: tally.marginSums[index] / tally.samples,
    worstMargin: tally.worstMargins[index],
  }));
}

function surrogateCheck({ mask }: Design, all: Tally, checked: Tally): SurrogateCheck {
  const { compared: samples, disagreements, largestError, squaredErrors } = checked;
  const [rmsError, borderline] = [Math.sqrt(squaredErrors / samples), all.compared - samples];
  return {
    samples,
    disagreements,
    largestError,
    rmsError,
    unit: marginUnit(mask).unit,
    borderline,
  };
}

/**
 * A Monte Carlo run on `design.tolerances`, about the stack that `values` give: the yield, the spread
 * of the response, and what each dimension costs. An abort or a time limit leaves the samples so far.
 */
export async function analyzeTolerance(
  design: Design,
  values: Values,
  options: ToleranceOptions,
): Promise<ToleranceResult> {
  const { session, subject, samples } = prepare(design, values, options);
  const { model, tolerance } = options;
  if (options.frequenciesHz) validateFrequencies(options.frequenciesHz);
  const frequenciesHz = envelopeFrequencies(options.frequenciesHz ?? []);
  const stack = design.build(values);
  const nominal = judge(stack, design, model, { tolerance });

  const share = frequenciesHz.length > 0 ? 0.75 : 0.95;
  const { all, checked } = await runSamples(session, subject, {
    samples,
    bands: design.mask.length,
    hasStandIn: model.near !== undefined,
    timeShare: share,
    onProgress: (stage, fraction) => session.report(stage, share * fraction),
  });

  const envelopes = (frequenciesHz.length > 0 ? design.incidences : []).map(
    (incidence): EnvelopeTask => ({
      ...subject,
      kind: 'envelope',
      incidence,
      frequenciesHz,
      samples,
    }),
  );
  const tasks = [{ ...subject, kind: 'sensitivity' }, ...envelopes];
  const onResult = (_: unknown, done: number): void =>
    session.report(`rank and spread (${model.name})`, share + ((1 - share) * done) / tasks.length);
  onResult(undefined, 0);
  const found = (await session.map<(Sensitivity | EnvelopeCurve)[]>(tasks, { onResult })).flat();
  const curves = found.filter((each) => 'quantity' in each);
  const stopped = session.stopped ?? (all.samples < samples ? 'time-limit' : undefined);

  const highestHz = design.mask.reduce((top, { toHz }) => Math.max(top, toHz), 0);
  return {
    model: model.name,
    stack,
    nominal,
    yield: estimateYield(all.passed, all.samples),
    bands: bandYields(design, all),
    sensitivities: found.filter((each) => 'marginCost' in each),
    ...(curves.length > 0 && { envelope: { frequenciesHz, coverage: 0.95, curves } }),
    ...(checked.compared > 0 && { check: surrogateCheck(design, all, checked) }),
    ...(stopped && { stopped }),
    seed: subject.seed,
    seconds: session.seconds,
    warnings: [
      ...model.warnings(stack, highestHz, design.incidences),
      ...coarseToleranceWarnings(stack, partsOf(stack, design.tolerances)),
    ],
  };
}
