// Artwork as an SVG picture at true size.

import type { Point } from '@fss-stack/core';
import { circleOf, edgesThrough, plane } from '@fss-stack/core/internal';
import { tag, type Markup } from '../../rendering/plot/markup.js';
import { extent } from '../../rendering/plot/scale.js';
import { copiesIn, inArrayAxes } from './arrays.js';
import { movedOutlines } from './elements.js';
import { decimal, decimalStep } from './layout.js';
import type { ArtworkWriter, LayerLabel, Layout, NestedOutline } from './layout.js';
import type { PanelArray, Polygon } from './layout.js';

/** Along an axis on which nothing repeats, a tile is this much larger than its figure. */
const LONE_TILE = 1.25;

const pair = ([x, y]: Point): string => `${decimal(x)},${decimal(y)}`;

function shape(polygon: Polygon, fill: string): Markup {
  return tag('polygon', { points: polygon.map(pair).join(' '), fill });
}

function path(outlines: readonly NestedOutline[], at: Point, fill: string): Markup {
  const parts = movedOutlines(outlines, at).map(({ vertices }) => {
    // The centre of a half circle would follow poorly from its ends and radius.
    const edges = edgesThrough(vertices).flatMap((edge) => plane.divided(edge, Math.PI / 2));
    const steps = edges.map((edge) => {
      if (edge.bulge === 0) return `L${pair(edge.to)}`;
      const { radius } = circleOf(edge);
      return `A${pair([radius, radius])} 0 0 ${Number(edge.bulge > 0)} ${pair(edge.to)}`;
    });
    return `M${pair(edges[0].from)}${steps.join('')}Z`;
  });
  return tag('path', { d: parts.join(''), fill, 'fill-rule': 'evenodd' });
}

/**
 * The tiles along one axis of an array. A tile cuts off what leaves it, so a figure longer than the
 * pitch takes several runs of larger tiles, one over the other.
 */
function tiling(
  [low, high]: readonly number[],
  pitch: number,
  count: number,
): { size: number; inset: number; runs: { start: number; length: number }[] } {
  const stride = count > 1 ? Math.floor((high - low) / pitch) + 1 : 1;
  const size = count > 1 ? stride * pitch : LONE_TILE * (high - low);
  const inset = (size - low - high) / 2;
  const runs = Array.from({ length: Math.min(stride, count) }, (_, run) => ({
    start: run * pitch - inset,
    length: Math.ceil((count - run) / stride) * size,
  }));
  return { size, inset, runs };
}

function cells(arrays: readonly PanelArray[], fill: string): Markup[] {
  const known = new Map<readonly NestedOutline[], Map<string, string>>();
  const patterns: Markup[] = [];
  const drawn = arrays.flatMap((array) => {
    const { outlines, figure, first, direction } = array;
    if (copiesIn(array) === 1) return [path(outlines, first, fill)];
    const x = tiling([figure[0][0], figure[2][0]], array.pitch, array.columns);
    const y = tiling([figure[0][1], figure[2][1]], array.rowPitch, array.rows);
    const [ids, size] = [known.get(outlines) ?? new Map<string, string>(), pair([x.size, y.size])];
    const id = ids.get(size) ?? `cell${patterns.length > 0 ? patterns.length + 1 : ''}`;
    if (!ids.has(size)) {
      const tile = { width: decimalStep(x.size), height: decimalStep(y.size) };
      const cell = path(inArrayAxes(array), [x.inset, y.inset], fill);
      patterns.push(tag('pattern', { id, patternUnits: 'userSpaceOnUse', ...tile }, cell));
      known.set(outlines, ids.set(size, id));
    }
    const axes = [...direction, ...plane.leftOf(direction)].map((part) => +part.toFixed(12));
    return x.runs.flatMap((across) =>
      y.runs.map((up) => {
        const corner = plane.plus(first, plane.turned([across.start, up.start], direction));
        return tag('rect', {
          transform: `matrix(${axes.join()},${pair(corner)})`,
          width: decimal(across.length),
          height: decimal(up.length),
          fill: `url(#${id})`,
        });
      }),
    );
  });
  return patterns.length > 0 ? [tag('defs', {}, patterns), ...drawn] : drawn;
}

function svgLayer({ panel, solid, arrays, marks }: Layout, { comments }: LayerLabel): string {
  const corners = [panel, ...marks].flat();
  const [[left, right], [bottom, top]] = [0, 1].map((axis) =>
    extent([corners.map((at) => at[axis])]),
  );
  const [width, height] = [right - left, top - bottom].map(decimal);
  const picture = tag(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      width: `${width}mm`,
      height: `${height}mm`,
      viewBox: `${decimal(left)} ${decimal(-top)} ${width} ${height}`,
    },
    tag('title', {}, comments.join('. ')),
    tag(
      'g',
      // SVG's y runs down the page.
      { transform: 'scale(1 -1)' },
      tag('rect', { x: decimal(left), y: decimal(bottom), width, height, fill: '#fff' }),
      marks.map((mark) => shape(mark, '#000')),
      solid && shape(panel, '#000'),
      cells(arrays, solid ? '#fff' : '#000'),
    ),
  );
  return `${picture.markup}\n`;
}

export const svg: ArtworkWriter = { extension: 'svg', legend: 'Black is metal', layer: svgLayer };
