import { InputError, isSheet } from '@fss-stack/core';
import type { Model, ModelName, Sampler, SamplerScope, Stack } from '@fss-stack/core';
import type { Band, Design, Values } from '../design.js';
import { gridOf, type Grid } from '../mask/grid.js';
import { judgeSamplers } from '../mask/judge.js';
import { findPeaks } from '../mask/peaks.js';
import { QUANTITIES } from '../mask/quantities.js';
import { resolvingGrid } from '../mask/resolve.js';
import { Samples } from '../mask/samples.js';
import { viewsOf, type View } from '../mask/views.js';
import { designOf, modelNamed, type TaskContext } from '../tasks/task.js';
import type { BandMargin } from '../verdict.js';
import { partsOf, type Part } from './parts.js';

/** The design under study, as a task carries it. */
export interface Subject {
  readonly model: ModelName;
  readonly values: Values;
  readonly seed: number;
  /** The error allowed in an S-parameter. */
  readonly tolerance?: number;
}

/** The unit in which a mask's least margin is given: its bands' own, or dB where they differ. */
export function marginUnit(mask: readonly Band[]): {
  unit: BandMargin['unit'];
  unitsPerDb: number;
} {
  const first = QUANTITIES[mask[0].quantity];
  const isMixed = mask.some(({ quantity }) => QUANTITIES[quantity].unit !== first.unit);
  return isMixed ? QUANTITIES.reflection : first;
}

/** Whether two stacks have metal patterns in the same places, as a model's stand-in needs. */
function samePatterns(a: Stack, b: Stack): boolean {
  return a.layers.every((layer, index) => {
    const other = b.layers[index];
    return (
      !isSheet(layer) || !isSheet(other) || layer.ratio === other.ratio || other.ratio % 1 !== 0
    );
  });
}

/** A lossless stack meets a limit of 0 dB exactly, but for rounding. */
const ROUNDING = 1e-9;
const THINNING = 6;

/**
 * Some of the points of a grid that resolves the nominal response to five digits. They still crowd
 * where it is sharp, and are enough to find each peak, which is then climbed.
 */
function thinned({ frequenciesHz, starts }: Grid): Grid {
  return gridOf(
    starts.slice(1).map((end, band) => {
      const all = [...frequenciesHz.subarray(starts[band], end)];
      return all.filter((_, index) => index % THINNING === 0 || index === all.length - 1);
    }),
  );
}

/** One nominal stack with its erring parts, and the means to judge stacks that are built from it. */
export class Workshop {
  readonly stack: Stack;
  readonly parts: readonly Part[];
  readonly views: readonly View[];
  private readonly grids: Grid[] = [];
  private readonly samples = new Samples();
  private readonly standIns: ((stack: Stack) => Sampler)[] = [];

  constructor(
    readonly design: Design,
    readonly model: Model,
    { values, tolerance }: Pick<Subject, 'values' | 'tolerance'>,
  ) {
    this.stack = design.build(values);
    this.parts = partsOf(this.stack, design.tolerances);
    this.views = viewsOf(design, tolerance);
  }

  /** Samplers for stacks near the nominal one: the model's fast stand-in, where it has one. */
  nearby(scope: SamplerScope): (stack: Stack) => Sampler {
    const near = this.model.near?.(this.stack, scope);
    return (stack) =>
      near && samePatterns(this.stack, stack) ? near(stack) : this.model.sampler(stack, scope);
  }

  /** The same for one of the mask's views, made once. */
  samplerNear(stack: Stack, view: number): Sampler {
    return (this.standIns[view] ??= this.nearby(this.views[view].scope))(stack);
  }

  /** The margin of each band on the stand-in, or on the model itself where that has none. */
  quickMargins(stack: Stack): number[] {
    if (!this.model.near) return this.fullMargins(stack);
    const margins = this.design.mask.map(() => Infinity);
    for (const [index, view] of this.views.entries()) {
      const grid = (this.grids[index] ??= thinned(
        resolvingGrid(this.stack, view, this.samplerNear(this.stack, index)),
      ));
      const peaks = findPeaks(view, this.samplerNear(stack, index), grid, this.samples, false);
      if (!peaks) return this.fullMargins(stack);
      for (const { track, overshoot } of peaks) {
        const margin = -overshoot * track.rule.unitsPerDb;
        margins[track.bandIndex] = Math.min(margins[track.bandIndex], margin);
      }
    }
    return margins.map((margin) => (Math.abs(margin) < ROUNDING ? 0 : margin));
  }

  /** The margin of each band, as `judge` finds it. */
  fullMargins(stack: Stack): number[] {
    const { bands } = judgeSamplers(stack, this.views, (scope) => this.model.sampler(stack, scope));
    return bands.map(({ margin }) => margin);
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

/** A stand-in costs a full solve to make, so each thread keeps the last one of each design. */
const lastUsed = new WeakMap<Design, { key: string; workshop: Workshop }>();

export function workshopFor(subject: Subject, context: TaskContext): Workshop {
  const design = designOf(context);
  const model = modelNamed(context.models, subject.model);
  const key = JSON.stringify([subject.values, subject.tolerance]);
  let last = lastUsed.get(design);
  if (last?.key !== key || last.workshop.model !== model) {
    lastUsed.set(design, (last = { key, workshop: new Workshop(design, model, subject) }));
  }
  return last.workshop;
}

/** Throws where there is no mask, and so no yield. */
export function checkHasMask({ mask }: Design): void {
  if (mask.length > 0) return;
  throw new InputError('no-mask', 'A yield needs a mask to meet. Add at least one band.', 'mask');
}
