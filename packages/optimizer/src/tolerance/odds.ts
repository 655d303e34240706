// A smooth measure of the yield, for a search to climb. Counting the samples that pass gives a
// staircase, which is flat wherever all pass; this has a slope everywhere.
import { SAMPLE, type Stack } from '@fss-stack/core';
import { fringesAcross, gridOf, shareOfSamples, spreadOver, type Grid } from '../mask/grid.js';
import { Samples } from '../mask/samples.js';
import type { Track } from '../mask/track.js';
import { asBuilt, deviatesOf, partsOf } from './parts.js';
import type { Workshop } from './workshop.js';

/** Each is used with both signs, so that the draws have no bias. */
const DRAWS = 256;
/** Keeps the draws apart from the samples on which a yield is then measured. */
const FIRST_STREAM = 2 ** 30;
/** The parabola of each part goes through its errors of ± this many σ. */
const PROBE = 2;
/** The width of the step from pass to fail, in standard deviations. */
const SOFTNESS = 0.2;
/** A row this many σ safer than the tightest is the worst in no draw. */
const IRRELEVANT = 6;
const INTERVALS = 12;

/** One limit at one frequency: its excess, in units of its own σ, as a parabola in each part. */
interface Row {
  readonly excess: number;
  readonly slopes: Float64Array;
  readonly curvatures: Float64Array;
}

/**
 * How far a track is past its limit. A magnitude is taken as a power, which errors move along a
 * parabola even through a null, where decibels plunge.
 */
function excessOf(
  track: Track,
  samples: Float64Array,
  offset: number,
  frequencyHz: number,
): number {
  const { power } = track.rule;
  if (!power) return track.overshoot(samples, offset, frequencyHz);
  return track.sign * (power.read(samples, offset) - power.of(track.limit(frequencyHz)));
}

function logMeanExp(values: Float64Array): number {
  const top = values.reduce((most, value) => Math.max(most, value), -Infinity);
  return (
    top + Math.log(values.reduce((sum, value) => sum + Math.exp(value - top), 0) / values.length)
  );
}

/** ln(1 / (1 + e^−x)), without overflow. */
function logSigmoid(x: number): number {
  return Math.min(x, 0) - Math.log1p(Math.exp(-Math.abs(x)));
}

/** The log odds of failure of the stacks near a workshop's own, on fixed draws of the errors. */
export class FailureOdds {
  /** Of the model's stand-in, so far. */
  evaluations = 0;
  private readonly draws: number[][];
  private readonly grids: Grid[];
  private readonly tracks: (readonly Track[])[][];
  private readonly samples = new Samples();

  constructor(
    private readonly workshop: Workshop,
    seed: number,
  ) {
    const { stack, parts, views } = workshop;
    this.draws = Array.from({ length: DRAWS }, (_, draw) =>
      deviatesOf(seed, FIRST_STREAM + draw, parts.length),
    );
    const ripples = stack.layers.length;
    this.grids = views.map((view) =>
      gridOf(
        view.bands.map(({ band }) => {
          const intervals =
            (INTERVALS + ripples) * shareOfSamples(view) + 8 * fringesAcross(stack, band);
          return spreadOver(band, Math.ceil(intervals), []);
        }),
      ),
    );
    this.tracks = views.map((view, index) => {
      this.samples.take(workshop.samplerNear(stack, index), this.grids[index].frequenciesHz);
      const alike = this.samples.polarizationsAlike;
      return view.bands.map(({ tracks }) => this.samples.distinct(tracks, alike));
    });
  }

  /** ln(failures / passes), times the softness. Nothing where it cannot be told. */
  at(stack: Stack): number | undefined {
    const rows = this.rowsOf(stack);
    if (!rows?.length || rows.some(({ excess }) => !Number.isFinite(excess))) return undefined;
    const tightest = rows.reduce((most, { excess }) => Math.max(most, excess), -Infinity);
    const worst = new Float64Array(2 * DRAWS).fill(-Infinity);
    for (const { excess, slopes, curvatures } of rows) {
      if (excess < tightest - IRRELEVANT) continue;
      for (let draw = 0; draw < DRAWS; draw++) {
        const deviates = this.draws[draw];
        let odd = 0;
        let even = excess;
        for (let part = 0; part < slopes.length; part++) {
          odd += slopes[part] * deviates[part];
          even += curvatures[part] * deviates[part] * deviates[part];
        }
        worst[2 * draw] = Math.max(worst[2 * draw], even + odd);
        worst[2 * draw + 1] = Math.max(worst[2 * draw + 1], even - odd);
      }
    }
    const failing = logMeanExp(worst.map((excess) => logSigmoid(excess / SOFTNESS)));
    const passing = logMeanExp(worst.map((excess) => logSigmoid(-excess / SOFTNESS)));
    return SOFTNESS * (failing - passing);
  }

  private excesses(stack: Stack): number[] {
    this.evaluations++;
    const excesses: number[] = [];
    this.grids.forEach(({ frequenciesHz, starts }, view) => {
      this.samples.take(this.workshop.samplerNear(stack, view), frequenciesHz);
      this.tracks[view].forEach((tracks, band) => {
        for (const track of tracks) {
          for (let i = starts[band]; i < starts[band + 1]; i++) {
            excesses.push(
              excessOf(track, this.samples.of(track), i * SAMPLE.stride, frequenciesHz[i]),
            );
          }
        }
      });
    });
    return excesses;
  }

  private rowsOf(stack: Stack): Row[] | undefined {
    const parts = partsOf(stack, this.workshop.design.tolerances);
    if (parts.length !== this.workshop.parts.length) return undefined;
    const [below, above] = [-PROBE, PROBE].map((deviate) =>
      parts.map((part) => this.excesses(asBuilt(stack, [part], [deviate]))),
    );
    return this.excesses(stack).flatMap((excess, row) => {
      const slopes = new Float64Array(parts.length);
      const curvatures = new Float64Array(parts.length);
      let variance = 0;
      for (let part = 0; part < parts.length; part++) {
        slopes[part] = (above[part][row] - below[part][row]) / (2 * PROBE);
        curvatures[part] = (above[part][row] + below[part][row] - 2 * excess) / (2 * PROBE ** 2);
        variance += slopes[part] ** 2 + 2 * curvatures[part] ** 2;
      }
      const sigma = Math.sqrt(variance);
      // What no error moves, such as the 0 dB of a lossless mirror, has no bearing on the yield.
      if (sigma < 1e-14 && excess < 1e-12) return [];
      for (let part = 0; part < parts.length; part++) {
        slopes[part] /= sigma;
        curvatures[part] /= sigma;
      }
      return { excess: excess / sigma, slopes, curvatures };
    });
  }
}
