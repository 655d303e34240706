import type { Ledger } from './ledger.js';
import { KEEP_DB, type Referee } from './referee.js';
import type { Scout } from './scout.js';

/** The climb ends after so many counts in a row that gain less than `GAIN_DB` between them. */
const BARREN_COUNTS = 4;
const GAIN_DB = 0.3;
/** Each time, so many basins of a count are tried on the costly model. */
const BATCH = 4;
const MOST_BATCHES = 4;
/** A count that misses by less than this on the costly model is worth searching there. */
const NEAR_DB = 1.5;

/** Decides which number of sheets to work on next, and how hard. */
export class Strategy {
  /** The share of the time limit that the cheap model has before the first confirmation. */
  private readonly scoutingShare: number;

  /** `order` is that of the Chebyshev filter which the mask needs, or 0. */
  constructor(
    private readonly ledger: Ledger,
    private readonly scout: Scout,
    private readonly referee: Referee,
    private readonly counts: readonly [fewest: number, most: number],
    private readonly order: number,
  ) {
    this.scoutingShare = referee.isCostly ? 0.65 : 0.95;
  }

  private isMet(sheets: number): boolean {
    return this.ledger.entries.get(sheets)?.judged?.verdict.met === true;
  }

  /** The fewest sheets that meet the mask on the cheap model, or else those that come nearest. */
  private favourite(): number {
    const { ledger } = this;
    const miss = (sheets: number): number => Math.max(0, ledger.costOf(sheets));
    const counts = [...ledger.entries.keys()].sort((a, b) => a - b);
    return counts.reduce(
      (best, n) => (miss(n) < miss(best) - 0.02 || (miss(n) === 0 && miss(best) > 0) ? n : best),
      this.counts[0],
    );
  }

  /** Whether more sheets have stopped helping, though filter theory would have had enough. */
  private isBarren(sheets: number): boolean {
    const costs = Array.from({ length: sheets + 1 }, (_, n) => this.ledger.costOf(n));
    const earlier = Math.min(...costs.slice(0, -BARREN_COUNTS));
    return sheets > 2 * this.order && Math.min(...costs.slice(-BARREN_COUNTS)) > earlier - GAIN_DB;
  }

  /** A short look at each count, up to the first that meets the mask on the cheap model. */
  private async climb(): Promise<void> {
    const { ledger, scout } = this;
    const [fewest, most] = this.counts;
    const share = 0.85 * this.scoutingShare;
    for (let sheets = fewest; sheets <= most && !ledger.isOver(share); sheets++) {
      await scout.round(sheets, share);
      // A ladder has at most two orders for each sheet, so fewer get no second look.
      if (2 * sheets >= this.order && ledger.costOf(sheets) > 0) await scout.round(sheets, share);
      if (ledger.costOf(sheets) <= 0 || this.isBarren(sheets)) break;
    }
  }

  /** A long look at the favourite and below. Symmetry often makes n − 2 sheets better than n − 1. */
  private async prune(): Promise<void> {
    for (
      let sheets = this.favourite();
      sheets >= Math.max(this.counts[0], this.favourite() - 2);
      sheets--
    ) {
      await this.scout.deepen(sheets, this.scoutingShare);
    }
  }

  /** Tries a count on the model of the verdict, for as long as it might yet meet the mask. */
  private async decide(sheets: number): Promise<void> {
    const { ledger, referee } = this;
    for (let batch = 0; batch < MOST_BATCHES && !ledger.isOver(1); batch++) {
      await referee.screen(sheets, BATCH);
      if (batch > 0)
        await referee.breed(
          sheets,
          [sheets, sheets, sheets, sheets, sheets - 1, sheets + 1].filter((n) =>
            ledger.entries.has(n),
          ),
        );
      const miss = referee.costOf(sheets);
      if (miss < NEAR_DB / 5) await referee.conclude(sheets, 2);
      if (this.isMet(sheets) || miss > NEAR_DB * (batch === 0 ? 2 : 1 / batch)) break;
    }
    await referee.conclude(sheets, 1);
  }

  /** From the favourite upwards, the first count that is confirmed. */
  private async firstMet(): Promise<number | undefined> {
    const { ledger, scout } = this;
    const favourite = this.favourite();
    for (let sheets = favourite; sheets <= this.counts[1] && !ledger.isOver(1); sheets++) {
      if (sheets > favourite) {
        if (Math.min(ledger.costOf(sheets - 1), ledger.costOf(sheets - 2)) > NEAR_DB) break;
        await scout.deepen(sheets, 0.8);
      }
      await this.decide(sheets);
      if (this.isMet(sheets)) return sheets;
      if (sheets - favourite >= BARREN_COUNTS) break;
    }
    return undefined;
  }

  async run(): Promise<void> {
    const { ledger, scout, referee } = this;
    ledger.goal = 0.35;
    await this.climb();
    ledger.goal = 0.6;
    await this.prune();
    ledger.goal = 0.9;
    let fewest = await this.firstMet();
    for (let sheets = (fewest ?? this.favourite()) - 1; sheets >= this.counts[0]; sheets--) {
      if (ledger.costOf(sheets) > KEEP_DB || ledger.entry(sheets).judged) continue;
      await this.decide(sheets);
      if (this.isMet(sheets)) fewest = sheets;
    }
    ledger.goal = 1;
    if (fewest === undefined || fewest === this.counts[1] || this.isMet(fewest + 1)) return;
    for (let round = 0; round < 2; round++) await scout.round(fewest + 1, 0.9);
    await referee.screen(fewest + 1, 2);
    await referee.breed(fewest + 1, [fewest, fewest]);
    await referee.conclude(fewest + 1, 1);
  }
}
