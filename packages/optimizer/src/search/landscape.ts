import { SAMPLE, type Model, type Sampler, type Stack } from '@fss-stack/core';
import type { Design } from '../design.js';
import { fringesAcross, gridOf, shareOfSamples, spreadOver, type Grid } from '../mask/grid.js';
import { findPeaks, type Peak } from '../mask/peaks.js';
import { Samples } from '../mask/samples.js';
import { weigh } from '../mask/track.js';
import { viewsOf, type View } from '../mask/views.js';
import type { Residuals } from '../numerics/residuals.js';
import { Space } from './space.js';

/** A point of the unit box with its cost: the worst weighted overshoot, in decibels. */
export interface Candidate {
  readonly x: Float64Array;
  readonly cost: number;
}

/** The sampler of a stack for one of the views: a model, or a stand-in for one. */
export type SamplerSource = (stack: Stack, viewIndex: number) => Sampler;

/** What all searches of one design share. */
export interface Terrain {
  readonly space: Space;
  readonly views: readonly View[];
}

const terrains = new WeakMap<Design, Terrain>();

export function terrainOf(design: Design, mostCellSize?: number): Terrain {
  const terrain = terrains.get(design) ?? { space: new Space(design), views: viewsOf(design) };
  terrains.set(design, terrain);
  return mostCellSize ? { ...terrain, space: new Space(design, mostCellSize) } : terrain;
}

export function samplersOf(model: Model, views: readonly View[]): SamplerSource {
  return (stack, index) => model.sampler(stack, views[index].scope);
}

/** Beyond this a grid is too costly to search on; the judge then supplies the points that matter. */
const MOST_INTERVALS = 2000;

/** A grid with `density` points for each ripple that a stack like this one can have. */
export function searchGrid(
  view: View,
  stack: Stack,
  density: number,
  extraHz: readonly number[] = [],
): Grid {
  const sheets = stack.layers.filter(({ kind }) => kind !== 'slab').length;
  const share = shareOfSamples(view);
  return gridOf(
    view.bands.map(({ band }) => {
      const octaves = Math.log2(band.toHz / band.fromHz);
      const ripples =
        share * (0.7 + sheets * Math.min(0.3, 0.15 + octaves)) + fringesAcross(stack, band);
      return spreadOver(band, Math.min(MOST_INTERVALS, Math.ceil(density * ripples)), extraHz);
    }),
  );
}

const costOfPeak = ({ overshoot, track }: Peak): number => weigh(overshoot, track.weight);

/**
 * The cost of a design on one model, as a minimax problem. Its residuals are the overshoots at the
 * bands' edges and at the tops of the ripples, found afresh at each point. A top does not move to
 * first order, so its slope can be taken at a fixed frequency: a few frequencies serve where a
 * fixed grid needs hundreds, and a spike cannot slip between them.
 */
export class Landscape {
  evaluations = 0;
  private readonly samples = new Samples();
  private grids: Grid[] = [];
  private density = 6;
  private readonly extraHz: number[] = [];

  /** `like` is a stack of the neighbourhood to be searched, which sets the grid. */
  constructor(
    readonly terrain: Terrain,
    readonly source: SamplerSource,
    like: Stack,
  ) {
    this.regrid(like);
  }

  private regrid(like: Stack): void {
    this.grids = this.terrain.views.map((view) =>
      searchGrid(view, like, this.density, this.extraHz),
    );
  }

  /** Makes the grid finer, and adds the frequencies at which it has missed something. */
  tighten(like: Stack, missedHz: readonly number[]): void {
    this.density *= 1.6;
    this.extraHz.push(...missedHz);
    this.regrid(like);
  }

  private peaksOf(stack: Stack): Peak[][] | undefined {
    this.evaluations++;
    const peaks = this.terrain.views.map((view, index) =>
      findPeaks(view, this.source(stack, index), this.grids[index], this.samples, false),
    );
    return peaks.every((found) => found !== undefined) ? peaks : undefined;
  }

  /** Infinite where the stack cannot be solved or made. */
  costAt(x: Float64Array): number {
    const stack = this.terrain.space.feasibleStackAt(x);
    const peaks = stack && this.peaksOf(stack);
    let cost = peaks ? -Infinity : Infinity;
    for (const ofView of peaks ?? [])
      for (const peak of ofView) cost = Math.max(cost, costOfPeak(peak));
    return cost;
  }

  /** The residuals at `expand(x)`. */
  residualsAt(x: Float64Array, expand: (x: Float64Array) => Float64Array): Residuals | undefined {
    const { space, views } = this.terrain;
    const stack = space.stackAt(expand(x));
    const found = stack && this.peaksOf(stack);
    if (!stack || !found) return undefined;
    const peaks = highestOf(found, 40 + 4 * x.length);
    const values: number[] = [];
    const rows: { group: number; position: number }[] = [];
    peaks.forEach((ofView, view) => {
      for (const peak of ofView) {
        values.push(costOfPeak(peak));
        const group = 2 * (peak.track.id * views.length + view) + Number(peak.isEdge);
        rows.push({ group, position: peak.frequencyHz });
      }
    });
    return {
      values,
      rows,
      constraints: space.excessOf(stack),
      sameRowsAt: this.atFixedFrequencies(peaks, expand),
    };
  }

  private atFixedFrequencies(
    peaks: readonly Peak[][],
    expand: (x: Float64Array) => Float64Array,
  ): (x: Float64Array) => Residuals | undefined {
    const { space } = this.terrain;
    let frequencies: Float64Array[] | undefined;
    return (x) => {
      const stack = space.stackAt(expand(x));
      if (!stack) return undefined;
      this.evaluations++;
      frequencies ??= peaks.map(
        (ofView) => new Float64Array(ofView.map((peak) => peak.frequencyHz)),
      );
      const values: number[] = [];
      for (let view = 0; view < peaks.length; view++) {
        if (peaks[view].length === 0) continue;
        const samples = this.samples.take(this.source(stack, view), frequencies[view]);
        peaks[view].forEach(({ track, frequencyHz }, i) => {
          const overshoot = track.overshoot(samples.of(track), i * SAMPLE.stride, frequencyHz);
          values.push(weigh(overshoot, track.weight));
        });
      }
      return { values, constraints: space.excessOf(stack) };
    };
  }
}

/** The highest peaks of all views, still sorted by view. */
function highestOf(peaks: Peak[][], most: number): Peak[][] {
  if (peaks.reduce((count, ofView) => count + ofView.length, 0) <= most) return peaks;
  const costs = Float64Array.from(peaks.flat(), costOfPeak).sort();
  return peaks.map((ofView) =>
    ofView.filter((peak) => costOfPeak(peak) >= costs[costs.length - most]),
  );
}
