import {
  complex,
  type Complex,
  impedancePort,
  junctionScattering,
  type Port,
  type Shunt,
  shuntAdmittance,
  type SMatrix,
  VACUUM_IMPEDANCE,
  vacuumWavenumber,
} from '@fss-stack/core';
import { join } from './cascade.js';
import { type Line, lineAbcd, type ScaledAbcd } from './line.js';

const { add, divide, scale, subtract } = complex;

/** One element of a {@link Ladder}. */
export type Rung =
  | { readonly kind: 'shunt'; readonly shunt: Shunt }
  | { readonly kind: 'line'; readonly line: Line }
  | { readonly kind: 'data'; readonly scattering: (frequencyHz: number) => SMatrix };

/** A stack as a circuit, for one incidence and polarisation. */
export interface Ladder {
  readonly entry: Port;
  readonly rungs: readonly Rung[];
  readonly exit: Port;
}

/** The reference between rungs. It is real, so no passive rung has an entry above 1. */
export const VACUUM_PORT: Port = /* @__PURE__ */ impedancePort([VACUUM_IMPEDANCE, 0]);

/** The S matrix of a reciprocal two-port between vacuum ports. */
export function scaledScattering({ a, b, c, d, scale: factor }: ScaledAbcd): SMatrix {
  const total = add(add(a, d), add(b, c));
  const through = divide(scale(factor, 2), total);
  return {
    s11: divide(add(subtract(b, c), subtract(a, d)), total),
    s21: through,
    s12: through,
    s22: divide(subtract(subtract(b, c), subtract(a, d)), total),
  };
}

/** The S matrix of an admittance across the line, between vacuum ports. */
export function shuntScattering(admittance: Complex): SMatrix {
  return junctionScattering(VACUUM_PORT, VACUUM_PORT, admittance);
}

function rungScattering(rung: Rung, frequencyHz: number): SMatrix {
  const k0 = vacuumWavenumber(frequencyHz);
  switch (rung.kind) {
    case 'shunt':
      return shuntScattering(shuntAdmittance(rung.shunt, k0));
    case 'line':
      return scaledScattering(lineAbcd(rung.line, k0));
    case 'data':
      return rung.scattering(frequencyHz);
  }
}

/** The S matrix of a ladder by star products: slow, plain, and finite for every passive ladder. */
export function ladderScattering(ladder: Ladder, frequencyHz: number): SMatrix {
  return [
    junctionScattering(ladder.entry, VACUUM_PORT),
    ...ladder.rungs.map((rung) => rungScattering(rung, frequencyHz)),
    junctionScattering(VACUUM_PORT, ladder.exit),
  ].reduce(join);
}
