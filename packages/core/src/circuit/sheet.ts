import { add, divide, ONE, scale, type Complex } from '../complex.js';
import type { Polarization } from '../model.js';
import { SHEET_SHAPES } from '../sheets.js';
import type { Shunt } from './shunt.js';
import type { Sheet } from '../stack.js';
import type { StaticMedium } from '../waves.js';
import { FITTED } from './coefficients.js';
import { evaluate, ratioBasis, stretched, type SheetFit } from './fit.js';

/**
 * The places of what one evanescent harmonic sees on one side of a plane, at low frequency: theory.md (15).
 * Its admittances are relative to those in vacuum, so `tm` is an effective permittivity. Slopes are the
 * sizes of their derivatives by (D/λ0)².
 */
export const HARMONIC = {
  tm: 0,
  tmSlope: 1,
  /** `tm` times its loss tangent. */
  tmLoss: 2,
  te: 3,
  teSlope: 4,
  /** `te` times its loss tangent. */
  teLoss: 5,
  /** 1/μ of the nearest medium. */
  reluctivity: 6,
  stride: 7,
} as const;

/** A slab as the harmonics see it. */
export interface StaticSlab {
  readonly medium: StaticMedium;
  readonly thickness: number;
}

/**
 * The harmonics that stand for all the others, in the order of {@link ORDERS}, each laid out as
 * {@link HARMONIC} says. As objects they took a tenth of a search's time to allocate.
 */
export type HarmonicLoading = readonly number[];

/** Their wavenumbers over 2π/D. The last one resolves films of about D/300. */
const ORDERS = [1, 2, 6, 24];

/** An admittance that is a short circuit for every purpose, and still finite. */
export const SHORT = 1e9;

/** The spectrum that looks into a half-space, or onto a ground plane. */
export function halfSpaceSpectrum(medium: StaticMedium | 'ground'): HarmonicLoading {
  const spectrum: number[] = [];
  for (const order of ORDERS) {
    if (medium === 'ground') {
      spectrum.push(SHORT, 0, 0, SHORT, 0, 0, 1);
      continue;
    }
    const { permittivity, lossTangent, reluctivity, magneticLossTangent, stretch } = medium;
    const slope = permittivity / (2 * order * order);
    const tmSlope = (permittivity * slope) / (stretch * reluctivity);
    spectrum.push(permittivity, tmSlope, permittivity * lossTangent);
    spectrum.push(reluctivity, slope * stretch, reluctivity * magneticLossTangent, reluctivity);
  }
  return spectrum;
}

const tanhOf = (echo: number): number => (1 - echo) / (1 + echo);

/** For each of {@link ORDERS}, tanh of a depth in periods over 2π. */
function tangentsOf(depth: number): number[] {
  const first = Math.exp(-2 * depth);
  const sixth = first * first * first * (first * first * first);
  const last = sixth * sixth * (sixth * sixth);
  return [tanhOf(first), tanhOf(first * first), tanhOf(sixth), tanhOf(last)];
}

/** The spectrum at the near face of a slab, given that at its far face: the line's input admittance. */
export function throughSlab(
  beyond: HarmonicLoading,
  slab: StaticSlab,
  period: number,
): HarmonicLoading {
  const { permittivity, lossTangent, reluctivity, magneticLossTangent, stretch } = slab.medium;
  const depth = (2 * Math.PI * slab.thickness) / period;
  const ofTe = tangentsOf(depth);
  const ofTm = stretch === 1 ? ofTe : tangentsOf(stretch * depth);
  const near = beyond.slice();
  for (let index = 0, at = 0; index < ORDERS.length; index++, at += HARMONIC.stride) {
    const order = ORDERS[index];
    const farTm = beyond[at + HARMONIC.tm];
    const farTe = beyond[at + HARMONIC.te];
    // The share by which frequency lowers the decay constant, and with it the tanh.
    const slope = permittivity / (2 * order * order * reluctivity);

    const tmTanh = ofTm[index];
    const tmSech2 = 1 - tmTanh * tmTanh;
    const tmGain = permittivity / (permittivity + farTm * tmTanh);
    const tm = tmGain * (farTm + permittivity * tmTanh);
    const tmFar = tmGain * tmGain * tmSech2;
    const tmOwn = Math.max(0, tm - tmFar * farTm);
    const tmByTanh = (tmGain * tmGain * (permittivity ** 2 - farTm ** 2)) / permittivity;

    const teTanh = ofTe[index];
    const teSech2 = 1 - teTanh * teTanh;
    const teGain = reluctivity / (reluctivity + farTe * teTanh);
    const te = teGain * (farTe + reluctivity * teTanh);
    const teFar = teGain * teGain * teSech2;
    const teOwn = te - teFar * farTe;
    const teByTanh = (teGain * teGain * (reluctivity ** 2 - farTe ** 2)) / reluctivity;
    near[at + HARMONIC.tm] = tm;
    near[at + HARMONIC.tmSlope] =
      tmFar * beyond[at + HARMONIC.tmSlope] +
      slope * (tmOwn / stretch - tmByTanh * tmSech2 * order * depth);
    near[at + HARMONIC.tmLoss] = tmFar * beyond[at + HARMONIC.tmLoss] + tmOwn * lossTangent;
    near[at + HARMONIC.te] = te;
    near[at + HARMONIC.teSlope] =
      teFar * beyond[at + HARMONIC.teSlope] +
      slope * stretch * (teOwn + teByTanh * teSech2 * order * depth);
    near[at + HARMONIC.teLoss] =
      teFar * beyond[at + HARMONIC.teLoss] + Math.max(0, teOwn) * magneticLossTangent;
    near[at + HARMONIC.reluctivity] = reluctivity;
  }
  return near;
}

/** The spectrum once a sheet has shorted it in part, by the given admittances. */
export function throughSheet(
  beyond: HarmonicLoading,
  tmLoad: number,
  teLoad: number,
): HarmonicLoading {
  const loaded = beyond.slice();
  for (let at = 0; at < loaded.length; at += HARMONIC.stride) {
    loaded[at + HARMONIC.tm] += tmLoad;
    loaded[at + HARMONIC.te] += teLoad;
  }
  return loaded;
}

/** The incident wave, as far as a sheet's circuit depends on it. */
export interface Tilt {
  /** (kt/k0)². */
  readonly transverse2: number;
  readonly polarization: Polarization;
}

const FOUR_PI_SQUARED = 4 * Math.PI ** 2;

/** Four positive weights that sum to 1, from the logarithms of three of them over the last. */
function weightsOf(first: number, second: number, third: number): number[] {
  const a = Math.exp(first);
  const b = Math.exp(second);
  const c = Math.exp(third);
  const share = 1 / (a + b + c + 1);
  return [a * share, b * share, c * share, share];
}

/**
 * The mean admittance of the harmonics on both sides: theory.md (16). A narrow gap fixes the field,
 * so that their admittances add (`crowding` 0); a small patch fixes the current, so that their
 * impedances do (`crowding` 1).
 */
function meanAdmittance(admittances: number[], weights: number[], crowding: number): number {
  const floor = (1 - crowding) * admittances[admittances.length - 1];
  let sum = 0;
  let total = 0;
  for (let n = 0; n < weights.length; n++) {
    const weight = weights[n] / (floor + crowding * admittances[n]);
    sum += weight * admittances[n];
    total += weight;
  }
  return sum / total;
}

/** One quantity of each harmonic, over both sides. */
function sumOf(before: HarmonicLoading, after: HarmonicLoading, at: number): number[] {
  const sum = (n: number): number =>
    before[at + n * HARMONIC.stride] + after[at + n * HARMONIC.stride];
  return [sum(0), sum(1), sum(2), sum(3)];
}

/** The permittivity that sets how soon the first harmonic nears its cut-off. */
export function cutOffPermittivity(before: HarmonicLoading, after: HarmonicLoading): number {
  const { te, teSlope, reluctivity } = HARMONIC;
  const near = (2 * before[te] * before[teSlope]) / before[reluctivity] ** 2;
  const far = (2 * after[te] * after[teSlope]) / after[reluctivity] ** 2;
  return (near * near + far * far) / (near + far);
}

/** The fitted functions at one ratio. */
interface SheetCurves {
  readonly weights: number[];
  readonly minorWeights: number[];
  readonly crowding: number;
  readonly polarizability: number;
  readonly dispersion: number;
  readonly minorPart: number;
  readonly normalDipole: number;
  readonly fourthOrder: number;
  readonly sixthOrder: number;
  readonly tilt: Readonly<Record<Polarization, number>>;
  readonly higherTilt: Readonly<Record<Polarization, number>>;
}

function curvesOf(fit: SheetFit, { kind, ratio }: Sheet): SheetCurves {
  const basis = ratioBasis(stretched(ratio));
  const curve = (coefficients: readonly number[]): number => evaluate(coefficients, basis);
  return {
    weights: weightsOf(curve(fit.mainWeight1), curve(fit.mainWeight2), curve(fit.mainWeight3)),
    minorWeights: weightsOf(
      curve(fit.minorWeight1),
      curve(fit.minorWeight2),
      curve(fit.minorWeight3),
    ),
    crowding: 1 / (1 + Math.exp(-curve(fit.crowding))),
    polarizability:
      SHEET_SHAPES[kind].polarizability(ratio) * (1 + (1 - ratio) * curve(fit.polarizability)),
    dispersion: Math.exp(curve(fit.dispersion)),
    minorPart: (Math.exp(curve(fit.minor)) * (1 - ratio)) / ratio,
    normalDipole: curve(fit.normalDipole),
    fourthOrder: curve(fit.fourthOrder),
    sixthOrder: curve(fit.sixthOrder),
    tilt: { TE: curve(fit.tiltTe), TM: curve(fit.tiltTm) },
    higherTilt: { TE: curve(fit.higherTiltTe), TM: curve(fit.higherTiltTm) },
  };
}

/** A search changes one ratio at a time, so the curves of this many are kept. */
const RATIOS_KEPT = 64;
const keptCurves = { patch: new Map<number, SheetCurves>(), grid: new Map<number, SheetCurves>() };

function curvesAt(fit: SheetFit, sheet: Sheet): SheetCurves {
  if (fit !== FITTED.sheets[sheet.kind]) return curvesOf(fit, sheet);
  const kept = keptCurves[sheet.kind];
  let curves = kept.get(sheet.ratio);
  if (curves) return curves;
  if (kept.size === RATIOS_KEPT) kept.clear();
  kept.set(sheet.ratio, (curves = curvesOf(fit, sheet)));
  return curves;
}

/**
 * The terms of the shunt, at any tilt, of a sheet that sees the given spectra on its two sides:
 * theory.md (17) and (18).
 */
export function fittedTerms(
  fit: SheetFit,
  sheet: Sheet,
  before: HarmonicLoading,
  after: HarmonicLoading,
): (tilt: Tilt) => Shunt['terms'] {
  const { period } = sheet;
  const isSeries = SHEET_SHAPES[sheet.kind].topology === 'series';
  const curves = curvesAt(fit, sheet);
  const { weights, minorWeights, crowding, polarizability, minorPart } = curves;
  const tm = sumOf(before, after, HARMONIC.tm);
  const te = sumOf(before, after, HARMONIC.te);
  // The charge of a patch excites mainly TM harmonics, and the current of a grid mainly TE ones.
  const main = meanAdmittance(isSeries ? tm : te, weights, crowding);
  const minor = evaluate(minorWeights, isSeries ? te : tm);
  const slopeAt = isSeries ? HARMONIC.tmSlope : HARMONIC.teSlope;
  let slope = 0;
  let loss = 0;
  let magneticLoss = 0;
  for (let n = 0, at = 0; n < weights.length; n++, at += HARMONIC.stride) {
    const tmLoss = before[at + HARMONIC.tmLoss] + after[at + HARMONIC.tmLoss];
    const teLoss = before[at + HARMONIC.teLoss] + after[at + HARMONIC.teLoss];
    slope += weights[n] * (before[at + slopeAt] + after[at + slopeAt]);
    loss += ((isSeries ? weights[n] : minorWeights[n]) * tmLoss) / tm[n];
    magneticLoss += ((isSeries ? minorWeights[n] : weights[n]) * teLoss) / te[n];
  }
  const lossy: Complex = [1, -loss];
  const lossyInductance = divide(ONE, [1, magneticLoss]);

  const dispersion = (slope * curves.dispersion) / (FOUR_PI_SQUARED * polarizability);
  // The static element, C of a patch or L of a grid, and the one that resonates with it; over D.
  const normalStatic = isSeries
    ? scale(lossy, polarizability * main)
    : scale(lossyInductance, polarizability / main);
  const normalOther = isSeries
    ? (2 * minorPart) / minor + dispersion / (main * main)
    : minorPart * minor + dispersion;

  const cutOff = cutOffPermittivity(before, after);
  return ({ transverse2, polarization }) => {
    let staticElement = normalStatic;
    let otherElement = normalOther;
    let nearness = cutOff;
    if (transverse2 > 0) {
      if (isSeries === (polarization === 'TE')) {
        const across = meanAdmittance(isSeries ? te : tm, weights, crowding);
        const dipole = (-polarizability * curves.normalDipole * transverse2) / 2;
        staticElement = add(
          staticElement,
          isSeries ? [dipole * across, 0] : divide([dipole / across, 0], lossy),
        );
      }
      otherElement *= Math.exp((curves.tilt[polarization] * transverse2) / (cutOff + transverse2));
      nearness += curves.higherTilt[polarization] * transverse2;
    }
    const step = (nearness * period * period) / FOUR_PI_SQUARED;
    const second = -otherElement * period;
    return [
      divide([1 / period, 0], staticElement),
      scale(isSeries ? lossyInductance : lossy, second),
      [second * step * curves.fourthOrder, 0],
      [second * step * step * curves.sixthOrder, 0],
    ];
  };
}
