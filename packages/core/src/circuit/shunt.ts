import { add, type Complex, divide, isZero, ONE, scale, ZERO } from '../complex.js';
import { SPEED_OF_LIGHT, VACUUM_IMPEDANCE, vacuumWavenumber } from '../waves.js';
import { metalImpedances } from '../metal.js';
import { SHEET_SHAPES } from '../sheets.js';
import type { LumpedCircuit, LumpedLayer, Sheet } from '../stack.js';

/**
 * A sheet or a lumped layer as a circuit across the line, with impedances over Z0 and frequency as
 * k0: theory.md (6). With P = terms[0] + terms[1]·k0² + terms[2]·k0⁴ + terms[3]·k0⁶, its reactive part has the
 * impedance (`series`) or the admittance (`parallel`) P/(j·k0).
 */
export interface Shunt {
  readonly topology: 'series' | 'parallel';
  /** Only the first two may have an imaginary part. */
  readonly terms: readonly [Complex, Complex, Complex, Complex];
  /** In series with the reactive part. */
  readonly resistance: number;
  /** Times (1 + j)·√k0, it is in series too. */
  readonly skin: number;
}

/** The mutual admittance of two sheets over that of vacuum: (m0 + m1·k0² + m2·k0⁴)/(j·k0). */
export type Coupling = readonly [m0: number, m1: number, m2: number];

/** The circuit of a sheet within a stack. */
export interface SheetElement {
  readonly shunt: Shunt;
  /** With the next sheet, where only slabs lie between the two. */
  readonly coupling?: Coupling;
}

/** The same while it is put together, without the loss of its metal. */
export interface CoupledSheet {
  terms: Shunt['terms'];
  coupling: Coupling | undefined;
}

const NO_TERMS = [ZERO, ZERO, ZERO, ZERO] as const;

/** A shunt that draws no current. */
export const OPEN: Shunt = { topology: 'parallel', terms: NO_TERMS, resistance: 0, skin: 0 };

/** The admittance over that of vacuum, at k0 in radians per metre. Infinite for a short. */
export function shuntAdmittance(shunt: Shunt, k0: number): Complex {
  const sum = shunt.terms.reduceRight((higher, term) => add(scale(higher, k0 * k0), term), ZERO);
  const reactive: Complex = [sum[1] / k0, -sum[0] / k0];
  if (shunt.topology === 'parallel' && isZero(reactive)) return ZERO;
  const skin = shunt.skin * Math.sqrt(k0);
  const impedance = add(shunt.topology === 'series' ? reactive : divide(ONE, reactive), [
    shunt.resistance + skin,
    skin,
  ]);
  return isZero(impedance) ? [Infinity, 0] : divide(ONE, impedance);
}

/** Whether a metal's impedance is other than a constant, or a bare skin's √f. */
export function hasShapedLoss({
  conductivity,
  thickness,
  roughness,
  relaxationTime,
}: Sheet): boolean {
  return conductivity !== undefined && [thickness, roughness, relaxationTime].some(Boolean);
}

/** The two parts of a metal's impedance, over Z0. Unless it is plain, they hold at one frequency. */
function lossOf(sheet: Sheet, frequencyHz?: number): Pick<Shunt, 'resistance' | 'skin'> {
  if (frequencyHz === undefined || !hasShapedLoss(sheet)) {
    const { resistance = 0, conductivity = Infinity } = sheet;
    return {
      resistance: resistance / VACUUM_IMPEDANCE,
      skin: 1 / Math.sqrt(2 * conductivity * VACUUM_IMPEDANCE),
    };
  }
  const { face, through } = metalImpedances(sheet, frequencyHz);
  const [re, im] = scale(add(face, through), 1 / VACUUM_IMPEDANCE);
  return { resistance: re - im, skin: im / Math.sqrt(vacuumWavenumber(frequencyHz)) };
}

/** The shunt of a sheet whose pattern has the given `terms`, with the loss of its metal added. */
export function sheetShunt(sheet: Sheet, terms: Shunt['terms'], frequencyHz?: number): Shunt {
  const shape = SHEET_SHAPES[sheet.kind];
  const { resistance, skin } = lossOf(sheet, frequencyHz);
  const squares = shape.squares(sheet.ratio);
  // A square too small for floating point leaves no islands, or a mesh without holes.
  const vanishes = !shape.isSolid(sheet) && !Number.isFinite(terms[0][0]);
  if (shape.isEmpty(sheet) || (vanishes && shape.topology === 'series')) return OPEN;
  const isSolid = shape.isSolid(sheet) || vanishes;
  return {
    topology: isSolid ? 'series' : shape.topology,
    terms: isSolid ? NO_TERMS : terms,
    resistance: squares * resistance,
    skin: squares * skin,
  };
}

/** The branches of a lumped layer, which lie side by side across the line. */
export function lumpedShunts(layer: LumpedLayer): Shunt[] {
  const branch = (ohms = 0, henries = 0, farads = Infinity): Shunt =>
    farads === 0
      ? OPEN
      : {
          topology: 'series',
          terms: [
            [1 / (farads * SPEED_OF_LIGHT * VACUUM_IMPEDANCE), 0],
            [(-henries * SPEED_OF_LIGHT) / VACUUM_IMPEDANCE, 0],
            ZERO,
            ZERO,
          ],
          resistance: ohms / VACUUM_IMPEDANCE,
          skin: 0,
        };
  const { resistance, inductance, capacitance } = layer;
  if (layer.topology === 'series') return [branch(resistance, inductance, capacitance)];
  return [
    ...(resistance === undefined ? [] : [branch(resistance)]),
    ...(inductance === undefined ? [] : [branch(0, inductance)]),
    ...(capacitance === undefined ? [] : [branch(0, 0, capacitance)]),
  ];
}

/** The impedance of a circuit over that of vacuum. Its real part is infinite where it is open. */
export function circuitImpedance(circuit: LumpedCircuit, frequencyHz: number): Complex {
  const admittance = lumpedShunts({ ...circuit, kind: 'lumped' })
    .map((shunt) => shuntAdmittance(shunt, vacuumWavenumber(frequencyHz)))
    .reduce(add, ZERO);
  if (admittance[0] === Infinity) return ZERO;
  return isZero(admittance) ? [Infinity, 0] : divide(ONE, admittance);
}
