// Two sheets that see each other through a third: theory.md, "Three neighbours".
import { SHEET_SHAPES } from '../sheets.js';
import type { Sheet } from '../stack.js';
import { evaluate } from './fit.js';
import type { NeighbourView, Pair } from './pair.js';
import type { StaticSlab, Tilt } from './sheet.js';
import type { Coupling, CoupledSheet, Shunt } from './shunt.js';

/** The outer sheets are left uncoupled where less of the first harmonic crosses both gaps. */
export const LEAST_DECAY = 3e-3;
/** A line's inductance vanishes where TM is cut off, and is kept above this share. */
const LEAST_TM_INDUCTANCE = 0.05;

/** The first three terms of a power series in k0². An admittance is such a series over j·k0. */
type Series = Coupling;

const NONE: Series = [0, 0, 0];
const UNIT: Series = [1, 0, 0];

function product(a: Series, b: Series): Series {
  return [a[0] * b[0], a[0] * b[1] + a[1] * b[0], a[0] * b[2] + a[1] * b[1] + a[2] * b[0]];
}

function quotient(a: Series, b: Series): Series {
  const first = a[0] / b[0];
  const second = (a[1] - first * b[1]) / b[0];
  return [first, second, (a[2] - first * b[2] - second * b[1]) / b[0]];
}

/** a + factor · b. */
function plus(a: Series, b: Series, factor = 1): Series {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

const isSeries = ({ kind }: Sheet): boolean => SHEET_SHAPES[kind].topology === 'series';

function admittanceOf(sheet: Sheet, terms: Shunt['terms']): Series {
  const sum: Series = [terms[0][0], terms[1][0], terms[2][0]];
  return isSeries(sheet) ? quotient([0, -1, 0], sum) : sum;
}

/** The terms of a sheet with a lossless admittance beside it, which for a patch has no inductive part. */
function withAdmittance(sheet: Sheet, terms: Shunt['terms'], added: Series): Shunt['terms'] {
  const [p0, p1, p2, p3] = terms;
  if (!isSeries(sheet)) {
    return [[p0[0] + added[0], p0[1]], [p1[0] + added[1], p1[1]], [p2[0] + added[2], 0], p3];
  }
  // P becomes P/g, with g = 1 − P · added/k0².
  const g0 = 1 - p0[0] * added[1];
  const g1 = -p0[0] * added[2] - p1[0] * added[1];
  const g2 = -p1[0] * added[2] - p2[0] * added[1];
  const g3 = -p2[0] * added[2] - p3[0] * added[1];
  const q = quotient([p0[0], p1[0], p2[0]], [g0, g1, g2]);
  const q3 = (p3[0] - q[0] * g3 - q[1] * g2 - q[2] * g1) / g0;
  return [
    [q[0], p0[1] / g0 ** 2],
    [q[1], p1[1] / g0 ** 2],
    [q[2], 0],
    [q3, 0],
  ];
}

/** Some slabs and the coupling across them as a Π network: its impedance over j·k0, and each shunt. */
function piNetwork(
  slabs: readonly StaticSlab[],
  coupling: Series,
  { transverse2, polarization }: Tilt,
): { impedance: Series; shunt: Series } {
  let inductance = 0;
  let capacitance = 0;
  for (const { medium, thickness } of slabs) {
    const { permittivity, reluctivity, stretch } = medium;
    const isTm = polarization === 'TM';
    const share = isTm ? 1 - (transverse2 * reluctivity * stretch) / permittivity : 1;
    inductance += (thickness / reluctivity) * Math.max(LEAST_TM_INDUCTANCE, share);
    capacitance += thickness * (permittivity * stretch - (isTm ? 0 : transverse2 * reluctivity));
  }
  const delay2 = inductance * capacitance;
  const line: Series = [inductance, (-inductance * delay2) / 6, (inductance * delay2 ** 2) / 120];
  return {
    impedance: quotient(line, plus(UNIT, product(coupling, line), -1)),
    shunt: plus(coupling, [0, 1 / 2, delay2 / 24], -capacitance),
  };
}

/** One outer sheet's factor on each term of the coupling. All are 1 where the middle one has no metal. */
function passedBy({ neighbour, fit, basis }: NeighbourView): Series {
  const metal = SHEET_SHAPES[neighbour.kind].metalShare(neighbour);
  // A slit between patches lets more through than a hole of the same area.
  const open = isSeries(neighbour) ? Math.sqrt(1 - metal) : 1 - metal;
  const passed = (coefficients: readonly number[]): number =>
    open * (1 + metal * evaluate(coefficients, basis));
  return [passed(fit.passes0), passed(fit.passes1), passed(fit.passes2)];
}

/** Three sheets in a row, of which the outer two are coupled. */
export interface Triple {
  /** The index of the middle sheet. */
  readonly middle: number;
  /** The slabs before it, and those after it. */
  readonly gaps: readonly [readonly StaticSlab[], readonly StaticSlab[]];
  readonly mutual: (tilt: Tilt) => Coupling;
}

/** What the middle sheet of two pairs leaves of the coupling that the outer ones have without it. */
export function screened(near: Pair, far: Pair, direct: Triple['mutual']): Triple['mutual'] {
  const fade = (1 - LEAST_DECAY / (near.decay * far.decay)) ** 2;
  const [ofFirst, ofLast] = [passedBy(near.forward), passedBy(far.backward)];
  return (tilt) => {
    const terms = direct(tilt);
    const term = (n: number): number => fade * ofFirst[n] * ofLast[n] * terms[n];
    return [term(0), term(1), term(2)];
  };
}

/**
 * A cascade cannot bridge a sheet. So the coupling across each triple becomes the changes to its outer
 * shunts and to the couplings of its gaps that scatter alike: theory.md (20).
 */
export function withTriples(
  circuits: readonly CoupledSheet[],
  sheets: readonly Sheet[],
  triples: readonly Triple[],
  tilt: Tilt,
): CoupledSheet[] {
  const shunts = circuits.map(() => NONE);
  const couplings = circuits.map(({ coupling }) => coupling);
  for (const { middle, gaps, mutual } of triples) {
    const before = piNetwork(gaps[0], circuits[middle - 1].coupling ?? NONE, tilt);
    const after = piNetwork(gaps[1], circuits[middle].coupling ?? NONE, tilt);
    const total = plus(before.impedance, after.impedance);
    const [a, b] = [quotient(before.impedance, total), quotient(after.impedance, total)];
    const own = admittanceOf(sheets[middle], circuits[middle].terms);
    const shunt = plus(own, plus(before.shunt, after.shunt));
    const bridge = mutual(tilt);
    const across = product(bridge, plus(UNIT, product(shunt, product(a, after.impedance))));
    const strength = product(across, total);
    const change = (outer: number, gap: number, share: Series): void => {
      const coupling = product(across, plus(UNIT, product(strength, share), 1 / 2));
      couplings[gap] = plus(couplings[gap] ?? NONE, coupling);
      const unevenness = plus(UNIT, product(strength, plus(UNIT, share, -2)), -1 / 2);
      shunts[outer] = plus(shunts[outer], product(product(bridge, share), unevenness), -2);
    };
    change(middle - 1, middle - 1, b);
    change(middle + 1, middle, a);
  }
  return circuits.map(({ terms }, i) => ({
    terms: shunts[i] === NONE ? terms : withAdmittance(sheets[i], terms, shunts[i]),
    coupling: couplings[i],
  }));
}
