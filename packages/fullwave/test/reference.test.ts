import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fullwave } from '../src/index.js';
import {
  GHZ,
  gigahertz,
  inAir,
  largestDistance,
  loadReference,
  patch,
  power,
  REFERENCE_NAMES,
} from './support/stacks.js';

describe('against a separate Galerkin solver', () => {
  it('has all the stacks', () => {
    expect(REFERENCE_NAMES).toHaveLength(18);
  });

  it.each(REFERENCE_NAMES)('%s', (name) => {
    const { stack, reference } = loadReference(name);
    const incidences = reference.results.filter(({ polarization }) => polarization === 'TE');
    const { results, errorEstimate } = fullwave.solve(stack, reference.frequenciesHz, incidences);
    expect(errorEstimate).toBeLessThanOrEqual(1e-3);
    for (const expected of reference.results) {
      const found = results.find(
        (wave) =>
          wave.thetaDeg === expected.thetaDeg && wave.polarization === expected.polarization,
      );
      for (const entry of ['s11', 's21', 's22'] as const) {
        const error = largestDistance(expected[entry] ?? [], found?.[entry] ?? []);
        expect(error).toBeLessThan(1e-3 + reference.uncertainty);
      }
    }
  });
});

const BARLEVY = '../shared/third-party/barlevy';

describe('against Barlevy and Rahmat-Samii (1997)', () => {
  it('resonates at 27.42 GHz', () => {
    const { frequenciesHz, results } = fullwave.solve(
      inAir(patch(10, 0.5)),
      gigahertz(26, 29, 601),
    );
    const transmitted = results[0].s21.map(power);
    const resonanceHz = frequenciesHz[transmitted.indexOf(Math.min(...transmitted))];
    expect(Math.abs(resonanceHz / (27.42 * GHZ) - 1)).toBeLessThan(0.005);
  });

  it.skipIf(!existsSync(BARLEVY)).each([10, 30, 100])('follows the %i ohm curve', (resistance) => {
    const rows = readFileSync(`${BARLEVY}/barlevy_patch_digitized_${resistance}ohm.csv`, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(',').map(Number));
    const stack = inAir(patch(10, 0.5, { resistance }));
    const onsetsGhz = [1, Math.SQRT2].map((harmonic) => harmonic * 29.9792458);
    // At the onset of a grating lobe the curves fall vertically, and a digitised point may lie
    // anywhere on the drop. There the point must be within 0.04 of our curve, 0.5 % to either side.
    const spans = rows.map(([ghz]) => {
      const onset = onsetsGhz.find((each) => Math.abs(ghz / each - 1) < 0.015);
      if (onset === undefined) return [ghz * GHZ];
      const cusp = Math.min(1.005 * ghz, Math.max(0.995 * ghz, onset));
      return [0.995 * ghz, cusp, 1.005 * ghz].map((each) => each * GHZ);
    });
    const [{ s11 }] = fullwave.solve(stack, spans.flat(), undefined, { tolerance: 0.01 }).results;
    const sizes = s11.map((wave) => Math.sqrt(power(wave)));
    rows.forEach(([, size], i) => {
      const ours = sizes.splice(0, spans[i].length);
      expect(size).toBeGreaterThan(Math.min(...ours) - 0.04);
      expect(size).toBeLessThan(Math.max(...ours) + 0.04);
    });
  });
});
