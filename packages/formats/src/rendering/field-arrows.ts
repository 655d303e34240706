// Where the arrows of a picture of currents stand, and which way they point.

import { complex, type Complex, type FieldSample, type Point } from '@fss-stack/core';
import { plane } from '@fss-stack/core/internal';

/** A sample of a field, reduced to a point with a weight. */
export interface Tile {
  readonly middle: Point;
  readonly area: number;
  readonly vector: readonly [x: Complex, y: Complex];
}

/** The real field at a point, at one instant. */
export interface Arrow {
  readonly at: Point;
  readonly vector: Point;
}

/** In spacings: how far about it an arrow looks for the middle of its trace, and keeps others off. */
const CENTRING_REACH = 0.5;
const CLEARANCE = 0.72;
const CENTRING_STEPS = 3;

export function tileOf({ outline, x, y }: FieldSample): Tile {
  const twiceArea = outline.reduce(
    (sum, to, i) => sum + plane.cross(outline.at(i - 1) ?? to, to),
    0,
  );
  return {
    middle: plane.times(outline.reduce(plane.plus), 1 / outline.length),
    area: Math.abs(twiceArea) / 2,
    vector: [x, y],
  };
}

export function magnitudeOf({ vector }: Tile): number {
  return Math.hypot(...vector.flat());
}

/** The factor e^(jωt) of the instant at which the field, squared and summed over the tiles, is greatest. */
export function strongestInstant(tiles: readonly Tile[]): Complex {
  const [re, im] = tiles
    .flatMap(({ vector, area }) => vector.map((v) => complex.scale(complex.multiply(v, v), area)))
    .reduce(complex.add, complex.ZERO);
  const phase = -Math.atan2(im, re) / 2;
  return [Math.cos(phase), Math.sin(phase)];
}

function areaOf(tiles: readonly Tile[]): number {
  return tiles.reduce((sum, { area }) => sum + area, 0);
}

function centroid(tiles: readonly Tile[]): Point {
  const moment = tiles.map(({ middle, area }) => plane.times(middle, area)).reduce(plane.plus);
  return plane.times(moment, 1 / areaOf(tiles));
}

/** Arrows about `spacing` apart: in rows on wide metal, and along the middle of a narrow trace. */
export function arrowsOf(tiles: readonly Tile[], spacing: number, instant: Complex): Arrow[] {
  const squareOf = (point: Point): number[] => point.map((value) => Math.round(value / spacing));
  const squares = new Map<string, Tile[]>();
  for (const tile of tiles.filter(({ area }) => area > 0)) {
    const key = squareOf(tile.middle).join();
    if (!squares.get(key)?.push(tile)) squares.set(key, [tile]);
  }
  const arrows: Arrow[] = [];
  for (const own of [...squares.values()].sort((a, b) => areaOf(b) - areaOf(a))) {
    const [column, row] = squareOf(own[0].middle);
    const around = [-1, 0, 1].flatMap((m) =>
      [-1, 0, 1].flatMap((n) => squares.get([column + m, row + n].join()) ?? []),
    );
    let at = centroid(own);
    const away = (tile: Tile): number => plane.distance(tile.middle, at);
    for (let step = 0; step < CENTRING_STEPS; step++) {
      const near = around.filter((tile) => away(tile) < CENTRING_REACH * spacing);
      if (near.length > 0) at = centroid(near);
    }
    // A centroid may lie between two traces, where there is nothing to show.
    const nearest = around.reduce((best, tile) => (away(tile) < away(best) ? tile : best));
    if (away(nearest) ** 2 > nearest.area) at = nearest.middle;
    if (arrows.some((other) => plane.distance(other.at, at) < CLEARANCE * spacing)) continue;
    const [x, y] = nearest.vector.map((value) => complex.multiply(value, instant)[0]);
    arrows.push({ at, vector: [x, y] });
  }
  return arrows;
}
