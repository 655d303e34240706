import { elementScattering } from '@fss-stack/cascade';
import {
  complex,
  impedancePort,
  junctionScattering,
  mediumAt,
  normalIndex,
  SPEED_OF_LIGHT,
  transverseIndex,
  VACUUM_IMPEDANCE,
  vacuumWavenumber,
  wavePort,
} from '@fss-stack/core';
import type { Complex, Incidence, Medium, Polarization, Slab, SMatrix } from '@fss-stack/core';
import { isDispersive, metalImpedances } from '@fss-stack/core/internal';
import { FOIL, Foil, reactanceOf } from '../floquet/foil.js';
import { isFilm, slabOf, surfaceReactance, type SortedStack } from '../floquet/structure.js';

/** Where each entry of a two-port lies among its `stride` numbers, real part first. */
export const SECTION = { s11: 0, s21: 2, s12: 4, s22: 6, stride: 8 } as const;

/** Writes a two-port at a frequency. */
type SectionElement = (frequencyHz: number, out: Float64Array) => void;

function write({ s11, s21, s12, s22 }: SMatrix, out: Float64Array): void {
  out.set([...s11, ...s21, ...s12, ...s22]);
}

function fixed(matrix: SMatrix): SectionElement {
  const values = new Float64Array(SECTION.stride);
  write(matrix, values);
  return (_, out) => {
    for (let at = 0; at < SECTION.stride; at++) out[at] = values[at];
  };
}

/** An element that depends on a medium. It is made anew at each frequency only if the medium changes. */
function inMedium(
  medium: Medium | 'ground',
  elementAt: (hz: number) => SectionElement,
): SectionElement {
  if (medium === 'ground' || !isDispersive(medium)) return elementAt(0);
  return (hz, out) => elementAt(hz)(hz, out);
}

/** Airy's sum, with r the reflection from vacuum's impedance at one face and P the one-way passage. */
function slabElement(
  slab: Slab,
  transverse: number,
  polarization: Polarization,
  atHz: number,
): SectionElement {
  const exact = normalIndex(slab, transverse, polarization, atHz);
  const { permittivity, permeability } = mediumAt(slab, atHz);
  // At cut-off the sum is 0/0, and a kz of 1e-7 differs from that limit by its square.
  const index: Complex = complex.magnitude(exact) < 1e-7 ? [1e-7, 0] : exact;
  const [e, h] = polarization === 'TE' ? [permeability, index] : [index, permittivity];
  const [rRe, rIm] = complex.divide(complex.subtract(e, h), complex.add(e, h));
  const [r2Re, r2Im] = complex.multiply([rRe, rIm], [rRe, rIm]);
  return (frequencyHz, out) => {
    const length = vacuumWavenumber(frequencyHz) * slab.thickness;
    const size = index[1] === 0 ? 1 : Math.exp(index[1] * length);
    const pRe = size * Math.cos(index[0] * length);
    const pIm = -size * Math.sin(index[0] * length);
    const p2Re = pRe * pRe - pIm * pIm;
    const p2Im = 2 * pRe * pIm;
    const loopRe = 1 - r2Re * p2Re + r2Im * p2Im;
    const loopIm = -r2Re * p2Im - r2Im * p2Re;
    const scale = 1 / (loopRe * loopRe + loopIm * loopIm);
    const backRe = rRe * (1 - p2Re) + rIm * p2Im;
    const backIm = rIm * (1 - p2Re) - rRe * p2Im;
    const onRe = pRe * (1 - r2Re) + pIm * r2Im;
    const onIm = pIm * (1 - r2Re) - pRe * r2Im;
    out[0] = out[6] = (backRe * loopRe + backIm * loopIm) * scale;
    out[1] = out[7] = (backIm * loopRe - backRe * loopIm) * scale;
    out[2] = out[4] = (onRe * loopRe + onIm * loopIm) * scale;
    out[3] = out[5] = (onIm * loopRe - onRe * loopIm) * scale;
  };
}

/** Writes a reactance in series, or with `sign` −1 a susceptance across the line. */
function writeImmittance(re: number, im: number, sign: 1 | -1, out: Float64Array): void {
  // S21 is 2/(2 + jx).
  const scale = 2 / ((2 - im) ** 2 + re * re);
  out[2] = out[4] = scale * (2 - im);
  out[3] = out[5] = -scale * re;
  out[0] = out[6] = sign * (1 - out[2]);
  out[1] = out[7] = -sign * out[3];
}

/** No current passes between the faces of a plate, but for that of the sheet matrix. */
const WALL: SMatrix = { s11: complex.ONE, s21: complex.ZERO, s12: complex.ZERO, s22: complex.ONE };

/** Appends the two-port `b` to the one at `at` in `a`: Redheffer's star product, in place. */
function append(a: Float64Array, at: number, b: Float64Array): void {
  const loopRe = 1 - a[at + 6] * b[0] + a[at + 7] * b[1];
  const loopIm = -a[at + 6] * b[1] - a[at + 7] * b[0];
  // Two walls face to face close a loop that nothing enters.
  const scale = 1 / (loopRe * loopRe + loopIm * loopIm || 1);
  const onRe = (a[at + 2] * loopRe + a[at + 3] * loopIm) * scale;
  const onIm = (a[at + 3] * loopRe - a[at + 2] * loopIm) * scale;
  const backRe = (b[4] * loopRe + b[5] * loopIm) * scale;
  const backIm = (b[5] * loopRe - b[4] * loopIm) * scale;
  const outRe = a[at + 4];
  const outIm = a[at + 5];
  const echoRe = b[0] * onRe - b[1] * onIm;
  const echoIm = b[0] * onIm + b[1] * onRe;
  const returnRe = a[at + 6] * backRe - a[at + 7] * backIm;
  const returnIm = a[at + 6] * backIm + a[at + 7] * backRe;
  a[at] += outRe * echoRe - outIm * echoIm;
  a[at + 1] += outRe * echoIm + outIm * echoRe;
  a[at + 2] = b[2] * onRe - b[3] * onIm;
  a[at + 3] = b[2] * onIm + b[3] * onRe;
  a[at + 4] = outRe * backRe - outIm * backIm;
  a[at + 5] = outRe * backIm + outIm * backRe;
  a[at + 6] = b[6] + b[2] * returnRe - b[3] * returnIm;
  a[at + 7] = b[7] + b[2] * returnIm + b[3] * returnRe;
}

/**
 * The two-ports that the fundamental harmonic meets before, between and after the patterned sheets.
 * The stack's own ports lie at the two ends; every other port is referenced to vacuum's impedance.
 */
export class Sections {
  /** The two-ports at the last frequency asked for. */
  readonly values: Float64Array;
  /** The power that a wave of amplitude 1 carries into the exit medium, at that frequency. */
  exitPower = 0;
  /** By patterned sheet: its network, if it is a foil. */
  readonly networks: Float64Array[] = [];
  private readonly transverse: number;
  private readonly elements: SectionElement[][];
  private readonly element = new Float64Array(SECTION.stride);

  constructor(
    private readonly structure: SortedStack,
    incidence: Incidence,
    private readonly polarization: Polarization,
  ) {
    const { stack, sheets } = structure;
    const transverse = (this.transverse = transverseIndex(stack.incident, incidence));
    const vacuum = impedancePort([VACUUM_IMPEDANCE, 0]);
    let current = [
      fixed(junctionScattering(wavePort(stack.incident, transverse, polarization), vacuum)),
    ];
    this.elements = [current];
    stack.layers.forEach((layer, index) => {
      const own = sheets.at(this.elements.length - 1);
      const slab = isFilm(layer) ? undefined : slabOf(layer);
      if (own?.layer === index) {
        const network = new Float64Array(FOIL.stride);
        const part =
          (at: number, sign: 1 | -1): SectionElement =>
          (_, out) =>
            writeImmittance(network[at], network[at + 1], sign, out);
        this.networks[own.node] = network;
        if (own.foil) current.push(part(FOIL.arm, 1), part(FOIL.shunt, -1));
        if (own.face) this.elements.push([fixed(WALL)]);
        this.elements.push((current = own.foil ? [part(FOIL.arm, 1)] : []));
      } else if (slab) {
        current.push(inMedium(slab, (hz) => slabElement(slab, transverse, polarization, hz)));
      } else if (layer.kind === 'lumped' || layer.kind === 'touchstone') {
        current.push((hz, out) => {
          write(elementScattering(stack, index, hz, incidence, polarization), out);
        });
      } else if (isFilm(layer)) {
        const face: SectionElement = (hz, out) =>
          writeImmittance(...reactanceOf(metalImpedances(layer, hz).face), 1, out);
        const through: SectionElement = (hz, out) => {
          const admittance = complex.divide([0, -1], surfaceReactance({ sheet: layer }, hz));
          write(junctionScattering(vacuum, vacuum, admittance), out);
        };
        current.push(...(layer.thickness ? [face, through, face] : [through]));
      }
    });
    current.push(
      inMedium(stack.exit, (hz) => {
        const exit = wavePort(stack.exit, transverse, polarization, hz);
        this.exitPower = exit.power;
        return fixed(junctionScattering(vacuum, exit));
      }),
    );
    this.values = new Float64Array(this.elements.length * SECTION.stride);
  }

  update(frequencyHz: number): void {
    const { values, element, elements } = this;
    for (const own of this.structure.sheets) {
      if (!own.foil) continue;
      // In units of the wavelength, where k is the transverse index.
      const period = SPEED_OF_LIGHT / frequencyHz;
      const foil = new Foil(own.sheet, own.foil, period, frequencyHz);
      foil.write(this.transverse ** 2, this.polarization === 'TM', this.networks[own.node], true);
    }
    for (let section = 0, at = 0; section < elements.length; section++, at += SECTION.stride) {
      for (let offset = 0; offset < SECTION.stride; offset++) values[at + offset] = 0;
      values[at + SECTION.s21] = values[at + SECTION.s12] = 1;
      for (const evaluate of elements[section]) {
        evaluate(frequencyHz, element);
        append(values, at, element);
      }
    }
  }
}
