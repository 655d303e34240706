// What is chosen about a group of meshed sheets before anything is integrated: the orders of each
// element, the harmonics that are summed, and the unknowns.
import { SPEED_OF_LIGHT, type Lattice } from '@fss-stack/core';
import { boundsOf, cellArea, latticePoint } from '@fss-stack/core/internal';
import { overlapSearch, plane, reciprocalLattice } from '@fss-stack/core/internal';
import type { Edge } from '@fss-stack/core/internal';
import { openingsOf } from '../floquet/foil.js';
import {
  electricalSize,
  harmonicsWithin,
  mutualReaches,
  plasmonReach,
  type FloquetHarmonic,
  type GroupSetting,
} from '../floquet/harmonics.js';
import type { SheetPair } from '../floquet/line.js';
import { neighboursOf } from '../floquet/structure.js';
import type { MeshQuad } from '../mesh/mesh.js';
import {
  ENDS,
  isRectangle,
  lengthAlong,
  sharpnessAlong,
  sidesOf,
  type Quad,
} from '../mesh/quad.js';
import type { ByAxis, FiniteElement } from './element.js';
import type { GroupMesh } from './group-mesh.js';
import { ewaldSplit, type EwaldSplit } from './kernel-tail.js';
import type { ShapeSymmetry } from './symmetry.js';
import { multiplicities, potentialsOf, unknownsOf, type SheetUnknowns } from './unknowns.js';

/** How an element's order along an axis follows from the order of a square one. */
export const ORDER = {
  /** The share that goes as the fourth root of its length over the narrowest width or gap nearby. */
  slender: 0.45,
  mostSlender: 150,
  /** The share that is added for each distance in its length at which another sheet's edge passes. */
  crossed: 0.15,
  mostCrossed: 2,
  /** Orders that are added for each radian of phase along it. */
  phase: 0.25,
  /** Orders that are added on a resistive sheet, whose current cannot use the singular functions. */
  resistive: 2,
  /** An element shorter than this, in periods over 2π, holds so little that it may lose an order. */
  small: 1.5,
  perHalving: 0.4,
};
const QUARTER_BULGE = Math.tan(Math.PI / 8);
/** Keeps sizes that are round numbers away from the steps of a rounding. */
const OFF_STEP = 0.0137;
/** The harmonics reach at least this many spacings, and this many times the densest wavenumber. */
const LEAST_REACH = { spacings: 5, wavenumbers: 2.5 };
/** With more elements, more harmonics keep down the neighbours of each: this per root of their number. */
const SPACINGS_PER_ROOT = 1.1;
/** The sums neglect exp(−digits), and the integrals are sized for `usual` digits. */
const DIGITS = { least: 4.5, perOrder: 1, most: 16, usual: 10 };
/** The potential of a function is of a higher degree than it, which takes this many points an order. */
const POINTS_PER_ORDER = 1.25;
/** A wave of one radian along an element takes half this many Gauss points. */
const POINTS_PER_RADIAN = 0.6;
/**
 * The slices of a plate that is a radian or a neper deep. The error goes as depth³/slices². A thinner
 * one needs as many for the detail at its rims, unless it has only rectangles, whose rims are corrected.
 */
const SLICES = { least: 3.7, perOrder: 2.3, leastDepthOfRectangles: 0.25 };

/** The whole numbers of a discretisation. They stay as they are while the dimensions move. */
export interface GroupResolution {
  readonly digits: number;
  /** The wavenumber up to which every harmonic is summed. */
  readonly highest: number;
  /** The indices of those harmonics, the fundamental first and the others by distance from it. */
  readonly harmonics: readonly (readonly [m: number, n: number])[];
  /** The sheets that are coupled, and by how many of the harmonics. Infinite if by more than all. */
  readonly pairs: readonly (SheetPair & { readonly reach: number })[];
  /** By sheet and element. */
  readonly elements: readonly (readonly Pick<FiniteElement, 'orders' | 'points'>[])[];
  /** By sheet: a plate is two to this power slices thick. */
  readonly doublings: readonly number[];
}

/** What finds the edges of a sheet's metal that may pass over a quadrilateral. */
function edgesOver(quads: readonly MeshQuad[], lattice: Lattice): (quad: Quad) => Edge[] {
  const edges = quads.flatMap((quad) => sidesOf(quad).filter((_, side) => quad.isEdge[side]));
  const reciprocal = reciprocalLattice(lattice);
  const search = overlapSearch(edges.map((edge) => boundsOf([edge], reciprocal)));
  return (quad) => {
    const found: Edge[] = [];
    search(boundsOf(sidesOf(quad), reciprocal), (index, m, n) => {
      found.push(plane.movedEdge(edges[index], latticePoint(lattice, m, n)));
    });
    return found;
  };
}

export function resolutionOf(
  setting: GroupSetting,
  mesh: GroupMesh,
  order: number,
): GroupResolution {
  const { group, wave, highestHz } = setting;
  const { sheets, period } = group;
  const size = electricalSize(setting);
  const digits = Math.min(DIGITS.least + DIGITS.perOrder * order, DIGITS.most);
  const mostQuads = Math.max(...mesh.quads.map(({ length }) => length));
  const spacings = Math.max(LEAST_REACH.spacings, SPACINGS_PER_ROOT * Math.sqrt(mostQuads));
  const spacing = (2 * Math.PI) / Math.sqrt(cellArea(mesh.lattice));
  const highest =
    OFF_STEP + Math.max(spacings * spacing, LEAST_REACH.wavenumbers * size, plasmonReach(setting));

  const elements = mesh.quads.map((quads, sheet) => {
    const others = neighboursOf(group, sheet);
    const heights = others.map(
      ({ distance }) => (2 * Math.PI * setting.media.stretch * distance) / period,
    );
    const neighbours = others.map(({ index }) => edgesOver(mesh.quads[index], mesh.lattice));
    // A sheet's largest element keeps two orders however small it is, or no current might be left.
    const longest = Math.max(
      ...quads.flatMap((quad) => [0, 1].map((axis) => lengthAlong(quad, axis))),
    );
    const small = Math.min(ORDER.small, longest * 2 ** (Math.max(0, order - 2) / ORDER.perHalving));
    return quads.map((quad) => {
      const lengths = [0, 1].map((axis) => lengthAlong(quad, axis));
      const feature = Math.min(quad.featureSize, ...heights.map((height) => 2 * height));
      const halvings = Math.max(0, Math.log2(small / Math.max(...lengths)));
      const [s, t] = lengths.map((length, axis) => {
        const isCrowded = ENDS[axis].some((side) => quad.crowded[side]);
        // A quarter circle counts as no small element, however short it is.
        const turns =
          Math.max(...[axis, axis + 2].map((side) => Math.abs(quad.bulges[side]))) / QUARTER_BULGE;
        const leastRatio = isCrowded ? 1 : Math.max(length / ORDER.small, turns);
        const slenderness =
          Math.max(Math.min(length / feature, ORDER.mostSlender), leastRatio) ** 0.25;
        const marks = neighbours.map((over, at) =>
          sharpnessAlong(quad, axis, over(quad), heights[at]),
        );
        const crossed = Math.min(ORDER.crossed * Math.max(0, ...marks), ORDER.mostCrossed);
        const share = 1 + ORDER.slender * (slenderness - 1) + crossed;
        const isResistive = sheets[sheet].sheet.resistance && !sheets[sheet].face;
        const resistive = isResistive && isCrowded ? ORDER.resistive : 0;
        const added = ORDER.phase * size * length + resistive - ORDER.perHalving * halvings;
        // Along a short piece of a smooth edge the current hardly changes.
        const smooth = isCrowded ? 1 : Math.min(1, slenderness ** 2);
        const least = isCrowded ? Math.max(1, order - 2) : Math.ceil(order / 4);
        const own = Math.max(least, Math.round(smooth * (share * order + added) + OFF_STEP));
        const forWaves = (own + 5 + OFF_STEP + POINTS_PER_RADIAN * highest * length) / 2;
        return [own, Math.ceil(Math.max(own + 3, POINTS_PER_ORDER * own + OFF_STEP, forWaves))];
      });
      const [orders, points] = [0, 1].map((at): ByAxis => [s[at], t[at]]);
      return { orders, points };
    });
  });

  // The harmonics are centred on the middle of the fundamental's path, so they serve the whole band.
  const half = (wave.transverse * highestHz * period) / (2 * SPEED_OF_LIGHT);
  const centre = plane.times(wave.direction, half);
  const summed = harmonicsWithin(group, centre, highest + half)
    .map(({ m, n, k }) => ({ m, n, size: plane.distance(k, centre) }))
    .sort((a, b) => a.size - b.size);
  const pairs = sheets.flatMap((_, row) => [
    { row, column: row, reach: Infinity },
    ...mutualReaches(setting, row, digits - 1.5).map(([column, reach]) => ({
      row,
      column,
      reach: reach > highest ? Infinity : summed.filter((each) => each.size < reach).length,
    })),
  ]);
  const doublings = sheets.map(({ sheet, face }, index) => {
    if (!face) return 0;
    const decay = Math.max((2 * Math.PI * size) / period, Math.PI / openingsOf(sheet).gapWidth);
    const least = mesh.quads[index].every(isRectangle) ? SLICES.leastDepthOfRectangles : 1;
    const depth = Math.max(least, decay * (sheet.thickness ?? 0));
    return Math.ceil(Math.log2((SLICES.least + SLICES.perOrder * order) * depth ** 1.5));
  });
  const harmonics = summed.map(({ m, n }) => [m, n] as const);
  return { digits, highest, harmonics, pairs, elements, doublings };
}

/** A harmonic that is summed, with its wavenumber at normal incidence. */
export interface SummedHarmonic extends FloquetHarmonic {
  /** Its place among all the harmonics. */
  readonly rank: number;
  /** How many harmonics it stands for by symmetry. */
  readonly weight: number;
}

export interface GroupPlan {
  readonly setting: GroupSetting;
  readonly lowestHz: number;
  readonly lattice: Lattice;
  readonly symmetry: ShapeSymmetry;
  readonly split: EwaldSplit;
  /** More than 1 where the integrals are to be more accurate. */
  readonly density: number;
  readonly harmonics: readonly SummedHarmonic[];
  readonly pairs: GroupResolution['pairs'];
  readonly loads: GroupMesh['loads'];
  /** By sheet: the first one with the same elements and unknowns, such as a plate's other face. */
  readonly firstEqual: readonly number[];
  readonly elements: readonly (readonly FiniteElement[])[];
  readonly multiplicities: readonly (readonly number[])[];
  /** By class, those of all channels in turn, and by sheet. */
  readonly unknowns: readonly (readonly SheetUnknowns[])[];
  /** Those of the potential in a plate's holes. */
  readonly potentials: (symmetryClass: number, sheet: number) => SheetUnknowns;
  readonly doublings: GroupResolution['doublings'];
}

/** One harmonic of each set that the symmetries make equal. At normal incidence −g counts as g too. */
function distinctHarmonics(
  harmonics: readonly FloquetHarmonic[],
  symmetry: ShapeSymmetry,
): SummedHarmonic[] {
  const turns = symmetry.generators.map(({ turn }) => turn);
  if (symmetry.transverse === 0) turns.push((g) => plane.times(g, -1));
  return harmonics.flatMap((harmonic, rank) => {
    const g = harmonic.k;
    const images = turns.reduce((known, turn) => [...known, ...known.map(turn)], [g]);
    const leads = images.map((image) => plane.dot(plane.minus(image, g), [1, Math.PI]));
    if (leads.some((lead) => lead > 1e-7)) return [];
    return [
      { ...harmonic, rank, weight: images.length / leads.filter((lead) => lead > -1e-7).length },
    ];
  });
}

/** A value for each index, which is made only for the first of those that are equal. */
export function shared<Value>(
  firstEqual: readonly number[],
  make: (index: number) => Value,
): Value[] {
  const values: Value[] = [];
  firstEqual.forEach((first, index) => values.push(first < index ? values[first] : make(index)));
  return values;
}

/** For each key, the place of the first that equals it. */
export function firstPlaces(keys: readonly string[]): number[] {
  return keys.map((key) => keys.indexOf(key));
}

/** @param place The group's problem, and its index among the groups. */
export function planGroup(
  place: Pick<GroupPlan, 'setting' | 'lowestHz' | 'symmetry'> & { index: number },
  { lattice, quads, loads }: GroupMesh,
  resolution: GroupResolution,
): GroupPlan {
  const { setting, lowestHz, symmetry, index } = place;
  const { sheets, reciprocal } = setting.group;
  const { generators } = symmetry;
  const images = sheets.map((_, sheet) => generators.map((each) => each.images[index][sheet]));
  const firstEqual = firstPlaces(
    sheets.map(({ unknown }, sheet) =>
      sheets.length === 1
        ? ''
        : JSON.stringify([unknown, quads[sheet], resolution.elements[sheet]]),
    ),
  );
  const elements = shared(firstEqual, (sheet) =>
    quads[sheet].map((quad, at) => ({ ...quad, ...resolution.elements[sheet][at] })),
  );
  const classes = symmetry.channels.flatMap((channel) => channel.classes);
  const unknowns = classes.map((signs) =>
    shared(firstEqual, (sheet) => {
      // A mirror turns a magnetic current round once more than an electric one.
      const symmetries = generators.map(({ isMirror }, at) => ({
        images: images[sheet][at],
        sign: sheets[sheet].unknown === 'field' && isMirror ? -signs[at] : signs[at],
      }));
      return unknownsOf(elements[sheet], lattice, symmetries);
    }),
  );
  const harmonics = resolution.harmonics.map(([m, n]) => ({
    m,
    n,
    k: latticePoint(reciprocal, m, n),
  }));
  return {
    setting,
    lowestHz,
    lattice,
    symmetry,
    split: ewaldSplit(resolution.highest, resolution.digits),
    density: resolution.digits / DIGITS.usual,
    harmonics: distinctHarmonics(harmonics, symmetry),
    pairs: resolution.pairs,
    loads,
    firstEqual,
    elements,
    multiplicities: elements.map(({ length }, sheet) => multiplicities(length, images[sheet])),
    unknowns,
    potentials: (symmetryClass, sheet) =>
      potentialsOf(
        elements[sheet],
        lattice,
        classes[symmetryClass].map((sign, at) => ({ images: images[sheet][at], sign })),
      ),
    doublings: resolution.doublings,
  };
}
