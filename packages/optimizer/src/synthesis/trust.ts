import { SHEET_SHAPES } from '@fss-stack/core';
import { distinct } from '../search/basins.js';
import { allParts, isSlabPart, type Sketch } from './sketch.js';
import { diverse, isAlike, type Trial } from './trial.js';

/** The cheap model's error in the margin, where all of a sheet's near field passes its neighbour. */
const FULL_LEAK_DB = 15;

/**
 * How far the cheap model may flatter a stack, in decibels. It couples neighbours only, and misses
 * the near field that passes through the openings of one sheet to the next.
 */
export function doubtOf(sketch: Sketch): number {
  const { period } = sketch;
  const sheets: { depth: number; open: number }[] = [];
  let depth = 0;
  for (const part of allParts(sketch)) {
    if (isSlabPart(part)) depth += part.thickness;
    else
      sheets.push({
        depth,
        open: 1 - SHEET_SHAPES[part.kind].metalShare({ period, ratio: part.ratio }),
      });
  }
  const leaks = sheets
    .slice(2)
    .map(
      ({ depth }, i) =>
        sheets[i + 1].open * Math.exp((-2 * Math.PI * (depth - sheets[i].depth)) / period),
    );
  return FULL_LEAK_DB * Math.max(0, ...leaks);
}

/**
 * By turns, the best trials as the cheap model has them, and the best with its doubt counted against
 * them. A search finds out a model's errors, and stacks that live on them would crowd out the rest.
 */
export function hedged(trials: readonly Trial[], each: number, most: number): Trial[] {
  const wary = trials.map((trial) => ({
    ...trial,
    cost: trial.cost + doubtOf(trial.sketch),
    trial,
  }));
  const bold = diverse(trials, each, most);
  const safe = diverse(wary, each, most).map(({ trial }) => trial);
  const byTurns = bold.flatMap((trial, place) => [trial, ...safe.slice(place, place + 1)]);
  return distinct(byTurns, isAlike, most);
}
