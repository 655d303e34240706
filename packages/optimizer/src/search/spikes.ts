import { createRandom } from '../random.js';
import { bestFirst } from './basins.js';
import type { Campaign, Stage } from './campaign.js';
import { conclude, DOUBT_DB, KEEP_DB, likelyOf } from './conclude.js';
import { terrainOf } from './landscape.js';
import type { Basin } from './refine.js';
import { refineAll, survey } from './survey.js';
import type { ProbeTask, Reached } from './tasks.js';

/** A basin of large cells has spikes where the costly model finds it worse by this, in decibels. */
const SPIKE_DB = 2;
/** A basin without spikes that is no further behind than this makes a retreat needless. */
const AS_GOOD_DB = 0.3;
/** How often the range of cell sizes is halved, in the search for the largest without spikes. */
const HALVINGS = 4;

/** Basins of the cheap model under a limit on their cells, with the draft's cost of the best. */
interface Retreat {
  readonly mostCellSize: number;
  readonly basins: readonly Basin[];
  readonly cost: number;
}

function cellSizeOf({ space }: Campaign, { x }: Basin): number {
  return Math.max(0, ...space.cellSizesOf(space.design.build(space.valuesAt(x))));
}

/** The basins where they are, with their costs on the costly model's draft. */
function probe(campaign: Campaign, stage: Stage, basins: readonly Basin[]): Promise<Reached[]> {
  const tasks = basins.map((start): ProbeTask => ({ kind: 'probe', model: stage.model, start }));
  return campaign.run({ ...stage, name: 'screen' }, tasks);
}

/**
 * Surveys again among cells too small to resonate, and then lets them grow towards those of `spiked`
 * for as long as the draft gains by it. Nothing where the variables allow no such cells.
 */
async function retreat(
  campaign: Campaign,
  cheap: Stage,
  costly: Stage,
  spiked: Basin,
): Promise<Retreat | undefined> {
  const { space } = terrainOf(campaign.space.design, 1);
  const like = space.repaired(spiked.x) ?? space.draw(createRandom(campaign.seed));
  if (!like) return undefined;
  const options = { like, starts: [like], keepDb: KEEP_DB };
  const quiet = await survey(campaign, { ...cheap, mostCellSize: 1 }, options);
  const [first] = await probe(campaign, costly, quiet.slice(0, 1));
  if (!first) return undefined;
  let best: Retreat = { mostCellSize: 1, basins: quiet, cost: first.cost };
  let tooLarge = cellSizeOf(campaign, spiked);
  for (let halving = 0; halving < HALVINGS; halving++) {
    const mostCellSize = (best.mostCellSize + tooLarge) / 2;
    const starts = [...likelyOf(best.basins), spiked];
    const refining = { ...cheap, name: 'refine', mostCellSize };
    const basins = bestFirst(await refineAll(campaign, refining, starts, best.cost + KEEP_DB));
    const [draft] = await probe(campaign, costly, basins.slice(0, 1));
    if (draft && draft.cost < best.cost) best = { mostCellSize, basins, cost: draft.cost };
    else tooLarge = mostCellSize;
  }
  return best;
}

/**
 * As {@link conclude}, where the cheap model may have chosen cells so large that they resonate within
 * the mask. At normal incidence a local search mostly moves the spike out of its band, and is tried
 * first. At an angle the spikes are many, and each step among them is slow.
 */
export async function concludeWarily(
  campaign: Campaign,
  cheap: Stage,
  costly: Stage,
  basins: readonly Basin[],
  modelTolerance: number | undefined,
): Promise<Basin[]> {
  const early = { ...costly, to: costly.from, timeShare: 0.6 * costly.timeShare };
  const isLarge = (basin: Basin): boolean => cellSizeOf(campaign, basin) > 1;
  const among = (starts: readonly Basin[], mostCellSize?: number): Promise<Basin[]> =>
    conclude(campaign, { ...costly, mostCellSize }, starts, modelTolerance);
  const amongSmaller = async (spiked: Basin): Promise<Basin[]> => {
    if (campaign.session.stoppedAt(early.timeShare)) return [];
    const found = await retreat(campaign, { ...early, model: cheap.model }, early, spiked);
    if (!found) return [];
    const worthy = found.basins.filter(({ cost }, i) => i === 0 || cost < found.cost + DOUBT_DB);
    return among(worthy, found.mostCellSize);
  };

  const { views } = terrainOf(campaign.space.design);
  if (views.every(({ scope }) => scope.incidence.thetaDeg === 0)) {
    const large = await among(basins);
    if (!(large[0]?.cost > basins[0]?.cost + SPIKE_DB && isLarge(basins[0]))) return large;
    return bestFirst([...large, ...(await amongSmaller(basins[0]))]);
  }

  const probed = await probe(campaign, early, likelyOf(basins).filter(isLarge));
  const hasSpikes = ({ cost, from }: Reached): boolean => cost > from.cost + SPIKE_DB;
  const spiked = probed.find(hasSpikes);
  if (!spiked) return among(basins);
  const cleared = probed.filter((draft) => !hasSpikes(draft)).map(({ from }) => from);
  const sound = bestFirst([...basins.filter((basin) => !isLarge(basin)), ...cleared]);
  if (sound[0]?.cost <= spiked.from.cost + AS_GOOD_DB) return among(sound);

  const small = await amongSmaller(spiked.from);
  if (small.length === 0) return among(basins);
  const { cost } = small[0];
  // Where small cells win back less than half of what the spikes cost, the mask needs large ones.
  const needsLarge = cost > (spiked.cost + spiked.from.cost) / 2;
  const rivals = needsLarge ? basins : cleared.filter((basin) => basin.cost < cost);
  if (rivals.length === 0 || campaign.isOver(costly)) return small;
  return bestFirst([...small, ...(await among(rivals))]);
}
