// The part of the Galerkin matrix that is integrated in space: which elements are neighbours, and
// what each pair of them adds at a frequency.
import { pollInterrupt, type Complex, type Lattice, type Point } from '@fss-stack/core';
import { boundsOf, cellArea, latticePoint } from '@fss-stack/core/internal';
import { overlapSearch, plane, reciprocalLattice } from '@fss-stack/core/internal';
import { reluctivityAt, type HarmonicLine, type SheetPair } from '../floquet/line.js';
import { isPerfect } from '../floquet/structure.js';
import { addMultiple, type ComplexMatrix } from '../linear/index.js';
import { lengthAlong, sidesOf } from '../mesh/quad.js';
import { renumberedFunctions, type SignedPlaces } from './element.js';
import { MetalLoss } from './metal-loss.js';
import type { PairKernel, TailShares } from './pair-kernel.js';
import { firstPlaces, shared, type GroupPlan } from './plan.js';
import {
  combined,
  framesOf,
  ReactionTable,
  type FramedElement,
  type PairReactions,
  type Reactions,
  type SpatialKernel,
} from './reactions.js';
import { floquetPhases } from './sheet-basis.js';
import type { SheetUnknowns } from './unknowns.js';

/** An element of a group. */
interface GroupElement extends FramedElement {
  readonly sheet: number;
  /** Its place among the elements of its sheet. */
  readonly index: number;
  /** How many elements it stands for by symmetry. It is 0 where another stands for it. */
  readonly multiplicity: number;
}

/** Two elements within range of each other. The source is moved by a lattice vector. */
interface ElementPair extends PairReactions {
  readonly elements: readonly [test: GroupElement, source: GroupElement];
  readonly offset: Point;
  /** How often the pair counts, in each of its two directions. */
  weight: number;
}

/** The smaller element tests, since the potential of a larger one is the smoother. */
function testsFirst(a: GroupElement, b: GroupElement, [m, n]: readonly number[]): boolean {
  const [sizeA, sizeB] = [a, b].map(({ frames }) => lengthAlong(frames[0].element, 0));
  if (Math.abs(sizeA - sizeB) > 1e-7) return sizeA < sizeB;
  if (a.frames[0].key !== b.frames[0].key) return a.frames[0].key < b.frames[0].key;
  return (a.sheet - b.sheet || a.index - b.index || m || n) <= 0;
}

/**
 * The pairs of elements that a kernel joins between two sheets, or within one. Congruent pairs
 * follow each other.
 *
 * @param sheets Where the kernel is mixed, the first has the electric current.
 */
function elementPairs(
  sheets: readonly [readonly GroupElement[], readonly GroupElement[]],
  kernel: SpatialKernel,
  lattice: Lattice,
  range: number,
): ElementPair[] {
  const table = new ReactionTable(kernel);
  const reciprocal = reciprocalLattice(lattice);
  const boundsWithin = ({ element }: GroupElement, margin: number): ReturnType<typeof boundsOf> =>
    boundsOf(sidesOf(element), reciprocal, margin);
  const pairs = new Map<string, ElementPair | undefined>();
  for (const side of sheets[0] === sheets[1] ? [0] : [0, 1]) {
    const others = sheets[1 - side];
    const search = overlapSearch(others.map((other) => boundsWithin(other, 0)));
    for (const own of sheets[side].filter(({ multiplicity }) => multiplicity > 0)) {
      search(boundsWithin(own, range), (index, m, n) => {
        const isTest = kernel.isMixed ? side === 0 : testsFirst(own, others[index], [m, n]);
        const elements = isTest ? ([own, others[index]] as const) : ([others[index], own] as const);
        const cells = isTest ? [m, n] : [-m, -n];
        const key = `${elements.map((each) => [each.sheet, each.index])} ${cells}`;
        if (!pairs.has(key)) {
          const offset = latticePoint(lattice, cells[0], cells[1]);
          const reactions = table.between(...elements, offset);
          pairs.set(key, reactions && { ...reactions, elements, offset, weight: 0 });
        }
        const pair = pairs.get(key);
        if (pair) pair.weight += own.multiplicity / 2;
      });
    }
  }
  const byReactions = new Map<Reactions, ElementPair[]>();
  for (const pair of pairs.values()) {
    if (pair) byReactions.set(pair.reactions, [...(byReactions.get(pair.reactions) ?? []), pair]);
  }
  return [...byReactions.values()].flat();
}

/** The blocks of a Galerkin matrix by sheet. At normal incidence only its upper triangle is filled. */
export type SheetBlocks = (ComplexMatrix | undefined)[][];

/** An element's functions that belong to an unknown, and what they are among some reactions. */
interface ActiveFunctions {
  readonly unknowns: Int32Array;
  readonly places: Int32Array;
  /** The factor of each, with its Floquet phase. */
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** How many functions the element has in all. */
  readonly count: number;
}

function activeFunctions(
  { element, sheet, index }: GroupElement,
  { places, factors }: SignedPlaces,
  sheets: readonly SheetUnknowns[],
  incident: Point,
): ActiveFunctions {
  const [unknowns, signs] = [sheets[sheet].places[index], sheets[sheet].signs[index]];
  const [phaseRe, phaseIm] = floquetPhases(element, incident);
  let length = 0;
  for (const unknown of unknowns) if (unknown >= 0) length++;
  const active = {
    unknowns: new Int32Array(length),
    places: new Int32Array(length),
    re: new Float64Array(length),
    im: new Float64Array(length),
    count: unknowns.length,
  };
  for (let at = 0, to = 0; at < unknowns.length; at++) {
    if (unknowns[at] < 0) continue;
    active.unknowns[to] = unknowns[at];
    active.places[to] = places[at];
    active.re[to] = signs[at] * factors[at] * phaseRe[at];
    active.im[to++] = signs[at] * factors[at] * phaseIm[at];
  }
  return active;
}

/**
 * Adds `factor` times reactions to a block, each times the conjugate of its row's factor and times its
 * column's. Their rows and columns lie `steps` apart.
 */
function addPhased(
  block: ComplexMatrix,
  [rows, columns]: readonly ActiveFunctions[],
  [valuesRe, valuesIm]: readonly Float64Array[],
  steps: readonly number[],
  factor: Complex,
): void {
  const { unknowns, places, re: columnRe, im: columnIm } = columns;
  const { re: targetRe, im: targetIm } = block;
  const step = steps[1];
  for (let i = 0; i < rows.unknowns.length; i++) {
    const rowRe = factor[0] * rows.re[i] + factor[1] * rows.im[i];
    const rowIm = factor[1] * rows.re[i] - factor[0] * rows.im[i];
    const origin = rows.places[i] * steps[0];
    const first = rows.unknowns[i] * block.columns;
    for (let j = 0; j < unknowns.length; j++) {
      const re = valuesRe[origin + places[j] * step];
      const im = valuesIm ? valuesIm[origin + places[j] * step] : 0;
      const phaseRe = rowRe * columnRe[j] - rowIm * columnIm[j];
      const phaseIm = rowRe * columnIm[j] + rowIm * columnRe[j];
      targetRe[first + unknowns[j]] += phaseRe * re - phaseIm * im;
      targetIm[first + unknowns[j]] += phaseRe * im + phaseIm * re;
    }
  }
}

/** The same at normal incidence, in both directions at once, to the upper triangle. */
function addSymmetric(
  target: Float64Array,
  width: number,
  [rows, columns]: readonly ActiveFunctions[],
  values: Float64Array,
  { factor, sheetOrder }: { factor: number; sheetOrder: number },
): void {
  const { unknowns, places, re } = columns;
  for (let i = 0; i < rows.unknowns.length; i++) {
    const [row, own] = [rows.unknowns[i], factor * rows.re[i]];
    const origin = rows.places[i] * columns.count;
    for (let j = 0; j < unknowns.length; j++) {
      const value = own * re[j] * values[origin + places[j]];
      const order = sheetOrder || unknowns[j] - row;
      if (order >= 0) target[row * width + unknowns[j]] += value;
      if (order <= 0) target[unknowns[j] * width + row] += value;
    }
  }
}

/** The sums of reactions are kept while they have no more entries than this. */
const MOST_KEPT = 5e6;
/** Shares that differ by less than this part of the largest differ by rounding. */
const SAME_SHARE = 1e-13;

/** Pairs of elements whose reactions are of the same functions. */
interface NearTerm {
  /** The two sheets, the upper one first. */
  readonly sheets: SheetPair;
  /** For a sheet with itself, they may be those of an equal sheet. */
  readonly pairs: readonly ElementPair[];
  readonly isMixed: boolean;
  /** By class: the block of each function that joins currents, and then of each that joins charges. */
  readonly kept: Float64Array[][];
}

/** The part of a group's matrices that the kernels' tails and the loss of the metal give. */
export class NearField {
  private readonly terms: NearTerm[];
  private readonly losses: MetalLoss[] = [];
  /** At an angle: the last sum of each of the reactions, which serves every class and equal sheets. */
  private readonly sums = new Map<Reactions, { shares: number[]; values: Float64Array[] }>();
  private room = MOST_KEPT;

  constructor(
    private readonly plan: GroupPlan,
    kernels: readonly PairKernel[],
  ) {
    const { lattice, split } = plan;
    const { sheets } = plan.setting.group;
    const frames = shared(plan.firstEqual, (sheet) => plan.elements[sheet].map(framesOf));
    const elements = plan.elements.map((own, sheet) =>
      own.map((element, index): GroupElement => {
        const multiplicity = plan.multiplicities[sheet][index];
        return { element, frames: frames[sheet][index], sheet, index, multiplicity };
      }),
    );
    const keys = kernels.map(({ spatial, pair: { row, column } }, at) =>
      row === column ? `${plan.firstEqual[row]} ${spatial?.key}` : `${at}`,
    );
    this.terms = shared(firstPlaces(keys), (at) => {
      const { spatial, pair, isMixed } = kernels[at];
      const both = [elements[pair.row], elements[pair.column]] as const;
      const ordered = sheets[pair.row].unknown === 'current' ? both : ([both[1], both[0]] as const);
      const pairs = spatial ? elementPairs(ordered, spatial, lattice, split.range) : [];
      return { pairs, isMixed, kept: [] };
    }).map((term, at) => ({ ...term, sheets: kernels[at].pair }));
    for (const own of elements.flat()) {
      const { sheet, unknown } = sheets[own.sheet];
      if (own.multiplicity === 0 || isPerfect(sheet)) continue;
      const loss = new MetalLoss(own, unknown);
      const same = renumberedFunctions(own.element.orders, own.frames[0].numbering);
      const pair: ElementPair = {
        reactions: loss.reactions,
        test: same,
        source: same,
        sign: 1,
        elements: [own, own],
        offset: [0, 0],
        weight: own.multiplicity / 2,
      };
      this.losses.push(loss);
      const place = { row: own.sheet, column: own.sheet };
      this.terms.push({ sheets: place, pairs: [pair], isMixed: false, kept: [] });
    }
  }

  /**
   * What adds the near field at one frequency to the matrix of a class.
   *
   * @param tails The shares of each kernel's tail.
   * @param incident The wavenumber of the fundamental.
   */
  at(
    line: HarmonicLine,
    tails: readonly TailShares[],
    incident: Point,
  ): (blocks: SheetBlocks, symmetryClass: number) => void {
    const ofMetal = this.losses.map((loss, index): TailShares => {
      const { row } = this.terms[tails.length + index].sheets;
      return loss.at(line.elements[line.places[row]].value, line.kappa, reluctivityAt(line, row));
    });
    // A lossless kernel has no imaginary part.
    const shares = [...tails, ...ofMetal].map((parts) =>
      parts.filter((part, isImaginary) => !isImaginary || part.flat().some((share) => share !== 0)),
    );
    return (blocks, symmetryClass) => {
      this.terms.forEach((term, index) => {
        if (term.pairs.length === 0) return;
        const kept = index < tails.length ? this.keptOf(term, symmetryClass) : undefined;
        const block = blocks[term.sheets.row][term.sheets.column];
        if (!kept || !block) return this.add(blocks, term, symmetryClass, shares[index], incident);
        shares[index].forEach((part, isImaginary) => {
          const target = isImaginary ? block.im : block.re;
          part.flat().forEach((share, at) => addMultiple(target, kept[at], share));
        });
      });
    };
  }

  private keptOf(term: NearTerm, symmetryClass: number): Float64Array[] | undefined {
    const { symmetry, unknowns } = this.plan;
    if (symmetry.transverse !== 0 || term.kept[symmetryClass]) return term.kept[symmetryClass];
    const { row, column } = term.sheets;
    const [rows, columns] = [row, column].map((sheet) => unknowns[symmetryClass][sheet].count);
    const { currents, charges } = term.pairs[0].reactions;
    const functions = [...currents, ...charges];
    if (functions.length * rows * columns > this.room) return undefined;
    this.room -= functions.length * rows * columns;
    return (term.kept[symmetryClass] = functions.map((_, own) => {
      const re = new Float64Array(rows * columns);
      const blocks: SheetBlocks = [];
      blocks[row] = [];
      blocks[row][column] = { rows, columns, re, im: re };
      const unit = functions.map((_, at) => Number(at === own));
      const shares = [unit.slice(0, currents.length), unit.slice(currents.length)] as const;
      this.add(blocks, term, symmetryClass, [shares], [0, 0]);
      return re;
    }));
  }

  private sumOf(reactions: Reactions, shares: TailShares, isMixed: boolean): Float64Array[] {
    const flat = shares.flat(2);
    const least = SAME_SHARE * Math.max(...flat.map(Math.abs));
    let last = this.sums.get(reactions);
    const isKnown =
      last?.shares.length === flat.length &&
      last.shares.every((share, at) => Math.abs(share - flat[at]) <= least);
    if (last && isKnown) return last.values;
    const values = shares.map((part, index) => combined(reactions, part, isMixed, index));
    if (last?.values.length !== values.length) {
      const size = values.length * values[0].length;
      if (this.plan.symmetry.transverse === 0 || size > this.room) return values;
      this.room -= size;
      last = { shares: flat, values: values.map(({ length }) => new Float64Array(length)) };
    }
    last.values.forEach((kept, part) => kept.set(values[part]));
    this.sums.set(reactions, { ...last, shares: flat });
    return values;
  }

  /** Adds each pair in both directions. The phases of one are the conjugates of the other's. */
  private add(
    blocks: SheetBlocks,
    { sheets, pairs, isMixed }: NearTerm,
    symmetryClass: number,
    shares: TailShares,
    incident: Point,
  ): void {
    const { unknowns, lattice, symmetry } = this.plan;
    const known = new Map<GroupElement, Map<SignedPlaces, ActiveFunctions>>();
    const activeOf = (element: GroupElement, places: SignedPlaces): ActiveFunctions => {
      const own = known.get(element) ?? new Map<SignedPlaces, ActiveFunctions>();
      const active =
        own.get(places) ?? activeFunctions(element, places, unknowns[symmetryClass], incident);
      known.set(element, own.set(places, active));
      return active;
    };
    let values: Float64Array[] = [];
    pairs.forEach(({ reactions, elements: [a, b], test, source, offset, weight, sign }, at) => {
      if (reactions !== pairs[at - 1]?.reactions) {
        pollInterrupt();
        values = this.sumOf(reactions, shares, isMixed);
      }
      const [rows, columns] = [activeOf(a, test), activeOf(b, source)];
      const factor = cellArea(lattice) * weight * sign;
      const upper = blocks[sheets.row][sheets.column];
      if (symmetry.transverse === 0 && upper) {
        values.forEach((part, isImaginary) => {
          const target = isImaginary ? upper.im : upper.re;
          addSymmetric(target, upper.columns, [rows, columns], part, {
            factor,
            sheetOrder: b.sheet - a.sheet,
          });
        });
        return;
      }
      const angle = plane.dot(incident, offset);
      const [re, im] = [factor * Math.cos(angle), factor * Math.sin(angle)];
      const [forth, back] =
        a.sheet === b.sheet ? [upper, upper] : [blocks[a.sheet][b.sheet], blocks[b.sheet][a.sheet]];
      if (forth) addPhased(forth, [rows, columns], values, [columns.count, 1], [re, -im]);
      if (back) addPhased(back, [columns, rows], values, [1, columns.count], [re, im]);
    });
  }
}
