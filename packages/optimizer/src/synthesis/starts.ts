import { SHEET_SHAPES, SPEED_OF_LIGHT, type SheetKind } from '@fss-stack/core';
import type { Random } from '../random.js';
import { coupledResonators, lowPassLadder } from './prototypes.js';
import { MOST_SLABS_IN_A_ROW, type Shop } from './shop.js';
import { allowsMirror, folded, layoutOf, unfolded } from './sketch.js';
import type { Part, SheetPart, Sketch, SlabPart } from './sketch.js';

/** Draws parts and whole stacks for a search to start from. They need not be fit to make. */
export class Starts {
  constructor(
    readonly shop: Shop,
    readonly random: Random,
  ) {}

  pick<Item>(items: readonly Item[]): Item {
    return items[this.random.integer(items.length)];
  }

  chance(share: number): boolean {
    return this.random.uniform() < share;
  }

  sheet(kind = this.pick(this.shop.problem.sheets)): SheetPart {
    return { kind, ratio: 1 - 0.85 * this.random.uniform() ** 2 };
  }

  /** Seldom thicker than a wave at the top of the mask: more only brings the ripples closer. */
  slab(option = this.pick(this.shop.options)): SlabPart {
    const { problem, thicknesses, views } = this.shop;
    const topHz = Math.max(...views.map(({ scope }) => scope.bandsHz[scope.bandsHz.length - 1][1]));
    const wave = SPEED_OF_LIGHT / topHz / Math.sqrt(problem.slabs[option].permittivity);
    const [thinnest, thickest] = thicknesses[option];
    const most = this.chance(0.1) ? thickest : Math.min(thickest, thinnest + wave);
    return {
      kind: 'slab',
      option,
      thickness: thinnest + 1.1 * (most - thinnest) * this.random.uniform(),
    };
  }

  /** More often coarse than fine, as strong sheets need. */
  period(parts: readonly Part[]): number {
    const [finest, coarsest] = this.shop.periods(parts);
    return coarsest * (finest / coarsest) ** (this.random.uniform() ** 1.5);
  }

  /** One slab or, where there are several materials, at times a laminate of them. */
  private spacer(option?: number): Part[] {
    const slabs = [this.slab(option)];
    while (
      this.shop.options.length > 1 &&
      slabs.length < MOST_SLABS_IN_A_ROW &&
      this.chance(0.35)
    ) {
      const last = slabs[slabs.length - 1].option;
      slabs.push(this.slab(this.pick(this.shop.options.filter((other) => other !== last))));
    }
    return slabs;
  }

  /** With or without a slab on each outer face. */
  private covered(sketch: Sketch): Sketch {
    if (this.shop.options.length === 0) return sketch;
    const isGrounded = this.shop.problem.exit === 'ground';
    const front = this.chance(0.4) ? this.spacer() : [];
    const back = isGrounded || this.chance(0.4) ? this.spacer() : [];
    if (sketch.mirrored) return { ...sketch, parts: [...front, ...sketch.parts] };
    return { ...sketch, parts: [...front, ...sketch.parts, ...back] };
  }

  /** Any stack with so many sheets. Half are of one kind of sheet, or alternate between kinds. */
  anyStack(sheets: number, mirrored: boolean): Sketch {
    const { problem, options } = this.shop;
    const [first, stride] = [this.random.integer(problem.sheets.length), this.random.integer(4)];
    const option = this.chance(0.6) ? this.pick(options) : undefined;
    const parts: Part[] = sheets === 0 ? this.spacer() : [];
    for (let k = 0; k < sheets; k++) {
      if (k > 0) parts.push(...this.spacer(option));
      const kind =
        stride < 2 ? problem.sheets[(first + stride * k) % problem.sheets.length] : undefined;
      parts.push(this.sheet(kind));
    }
    const sketch = { period: this.period(parts), parts, mirrored: false };
    const shaped = mirrored ? folded(sketch) : sketch;
    return sheets === 0 ? shaped : this.covered(shaped);
  }

  /** A Chebyshev filter for one of the pass bands, where the kinds of sheet on offer make one. */
  prototype(sheets: number): Sketch | undefined {
    const { problem, options, passbands } = this.shop;
    if (sheets === 0 || passbands.length === 0 || options.length === 0) return undefined;
    const [capacitive, inductive] = (['series', 'parallel'] as const).map((topology) =>
      problem.sheets.find((kind) => SHEET_SHAPES[kind].topology === topology),
    );
    const pass = this.pick(passbands);
    const slab = this.slab();
    const build = {
      sheets,
      period: this.period([slab]),
      option: slab.option,
      permittivity: problem.slabs[slab.option].permittivity,
      thickness: this.shop.nearestThickness(slab.option, slab.thickness * this.pick([0.3, 1])),
      outside: problem.incident.permittivity,
    };
    let sketch: Sketch | undefined;
    if (capacitive && (!inductive || (pass.stopsBelow.length === 0 && this.chance(0.7)))) {
      sketch = lowPassLadder(pass, capacitive, build);
    } else if (inductive) {
      const tuned = capacitive ? this.random.integer(3) : 2;
      const kinds = Array.from({ length: sheets }, (_, k): SheetKind =>
        capacitive && k % 2 === tuned ? capacitive : inductive,
      );
      sketch = coupledResonators(pass, kinds, build);
    }
    if (!sketch) return undefined;
    const isSymmetric =
      allowsMirror(problem) && layoutOf(unfolded(folded(sketch))) === layoutOf(sketch);
    return this.covered(isSymmetric ? folded(sketch) : sketch);
  }
}
