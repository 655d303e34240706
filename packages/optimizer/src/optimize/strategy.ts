// How `optimize` uses the search: the basins that it takes to the fine model, and what it does about
// cells that resonate.
import { masksByIncidence } from '../mask/limits.js';
import { createRandom } from '../numerics/random.js';
import { largest } from '../numerics/residuals.js';
import type { Refined, SpaceMapping } from '../search/work.js';
import { bestFirst, candidateAt, distinct, leastCost, type Candidate } from '../search/problem.js';
import { normalizedPeriodsFor } from '../search/space.js';
import { CELL_RESONANCE, MULTISTART, PHASES, SCREEN, SHAPES } from '../tuning.js';
import { stepsOnFilms } from './films.js';
import { DesignMultistart, isSameBasin, isTied, ShapeMultistart } from './multistart.js';
import type { Basins, DesignCandidate, DesignSearch } from './multistart.js';

/** Basins in their order, with no more than `most` of each tie. */
function untied(basins: Basins, most: number): DesignCandidate[] {
  return basins.filter(
    (basin, i) => basins.slice(0, i).filter((other) => isTied(basin, other)).length < most,
  );
}

/** Of the coarse model's basins, the best first, those that may win on the fine one. */
function likelyOf(basins: Basins): DesignCandidate[] {
  return untied(distinct(basins, isSameBasin), SCREEN.perTie)
    .filter(({ cost }) => cost <= basins[0].cost + SCREEN.windowDb)
    .slice(0, SCREEN.basins);
}

/** Of the basins of the lowest order, the best first, those that may win. */
function leadersOf(ranked: Basins): DesignCandidate[] {
  return untied(ranked, 1)
    .filter(({ cost }) => cost <= ranked[0].cost + SCREEN.lowestOrderErrorDb)
    .slice(0, SCREEN.finished);
}

/** Finishes those, and gives them with the best first. */
async function finishLeaders(
  search: DesignSearch,
  ranked: Basins,
  mapping: Partial<SpaceMapping> = {},
): Promise<Basins> {
  const leaders = leadersOf(ranked);
  const finished = await search.finish(PHASES.optimize.finish, leaders, () => mapping);
  return finished.length > 0 ? bestFirst(finished) : leaders;
}

/**
 * Finishes the leaders of a search on the lowest order. Where they fall short of it by more than its
 * error, as a narrow resonance that it missed makes them, the next basins have their turns.
 */
async function finishShapes(
  search: DesignSearch,
  ranked: Basins,
): Promise<DesignCandidate | undefined> {
  let [best] = await finishLeaders(search, ranked, SHAPES.finish);
  const leaders = leadersOf(ranked);
  const others = ranked.filter((basin) => !leaders.includes(basin)).slice(0, SCREEN.finished);
  for (const basin of others) {
    if (best.cost <= basin.cost + SCREEN.lowestOrderErrorDb) break;
    const finished = await search.finish(PHASES.optimize.finish, [basin], () => SHAPES.finish);
    [best] = bestFirst([best, ...finished]);
  }
  return best;
}

/** The points a step to each side of a basin, along the variables that have a range. */
function around(search: DesignSearch, basin: DesignCandidate): DesignCandidate[] {
  const { continuous } = search.problem.spaceOf(basin);
  const steps = continuous
    .flatMap((axis) => [-1, 1].map((side) => [axis, basin.x[axis] + side * SCREEN.sideStep]))
    .filter(([, place]) => place >= 0 && place <= 1);
  return steps
    .slice(0, SCREEN.basinsIfDistrusted)
    .map(([axis, place]) => ({ ...basin, x: basin.x.with(axis, place) }));
}

/** Screens the likely basins of the coarse model, and finishes the best of them. */
async function toFineModel(search: DesignSearch, basins: Basins): Promise<Basins> {
  const maxSteps = stepsOnFilms(search.problem.spaceOf(basins[0]), basins[0].x);
  if (maxSteps) return finishLeaders(search, basins, { maxSteps });
  const { screen } = PHASES.optimize;
  const dropAbove = leastCost(basins) + SCREEN.distrustDb;
  const screened = await search.screen(screen, likelyOf(basins), () => ({ dropAbove }));
  if (screened.some(({ cost, startedAt }) => Math.abs(cost - startedAt.cost) > SCREEN.distrustDb)) {
    const starts = untied(basins, 1).slice(0, SCREEN.basinsIfDistrusted);
    const cutoff = leastCost(screened) + SCREEN.lowestOrderErrorDb;
    screened.push(
      ...(await search.screen(screen, starts, () => ({ descendsFirst: true, cutoff }))),
    );
  }
  // A resonance that the coarse model misplaces may have to cross a band's edge, which no descent does.
  if (leastCost(screened) > Math.max(0, dropAbove)) {
    const options = { descendsFirst: true, cutoff: leastCost(screened) };
    screened.push(...(await search.screen(screen, around(search, basins[0]), () => options)));
  }
  const ranked = screened.length > 0 ? distinct(bestFirst(screened), isSameBasin) : basins;
  return finishLeaders(search, ranked);
}

/**
 * Searches again among cells too small to resonate, and lets them grow towards those of `resonant`
 * for as long as the fine model gains by it. It finds nothing where the variables allow no such cells.
 */
async function amongSmallCells(
  search: DesignSearch,
  resonant: DesignCandidate,
  resonantPeriod: number,
): Promise<Basins> {
  const phase = PHASES.optimize.smallCells;
  const space = search.problem.spaceOf({ ...resonant, maxNormalizedPeriod: 1 });
  const x = space.repaired(resonant.x) ?? space.draw(createRandom(search.settings.seed));
  if (!x) return [];
  const start = { ...candidateAt(x), maxNormalizedPeriod: 1 };
  let basins = await new DesignMultistart(search, start, [start], SCREEN.windowDb).run(phase);
  let cost = leastCost(await search.evaluateOnFine(phase, basins.slice(0, 1)));
  if (cost === Infinity) return [];
  const { least, most, gainDb } = CELL_RESONANCE.bisections;
  let [largestSafe, tooLarge, costOfTooLarge] = [1, resonantPeriod, resonant.cost];
  for (let bisection = 0; bisection < most; bisection++) {
    const isExtra = bisection >= least;
    if (isExtra && basins[0].cost - costOfTooLarge < gainDb) break;
    const maxNormalizedPeriod = (largestSafe + tooLarge) / 2;
    const from = isExtra ? basins.slice(0, 1) : [...likelyOf(basins), resonant];
    const starts = from.map((basin) => ({ ...basin, maxNormalizedPeriod }));
    const cutoff = cost + SCREEN.windowDb;
    const grown = bestFirst(await search.refine(phase, starts, MULTISTART.accuracy, () => cutoff));
    // Cells that gain nothing at this size gain nothing below it.
    if (!(leastCost(grown) < basins[0].cost - MULTISTART.accuracy.costTolerance)) break;
    const grownCost = leastCost(
      await search.evaluateOnFine(phase, grown.slice(0, 1), undefined, () => cost),
    );
    if (grownCost < cost) {
      const others = isExtra ? basins.filter((basin) => !isTied(basin, from[0])) : [];
      basins = [...grown, ...others];
      [largestSafe, cost] = [maxNormalizedPeriod, grownCost];
    } else [tooLarge, costOfTooLarge] = [maxNormalizedPeriod, leastCost(grown)];
  }
  const worthy = basins.filter((basin, i) => i === 0 || basin.cost < cost + SCREEN.distrustDb);
  return toFineModel(search, worthy);
}

/**
 * As {@link toFineModel}, where the coarse model may have chosen cells so large that they resonate
 * within the mask. At normal incidence a local search mostly moves the resonance out of its band, and
 * is tried first. At an angle the resonances are many, and each step among them is slow, so
 * it is tried first only where the loss is slight.
 */
async function avoidingResonances(search: DesignSearch, basins: Basins): Promise<Basins> {
  const { lossDb, detunedDb, asGoodDb } = CELL_RESONANCE;
  const space = search.problem.spaceOf(basins[0]);
  const incidenceMasks = masksByIncidence(space.design);
  const normalizedPeriods = normalizedPeriodsFor(incidenceMasks);
  const normalizedPeriodOf = ({ x }: Candidate): number =>
    largest(normalizedPeriods(space.design.build(space.valuesAt(x))));
  const isLarge = (basin: Candidate): boolean => normalizedPeriodOf(basin) > 1;

  const largeFirst = async (starts: Basins): Promise<Basins> => {
    const large = await toFineModel(search, starts);
    if (!(large[0].cost > basins[0].cost + lossDb && isLarge(basins[0]))) return large;
    return bestFirst([
      ...large,
      ...(await amongSmallCells(search, basins[0], normalizedPeriodOf(basins[0]))),
    ]);
  };
  if (incidenceMasks.every(({ scope }) => scope.incidence.thetaDeg === 0))
    return largeFirst(basins);

  const large = likelyOf(basins).filter(isLarge);
  // The loss of the best is weighed below. Of the others it matters only whether they resonate.
  const probed = await search.evaluateOnFine(
    PHASES.optimize.smallCells,
    large,
    undefined,
    (basin) => (basin === large[0] ? Infinity : basin.cost + lossDb),
  );
  const resonates = ({ cost, startedAt }: Refined<Candidate>): boolean =>
    cost > startedAt.cost + lossDb;
  const resonant = probed.find(resonates);
  if (!resonant) return toFineModel(search, basins);
  const cleared = probed
    .filter((each) => !resonates(each))
    .map((each) => ({ ...each, ...each.startedAt }));
  const nonResonant = bestFirst([...basins.filter((basin) => !isLarge(basin)), ...cleared]);
  if (leastCost(nonResonant) <= resonant.startedAt.cost + asGoodDb)
    return toFineModel(search, nonResonant);
  const isSlight = resonant.cost < resonant.startedAt.cost + detunedDb;
  if (isSlight && resonant.startedAt.cost === basins[0].cost)
    return largeFirst([basins[0], ...nonResonant]);

  const small = await amongSmallCells(search, resonant.startedAt, normalizedPeriodOf(resonant));
  if (small.length === 0) return toFineModel(search, basins);
  const { cost } = small[0];
  // Where small cells win back less than half of what the resonances cost, the mask needs large ones.
  const needsLarge = cost > (resonant.cost + resonant.startedAt.cost) / 2;
  const rivals = needsLarge ? basins : cleared.filter((basin) => basin.cost < cost);
  if (rivals.length === 0 || search.budget.isSpent(PHASES.optimize.finish.timeShare)) return small;
  return bestFirst([...small, ...(await toFineModel(search, rivals))]);
}

/**
 * The point of the largest margin. Nothing where the budget was spent before any was found.
 *
 * @param onLowestOrder Whether the coarse model is the solver's lowest order, and no closed form.
 */
export async function maximizeMargin(
  search: DesignSearch,
  feasiblePoint: Candidate,
  initialGuesses: readonly Candidate[],
  onLowestOrder: boolean,
): Promise<DesignCandidate | undefined> {
  const { coarse, coarseOnly, screen } = PHASES.optimize;
  if (onLowestOrder) {
    // The lowest order has the resonances of the cell, and needs no screening.
    const multistart = new ShapeMultistart(
      search,
      feasiblePoint,
      initialGuesses,
      SCREEN.lowestOrderErrorDb,
    );
    return finishShapes(search, await multistart.run(screen));
  }
  const { isTwoLevel } = search;
  const windowDb = isTwoLevel ? SCREEN.windowDb : MULTISTART.finalWindowDb;
  const multistart = new DesignMultistart(search, feasiblePoint, initialGuesses, windowDb);
  const basins = await multistart.run(isTwoLevel ? coarse : coarseOnly);
  return (isTwoLevel && basins.length > 0 ? await avoidingResonances(search, basins) : basins)[0];
}
