import { describe, expect, it } from 'vitest';
import { complex, surfaceImpedance, VACUUM_PERMEABILITY } from '../src/index.js';
import { metalImpedances } from '../src/internal.js';

const conductivity = 5.8e7;
const skinDepth = (hz: number) => 1 / Math.sqrt(Math.PI * hz * VACUUM_PERMEABILITY * conductivity);

describe('metal', () => {
  it.each([1e7, 1e9, 1e10, 1e12])("has Hammerstad's loss when rough, at %d Hz", (hz) => {
    const [smooth, rough] = [0, 1e-6].map((roughness) =>
      surfaceImpedance({ conductivity, roughness }, hz),
    );
    const factor = 1 + (2 / Math.PI) * Math.atan(1.4 * (1e-6 / skinDepth(hz)) ** 2);
    expect(rough[0] / smooth[0]).toBeCloseTo(factor, 10);
  });

  it('is causal when rough: the added reactance follows from the added resistance', () => {
    const added = (hz: number) =>
      complex.subtract(
        surfaceImpedance({ conductivity, roughness: 1e-6 }, hz),
        surfaceImpedance({ conductivity }, hz),
      );
    // Kramers and Kronig: X(f) = (2f/π) ∫ (R(f′) − R(f)) / (f′² − f²) df′.
    const [hz, step] = [5e9, 0.02];
    let sum = 0;
    for (let fold = -30 + step / 2; fold < 30; fold += step) {
      const other = hz * Math.exp(fold);
      sum += ((added(other)[0] - added(hz)[0]) * other * step) / (other ** 2 - hz ** 2);
    }
    expect(((2 * hz) / Math.PI) * (sum / added(hz)[1])).toBeCloseTo(1, 4);
  });

  it('is a resistance when thin, and two separate faces when thick', () => {
    const thin = metalImpedances({ conductivity, thickness: 1e-9 }, 1e9);
    expect(thin.through[0] * conductivity * 1e-9).toBeCloseTo(1, 8);
    const thick = metalImpedances({ conductivity, thickness: 1e-2 }, 1e9);
    expect(thick.face[0] * conductivity * skinDepth(1e9)).toBeCloseTo(1, 10);
    expect(complex.magnitude(thick.through)).toBeLessThan(1e-20);
  });

  it("has a Drude film's kinetic inductance", () => {
    const film = { conductivity, thickness: 1e-10, relaxationTime: 1e-12 };
    const [resistance, reactance] = metalImpedances(film, 1e12).through;
    expect(reactance / resistance).toBeCloseTo(2 * Math.PI, 3);
  });
});
