// The basis of one meshed sheet: its Floquet phases and its Fourier transforms.
import type { Lattice, Point } from '@fss-stack/core';
import { plane } from '@fss-stack/core/internal';
import type { FloquetHarmonic } from '../floquet/harmonics.js';
import type { Unknown } from '../floquet/structure.js';
import { transposedProduct, type RealMatrix } from '../linear/index.js';
import { meanOf } from '../mesh/quad.js';
import {
  chargesOf,
  cornerIndices,
  eachFunction,
  eachPotential,
  potentialCount,
  functionCount,
  gaussSamples,
  sideCrossed,
  type BasisSamples,
  type FiniteElement,
} from './element.js';
import type { SheetUnknowns } from './unknowns.js';

/**
 * exp(−jk·r) of each function, as cosine and sine. r is the middle of the side that the function
 * crosses, so that its two halves agree wherever each lies, or else the middle of the element.
 */
export function floquetPhases(
  { corners, orders }: FiniteElement,
  k: Point,
): [Float64Array, Float64Array] {
  const middles = [
    meanOf(corners),
    ...corners.map((from, at) => meanOf([from, corners[(at + 1) & 3]])),
  ];
  const phases = middles.map((middle) => -plane.dot(k, middle));
  const [cosines, sines] = [phases.map(Math.cos), phases.map(Math.sin)];
  const [re, im] = [0, 1].map(() => new Float64Array(functionCount(orders)));
  eachFunction(orders, (axis, i, _, index) => {
    re[index] = cosines[sideCrossed(axis, i) + 1];
    im[index] = sines[sideCrossed(axis, i) + 1];
  });
  return [re, im];
}

/** The same for each potential, at the corner, the side or the element where it is largest. */
export function potentialPhases(
  { corners, orders }: FiniteElement,
  k: Point,
): [Float64Array, Float64Array] {
  const [re, im] = [0, 1].map(() => new Float64Array(potentialCount(orders)));
  eachPotential(orders, (i, j, index) => {
    const own = corners.filter((_, corner) =>
      cornerIndices(corner).every((end, axis) => [i, j][axis] >= 2 || [i, j][axis] === end),
    );
    const phase = -plane.dot(k, meanOf(own));
    [re[index], im[index]] = [Math.cos(phase), Math.sin(phase)];
  });
  return [re, im];
}

/** Some harmonics of one frequency. */
export interface HarmonicSet {
  readonly harmonics: readonly FloquetHarmonic[];
  /** The fundamental's wavenumber, the unit vector of its plane, and the reciprocal lattice. */
  readonly incident: Point;
  readonly direction: Point;
  readonly reciprocal: Lattice;
}

/** A row for each point: the cosine and the sine of k·r for each harmonic, from products of three waves. */
function wavesAt(
  { x, y }: BasisSamples,
  { harmonics, incident, reciprocal }: HarmonicSet,
): RealMatrix {
  const most = harmonics.reduce(
    (largest, { m, n }) => Math.max(largest, Math.abs(m), Math.abs(n)),
    0,
  );
  const [ms, ns] = [
    Int32Array.from(harmonics, ({ m }) => 2 * (m + most)),
    Int32Array.from(harmonics, ({ n }) => 2 * (n + most)),
  ];
  const [first, second] = [0, 1].map(() => new Float64Array(4 * most + 2));
  const fillPowers = (powers: Float64Array, start: number, step: number): void => {
    const [cos, sin] = [Math.cos(step), Math.sin(step)];
    powers[0] = Math.cos(start - most * step);
    powers[1] = Math.sin(start - most * step);
    for (let at = 2; at < powers.length; at += 2) {
      powers[at] = powers[at - 2] * cos - powers[at - 1] * sin;
      powers[at + 1] = powers[at - 2] * sin + powers[at - 1] * cos;
    }
  };
  const values = new Float64Array(2 * harmonics.length * x.length);
  for (let point = 0, to = 0; point < x.length; point++) {
    const place = [x[point], y[point]] as const;
    fillPowers(first, plane.dot(incident, place), plane.dot(reciprocal[0], place));
    fillPowers(second, 0, plane.dot(reciprocal[1], place));
    for (let at = 0; at < ms.length; at++) {
      values[to++] = first[ms[at]] * second[ns[at]] - first[ms[at] + 1] * second[ns[at] + 1];
      values[to++] = first[ms[at]] * second[ns[at] + 1] + first[ms[at] + 1] * second[ns[at]];
    }
  }
  return { values, columns: 2 * harmonics.length };
}

/** Above this wavenumber the part of a current along k is taken from its charge, which is exact for loops. */
const BY_CHARGE = 0.3;

const sampled = new WeakMap<FiniteElement, BasisSamples>();

/**
 * The amplitude that each unknown gives each harmonic, for several classes of unknowns. A harmonic
 * has four rows: the real and the imaginary part for TE, and then for TM.
 */
export function harmonicAmplitudes(
  { elements, unknown }: { elements: readonly FiniteElement[]; unknown: Unknown },
  classes: readonly SheetUnknowns[],
  set: HarmonicSet,
): RealMatrix[] {
  const { harmonics, incident, direction } = set;
  const results = classes.map(({ count }) => ({
    values: new Float64Array(4 * harmonics.length * count),
    columns: count,
  }));
  // A magnetic current is turned by a right angle from its field.
  const [alongRow, acrossRow, alongSign] = unknown === 'current' ? [2, 0, 1] : [0, 2, -1];
  elements.forEach((element, at) => {
    const samples = sampled.get(element) ?? gaussSamples(element);
    sampled.set(element, samples);
    const { currents, charges } = samples;
    const waves = wavesAt(samples, set);
    const count = currents.columns;
    const ofCurrents = transposedProduct(waves, { values: currents.values, columns: 2 * count });
    const ofCharges = transposedProduct(waves, charges);
    const { places: chargePlaces, factors } = chargesOf(element.orders);
    const [phaseRe, phaseIm] = floquetPhases(element, incident);
    harmonics.forEach(({ k }, index) => {
      const size = plane.norm(k);
      const [ux, uy] = size > 1e-9 ? plane.unit(k) : direction;
      for (let f = 0, from = 4 * index * count; f < count; f++, from++) {
        const xRe = ofCurrents[from];
        const yRe = ofCurrents[from + count];
        const xIm = ofCurrents[from + 2 * count];
        const yIm = ofCurrents[from + 3 * count];
        const charge = 2 * index * charges.columns + chargePlaces[f];
        const byCharge = size > BY_CHARGE;
        const alongRe = byCharge
          ? (-factors[f] * ofCharges[charge + charges.columns]) / size
          : ux * xRe + uy * yRe;
        const alongIm = byCharge ? (factors[f] * ofCharges[charge]) / size : ux * xIm + uy * yIm;
        const acrossRe = ux * yRe - uy * xRe;
        const acrossIm = ux * yIm - uy * xIm;
        for (let c = 0; c < classes.length; c++) {
          const place = classes[c].places[at][f];
          if (place < 0) continue;
          const { values, columns } = results[c];
          const re = classes[c].signs[at][f] * phaseRe[f];
          const im = classes[c].signs[at][f] * phaseIm[f];
          const along = (4 * index + alongRow) * columns + place;
          const across = (4 * index + acrossRow) * columns + place;
          values[along] += alongSign * (re * alongRe - im * alongIm);
          values[along + columns] += alongSign * (re * alongIm + im * alongRe);
          values[across] += re * acrossRe - im * acrossIm;
          values[across + columns] += re * acrossIm + im * acrossRe;
        }
      }
    });
  });
  return results;
}
