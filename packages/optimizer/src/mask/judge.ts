import { InputError, validateStack } from '@fss-stack/core';
import type { Model, Sampler, SamplerScope, Stack } from '@fss-stack/core';
import { checkMaskApplies, checkRequirements } from '../check.js';
import type { Requirements } from '../design.js';
import type { BandMargin, Verdict } from '../verdict.js';
import { findPeaks, type Peak } from './peaks.js';
import { QUANTITIES } from './quantities.js';
import { resolvingGrid } from './resolve.js';
import { Samples } from './samples.js';
import { weigh } from './track.js';
import { viewsOf, type View } from './views.js';

/** A limit that is reached exactly, as 0 dB is by a lossless mirror, is not missed by rounding. */
const ROUNDING = 1e-9;

function marginAt({ track, frequencyHz, overshoot }: Peak, view: View): BandMargin {
  const { unit, unitsPerDb } = track.rule;
  const margin = Math.abs(overshoot) < ROUNDING ? 0 : -overshoot * unitsPerDb;
  const limit = track.limit(frequencyHz);
  const { thetaDeg, phiDeg } = view.scope.incidence;
  const { polarization } = track;
  const value = limit - track.sign * margin;
  const worst = { frequencyHz, thetaDeg, phiDeg, polarization, value, limit };
  return { ...track.band, unit, margin, met: margin >= 0, worst };
}

/** The verdict of some views, one for each sampler that `samplerFor` gives. It checks nothing. */
export function judgeSamplers(
  stack: Stack,
  views: readonly View[],
  samplerFor: (scope: SamplerScope, viewIndex: number) => Sampler,
): Verdict {
  const bands: BandMargin[] = [];
  const highest: number[] = [];
  views.forEach((view, index) => {
    const sampler = samplerFor(view.scope, index);
    const peaks = findPeaks(
      view,
      sampler,
      resolvingGrid(stack, view, sampler),
      new Samples(),
      true,
    );
    if (!peaks) throw new Error('The model gave a response that is not a number.');
    for (const peak of peaks) {
      const { bandIndex } = peak.track;
      if (peak.overshoot <= (highest[bandIndex] ?? -Infinity)) continue;
      highest[bandIndex] = peak.overshoot;
      bands[bandIndex] = marginAt(peak, view);
    }
  });
  const met = bands.every((band) => band.met);
  const inDb = bands.filter(({ unit }) => unit === 'dB').map(({ margin }) => margin);
  return inDb.length > 0 ? { met, marginDb: Math.min(...inDb), bands } : { met, bands };
}

/** What the search minimises: the worst weighted overshoot, in decibels or their equivalent. */
export function costOf({ bands }: Verdict): number {
  return Math.max(
    ...bands.map(({ margin, quantity, weight = 1 }) =>
      weigh(-margin / QUANTITIES[quantity].unitsPerDb, weight),
    ),
  );
}

/** Throws unless `tolerance` is absent or a usable error in an S-parameter. */
export function checkTolerance(tolerance: number | undefined): void {
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1)) {
    const message = `The tolerance must lie between 0 and 1, such as 1e-3; it is ${tolerance}.`;
    throw new InputError('invalid-option', message, 'tolerance');
  }
}

/**
 * The margin of each band at its worst frequency, angle and polarisation. Each band is searched
 * between its samples, so the margins hold over the whole of it. `tolerance` is the error allowed
 * in an S-parameter of the `fullwave` model.
 */
export function judge(
  stack: Stack,
  requirements: Requirements,
  model: Model,
  options: { readonly tolerance?: number } = {},
): Verdict {
  validateStack(stack);
  checkRequirements(requirements);
  checkMaskApplies(requirements.mask, stack);
  checkTolerance(options.tolerance);
  if (typeof model?.sampler !== 'function') {
    const message = 'The model must be an object such as `quasistatic`, and not its name.';
    throw new InputError('invalid-option', message, 'model');
  }
  const views = viewsOf(requirements, options.tolerance);
  return judgeSamplers(stack, views, (scope) => model.sampler(stack, scope));
}
