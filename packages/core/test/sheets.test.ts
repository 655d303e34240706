import { describe, expect, test } from 'vitest';
import {
  isPatterned,
  isSheet,
  SHEET_SHAPES,
  sheetCircuit,
  surfaceImpedance,
  VACUUM_PERMEABILITY,
  VACUUM_PERMITTIVITY,
} from '../src/index.js';

const { patch, grid } = SHEET_SHAPES;
const media = [{ permittivity: 1 }, { permittivity: 3 }] as const;

describe('geometry', () => {
  const sheet = { period: 10, ratio: 0.8 };

  test('a patch is the square, and a grid is what lies round it', () => {
    expect([patch.metalWidth(sheet), patch.metalShare(sheet)]).toEqual([8, expect.closeTo(0.64)]);
    expect(grid.metalWidth(sheet)).toBeCloseTo(2);
    expect(grid.metalShare(sheet)).toBeCloseTo(0.36);
  });

  test('the narrowest feature is metal or gap, and there is none without an edge', () => {
    for (const shape of [patch, grid]) {
      const narrowest = [0, 0.1, 0.8, 1].map((ratio) =>
        shape.narrowestFeature({ period: 10, ratio }),
      );
      expect(narrowest).toEqual([Infinity, 1, expect.closeTo(2), Infinity]);
    }
  });

  test('an etch takes its width off the metal, until none is left', () => {
    for (const shape of [patch, grid]) {
      const etched = (etch: number) => ({ ...sheet, ratio: shape.ratioAfterEtch(sheet, etch) });
      expect(shape.metalWidth(etched(0.5))).toBeCloseTo(shape.metalWidth(sheet) - 0.5, 12);
      expect(shape.isEmpty(etched(9))).toBe(true);
      expect(shape.isSolid(etched(-9))).toBe(true);
      expect(shape.ratioAfterEtch({ period: 10, ratio: 1 }, 0.5)).toBe(1);
    }
  });

  test('tells sheets and patterns from other layers', () => {
    expect(isSheet({ kind: 'slab', thickness: 1, permittivity: 1 })).toBe(false);
    expect(isSheet({ kind: 'grid', period: 1, ratio: 1 })).toBe(true);
    expect([0, 0.5, 1].map((ratio) => isPatterned({ kind: 'grid', period: 1, ratio }))).toEqual([
      false,
      true,
      false,
    ]);
  });
});

test.each([0.01, 0.3, 0.5, 0.8, 0.99])(
  'L, C and resonance are the published ones at %f',
  (ratio) => {
    const period = 2e-3;
    const logSec = Math.log(1 / Math.cos((Math.PI * ratio) / 2));
    const logCsc = Math.log(1 / Math.sin((Math.PI * ratio) / 2));
    const henries = (VACUUM_PERMEABILITY * period) / (2 * Math.PI);
    const farads = (VACUUM_PERMITTIVITY * 4 * period) / Math.PI;
    for (const [kind, topology, inductance, capacitance] of [
      ['patch', 'series', henries * logCsc, farads * logSec],
      ['grid', 'parallel', henries * ratio * logSec, farads * logCsc],
    ] as const) {
      const circuit = sheetCircuit({ kind, period, ratio }, ...media);
      expect(circuit.topology).toBe(topology);
      expect(circuit.inductance / inductance).toBeCloseTo(1, 10);
      expect(circuit.capacitance / capacitance).toBeCloseTo(1, 10);
      expect((2 * Math.PI * circuit.resonanceHz) ** 2 * inductance * capacitance).toBeCloseTo(
        1,
        10,
      );
    }
  },
);

test('an empty or solid sheet has no resonance, and no NaN', () => {
  for (const kind of ['patch', 'grid'] as const) {
    for (const ratio of [0, 1]) {
      const circuit = sheetCircuit({ kind, period: 1e-3, ratio }, ...media);
      expect(circuit.resonanceHz).toBe(Infinity);
      expect(Object.values(circuit)).not.toContain(NaN);
    }
  }
});

test('copper has 26.1 mΩ per square at 10 GHz, and as much reactance', () => {
  const ohms = expect.closeTo(0.02609, 5);
  expect(surfaceImpedance({ conductivity: 5.8e7 }, 10e9)).toEqual([ohms, ohms]);
  expect(surfaceImpedance({ resistance: 50 }, 10e9)).toEqual([50, 0]);
  expect(surfaceImpedance({}, 10e9)).toEqual([0, 0]);
});
