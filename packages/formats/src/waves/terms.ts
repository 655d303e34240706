// Which waves a table or a plot shows beyond co-polarised TE and TM, and their values.
import { projectWaves } from '@fss-stack/core';
import type { BandQuantity, OutgoingPart, PolarizationState } from '@fss-stack/core';
import type { ProjectedWave, WaveProjection, WaveResponse } from '@fss-stack/core';
import { BAND_QUANTITIES, describeWaves, incomingWaves } from '@fss-stack/core/internal';
import { polarizationLabel, projectionOf, quantityOfBand } from '@fss-stack/core/internal';
import type { BandSubject, MaskQuantityDefinition } from '@fss-stack/core/internal';
import { decibels, degreesOf } from '../units/levels.js';

type WaveMeasure = (wave: ProjectedWave, parameter?: 's11' | 's21') => number[];

const MEASURES: Readonly<Record<MaskQuantityDefinition['measure'], WaveMeasure>> = {
  magnitude: (wave, parameter = 's11') => wave[parameter].map((s) => decibels(Math.hypot(...s))),
  phase: (wave, parameter = 's11') => wave[parameter].map(degreesOf),
  absorption: (wave) => wave.absorption.map((share) => 100 * share),
};

/** A quantity of a wave at each frequency, in the quantity's unit. */
export function measured(wave: ProjectedWave, quantity: BandQuantity): number[] {
  const { measure, parameter } = BAND_QUANTITIES[quantity];
  return MEASURES[measure](wave, parameter);
}

/** Cross-polar terms below this, −60 dB, are within the solver's default tolerance of zero. */
const NOTABLE_CROSS = 1e-3;

/** Whether enough of any of these waves leaves in the other polarisation to be shown. */
export function crossMatters(waves: readonly WaveResponse[]): boolean {
  const isNotable = ([re, im]: readonly number[]): boolean => Math.hypot(re, im) > NOTABLE_CROSS;
  return waves.some(({ cross }) => cross?.s11.some(isNotable) || cross?.s21.some(isNotable));
}

/** The waves of one direction. */
export type DirectionWaves = readonly [te: WaveResponse, tm: WaveResponse];

/** The directions for which a response has both its waves. */
export function directionsOf(results: readonly WaveResponse[]): DirectionWaves[] {
  return results.flatMap((te, index): DirectionWaves[] => {
    const tm = results.at(index + 1);
    const isPair = te.polarization === 'TE' && tm?.polarization === 'TM';
    return isPair && tm.thetaDeg === te.thetaDeg && tm.phiDeg === te.phiDeg ? [[te, tm]] : [];
  });
}

/** One quantity of a circular, slant or cross-polarised wave. */
export interface WaveTerm extends WaveProjection {
  readonly quantity: BandQuantity;
}

/** A term at each frequency, in its quantity's unit. Empty where nothing passes a ground plane. */
export function termValues([te, tm]: DirectionWaves, term: WaveTerm): number[] {
  return measured(projectWaves(te, tm, term), term.quantity);
}

/** Such as `RHCP into LHCP`, `slant 45°, total`, or `slant 45°` for what leaves as it came. */
export function projectionLabel({ incoming, into }: WaveProjection): string {
  const part = into === 'axialRatio' || into === incoming ? undefined : into;
  return [polarizationLabel(incoming), describeWaves({ into: part })]
    .filter(Boolean)
    .join(part === 'total' ? ', ' : ' ');
}

const OPPOSITES = { TE: 'TM', TM: 'TE', RHCP: 'LHCP', LHCP: 'RHCP' } as const;

function orthogonalTo(state: PolarizationState): PolarizationState {
  return typeof state === 'number' ? state + (state > 0 ? -90 : 90) : OPPOSITES[state];
}

/** Each of some projections once. `undefined` stands for co-polarised TE and TM. */
export function distinctProjections(
  all: readonly (WaveProjection | undefined)[],
): (WaveProjection | undefined)[] {
  const plain = all.map((one) =>
    one && one.into === one.incoming && (one.into === 'TE' || one.into === 'TM') ? undefined : one,
  );
  return [...new Map(plain.map((one) => [one && projectionLabel(one), one])).values()];
}

/**
 * What shows a quantity under a mask: each wave that is limited, with where the rest of it goes, and
 * both hands of a wave whose axial ratio is. A quantity with no limit follows the mask's own waves.
 */
export function projectionsFor(
  quantity: BandQuantity,
  mask: readonly BandSubject[],
  isCrossed = false,
): (WaveProjection | undefined)[] {
  const { measure, axialRatioOf } = BAND_QUANTITIES[quantity];
  const isLevel = measure === 'magnitude' && !axialRatioOf;
  const parts = (incoming: PolarizationState, into: OutgoingPart): WaveProjection[] => [
    { incoming, into },
    ...(isLevel && into !== 'total' ? [{ incoming, into: orthogonalTo(into) }] : []),
  ];
  const limited = mask.flatMap((band) =>
    incomingWaves(band).flatMap((incoming) => {
      if (band.axialRatio && band.quantity === quantity) return parts(incoming, 'RHCP');
      if (quantityOfBand(band) !== quantity) return [];
      const projection = projectionOf(band, incoming);
      if (!projection || projection.into === 'axialRatio') return [projection];
      return parts(incoming, projection.into);
    }),
  );
  if (limited.length > 0) return distinctProjections(limited);
  const named = mask.flatMap(({ incoming }) => incoming ?? []);
  if (axialRatioOf) {
    // A polariser is fed between its axes. With no cross-polar terms, those are TE and TM.
    const usual: PolarizationState[] = isCrossed ? ['TE', 'TM'] : [45];
    const waves = named.length > 0 ? named : usual;
    return distinctProjections(waves.map((incoming) => ({ incoming, into: 'axialRatio' })));
  }
  if (measure === 'phase' || named.length === 0 || named.length < mask.length) return [undefined];
  return distinctProjections(named.flatMap((incoming) => parts(incoming, incoming)));
}

/** The terms that tables list for a mask. None where it limits only co-polarised TE and TM. */
export function maskTerms(mask: readonly BandSubject[], isGrounded: boolean): WaveTerm[] {
  const wanted = new Set(['reflection', 'transmission', ...mask.map(quantityOfBand)]);
  return (Object.keys(BAND_QUANTITIES) as BandQuantity[])
    .filter(
      (name) => wanted.has(name) && !(isGrounded && BAND_QUANTITIES[name].parameter === 's21'),
    )
    .flatMap((quantity) =>
      projectionsFor(quantity, mask).flatMap((projection) =>
        projection ? { quantity, ...projection } : [],
      ),
    );
}

/** A polarisation as a design file spells it. */
export function spellWave(state: OutgoingPart): string {
  return typeof state === 'number' ? `${state} deg` : state;
}
