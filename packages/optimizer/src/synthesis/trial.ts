import type { Warning } from '@fss-stack/core';
import { distinct, separation } from '../search/basins.js';
import type { Basin } from '../search/refine.js';
import type { Verdict } from '../verdict.js';
import { allParts, layoutOf, sheetCount, type Sketch } from './sketch.js';

/** A sketch with its cost on some model, and its place in its family. */
export interface Trial extends Basin {
  readonly sketch: Sketch;
}

/** A trial with the verdict that its cost comes from. */
export interface Judged extends Trial {
  readonly verdict: Verdict;
  readonly warnings: readonly Warning[];
  readonly errorEstimate?: number;
}

/** What a slab or a free dimension more has to gain to be worth having, in decibels. */
const [SLAB_DB, ASYMMETRY_DB] = [0.02, 0.1];

/** The cost with a handicap for what makes a stack harder to build, which never turns a verdict. */
export function rankOf({ cost, sketch }: Trial): number {
  const handicap = SLAB_DB * allParts(sketch).length + (sketch.mirrored ? 0 : ASYMMETRY_DB);
  return cost + handicap + (cost > 0 ? 1000 : 0);
}

export function ranked<Item extends Trial>(trials: readonly Item[]): Item[] {
  return trials.toSorted((a, b) => rankOf(a) - rankOf(b));
}

export function isAlike(a: Trial, b: Trial): boolean {
  if (layoutOf(a.sketch) === layoutOf(b.sketch) && separation(a.x, b.x) < 0.08) return true;
  // One stack goes by several layouts: mirrored or free, and either way round.
  return Math.abs(a.cost - b.cost) < 0.01 && Math.abs(a.sketch.period / b.sketch.period - 1) < 0.01;
}

/** The best trials, with no more than `each` of one layout. */
export function diverse<Item extends Trial>(
  trials: readonly Item[],
  each: number,
  most: number,
): Item[] {
  const taken = new Map<string, number>();
  const spread = distinct(ranked(trials), isAlike).filter(({ sketch }) => {
    const count = (taken.get(layoutOf(sketch)) ?? 0) + 1;
    taken.set(layoutOf(sketch), count);
    return count <= each;
  });
  return spread.slice(0, most);
}

/** Whether one trial is the better answer: it meets the mask with fewer sheets, or misses it by less. */
export function isBetter(a: Trial, b: Trial | undefined): boolean {
  if (!b) return true;
  const more = sheetCount(a.sketch) - sheetCount(b.sketch);
  return a.cost <= 0 && b.cost <= 0 && more !== 0 ? more < 0 : rankOf(a) < rankOf(b);
}
