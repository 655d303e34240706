// Where each mounted part lies on a panel, and the table of them for assembly.

import { InputError, isSheet, latticeOf } from '@fss-stack/core';
import type { Load, Point, Sheet, Stack, Warning } from '@fss-stack/core';
import { edgesThrough, loadOutline, plane, SHEET_KINDS, type Edge } from '@fss-stack/core/internal';
import { toCsv, type CsvCell } from '../../data/table/csv.js';
import { offsetsInto } from '../../rendering/cell-outlines.js';
import type { FilledPanel } from './arrays.js';
import { ARTWORK_LIMITS, decimal, MILLIMETRES, sideOf } from './layout.js';
import type { NestedOutline, PanelSize } from './layout.js';
import type { DrawnLayer } from './stack-up.js';

const { along, dot, leftOf, minus, plus, times } = plane;

/** The metal at a load's end is looked for at no more places than this to each side of its axis. */
const MOST_PROBES = 100;

const COLUMNS = [
  ...['Reference', 'Layer', 'Side', 'X (mm)', 'Y (mm)', 'Rotation (deg)'],
  ...['Length (mm)', 'Width (mm)', 'Topology'],
  ...['Resistance (ohm)', 'Inductance (nH)', 'Capacitance (pF)', 'Load', 'File'],
];
/** Each value of a load, with the letter of a part that has it alone, and its column's unit. */
const VALUES = [
  ['resistance', 'R', 1],
  ['inductance', 'L', 1e-9],
  ['capacitance', 'C', 1e-12],
] as const;

/** A test for metal at a point of a panel, in millimetres. */
function metalTest({ solid, arrays }: FilledPanel, size: Point): (point: Point) => boolean {
  const chains = new Map<readonly NestedOutline[], Edge[][]>();
  const edgesOf = (outlines: readonly NestedOutline[]): Edge[][] => {
    const edges = chains.get(outlines) ?? outlines.map(({ vertices }) => edgesThrough(vertices));
    chains.set(outlines, edges);
    return edges;
  };
  /** Along one axis of an array, the copies whose figure spans a place. */
  const copiesAt = (
    place: number,
    low: number,
    high: number,
    pitch: number,
    count: number,
  ): number[] => {
    if (count === 1) return place >= low && place <= high ? [0] : [];
    const first = Math.max(0, Math.ceil((place - high) / pitch));
    const last = Math.min(count - 1, Math.floor((place - low) / pitch));
    return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * pitch);
  };
  return (point) => {
    if (point.some((place, axis) => place < 0 || place > size[axis])) return false;
    let isMetal = solid;
    for (const { outlines, figure, first, direction, pitch, rowPitch, columns, rows } of arrays) {
      const own = minus(point, first);
      const [low, , high] = figure;
      for (const y of copiesAt(dot(own, leftOf(direction)), low[1], high[1], rowPitch, rows)) {
        for (const x of copiesAt(dot(own, direction), low[0], high[0], pitch, columns)) {
          const inCopy = minus(own, plane.turned([x, y], direction));
          for (const edges of edgesOf(outlines))
            if (plane.windingAbout(edges, inCopy) !== 0) isMetal = !isMetal;
        }
      }
    }
    return isMetal;
  };
}

interface Part {
  readonly load: Load;
  /** In millimetres on the panel. */
  readonly centre: Point;
  readonly rotationDeg: number;
  /** Along its current and across it, in millimetres. */
  readonly size: Point;
}

interface Board {
  readonly panel: PanelSize;
  readonly etch: number;
}

/** The loads whose gap the panel has, with metal at both ends. They run in rows, from the bottom. */
function partsOn(sheet: Sheet, drawn: DrawnLayer, { panel, etch }: Board): Part[] {
  const { filled, origin, index } = drawn;
  if (!filled || !origin || !sheet.loads?.length) return [];
  const sides = times([panel.width, panel.height], MILLIMETRES);
  const lattice = latticeOf(sheet);
  const cells = (panel.width * panel.height) / Math.abs(plane.cross(...lattice));
  if (cells * sheet.loads.length > ARTWORK_LIMITS.mountedParts) {
    const message = `A layer may carry ${ARTWORK_LIMITS.mountedParts} parts, and layers[${index}] has more on this panel. Export a smaller panel.`;
    throw new InputError('invalid-panel', message, 'panel');
  }
  const isMetal = metalTest(filled, sides);
  const narrowest = SHEET_KINDS[sheet.kind].metalWidth(drawn.sheet) * MILLIMETRES;
  const parts = sheet.loads.flatMap((load) => {
    const [corner, , opposite] = loadOutline(sheet, load);
    const home = plus(times(plus(corner, opposite), 1 / 2), times(origin, 1 / MILLIMETRES));
    const turnDeg = (sheet.pattern?.rotateDeg ?? 0) + (load.along === 'y' ? 90 : 0);
    const direction = plane.directionAt(turnDeg);
    const [x, y] = times(load.size, MILLIMETRES);
    const [length, width] = load.along === 'y' ? [y, x] : [x, y];
    const step = Math.min(narrowest, length, width) / 4;
    const reach = (length + Math.max(0, -etch) * MILLIMETRES) / 2 + step;
    const count = Math.min(MOST_PROBES, Math.ceil(width / step / 2));
    const across = Array.from({ length: 2 * count }, (_, i) => {
      return ((i % 2 ? 1 : -1) * ((i >> 1) + 0.5) * width) / (2 * count);
    });
    const hasEnd = (centre: Point, side: number): boolean =>
      across.some((offset) =>
        isMetal(along(along(centre, direction, side * reach), leftOf(direction), offset)),
      );
    return offsetsInto([0, 0, panel.width, panel.height], lattice, [home])
      .map((offset) => times(plus(home, offset), MILLIMETRES))
      .filter((centre) => !isMetal(centre) && hasEnd(centre, -1) && hasEnd(centre, 1))
      .map((centre): Part => {
        const rotationDeg = ((turnDeg % 180) + 180) % 180;
        return {
          load,
          centre: [rounded(centre[0]), rounded(centre[1])],
          rotationDeg,
          size: [length, width],
        };
      });
  });
  return parts.sort((a, b) => a.centre[1] - b.centre[1] || a.centre[0] - b.centre[0]);
}

const rounded = (value: number): number => Number(decimal(value));

/** The table for assembly as CSV, with a row for each part on the panel. A stack with no loads has none. */
export function assemblyTable(
  stack: Stack,
  drawn: readonly DrawnLayer[],
  board: Board,
): { text?: string; warnings: Warning[] } {
  const counts = new Map<string, number>();
  const buried: number[] = [];
  const loaded = drawn.flatMap((layer) => {
    const sheet = stack.layers.at(layer.index);
    return sheet && isSheet(sheet) && sheet.loads?.length ? [{ layer, sheet }] : [];
  });
  const rows = loaded.flatMap(({ layer, sheet }) => {
    const side = sideOf(stack, layer.index);
    if (side === 'Inner') buried.push(layer.index);
    return partsOn(sheet, layer, board).map(({ load, centre, rotationDeg, size }): CsvCell[] => {
      const given = VALUES.filter(([key]) => load[key] !== undefined);
      const letter = given.length === 1 ? given[0][1] : 'Z';
      const number = (counts.get(letter) ?? 0) + 1;
      counts.set(letter, number);
      const values = VALUES.map(([key, , unit]) => {
        const value = load[key];
        return value && Number((value / unit).toPrecision(7));
      });
      return [
        ...[`${letter}${number}`, layer.index + 1, side, ...centre],
        ...[rotationDeg, ...size].map(rounded),
        ...[given.length > 1 ? load.topology : undefined, ...values],
        ...[(sheet.loads?.indexOf(load) ?? 0) + 1, layer.fileName],
      ];
    });
  });
  const message = `The loads of layer ${buried.map((index) => index + 1).join(', ')} lie between laminates. They need embedded parts or cavities, which the artwork does not have.`;
  return {
    text: loaded.length > 0 ? toCsv([COLUMNS, ...rows]) : undefined,
    warnings: buried.length > 0 ? [{ code: 'buried-loads', message, layers: buried }] : [],
  };
}
