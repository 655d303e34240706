// Which number of sheets synthesis works on next, and how hard.
import { leastCost } from '../search/problem.js';
import type { SearchPhase } from '../search/search.js';
import type { Verified } from '../search/work.js';
import { PHASES } from '../tuning.js';
import { SHEET_COUNTS } from './tuning.js';
import { SheetCountSearch, SheetCountSearches } from './count.js';
import type { TopologyCandidate } from './problem.js';
import type { SheetCountRange } from './room.js';

export class SheetCountStrategy {
  /** `order` is that of the Chebyshev filter which the mask needs, or 0. */
  constructor(
    private readonly counts: SheetCountSearches,
    private readonly range: Pick<SheetCountRange, 'fewest' | 'most'>,
    private readonly order: number,
  ) {}

  async run(): Promise<void> {
    await this.ascend();
    await this.deepen();
    const best = await this.fewerThan((await this.firstMet()) ?? this.favourite());
    if (this.counts.of(best).isMet) await this.oneMoreThan(best);
    else await this.runnersUp();
  }

  /** Whether a short look at each count finds one that meets the mask on the coarse model. */
  async looksMet(): Promise<boolean> {
    await this.ascend();
    return this.counts.of(this.favourite()).coarseMiss <= 0;
  }

  /** Whether some count has come near enough to the mask that a longer search might meet it. */
  get isNear(): boolean {
    return this.counts.of(this.favourite()).coarseMiss < SHEET_COUNTS.nearDb / 2;
  }

  /** The best stack of so many sheets, after a long search. */
  async bestWith(sheets: number): Promise<Verified<TopologyCandidate> | undefined> {
    if (sheets > this.range.most) return undefined;
    const count = this.counts.of(sheets);
    await count.converge(PHASES.synthesis.further);
    await this.decide(count);
    return count.verified;
  }

  /** A phase on the coarse model, which has more of the time where no other model follows. */
  private coarsePhase(name: 'ascend' | 'deepen'): SearchPhase {
    const { deepen, fine, [name]: phase } = PHASES.synthesis;
    const scale = this.counts.search.isTwoLevel ? 1 : fine.timeShare / deepen.timeShare;
    return { ...phase, timeShare: scale * phase.timeShare };
  }

  /** The fewest sheets that meet the mask on the coarse model, or else those that come nearest. */
  private favourite(): number {
    let [best, least] = [this.range.fewest, Infinity];
    for (let sheets = best; sheets <= this.range.most && least > 0; sheets++) {
      const miss = this.counts.of(sheets).coarseMiss;
      if (miss <= 0 || miss < least - SHEET_COUNTS.tieDb) [best, least] = [sheets, miss];
    }
    return best;
  }

  /** Whether more sheets have stopped helping, though filter theory would have had enough. */
  private isStagnant(sheets: number): boolean {
    const { stagnant, gainDb } = SHEET_COUNTS;
    const misses = Array.from(
      { length: sheets + 1 },
      (_, count) => this.counts.of(count).coarseMiss,
    );
    const [earlier, later] = [misses.slice(0, -stagnant), misses.slice(-stagnant)];
    return sheets > 2 * this.order && Math.min(...later) > Math.min(...earlier) - gainDb;
  }

  /** A short look at each count, up to the first that meets the mask on the coarse model. */
  private async ascend(): Promise<void> {
    const phase = this.coarsePhase('ascend');
    for (let sheets = this.range.fewest; sheets <= this.range.most; sheets++) {
      if (this.counts.search.budget.isSpent(phase.timeShare)) return;
      const count = this.counts.of(sheets);
      if (count.basins.length === 0) {
        await count.round(phase);
        // A ladder has about two orders for each sheet, so fewer get no second look.
        if (2 * sheets >= this.order && count.coarseMiss > 0) await count.round(phase);
      }
      if (count.coarseMiss <= 0 || this.isStagnant(sheets)) return;
    }
  }

  /** A long look at the favourite, and at the counts just below it. */
  private async deepen(): Promise<void> {
    const lowest = (): number => Math.max(this.range.fewest, this.favourite() - SHEET_COUNTS.below);
    for (let sheets = this.favourite(); sheets >= lowest(); sheets--) {
      await this.counts.of(sheets).converge(this.coarsePhase('deepen'));
    }
  }

  /** Tries a count on the fine model, for as long as it might yet meet the mask. */
  private async decide(count: SheetCountSearch): Promise<boolean> {
    const { nearDb, atHandDb, windowDb, maxBatches, batchesToClose } = SHEET_COUNTS;
    const { fine } = PHASES.synthesis;
    const { counts } = this;
    const { sheets } = count;
    const miss = (): number => counts.shortfall(count.screenedCost);
    for (
      let batch = 0;
      batch < maxBatches && !counts.search.budget.isSpent(fine.timeShare);
      batch++
    ) {
      const before = miss();
      await count.screen(fine, SHEET_COUNTS.batch);
      if (before < Math.min(nearDb, count.doubtDb) && miss() > 0) {
        await count.exploreLowestOrder(fine, [sheets, sheets, sheets - 1, sheets + 1]);
      }
      if (miss() < atHandDb) await count.finish(fine, SHEET_COUNTS.finished);
      if (count.isMet) return true;
      const isClosing = miss() < Math.min(nearDb, batchesToClose * (before - miss()) + atHandDb);
      const isMisled = batch === 0 && miss() > count.coarseMiss + windowDb / 2;
      const hasHope = count.untried().some(({ cost }) => cost <= 0);
      if (!isClosing && !isMisled && !hasHope) break;
    }
    await count.finish(fine, 1);
    return count.isMet;
  }

  /** From the favourite upwards, the first count that the fine model confirms. */
  private async firstMet(): Promise<number | undefined> {
    const favourite = this.favourite();
    const isFar = this.counts.of(favourite).coarseMiss > SHEET_COUNTS.nearDb / 2;
    const most = Math.min(this.range.most, isFar ? favourite : favourite + SHEET_COUNTS.stagnant);
    for (let sheets = favourite; sheets <= most; sheets++) {
      const count = this.counts.of(sheets);
      if (sheets > favourite) await count.converge(PHASES.synthesis.further);
      if (await this.decide(count)) return sheets;
    }
    return undefined;
  }

  /** The coarse model can be wrong either way, so the counts below the best have their turn too. */
  private async fewerThan(best: number): Promise<number> {
    const { below, windowDb, nearDb } = SHEET_COUNTS;
    for (let sheets = best - 1; sheets >= Math.max(this.range.fewest, best - below); sheets--) {
      const count = this.counts.of(sheets);
      if (count.coarseMiss > (sheets === best - 1 ? windowDb : nearDb) || count.verified) continue;
      if (await this.decide(count)) best = sheets;
    }
    return best;
  }

  /** Finds what one more sheet buys. Where the coarse model's stacks buy nothing, it adds a needle. */
  private async oneMoreThan(sheets: number): Promise<void> {
    const { oneMoreRounds, gainDb, sideBatch } = SHEET_COUNTS;
    const { further, fine } = PHASES.synthesis;
    const [fewer, more] = [this.counts.of(sheets), this.counts.of(sheets + 1)];
    if (more.sheets > this.range.most || more.isMet) return;
    const rounds = (): number =>
      oneMoreRounds[more.best > fewer.best - gainDb ? 'ifBehind' : 'usual'];
    for (let round = 0; round < rounds(); round++) await more.round(further);
    await more.screen(fine, sideBatch);
    // At an angle that is too dear for a row of the table, unless the row is far behind.
    if (more.screenedCost > fewer.screenedCost + (this.counts.rules.isOblique ? gainDb : 0))
      await more.exploreLowestOrder(fine, [sheets, sheets]);
    await more.finish(fine, 1);
  }

  /** With the mask missed, every count that the coarse model puts ahead of the best has its turn. */
  private async runnersUp(): Promise<void> {
    const { counts } = this;
    const { fine } = PHASES.synthesis;
    for (const count of counts.tried) {
      const best = leastCost(counts.tried.flatMap(({ verified }) => verified ?? []));
      if (best <= 0) return;
      if (count.verified || count.coarseMiss >= counts.shortfall(best) - SHEET_COUNTS.gainDb)
        continue;
      await count.screen(fine, SHEET_COUNTS.sideBatch);
      await count.finish(fine, 1);
    }
  }
}
