import type { ModelName } from '@fss-stack/core';
import type { Aim } from '../search/guide.js';
import type { InventTask, Origin } from './invent.js';
import type { Entry, Ledger } from './ledger.js';
import { allowsMirror, type Sketch } from './sketch.js';
import type { SettleTask } from './tasks.js';
import { isAlike, type Trial } from './trial.js';
import { doubtOf, hedged } from './trust.js';

/** How far past the best cost the tasks of a round aim, in decibels. Each favours other basins. */
const BEYOND_DB = [1, 3, 2, 5];
/** From a random stack a modest aim is content with a compromise, so most first ask far too much. */
const AMBITIONS: readonly (Aim | undefined)[] = [
  { cost: 0, beyondDb: 12 },
  { cost: 0, beyondDb: 7, stop: { beyondDb: 20, weight: 0.5 } },
  undefined,
];
/** A descent that cannot come within this of the best is given up, in decibels. */
const HOPELESS_DB = 3;
const MOST_BASINS = 24;
const MOST_ROUNDS = 12;

/** The search of the cheap model, one number of sheets at a time. */
export class Scout {
  constructor(
    private readonly ledger: Ledger,
    private readonly model: ModelName,
  ) {}

  private leaders(sheets: number, most: number): Sketch[] {
    return hedged(this.ledger.entries.get(sheets)?.basins ?? [], 1, most).map(
      ({ sketch }) => sketch,
    );
  }

  /** The first round keeps to mirrored stacks where it can, and leans on filter theory. */
  private originsFor({ sheets, rounds }: Entry): Origin[] {
    const mirrored = allowsMirror(this.ledger.shop.problem);
    const bred = (counts: readonly number[], most: number, mayUnfold: boolean): Origin[] => {
      const parents = counts.flatMap((count) => this.leaders(count, most));
      return parents.length > 0 ? [{ from: 'parents', parents, mayUnfold }] : [];
    };
    const fresh: Origin[] = [{ from: 'prototypes' }, { from: 'chance', mirrored }];
    const grown = [...bred([sheets - 1], 4, rounds > 0), ...bred([sheets - 2], 4, false)];
    if (rounds === 0) return [...fresh, ...fresh, ...grown];
    return [
      ...fresh,
      { from: 'chance', mirrored: mirrored && rounds % 2 === 0 },
      ...grown,
      ...bred([sheets + 1, sheets + 2], 3, true),
      ...bred([sheets], 3, true),
      ...bred([sheets], 8, false),
    ];
  }

  /** Descends from new stacks of so many sheets, and settles the best of the places that they reach. */
  async round(sheets: number, timeShare: number): Promise<void> {
    const { ledger, model } = this;
    const entry = ledger.entry(sheets);
    const before = ledger.costOf(sheets);
    const step = { name: 'search', sheets, model, timeShare };
    const size = sheets * Math.sqrt(ledger.shop.views.length);
    const count = Math.max(2, Math.min(6, Math.round(50 / size)));
    const tasks = this.originsFor(entry).map((origin, index): InventTask => {
      const first = ledger.draw(count);
      const beyondDb = BEYOND_DB[(index + entry.rounds) % BEYOND_DB.length];
      const aim = { cost: before < Infinity ? before : 0, beyondDb };
      const ambition =
        origin.from === 'chance' ? AMBITIONS[(index + entry.rounds) % AMBITIONS.length] : undefined;
      return {
        kind: 'invent',
        model,
        seed: ledger.seed,
        first,
        count,
        sheets,
        origin,
        aim,
        ambition,
      };
    });
    const ends = await ledger.run<Trial>(step, tasks);
    const fresh = ends.filter(
      (end) => !entry.basins.some((basin) => basin.cost <= end.cost && isAlike(end, basin)),
    );
    const starts = hedged(fresh, 2, 6);
    const known = [...entry.basins, ...starts];
    const [bold, safe] = [0, 1].map((share) =>
      Math.min(...known.map(({ cost, sketch }) => cost + share * doubtOf(sketch))),
    );
    const settling = starts.map((start): SettleTask => {
      const hopelessAbove = Math.max(bold, safe - doubtOf(start.sketch)) + HOPELESS_DB;
      return { kind: 'settle', model, start, hopelessAbove };
    });
    const settled = await ledger.run<Trial>(step, settling);
    const found = settled.length > 0 ? settled : starts;
    entry.basins = hedged([...entry.basins, ...found], 4, MOST_BASINS);
    const miss = ledger.missOf(sheets);
    const gain = ledger.shortfall(before) - miss;
    entry.rounds++;
    entry.quiet = gain > Math.max(0.05, 0.03 * Math.abs(miss)) ? 0 : entry.quiet + 1;
  }

  /** Goes on while rounds gain. The nearer a count is to turning the verdict, the longer it waits. */
  async deepen(sheets: number, timeShare: number): Promise<void> {
    const { ledger } = this;
    const entry = ledger.entry(sheets);
    // Each further material multiplies the stacks that there are to try.
    const breadth = Math.min(3, Math.max(1, ledger.shop.options.length));
    entry.quiet = 0;
    while (entry.rounds < breadth * MOST_ROUNDS && !ledger.isOver(timeShare)) {
      await this.round(sheets, timeShare);
      const miss = ledger.missOf(sheets);
      const patience = miss > 6 ? 1 : miss > 2.5 || miss < -1 ? 2 : 4;
      if (entry.quiet >= breadth * patience) break;
    }
  }
}
