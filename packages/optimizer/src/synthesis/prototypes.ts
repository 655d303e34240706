import { SHEET_SHAPES, vacuumWavenumber, type SheetKind } from '@fss-stack/core';
import type { Passband } from './passbands.js';
import type { Part, SheetPart, Sketch } from './sketch.js';

/** What a prototype is to be made of. */
export interface Build {
  readonly sheets: number;
  readonly period: number;
  /** The slab option, its permittivity, and its thickness where the prototype leaves that open. */
  readonly option: number;
  readonly permittivity: number;
  readonly thickness: number;
  /** The permittivity outside the stack. */
  readonly outside: number;
}

/** The elements g₀ … gₙ₊₁ of the Chebyshev low-pass ladder whose largest |S11/S21|² is `ripple`. */
export function chebyshevElements(order: number, ripple: number): number[] {
  const beta = 2 * Math.asinh(1 / Math.sqrt(ripple));
  const gamma = Math.sinh(beta / (2 * order));
  const a = (k: number): number => Math.sin(((2 * k - 1) * Math.PI) / (2 * order));
  const b = (k: number): number => gamma ** 2 + Math.sin((k * Math.PI) / order) ** 2;
  const g = [1, (2 * a(1)) / gamma];
  for (let k = 2; k <= order; k++) g.push((4 * a(k - 1) * a(k)) / (b(k - 1) * g[k - 1]));
  return [...g, order % 2 === 1 ? 1 : 1 / Math.tanh(beta / 4) ** 2];
}

/** Turns susceptances, over the slabs' admittance, and angles at one frequency into sheets and slabs. */
class Cutter {
  private readonly wavenumber: number;
  /** The impedance outside the stack over that of the slabs. */
  readonly port: number;

  constructor(
    private readonly build: Build,
    frequencyHz: number,
  ) {
    this.wavenumber = vacuumWavenumber(frequencyHz) * Math.sqrt(build.permittivity);
    this.port = Math.sqrt(build.permittivity / build.outside);
  }

  angleOf(thickness: number): number {
    return this.wavenumber * thickness;
  }

  slab(angle: number): Part {
    return { kind: 'slab', option: this.build.option, thickness: angle / this.wavenumber };
  }

  /** The sheet with this magnitude of susceptance, by the static C or L of its shape. */
  sheet(kind: SheetKind, susceptance: number, index: number): SheetPart {
    const { sheets, period } = this.build;
    const { topology, polarizability } = SHEET_SHAPES[kind];
    const sides = index === 0 || index === sheets - 1 ? 1 + this.port ** -2 : 2;
    const wanted =
      (topology === 'series' ? susceptance / sides : 2 / susceptance) / this.angleOf(period);
    let [low, high] = [0, 1];
    while (high - low > 1e-6) {
      const middle = (low + high) / 2;
      if (polarizability(middle) < wanted) low = middle;
      else high = middle;
    }
    return { kind, ratio: (low + high) / 2 };
  }
}

/** A longer line than this stops being an inductor too soon above the cut-off. In radians. */
const LONGEST_INDUCTOR = 1;

/**
 * The ladder of order 2n − 1 in n capacitive sheets. Each series inductor is a short slab, whose own
 * capacitance is taken off the sheets beside it.
 */
export function lowPassLadder(pass: Passband, kind: SheetKind, build: Build): Sketch {
  const g = chebyshevElements(2 * build.sheets - 1, pass.ripple);
  const cutter = new Cutter(build, pass.toHz);
  const angle = (k: number): number =>
    k < 1 || k >= build.sheets
      ? 0
      : Math.asin(Math.min(Math.sin(LONGEST_INDUCTOR), g[2 * k] * cutter.port));
  const parts: Part[] = [];
  for (let k = 0; k < build.sheets; k++) {
    const whole = g[2 * k + 1] / cutter.port;
    const rest = whole - Math.tan(angle(k) / 2) - Math.tan(angle(k + 1) / 2);
    if (k > 0) parts.push(cutter.slab(angle(k)));
    parts.push(cutter.sheet(kind, Math.max(rest, 0.3 * whole), k));
  }
  return { period: build.period, parts, mirrored: false };
}

/** An inverter nearer to 1 than this would be no sheet at all. */
const WEAKEST_INVERTER = 0.9;

interface Chain {
  /** For each sheet, whether it is inductive. */
  readonly isInverter: readonly boolean[];
  /** The angle of a slab beside a capacitive sheet. */
  readonly short: number;
  readonly port: number;
}

/** K of each inductive sheet for a relative bandwidth, from the resonators' reactance slopes at `before`. */
function invertersOf(
  chain: Chain,
  before: readonly number[],
  width: number,
  ripple: number,
): number[] {
  const { isInverter, short, port } = chain;
  const last = isInverter.length - 1;
  const slopes: number[] = [];
  let outerQ: number | undefined;
  const resonatorsUpTo = isInverter.map((inverts, k) => {
    if (inverts && isInverter[k - 1]) slopes.push(Math.PI / 2);
    if (inverts) return slopes.length;
    const arms = [k - 1, k + 1]
      .filter((side) => side >= 0 && side <= last)
      .map((side) => short + Math.atan(before[side]));
    slopes.push(arms.reduce((sum, angle) => sum + angle / 2 + Math.sin(2 * angle) / 4, 0));
    // On an outer face, the slab sets the loaded Q, and so the bandwidth.
    if (arms.length === 1) outerQ ??= (port * slopes[slopes.length - 1]) / Math.sin(arms[0]) ** 2;
    return slopes.length;
  });
  const g = chebyshevElements(Math.max(1, slopes.length), ripple);
  const span = outerQ ? g[1] / outerQ : width;
  const level = (i: number): number =>
    (i < 1 || i > slopes.length ? port : span * slopes[i - 1]) / g[i];
  return resonatorsUpTo.map((i, k) =>
    isInverter[k] ? Math.min(WEAKEST_INVERTER, Math.sqrt(level(i) * level(i + 1))) : 0,
  );
}

/**
 * A chain of coupled resonators, from an order of sheets in which no two capacitive ones are
 * neighbours. An inductive sheet of reactance X = K/(1 − K²) is an impedance inverter K, and
 * lengthens the line on each side by atan K. Between two inverters lies a resonator: a slab that
 * makes up half a wave, or two short slabs and the capacitive sheet that tunes them. A capacitive
 * sheet on an outer face is half of such a resonator, which the space outside loads directly.
 */
export function coupledResonators(
  pass: Passband,
  kinds: readonly SheetKind[],
  build: Build,
): Sketch {
  const centreHz = Math.sqrt(pass.fromHz * pass.toHz);
  const cutter = new Cutter(build, centreHz);
  const short = Math.min(1.2, cutter.angleOf(build.thickness));
  const isInverter = kinds.map((kind) => SHEET_SHAPES[kind].topology === 'parallel');
  const last = kinds.length - 1;

  const chain = { isInverter, short, port: cutter.port };
  const width = Math.max(0.01, (pass.toHz - pass.fromHz) / centreHz);
  // The inverters lengthen the resonators that they are computed from.
  let inverters = kinds.map(() => 0);
  for (let round = 0; round < 20; round++)
    inverters = invertersOf(chain, inverters, width, pass.ripple);

  const tuning = (k: number): number =>
    k < 0 || k > last ? 0 : 1 / Math.tan(short + Math.atan(inverters[k]));
  const parts = kinds.flatMap((kind, k): Part[] => {
    const susceptance = isInverter[k]
      ? 1 / inverters[k] - inverters[k]
      : tuning(k - 1) + tuning(k + 1);
    const sheet = cutter.sheet(kind, Math.max(0.05, susceptance), k);
    if (k === last) return [sheet];
    const halfWave = Math.PI - Math.atan(inverters[k]) - Math.atan(inverters[k + 1]);
    return [sheet, cutter.slab(isInverter[k] && isInverter[k + 1] ? halfWave : short)];
  });
  return { period: build.period, parts, mirrored: false };
}
