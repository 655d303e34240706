import type { Candidate } from './landscape.js';

/** The greatest distance between two points along any axis. */
export function separation(a: Float64Array, b: Float64Array): number {
  let most = 0;
  for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i] - b[i]));
  return most;
}

/** Up to `most` items, in their order, leaving out each that is the same as an earlier one. */
export function distinct<Item>(
  items: readonly Item[],
  same: (a: Item, b: Item) => boolean,
  most = Infinity,
): Item[] {
  const kept: Item[] = [];
  for (const item of items) {
    if (kept.length < most && !kept.some((other) => same(item, other))) kept.push(item);
  }
  return kept;
}

export function bestFirst<Item extends { readonly cost: number }>(items: readonly Item[]): Item[] {
  return items.toSorted((a, b) => a.cost - b.cost);
}

/** Points this close on every axis lie in one basin. */
const SAME_PLACE = 0.06;

export function isNear(a: Candidate, b: Candidate): boolean {
  return separation(a.x, b.x) < SAME_PLACE;
}

export function isSameBasin(a: Candidate, b: Candidate): boolean {
  return isNear(a, b) && Math.abs(a.cost - b.cost) < 0.3;
}

/** Costs this close, in decibels, are as good as each other. */
export const SAME_COST = 0.02;

/** Mostly true of mirror images, and of points along one flat valley. */
export function isTied(a: Candidate, b: Candidate): boolean {
  return Math.abs(a.cost - b.cost) < SAME_COST;
}
