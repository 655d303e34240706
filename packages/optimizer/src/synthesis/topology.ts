// The topologies of synthesis, and the design rules that say which can be made, in which dimensions.
import { gratingLobeOnsetHz, trappedLobeOnsetHz, vacuumWavenumber } from '@fss-stack/core';
import type { Layer, Sheet, Stack } from '@fss-stack/core';
import { isPlainMedium, THICKEST_FOIL } from '@fss-stack/core/internal';
import { rangeOf } from '../design/check.js';
import type { SynthesisProblem } from '../design/design.js';
import { masksByIncidence, type IncidenceMask } from '../mask/limits.js';
import { normalizedPeriodsFor } from '../search/space.js';
import { DESIGN_RULES, SHAPED_ELEMENTS } from './tuning.js';
import { ELEMENT_FAMILIES, isShaped, type ElementName } from './elements.js';
import type { Extent } from './family.js';
import { withMarginInMask } from './manufacture.js';
import { densitiesOf } from './materials.js';
import { familiesFor } from './offer.js';
import { passbandsOf, type Passband } from './prototypes.js';

export interface SheetChoice {
  readonly kind: ElementName;
  /** As its family's `symbols` name them. */
  readonly dimensions: readonly number[];
}

export interface SlabChoice {
  readonly kind: 'slab';
  /** Its place among the problem's slabs. */
  readonly option: number;
  readonly thickness: number;
}

export type LayerChoice = SheetChoice | SlabChoice;

/** An order of sheets and slabs, with the dimensions that it has so far. */
export interface Topology {
  readonly period: number;
  /** From the incident side on. Those of a mirrored topology end with the middle layer. */
  readonly layers: readonly LayerChoice[];
  readonly mirrored: boolean;
  /** Whether equivalent circuits stand for its shapes, so that a closed form can solve it. */
  readonly isPrototype?: boolean;
  /** Below the design rules' own limit, where a larger cell of these layers has proved to resonate. */
  readonly longestPeriod?: number;
}

export const isSlabChoice = (layer: LayerChoice): layer is SlabChoice => layer.kind === 'slab';

/** Every layer, the mirror images too. */
export function allLayers({ layers, mirrored }: Omit<Topology, 'period'>): readonly LayerChoice[] {
  return mirrored ? [...layers, ...layers.slice(0, -1).reverse()] : layers;
}

/** The same stack, with its two halves free to differ. */
export function unfolded(topology: Topology): Topology {
  return { ...topology, layers: allLayers(topology), mirrored: false };
}

/** The first half of a stack, and its mirror image in place of the second. */
export function folded(topology: Topology): Topology {
  const layers = allLayers(topology);
  return { ...topology, layers: layers.slice(0, Math.ceil(layers.length / 2)), mirrored: true };
}

/** The family of each sheet, from the incident side on. */
export function elementsOf(topology: Topology): ElementName[] {
  return allLayers(topology).flatMap((layer) => (isSlabChoice(layer) ? [] : [layer.kind]));
}

export function sheetCount(topology: Topology): number {
  return allLayers(topology).filter((layer) => !isSlabChoice(layer)).length;
}

/** Equal for topologies that differ only in their dimensions. */
export function layoutOf({ layers, mirrored }: Topology): string {
  return (
    layers.map((layer) => (isSlabChoice(layer) ? layer.option : layer.kind)).join() +
    (mirrored ? '|' : '')
  );
}

/** Whether a stack and its mirror image are the same to the wave. */
export function allowsMirror({ incident, exit }: SynthesisProblem): boolean {
  return (
    exit !== 'ground' &&
    isPlainMedium(exit) &&
    exit.permittivity === incident.permittivity &&
    !exit.lossTangent
  );
}

/**
 * The mean permittivity on the two sides of a sheet, for a near field that reaches so deep. The share
 * of it that lies beyond a distance z is taken as depth / (depth + z).
 */
function permittivityAround(
  problem: SynthesisProblem,
  layers: readonly LayerChoice[],
  index: number,
  depth: number,
): number {
  const { slabs, exit } = densitiesOf(problem);
  let sum = 0;
  for (const step of [-1, 1]) {
    let [distance, beyond] = [0, 1];
    for (let at = index + step; at >= 0 && at < layers.length; at += step) {
      const layer = layers[at];
      if (!isSlabChoice(layer)) continue;
      distance += layer.thickness;
      const further = depth / (depth + distance);
      sum += (beyond - further) * slabs[layer.option];
      beyond = further;
    }
    sum += beyond * (step < 0 ? problem.incident.permittivity : exit);
  }
  return sum / 2;
}

export function stackOf(problem: SynthesisProblem, topology: Topology): Stack {
  const { incident, exit, slabs, metal } = problem;
  const { period, isPrototype } = topology;
  const inMetal = (sheet: Sheet): Sheet =>
    metal && !sheet.resistance ? { ...sheet, ...metal } : sheet;
  const layers: Layer[] = [];
  allLayers(topology).forEach((layer, index, all) => {
    if (!isSlabChoice(layer)) {
      const { sheet, circuits } = ELEMENT_FAMILIES[layer.kind];
      if (!(isPrototype && circuits)) return layers.push(inMetal(sheet(layer.dimensions, period)));
      const around = (depth: number): number => permittivityAround(problem, all, index, depth);
      return layers.push(...circuits(layer.dimensions, period, around));
    }
    const option = slabs[layer.option];
    if (!isPlainMedium(option))
      return layers.push({ ...option, kind: 'slab', thickness: layer.thickness });
    const { permittivity, lossTangent, material } = option;
    const slab = { kind: layer.kind, thickness: layer.thickness, permittivity, lossTangent };
    return layers.push(material === undefined ? slab : { ...slab, material });
  });
  return { incident, exit, layers };
}

const ROUNDING = 1e-12;
const UNIT_CELL: Layer = { kind: 'patch', period: 1, ratio: 0.5 };

const anyShaped = (layers: readonly LayerChoice[]): boolean =>
  layers.some((layer) => !isSlabChoice(layer) && isShaped(layer.kind));

/** What can be made for a problem: which orders of layers, and in which dimensions. */
export class DesignRules {
  /** As the search has it, with the least margin taken into the mask. */
  readonly problem: SynthesisProblem;
  readonly families: readonly ElementName[];
  readonly incidenceMasks: readonly IncidenceMask[];
  /** At an angle the fine model is dear, and the cells are small enough for the coarse one to be near it. */
  readonly isOblique: boolean;
  readonly passbands: readonly Passband[];
  /** The thinnest and the thickest of each slab option. */
  readonly thicknesses: readonly Extent[];
  /** The options of which at least one slab fits within `maxThickness`. */
  readonly options: readonly number[];
  readonly minFeature: number;
  /** The εμ of each slab option, as one number. */
  readonly densities: readonly number[];
  /** The least period of any element on offer. */
  private readonly finest: number;
  /** For each of the incidenceMasks, where a grating lobe leaves a cell of one metre. */
  private readonly lobeOnsets: number[] = [];
  private readonly coarsest = new Map<number, number>();

  constructor(given: SynthesisProblem) {
    const problem = (this.problem = withMarginInMask(given));
    this.families = familiesFor(given);
    this.incidenceMasks = masksByIncidence(problem);
    this.isOblique = this.incidenceMasks.some(({ scope }) => scope.incidence.thetaDeg > 0);
    this.minFeature = problem.fabrication?.minFeature ?? 0;
    const features = this.families.map((kind) => ELEMENT_FAMILIES[kind].leastFeatures);
    // Closer to the thickness of its metal, a sheet would be a plate.
    const ofFoil = ((1 + ROUNDING) * (problem.metal?.thickness ?? 0)) / THICKEST_FOIL;
    this.finest = Math.max(Math.min(...features) * this.minFeature, ofFoil);
    this.densities = densitiesOf(problem).slabs;
    this.passbands = passbandsOf(problem.mask);
    this.thicknesses = problem.slabs.map(({ thickness }) => rangeOf({ name: '', ...thickness }));
    this.options = [...problem.slabs.keys()].filter((i) => this.fits(this.thicknesses[i][0]));
  }

  /** Whether slabs of this thickness in all, and so many sheets, keep within `maxThickness`. */
  private fits(ofSlabs: number, sheets = 0): boolean {
    const { metal, fabrication } = this.problem;
    const thickness = ofSlabs + sheets * (metal?.thickness ?? 0);
    return thickness <= (fabrication?.maxThickness || Infinity) * (1 + ROUNDING);
  }

  /** The largest period for a stack whose densest slab has this permittivity. */
  private coarsestPeriod(permittivity: number): number {
    const known = this.coarsest.get(permittivity);
    if (known !== undefined) return known;
    const { incident, exit } = this.problem;
    const layers: Layer[] = [UNIT_CELL, { kind: 'slab', thickness: 1, permittivity }];
    const periods = this.incidenceMasks.map(
      ({ scope: { incidence, bandsHz } }) =>
        trappedLobeOnsetHz({ incident, exit, layers }, incidence) / bandsHz[bandsHz.length - 1][1],
    );
    const oblique = this.incidenceMasks.filter(({ scope }) => scope.incidence.thetaDeg > 0);
    const [size] = normalizedPeriodsFor(oblique)({ incident, exit, layers });
    const belowResonances = Math.max(
      DESIGN_RULES.obliqueNormalizedPeriod / size,
      DESIGN_RULES.leastPeriodSpan * this.finest,
    );
    const period = Math.min(DESIGN_RULES.belowLobes * Math.min(...periods), belowResonances);
    this.coarsest.set(permittivity, period);
    return period;
  }

  /**
   * The largest period for shapes, which need large cells to resonate. No harmonic may travel in a
   * half-space, or match the slabs' surface wave: on thin boards that is far faster than a wave in
   * the dielectric, with n² = 1 + (k Σ h (ε − 1) / 2)² at most.
   */
  private coarsestResonantPeriod(layers: readonly LayerChoice[], densest: number): number {
    const { incident, exit } = this.problem;
    const outside = Math.max(incident.permittivity, densitiesOf(this.problem).exit);
    let loading = 0;
    for (const layer of layers.filter(isSlabChoice))
      loading += layer.thickness * Math.max(0, this.densities[layer.option] - outside);
    const periods = this.incidenceMasks.map(({ scope: { incidence, bandsHz } }, index) => {
      const topHz = bandsHz[bandsHz.length - 1][1];
      const decay = (vacuumWavenumber(topHz) * loading) / (exit === 'ground' ? 1 : 2);
      const guided = Math.min(Math.max(densest, outside), outside + decay ** 2);
      const free = (this.lobeOnsets[index] ??= gratingLobeOnsetHz(
        { incident, exit, layers: [UNIT_CELL] },
        incidence,
      ));
      return (free / topHz) * Math.sqrt(outside / guided);
    });
    return DESIGN_RULES.belowLobes * Math.min(...periods);
  }

  /** The least distance from a sheet to the next one, or to its image in the ground plane. */
  private closest(layers: readonly LayerChoice[]): number {
    let [least, depth] = [Infinity, Infinity];
    for (const layer of layers) {
      if (isSlabChoice(layer)) depth += layer.thickness;
      else [least, depth] = [Math.min(least, depth), 0];
    }
    return this.problem.exit === 'ground' ? Math.min(least, 2 * depth) : least;
  }

  private leastPeriod(layers: readonly LayerChoice[]): number {
    let least = this.finest;
    for (const layer of layers) {
      if (isSlabChoice(layer)) continue;
      least = Math.max(least, ELEMENT_FAMILIES[layer.kind].leastFeatures * this.minFeature);
    }
    return least;
  }

  private mostPeriod(layers: readonly LayerChoice[]): number {
    let densest = 1;
    for (const layer of layers) {
      if (isSlabChoice(layer)) densest = Math.max(densest, this.densities[layer.option]);
    }
    const coarsest = anyShaped(layers)
      ? this.coarsestResonantPeriod(layers, densest)
      : this.coarsestPeriod(densest);
    return Math.min(coarsest, DESIGN_RULES.maxSpacings * this.closest(layers));
  }

  /** The periods that the sheets may have, among all these layers of a stack that can be made. */
  periods(layers: readonly LayerChoice[]): Extent {
    const least = this.leastPeriod(layers);
    const most = Math.max(least, this.mostPeriod(layers));
    const { periodSpan } = anyShaped(layers) ? SHAPED_ELEMENTS : DESIGN_RULES;
    return [Math.max(least, most / periodSpan), most];
  }

  /** Whether this order of layers can be made in some dimensions. */
  canMake(topology: Topology): boolean {
    const layers = allLayers(topology);
    const slabs = layers.filter(isSlabChoice);
    if (layers.length === 0 || !this.isOrdered(layers)) return false;
    if (
      !this.fits(
        slabs.reduce((sum, { option }) => sum + this.thicknesses[option][0], 0),
        layers.length - slabs.length,
      )
    )
      return false;
    if (slabs.length === layers.length) return true;
    const hasRoomAt = (end: number): boolean => {
      const cut = layers.map((layer) =>
        isSlabChoice(layer) ? { ...layer, thickness: this.thicknesses[layer.option][end] } : layer,
      );
      return this.leastPeriod(layers) <= this.mostPeriod(cut);
    };
    return (hasRoomAt(1) || hasRoomAt(0)) && (slabs.length > 0 || this.holds(layers[0]));
  }

  private isOrdered(layers: readonly LayerChoice[]): boolean {
    let slabsInARow = 0;
    for (const [index, layer] of layers.entries()) {
      const next: LayerChoice | undefined = layers[index + 1];
      if (isSlabChoice(layer)) {
        if (++slabsInARow > DESIGN_RULES.maxSlabsInARow) return false;
        if (next && isSlabChoice(next) && next.option === layer.option) return false;
      } else {
        if (next ? !isSlabChoice(next) : this.problem.exit === 'ground') return false;
        slabsInARow = 0;
      }
    }
    return true;
  }

  /** Whether a sheet stays in place with no slab: islands of metal need a dielectric to lie on. */
  private holds(sheet: LayerChoice): boolean {
    const { incident, slabs } = this.problem;
    const hasSubstrate = Math.max(incident.permittivity, densitiesOf(this.problem).exit) > 1;
    const isMesh = !isSlabChoice(sheet) && ELEMENT_FAMILIES[sheet.kind].isMesh;
    return isMesh || hasSubstrate || slabs.length === 0;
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

  /** A topology that {@link canMake} accepts, with slabs on offer that keep within `maxThickness`. */
  withStockSlabs(topology: Topology): Topology {
    for (let scale = 1; ; scale *= DESIGN_RULES.thinning) {
      const layers = topology.layers.map((layer) =>
        isSlabChoice(layer)
          ? { ...layer, thickness: this.nearestThickness(layer.option, scale * layer.thickness) }
          : layer,
      );
      const slabs = allLayers({ ...topology, layers }).filter(isSlabChoice);
      if (
        this.fits(
          slabs.reduce((sum, { thickness }) => sum + thickness, 0),
          sheetCount(topology),
        )
      )
        return { ...topology, layers };
    }
  }
}
