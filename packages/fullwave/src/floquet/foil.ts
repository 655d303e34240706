// Thin metal as a network in each harmonic's line (docs/internals/fullwave.md, "Foil").
import { complex, SPEED_OF_LIGHT, unitCellOf, VACUUM_IMPEDANCE } from '@fss-stack/core';
import type { Complex, Sheet } from '@fss-stack/core';
import { cellArea, edgesOf, fillOf } from '@fss-stack/core/internal';
import { metalImpedances, plane, SHEET_KINDS } from '@fss-stack/core/internal';
import { lineMediumOf, type LineMedium } from './media.js';

const { divide } = complex;

/** For TE and TM: the k·t/2 at which the fill's susceptance stops growing. Fitted to exact plates. */
const KNEES = [7, 10];
/** A harmonic finds the openings while k times this share of the metal's width is below 1. */
const OPEN_REACH = 0.3;
/** The loss of the walls is a peak at this k·t/2. Its height is fitted to Wheeler's rule on grids. */
const WALLS = { at: 2, loss: 22 };

/** An impedance in ohms, over jZ0. */
export function reactanceOf([re, im]: Complex): Complex {
  return [im / VACUUM_IMPEDANCE, -re / VACUUM_IMPEDANCE];
}

/** Of a thick sheet: the share that is open, and twice the area over the perimeter of its metal and its gaps. */
export interface Openings {
  readonly share: number;
  readonly thickness: number;
  /** In metres. Each is the width of a long strip, and the radius of a disc. */
  readonly metalWidth: number;
  readonly gapWidth: number;
}

export function openingsOf(sheet: Sheet): Openings {
  const { lattice, contours } = unitCellOf(sheet);
  const edges = contours.flatMap((contour) => edgesOf(contour, lattice));
  const width =
    (2 * cellArea(lattice)) / edges.reduce((sum, edge) => sum + plane.lengthOf(edge), 0);
  const metal = SHEET_KINDS[sheet.kind].metalShare(sheet);
  return {
    thickness: sheet.thickness ?? 0,
    share: 1 - metal,
    metalWidth: metal * width,
    gapWidth: (1 - metal) * width,
  };
}

/** Where each part of a foil's network lies among its numbers, real part first. */
export const FOIL = { arm: 0, shunt: 2, branch: 4, stride: 6 } as const;

/**
 * A foil at one frequency. For each harmonic it is a T network: a reactance in each arm, and between
 * them a susceptance beside the sheet, whose own branch gains a reactance too.
 */
export class Foil {
  /** Half the thickness and the metal's width, in units of D/2π. */
  private readonly half: number;
  private readonly width: number;
  private readonly share: number;
  private readonly kappa: number;
  private readonly fill: LineMedium;
  private readonly inverseMu: Complex;
  private readonly inverseEpsZ: Complex;
  private readonly face: Complex;

  constructor(
    sheet: Sheet,
    { thickness, share, metalWidth }: Openings,
    period: number,
    frequencyHz: number,
  ) {
    this.half = (Math.PI * thickness) / period;
    this.width = (2 * Math.PI * metalWidth) / period;
    this.share = share;
    this.kappa = (frequencyHz * period) / SPEED_OF_LIGHT;
    this.fill = lineMediumOf(fillOf(sheet), frequencyHz);
    this.inverseMu = divide(complex.ONE, this.fill.permeability);
    this.inverseEpsZ = divide(complex.ONE, this.fill.permittivityZ);
    this.face = reactanceOf(metalImpedances(sheet, frequencyHz).face);
  }

  /**
   * Writes the network of one harmonic, as {@link FOIL} says. Only the fundamental has much of a
   * tangential H or a normal E in the openings, which the arms stand for.
   */
  write(kSquared: number, isTm: boolean, out: Float64Array, isFundamental = false): void {
    const { half, kappa, fill, face } = this;
    const steepness = kSquared * half * half;
    const stub = half / Math.sqrt(1 + steepness / KNEES[Number(isTm)] ** 2);
    const open = isFundamental
      ? this.share
      : this.share / (1 + kSquared * (OPEN_REACH * this.width + half) ** 2);
    const wall = steepness / WALLS.at ** 2;
    const loss = (1 + WALLS.loss * wall) / (1 + wall) ** 2;
    for (let part = 0; part < 2; part++) {
      const across = isTm ? (kSquared * this.inverseEpsZ[part]) / kappa : 0;
      const along = isTm ? 0 : (kSquared * this.inverseMu[part]) / kappa;
      const ofFill = isFundamental ? half * (kappa * fill.permeability[part] - across) : 0;
      out[FOIL.arm + part] = open * ofFill + (1 - open) * loss * face[part];
      out[FOIL.shunt + part] = 2 * stub * (kappa * fill.permittivity[part] - along);
      out[FOIL.branch + part] = (open * (loss * face[part] - ofFill)) / 2;
    }
  }
}
