import {
  complex,
  impedancePort,
  InputError,
  junctionScattering,
  mediumAt,
  NORMAL_INCIDENCE,
  normalIndex,
  shuntAdmittance,
  transverseIndex,
  VACUUM_IMPEDANCE,
  vacuumWavenumber,
  validateStack,
  validateWave,
} from '@fss-stack/core';
import type { Complex, Coupling, Incidence, Medium, Polarization } from '@fss-stack/core';
import type { Port, Sheet, Shunt, Slab, SMatrix } from '@fss-stack/core';
import { metalImpedances } from '@fss-stack/core/internal';
import { isFiniteComplex, join, type AbcdMatrix } from './two-port.js';

const { add, divide, isZero, multiply, ONE, scale, subtract, ZERO } = complex;

/** A slab as a transmission line for one polarisation, with impedances over Z0. */
export interface SlabLine {
  /** Its phase delay over k0, in metres. */
  readonly length: Complex;
  /** kz/k0. */
  readonly index: Complex;
  readonly impedance: Complex;
  readonly admittance: Complex;
}

/** An ABCD matrix with impedances over Z0, times `scale` so that no entry overflows. */
interface ScaledAbcd {
  readonly a: Complex;
  readonly b: Complex;
  readonly c: Complex;
  readonly d: Complex;
  readonly scale: Complex;
}

/** Replaces kz/k0 = 0, where sin(kz·h)/kz has a limit that this reaches to the last digit. */
const AT_CUT_OFF: Complex = [1e-30, 0];

/** The line of a slab, for a wave whose kt/k0 is `transverse`. A dispersive one needs a frequency. */
export function slabLine(
  slab: Slab,
  transverse: number,
  polarization: Polarization,
  frequencyHz?: number,
): SlabLine {
  const root = normalIndex(slab, transverse, polarization, frequencyHz);
  const kz = isZero(root) ? AT_CUT_OFF : root;
  const { permittivity, permeability } = mediumAt(slab, frequencyHz ?? 0);
  const admittance = polarization === 'TE' ? divide(kz, permeability) : divide(permittivity, kz);
  return {
    length: complex.scale(kz, slab.thickness),
    index: kz,
    impedance: divide(ONE, admittance),
    admittance,
  };
}

/** The line of another thickness of the same medium. */
export function resized({ index, impedance, admittance }: SlabLine, thickness: number): SlabLine {
  return { length: complex.scale(index, thickness), index, impedance, admittance };
}

/** The matrix of a line, scaled by its own attenuation: theory.md (11). */
function lineAbcd(line: SlabLine, k0: number): ScaledAbcd {
  const phase = k0 * line.length[0];
  const nepers = -k0 * line.length[1];
  const sinh = -Math.expm1(-2 * nepers) / 2;
  const cosh = 1 - sinh;
  const diagonal: Complex = [Math.cos(phase) * cosh, Math.sin(phase) * sinh];
  const jSine: Complex = [Math.cos(phase) * sinh, Math.sin(phase) * cosh];
  return {
    a: diagonal,
    b: multiply(jSine, line.impedance),
    c: multiply(jSine, line.admittance),
    d: diagonal,
    scale: [Math.exp(-nepers), 0],
  };
}

/** A slab, and the wave that crosses it. */
export interface SlabProblem {
  readonly slab: Omit<Slab, 'kind'>;
  readonly frequencyHz: number;
  /** The medium in which the angle is measured. Vacuum by default. */
  readonly incident?: Medium;
  /** Normal by default. */
  readonly incidence?: Incidence;
  /** TE by default. */
  readonly polarization?: Polarization;
}

function checkedLine(problem: SlabProblem): SlabLine {
  const { incident = { permittivity: 1 }, incidence = NORMAL_INCIDENCE } = problem;
  const { frequencyHz, polarization = 'TE' } = problem;
  const slab: Slab = { ...problem.slab, kind: 'slab' };
  validateStack({ incident, exit: incident, layers: [slab] });
  validateWave(frequencyHz, incidence, polarization);
  return slabLine(slab, transverseIndex(incident, incidence), polarization, frequencyHz);
}

/** The ABCD matrix of a slab: theory.md (11). One that is opaque to floating point is refused. */
export function slabAbcd(problem: SlabProblem): AbcdMatrix {
  const scaled = lineAbcd(checkedLine(problem), vacuumWavenumber(problem.frequencyHz));
  const growth = 1 / scaled.scale[0];
  const a = complex.scale(scaled.a, growth);
  const b = complex.scale(scaled.b, growth * VACUUM_IMPEDANCE);
  const c = complex.scale(scaled.c, growth / VACUUM_IMPEDANCE);
  if ([a, b, c].every(isFiniteComplex)) return { a, b, c, d: a };
  throw new InputError(
    'singular-conversion',
    'The slab is so opaque that its ABCD matrix overflows. Use slabScattering() and cascade().',
  );
}

/**
 * The S matrix of a slab with both ports normalised to the slab itself: a pure delay and decay, to
 * be cascaded between two results of `interfaceScattering`.
 */
export function slabScattering(problem: SlabProblem): SMatrix {
  const { length } = checkedLine(problem);
  const k0 = vacuumWavenumber(problem.frequencyHz);
  const through = complex.exp([k0 * length[1], -k0 * length[0]]);
  return { s11: complex.ZERO, s21: through, s12: through, s22: complex.ZERO };
}

/** A shunt, and the slabs that follow it. */
export interface Section {
  readonly shunt: Shunt;
  readonly lines: readonly SlabLine[];
  /** Between this shunt's sheet and the next one, across the lines. */
  readonly coupling?: Coupling;
}

/** A two-port known only by its S matrix between vacuum ports. */
export type DataSection = (frequencyHz: number) => SMatrix;

/** A stack as a circuit, for one incidence and polarisation. */
export interface Ladder {
  readonly entry: Port;
  readonly sections: readonly (Section | DataSection)[];
  readonly exit: Port;
}

/** The reference between sections. It is real, so no passive section has an entry above 1. */
export const VACUUM_PORT: Port = /* @__PURE__ */ impedancePort([VACUUM_IMPEDANCE, 0]);

/** The S matrix of a reciprocal two-port between vacuum ports. */
function scaledScattering({ a, b, c, d, scale: factor }: ScaledAbcd): SMatrix {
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

/** The S matrix of a solid layer of metal between vacuum ports, at its two faces. */
export function metalScattering(sheet: Sheet, frequencyHz: number): SMatrix {
  const impedances = metalImpedances(sheet, frequencyHz);
  const [face, through] = [impedances.face, impedances.through].map((ohms) =>
    scale(ohms, 1 / VACUUM_IMPEDANCE),
  );
  const a = add(face, through);
  return scaledScattering({ a, b: multiply(face, add(a, through)), c: ONE, d: a, scale: through });
}

const NO_LINE: ScaledAbcd = { a: ONE, b: ZERO, c: ZERO, d: ONE, scale: ONE };

function product(left: ScaledAbcd, right: ScaledAbcd): ScaledAbcd {
  return {
    a: add(multiply(left.a, right.a), multiply(left.b, right.c)),
    b: add(multiply(left.a, right.b), multiply(left.b, right.d)),
    c: add(multiply(left.c, right.a), multiply(left.d, right.c)),
    d: add(multiply(left.c, right.b), multiply(left.d, right.d)),
    scale: multiply(left.scale, right.scale),
  };
}

/** Adds a mutual admittance to Y12 and Y21 of a two-port: theory.md (19). */
function coupled(gap: ScaledAbcd, coupling: Coupling, k0: number): ScaledAbcd {
  const mutual: Complex = [
    0,
    -(coupling[0] + k0 ** 2 * (coupling[1] + k0 ** 2 * coupling[2])) / k0,
  ];
  const factor = subtract(gap.scale, multiply(mutual, gap.b));
  return { ...gap, c: add(gap.c, multiply(mutual, add(gap.scale, factor))), scale: factor };
}

function sectionScattering(section: Section | DataSection, frequencyHz: number): SMatrix {
  if (typeof section === 'function') return section(frequencyHz);
  const k0 = vacuumWavenumber(frequencyHz);
  const gap = section.lines.map((line) => lineAbcd(line, k0)).reduce(product, NO_LINE);
  return join(
    shuntScattering(shuntAdmittance(section.shunt, k0)),
    scaledScattering(section.coupling ? coupled(gap, section.coupling, k0) : gap),
  );
}

/** The S matrix of a ladder by star products: slow, plain, and finite for every passive ladder. */
export function ladderScattering(ladder: Ladder, frequencyHz: number): SMatrix {
  return [
    junctionScattering(ladder.entry, VACUUM_PORT),
    ...ladder.sections.map((section) => sectionScattering(section, frequencyHz)),
    junctionScattering(VACUUM_PORT, ladder.exit),
  ].reduce(join);
}
