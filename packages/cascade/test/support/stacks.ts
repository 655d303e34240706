import {
  complex,
  type Complex,
  type Layer,
  type SMatrix,
  type Stack,
  type WaveResponse,
} from '@fss-stack/core';
import fc from 'fast-check';
import { expect } from 'vitest';

export const AIR = { permittivity: 1 };
export const ENTRIES = ['s11', 's21', 's12', 's22'] as const;

export const at = (thetaDeg: number, phiDeg = 0) => [{ thetaDeg, phiDeg }];
export const slab = (thickness: number, permittivity: number, lossTangent?: number) =>
  ({ kind: 'slab', thickness, permittivity, lossTangent }) as const;
export const inAir = (...layers: Layer[]): Stack => ({ incident: AIR, exit: AIR, layers });
export const power = (value: Complex) => complex.magnitude(value) ** 2;

/** Evenly spread, where fast-check's own doubles crowd round zero. */
export const between = (low: number, high: number) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((n) => low + ((high - low) * n) / 1e6);

export function matrixAt(wave: WaveResponse, i = 0): SMatrix {
  return { s11: wave.s11[i], s21: wave.s21[i], s12: wave.s12[i], s22: wave.s22[i] };
}

export function expectClose(actual: Complex, wanted: Complex, tolerance = 1e-12) {
  expect(complex.magnitude(complex.subtract(actual, wanted))).toBeLessThan(tolerance);
}

/** For S, T or ABCD matrices alike. */
export function expectSameMatrix<Matrix extends object>(
  actual: Matrix,
  wanted: Matrix,
  tolerance = 1e-12,
) {
  for (const key of Object.keys(wanted))
    expectClose((actual as any)[key], (wanted as any)[key], tolerance);
}

/** Up to seven sheets of one period, with one or two slabs between neighbours. */
export function stacks({ lossy }: { lossy: boolean }): fc.Arbitrary<Stack> {
  const lossTangent = lossy ? fc.oneof(between(0, 0.01), between(0, 0.5)) : fc.constant(0);
  const medium = fc.record({ permittivity: between(1, 10), lossTangent });
  const slabs = fc.oneof(
    fc.constant([slab(1e-3, 2.2, 0)]),
    fc.array(
      fc
        .tuple(medium, between(0.15e-3, 3e-3))
        .map(([m, h]) => slab(h, m.permittivity, m.lossTangent)),
      { minLength: 1, maxLength: 2 },
    ),
  );
  const metal = lossy
    ? fc.constantFrom({}, { resistance: 30 }, { conductivity: 1e4 })
    : fc.constant({});
  const shape = fc.record({
    kind: fc.constantFrom('patch' as const, 'grid' as const),
    ratio: between(0.15, 0.97),
    shift: fc.constantFrom<[number, number]>([0, 0], [0.5, 0.5], [0.2, 0]),
  });
  return fc
    .tuple(
      between(1, 3),
      medium,
      between(1e-3, 3e-3),
      fc.array(fc.tuple(shape, metal, slabs), { maxLength: 7 }),
      fc.boolean(),
    )
    .map(([permittivity, exit, period, cells, endsOnSheet]) => {
      const layers = cells.flatMap(([sheet, loss, gap], i): Layer[] => [
        { ...sheet, ...loss, period },
        ...(endsOnSheet && i === cells.length - 1 ? [] : gap),
      ]);
      return { incident: { permittivity }, exit, layers };
    });
}
