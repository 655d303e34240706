import type { ModelName, Polarization, Stack } from '@fss-stack/core';
import type { PlotQuantity } from '@fss-stack/formats';
import { quantityValues } from '@fss-stack/formats/internal';
import { models } from '@fss-stack/fullwave';

/** Colour resolves no more than this, and it makes each oblique solve several times cheaper. */
const TOLERANCE = 1e-2;

export interface MapQuestion {
  readonly stack: Stack;
  readonly model: ModelName;
  readonly quantity: PlotQuantity;
  readonly frequenciesHz: readonly number[];
  readonly thetaDeg: readonly number[];
  readonly phiDeg: number;
}

/** For each polarisation, the quantity at each frequency. */
export type MapRow = Readonly<Record<Polarization, readonly number[]>>;

/** One row for each angle. */
export function mapRows(question: MapQuestion): MapRow[] {
  const { stack, model, quantity, frequenciesHz, phiDeg } = question;
  const options = { tolerance: TOLERANCE, groupDelay: quantity === 'groupDelay' };
  return question.thetaDeg.map((thetaDeg) => {
    const { results } = models[model].solve(stack, frequenciesHz, [{ thetaDeg, phiDeg }], options);
    return { TE: quantityValues(results[0], quantity), TM: quantityValues(results[1], quantity) };
  });
}
