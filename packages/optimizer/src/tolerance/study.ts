// The margins of built stacks, from three sources of rising cost and accuracy: a polynomial in the
// errors, the model's surrogate, and the model itself.
import {
  pollInterrupt,
  SAMPLE,
  type Model,
  type ModelName,
  type Sampler,
  type Stack,
  type Surrogate,
} from '@fss-stack/core';
import type { SamplerScope } from '@fss-stack/core';
import type { Design, Values } from '../design/design.js';
import { QUANTITIES } from '../design/quantities.js';
import { gridOf, resolvingGrid, type FrequencyGrid } from '../mask/grid.js';
import { distinctIncidences } from '../mask/incidences.js';
import { resolvedPeaks } from '../mask/judge.js';
import { masksByIncidence, SampleBuffer, type IncidenceMask } from '../mask/limits.js';
import { findPeaks, type Peak } from '../mask/peaks.js';
import { MONTE_CARLO } from './tuning.js';
import { asBuilt, asBuiltSurrogate, deviatesOf, errorSourcesOf, marginUnit } from './errors.js';
import type { ErrorSource } from './errors.js';
import { probeDeviates, probeWeights, quadraticResponse } from './quadratic-response.js';

/** The design under study, as a task carries it. */
export interface StudySetup {
  readonly model: ModelName;
  readonly values: Values;
  readonly seed: number;
  /** The error allowed in an S-parameter. */
  readonly tolerance?: number;
}

/** A quadratic model of the bands' margins, with how far each may be from the surrogate's. */
interface QuadraticMargins {
  readonly marginsAt: (deviates: readonly number[]) => number[];
  readonly errors: readonly number[];
}

/** The sampler of the stack that is built with some errors, in units of their σ. */
export type BuiltSamplers = (deviates: readonly number[]) => Sampler;

/** For each incidence, the margin of each band. It is infinite where the band does not apply. */
export type IncidenceMargins = readonly (readonly number[])[];

/** The margin of each band at its worst incidence. */
export function worstMargins(margins: IncidenceMargins): number[] {
  return margins[0].map((_, band) => Math.min(...margins.map((own) => own[band])));
}

/** A lossless stack meets a limit of 0 dB exactly, but for rounding. */
const ROUNDING = 1e-9;

/**
 * Some of the points of a grid that resolves the nominal response to five digits. They still crowd
 * where it is sharp, and are enough to find each peak, whose top is then located.
 */
function thinned({ frequenciesHz, starts }: FrequencyGrid): FrequencyGrid {
  return gridOf(
    starts.slice(1).map((end, band) => {
      const all = [...frequenciesHz.subarray(starts[band], end)];
      return all.filter(
        (_, index) => index % MONTE_CARLO.gridThinning === 0 || index === all.length - 1,
      );
    }),
  );
}

/** One nominal stack with its sources of error, and the means to judge stacks that are built from it. */
export class ToleranceStudy {
  readonly stack: Stack;
  readonly sources: readonly ErrorSource[];
  readonly incidenceMasks: readonly IncidenceMask[];
  private readonly grids: FrequencyGrid[] = [];
  private readonly samples = new SampleBuffer();
  private readonly surrogates: Surrogate[] = [];
  /** For each incidence: its surrogate's polynomial in the errors, where that is accurate. */
  private readonly interpolated: BuiltSamplers[] = [];
  private quadratic?: QuadraticMargins;

  constructor(
    readonly design: Design,
    readonly model: Model,
    { values, tolerance }: Pick<StudySetup, 'values' | 'tolerance'>,
  ) {
    this.stack = design.build(values);
    this.sources = errorSourcesOf(this.stack, design);
    const all = masksByIncidence(design, tolerance);
    const isShifted = this.sources.some(({ kind }) => kind === 'registration');
    this.incidenceMasks = isShifted
      ? all
      : distinctIncidences(all, this.stack, model).map((index) => all[index]);
  }

  private surrogateAt(index: number): Surrogate {
    return (this.surrogates[index] ??= asBuiltSurrogate(this.design.tolerances)(
      this.model,
      this.stack,
      this.incidenceMasks[index].scope,
    ));
  }

  private marginsOf(peaks: readonly Peak[]): number[] {
    const margins = this.design.mask.map(() => Infinity);
    for (const { line, violation } of peaks) {
      const margin = Math.abs(violation) < ROUNDING ? 0 : -violation * line.rule.unitsPerDb;
      margins[line.bandIndex] = Math.min(margins[line.bandIndex], margin);
    }
    return margins;
  }

  /** The margins at one incidence on a sampler of its surrogate, or on the model where that fails. */
  private quickMargins(stack: Stack, index: number, sampler: Sampler): number[] {
    const incidenceMask = this.incidenceMasks[index];
    const grid = (this.grids[index] ??= thinned(
      resolvingGrid(this.stack, incidenceMask, this.surrogateAt(index)(this.stack)),
    ));
    const peaks = findPeaks(incidenceMask, sampler, grid, this.samples, false);
    return peaks ? this.marginsOf(peaks) : this.modelMargins(stack, index);
  }

  /** The wide draws of the errors on which a polynomial is tested. */
  testDraws(): number[][] {
    const { draws, spread } = MONTE_CARLO.quadratic.tests;
    return Array.from({ length: draws }, (_, draw) =>
      deviatesOf(0, draw, this.sources.length).map((deviate) => spread * deviate),
    );
  }

  samplersOf(surrogate: Surrogate): BuiltSamplers {
    return (deviates) => surrogate(asBuilt(this.stack, this.sources, deviates));
  }

  /** A surrogate's polynomial in the errors, or the surrogate itself unless they are alike on the tests. */
  interpolating(
    surrogate: Surrogate,
    areAlike: (polynomial: Sampler, truth: Sampler, built: Stack) => boolean,
  ): BuiltSamplers {
    const built = (deviates: readonly number[]): Stack =>
      asBuilt(this.stack, this.sources, deviates);
    const truthAt = this.samplersOf(surrogate);
    const sum = surrogate.interpolating?.(probeDeviates(this.sources.length).map(built));
    if (!sum) return truthAt;
    const samplerAt: BuiltSamplers = (deviates) => sum(built(deviates), probeWeights(deviates));
    const isAccurate = this.testDraws().every((deviates) =>
      areAlike(samplerAt(deviates), truthAt(deviates), built(deviates)),
    );
    return isAccurate ? samplerAt : truthAt;
  }

  private interpolatedAt(index: number): BuiltSamplers {
    const { mask } = this.design;
    return (this.interpolated[index] ??= this.interpolating(
      this.surrogateAt(index),
      (polynomial, surrogate, built) => {
        const truth = this.quickMargins(built, index, surrogate);
        return this.quickMargins(built, index, polynomial).every((margin, band) => {
          const allowed =
            MONTE_CARLO.quadratic.allowedDb * QUANTITIES[mask[band].quantity].unitsPerDb;
          return margin === truth[band] || Math.abs(margin - truth[band]) < allowed;
        });
      },
    ));
  }

  /** The samplers on which the mask is judged at an incidence, if they span the band of `scope`. */
  samplersCovering({ incidence, bandsHz }: SamplerScope): BuiltSamplers | undefined {
    const index = this.incidenceMasks.findIndex(
      ({ scope }) =>
        scope.incidence.thetaDeg === incidence.thetaDeg &&
        scope.incidence.phiDeg === incidence.phiDeg &&
        Math.min(...scope.bandsHz.flat()) <= Math.min(...bandsHz.flat()) &&
        Math.max(...scope.bandsHz.flat()) >= Math.max(...bandsHz.flat()),
    );
    return index < 0 ? undefined : this.interpolatedAt(index);
  }

  /**
   * The margins on the surrogate, or on the model itself where that has none.
   * @param deviates The errors of the stack, where the surrogate may be interpolated in them.
   */
  incidenceMargins(stack: Stack, deviates?: readonly number[]): IncidenceMargins {
    return this.incidenceMasks.map((_, index) => {
      if (!this.model.near) return this.modelMargins(stack, index);
      const sampler = deviates
        ? this.interpolatedAt(index)(deviates)
        : this.surrogateAt(index)(stack);
      return this.quickMargins(stack, index, sampler);
    });
  }

  /** The same at each band's worst incidence. */
  surrogateMargins(stack: Stack): number[] {
    return worstMargins(this.incidenceMargins(stack));
  }

  /** Some margins of the surrogate, with the model's at each incidence that may have the least. */
  confirmed(stack: Stack, quick: IncidenceMargins): number[] {
    const window = MONTE_CARLO.confirmedWithinDb * marginUnit(this.design.mask).unitsPerDb;
    const margins = [...quick];
    const order = [...quick.keys()].sort((a, b) => this.least(quick[a]) - this.least(quick[b]));
    let least = Infinity;
    for (const index of order) {
      if (this.least(quick[index]) > least + window) break;
      margins[index] = this.modelMargins(stack, index);
      least = Math.min(least, this.least(margins[index]));
    }
    return worstMargins(margins);
  }

  /**
   * The margin of each band on the quadratic model. Nothing where one is so near to zero that the
   * model may have its sign wrong, or the surrogate may, whose error is `surrogateErrorDb`.
   */
  clearMargins(deviates: readonly number[], surrogateErrorDb: number): number[] | undefined {
    const { marginsAt, errors } = (this.quadratic ??= this.quadraticMargins());
    const margins = marginsAt(deviates);
    const isClear = this.design.mask.every(
      ({ quantity }, band) =>
        Math.abs(margins[band]) > errors[band] + surrogateErrorDb * QUANTITIES[quantity].unitsPerDb,
    );
    return isClear ? margins : undefined;
  }

  private quadraticMargins(): QuadraticMargins {
    const { stack, sources, design } = this;
    const parts = this.incidenceMasks.map((incidenceMask, index) => {
      const grid = resolvingGrid(stack, incidenceMask, this.surrogateAt(index)(stack));
      const solve = this.samplersOf(this.surrogateAt(index));
      const samplerAt = quadraticResponse(solve, sources.length, grid.frequenciesHz);
      return { ...grid, bands: incidenceMask.bands, samplerAt };
    });
    const marginsAt = (deviates: readonly number[]): number[] => {
      const margins = design.mask.map(() => Infinity);
      for (const { frequenciesHz, starts, bands, samplerAt } of parts) {
        this.samples.take(samplerAt(deviates), frequenciesHz);
        bands.forEach(({ lines }, band) => {
          for (const line of lines) {
            const values = this.samples.of(line);
            for (let i = starts[band]; i < starts[band + 1]; i++) {
              const violation = line.violation(values, i * SAMPLE.stride, frequenciesHz[i]);
              const margin = -violation * line.rule.unitsPerDb;
              margins[line.bandIndex] = Math.min(margins[line.bandIndex], margin);
            }
          }
        });
      }
      return margins;
    };
    const { errorFactor } = MONTE_CARLO.quadratic.tests;
    const errors = design.mask.map(() => 0);
    for (const deviates of this.testDraws()) {
      const truth = this.surrogateMargins(asBuilt(stack, sources, deviates));
      marginsAt(deviates).forEach((margin, band) => {
        errors[band] = Math.max(errors[band], errorFactor * Math.abs(margin - truth[band]));
      });
    }
    return { marginsAt, errors };
  }

  /** The margin of each band at one incidence, as `judge` finds it. */
  modelMargins(stack: Stack, index: number): number[] {
    const incidenceMask = this.incidenceMasks[index];
    pollInterrupt();
    const sampler = this.model.sampler(stack, incidenceMask.scope);
    return this.marginsOf(resolvedPeaks(stack, incidenceMask, sampler));
  }

  /** Of the bands' margins, in {@link marginUnit}. Negative where the mask is missed. */
  least(margins: readonly number[]): number {
    const { mask } = this.design;
    const inDb = margins.reduce(
      (least, margin, band) => Math.min(least, margin / QUANTITIES[mask[band].quantity].unitsPerDb),
      Infinity,
    );
    return inDb * marginUnit(mask).unitsPerDb;
  }
}

/** A surrogate costs a full solve to make, so each thread keeps the last one of each design. */
const lastUsed = new WeakMap<Design, { key: string; study: ToleranceStudy }>();

export function studyFor(setup: StudySetup, design: Design, model: Model): ToleranceStudy {
  const key = JSON.stringify([setup.values, setup.tolerance]);
  let last = lastUsed.get(design);
  if (last?.key !== key || last.study.model !== model) {
    lastUsed.set(design, (last = { key, study: new ToleranceStudy(design, model, setup) }));
  }
  return last.study;
}
