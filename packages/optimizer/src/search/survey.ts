import { bestFirst, distinct, isNear, isSameBasin, isTied, SAME_COST } from './basins.js';
import type { Campaign, Stage } from './campaign.js';
import type { Candidate } from './landscape.js';
import type { Basin } from './refine.js';
import type { ExploreTask, Landing, Reached, RefineTask } from './tasks.js';

export interface SurveyOptions {
  /** A feasible point. */
  readonly like: Float64Array;
  /** Points to refine besides those that the descents find. */
  readonly starts: readonly Float64Array[];
  /** Basins whose cost is within this of the best are refined to their bottoms, in decibels. */
  readonly keepDb: number;
}

const MOST_ROUNDS = 12;
const TOLERANCE_DB = 2e-3;
/** Designs this close on every range are of one family, which must not crowd out the others. */
const FAMILY = 0.5;
/** How far past the best cost the tasks of a round aim, in decibels. Each favours other basins. */
const AMBITIONS_DB = [0.7, 2, 4];
/**
 * The first descents from random points. A modest aim is content with a compromise, such as a filter
 * that gives up a stop band. One that asks far too much leaves those for the selective designs, and
 * each balance of pass and stop bands leads to other ones.
 */
const SCOUTS: readonly ExploreTask['scout'][] = [
  { aim: { cost: 0, beyondDb: 16 }, draws: 4 },
  { aim: { cost: 0, beyondDb: 7, stop: { beyondDb: 25, weight: 1 } }, draws: 4 },
  { aim: { cost: 0, beyondDb: 7, stop: { beyondDb: 25, weight: 0.3 } }, draws: 1 },
  undefined,
];

/** Takes each start to the bottom of its basin, unless its cost cannot get below `hopelessAbove`. */
export function refineAll(
  campaign: Campaign,
  stage: Stage,
  starts: readonly Candidate[],
  hopelessAbove: number,
): Promise<Reached[]> {
  const tasks = starts.map((start): RefineTask => ({
    kind: 'refine',
    model: stage.model,
    method: campaign.method,
    start,
    tolerance: TOLERANCE_DB,
    hopelessAbove,
  }));
  return campaign.run(stage, tasks);
}

/** The search for the basins of a cheap model. */
class Survey {
  readonly basins: Reached[] = [];
  /** Where the descents from wholly random points have ended. */
  private readonly landings: Candidate[] = [];
  /** The basins whose neighbours in the lists have been tried. */
  private readonly walked: Candidate[] = [];
  private drawn = 0;

  constructor(
    private readonly campaign: Campaign,
    private readonly options: SurveyOptions,
  ) {}

  get best(): number {
    return this.basins.reduce((least, { cost }) => Math.min(least, cost), Infinity);
  }

  /** The basins that are worth varying. */
  private get leaders(): Candidate[] {
    const ranked = distinct(bestFirst(this.basins), isTied);
    const best = ranked.slice(0, 2);
    return [...best, ...this.stranger(ranked, best)];
  }

  /** How many random points have led to a basin as good as the best. */
  get hits(): number {
    const { best } = this;
    const winners = this.basins.filter(({ cost }) => cost < best + SAME_COST);
    return this.landings.filter((end) => winners.some((winner) => leadsTo(end, winner))).length;
  }

  /** The first of some designs that is of another family than all the known ones, if any is. */
  private stranger(designs: readonly Candidate[], known: readonly Candidate[]): Candidate[] {
    const { continuous } = this.campaign.space;
    const isKin = (a: Candidate, b: Candidate): boolean =>
      continuous.every((axis) => Math.abs(a.x[axis] - b.x[axis]) < FAMILY);
    return designs.filter((design) => !known.some((other) => isKin(design, other))).slice(0, 1);
  }

  /** Descends from random points and, after the first round, from variations of the best basins. */
  async explore(stage: Stage): Promise<Candidate[]> {
    const { space, method, seed } = this.campaign;
    const leaders = this.leaders.map(({ x }) => x);
    const count = Math.min(6, 1 + space.axes.length);
    const { model } = stage;
    const { like } = this.options;
    const cost = leaders.length > 0 ? this.best : 0;
    const kinds = [
      ...SCOUTS.map((scout) => ({ scout, aim: { cost, beyondDb: 2 }, parents: [] })),
      ...(leaders.length > 0 ? AMBITIONS_DB : []).map((beyondDb) => ({
        aim: { cost, beyondDb },
        parents: leaders,
      })),
    ];
    const tasks = kinds.map((kind): ExploreTask => {
      const first = (this.drawn += count) - count;
      return { kind: 'explore', model, method, seed, first, count, like, ...kind };
    });
    const ends = await this.campaign.run<Landing>(stage, tasks);
    this.landings.push(...ends.filter(({ isRandom }) => isRandom));
    return bestFirst(ends);
  }

  /** The best of the ends that are not known to lead to a basin already found, and a novel one. */
  unexplored(ends: readonly Candidate[]): Candidate[] {
    const fresh = ends.filter((end) => !this.basins.some((basin) => leadsTo(end, basin)));
    const most = 4 + Math.min(4, this.campaign.space.axes.length >> 2);
    const best = distinct(fresh, isNear, most);
    return [...best, ...this.stranger(fresh, [...best, ...this.basins])];
  }

  async refine(stage: Stage, starts: readonly Candidate[]): Promise<void> {
    const hopelessAbove = this.best + this.options.keepDb;
    this.basins.push(...(await refineAll(this.campaign, stage, starts, hopelessAbove)));
  }

  /** Tries the neighbouring entries of the lists from the best basins, for as long as those change. */
  async walkLists(stage: Stage): Promise<void> {
    const { space } = this.campaign;
    while (space.discrete.length > 0 && !this.campaign.isOver(stage)) {
      const from = this.leaders.find(
        (basin) => basin.cost < this.best + 1 && !this.walked.some((other) => isTied(basin, other)),
      );
      if (!from) return;
      this.walked.push(from);
      await this.refine(stage, space.neighboursOf(from.x).map(unjudged));
    }
  }
}

const unjudged = (x: Float64Array): Candidate => ({ x, cost: Infinity });

function leadsTo(end: Candidate, basin: Reached): boolean {
  return end.cost > basin.cost - SAME_COST && (isNear(end, basin) || isNear(end, basin.from));
}

/**
 * Finds the basins of a cheap model, the best first. Each round descends from fresh points, aiming
 * past the best cost so far, and refines the best of the places that they reach. The more often
 * chance alone has found the best basin, the fewer rounds without a gain it takes to end.
 */
export async function survey(
  campaign: Campaign,
  whole: Stage,
  options: SurveyOptions,
): Promise<Basin[]> {
  const search = new Survey(campaign, options);
  const at = (rounds: number): number => whole.to - (whole.to - whole.from) * 0.6 ** rounds;
  const { axes, discrete } = campaign.space;
  const patience = (axes.length > 6 ? 2 : 1) + (discrete.length > 2 ? 3 : 0);
  let ends: Candidate[] = [];
  for (let round = 0, quiet = 0; round < MOST_ROUNDS && !campaign.isOver(whole); round++) {
    const before = search.best;
    // Under a time limit, some of it is kept for refining what has been found.
    const timeShare = round === 0 ? 0.6 * whole.timeShare : whole.timeShare;
    ends = await search.explore({
      ...whole,
      name: 'explore',
      from: at(round),
      to: at(round + 0.5),
      timeShare,
    });
    const refining = { ...whole, name: 'refine', from: at(round + 0.5), to: at(round + 1) };
    await search.refine(refining, [
      ...(round === 0 ? options.starts.map(unjudged) : []),
      ...search.unexplored(ends),
    ]);
    await search.walkLists(refining);
    quiet = search.best < before - SAME_COST ? 0 : quiet + 1;
    if (quiet >= (search.hits >= 4 ? patience : patience + 2)) break;
  }
  // A search that was cut short may not have refined its best end.
  const unrefined = ends.slice(0, 1).filter(({ cost }) => cost < search.best - SAME_COST);
  return distinct(bestFirst([...search.basins, ...unrefined]), isSameBasin);
}
