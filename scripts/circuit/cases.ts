// Seeded random stacks, on which the circuit model is fitted and, with other seeds, judged.
import {
  type Incidence,
  type Layer,
  type Medium,
  type Sheet,
  type SheetKind,
  type Slab,
  type Stack,
  trappedLobeOnsetHz,
} from '@fss-stack/core';
import { createRandom } from '@fss-stack/optimizer';

/** A stack, a direction, and frequencies that rise in equal steps. */
export interface Case {
  readonly stack: Stack;
  readonly incidence: Incidence;
  readonly frequenciesHz: number[];
}

/** Results depend on length only through D/λ and h/D, so one period serves. */
const PERIOD = 1e-3;
const AIR: Medium = { permittivity: 1 };

/** Draws the parts of a stack from one stream of random numbers. */
export class Draw {
  private readonly random;

  constructor(seed: number, stream: number) {
    this.random = createRandom(seed, stream);
  }

  chance(probability: number): boolean {
    return this.random.uniform() < probability;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.random.uniform();
  }

  logBetween(low: number, high: number): number {
    return Math.exp(this.between(Math.log(low), Math.log(high)));
  }

  /** Mostly a circuit board, sometimes anything from foam to silicon. */
  medium(): Medium {
    return { permittivity: this.chance(0.65) ? this.between(2, 4.4) : this.logBetween(1, 12) };
  }

  /** Its thickness is given in periods. */
  slab(thinnest: number, thickest: number, medium = this.medium()): Slab {
    return { kind: 'slab', thickness: PERIOD * this.logBetween(thinnest, thickest), ...medium };
  }

  /** Narrow gaps and strips, which filters use most, come up more often than wide ones. */
  sheet(kind: SheetKind, lowest: number, highest: number): Sheet {
    const ratio = 1 - this.between(Math.sqrt(1 - highest), Math.sqrt(1 - lowest)) ** 2;
    return { kind, period: PERIOD, ratio };
  }

  /** Frequencies up to `reach` times that at which a harmonic first travels in any medium. */
  caseOf(stack: Stack, thetaDeg: number, reach: number, count: number): Case {
    const incidence = { thetaDeg, phiDeg: 0 };
    const step = (reach * trappedLobeOnsetHz(stack, incidence)) / count;
    return {
      stack,
      incidence,
      frequenciesHz: Array.from({ length: count }, (_, i) => (i + 1) * step),
    };
  }
}

/** One sheet: between half-spaces, on one slab, between two, or over a ground plane. */
export function singleSheetCase(draw: Draw, kind: SheetKind, form: number): Case {
  const sheet = draw.sheet(kind, 0.03, form < 2 ? 0.995 : 0.98);
  const exit = draw.chance(0.6) ? AIR : draw.medium();
  const stacks: (() => Stack)[] = [
    () => ({ incident: AIR, exit, layers: [sheet] }),
    () => ({ incident: AIR, exit: draw.medium(), layers: [sheet] }),
    () => ({ incident: AIR, exit, layers: [sheet, draw.slab(0.004, 0.5)] }),
    () => ({ incident: AIR, exit, layers: [draw.slab(0.01, 0.5), sheet, draw.slab(0.01, 0.5)] }),
    () => ({ incident: AIR, exit: 'ground', layers: [sheet, draw.slab(0.04, 0.6)] }),
  ];
  const thetaDeg = draw.chance(0.4) ? draw.between(15, 65) : 0;
  return draw.caseOf(stacks[form](), thetaDeg, draw.between(0.6, 0.78), 6);
}

/** Two or three sheets of alternating kinds, close enough to couple. */
export function coupledCase(draw: Draw, kinds: readonly [SheetKind, SheetKind]): Case {
  const medium = draw.medium();
  const isShifted = draw.chance(0.15);
  const count = draw.chance(0.3) ? 3 : 2;
  const first = draw.chance(0.5) ? 0 : 1;
  const layers: Layer[] = draw.chance(0.25) ? [draw.slab(0.2, 0.6, medium)] : [];
  for (let i = 0; i < count; i++) {
    if (i > 0) layers.push(draw.slab(0.045, 0.7, medium));
    const sheet = draw.sheet(kinds[(first + i) % 2], 0.1, 0.975);
    layers.push(isShifted && i === 1 ? { ...sheet, shift: [0.5, 0.5] } : sheet);
  }
  const exit = draw.chance(0.6) ? AIR : medium;
  const thetaDeg = draw.chance(0.2) ? draw.between(20, 60) : 0;
  return draw.caseOf({ incident: AIR, exit, layers }, thetaDeg, draw.between(0.55, 0.75), 8);
}

/** Three sheets so close that the outer two see each other through the middle one. */
export function tripleCase(draw: Draw, kinds: readonly [SheetKind, SheetKind, SheetKind]): Case {
  const [first, middle, last] = kinds.map((kind) => draw.sheet(kind, 0.25, 0.975));
  const medium = draw.medium();
  const slab = draw.slab(0.045, 0.3, medium);
  // A filter is often its own mirror image.
  const rest =
    last.kind === first.kind && draw.chance(0.4)
      ? [slab, first]
      : [draw.slab(0.045, 0.3, draw.chance(0.75) ? medium : draw.medium()), last];
  const thetaDeg = draw.chance(0.4) ? draw.between(15, 60) : 0;
  const stack = { incident: AIR, exit: AIR, layers: [first, slab, middle, ...rest] };
  return draw.caseOf(stack, thetaDeg, draw.between(0.55, 0.75), 8);
}

/** A grid with a patch on one side or on both, across a film. Their edges are mostly near each other. */
export function filmCase(draw: Draw): Case {
  const film = draw.slab(0.004, 0.04, { permittivity: draw.between(2, 4.4) });
  const grid = draw.sheet('grid', 0.55, 0.95);
  const patch = (): Sheet => {
    const overlap = draw.chance(0.7) ? draw.between(-0.06, 0.06) : draw.between(-0.3, 0.3);
    return { ...grid, kind: 'patch', ratio: Math.min(0.975, grid.ratio + overlap) };
  };
  const first = patch();
  const behind = draw.chance(0.6) ? [film, draw.chance(0.5) ? first : patch()] : [];
  const board = draw.chance(0.3) ? [draw.slab(0.1, 0.4)] : [];
  const stack = { incident: AIR, exit: AIR, layers: [first, film, grid, ...behind, ...board] };
  return draw.caseOf(stack, 0, draw.between(0.55, 0.7), 12);
}
