import { isSheet, unitCellOf, type Layer, type Sheet } from '@fss-stack/core';
import { cellArea, plane } from '@fss-stack/core/internal';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { problemOf } from '../src/floquet/discretisation.js';
import { structureOf } from '../src/floquet/structure.js';
import { fullwave } from '../src/index.js';
import { sidesOf } from '../src/mesh/quad.js';
import { discretiseShapes } from '../src/shapes/discretisation.js';
import { meshGroup } from '../src/shapes/group-mesh.js';
import type { Case, Choices } from './support/random.js';
import { metal, randomPatterns, randomShapedCases } from './support/shapes.js';
import {
  AIR,
  crossOf,
  difference,
  distance,
  GHZ,
  inAir,
  largestDistance,
  power,
} from './support/stacks.js';

const CHOICES: Choices = {
  maxSheets: 2,
  lossy: true,
  ground: true,
  thinnest: 0.1,
  skewShare: 0.7,
  highest: 0.6,
  points: 2,
};

/** The invariants hold at every order, so they are checked at the lowest. */
function solve({ stack, frequenciesHz, incidence }: Case) {
  const bandsHz = frequenciesHz.map((hz) => [hz, hz] as const);
  const sampler = fullwave.sampler(stack, { incidence, bandsHz, tolerance: 1 });
  const [TE, TM, ...others] = [0, 1, 2, 3].map(() => new Float64Array(9 * frequenciesHz.length));
  sampler(Float64Array.from(frequenciesHz), TE, TM, { TE: others[0], TM: others[1] });
  const terms = (values: Float64Array) => {
    const [s11, s21, s12, s22] = [0, 2, 4, 6].map((at) =>
      frequenciesHz.map((_, i) => [values[9 * i + at], values[9 * i + at + 1]] as const),
    );
    return { s11, s21, s12, s22, absorption: frequenciesHz.map((_, i) => values[9 * i + 8]) };
  };
  const results = (['TE', 'TM'] as const).map((polarization, at) => ({
    ...incidence,
    ...terms([TE, TM][at]),
    polarization,
    cross: terms(others[at]),
  }));
  return { model: 'fullwave', frequenciesHz, results, warnings: [] } as const;
}

const withSheets = (given: Case, change: (sheet: Sheet) => Layer): Case => ({
  ...given,
  stack: {
    ...given.stack,
    layers: given.stack.layers.map((layer) => (isSheet(layer) ? change(layer) : layer)),
  },
});

function holds(choices: Partial<Choices>, check: (given: Case) => void, wildShare = 0.25) {
  const property = fc.property(randomShapedCases({ ...CHOICES, ...choices }, wildShare), check);
  fc.assert(property, { seed: 11, numRuns: 12, endOnFailure: true });
}

describe('random outlines', () => {
  it('are tiled by their mesh, and so is the rest of the plane', () => {
    const property = fc.property(randomPatterns(0.8), fc.boolean(), (pattern, isRest) => {
      // Resistive slots are solved on their metal.
      const sheet = metal(10, [], isRest ? { kind: 'grid', resistance: 50 } : {}, pattern);
      const { groups } = structureOf(inAir(sheet), GHZ);
      fc.pre(groups.length > 0);
      const { quads, lattice } = meshGroup(groups[0]);
      const area = quads[0].reduce((sum, quad) => sum + plane.areaOf(sidesOf(quad)), 0);
      const { coverage } = unitCellOf(sheet);
      expect(area / cellArea(lattice)).toBeCloseTo(isRest ? 1 - coverage : coverage, 5);
    });
    fc.assert(property, { seed: 3, numRuns: 150, endOnFailure: true });
  });

  it('conserve power, with cross-polarised waves and grating lobes counted', () => {
    let withLobes = 0;
    holds({ lossy: false, highest: 1.5 }, (given) => {
      for (const { s11, s21, cross } of solve(given).results) {
        s11.forEach((_, i) => {
          const waves = [s11[i], s21[i], cross.s11[i], cross.s21[i]];
          const lobes = cross.absorption[i];
          if (lobes > 1e-4) withLobes++;
          expect(waves.reduce((sum, wave) => sum + power(wave), lobes)).toBeCloseTo(1, 8);
        });
      }
    });
    expect(withLobes).toBeGreaterThan(3);
  });

  it('are reciprocal: the reversed wave has the transposed S matrix', () => {
    let withCross = 0;
    holds({ ground: false }, (given) => {
      const { thetaDeg, phiDeg } = given.incidence;
      const back = solve({ ...given, incidence: { thetaDeg, phiDeg: phiDeg + 180 } }).results;
      solve(given).results.forEach((wave, i) => {
        expect(largestDistance(wave.s11, back[i].s11)).toBeLessThan(1e-7);
        expect(largestDistance(wave.s21, back[i].s12)).toBeLessThan(1e-7);
        expect(largestDistance(crossOf(wave, 's21'), crossOf(back[1 - i], 's12'))).toBeLessThan(
          1e-7,
        );
        if (power(wave.cross.s21[1]) > 1e-6) withCross++;
      });
    });
    expect(withCross).toBeGreaterThan(6);
  });

  it("obey Babinet's principle", () => {
    holds({ maxSheets: 1, lossy: false, highest: 1.3 }, (given) => {
      const [sheet] = given.stack.layers.filter(isSheet);
      const [drawn, cut] = (['patch', 'grid'] as const).map(
        (kind) =>
          solve({ ...given, stack: { incident: AIR, exit: AIR, layers: [{ ...sheet, kind }] } })
            .results,
      );
      drawn.forEach(({ s21, cross }, wave) => {
        s21.forEach(([re, im], i) => {
          expect(distance(cut[1 - wave].s21[i], [1 - re, -im])).toBeLessThan(1e-6);
          expect(distance(cut[1 - wave].cross.s21[i], cross.s21[i])).toBeLessThan(1e-6);
        });
      });
    });
  });

  it('do not notice when the whole problem is turned', () => {
    holds({}, (given) => {
      const turned = withSheets(given, (sheet) => ({
        ...sheet,
        pattern: { ...sheet.pattern!, rotateDeg: 37 },
      }));
      turned.incidence = { ...given.incidence, phiDeg: given.incidence.phiDeg + 37 };
      expect(difference(solve(given), solve(turned))).toBeLessThan(2e-4);
    });
  });

  it('give the same answer with their mirror planes and without', () => {
    const mirrors = ({ stack, incidence, frequenciesHz }: Case) =>
      discretiseShapes(
        problemOf(structureOf(stack, frequenciesHz[1]), incidence, frequenciesHz),
        'lowest',
      ).symmetry.generators.length;
    let withMirrors = 0;
    const check = (given: Case) => {
      const { thetaDeg } = given.incidence;
      const tilted = { ...given, incidence: { thetaDeg: thetaDeg + 1e-5, phiDeg: 1e-4 } };
      if (mirrors(given) > mirrors(tilted)) withMirrors++;
      expect(difference(solve(given), solve(tilted))).toBeLessThan(2e-4);
    };
    holds({ skewShare: 0 }, check, 0);
    expect(withMirrors).toBeGreaterThan(3);
  });
});
