// Pairs the endless contours of a sheet into strips, and finds where each can end in a clean cut.

import type { Point, UnitCell, Vertex } from '@fss-stack/core';
import { cellArea, distance, edgesOf, latticePoint, nearestOn } from '@fss-stack/core/internal';
import { PATTERN_RESOLUTION, plane, pointAt, sweepOf, tangentAt } from '@fss-stack/core/internal';
import type { Edge } from '@fss-stack/core/internal';
import { edgeAt, imageSearch } from '../edges.js';

const { along, dot, movedEdge, shareAt, times } = plane;

/** Cuts are tried at about this many places along one period. */
const TRIALS = 96;
/** A cut at the cell's border is preferred to one at its middle that is shorter by this share. */
const BORDER_PREFERENCE = 0.05;
/** A cut with this many times the least clearance from holes is preferred. */
const AMPLE_CLEARANCE = 4;
/** What rounding alone can leave of a share or an angle. */
const ROUNDING = 1e-9;

/** One period of a strip of the drawn region, from a cut across it to the same cut a period on. */
export interface Strip {
  readonly advance: Point;
  /** From the start of `right` to the end of `left`. */
  readonly cut: Edge;
  /** Its right side, forwards. */
  readonly right: readonly Edge[];
  /** Its left side, backwards. */
  readonly left: readonly Edge[];
}

/** A place on a chain of edges. */
type Place = readonly [edge: number, share: number];

function crossings(a: Edge, b: Edge): Point[] {
  const isOn = (edge: Edge, point: Point): boolean =>
    Math.abs(shareAt(edge, point) - 0.5) <= 0.5 + ROUNDING;
  return plane.meetings(a, b, 0).filter((point) => isOn(a, point) && isOn(b, point));
}

/** Whether an edge crosses a straight cut, or comes within `clearance` of it. */
export function comesNear(cut: Edge, edge: Edge, clearance: number): boolean {
  const points = [cut.from, cut.to, edge.from, edge.to];
  if (edge.bulge !== 0) points.push(nearestOn(cut, plane.circleOf(edge).center));
  const isNear = (point: Point): boolean =>
    distance(nearestOn(cut, point), nearestOn(edge, point)) < clearance;
  return crossings(cut, edge).length > 0 || points.some(isNear);
}

/** One period of an endless chain from a place on it. A place within `snap` of a corner is that corner. */
function chainFrom(edges: readonly Edge[], advance: Point, place: Place, snap: number): Edge[] {
  const [index, share] = place;
  const [edge, point] = [edges[index], pointAt(edges[index], share)];
  const both = [...edges, ...edges.map((one) => movedEdge(one, advance))];
  const corner = [edge.from, edge.to].findIndex((end) => distance(end, point) <= snap);
  if (corner >= 0) return both.slice(index + corner, index + corner + edges.length);
  const bulgeOf = (part: number): number => Math.tan((sweepOf(edge) * part) / 4);
  return [
    { from: point, to: edge.to, bulge: bulgeOf(1 - share) },
    ...both.slice(index + 1, index + edges.length),
    movedEdge({ from: edge.from, to: point, bulge: bulgeOf(share) }, advance),
  ];
}

/** Whether a direction leads to the left of a periodic chain from its start, which may be a corner. */
function leadsInwards(chain: readonly Edge[], direction: Point): boolean {
  const ahead = tangentAt(chain[0], 0);
  const back = times(tangentAt(chain[chain.length - 1], 1), -1);
  const [turn, corner] = [direction, back].map(
    (to) => (plane.angleBetween(ahead, to) + 2 * Math.PI) % (2 * Math.PI),
  );
  return turn > ROUNDING && turn < corner - ROUNDING;
}

/** Places spread along a chain, and those at which it crosses the cell's border. */
function trialPlaces(edges: readonly Edge[], advance: Point): Place[] {
  const stride = Math.ceil(edges.length / TRIALS);
  const parts = 2 * Math.ceil(TRIALS / edges.length / 2);
  return edges.flatMap((edge, index) => {
    const [from, to] = [edge.from, edge.to].map((end) => dot(end, advance) / dot(advance, advance));
    const atBorder = (Math.round(Math.min(from, to)) + 0.5 - from) / (to - from);
    const spread = Array.from({ length: parts - 1 }, (_, i) => (i + 1) / parts);
    const shares = [atBorder, ...(index % stride === 0 ? spread : [])];
    return shares.filter((share) => share >= 0 && share <= 1).map((share): Place => [index, share]);
  });
}

/**
 * The strips of a cell, each cut where it is narrowest, and `clearance` away from `holes` if that can
 * be. A strip across which no straight cut was found is undefined.
 */
export function stripsOf(
  { contours, lattice, pinches }: UnitCell,
  holes: readonly Edge[],
  clearance: number,
): (Strip | undefined)[] {
  const endless = contours.filter(({ wrap }) => wrap[0] !== 0 || wrap[1] !== 0);
  if (endless.length === 0) return [];
  // Endless contours never cross, so all run one way or the opposite way.
  const advances = endless.map(({ wrap }) => latticePoint(lattice, ...wrap));
  const isForward = advances.map(([x, y]) => (Math.abs(x) > ROUNDING ? x : y) > 0);
  const advance = advances[isForward.indexOf(true)];
  const chains = endless.map((contour) => edgesOf(contour, lattice));
  const sides = chains.flatMap((edges, chain) => edges.map((edge, at) => ({ edge, chain, at })));
  const [nearSides, nearHoles, nearPinches] = [
    sides.map(({ edge }) => edge),
    holes,
    pinches.map(edgeAt),
  ].map((edges) =>
    imageSearch(
      edges.map((edge) => [edge]),
      lattice,
    ),
  );
  const spacing = cellArea(lattice) / plane.norm(advance);
  const snap = PATTERN_RESOLUTION * Math.min(spacing, plane.norm(advance));
  const across = plane.leftOf(plane.unit(advance));

  /** The strip whose cut leaves a place in a direction, if it first meets the strip's other side. */
  const cutFrom = (edges: Edge[], place: Place, direction: Point, reach: number): Strip[] => {
    const from = pointAt(edges[place[0]], place[1]);
    const ray = { from, to: along(from, direction, reach), bulge: 0 };
    const [hit] = nearSides(ray, snap)
      .flatMap(({ index, offset }) => {
        const edge = movedEdge(sides[index].edge, offset);
        return crossings(ray, edge).map((point) => ({ ...sides[index], edge, offset, point }));
      })
      .filter(({ point }) => distance(point, from) > snap)
      .sort((a, b) => distance(a.point, from) - distance(b.point, from));
    if (!hit || isForward[hit.chain]) return [];
    const right = chainFrom(edges, advance, place, snap);
    const far: Place = [hit.at, shareAt(hit.edge, hit.point)];
    const left = chainFrom(chains[hit.chain], times(advance, -1), far, snap).map((edge) =>
      movedEdge(edge, plane.plus(hit.offset, advance)),
    );
    const cut = { from: right[0].from, to: left[left.length - 1].to, bulge: 0 };
    if (!leadsInwards(right, direction) || !leadsInwards(left, times(direction, -1))) return [];
    // At a pinch, a cut could pass from one strip into another.
    const meetsPinch = nearPinches(cut, snap)
      .map(({ index, offset }) => plane.plus(pinches[index], offset))
      .some((pinch) => distance(nearestOn(cut, pinch), pinch) <= snap);
    return meetsPinch ? [] : [{ advance, cut, right, left }];
  };
  const costOf = ({ cut }: Strip): number => {
    const periods = dot(cut.from, advance) / dot(advance, advance);
    const offBorder = Math.abs(Math.cos(Math.PI * periods));
    return distance(cut.from, cut.to) * (1 + BORDER_PREFERENCE * offBorder);
  };
  const isClear = ({ cut }: Strip, room: number): boolean =>
    !nearHoles(cut, room).some(({ index, offset }) =>
      comesNear(cut, movedEdge(holes[index], offset), room),
    );

  return chains
    .filter((_, chain) => isForward[chain])
    .map((edges) => {
      const heights = edges.map(({ from }) => dot(from, across));
      const reach = 2 * spacing + Math.max(...heights) - Math.min(...heights);
      const strips = trialPlaces(edges, advance)
        .flatMap((place) => {
          const inwards = plane.leftOf(tangentAt(edges[place[0]], place[1]));
          const directions = dot(inwards, across) > ROUNDING ? [across, inwards] : [inwards];
          return directions.flatMap((direction) => cutFrom(edges, place, direction, reach));
        })
        .sort((a, b) => costOf(a) - costOf(b));
      const clearBy = (room: number): Strip | undefined => strips.find((one) => isClear(one, room));
      return clearBy(AMPLE_CLEARANCE * clearance) ?? clearBy(clearance) ?? strips.at(0);
    });
}

/** The closed outline of so many periods of a strip, anticlockwise, with no needless corner. */
export function stripOutline({ advance, cut, right, left }: Strip, periods: number): Vertex[] {
  const moves = Array.from({ length: periods }, (_, period) => times(advance, period));
  const edges = [
    ...moves.flatMap((move) => right.map((edge) => movedEdge(edge, move))),
    movedEdge(cut, times(advance, periods)),
    ...moves.toReversed().flatMap((move) => left.map((edge) => movedEdge(edge, move))),
    { from: cut.to, to: cut.from, bulge: 0 },
  ];
  const runsOn = (before: Edge, edge: Edge): boolean =>
    before.bulge === 0 &&
    edge.bulge === 0 &&
    Math.abs(plane.angleBetween(tangentAt(before, 1), tangentAt(edge, 0))) < ROUNDING;
  return edges
    .filter((edge, i) => !runsOn(edges.at(i - 1) ?? edge, edge))
    .map(({ from, bulge }) => plane.vertexAt(from, bulge));
}
