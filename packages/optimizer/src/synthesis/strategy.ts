import type { Ledger } from './ledger.js';
import { KEEP_DB, NEAR_DB, type Referee } from './referee.js';
import type { Scout } from './scout.js';

/** The climb ends after so many counts in a row that gain less than `GAIN_DB` between them. */
const BARREN_COUNTS = 4;
const GAIN_DB = 0.3;
/** Each time, so many basins of a count are tried on the costly model. */
const BATCH = 4;
const MOST_BATCHES = 4;
/** A count that misses by less than this on the draft may meet the mask once it is finished. */
const AT_HAND_DB = 0.3;

/** Decides which number of sheets to work on next, and how hard. */
export class Strategy {
  /** The share of the time limit that the cheap model has before the costly one gets its turn. */
  private readonly scoutingShare: number;

  /** `order` is that of the Chebyshev filter which the mask needs, or 0. */
  constructor(
    private readonly ledger: Ledger,
    private readonly scout: Scout,
    private readonly referee: Referee,
    private readonly counts: { readonly fewest: number; readonly most: number },
    private readonly order: number,
  ) {
    this.scoutingShare = referee.isCostly ? 0.65 : 0.95;
  }

  private isMet(sheets: number): boolean {
    return this.ledger.entries.get(sheets)?.judged?.verdict.met === true;
  }

  /** The fewest sheets that meet the mask on the cheap model, or else those that come nearest. */
  private favourite(): number {
    let [best, least] = [this.counts.fewest, Infinity];
    for (let sheets = best; sheets <= this.counts.most && least > 0; sheets++) {
      const miss = this.ledger.missOf(sheets);
      if (miss <= 0 || miss < least - 0.05) [best, least] = [sheets, miss];
    }
    return best;
  }

  /** Whether more sheets have stopped helping, though filter theory would have had enough. */
  private isBarren(sheets: number): boolean {
    const misses = Array.from({ length: sheets + 1 }, (_, count) => this.ledger.missOf(count));
    const [earlier, later] = [misses.slice(0, -BARREN_COUNTS), misses.slice(-BARREN_COUNTS)];
    return sheets > 2 * this.order && Math.min(...later) > Math.min(...earlier) - GAIN_DB;
  }

  /** A short look at each count, up to the first that meets the mask on the cheap model. */
  private async climb(): Promise<void> {
    const { ledger, scout, counts } = this;
    const share = 0.85 * this.scoutingShare;
    for (let sheets = counts.fewest; sheets <= counts.most && !ledger.isOver(share); sheets++) {
      await scout.round(sheets, share);
      // A ladder has about two orders for each sheet, so fewer get no second look.
      if (2 * sheets >= this.order && ledger.missOf(sheets) > 0) await scout.round(sheets, share);
      if (ledger.missOf(sheets) <= 0 || this.isBarren(sheets)) break;
    }
  }

  /** A long look at the favourite and below. Symmetry often makes n − 2 sheets better than n − 1. */
  private async prune(): Promise<void> {
    const lowest = (): number => Math.max(this.counts.fewest, this.favourite() - 2);
    for (let sheets = this.favourite(); sheets >= lowest(); sheets--) {
      await this.scout.deepen(sheets, this.scoutingShare);
    }
  }

  /** Tries a count on the model of the verdict, for as long as it might yet meet the mask. */
  private async decide(sheets: number): Promise<void> {
    const { ledger, referee } = this;
    const miss = (): number => ledger.shortfall(referee.costOf(sheets));
    for (let batch = 0; batch < MOST_BATCHES && !ledger.isOver(1); batch++) {
      const before = miss();
      await referee.screen(sheets, BATCH);
      if (before < NEAR_DB && miss() > 0) {
        await referee.breed(sheets, [sheets, sheets, sheets - 1, sheets + 1]);
      }
      if (miss() < AT_HAND_DB) await referee.conclude(sheets, 2);
      if (this.isMet(sheets)) return;
      // Another batch must promise to close the gap, at the pace of this one.
      const isClosing = miss() < Math.min(NEAR_DB, 3 * (before - miss()) + AT_HAND_DB);
      const isMisled = batch === 0 && miss() > ledger.missOf(sheets) + KEEP_DB / 2;
      const hasHope = referee.untried(sheets).some(({ cost }) => cost <= 0);
      if (!isClosing && !isMisled && !hasHope) break;
    }
    await referee.conclude(sheets, 1);
  }

  /** From the favourite upwards, the first count that the model of the verdict confirms. */
  private async firstMet(): Promise<number | undefined> {
    const { ledger, scout } = this;
    const favourite = this.favourite();
    const most = ledger.missOf(favourite) > NEAR_DB / 2 ? favourite : favourite + BARREN_COUNTS;
    for (let sheets = favourite; sheets <= Math.min(most, this.counts.most); sheets++) {
      if (sheets > favourite) await scout.deepen(sheets, 0.85);
      await this.decide(sheets);
      if (this.isMet(sheets)) return sheets;
    }
    return undefined;
  }

  /** The cheap model can be wrong either way, so the two counts below the best have their turn too. */
  private async fewerThan(best: number): Promise<number> {
    const { ledger } = this;
    for (let sheets = best - 1; sheets >= Math.max(this.counts.fewest, best - 2); sheets--) {
      const doubt = sheets === best - 1 ? KEEP_DB : NEAR_DB;
      if (ledger.missOf(sheets) > doubt || ledger.entry(sheets).judged) continue;
      await this.decide(sheets);
      if (this.isMet(sheets)) best = sheets;
    }
    return best;
  }

  /** Finds what one more sheet buys. Where the cheap model's stacks buy nothing, it adds a needle. */
  private async oneMoreThan(fewest: number): Promise<void> {
    const { ledger, scout, referee } = this;
    const sheets = fewest + 1;
    if (sheets > this.counts.most || this.isMet(sheets)) return;
    const isBehind = (): boolean => ledger.costOf(sheets) > ledger.costOf(fewest) - GAIN_DB;
    for (let round = 0; round < (isBehind() ? 4 : 2); round++) await scout.round(sheets, 0.9);
    await referee.screen(sheets, 2);
    if (referee.costOf(sheets) > referee.costOf(fewest))
      await referee.breed(sheets, [fewest, fewest]);
    await referee.conclude(sheets, 1);
  }

  /** With the mask missed, every count that the cheap model puts ahead of the best has its turn. */
  private async runnersUp(): Promise<void> {
    const { ledger, referee } = this;
    for (let sheets = this.counts.fewest; sheets <= this.counts.most; sheets++) {
      const best = Math.min(
        ...[...ledger.entries.values()].map(({ judged }) => judged?.cost ?? Infinity),
      );
      if (best <= 0) return;
      if (ledger.missOf(sheets) >= ledger.shortfall(best) - GAIN_DB || ledger.entry(sheets).judged)
        continue;
      await referee.screen(sheets, 2);
      await referee.conclude(sheets, 1);
    }
  }

  /** Fills the ledger. */
  async run(): Promise<void> {
    const { ledger } = this;
    ledger.goal = 0.3;
    await this.climb();
    ledger.goal = 0.55;
    await this.prune();
    ledger.goal = 0.85;
    const best = await this.fewerThan((await this.firstMet()) ?? this.favourite());
    ledger.goal = 1;
    if (this.isMet(best)) await this.oneMoreThan(best);
    else await this.runnersUp();
  }
}
