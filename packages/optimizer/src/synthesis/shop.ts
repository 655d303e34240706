import { InputError, SHEET_SHAPES, trappedLobeOnsetHz, type Layer } from '@fss-stack/core';
import type { SynthesisProblem } from '../design.js';
import { viewsOf, type View } from '../mask/views.js';
import { cellSizes, quietPeriodOf } from '../search/cell-size.js';
import type { TaskContext } from '../tasks/task.js';
import { rangeOf } from '../variables.js';
import { passbandsOf, type Passband } from './passbands.js';
import { allParts, isSlabPart, type Part, type Sketch } from './sketch.js';

export type Range = readonly [min: number, max: number];

/** Of the period at which a harmonic would travel in some layer. Sharp resonances crowd below that. */
const BELOW_LOBES = 0.9;
/** The largest cell size at an angle, where `minFeature` leaves room. Larger ones resonate in the mask. */
const MOST_SLANTED_CELL = 1.1;
/** A finer lattice than the coarsest by this factor gives nothing new. */
const PERIOD_SPAN = 30;
/** The period, in distances between two sheets. Beyond it the full-wave solver is slow and unsure. */
const MOST_SPACINGS = 50;
/** The narrowest gap and square, in periods. Beyond them the solvers are slow, for little gain. */
const [LEAST_GAP, LEAST_SQUARE] = [0.02, 0.05];
/** The least period, in features: a square, a gap, and a little play. */
const LEAST_FEATURES = 2.05;
/** Of different materials, with no sheet between them. */
export const MOST_SLABS_IN_A_ROW = 3;

/** What can be made for a problem: which orders of layers, and in which dimensions. */
export class Shop {
  readonly views: readonly View[];
  readonly passbands: readonly Passband[];
  /** The thinnest and the thickest of each slab option. */
  readonly thicknesses: readonly Range[];
  /** The options of which at least one slab fits within `maxThickness`. */
  readonly options: readonly number[];
  private readonly coarsest = new Map<number, number>();

  constructor(readonly problem: SynthesisProblem) {
    this.views = viewsOf(problem);
    this.passbands = passbandsOf(problem.mask);
    this.thicknesses = problem.slabs.map(({ thickness }) => rangeOf({ name: '', ...thickness }));
    this.options = [...problem.slabs.keys()].filter((i) => this.fits(this.thicknesses[i][0]));
  }

  private fits(thickness: number): boolean {
    return thickness <= (this.problem.fabrication?.maxThickness || Infinity) * (1 + 1e-12);
  }

  /** The largest period for a stack whose densest slab has this permittivity. */
  private coarsestPeriod(permittivity: number): number {
    const known = this.coarsest.get(permittivity);
    if (known !== undefined) return known;
    const { incident, exit } = this.problem;
    const layers: Layer[] = [
      { kind: 'patch', period: 1, ratio: 0.5 },
      { kind: 'slab', thickness: 1, permittivity },
    ];
    const periods = this.views.map(
      ({ scope: { incidence, bandsHz } }) =>
        trappedLobeOnsetHz({ incident, exit, layers }, incidence) / bandsHz[bandsHz.length - 1][1],
    );
    const slanted = this.views.filter(({ scope }) => scope.incidence.thetaDeg > 0);
    const [size] = cellSizes({ incident, exit, layers }, quietPeriodOf(slanted));
    const belowSpikes = Math.max(MOST_SLANTED_CELL / size, 2 * this.finestPeriod);
    const period = Math.min(BELOW_LOBES * Math.min(...periods), belowSpikes);
    this.coarsest.set(permittivity, period);
    return period;
  }

  /** The least distance from a sheet to the next one, or to its image in the ground plane. */
  private closest(parts: readonly Part[]): number {
    let [least, depth] = [Infinity, Infinity];
    for (const part of parts) {
      if (isSlabPart(part)) depth += part.thickness;
      else [least, depth] = [Math.min(least, depth), 0];
    }
    return this.problem.exit === 'ground' ? Math.min(least, 2 * depth) : least;
  }

  private get finestPeriod(): number {
    return LEAST_FEATURES * (this.problem.fabrication?.minFeature ?? 0);
  }

  private mostPeriod(parts: readonly Part[]): number {
    let densest = 1;
    for (const part of parts) {
      if (isSlabPart(part))
        densest = Math.max(densest, this.problem.slabs[part.option].permittivity);
    }
    return Math.min(this.coarsestPeriod(densest), MOST_SPACINGS * this.closest(parts));
  }

  /** The periods that the sheets may have, among all these layers of a stack that can be made. */
  periods(parts: readonly Part[]): Range {
    const most = Math.max(this.finestPeriod, this.mostPeriod(parts));
    return [Math.max(this.finestPeriod, most / PERIOD_SPAN), most];
  }

  ratios(period: number): Range {
    const feature = (this.problem.fabrication?.minFeature ?? 0) / period;
    return [Math.max(LEAST_SQUARE, feature), 1 - Math.max(LEAST_GAP, feature)];
  }

  /** Whether this order of layers can be made in some dimensions. */
  canMake(sketch: Sketch): boolean {
    const parts = allParts(sketch);
    const slabs = parts.filter(isSlabPart);
    if (parts.length === 0 || !this.isOrdered(parts)) return false;
    if (!this.fits(slabs.reduce((sum, { option }) => sum + this.thicknesses[option][0], 0)))
      return false;
    if (slabs.length === parts.length) return true;
    const thickest = parts.map((part) =>
      isSlabPart(part) ? { ...part, thickness: this.thicknesses[part.option][1] } : part,
    );
    return (
      this.finestPeriod <= this.mostPeriod(thickest) && (slabs.length > 0 || this.holds(parts[0]))
    );
  }

  private isOrdered(parts: readonly Part[]): boolean {
    let slabsInARow = 0;
    for (const [index, part] of parts.entries()) {
      const next: Part | undefined = parts[index + 1];
      if (isSlabPart(part)) {
        if (++slabsInARow > MOST_SLABS_IN_A_ROW) return false;
        if (next && isSlabPart(next) && next.option === part.option) return false;
      } else {
        if (next ? !isSlabPart(next) : this.problem.exit === 'ground') return false;
        slabsInARow = 0;
      }
    }
    return true;
  }

  /** Whether a sheet stays in place with no slab: islands of metal need a dielectric to lie on. */
  private holds(sheet: Part): boolean {
    const { incident, exit, slabs } = this.problem;
    const hasBed = [incident, exit].some((side) => side !== 'ground' && side.permittivity > 1);
    const isMesh = !isSlabPart(sheet) && SHEET_SHAPES[sheet.kind].topology === 'parallel';
    return isMesh || hasBed || slabs.length === 0;
  }

  /** The thickness on offer that is nearest to this one. */
  nearestThickness(option: number, wanted: number): number {
    const offer = this.problem.slabs[option].thickness;
    const [thinnest, thickest] = this.thicknesses[option];
    if (!('values' in offer)) return Math.max(thinnest, Math.min(thickest, wanted));
    const isBetter = (value: number, best: number): boolean =>
      Math.abs(value - wanted) < Math.abs(best - wanted);
    return offer.values.reduce((best, value) => (isBetter(value, best) ? value : best), thinnest);
  }

  /** A sketch that {@link canMake} accepts, with slabs on offer that keep within `maxThickness`. */
  withStockSlabs(sketch: Sketch): Sketch {
    for (let scale = 1; ; scale *= 0.9) {
      const parts = sketch.parts.map((part) =>
        isSlabPart(part)
          ? { ...part, thickness: this.nearestThickness(part.option, scale * part.thickness) }
          : part,
      );
      const slabs = allParts({ ...sketch, parts }).filter(isSlabPart);
      if (this.fits(slabs.reduce((sum, { thickness }) => sum + thickness, 0)))
        return { ...sketch, parts };
    }
  }
}

const shops = new WeakMap<SynthesisProblem, Shop>();

/** The shop of a context, for the tasks that invent its layers. */
export function shopOf({ problem }: TaskContext): Shop {
  if ('build' in problem) {
    throw new InputError('invalid-design', 'This task needs a problem of synthesis.', 'problem');
  }
  const shop = shops.get(problem) ?? new Shop(problem);
  shops.set(problem, shop);
  return shop;
}
