// An oblique wave drives narrow resonances in a large cell of squares. No closed form has them, screening
// may pass over them, and finishing is very slow on one.
import type { BandMargin } from '../design/design.js';
import { costOf } from '../mask/judge.js';
import type { SearchPhase } from '../search/search.js';
import { isShaped } from './elements.js';
import { candidateNear, type TopologyCandidate, type TopologySearch } from './problem.js';
import { elementsOf, type DesignRules } from './topology.js';
import { SHEET_COUNTS, TOPOLOGY_SEARCH } from './tuning.js';

const isStopband = ({ quantity, axialRatio, min }: BandMargin): boolean =>
  quantity === 'transmission' && !axialRatio && min === undefined;

/** Finds those resonances by judging stacks on the lowest order, which costs a tenth of screening them. */
export class ResonanceCheck {
  /** The stacks that have one, each with its true cost. */
  readonly resonant: TopologyCandidate[] = [];

  constructor(
    private readonly search: TopologySearch,
    private readonly rules: DesignRules,
    private readonly phase: SearchPhase,
  ) {}

  /**
   * The points that have none.
   *
   * @param within A point of the coarse model may miss a pass band by a slight shift, which screening mends.
   */
  async soundOf<Point extends TopologyCandidate>(
    points: readonly Point[],
    within: 'stop bands' | 'all bands',
  ): Promise<Point[]> {
    const suspects = points.filter(
      ({ topology }) => this.rules.isOblique && !elementsOf(topology).some(isShaped),
    );
    const judged = await this.search.evaluateOnFine(this.phase, suspects);
    const found = judged.filter(({ verdict, startedAt }) => {
      const bands = within === 'all bands' ? verdict.bands : verdict.bands.filter(isStopband);
      return costOf({ ...verdict, bands }) > startedAt.cost + SHEET_COUNTS.oblique.resonanceDb;
    });
    this.resonant.push(...found.map(({ x, cost, topology }) => ({ x, cost, topology })));
    // What comes back from another thread is a copy, and is known by the cost that it left with.
    return points.filter(({ cost }) => !found.some(({ startedAt }) => startedAt.cost === cost));
  }

  /** The coarse model's basins of the resonant stacks, in cells that are a little smaller. */
  inSmallerCells(): Promise<TopologyCandidate[]> {
    const starts = this.resonant.map(({ topology }) => {
      const longestPeriod = SHEET_COUNTS.oblique.smallerCell * topology.period;
      return candidateNear(this.rules, { ...topology, longestPeriod });
    });
    return this.search.refine(this.phase, starts, TOPOLOGY_SEARCH.accuracy);
  }
}
