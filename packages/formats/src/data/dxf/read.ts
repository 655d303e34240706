// Reads the closed outlines of a DXF drawing as one shape.

import { LIMITS, outlineShape, type OutlineShape, type Point } from '@fss-stack/core';
import { distance, nestOutlines, PATTERN_RESOLUTION } from '@fss-stack/core/internal';
import { pointAt, type Edge } from '@fss-stack/core/internal';
import { FileLog, type Remarks } from '../common/errors.js';
import { CURVE_ERROR, CURVES, ownAxes, type Placement } from './curves.js';
import { type DxfDrawing, type DxfRecord, parseDxf } from './records.js';

export const MAX_DXF_BYTES = 32 * 1024 * 1024;

/** The name and the size in metres of each value of $INSUNITS that suits a sheet. */
const DRAWING_UNITS: Readonly<Record<number, DrawingUnit | undefined>> = {
  1: { name: 'in', scale: 0.0254 },
  2: { name: 'ft', scale: 0.3048 },
  4: { name: 'mm', scale: 1e-3 },
  5: { name: 'cm', scale: 1e-2 },
  6: { name: 'm', scale: 1 },
  8: { name: 'µin', scale: 2.54e-8 },
  9: { name: 'mil', scale: 2.54e-5 },
  11: { name: 'Å', scale: 1e-10 },
  12: { name: 'nm', scale: 1e-9 },
  13: { name: 'µm', scale: 1e-6 },
  14: { name: 'dm', scale: 0.1 },
};

/** Entities that are never metal. Any other that is left out gets a warning. */
const ANNOTATION =
  /^(M?TEXT|ATT(DEF|RIB)|\w*DIMENSION|\w*LEADER|POINT|VIEWPORT|XLINE|RAY|TOLERANCE)$/;

const DEEPEST_BLOCK = 16;
/** With every copy of every block counted. */
const MOST_ENTITIES = 50 * LIMITS.corners;

interface DrawingUnit {
  readonly name: string;
  /** In metres. */
  readonly scale: number;
}

/** What the user says of a drawing. */
export interface DxfChoice {
  /** Every visible layer where absent. */
  readonly layer?: string;
  /** The drawing's own where absent. */
  readonly unit?: DrawingUnit;
}

/** The edges of one entity, end to end. */
interface Stroke {
  readonly edges: readonly Edge[];
  readonly entity: DxfRecord;
  readonly layer: string;
}

export function isDxfName(fileName: string): boolean {
  return /\.dxf$/i.test(fileName);
}

/** The placement of each copy that an INSERT makes of a block: scaled, set in rows, turned and moved. */
function* copiesOf(insert: DxfRecord, block: DxfRecord, outer: Placement): Generator<Placement> {
  const place = ownAxes(insert, outer);
  const [baseX, baseY] = [block.number(10, 0), block.number(20, 0)];
  const [atX, atY] = [insert.number(10, 0), insert.number(20, 0)];
  const [scaleX, scaleY] = [insert.number(41, 1), insert.number(42, 1)];
  const angle = (insert.number(50, 0) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let column = 0; column < Math.max(1, insert.number(70, 1)); column++) {
    for (let row = 0; row < Math.max(1, insert.number(71, 1)); row++) {
      const [dx, dy] = [column * insert.number(44, 0), row * insert.number(45, 0)];
      yield ([x, y]): Point => {
        const [u, v] = [(x - baseX) * scaleX + dx, (y - baseY) * scaleY + dy];
        return place([atX + cos * u - sin * v, atY + sin * u + cos * v]);
      };
    }
  }
}

/** The curves of the chosen layers in model space, with blocks expanded. */
function strokesOf(drawing: DxfDrawing, chosen: string | undefined, log: FileLog): Stroke[] {
  const strokes: Stroke[] = [];
  const [layers, unread] = [new Set<string>(), new Set<string>()];
  let [visits, corners] = [0, 0];
  const visit = (
    entities: readonly DxfRecord[],
    place: Placement,
    parent: string,
    depth: number,
  ): void => {
    visits += entities.length + 1;
    for (const entity of entities) {
      if (entity.number(67, 0) === 1 || entity.number(60, 0) === 1) continue;
      if (ANNOTATION.test(entity.type)) continue;
      // What a block has on layer 0 takes the layer on which the block is inserted.
      const own = entity.text(8) ?? '0';
      const layer = own === '0' ? parent : own;
      const key = layer.toUpperCase();
      const isChosen = key === chosen?.toUpperCase();
      if (entity.type === 'INSERT') {
        if (drawing.frozenLayers.has(key) && !isChosen) continue;
        const name = entity.text(2) ?? '';
        const block = drawing.blocks.get(name.toUpperCase());
        const isExternal = block?.has(4);
        // Another file brings its own layers, so it is on the chosen one only if it is inserted there.
        if (isExternal && chosen !== undefined && !isChosen) continue;
        if (!block || isExternal)
          return entity.fail(
            'missing-block',
            `needs the block "${name}", which is not in the file.`,
          );
        if (depth === DEEPEST_BLOCK)
          entity.fail('too-large', `nests blocks over ${DEEPEST_BLOCK} deep.`);
        for (const copy of copiesOf(entity, block, place)) {
          visit(block.children, copy, layer, depth + 1);
        }
        continue;
      }
      layers.add(layer);
      if (chosen === undefined ? drawing.hiddenLayers.has(key) : !isChosen) continue;
      if (!Object.hasOwn(CURVES, entity.type)) unread.add(entity.type);
      const edges = unread.has(entity.type) ? [] : CURVES[entity.type](entity, place);
      if (edges.length > 0) strokes.push({ edges, entity, layer });
      corners += edges.length;
      if (corners > LIMITS.corners) break;
    }
    if (corners > LIMITS.corners || visits > MOST_ENTITIES) {
      const limit =
        corners > LIMITS.corners ? `${LIMITS.corners} corners` : `${MOST_ENTITIES} entities`;
      throw log.error(
        'too-large',
        `the drawing is over the limit of ${limit}. Keep one cell of it.`,
      );
    }
  };
  visit(drawing.entities, (point) => point, '0', 0);

  const leftOut = unread.size > 0 ? `${[...unread].join(', ')} entities are not read.` : '';
  if (strokes.length === 0) {
    const where = chosen === undefined ? '' : ` on the layer "${chosen}"`;
    const known = layers.size > 0 ? `It has entities on the layers ${[...layers].join(', ')}.` : '';
    throw log.error('no-outline', `the drawing has no outline${where}. ${leftOut || known}`.trim());
  }
  if (leftOut) log.warn('dxf-entities', `${leftOut} Check that the cell is drawn as you mean it.`);
  const used = [...new Set(strokes.map(({ layer }) => layer))];
  if (chosen === undefined && used.length > 1) {
    log.warn(
      'dxf-layers',
      `the layers ${used.join(', ')} are all used. To use one, name it in "layer".`,
    );
  }
  return strokes;
}

/** Numbers the points, so that those within `tolerance` of each other have one number. */
function nodeNumbering(tolerance: number): (point: Point) => number {
  const bins = new Map<string, { point: Point; node: number }[]>();
  let count = 0;
  return (point) => {
    const [i, j] = point.map((value) => Math.floor(value / tolerance));
    for (let k = 0; k < 9; k++) {
      const bin = bins.get(`${i + (k % 3) - 1} ${j + Math.floor(k / 3) - 1}`);
      const near = bin?.find((other) => distance(other.point, point) <= tolerance);
      if (near) return near.node;
    }
    bins.set(`${i} ${j}`, [...(bins.get(`${i} ${j}`) ?? []), { point, node: count }]);
    return count++;
  };
}

/** A stroke between two nodes. Those with one `key` lie on each other. */
interface Link extends Stroke {
  readonly nodes: readonly [number, number];
  readonly key: string;
}

function linksAtNodes(links: readonly Link[]): Link[][] {
  const found: Link[][] = [];
  for (const link of links) for (const node of link.nodes) (found[node] ??= []).push(link);
  return found;
}

/** Joins strokes end to end into closed outlines. An end that joins nothing is refused. */
function closedChains(strokes: readonly Stroke[], tolerance: number): (readonly Edge[])[] {
  const [nodeAt, middleAt] = [nodeNumbering(tolerance), nodeNumbering(tolerance)];
  const outlines: (readonly Edge[])[] = [];
  const all: Link[] = [];
  for (const stroke of strokes) {
    const { edges } = stroke;
    const nodes = [nodeAt(edges[0].from), nodeAt(edges[edges.length - 1].to)] as const;
    const half = edges.length / 2;
    const middle = middleAt(pointAt(edges[Math.floor(half)], half % 1));
    if (nodes[0] === nodes[1]) outlines.push(edges);
    else all.push({ ...stroke, nodes, key: `${nodes.toSorted()} ${middle}` });
  }
  // A stroke that is drawn twice is a slip, unless it is the common side of two outlines.
  const once = [...new Map(all.map((link) => [link.key, link])).values()];
  const looseEnd = (links: readonly Link[]): number =>
    linksAtNodes(links).findIndex((at) => at !== undefined && at.length % 2 === 1);
  const links = [once, all].find((each) => looseEnd(each) < 0);
  if (links === undefined) {
    const node = looseEnd(once);
    const [{ edges, entity, nodes, layer }, ...others] = linksAtNodes(once)[node];
    const point = nodes[0] === node ? edges[0].from : edges[edges.length - 1].to;
    const where = `at (${point.map((value) => Number(value.toPrecision(6))).join(', ')})`;
    const cause =
      others.length > 0 ? `meets a branch ${where}` : `leaves its outline open ${where}`;
    const fix = 'Close the outline, or keep other lines off the layer that "layer" names.';
    return entity.fail('open-outline', `on the layer "${layer}" ${cause}. ${fix}`);
  }
  const atNode = linksAtNodes(links);
  const unused = new Set(links);
  for (const first of unused) {
    const outline: Edge[] = [];
    let node = first.nodes[0];
    for (let link: Link | undefined = first; link !== undefined;) {
      const { edges, nodes, key }: Link = link;
      unused.delete(link);
      const back = edges.map(({ from, to, bulge }) => ({ from: to, to: from, bulge: 0 - bulge }));
      for (const edge of nodes[0] === node ? edges : back.reverse()) outline.push(edge);
      node = nodes[0] === node ? nodes[1] : nodes[0];
      const onward: Link[] =
        node === first.nodes[0] ? [] : atNode[node].filter((one) => unused.has(one));
      link = onward.find((one) => one.key !== key) ?? onward[0];
    }
    outlines.push(outline);
  }
  return outlines;
}

/** The closed outlines of a text DXF file, in metres and about the drawing's own origin. */
export function readDxf(
  text: string,
  fileName: string,
  choice: DxfChoice = {},
): Remarks & { readonly shape: OutlineShape } {
  const log = new FileLog(fileName);
  if (text.length > MAX_DXF_BYTES) {
    throw log.error('too-large', `the file is over the limit of ${MAX_DXF_BYTES / 2 ** 20} MB.`);
  }
  const drawing = parseDxf(text, log);
  const unit = choice.unit ?? DRAWING_UNITS[drawing.unitCode];
  if (unit === undefined) {
    const cause =
      drawing.unitCode === 0
        ? 'the drawing does not say in which unit it is.'
        : `the drawing's $INSUNITS is ${drawing.unitCode}, which is no unit for a sheet.`;
    throw log.error('missing-unit', `${cause} Add it beside the file's name, as in "unit: mm".`);
  }
  const strokes = strokesOf(drawing, choice.layer, log);
  const points = strokes.flatMap(({ edges }) =>
    edges.flatMap((edge) => [0, 0.5, 1].map((share) => pointAt(edge, share))),
  );
  const [width, height] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    return values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  });
  const outlinesOf = (some: readonly Stroke[]): OutlineShape['contours'] =>
    closedChains(some, PATTERN_RESOLUTION * Math.max(width, height))
      .filter((edges) => edges.length > 1)
      .map((edges) =>
        edges.map(({ from, bulge }) => ({
          x: from[0] * unit.scale,
          y: from[1] * unit.scale,
          bulge,
        })),
      );
  const outlines = outlinesOf(strokes.filter(({ entity }) => entity.type !== 'SOLID'));
  const filled = outlinesOf(strokes.filter(({ entity }) => entity.type === 'SOLID'));
  const checked = outlineShape([...outlines, ...filled], fileName);
  const shape =
    filled.length > 0 ? { ...checked, contours: nestOutlines(outlines, filled) } : checked;
  if (shape.contours.length === 0) throw log.error('no-outline', 'the outlines enclose no area.');

  const across = `${Number(Math.max(width, height).toPrecision(2))} ${unit.name}`;
  const origin = choice.unit ? 'as "unit" says' : 'as the file says';
  log.assume(
    `Lengths in ${fileName} are in ${unit.name}, ${origin}, so the drawing is about ${across} across.`,
  );
  if (strokes.some(({ entity }) => ['ELLIPSE', 'SPLINE'].includes(entity.type))) {
    log.assume(
      `Ellipses and splines in ${fileName} are taken as arcs, to ${100 * CURVE_ERROR} % of their size.`,
    );
  }
  return { shape, ...log.remarks };
}
