import { bestFirst, distinct, separation } from './basins.js';
import type { Campaign, Stage } from './campaign.js';
import type { Descent } from './explore.js';
import type { Aim } from './guide.js';
import type { Basin } from './refine.js';
import type { ExploreTask, RefineTask } from './tasks.js';

export interface SurveyOptions {
  /** A feasible point. */
  readonly like: Float64Array;
  /** Points to refine besides those that the descents find. */
  readonly starts: readonly Float64Array[];
  /** Basins whose cost is within this of the best are wanted too, in decibels. */
  readonly keepDb: number;
}

const MOST_ROUNDS = 8;
const TOLERANCE_DB = 2e-3;
/** Points this close on every axis lie in one basin. */
const SAME_PLACE = 0.06;
/** Costs this close, in decibels, are as good as each other. */
const SAME_COST = 0.02;

export function isSameBasin(a: Basin, b: Basin): boolean {
  return separation(a.x, b.x) < SAME_PLACE && Math.abs(a.cost - b.cost) < 0.3;
}

function refineTasks(
  campaign: Campaign,
  stage: Stage,
  points: readonly Float64Array[],
  hopelessAbove: number,
): RefineTask[] {
  const { method } = campaign;
  return points.map((x) => ({
    kind: 'refine',
    model: stage.model,
    method,
    x,
    tolerance: TOLERANCE_DB,
    hopelessAbove,
  }));
}

/** The points at which one discrete variable has moved to the next entry, or two in opposite ways. */
function neighboursOf({ space }: Campaign, point: Float64Array): Float64Array[] {
  const shifted = (x: Float64Array, axis: number, entries: number): Float64Array[] => {
    const last = space.axes[axis].choices - 1;
    const entry = Math.round(x[axis] * last) + entries;
    return entry < 0 || entry > last ? [] : [x.with(axis, entry / last)];
  };
  return space.discrete.flatMap((axis, i) =>
    [1, -1].flatMap((way) =>
      shifted(point, axis, way).flatMap((x) => [
        x,
        ...space.discrete.slice(i + 1, i + 3).flatMap((other) => shifted(x, other, -way)),
      ]),
    ),
  );
}

/** Walks the lists of the discrete variables from the best basins, for as long as that gains. */
async function walkLists(
  campaign: Campaign,
  stage: Stage,
  basins: Basin[],
  walked: Basin[],
  keepDb: number,
): Promise<void> {
  while (campaign.space.discrete.length > 0 && !campaign.isOver(stage)) {
    const leaders = distinct(bestFirst(basins), isSameBasin, 3);
    const fresh = leaders.filter(
      (basin) =>
        basin.cost < leaders[0].cost + 1 && !walked.some((other) => isSameBasin(basin, other)),
    );
    if (fresh.length === 0) return;
    walked.push(...fresh);
    const points = fresh.flatMap(({ x }) => neighboursOf(campaign, x));
    basins.push(
      ...(await campaign.run<Basin>(
        stage,
        refineTasks(campaign, stage, points, leaders[0].cost + keepDb),
      )),
    );
  }
}

/**
 * Finds the basins of a cheap model, the best first. Each round descends from fresh random points,
 * aiming past the best cost so far, and refines the best of the places that they reach. It ends when
 * the best basin has been reached often enough that a better one is unlikely to be left.
 */
export async function survey(
  campaign: Campaign,
  whole: Stage,
  options: SurveyOptions,
): Promise<Basin[]> {
  const { space, method, seed } = campaign;
  const { like, keepDb } = options;
  const size = space.axes.length;
  const basins: Basin[] = [];
  const walked: Basin[] = [];
  const tried: { x: Float64Array; cost: number }[] = [];
  let [best, drawn, hits, quietRounds] = [Infinity, 0, 0, 0];
  for (let round = 0; round < MOST_ROUNDS && !campaign.isOver(whole); round++) {
    const at = (rounds: number): number => whole.to - (whole.to - whole.from) * 0.6 ** rounds;
    const exploring = { ...whole, name: 'explore', from: at(round), to: at(round + 0.5) };
    const refining = { ...whole, name: 'refine', from: at(round + 0.5), to: at(round + 1) };
    const aim: Aim = best === Infinity ? { cost: 0, beyondDb: 3 } : { cost: best, beyondDb: 2 };
    const count = Math.min(8, 1 + Math.ceil(size / 2));
    const tasks = Array.from({ length: 6 }, (): ExploreTask => {
      const first = (drawn += count) - count;
      return { kind: 'explore', model: whole.model, method, seed, first, count, aim, like };
    });
    const descents = (await campaign.run<Descent>(exploring, tasks)).sort(
      (a, b) => a.misfit - b.misfit,
    );
    const near = (a: { x: Float64Array }, b: { x: Float64Array }): boolean =>
      separation(a.x, b.x) < SAME_PLACE;
    const fresh = distinct(
      descents.filter((each) => !tried.some((old) => near(each, old))),
      near,
      4 + Math.min(4, size >> 2),
    );
    const points = [...fresh.map(({ x }) => x), ...(round === 0 ? options.starts : [])];
    const found = await campaign.run<Basin & { from: Float64Array }>(
      refining,
      refineTasks(campaign, refining, points, best + keepDb),
    );
    basins.push(...found);
    tried.push(...found.map(({ from, cost }) => ({ x: from, cost })));
    await walkLists(campaign, refining, basins, walked, keepDb);
    if (basins.length === 0 && descents.length > 0)
      basins.push({ x: descents[0].x, cost: Infinity });
    const least = Math.min(...basins.map(({ cost }) => cost));
    if (least < best - SAME_COST) [hits, quietRounds] = [0, 0];
    else quietRounds++;
    best = least;
    const winners = tried.filter(({ cost }) => cost < best + SAME_COST);
    hits += descents.filter((each) => winners.some((winner) => near(each, winner))).length;
    if (quietRounds >= 1 && hits >= 4) break;
  }
  return distinct(bestFirst(basins), isSameBasin).filter(({ cost }) => cost <= best + keepDb);
}
