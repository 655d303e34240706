// The choice between squares and shapes, and of the answer among all numbers of sheets.
import { leastCost } from '../search/problem.js';
import type { Verified } from '../search/work.js';
import { PHASES } from '../tuning.js';
import { SHAPE_SEARCH, SHEET_COUNTS } from './tuning.js';
import { SheetCountSearch, SheetCountSearches } from './count.js';
import { ELEMENT_FAMILIES, isShaped } from './elements.js';
import { familiesWith, suitsShapes } from './offer.js';
import { candidateNear, isBetterAnswer } from './problem.js';
import type { TopologyCandidate, TopologySearch } from './problem.js';
import { ShapedCountSearch } from './shaped-count.js';
import { SheetCountStrategy } from './strategy.js';
import { roomFor } from './room.js';
import { DesignRules, elementsOf, sheetCount, type Topology } from './topology.js';

export function bestOf<Point extends TopologyCandidate>(
  points: readonly (Point | undefined)[],
): Point | undefined {
  return points.reduce(
    (best, point) => (point && (!best || isBetterAnswer(point, best)) ? point : best),
    undefined,
  );
}

/** All the searches of one synthesis: for each number of sheets, one of squares and one of shapes. */
export class FamilyChoice {
  private readonly squares: SheetCountSearches;
  private readonly shapes: SheetCountSearches<ShapedCountSearch>;

  /** `order` is that of the Chebyshev filter which the mask needs, or 0. `tolerances` are errors in S. */
  constructor(
    private readonly search: TopologySearch,
    private readonly rules: DesignRules,
    tolerances: { readonly squares: number; readonly shapes: number },
    private readonly order: number,
  ) {
    const squares = familiesWith(rules.families, 'squares');
    const shapes =
      search.settings.fine.name === 'fullwave' ? familiesWith(rules.families, 'shapes') : [];
    this.squares = new SheetCountSearches(
      search,
      rules,
      tolerances.squares,
      squares,
      SheetCountSearch,
    );
    this.shapes = new SheetCountSearches(
      search,
      rules,
      tolerances.shapes,
      shapes,
      ShapedCountSearch,
    );
  }

  /** Those that have found a stack. Of one count, the squares come first. */
  get tried(): SheetCountSearch[] {
    return [...this.squares.tried, ...this.shapes.tried].sort((a, b) => a.sheets - b.sheets);
  }

  /** The fewest sheets that have met the mask. */
  private get fewestMet(): number {
    return this.tried.find(({ isMet }) => isMet)?.sheets ?? Infinity;
  }

  /** For the squares, with up to `most` sheets. Nothing where no such stack can be made. */
  private strategy(most = Infinity): SheetCountStrategy | undefined {
    const room = roomFor(this.rules, this.squares.families).map(sheetCount);
    const counts = room.filter((sheets) => sheets <= most);
    if (counts.length === 0) return undefined;
    const range = { fewest: counts[0], most: counts[counts.length - 1] };
    return new SheetCountStrategy(this.squares, range, this.order);
  }

  /** The counts at which shapes are tried. Each sheet multiplies the cost of a solution. */
  private shapedCounts(limits: { resonators: number; others: number }): ShapedCountSearch[] {
    const { families } = this.shapes;
    const resonate = families.every((name) => ELEMENT_FAMILIES[name].circuits);
    const most = resonate ? limits.resonators : limits.others;
    return roomFor(this.rules, families, most)
      .map(sheetCount)
      .filter((sheets) => sheets > 0)
      .map((sheets) => this.shapes.of(sheets));
  }

  async run(): Promise<void> {
    const { problem } = this.rules;
    const { shapesFirst, fine } = PHASES.synthesis;
    const { mostSheets, mostSheetsFirst } = SHAPE_SEARCH;
    const isAsked = problem.shapes !== 'auto';
    const first = isAsked || suitsShapes(problem) ? this.shapedCounts(mostSheetsFirst) : [];
    for (const count of first) {
      if (await this.strategy(count.sheets)?.looksMet()) break;
      if (await count.decide(this.squares.families.length > 0 ? shapesFirst : fine)) break;
    }
    const fewer = this.strategy(this.fewestMet - 1);
    if (this.fewestMet === Infinity || fewer?.isNear) await fewer?.run();

    const isMissed = this.fewestMet === Infinity;
    for (const count of isMissed || isAsked ? this.shapedCounts(mostSheets) : first) {
      if (count.sheets < this.fewestMet) await count.decide(fine);
    }
    if (this.fewestMet === Infinity) await this.settleShapes();
  }

  /** With the mask missed, the best shapes are verified if they may come nearer than the squares. */
  private async settleShapes(): Promise<void> {
    const { shapes } = this;
    const verified = (): number => leastCost(this.tried.flatMap((count) => count.verified ?? []));
    const hope = ({ screenedCost, best }: ShapedCountSearch): number =>
      screenedCost < Infinity ? screenedCost : best;
    const byHope = shapes.tried.sort((a, b) => hope(a) - hope(b));
    for (const count of byHope.slice(0, SHAPE_SEARCH.settled)) {
      const isAhead = hope(count) < verified() - SHEET_COUNTS.gainDb;
      if (isAhead && verified() > 0) await count.settle(PHASES.synthesis.fine);
    }
  }

  /** The best stack that has `more` sheets than another, and its sort of element. */
  async withMoreSheets(
    { topology }: TopologyCandidate,
    more: number,
  ): Promise<Verified<TopologyCandidate> | undefined> {
    const sheets = sheetCount(topology) + more;
    if (!elementsOf(topology).some(isShaped)) return this.strategy()?.bestWith(sheets);
    const count = this.shapedCounts(SHAPE_SEARCH.mostSheets).find((each) => each.sheets === sheets);
    await count?.decide(PHASES.synthesis.fine);
    return count?.verified;
  }

  /** The answer. Where the search was cut short, its most promising stack is verified first. */
  async winner(plainest: Topology): Promise<Verified<TopologyCandidate>> {
    const { search, tried } = this;
    const best = bestOf(tried.map(({ verified }) => verified));
    if (best && !search.budget.stopped) return best;
    const open = tried.filter(({ verified }) => !verified);
    const promising =
      bestOf(open.map(({ screened }) => screened[0])) ??
      (best?.verdict.met ? undefined : bestOf(open.map(({ basins }) => basins[0])));
    if (best && !(promising && isBetterAnswer(promising, best))) return best;
    const topology = { ...(promising?.topology ?? plainest), isPrototype: false };
    const point = promising ? { ...promising, topology } : candidateNear(this.rules, topology);
    const counts = elementsOf(topology).some(isShaped) ? this.shapes : this.squares;
    const count = counts.of(sheetCount(topology));
    const last = (count.verified = await search.verifyBest([point], count.verifyTolerance));
    // A stack that is known to meet the mask is not given up for one that only may.
    const isDoubtful = last.roughModel && (best?.verdict.met || last.verdict.bands.length === 0);
    return best && (isDoubtful || !isBetterAnswer(last, best)) ? best : last;
  }
}
