// The search among the stacks of one number of sheets, on the coarse model and then on the fine one.
import { decibels, QUANTITIES } from '../design/quantities.js';
import { leastCost } from '../search/problem.js';
import { asCoarse } from '../search/coarse-model.js';
import { Multistart } from '../search/multistart.js';
import type { MappingOptions, SearchPhase } from '../search/search.js';
import type { ExplorePlan, Verified } from '../search/work.js';
import { MODEL_TOLERANCE, PHASES } from '../tuning.js';
import { SHEET_COUNTS, TOPOLOGY_SEARCH } from './tuning.js';
import type { ElementName } from './elements.js';
import { hasTolerances } from './manufacture.js';
import { coarseErrorOf, diverse, isAlike, ranked, rankOf, shortlist } from './problem.js';
import type { TopologyCandidate, TopologyStartSource, TopologySearch } from './problem.js';
import { ResonanceCheck } from './resonance.js';
import { allowsMirror, DesignRules } from './topology.js';

/** The searches of all counts among some families. Each takes parents from its neighbours. */
export class SheetCountSearches<Count extends SheetCountSearch = SheetCountSearch> {
  private readonly searches = new Map<number, Count>();
  /** The least share of the power that a lower limit on a magnitude lets go astray. */
  private readonly leastLoss: number;

  constructor(
    readonly search: TopologySearch,
    readonly rules: DesignRules,
    readonly modelTolerance: number,
    readonly families: readonly ElementName[],
    private readonly CountSearch: new (counts: SheetCountSearches, sheets: number) => Count,
  ) {
    const floors = rules.problem.mask.flatMap(({ quantity, axialRatio, min = [] }) =>
      QUANTITIES[quantity].unit === 'dB' && !axialRatio ? min : [],
    );
    this.leastLoss = Math.max(TOPOLOGY_SEARCH.leastLoss, 1 - 10 ** (Math.max(...floors) / 10));
  }

  of(sheets: number): Count {
    const found = this.searches.get(sheets) ?? new this.CountSearch(this, sheets);
    this.searches.set(sheets, found);
    return found;
  }

  /** Those that have found a stack, by rising count. */
  get tried(): Count[] {
    const all = [...this.searches.values()].sort((a, b) => a.sheets - b.sheets);
    return all.filter(({ verified, basins, screened }) => verified ?? basins[0] ?? screened[0]);
  }

  get isMet(): boolean {
    return this.tried.some(({ isMet }) => isMet);
  }

  /**
   * A cost as a measure of how far the stack is from the mask. A limit such as a transmission above
   * −0.1 dB is never missed by much, and so a miss counts by what it does to the power that is lost.
   */
  shortfall(cost: number): number {
    if (!(cost > 0 && cost < Infinity)) return cost;
    const lost = 1 - (1 - this.leastLoss) * 10 ** (-cost / 10);
    return Math.max(cost, decibels(lost / this.leastLoss) / 2);
  }
}

/** All that is known about the stacks of one number of sheets, and the means to find out more. */
export class SheetCountSearch extends Multistart<TopologyCandidate, TopologyStartSource> {
  /** The best stacks on the fine model's lowest order, the best first. */
  screened: TopologyCandidate[] = [];
  /** The best stack on the fine model. */
  verified?: Verified<TopologyCandidate>;
  protected readonly maxRounds: number;
  protected readonly accuracy = TOPOLOGY_SEARCH.accuracy;
  private readonly breadth: number;
  /** The basins that have been screened, and the screened stacks that have been finished. */
  private readonly tried: TopologyCandidate[] = [];
  private readonly finished = new Set<TopologyCandidate>();
  /** The most by which screening has moved the cost of a basin, but for those that resonate. */
  private coarseErrorDb = 0;

  constructor(
    protected readonly counts: SheetCountSearches,
    readonly sheets: number,
  ) {
    super(counts.search);
    this.breadth = Math.min(TOPOLOGY_SEARCH.maxBreadth, Math.max(1, counts.rules.options.length));
    this.maxRounds = this.breadth * TOPOLOGY_SEARCH.maxRounds;
  }

  get isMet(): boolean {
    return this.verified?.verdict.met === true;
  }

  /** The shortfall on the coarse model. */
  get coarseMiss(): number {
    return this.counts.shortfall(this.best);
  }

  /** The least cost on the fine model's lowest order. */
  get screenedCost(): number {
    return leastCost(this.screened);
  }

  /** How much better than the coarse model says a stack may be. Without bound where screening is cheap. */
  get doubtDb(): number {
    return this.counts.rules.isOblique
      ? SHEET_COUNTS.oblique.doubtDb + this.coarseErrorDb
      : Infinity;
  }

  /**
   * Whether its best stack is only a row of the table: it has more sheets than one that meets the mask and
   * cannot win by its yield, or it misses at an angle where another count does not.
   */
  private get isOnlyARow(): boolean {
    const { counts } = this;
    const isOutdone =
      !hasTolerances(counts.rules.problem) &&
      counts.tried.some(({ sheets, isMet }) => isMet && sheets < this.sheets);
    const misses = counts.shortfall(this.screenedCost) > SHEET_COUNTS.atHandDb;
    return isOutdone || (counts.rules.isOblique && counts.isMet && misses);
  }

  get verifyTolerance(): number {
    return this.counts.modelTolerance / (this.isOnlyARow ? 1 : MODEL_TOLERANCE.verifyFactor);
  }

  protected labelled(phase: SearchPhase): SearchPhase {
    return { ...phase, label: `${this.sheets} sheet${this.sheets === 1 ? '' : 's'}` };
  }

  override round(phase: SearchPhase): Promise<void> {
    return super.round(this.labelled(phase));
  }

  /** The first round keeps to mirrored stacks where it can, and leans on filter theory. */
  protected sources(): TopologyStartSource[] {
    const { sheets, rounds, counts } = this;
    const { grown, varied, widely } = TOPOLOGY_SEARCH.parents;
    const mirrored = allowsMirror(counts.rules.problem);
    const childrenOf = (
      more: number[],
      most: number,
      mayUnfold: boolean,
    ): TopologyStartSource[] => {
      const best = more.flatMap((extra) => shortlist(counts.of(sheets + extra).basins, { most }));
      const parents = best.map(({ topology }) => topology);
      return parents.length > 0 ? [{ kind: 'parents', sheets, parents, mayUnfold }] : [];
    };
    const fresh: TopologyStartSource[] = [
      { kind: 'prototypes', sheets },
      { kind: 'random', sheets, mirrored },
    ];
    const fromFewer = [...childrenOf([-1], grown, rounds > 0), ...childrenOf([-2], grown, false)];
    if (rounds === 0) return [...fresh, ...fresh, ...fromFewer];
    return [
      ...fresh,
      { kind: 'random', sheets, mirrored: mirrored && rounds % 2 === 0 },
      ...fromFewer,
      ...childrenOf([1, 2], varied, true),
      ...childrenOf([0], varied, true),
      ...childrenOf([0], widely, false),
    ];
  }

  protected plans(): ExplorePlan<TopologyStartSource>[] {
    const { starts, extraMarginDb, firstTargets } = TOPOLOGY_SEARCH;
    const size = this.sheets * Math.sqrt(this.counts.rules.incidenceMasks.length);
    const count = Math.max(starts.least, Math.min(starts.most, Math.round(starts.work / size)));
    const cost = this.best < Infinity ? this.best : 0;
    return this.sources().map((source, index) => {
      const turn = index + this.rounds;
      const first = source.kind === 'random' && firstTargets[turn % firstTargets.length];
      const target = { cost, extraMarginDb: extraMarginDb[turn % extraMarginDb.length] };
      return { source, count, targetSchedule: first ? [first, target] : [target] };
    });
  }

  protected select(ends: readonly TopologyCandidate[]): TopologyCandidate[] {
    const fresh = ends.filter(
      (end) => !this.basins.some((basin) => basin.cost <= end.cost && isAlike(end, basin)),
    );
    return shortlist(fresh, TOPOLOGY_SEARCH.refined);
  }

  /** A start goes on while it may be the best, with the coarse model's error counted or without. */
  protected cutoff(start: TopologyCandidate, starts: readonly TopologyCandidate[]): number {
    const known = [...this.basins, ...starts];
    const safest = Math.min(...known.map((point) => point.cost + coarseErrorOf(point)));
    return Math.max(leastCost(known), safest - coarseErrorOf(start)) + TOPOLOGY_SEARCH.cutoffDb;
  }

  protected override keep(basins: TopologyCandidate[]): TopologyCandidate[] {
    return shortlist(basins, TOPOLOGY_SEARCH.kept);
  }

  protected hasGained(before: number): boolean {
    const { leastDb, share } = TOPOLOGY_SEARCH.gain;
    const miss = this.coarseMiss;
    return this.counts.shortfall(before) - miss > Math.max(leastDb, share * Math.abs(miss));
  }

  protected patience(): number {
    const row = TOPOLOGY_SEARCH.patience.find(({ aboveDb }) => this.coarseMiss > aboveDb);
    return this.breadth * (row?.rounds ?? TOPOLOGY_SEARCH.patienceWhenMet);
  }

  /** Holds each stack to some seconds of work on the lowest order, and some more in finishing. */
  protected limits(stage: 'screen' | 'finish', cutoff?: number): MappingOptions<TopologyCandidate> {
    const { work, least, most } = SHEET_COUNTS.steps;
    const moreSteps = stage === 'finish' ? most : 0;
    const waves = this.counts.rules.incidenceMasks.reduce(
      (sum, { scope }) => sum + (scope.incidence.thetaDeg > 0 ? SHEET_COUNTS.obliqueWaves : 1),
      0,
    );
    const isBrief = stage === 'finish' && this.counts.rules.isOblique;
    const brief = isBrief && SHEET_COUNTS.oblique.finish[this.isOnlyARow ? 'row' : 'answer'];
    return ({ topology }) => {
      const steps = Math.round(work / (this.sheets ** 2 * (topology.layers.length + 1) * waves));
      return { ...brief, cutoff, maxSteps: moreSteps + Math.min(most, Math.max(least, steps)) };
    };
  }

  /** Gives the number of the starts that prove to resonate. */
  protected async screenThese(phase: SearchPhase, starts: TopologyCandidate[]): Promise<number> {
    const { search, counts } = this;
    const cutoff = this.screenedCost + SHEET_COUNTS.lowestOrderErrorDb;
    const keep = (points: readonly TopologyCandidate[]): void => {
      this.screened = diverse([...this.screened, ...points], SHEET_COUNTS.kept);
    };
    if (!search.isTwoLevel) {
      keep(starts);
      return 0;
    }
    const labelled = this.labelled(phase);
    const check = new ResonanceCheck(search, counts.rules, labelled);
    const sound = await check.soundOf(starts, 'stop bands');
    const found = await search.screen(labelled, sound, this.limits('screen', cutoff));
    // A start that was given up at the cutoff has not shown its basin's cost.
    const leading = await check.soundOf(
      found.filter(({ cost }) => cost < cutoff),
      'all bands',
    );
    for (const { cost, startedAt } of leading)
      this.coarseErrorDb = Math.max(this.coarseErrorDb, Math.abs(cost - startedAt.cost));
    keep([...leading, ...found.filter(({ cost }) => cost >= cutoff), ...check.resonant]);
    this.basins.push(...(await check.inSmallerCells()));
    return check.resonant.length;
  }

  /** The basins that have not been screened, and might do better there than the best. */
  untried(): TopologyCandidate[] {
    const { windowDb } = SHEET_COUNTS;
    const { screenedCost, doubtDb } = this;
    // Where another count meets the mask, a stack that misses it is only a row of the table.
    const toBeat =
      this.counts.isMet && doubtDb < Infinity ? Math.min(0, screenedCost) : screenedCost;
    const worthy =
      this.screened.length > 0 ? toBeat + Math.min(doubtDb, windowDb / 2) : this.best + windowDb;
    return this.basins.filter(
      (basin) => basin.cost <= worthy && !this.tried.some((other) => isAlike(basin, other)),
    );
  }

  /** Screens up to `most` untried basins. At an angle it takes a few at a time, while they may win. */
  async screen(phase: SearchPhase, most: number): Promise<void> {
    const { atOnce, spared } = SHEET_COUNTS.oblique;
    const size = this.counts.rules.isOblique ? atOnce : most;
    for (let [taken, resonant] = [0, 0]; taken < most + Math.min(spared, resonant); taken += size) {
      const basins = shortlist(this.untried(), { most: size });
      if (basins.length === 0) return;
      this.tried.push(...basins);
      resonant += await this.screenThese(phase, basins);
    }
  }

  /** Explores the fine model's lowest order itself, from the screened stacks of the given counts. */
  async exploreLowestOrder(phase: SearchPhase, parentCounts: readonly number[]): Promise<void> {
    const { search, counts, sheets } = this;
    const { mutation } = SHEET_COUNTS;
    const cost = Math.min(this.screenedCost, counts.of(sheets - 1).screenedCost);
    if (!search.isTwoLevel || cost === Infinity) return;
    const targetSchedule = [{ cost, extraMarginDb: mutation.extraMarginDb }];
    const plans = parentCounts.flatMap((count): ExplorePlan<TopologyStartSource>[] => {
      const best = counts.of(count).screened.slice(0, count === sheets ? mutation.parents : 1);
      const parents = best.map(({ topology }) => topology);
      const source = { kind: 'parents', sheets, parents, mayUnfold: true } as const;
      return parents.length > 0 ? [{ source, count: 1, targetSchedule }] : [];
    });
    const ends = await search.explore(this.labelled(phase), plans, asCoarse(search.settings.fine));
    await this.screenThese(phase, diverse(ends, { most: mutation.screened }));
  }

  /** Finishes up to `most` of the best screened stacks that might still win, and verifies them. */
  async finish(phase: SearchPhase, most: number): Promise<void> {
    const { search } = this;
    const { lowestOrderErrorDb, nearDb } = SHEET_COUNTS;
    const open = this.screened.filter((point) => !this.finished.has(point));
    const nearBest = (open[0]?.cost ?? 0) + lowestOrderErrorDb;
    const bar = Math.min(this.verified?.cost ?? Infinity, nearBest);
    const leaders = open.filter(({ cost }) => cost < bar).slice(0, most);
    for (const leader of leaders) this.finished.add(leader);
    const isWorthIt = search.isTwoLevel && this.counts.shortfall(this.screenedCost) < nearDb;
    const finished = isWorthIt
      ? await search.finish(this.labelled(phase), leaders, this.limits('finish'))
      : leaders;
    for (const point of ranked(finished)) {
      // The verdict can find a resonance that the search has missed, and then the next has its turn.
      if (this.verified && rankOf(this.verified) <= rankOf(point)) break;
      const verifying = this.labelled({ ...phase, timeShare: PHASES.verify.timeShare });
      const verified = await search.evaluateOnFine(verifying, [point], this.verifyTolerance);
      [this.verified] = ranked([...verified, ...(this.verified ? [this.verified] : [])]);
      // Should the job be stopped before it is verified, this is the one to verify last of all.
      if (!this.verified) this.screened = [point];
    }
  }
}
