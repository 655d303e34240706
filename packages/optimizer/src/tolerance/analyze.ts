import { InputError, validateFrequencies, validateStack } from '@fss-stack/core';
import type { Model, ModelName, Polarization, Stack, Warning } from '@fss-stack/core';
import { checkDesign } from '../design/check.js';
import type { Band, BandMargin, Design, Quantity, Tolerances, Values } from '../design/design.js';
import type { Verdict } from '../design/design.js';
import { QUANTITIES } from '../design/quantities.js';
import { judgeInSteps } from '../mask/judge.js';
import { checkSeed } from '../numerics/random.js';
import type { Steps } from '../numerics/steps.js';
import { Session, type SessionOptions } from '../search/session.js';
import { NO_VERDICT, unverifiedWarning } from '../search/wind-up.js';
import { PHASES } from '../tuning.js';
import { MONTE_CARLO } from './tuning.js';
import { checkTolerances, coarseToleranceWarnings, errorSourcesOf, marginUnit } from './errors.js';
import { LOAD_ELEMENTS } from './errors.js';
import { envelopeFrequencies, type EnvelopeTask } from './envelope.js';
import { performMonteCarloTask, runSamples } from './monte-carlo.js';
import type { MonteCarloRun, MonteCarloTask, Tally } from './monte-carlo.js';

/** The share of the built stacks that meet the mask, from 0 to 1, with its Wilson interval. */
export interface YieldEstimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
  readonly confidence: 0.95;
  readonly passed: number;
  readonly samples: number;
}

/** How one band fares over the samples. */
export interface BandYield {
  readonly band: Band;
  readonly unit: BandMargin['unit'];
  /** The share of the samples that meet this band. */
  readonly yield: number;
  readonly meanMargin: number;
  readonly worstMargin: number;
}

/** What one dimension costs when it alone is off by three standard deviations, the worse way. */
export interface Sensitivity {
  /** An index into `stack.layers`. */
  readonly layer: number;
  readonly kind: keyof Tolerances;
  /** For people, who count layers from 1: `etch of layer 3 (grid)`. */
  readonly label: string;
  /** 3σ, in metres or as a relative permittivity. */
  readonly spread: number;
  /** The loss of the mask's least margin. A mask of mixed units is measured in dB. */
  readonly marginCost: number;
  readonly unit: BandMargin['unit'];
}

/** The same for a sheet that is out of register along one axis. */
export interface RegistrationSensitivity extends Omit<Sensitivity, 'kind'> {
  readonly kind: 'registration';
  readonly axis: 'x' | 'y';
}

/** The same for one kind of element in a sheet's loads. Its `spread` is a share of their values. */
export interface LoadSensitivity extends Omit<Sensitivity, 'kind'> {
  readonly kind: 'resistance' | 'inductance' | 'capacitance';
}

/** At each frequency, the values between which most samples lie, in dB, per cent or degrees. */
export interface EnvelopeCurve {
  readonly thetaDeg: number;
  readonly phiDeg: number;
  /** TM is left out where it repeats TE. */
  readonly polarization: Polarization;
  readonly quantity: Quantity;
  readonly low: readonly number[];
  readonly high: readonly number[];
}

/** How the fast surrogate for a costly model compared with the model itself, on the same samples. */
export interface SurrogateCheck {
  readonly samples: number;
  /** Of those, the ones that it passed or failed wrongly. The model's own verdict was counted. */
  readonly disagreements: number;
  /** In the mask's least margin. */
  readonly largestError: number;
  readonly rmsError: number;
  readonly unit: BandMargin['unit'];
  /** Further samples that the model itself judged, since they lay about that near to the limit. */
  readonly borderline: number;
}

/** The outcome of a Monte Carlo run on the errors of manufacture. */
export interface ToleranceResult {
  readonly model: ModelName;
  readonly stack: Stack;
  readonly nominal: Verdict;
  /** False where the run was stopped before the nominal design was judged, which then has no bands. */
  readonly verified?: false;
  readonly yield: YieldEstimate;
  /** Empty where the run was stopped before its first sample. */
  readonly bands: readonly BandYield[];
  /** The costliest first. */
  readonly sensitivities: readonly Sensitivity[];
  /** Likewise, where the sheets have a tolerance of registration. */
  readonly registration?: readonly RegistrationSensitivity[];
  /** Likewise, where loads have a tolerance. */
  readonly loads?: readonly LoadSensitivity[];
  readonly envelope?: {
    readonly frequenciesHz: readonly number[];
    readonly coverage: 0.95;
    readonly curves: readonly EnvelopeCurve[];
  };
  /** Absent where the model itself judged every sample. */
  readonly check?: SurrogateCheck;
  readonly stopped?: 'aborted' | 'time-limit';
  readonly seed: number;
  readonly seconds: number;
  readonly warnings: readonly Warning[];
}

export type AnySensitivity = Sensitivity | RegistrationSensitivity | LoadSensitivity;

const isOfLoads = (each: AnySensitivity): each is LoadSensitivity =>
  LOAD_ELEMENTS.some((kind) => kind === each.kind);

/** The most samples that one run may ask for. */
export const MAX_SAMPLES = 1_000_000;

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
export function prepareRun(design: Design, values: Values, options: YieldOptions): MonteCarloRun {
  const {
    model,
    samples = MONTE_CARLO.defaultSamples,
    seed = 1,
    tolerance,
  }: Partial<YieldOptions> = options ?? {};
  checkDesign(design);
  if (design.mask.length === 0) {
    throw new InputError('no-mask', 'A yield needs a mask to meet. Add at least one band.', 'mask');
  }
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
  checkTolerances(stack, design);
  const setup = { model: model.name, values, seed, tolerance };
  // A copy, so that nothing kept for an earlier run outlives a change to the caller's object.
  return { session: new Session(options), design: { ...design }, model, setup, samples };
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
  const run = prepareRun(design, values, options);
  const { session, setup, samples } = run;
  const { model, tolerance } = options;
  if (options.frequenciesHz) validateFrequencies(options.frequenciesHz);
  const frequenciesHz = envelopeFrequencies(options.frequenciesHz ?? []);
  const stack = design.build(values);
  session.report(`judge the nominal design (${model.name})`, 0);
  const nominal = await session.budget.untilEnd(judgeInSteps(stack, design, model, { tolerance }));

  const phase = PHASES.tolerance[frequenciesHz.length > 0 ? 'beforeEnvelope' : 'withoutEnvelope'];
  const { all, checked } = await runSamples(run, phase);

  const envelopes = (frequenciesHz.length > 0 ? design.incidences : []).map(
    (incidence): EnvelopeTask => ({
      ...setup,
      kind: 'envelope',
      incidence,
      frequenciesHz,
      samples,
    }),
  );
  const tasks = [{ ...setup, kind: 'sensitivity' } as const, ...envelopes];
  const onResult = (_: unknown, done: number): void => {
    const fraction = phase.progress + ((1 - phase.progress) * done) / tasks.length;
    session.report(`rank and spread (${model.name})`, fraction);
  };
  onResult(undefined, 0);
  const perform = (task: MonteCarloTask): Steps<unknown> =>
    performMonteCarloTask(task, run.design, model);
  const results = await session.run({ tasks, perform, onResult, timeShare: 1 });
  const found = results.flat() as (AnySensitivity | EnvelopeCurve)[];
  const ranked = found.filter((each) => 'marginCost' in each);
  const registration = ranked.filter((each) => each.kind === 'registration');
  const loads = ranked.filter(isOfLoads);
  const curves = found.filter((each) => 'quantity' in each);
  const { stopped, seconds } = session.budget;

  const highestHz = design.mask.reduce((top, { toHz }) => Math.max(top, toHz), 0);
  return {
    model: model.name,
    stack,
    nominal: nominal ?? NO_VERDICT,
    ...(!nominal && { verified: false }),
    yield: estimateYield(all.passed, all.samples),
    bands: bandYields(design, all),
    sensitivities: ranked
      .filter((each) => each.kind !== 'registration')
      .filter((each): each is Sensitivity => !isOfLoads(each)),
    ...(registration.length > 0 && { registration }),
    ...(loads.length > 0 && { loads }),
    ...(curves.length > 0 && { envelope: { frequenciesHz, coverage: 0.95, curves } }),
    ...(checked.compared > 0 && { check: surrogateCheck(design, all, checked) }),
    ...(stopped && { stopped }),
    seed: setup.seed,
    seconds,
    warnings: [
      ...(nominal ? [] : [unverifiedWarning(model)]),
      ...model.warnings(stack, highestHz, design.incidences),
      ...coarseToleranceWarnings(stack, errorSourcesOf(stack, design)),
    ],
  };
}

/** The normal deviate that leaves 2.5 % in each tail. */
const Z = 1.959963984540054;

/** The score interval of Wilson (1927), which holds when all samples pass, or none. */
export function estimateYield(passed: number, samples: number): YieldEstimate {
  const value = samples > 0 ? passed / samples : 0;
  const middle = (passed + Z ** 2 / 2) / (samples + Z ** 2);
  const half = (Z * Math.sqrt(passed * (1 - value) + Z ** 2 / 4)) / (samples + Z ** 2);
  const low = passed === 0 ? 0 : middle - half;
  const high = passed === samples ? 1 : middle + half;
  return { value, low, high, confidence: 0.95, passed, samples };
}
