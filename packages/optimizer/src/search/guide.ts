import { SAMPLE, type Stack } from '@fss-stack/core';
import { decibels, powerAt } from '../mask/quantities.js';
import { Samples } from '../mask/samples.js';
import type { Track } from '../mask/track.js';
import type { View } from '../mask/views.js';
import { dot, type Residuals } from '../numerics/residuals.js';
import { searchGrid, type SamplerSource, type Terrain } from './landscape.js';

/** What least squares aims at: the cost to reach, and how many decibels beyond it. */
export interface Aim {
  readonly cost: number;
  readonly beyondDb: number;
  /** How far beyond it, and with what weight, for the limits that stop a wave. Alike where absent. */
  readonly stop?: { readonly beyondDb: number; readonly weight: number };
}

/** One track at one frequency. */
interface Row {
  readonly track: Track;
  readonly frequencyHz: number;
  /** Its place among the frequencies that are sampled together. */
  readonly index: number;
  /** In decibels: the odds of the power, or the overshoot of a phase. */
  readonly target: number;
  readonly weight: number;
}

interface Batch {
  readonly frequenciesHz: Float64Array;
  readonly rows: readonly Row[];
}

const DENSITY = 2.5;
/** Of the pieces of a target curve, so many are enough to find its basins. */
const MOST_BANDS = 48;
/** The residual, in decibels, of a dimension that is off by its whole limit. */
const FABRICATION_PENALTY = 300;

function isAbsorber({ exit, layers }: Stack): boolean {
  return (
    exit === 'ground' ||
    layers.some((layer) =>
      layer.kind === 'slab'
        ? (layer.lossTangent ?? 0) > 0.05
        : layer.kind === 'touchstone' || layer.resistance,
    )
  );
}

function stops({ band: { quantity }, sign }: Track): boolean {
  return quantity === (sign > 0 ? 'transmission' : 'reflection');
}

/**
 * What a power is divided by. The odds of transmission have a pole wherever a stack is transparent,
 * which would be a wall between basins; an upper limit needs none.
 */
function restOf(track: Track, power: number): number {
  return track.sign > 0 && stops(track) ? 2 - power : Math.max(1 - power, 1e-12);
}

/** Nothing for a limit that every passive stack meets. */
function targetOf(track: Track, frequencyHz: number, aim: Aim): number | undefined {
  const { rule, sign, weight } = track;
  const allowed = aim.cost > 0 ? aim.cost / weight : aim.cost * weight;
  if (!rule.power) return allowed - aim.beyondDb;
  const power = rule.power.of(track.limit(frequencyHz) + sign * allowed * rule.unitsPerDb);
  if (sign > 0 ? power >= 1 : power <= 0) return undefined;
  const share = Math.max(1e-20, Math.min(0.999, power));
  const { beyondDb } = (stops(track) && aim.stop) || aim;
  return decibels(share / restOf(track, share)) - sign * beyondDb;
}

function batchOf(view: View, like: Stack, aim: Aim): Batch {
  const { frequenciesHz, starts } = searchGrid(view, like, DENSITY);
  const stride = Math.ceil(view.bands.length / MOST_BANDS);
  const rows: Row[] = [];
  view.bands.forEach(({ tracks }, band) => {
    // Each run of `stride` bands gives one, from a place that shifts so as to miss no kind of band.
    if (band % stride !== Math.floor(band / stride) % stride) return;
    for (let index = starts[band]; index < starts[band + 1]; index++) {
      for (const track of tracks) {
        const target = targetOf(track, frequenciesHz[index], aim);
        const weight = track.weight * (aim.stop && stops(track) ? aim.stop.weight : 1);
        if (target !== undefined)
          rows.push({ track, frequencyHz: frequenciesHz[index], index, target, weight });
      }
    }
  });
  return packed(rows);
}

/** Rows in the order of their frequencies, with only those frequencies left to sample. */
function packed(rows: readonly Row[]): Batch {
  const frequencies: number[] = [];
  const renumbered = rows.map(({ track, frequencyHz, target, weight }) => {
    if (frequencies[frequencies.length - 1] !== frequencyHz) frequencies.push(frequencyHz);
    return { track, frequencyHz, index: frequencies.length - 1, target, weight };
  });
  return { frequenciesHz: new Float64Array(frequencies), rows: renumbered };
}

/**
 * The least-squares problem that leads from anywhere to a basin. The margin itself cannot: wherever
 * a filter is opaque its reflection sits at 0 dB, and says nothing of the way out. So each power is
 * taken as odds, which for reflection are 20 log |S11/S21|, and which keep growing. Only what is
 * beyond its target counts.
 */
export class Guide {
  evaluations = 0;
  private readonly samples = new Samples();
  private readonly batches: readonly Batch[];
  private readonly absorber: boolean;

  constructor(
    readonly terrain: Terrain,
    private readonly source: SamplerSource,
    like: Stack,
    aim: Aim,
  ) {
    this.batches = terrain.views.map((view) => batchOf(view, like, aim));
    this.absorber = isAbsorber(like);
  }

  private excess({ track, frequencyHz, index, target, weight }: Row): number {
    const samples = this.samples.of(track);
    const offset = index * SAMPLE.stride;
    const { rule, sign, band } = track;
    if (!rule.power) return weight * (track.overshoot(samples, offset, frequencyHz) - target);
    const power = rule.power.read(samples, offset);
    // A little loss would put a floor under 1 − |S11|², and bring the plateau back.
    const mustPass = sign > 0 && band.quantity === 'reflection' && !this.absorber;
    const rest = mustPass ? powerAt(samples, offset + SAMPLE.s21) : restOf(track, power);
    return weight * sign * (decibels(power / Math.max(rest, 1e-200)) - target);
  }

  /** The sum of squares. Infinite where the stack cannot be solved. */
  misfitAt(x: Float64Array): number {
    const values = this.residualsAt(x, (same) => same)?.values;
    return values ? dot(values, values) : Infinity;
  }

  /** The residuals at `expand(x)`. */
  residualsAt(x: Float64Array, expand: (x: Float64Array) => Float64Array): Residuals | undefined {
    const { space } = this.terrain;
    const stack = space.stackAt(expand(x));
    if (!stack) return undefined;
    this.evaluations++;
    const values: number[] = [];
    const beyond = this.batches.map(({ frequenciesHz, rows }, view) => {
      const alike = this.samples.take(this.source(stack, view), frequenciesHz).polarizationsAlike;
      return rows.filter((row) => {
        const { polarization, band } = row.track;
        const excess = alike && polarization === 'TM' && !band.polarization ? 0 : this.excess(row);
        return !(excess <= 0) && values.push(excess);
      });
    });
    let batches: Batch[] | undefined;
    const sameRowsAt = (near: Float64Array): Residuals | undefined =>
      this.residualsOf((batches ??= beyond.map(packed)), space.stackAt(expand(near)));
    return { values: this.withPenalties(values, stack), sameRowsAt };
  }

  private residualsOf(batches: readonly Batch[], stack: Stack | undefined): Residuals | undefined {
    if (!stack) return undefined;
    this.evaluations++;
    const values: number[] = [];
    batches.forEach(({ frequenciesHz, rows }, view) => {
      if (rows.length > 0) this.samples.take(this.source(stack, view), frequenciesHz);
      for (const row of rows) values.push(this.excess(row));
    });
    return { values: this.withPenalties(values, stack) };
  }

  private withPenalties(values: number[], stack: Stack): number[] {
    for (const excess of this.terrain.space.overstepOf(stack)) {
      values.push(FABRICATION_PENALTY * Math.max(0, excess));
    }
    return values;
  }
}
