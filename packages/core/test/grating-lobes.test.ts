import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  gratingLobeOnsetHz,
  SPEED_OF_LIGHT,
  type Stack,
  trappedLobeOnsetHz,
} from '../src/index.js';

const AIR = { permittivity: 1 };
const sheet = (period: number, ratio = 0.5) => ({ kind: 'patch', period, ratio }) as const;
const slab = { kind: 'slab', thickness: 1e-3, permittivity: 9 } as const;
const normal = { thetaDeg: 0, phiDeg: 0 };

test('the largest pattern sets the onset, and slabs only the trapped one', () => {
  const stack: Stack = {
    incident: AIR,
    exit: 'ground',
    layers: [sheet(0.01), slab, sheet(0.02), slab, sheet(1, 0), slab],
  };
  expect(gratingLobeOnsetHz(stack, normal)).toBeCloseTo(SPEED_OF_LIGHT / 0.02, 3);
  expect(trappedLobeOnsetHz(stack, normal)).toBeCloseTo(SPEED_OF_LIGHT / 0.06, 3);
  expect(gratingLobeOnsetHz({ ...stack, layers: [slab] }, normal)).toBe(Infinity);
});

test('a harmonic travels just above the onset, and none just below it', () => {
  const permittivity = fc.integer({ min: 1, max: 12 });
  const angles = fc.record({
    thetaDeg: fc.integer({ min: 0, max: 89 }),
    phiDeg: fc.integer({ min: -360, max: 360 }),
  });
  fc.assert(
    fc.property(permittivity, permittivity, angles, (first, last, incidence) => {
      const stack = {
        incident: { permittivity: first },
        exit: { permittivity: last },
        layers: [sheet(1)],
      };
      const [theta, phi] = [incidence.thetaDeg, incidence.phiDeg].map(
        (deg) => (deg * Math.PI) / 180,
      );
      const travels = (hz: number) => {
        const k = hz / SPEED_OF_LIGHT;
        const kt = k * Math.sqrt(first) * Math.sin(theta);
        const orders = [-2, -1, 0, 1, 2];
        const sizes = orders.flatMap((m) =>
          orders.map((n) =>
            m || n ? Math.hypot(kt * Math.cos(phi) + m, kt * Math.sin(phi) + n) : Infinity,
          ),
        );
        return Math.min(...sizes) < k * Math.sqrt(Math.max(first, last));
      };
      const onset = gratingLobeOnsetHz(stack, incidence);
      expect([travels(onset * 0.9999), travels(onset * 1.0001)]).toEqual([false, true]);
    }),
    { seed: 2 },
  );
});
