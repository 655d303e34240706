// Synthesis as a problem for the search: each topology is a design space, and each start draws one.
import { SHEET_SHAPES } from '@fss-stack/core';
import { variablesAtBounds } from '../design/check.js';
import type { SearchResult, Values, Variable } from '../design/design.js';
import { marginObjective } from '../search/margin.js';
import { candidateAt, distinct, separation } from '../search/problem.js';
import type { Candidate, SearchProblem } from '../search/problem.js';
import { Search } from '../search/search.js';
import { DesignSpace } from '../search/space.js';
import { SHAPE_SEARCH, TOPOLOGY_DRAWS, TOPOLOGY_SEARCH } from './tuning.js';
import { ELEMENT_FAMILIES, isShaped, type ElementName } from './elements.js';
import { along, shareOf, type Extent } from './family.js';
import { mutatedTopology, RandomTopologies, withNeedle, withoutSheet } from './starts.js';
import { allLayers, DesignRules, isSlabChoice, layoutOf, sheetCount, stackOf } from './topology.js';
import { elementsOf, unfolded } from './topology.js';
import type { LayerChoice, SheetChoice, Topology } from './topology.js';

/** The names of each layer's variables. Each symbol is numbered from 1, and `t` is a slab's thickness. */
function namesOf(rules: DesignRules, { layers }: Topology): string[][] {
  const used: Record<string, number> = {};
  const numbered = (symbol: string): string => symbol + (used[symbol] = (used[symbol] ?? 0) + 1);
  return layers.map((layer) => {
    if (!isSlabChoice(layer)) return ELEMENT_FAMILIES[layer.kind].symbols.map(numbered);
    const [thinnest, thickest] = rules.thicknesses[layer.option];
    return thickest > thinnest ? [numbered('t')] : [];
  });
}

/**
 * All the stacks with the layers of one topology, as a design to search. The period is a share of its
 * extent, and a sheet's dimensions are shares of what this period leaves them. So `minFeature` and
 * the grating lobes are faces of the unit box, and cost the search no constraint.
 */
export class TopologyDesign {
  readonly space: DesignSpace;
  private readonly names: readonly string[][];
  private readonly hasSheets: boolean;

  constructor(
    private readonly rules: DesignRules,
    private readonly like: Topology,
  ) {
    const { problem } = rules;
    this.names = namesOf(rules, like);
    this.hasSheets = sheetCount(like) > 0;
    const unit = { min: 0, max: 1 };
    const variables = like.layers.flatMap((layer, index): Variable[] => {
      const allowed = isSlabChoice(layer) ? problem.slabs[layer.option].thickness : unit;
      return this.names[index].map((name) => ({ name, ...allowed }));
    });
    this.space = new DesignSpace({
      incidences: problem.incidences,
      mask: problem.mask,
      fabrication: { maxThickness: problem.fabrication?.maxThickness },
      variables: this.hasSheets ? [{ name: 'D', ...unit }, ...variables] : variables,
      build: (values) => stackOf(problem, this.topologyWith(values)),
    });
  }

  private periodsOf(layers: readonly LayerChoice[]): Extent {
    const [least, most] = this.rules.periods(layers);
    return [least, Math.max(least, Math.min(most, this.like.longestPeriod ?? most))];
  }

  topologyWith(values: Values): Topology {
    const { rules, names, like } = this;
    const cut = like.layers.map((layer, index): LayerChoice =>
      isSlabChoice(layer) && names[index].length > 0
        ? { kind: layer.kind, option: layer.option, thickness: values[names[index][0]] }
        : layer,
    );
    const { mirrored, isPrototype, longestPeriod } = like;
    const period = along(this.periodsOf(allLayers({ layers: cut, mirrored })), values.D ?? 1);
    const layers = cut.map((layer, index): LayerChoice => {
      if (isSlabChoice(layer)) return layer;
      const shares = names[index].map((name) => values[name]);
      const dimensions = ELEMENT_FAMILIES[layer.kind].dimensionsAt(
        shares,
        rules.minFeature / period,
      );
      return { kind: layer.kind, dimensions };
    });
    return { period, layers, mirrored, isPrototype, longestPeriod };
  }

  /** The point nearest to a topology of these layers. */
  pointOf(topology: Topology): Float64Array {
    const periods = this.periodsOf(allLayers(topology));
    const share = shareOf(periods, topology.period);
    const feature = this.rules.minFeature / along(periods, share);
    const ofSheet = ({ kind, dimensions }: SheetChoice): number[] =>
      ELEMENT_FAMILIES[kind].sharesOf(dimensions, feature);
    return this.space.pointOf(this.named(topology, share, ofSheet));
  }

  /** The variables as the user knows them: the period and the dimensions themselves. */
  variablesOf(topology: Topology): Values {
    return this.named(topology, topology.period, ({ dimensions }) => dimensions);
  }

  /** The thicknesses at an end of their offer. The other dimensions have no range of the user's. */
  slabsAtBounds(topology: Topology): SearchResult['atBounds'] {
    const slabs = this.names.filter((_, index) => isSlabChoice(topology.layers[index])).flat();
    const variables = this.space.design.variables.filter(({ name }) => slabs.includes(name));
    return variablesAtBounds(variables, this.variablesOf(topology));
  }

  private named(
    topology: Topology,
    period: number,
    ofSheet: (sheet: SheetChoice) => readonly number[],
  ): Values {
    const entries = topology.layers.flatMap((layer, index) => {
      const values = isSlabChoice(layer) ? [layer.thickness] : ofSheet(layer);
      return this.names[index].map((name, i) => [name, values[i]] as const);
    });
    return Object.fromEntries(this.hasSheets ? [['D', period], ...entries] : entries);
  }
}

/** A point of a topology's design space. `topology` has the dimensions of that point. */
export interface TopologyCandidate extends Candidate {
  readonly topology: Topology;
}

/** Where the topologies of some starts come from. All have so many sheets. */
export type TopologyStartSource = {
  readonly sheets: number;
  /** The families of the sheets that are drawn. The squares on offer, where absent. */
  readonly families?: readonly ElementName[];
  /** Whether the starts are the LC prototypes of stacks with shapes. */
  readonly isPrototype?: boolean;
} & (
  | { readonly kind: 'prototype built'; readonly topology: Topology }
  | { readonly kind: 'prototypes' }
  | { readonly kind: 'random'; readonly mirrored: boolean }
  /** Sheets are put in or taken out until the count is right; a parent that has it is mutated. */
  | { readonly kind: 'parents'; readonly parents: readonly Topology[]; readonly mayUnfold: boolean }
);

export type TopologySearch = Search<TopologyCandidate, TopologyStartSource>;

function drawTopology(source: TopologyStartSource, starts: RandomTopologies): Topology | undefined {
  const { sheets } = source;
  if (source.kind === 'prototype built') return source.topology;
  if (source.kind === 'random') {
    if (source.isPrototype) return starts.tuned(starts.anyStack(sheets, source.mirrored));
    return starts[source.families ? 'spacedStack' : 'anyStack'](sheets, source.mirrored);
  }
  if (source.kind === 'prototypes') return starts.prototype(sheets);
  const parent = starts.pick(source.parents);
  let child = source.mayUnfold && starts.coin() ? unfolded(parent) : parent;
  const missing = sheets - sheetCount(parent);
  if (missing === 0) return mutatedTopology(child, starts);
  for (let edits = 0; edits < Math.abs(missing) && sheetCount(child) !== sheets; edits++) {
    if (child.layers.length === 0) return undefined;
    child = (missing > 0 ? withNeedle : withoutSheet)(child, starts);
  }
  return sheetCount(parent) === 0 ? { ...child, period: starts.period(child.layers) } : child;
}

/** Equal for the topologies of one design space. */
function spaceNameOf(topology: Topology): string {
  return `${layoutOf(topology)} ${topology.isPrototype ? 'prototype' : ''} ${topology.longestPeriod}`;
}

/** The point nearest to a topology that the rules allow. */
export function candidateNear(rules: DesignRules, wanted: Topology): TopologyCandidate {
  const stock = rules.withStockSlabs(wanted);
  const design = new TopologyDesign(rules, stock);
  const x = design.pointOf(stock);
  return { ...candidateAt(x), topology: design.topologyWith(design.space.valuesAt(x)) };
}

/** The problem of giving any topology that the rules allow its largest margin. */
export function topologyProblem(
  rules: DesignRules,
): SearchProblem<TopologyCandidate, TopologyStartSource> {
  const designs = new Map<string, TopologyDesign>();
  const designFor = ({ topology }: TopologyCandidate): TopologyDesign => {
    const layout = spaceNameOf(topology);
    const design = designs.get(layout) ?? new TopologyDesign(rules, topology);
    if (designs.size >= TOPOLOGY_SEARCH.designsKept) designs.clear();
    designs.set(layout, design);
    return design;
  };
  return {
    name: 'synthesis',
    objective: marginObjective(rules.problem),
    spaceOf: (point) => designFor(point).space,
    variablesOf: (point) => designFor(point).variablesOf(point.topology),
    isBetter: isBetterAnswer,
    at(point, x) {
      const design = designFor(point);
      return { ...candidateAt(x), topology: design.topologyWith(design.space.valuesAt(x)) };
    },
    draw(source, { random, isExpensiveModel }) {
      const { attempts, needlePlaces, comparesPlaces } = TOPOLOGY_DRAWS;
      const starts = new RandomTopologies(rules, random, source.families);
      const { isPrototype } = source;
      const isNeedle = source.kind === 'parents' && sheetCount(source.parents[0]) !== source.sheets;
      const draws = source.kind === 'random' && isExpensiveModel ? SHAPE_SEARCH.draws : 1;
      const wanted =
        isNeedle && (isExpensiveModel || starts.chance(comparesPlaces)) ? needlePlaces : draws;
      const found: TopologyCandidate[] = [];
      for (let attempt = 0; attempt < attempts && found.length < wanted; attempt++) {
        const topology = drawTopology(source, starts);
        if (!topology || sheetCount(topology) !== source.sheets) continue;
        if (isPrototype && !elementsOf(topology).some(isShaped)) continue;
        if (rules.canMake(topology)) found.push(candidateNear(rules, { ...topology, isPrototype }));
      }
      return found;
    },
  };
}

/** More than any handicap, so that none turns a verdict. */
const MISSED = 1000;

/** The cost with a handicap for what makes a stack harder to build. */
export function rankOf({ cost, topology }: TopologyCandidate): number {
  const { layerDb, asymmetryDb } = TOPOLOGY_SEARCH;
  const handicap = layerDb * allLayers(topology).length + (topology.mirrored ? 0 : asymmetryDb);
  return cost + handicap + (cost > 0 ? MISSED : 0);
}

export function ranked<Point extends TopologyCandidate>(points: readonly Point[]): Point[] {
  return points.toSorted((a, b) => rankOf(a) - rankOf(b));
}

/** Whether one point is the better answer: it meets the mask with fewer sheets, or misses it by less. */
export function isBetterAnswer(a: TopologyCandidate, b: TopologyCandidate): boolean {
  const more = sheetCount(a.topology) - sheetCount(b.topology);
  return a.cost <= 0 && b.cost <= 0 && more !== 0 ? more < 0 : rankOf(a) < rankOf(b);
}

export function isAlike(a: TopologyCandidate, b: TopologyCandidate): boolean {
  const { distance, costDb, periodShare } = TOPOLOGY_SEARCH.alike;
  if (spaceNameOf(a.topology) === spaceNameOf(b.topology) && separation(a.x, b.x) < distance)
    return true;
  // One stack goes by several layouts: mirrored or free, and either way round.
  const periods = a.topology.period / b.topology.period;
  return Math.abs(a.cost - b.cost) < costDb && Math.abs(periods - 1) < periodShare;
}

/** How many points to keep: in all, and of one layout. One of each layout where that is absent. */
interface LayoutQuota {
  readonly most: number;
  readonly perLayout?: number;
}

/** The best points that are not alike. */
export function diverse<Point extends TopologyCandidate>(
  points: readonly Point[],
  { most, perLayout = 1 }: LayoutQuota,
): Point[] {
  const taken = new Map<string, number>();
  const spread = distinct(ranked(points), isAlike).filter(({ topology }) => {
    const count = (taken.get(layoutOf(topology)) ?? 0) + 1;
    taken.set(layoutOf(topology), count);
    return count <= perLayout;
  });
  return spread.slice(0, most);
}

/**
 * How far the coarse model may overrate a stack, in decibels. Its error grows with
 * the near field that passes through the openings of one sheet to the next. The circuits of a
 * prototype are not coupled at all.
 */
export function coarseErrorOf({ topology }: TopologyCandidate): number {
  const { period, isPrototype } = topology;
  const sheets: { depth: number; open: number }[] = [];
  let depth = 0;
  for (const layer of allLayers(topology)) {
    if (isSlabChoice(layer)) depth += layer.thickness;
    else if (isPrototype) sheets.push({ depth, open: 1 });
    else {
      const sheet = ELEMENT_FAMILIES[layer.kind].sheet(layer.dimensions, period);
      sheets.push({ depth, open: 1 - SHEET_SHAPES[sheet.kind].metalShare(sheet) });
    }
  }
  const apart = isPrototype ? 1 : 2;
  const leaks = sheets
    .slice(apart)
    .map(
      ({ depth }, i) =>
        sheets[i + 1].open * Math.exp((-2 * Math.PI * (depth - sheets[i].depth)) / period),
    );
  const errorDb = isPrototype ? SHAPE_SEARCH.couplingDb : TOPOLOGY_SEARCH.fullLeakDb;
  return errorDb * Math.max(0, ...leaks);
}

/**
 * By turns, the best points as the coarse model has them, and the best with its error counted against
 * them. A search finds out a model's errors, and stacks that live on them would crowd out the rest.
 */
export function shortlist(
  points: readonly TopologyCandidate[],
  quota: LayoutQuota,
): TopologyCandidate[] {
  const penalised = points.map((point) => ({
    ...point,
    cost: point.cost + coarseErrorOf(point),
    point,
  }));
  const safe = diverse(penalised, quota).map(({ point }) => point);
  const byTurns = diverse(points, quota).flatMap((point, place) => [
    point,
    ...safe.slice(place, place + 1),
  ]);
  return distinct(byTurns, isAlike, quota.most);
}
