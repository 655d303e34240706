// The holes through a plate as a waveguide between its two faces (docs/internals/fullwave.md, "Plates").
import { complex, pollInterrupt, SPEED_OF_LIGHT, type Complex, type Point } from '@fss-stack/core';
import { cellArea, fillOf, isDispersive } from '@fss-stack/core/internal';
import { openingsOf } from '../floquet/foil.js';
import { lineMediumOf } from '../floquet/media.js';
import { isPerfect, surfaceReactance, type PatternedSheet } from '../floquet/structure.js';
import {
  addMultiple,
  adjoint,
  combination,
  isReal,
  product,
  solveBlocks,
} from '../linear/index.js';
import type { ComplexMatrix } from '../linear/index.js';
import { applyPhases, GuideAssembler, type GuideMatrices } from './guide-matrices.js';
import type { SheetBlocks } from './near-field.js';
import type { GroupPlan } from './plan.js';
import type { HalfPlate } from './rim-correction.js';

const { add, divide, magnitude, multiply, scale, subtract, ONE } = complex;

/**
 * The current that crowds at a wall's rim goes with the field near the edge. That is measured some
 * thicknesses out, where the basis resolves it, and within a share of the holes' width. Its loss, and the
 * power of the thickness over that distance, are fitted to Wheeler's rule on grids from 18 µm to 3 mm thick.
 */
const RIM = { thicknesses: 6, ofWidth: 0.2, loss: 8.5, power: 0.42 };
/** A guide is linear in κ²εμ while that times its half depth squared is within this many times the sums' error. */
const LINEAR_WITHIN = 30;
/** The two samples of such a guide lie at least this many times apart. */
const LEAST_SPREAD = 2;

const solved = (matrix: ComplexMatrix, right: ComplexMatrix): ComplexMatrix =>
  solveBlocks([[matrix]], right, false);

/** κ²εμ of the fill, with ε in the plane of the plate and across it. */
type SquaredWavenumbers = readonly [inPlane: Complex, across: Complex];

/** For equal fields on the two faces and for opposite ones: the susceptance, times −κμ. */
type Parities = readonly ComplexMatrix[];

/** The part of a thin slice's odd susceptance that has the poles of its TM modes, times its half depth. */
function oddSlice(
  { field, mixed, gradient, potential }: GuideMatrices,
  across: Complex,
): ComplexMatrix {
  if (mixed.columns === 0) return field;
  const ofPotentials = combination([gradient, ONE], [potential, scale(across, -1)]);
  const ofTm = product(mixed, solved(ofPotentials, adjoint(mixed, mixed.rows)));
  return combination([field, ONE], [ofTm, [-1, 0]]);
}

/** As tanh 2x and coth 2x are the harmonic and the arithmetic mean of tanh x and coth x. */
function doubled(
  { field, curl, rims }: GuideMatrices,
  { depth, doublings }: HalfPlate,
  [inPlane, across]: SquaredWavenumbers,
  slice: ComplexMatrix,
): Parities {
  const half = depth / 2 ** doublings;
  let even = combination([field, scale(inPlane, -half)], [curl, [half, 0]]);
  let odd = combination([slice, [1 / half, 0]]);
  for (let step = 0; step < doublings; step++) {
    pollInterrupt();
    const mean = combination([even, [0.5, 0]], [odd, [0.5, 0]]);
    [even, odd] = [product(even, solved(mean, odd)), mean];
  }
  return [
    combination([even, ONE], [rims[0], ONE], [rims[1], scale(inPlane, -1)]),
    combination([odd, ONE], [rims[2], ONE], [rims[3], scale(across, -1)]),
  ];
}

/** The guide of one class of fields, with all that is the same at every frequency. */
class ClassGuide {
  /** The guide at each of the two samples, less the poles of its odd part. */
  private sampled?: Parities[];
  private walls?: { readonly smooth: ComplexMatrix; readonly ofRim: ComplexMatrix };

  /** @param samples Two values of κ²εμ, if the guide is to be taken as linear in that. */
  constructor(
    private readonly matrices: GuideMatrices,
    private readonly half: HalfPlate,
    private readonly samples?: readonly number[],
  ) {}

  at(squares: SquaredWavenumbers): Parities {
    const { matrices, half, samples } = this;
    const slice = oddSlice(matrices, squares[1]);
    if (!samples) return doubled(matrices, half, squares, slice);
    const [first, second] = (this.sampled ??= samples.map((sample) => {
      const square = [sample, 0] as const;
      const own = oddSlice(matrices, square);
      const [even, odd] = doubled(matrices, half, [square, square], own);
      return [even, combination([odd, ONE], [own, [-1 / half.depth, 0]])];
    }));
    const share = scale(subtract(squares[0], [samples[0], 0]), 1 / (samples[1] - samples[0]));
    const rest = subtract(ONE, share);
    return [
      combination([first[0], rest], [second[0], share]),
      combination([first[1], rest], [second[1], share], [slice, [1 / half.depth, 0]]),
    ];
  }

  /**
   * What the impedance of the metal multiplies: the square of a susceptance, down to the scale `detail`,
   * and the square of the field at the scale `reach`.
   */
  lossesOf(
    own: ComplexMatrix,
    { detail, reach }: { detail: number; reach: number },
  ): { squared: ComplexMatrix; ofRim: ComplexMatrix } {
    const { field, curl } = this.matrices;
    if (!this.walls) {
      const [smooth, nearRim] = [detail, reach].map((length) =>
        combination([field, ONE], [curl, [length ** 2, 0]]),
      );
      const rim = solved(nearRim, curl);
      this.walls = { smooth, ofRim: product(adjoint(rim, rim.rows), product(field, rim)) };
    }
    // The loss is of the first order, so a real guide may be taken without its own.
    const lossless = isReal(field) ? { ...own, im: field.im } : own;
    const squared = product(lossless, solved(this.walls.smooth, lossless));
    return { squared, ofRim: this.walls.ofRim };
  }
}

/** The susceptance that the holes of a plate put between the fields on its two faces. */
export class ApertureGuide {
  private readonly plate: PatternedSheet;
  private readonly half: HalfPlate;
  /** Twice the holes' area over their perimeter, in periods over 2π. */
  private readonly width: number;
  private readonly assembler: GuideAssembler;
  /** By class, with no Floquet phase. */
  private readonly kept: ClassGuide[] = [];

  /** @param fronts The places in their group of the first faces of some equal plates. */
  constructor(
    private readonly plan: GroupPlan,
    private readonly fronts: readonly number[],
  ) {
    const { sheets, period } = plan.setting.group;
    const { sheet } = (this.plate = sheets[fronts[0]]);
    const depth = (Math.PI * (sheet.thickness ?? 0)) / period;
    this.half = { depth, doublings: plan.doublings[fronts[0]] };
    this.width = (2 * Math.PI * openingsOf(sheet).gapWidth) / period;
    this.assembler = new GuideAssembler(plan, fronts[0], this.half);
  }

  addTo(blocks: SheetBlocks, symmetryClass: number, frequencyHz: number, incident: Point): void {
    const { fronts, plan, assembler, half } = this;
    // Closed holes are the same guides at every angle, and real ones if they have no loss.
    const isNormal = plan.symmetry.transverse === 0;
    const phases = isNormal ? undefined : assembler.phases(symmetryClass, incident);
    const guide =
      isNormal || phases
        ? (this.kept[symmetryClass] ??= new ClassGuide(
            assembler.assemble(symmetryClass, [0, 0]),
            half,
            this.linearSamples(),
          ))
        : new ClassGuide(assembler.assemble(symmetryClass, incident), half);
    const [even, odd] = this.susceptances(guide, frequencyHz);
    if (phases) for (const own of [even, odd]) applyPhases(own, phases);
    const share = cellArea(plan.lattice) / 2;
    for (const front of fronts) {
      for (let pair = 0; pair < 4; pair++) {
        const [row, column] = [front + (pair >> 1), front + (pair & 1)];
        const block = blocks[row][column];
        if (!block) continue;
        for (const part of ['re', 'im'] as const) {
          addMultiple(block[part], even[part], share);
          addMultiple(block[part], odd[part], row === column ? share : -share);
        }
      }
    }
  }

  private constantsAt(frequencyHz: number): {
    kappa: number;
    metal: Complex;
    mu: Complex;
    squares: SquaredWavenumbers;
  } {
    const kappa = (frequencyHz * this.plan.setting.group.period) / SPEED_OF_LIGHT;
    const fill = lineMediumOf(fillOf(this.plate.sheet), frequencyHz);
    const metal = surfaceReactance(this.plate, frequencyHz);
    // Lossy walls act as if they stood back by Zs/jωμ0, for the magnetic field alone.
    const mu = add(fill.permeability, scale(metal, 2 / (kappa * this.width)));
    const squareOf = (permittivity: Complex): Complex =>
      scale(multiply(permittivity, mu), kappa ** 2);
    return {
      kappa,
      metal,
      mu,
      squares: [squareOf(fill.permittivity), squareOf(fill.permittivityZ)],
    };
  }

  /** For foil with an isotropic fill: κ²εμ at the ends of the band, made negative, where no mode resonates. */
  private linearSamples(): number[] | undefined {
    const { setting, lowestHz, split } = this.plan;
    const fill = fillOf(this.plate.sheet);
    if (fill.permittivityZ !== undefined || isDispersive(fill)) return undefined;
    const [low, high] = [lowestHz, setting.highestHz].map((hz) =>
      magnitude(this.constantsAt(hz).squares[0]),
    );
    const isLinear = high * this.half.depth ** 2 < LINEAR_WITHIN * Math.exp(-split.digits);
    return isLinear && low < high ? [-Math.min(low, high / LEAST_SPREAD), -high] : undefined;
  }

  /** What each face sees when the other has the same field, and when it has the opposite one. */
  private susceptances(guide: ClassGuide, frequencyHz: number): ComplexMatrix[] {
    const { kappa, metal, mu, squares } = this.constantsAt(frequencyHz);
    const factor = divide([-1 / kappa, 0], mu);
    const [detail, reach] = [1, RIM.thicknesses].map((thicknesses) =>
      Math.min(RIM.ofWidth * this.width, 2 * thicknesses * this.half.depth),
    );
    const rimLoss = RIM.loss * (detail / reach) ** RIM.power * (reach / kappa) ** 2;
    return guide.at(squares).map((own) => {
      if (isPerfect(this.plate.sheet)) return combination([own, factor]);
      const { squared, ofRim } = guide.lossesOf(own, { detail, reach });
      // The kernel gives each face the metal's impedance over its holes too, which is taken back.
      return combination(
        [own, factor],
        [squared, multiply(scale(metal, -1), multiply(factor, factor))],
        [ofRim, scale(metal, rimLoss)],
      );
    });
  }
}
