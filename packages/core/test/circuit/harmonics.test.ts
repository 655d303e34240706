import { expect, test } from 'vitest';
import { halfSpaceSpectrum, HARMONIC, throughSlab } from '../../src/circuit/sheet.js';
import { complex, mediumAt, type Complex, type Medium, type Slab } from '../../src/index.js';
import { staticMedium } from '../../src/waves.js';

const { add, divide, exp, multiply, ONE, scale, sqrt, subtract } = complex;
const behind = { permittivity: 5, permittivityZ: 3, lossTangent: 2e-7, permeability: 1.5 };
const slabs: Slab[] = [
  { kind: 'slab', thickness: 0.03, permittivity: 9, lossTangent: 1e-7 },
  {
    kind: 'slab',
    thickness: 0.01,
    permittivity: 3,
    permittivityZ: 4,
    lossTangent: 1e-7,
    permeability: 2,
    magneticLossTangent: 2e-7,
  },
  { kind: 'slab', thickness: 0.02, permittivity: 2, lossTangent: 3e-7, magneticLossTangent: 1e-7 },
];

/** The exact input admittance of harmonic `order` at u = (D/λ0)², over its static value in vacuum. */
function exact(order: number, u: number, isTm: boolean, isGrounded: boolean): Complex {
  const line = (medium: Medium) => {
    const { permittivity, permittivityZ, permeability } = mediumAt(medium, 1);
    const still = isTm ? divide(permittivity, permittivityZ) : ONE;
    const decay = sqrt(
      subtract(still, scale(multiply(permittivity, permeability), u / order ** 2)),
    );
    return { decay, own: isTm ? divide(permittivity, decay) : divide(decay, permeability) };
  };
  return slabs.reduce<Complex>(
    (load, slab) => {
      const { decay, own } = line(slab);
      const mirror = divide(subtract(own, load), add(own, load));
      const echo = multiply(mirror, exp(scale(decay, -4 * Math.PI * order * slab.thickness)));
      return multiply(own, divide(subtract(ONE, echo), add(ONE, echo)));
    },
    isGrounded ? [1e14, 0] : line(behind).own,
  );
}

test.each([false, true])(
  'values, slopes and loss are those of the exact line (ground: %s)',
  (isGrounded) => {
    const spectrum = slabs.reduce(
      (far, slab) => throughSlab(far, { ...slab, medium: staticMedium(slab) }, 1),
      halfSpaceSpectrum(isGrounded ? 'ground' : staticMedium(behind)),
    );
    [1, 2, 6, 24].forEach((order, n) => {
      const step = 1e-5 * order ** 2;
      const at = (u: number, isTm: boolean) => exact(order, u, isTm, isGrounded);
      const slope = (isTm: boolean) => (at(step, isTm)[0] - at(-step, isTm)[0]) / (2 * step);
      const [tm, tmSlope, tmLoss, te, teSlope, teLoss] = spectrum.slice(n * HARMONIC.stride);
      const ratios = [
        tm / at(0, true)[0],
        tmSlope / slope(true),
        -tmLoss / at(0, true)[1],
        te / at(0, false)[0],
        -teSlope / slope(false),
        teLoss / at(0, false)[1],
      ];
      for (const ratio of ratios) expect(ratio).toBeCloseTo(1, 4);
    });
  },
);
