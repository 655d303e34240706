// Ucamco's Gerber Layer Format. Attributes stand in `#@!` comments, which older readers pass over.

import type { Point, Vertex } from '@fss-stack/core';
import { circleOf, distance, edgesThrough, plane } from '@fss-stack/core/internal';
import type { Edge } from '@fss-stack/core/internal';
import { copiesIn, placesOf } from './arrays.js';
import { checkCorners, decimal, decimalStep, fileFunction } from './layout.js';
import type { ArtworkWriter, LayerLabel, Layout, PanelArray, Polygon } from './layout.js';

/** In metres. A reader may move each point by half of this. */
export const GERBER_ACCURACY = 1e-6;

// Other lengths are in millimetres.
/** The format warns that a reader may take an arc whose ends are closer for a whole circle. */
const SHORTEST_ARC = 1e-3;
/** The centre of a flatter arc would not fit the coordinates, so chords take its place. */
const LARGEST_RADIUS = 2000;
const CHORD_ERROR = 1e-5;
/** The format allows far more in a macro's outline, but gerbv holds only 102 numbers. */
const MOST_MACRO_CORNERS = 48;
/** D10 draws the profile. */
const FIRST_FLASHED_APERTURE = 11;

/** `*` ends a command and `%` starts one, so they take the format's Unicode escape, as `\` does. */
function comment(text: string): string {
  const escaped = text.replace(/[^ -~]|[%*\\]/gu, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
    return hex.length <= 4 ? `\\u${hex.padStart(4, '0')}` : `\\U${hex.padStart(8, '0')}`;
  });
  return `G04 ${escaped}*`;
}

function header(attributes: readonly string[], apertures: readonly string[] = []): string[] {
  const lines = [...attributes, 'SameCoordinates'].map((attribute) => `G04 #@! TF.${attribute}*`);
  // Regions need no aperture, but a file that defines none is taken for the obsolete RS-274-D.
  const format = ['%FSLAX46Y46*%', '%MOMM*%', '%ADD10C,0.1*%'];
  return [...lines, ...format, ...apertures, 'D10*', 'G01*', '%LPD*%'];
}

const nanometres = (millimetres: number): number => Math.round(millimetres * 1e6);
const coordinates = ([x, y]: Point): string => `X${nanometres(x)}Y${nanometres(y)}`;
const offsets = ([i, j]: Point): string => `I${nanometres(i)}J${nanometres(j)}`;
const verticesOf = (polygon: Polygon): Vertex[] => polygon.map((point) => plane.vertexAt(point));

/** An edge as straight lines and arcs that every reader takes alike. */
function segmentsOf(edge: Edge): Edge[] {
  if (edge.bulge === 0) return [edge];
  const { radius } = circleOf(edge);
  const arcs = plane.divided(edge, Math.PI / 2);
  if (radius <= LARGEST_RADIUS && distance(arcs[0].from, arcs[0].to) >= SHORTEST_ARC) return arcs;
  const chords = plane.divided(edge, Math.min(Math.PI / 2, Math.sqrt((8 * CHORD_ERROR) / radius)));
  return chords.map((chord) => ({ ...chord, bulge: 0 }));
}

/** It starts and ends in the mode for straight lines. */
function contour(vertices: readonly Vertex[], at: Point = [0, 0]): string {
  const edges = edgesThrough(plane.placed(vertices, [1, 0], at)).flatMap(segmentsOf);
  const lines = [`${coordinates(edges[0].from)}D02*`];
  let mode = 'G01*';
  for (const edge of edges) {
    // A contour may have no draw of zero length.
    if (coordinates(edge.from) === coordinates(edge.to)) continue;
    const wanted = edge.bulge === 0 ? 'G01*' : edge.bulge < 0 ? 'G02*' : 'G03*';
    if (wanted !== mode) lines.push((mode = wanted));
    const center = edge.bulge === 0 ? '' : offsets(plane.minus(circleOf(edge).center, edge.from));
    lines.push(`${coordinates(edge.to)}${center}D01*`);
  }
  if (mode !== 'G01*') lines.push('G01*');
  return lines.join('\n');
}

function region(vertices: readonly Vertex[], at?: Point): string {
  return `G36*\n${contour(vertices, at)}\nG37*`;
}

interface Aperture {
  readonly code: string;
  readonly definition: string;
  /** Where to flash it, from the place of its outline. */
  readonly center: Point;
}

/** The aperture of a circle or a polygon. A macro's outline can have no arcs. */
function apertureOf(vertices: readonly Vertex[], number: number): Aperture | undefined {
  const code = `D${number}`;
  const edges = edgesThrough(vertices);
  if (
    edges.length === 2 &&
    edges.every(({ bulge }) => bulge === edges[0].bulge && bulge ** 2 === 1)
  ) {
    const { center, radius } = circleOf(edges[0]);
    return { code, definition: `%AD${code}C,${decimal(2 * radius)}*%`, center };
  }
  if (edges.length > MOST_MACRO_CORNERS || edges.some(({ bulge }) => bulge !== 0)) return undefined;
  const corners = [...vertices, vertices[0]].map(({ x, y }) => `${decimal(x)},${decimal(y)},`);
  const name = `OUTLINE${number}`;
  const macro = [`%AM${name}*`, `4,1,${vertices.length},`, ...corners, '0*%'];
  return { code, definition: [...macro, `%AD${code}${name}*%`].join('\n'), center: [0, 0] };
}

/** Step and repeat runs only along x and y. */
const isAslant = (array: PanelArray): boolean => array.direction[1] !== 0 && copiesIn(array) > 1;

/** The apertures with which the arrays that are aslant are flashed, a line for each copy. */
function aperturesOf(arrays: readonly PanelArray[]): Map<readonly Vertex[], Aperture> {
  const apertures = new Map<readonly Vertex[], Aperture>();
  let corners = 0;
  for (const array of arrays) {
    for (const { vertices } of array.outlines) {
      const aperture = isAslant(array)
        ? (apertures.get(vertices) ?? apertureOf(vertices, FIRST_FLASHED_APERTURE + apertures.size))
        : undefined;
      if (aperture) apertures.set(vertices, aperture);
      corners += (isAslant(array) ? copiesIn(array) : 1) * (aperture ? 1 : vertices.length);
    }
  }
  checkCorners(corners, 'Gerber repeats cells only along x and y, where DXF does so at any angle.');
  return apertures;
}

function layer({ panel, solid, arrays, marks }: Layout, label: LayerLabel): string {
  const apertures = aperturesOf(arrays);
  const drawn = (array: PanelArray, depth: number): string[] => {
    const { first, columns, rows, pitch, rowPitch } = array;
    const level = array.outlines.filter((one) => one.depth === depth).map((one) => one.vertices);
    if (isAslant(array)) {
      return level.flatMap((vertices) => {
        const aperture = apertures.get(vertices);
        if (!aperture) return placesOf(array).map((at) => region(vertices, at));
        const flash = (at: Point): string => `${coordinates(plane.plus(at, aperture.center))}D03*`;
        return [`${aperture.code}*`, ...placesOf(array).map(flash)];
      });
    }
    const block = level.map((vertices) => region(vertices, first));
    if (block.length === 0 || copiesIn(array) === 1) return block;
    return [
      `%SRX${columns}Y${rows}I${decimalStep(pitch)}J${decimalStep(rowPitch)}*%`,
      ...block,
      '%SR*%',
    ];
  };
  const cells = [...new Set(arrays.map(({ outlines }) => outlines))].flat();
  const levels = cells.reduce((most, { depth }) => Math.max(most, depth + 1), 0);
  const attributes = [`FileFunction,${fileFunction(label.copper)}`, 'FilePolarity,Positive'];
  const definitions = [...apertures.values()].map(({ definition }) => definition);
  const hasArcs = cells.some(({ vertices }) => vertices.some(({ bulge }) => bulge !== 0));
  return [
    ...label.comments.map(comment),
    ...header(attributes, definitions),
    ...(hasArcs ? ['G75*'] : []),
    ...[...marks, ...(solid ? [panel] : [])].map((polygon) => region(verticesOf(polygon))),
    // A block has one polarity, so the image does not depend on the order in which a reader copies it.
    ...Array.from({ length: levels }, (_, depth) => [
      ...(depth > 0 || solid ? [solid === (depth % 2 === 0) ? '%LPC*%' : '%LPD*%'] : []),
      ...arrays.flatMap((array) => drawn(array, depth)),
    ]).flat(),
    'M02*',
    '',
  ].join('\n');
}

export const gerber: ArtworkWriter = {
  extension: 'gbr',
  legend: 'Dark is metal',
  layer,
  outline: {
    extension: 'gko',
    write: (panel) =>
      [...header(['FileFunction,Profile,NP']), contour(verticesOf(panel)), 'M02*', ''].join('\n'),
  },
};
