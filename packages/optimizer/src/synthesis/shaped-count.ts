// The search among the stacks of one number of sheets that have shapes. It explores their LC
// prototypes on the closed form, and takes only a few of those to the full-wave solver.
import { asCoarse } from '../search/coarse-model.js';
import type { MappingOptions, SearchPhase } from '../search/search.js';
import type { ExplorePlan } from '../search/work.js';
import { SHAPES } from '../tuning.js';
import { SHAPE_SEARCH, SHEET_COUNTS, TOPOLOGY_SEARCH } from './tuning.js';
import { SheetCountSearch } from './count.js';
import { ELEMENT_FAMILIES, type ElementName } from './elements.js';
import { familiesWith } from './offer.js';
import { coarseErrorOf, diverse } from './problem.js';
import type { TopologyCandidate, TopologyStartSource } from './problem.js';
import { allowsMirror, elementsOf } from './topology.js';

const familiesOf = ({ topology }: TopologyCandidate): string =>
  [...new Set(elementsOf(topology))].sort().join();

/** The best few points of each set of families, so that no family crowds out another. */
function bestOfEach(points: readonly TopologyCandidate[], most: number): TopologyCandidate[] {
  return [...new Set(points.map(familiesOf))].flatMap((families) =>
    diverse(
      points.filter((point) => familiesOf(point) === families),
      { most },
    ),
  );
}

/** The cost to expect of a prototype once it is built, with a handicap for each layer. */
function expectedCost(point: TopologyCandidate): number {
  const { ampleDb, layerDb } = SHAPE_SEARCH;
  return (
    Math.max(-ampleDb, point.cost + coarseErrorOf(point)) + layerDb * point.topology.layers.length
  );
}

/** Prototypes that meet the mask go by their intricacy, and the others come after them all. */
function rankOf({ cost, topology }: TopologyCandidate): number {
  const intricacies = elementsOf(topology).map((name) => ELEMENT_FAMILIES[name].intricacy);
  return cost > 0 ? Number.MAX_SAFE_INTEGER : Math.max(...intricacies);
}

export class ShapedCountSearch extends SheetCountSearch {
  private readonly built: TopologyCandidate[] = [];
  private hasExplored = false;

  /** The shapes that have a prototype, or those that have none. */
  private shapes(withPrototype: boolean): ElementName[] {
    return this.counts.families.filter(
      (name) => !ELEMENT_FAMILIES[name].circuits !== withPrototype,
    );
  }

  protected override sources(): TopologyStartSource[] {
    const { sheets, rounds, counts } = this;
    const mirrored = sheets > 1 && rounds % 2 === 0 && allowsMirror(counts.rules.problem);
    const shapes = this.shapes(true);
    const families = [...shapes, ...familiesWith(counts.rules.families, 'squares')];
    const common = { sheets, isPrototype: true } as const;
    const childrenOf = ({ basins }: SheetCountSearch): TopologyStartSource[] => {
      const best = diverse(basins, { most: TOPOLOGY_SEARCH.parents.widely });
      const parents = best.map(({ topology }) => topology);
      const source = { ...common, families, kind: 'parents', parents, mayUnfold: true } as const;
      return parents.length > 0 ? [source, source] : [];
    };
    return [
      ...[...shapes.map((name) => [name]), ...(sheets > 1 ? [families] : [])].map(
        (some): TopologyStartSource => ({ ...common, families: some, kind: 'random', mirrored }),
      ),
      ...childrenOf(counts.of(sheets - 1)),
      ...childrenOf(this),
    ];
  }

  protected override select(ends: readonly TopologyCandidate[]): TopologyCandidate[] {
    const { perFamily, most } = SHAPE_SEARCH.refined;
    return diverse(bestOfEach(ends, perFamily), { most });
  }

  /** A plain family that just meets the mask is wanted, however far ahead another is. */
  protected override cutoff(): number {
    return Math.max(0, this.best) + TOPOLOGY_SEARCH.cutoffDb;
  }

  protected override keep(basins: TopologyCandidate[]): TopologyCandidate[] {
    return diverse(bestOfEach(basins, SHAPE_SEARCH.kept.perFamily), SHAPE_SEARCH.kept);
  }

  protected override limits(
    stage: 'screen' | 'finish',
    cutoff?: number,
  ): MappingOptions<TopologyCandidate> {
    const { modelTolerance } = this.counts;
    const finish = { ...SHAPES.finish, modelTolerance, maxSteps: SHAPE_SEARCH.finishingSteps };
    return () => (stage === 'screen' ? { ...SHAPES.refine, cutoff } : finish);
  }

  /** The next prototypes to build, of those that miss the mask by less than `windowDb`. */
  private nextBatch(windowDb: number): TopologyCandidate[] {
    const { batch, builtPerFamily } = SHAPE_SEARCH;
    const open = this.basins
      .filter((point) => !this.built.includes(point))
      .filter(({ cost }) => this.counts.shortfall(cost) < windowDb)
      .sort((a, b) => rankOf(a) - rankOf(b) || expectedCost(a) - expectedCost(b));
    const next: TopologyCandidate[] = [];
    for (const point of open) {
      const alike = [...this.built, ...next].filter((p) => familiesOf(p) === familiesOf(point));
      const isDue = next.length < batch && rankOf(point) === rankOf(next[0] ?? point);
      if (isDue && alike.length < builtPerFamily) next.push(point);
    }
    return next;
  }

  /** Descends on the lowest order from one start of each source, and goes on with the promising ends. */
  private async build(phase: SearchPhase, sources: readonly TopologyStartSource[]): Promise<void> {
    const { search, counts } = this;
    const { extraMarginDb, worthScreeningDb, batch } = SHAPE_SEARCH;
    const targetSchedule = [{ cost: 0, extraMarginDb }];
    const plans = sources.map((source): ExplorePlan<TopologyStartSource> => {
      return { source, count: 1, targetSchedule };
    });
    const ends = await search.explore(this.labelled(phase), plans, asCoarse(search.settings.fine));
    const isWorthIt = ({ cost }: TopologyCandidate): boolean =>
      counts.shortfall(cost) < worthScreeningDb;
    this.screened = diverse([...this.screened, ...ends], SHEET_COUNTS.kept);
    await this.screenThese(
      phase,
      diverse(ends.filter(isWorthIt), { most: batch, perLayout: batch }),
    );
    if (counts.shortfall(this.screenedCost) < SHEET_COUNTS.atHandDb) await this.finish(phase, 1);
  }

  private async buildPrototypes(phase: SearchPhase, batch: TopologyCandidate[]): Promise<void> {
    const { sheets } = this;
    this.built.push(...batch);
    await this.build(
      phase,
      batch.map(({ topology }) => ({ kind: 'prototype built', sheets, topology })),
    );
  }

  /** Tries this count for as long as it might yet meet the mask. */
  async decide(phase: SearchPhase): Promise<boolean> {
    const { sheets, counts, search } = this;
    const { rounds, mostBuilt, windowDb, directStarts } = SHAPE_SEARCH;
    const isOpen = (): boolean => !this.isMet && !search.budget.isSpent(phase.timeShare);
    while (this.shapes(true).length > 0 && this.rounds < rounds && isOpen())
      await this.round(phase);
    while (this.built.length < mostBuilt / sheets && isOpen()) {
      const batch = this.nextBatch(windowDb);
      if (batch.length === 0) break;
      await this.buildPrototypes(phase, batch);
    }
    const families = this.shapes(false);
    if (families.length > 0 && !this.hasExplored && isOpen()) {
      this.hasExplored = true;
      const mirrored = allowsMirror(counts.rules.problem);
      const source = { kind: 'random', sheets, families, mirrored } as const;
      await this.build(phase, new Array<TopologyStartSource>(directStarts).fill(source));
    }
    return this.isMet;
  }

  /** Verifies the best stack of this count, however far it is from the mask. */
  async settle(phase: SearchPhase): Promise<void> {
    if (this.screened.length === 0) await this.buildPrototypes(phase, this.nextBatch(Infinity));
    await this.finish(phase, 1);
  }
}
