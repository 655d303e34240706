import type { Incidence, ModelName, Polarization, Stack, Warning } from '@fss-stack/core';
import type { DesignFile, PlotQuantity } from '@fss-stack/formats';
import { curvesOf, PLOT_QUANTITIES, quantityValues } from '@fss-stack/formats/internal';
import { models } from '@fss-stack/fullwave';
import {
  checkFabrication,
  judge,
  type Band,
  type Values,
  type Verdict,
} from '@fss-stack/optimizer';
import { stackOf } from './parse.js';

/** What stands in for parts of the file during a drag or a search. */
export interface Draft {
  readonly values?: Values;
  readonly mask?: readonly Band[];
  readonly stack?: Stack;
}

/** One direction and polarisation. It has no `polarization` where TE and TM coincide. */
export interface Wave extends Incidence {
  readonly polarization?: Polarization;
  /** In dB, per cent, degrees or nanoseconds. Empty where the stack has no such quantity. */
  readonly values: Readonly<Record<PlotQuantity, readonly number[]>>;
}

export interface Solution {
  readonly model: ModelName;
  /** Equal for equal stacks, frequencies and angles, whatever the model. */
  readonly key: string;
  readonly stack: Stack;
  readonly frequenciesHz: readonly number[];
  readonly waves: readonly Wave[];
  readonly warnings: readonly Warning[];
  readonly errorEstimate?: number;
}

export interface Judgement extends Verdict {
  readonly model: ModelName;
  /** Equal for equal stacks, masks, angles and limits of fabrication, whatever the model. */
  readonly key: string;
  readonly warnings: readonly Warning[];
}

export interface Question {
  readonly model: ModelName;
  readonly draft: Draft;
  readonly groupDelay: boolean;
}

export function solve(file: DesignFile, { model, draft, groupDelay }: Question): Solution {
  const stack = draft.stack ?? stackOf(file, draft.values);
  const { frequenciesHz, requirements } = file;
  const response = models[model].solve(stack, frequenciesHz, requirements.incidences, {
    groupDelay,
  });
  const distinct = curvesOf([response]).map((curve) => curve.wave);
  const waves = distinct.map((wave): Wave => {
    const { thetaDeg, phiDeg, polarization } = wave;
    const twins = distinct.filter(
      (other) => other.thetaDeg === thetaDeg && other.phiDeg === phiDeg,
    );
    const entries = PLOT_QUANTITIES.map((quantity) => [quantity, quantityValues(wave, quantity)]);
    const values = Object.fromEntries(entries) as Wave['values'];
    return { thetaDeg, phiDeg, polarization: twins.length > 1 ? polarization : undefined, values };
  });
  const key = JSON.stringify([stack, frequenciesHz, requirements.incidences, groupDelay]);
  const { warnings, errorEstimate } = response;
  return { model, key, stack, frequenciesHz, waves, warnings, errorEstimate };
}

export function assess(file: DesignFile, { model, draft }: Question): Judgement {
  const stack = draft.stack ?? stackOf(file, draft.values);
  const { incidences, fabrication } = file.requirements;
  const mask = draft.mask ?? file.requirements.mask;
  return {
    ...judge(stack, { incidences, mask }, models[model]),
    model,
    key: JSON.stringify([stack, mask, incidences, fabrication]),
    warnings: checkFabrication(stack, fabrication),
  };
}
