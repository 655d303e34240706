import { SPEED_OF_LIGHT, type Polarization, type Stack } from '@fss-stack/core';
import { transformAlong, type Basis } from '../sheets/basis.js';
import { wavenumber } from '../spectrum/nodes.js';
import type { Spectrum } from './kernels.js';
import type { Lattice } from './structure.js';
import { relativeShift, type Symmetry } from './symmetry.js';

/** A higher harmonic that travels in the half-space on one side. */
export interface Lobe {
  readonly m: number;
  readonly n: number;
  readonly side: 1 | -1;
}

/** The grating lobes of a lattice at one frequency. */
export function lobesOf(
  stack: Stack,
  { period }: Lattice,
  { transverse, direction }: Symmetry,
  frequencyHz: number,
): Lobe[] {
  const kappa = (frequencyHz * period) / SPEED_OF_LIGHT;
  const offset = kappa * transverse;
  const lobes: Lobe[] = [];
  for (const side of [-1, 1] as const) {
    const medium = side < 0 ? stack.incident : stack.exit;
    if (medium === 'ground') continue;
    const radius = kappa * Math.sqrt(medium.permittivity);
    const most = Math.floor(radius + offset);
    for (let m = -most; m <= most; m++) {
      for (let n = -most; n <= most; n++) {
        const kSquared = (m + offset * direction[0]) ** 2 + (n + offset * direction[1]) ** 2;
        if ((m !== 0 || n !== 0) && kSquared < radius * radius) lobes.push({ m, n, side });
      }
    }
  }
  return lobes;
}

/**
 * The amplitude that each basis function of a sheet gives one polarisation of harmonic (m, n), before
 * any shift.
 *
 * @param plane The unit vector of the harmonic's plane of incidence.
 */
export function projection(
  { sheets, axes }: Spectrum,
  index: number,
  basis: Basis,
  harmonic: { m: number; n: number; plane: readonly [number, number]; polarization: Polarization },
): Float64Array {
  const { sheet, formulation } = sheets[index];
  const { m, n, plane, polarization } = harmonic;
  const [x, y] = polarization === 'TM' ? plane : [-plane[1], plane[0]];
  const k = [wavenumber(axes[0], m), wavenumber(axes[1], n)] as const;
  // A hole's basis spans ẑ × E.
  return transformAlong(
    basis,
    sheet.ratio,
    k,
    formulation.unknown === 'current' ? [x, y] : [-y, x],
  );
}

/**
 * The complex row, over all unknowns, whose product with a solution is the wave that leaves in one
 * polarisation of a lobe. Its squared magnitude is that wave's power.
 */
export function lobeRow(
  spectrum: Spectrum,
  bases: readonly Basis[],
  { m, n, side }: Lobe,
  polarization: Polarization,
): [re: number[], im: number[]] {
  const { sheets, axes, solver, places } = spectrum;
  const [kx, ky] = [wavenumber(axes[0], m), wavenumber(axes[1], n)];
  const k = Math.hypot(kx, ky);
  solver.setHarmonic(k * k);
  solver.setPolarization(polarization === 'TM');
  solver.halfSpace(side);
  const rootResistance = Math.sqrt(Math.max(0, -solver.im));
  const row: [number[], number[]] = [[], []];
  sheets.forEach((sheet, index) => {
    solver.launch(places[index], side);
    const end = side > 0 ? solver.line.elements.length : -1;
    for (let element = places[index] + side; element !== end; element += side) {
      solver.pass(element, side);
    }
    const turns = m * relativeShift(sheets[0], sheet, 0) + n * relativeShift(sheets[0], sheet, 1);
    const cos = rootResistance * Math.cos(2 * Math.PI * turns);
    const sin = rootResistance * Math.sin(2 * Math.PI * turns);
    const harmonic = { m, n, plane: [kx / k, ky / k] as const, polarization };
    for (const amplitude of projection(spectrum, index, bases[index], harmonic)) {
      row[0].push(amplitude * (solver.re * cos - solver.im * sin));
      row[1].push(amplitude * (solver.re * sin + solver.im * cos));
    }
  });
  return row;
}
