import { complexMatrix, condense, type ComplexMatrix } from '../linear/index.js';
import { BoundedCache } from '../numerics/cache.js';
import { diagonalBasis, splitAt, squareBasis } from './basis.js';
import type { Bases, Basis, Parity } from './basis.js';
import { mutualTable, selfTable, tailTable, type AxisTable } from './axis-table.js';
import { staticKernels, type KernelPair, type SquareSpectrum } from './kernels.js';
import { FORMULATIONS, type Asymptote } from './formulations.js';
import { addTerms, sumsOf, termsOf, type BlockTerms, type SlotKernel } from './moments.js';
import type { SummationPlan, SummedPair } from './plan.js';
import { reluctivityAt } from '../floquet/line.js';
import { isPerfect, type PatternedSheet } from '../floquet/structure.js';
import { relativeShift, type SymmetryClass } from './symmetry.js';

/** What a block is made of, apart from its kernels. It holds while the axes stay the same. */
interface BlockParts {
  readonly terms: readonly BlockTerms[];
  /** For a sheet with itself: the sums of its terms with 1/k, and with 1/k³. */
  readonly statics: readonly Float64Array[] | undefined;
}

const OPPOSITE: Readonly<Record<Parity, Parity>> = { even: 'odd', odd: 'even', all: 'all' };

function isZero({ values }: SlotKernel): boolean {
  for (let at = 0; at < values.length; at++) if (values[at] !== 0) return false;
  return true;
}

function transpose(target: ComplexMatrix, { rows, columns, re, im }: ComplexMatrix): ComplexMatrix {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      target.re[j * rows + i] = re[i * columns + j];
      target.im[j * rows + i] = im[i * columns + j];
    }
  }
  return target;
}

/** Each sheet's basis up to its order, in one symmetry class. */
export function basesOf(
  sheets: readonly PatternedSheet[],
  orders: readonly number[],
  symmetryClass: SymmetryClass,
): Basis[] {
  if (typeof symmetryClass === 'number') {
    return sheets.map(({ unknown }, index) =>
      diagonalBasis(orders[index], (unknown === 'current') === symmetryClass > 0 ? 1 : -1),
    );
  }
  const [x, y] = symmetryClass;
  return sheets.map(({ unknown }, index) =>
    unknown === 'current'
      ? squareBasis(orders[index], x, y)
      : squareBasis(orders[index], OPPOSITE[x], OPPOSITE[y]),
  );
}

/** Adds the real or the imaginary part of the asymptote's sums: of A to two terms, and of B to the third. */
function addStatics(
  sums: Float64Array,
  [first, third]: readonly Float64Array[],
  { current, charge }: Asymptote,
  part: number,
): void {
  for (let term = 0, at = 0; term < 3; term++) {
    const ofFirst = (term < 2 ? current : charge)[0][part];
    const ofThird = (term < 2 ? current : charge)[1][part];
    for (const end = at + sums.length / 3; at < end; at++)
      sums[at] += ofFirst * first[at] + ofThird * third[at];
  }
}

/** @param phaseSign −1 conjugates the phases of the shift, which gives the reverse block, transposed. */
function fill(
  block: ComplexMatrix,
  { terms, statics }: BlockParts,
  kernels: KernelPair,
  phaseSign: 1 | -1,
  asymptote?: Asymptote,
): void {
  block.re.fill(0);
  block.im.fill(0);
  for (let part = 0; part < 2; part++) {
    const ofPart = [kernels[0][part], kernels[1][part]];
    // An asymptote has no part that its kernel lacks.
    if (ofPart.every(isZero)) continue;
    for (const each of terms) {
      const sums = sumsOf(each, ofPart);
      if (statics && asymptote) addStatics(sums, statics, asymptote, part);
      const power = each.imaginary + part;
      const sign = (each.imaginary === 1 ? phaseSign : 1) * (power < 2 ? 1 : -1);
      addTerms(power % 2 === 0 ? block.re : block.im, each, sums, sign);
    }
  }
}

/** Adds the metal's own impedance to a sheet's block with itself. */
function addMetal(
  block: ComplexMatrix,
  bases: Bases,
  { sheets, solver }: SquareSpectrum,
  index: number,
): void {
  const { sheet, unknown } = sheets[index];
  if (isPerfect(sheet)) return;
  const { kappa, elements, places } = solver.line;
  const metal = {
    ratio: sheet.ratio,
    kappa,
    reactance: elements[places[index]].value,
    reluctivity: reluctivityAt(solver.line, index),
  };
  FORMULATIONS[unknown].addMetal(bases, metal, block);
}

/** For each coupling of a reversible stack: whether an earlier one is its mirror image. */
function repeatsOf({ couplings, orders, coupledOrders }: SummationPlan): boolean[] {
  const last = orders.length - 1;
  const isAlike = (sheet: number): boolean =>
    orders[sheet] === orders[last - sheet] && coupledOrders[sheet] === coupledOrders[last - sheet];
  return couplings.map(
    ({ row, column, count, reach }) =>
      row + column > last &&
      isAlike(row) &&
      isAlike(column) &&
      couplings.some(
        (image) =>
          image.row === last - column &&
          image.column === last - row &&
          image.count === count &&
          Math.floor(image.reach) === Math.floor(reach),
      ),
  );
}

/** Writes the block of one parity about the plane x = y, from the block of both. */
function foldDiagonal(block: ComplexMatrix, whole: ComplexMatrix, [rows, columns]: Bases): void {
  if (!rows.diagonal || !columns.diagonal) return;
  const { first, images, sign } = columns.diagonal;
  for (const part of ['re', 'im'] as const) {
    const [from, to] = [whole[part], block[part]];
    for (let row = 0, at = 0; row < block.rows; row++) {
      const origin = (rows.diagonal.first + row) * whole.columns;
      for (let n = 0; n < images.length; n++, at++) {
        const own = from[origin + first + n];
        to[at] = images[n] === first + n ? own : (own + sign * from[origin + images[n]]) / 2;
      }
    }
  }
}

/** A matrix for each coupling, whose memory serves again for every symmetry class. */
class BlockStorage {
  private readonly kept: (ComplexMatrix | undefined)[] = [];

  /** Its entries are left as they are. */
  take(index: number, [{ size: rows }, { size: columns }]: Bases): ComplexMatrix {
    const kept = this.kept[index];
    if (kept?.rows === rows && kept.columns === columns) return kept;
    const length = rows * columns;
    if (!kept || kept.re.length < length) return (this.kept[index] = complexMatrix(rows, columns));
    return { rows, columns, re: kept.re.subarray(0, length), im: kept.im.subarray(0, length) };
  }
}

/**
 * Fills the Galerkin matrix of one plan. It keeps the sums that do not depend on the frequency, for
 * other frequencies, for equal sheets, and for stacks that differ in a few dimensions.
 */
export class Assembler {
  private readonly tables = new BoundedCache<AxisTable>((table) => 2 * table.high.length);
  private readonly statics = new BoundedCache<Float64Array[]>((sums) => 2 * sums[0].length);
  private readonly storage = new BlockStorage();
  /** A sheet's block with itself, before its high orders are eliminated. */
  private readonly selfStorage = new BlockStorage();
  /** The blocks of both parities about the plane x = y, and the spectrum that they belong to. */
  private readonly wholeStorage = new BlockStorage();
  private wholeOf?: SquareSpectrum;
  private repeats?: readonly boolean[];
  private tails?: { readonly offsets: string; readonly kernels: SlotKernel[] };
  private last?: {
    sheets: SquareSpectrum['sheets'];
    basis: string;
    offsets: string;
    parts: (BlockParts | undefined)[];
  };

  /**
   * The blocks of one symmetry class between the coupled orders, good until the next call. Those
   * below the diagonal are left out where `symmetric`.
   */
  blocks(
    spectrum: SquareSpectrum,
    kernels: readonly KernelPair[],
    symmetryClass: SymmetryClass,
    symmetric: boolean,
  ): (ComplexMatrix | undefined)[][] {
    const { sheets, plan, asymptotes } = spectrum;
    const own = basesOf(sheets, plan.orders, symmetryClass);
    const coupled = basesOf(sheets, plan.coupledOrders, symmetryClass);
    const kept = this.keptParts(spectrum, own[0]);
    const repeats = spectrum.isReversible ? (this.repeats ??= repeatsOf(plan)) : [];
    const isDiagonal = own[0].diagonal !== undefined;
    const blocks = own.map(() => new Array<ComplexMatrix | undefined>(own.length));
    const last = own.length - 1;
    plan.couplings.forEach((coupling, index) => {
      const { row, column } = coupling;
      const isSelf = row === column;
      const result: Bases = [coupled[row], coupled[column]];
      if (repeats[index]) {
        const image = (blocks[column][row] = blocks[last - column][last - row]);
        blocks[row][column] =
          blocks[last - row][last - column] ??
          (image && transpose(this.storage.take(index, result), image));
        return;
      }
      const target = (blocks[row][column] = this.storage.take(index, result));
      const isCondensed = isSelf && own[row] !== coupled[row];
      const pair: Bases = isCondensed ? [own[row], own[row]] : result;
      const block = isCondensed ? this.selfStorage.take(0, pair) : target;
      const parts = (kept.parts[index] ??= this.partsOf(spectrum, coupling, pair, kept.offsets));
      const { bases } = parts.terms[0];
      const whole = isDiagonal ? this.wholeStorage.take(index, bases) : block;
      if (!isSelf && !symmetric) {
        fill(block, parts, kernels[index], -1);
        blocks[column][row] = transpose(complexMatrix(block.columns, block.rows), block);
      }
      if (this.wholeOf !== spectrum) {
        fill(whole, parts, kernels[index], 1, asymptotes[row]);
        if (isSelf) addMetal(whole, bases, spectrum, row);
      }
      if (isDiagonal) foldDiagonal(block, whole, pair);
      if (isCondensed) condense(target, block, splitAt(own[row], plan.coupledOrders[row]));
    });
    if (isDiagonal) this.wholeOf = spectrum;
    return blocks;
  }

  private keptParts(
    { sheets, axes }: SquareSpectrum,
    first: Basis,
  ): NonNullable<Assembler['last']> {
    const offsets = `${axes[0].offset} ${axes[1].offset}`;
    const { last } = this;
    const basis = (first.diagonal?.whole[0] ?? first).name;
    if (last?.sheets === sheets && last.basis === basis && last.offsets === offsets) return last;
    return (this.last = { sheets, basis, offsets, parts: [] });
  }

  private partsOf(
    spectrum: SquareSpectrum,
    coupling: SummedPair,
    [rows, columns]: Bases,
    offsets: string,
  ): BlockParts {
    const { sheets, asymptotes } = spectrum;
    const { row, column } = coupling;
    const pair: Bases = [rows.diagonal?.whole[0] ?? rows, columns.diagonal?.whole[1] ?? columns];
    const terms = termsOf(
      pair,
      [this.table(spectrum, coupling, pair, 0), this.table(spectrum, coupling, pair, 1)],
      [sheets[row].unknown === 'current', sheets[column].unknown === 'current'],
    );
    if (row !== column || !asymptotes[row]) return { terms, statics: undefined };
    const statics = this.statics.get(
      `${offsets} ${sheets[row].sheet.ratio} ${pair[0].name}`,
      () => {
        if (this.tails?.offsets !== offsets)
          this.tails = { offsets, kernels: staticKernels(spectrum) };
        return this.tails.kernels.map((kernel) => sumsOf(terms[0], [kernel, kernel]).slice());
      },
    );
    return { terms, statics };
  }

  private table(
    spectrum: SquareSpectrum,
    coupling: SummedPair,
    pair: Bases,
    direction: 0 | 1,
  ): AxisTable {
    const { sheets, plan } = spectrum;
    const { row, column, count, reach } = coupling;
    const axis = spectrum.axes[direction];
    const [rows, columns] = [row, column].map((index, side) => ({
      ratio: sheets[index].sheet.ratio,
      orders: direction === 0 ? pair[side].ordersX : pair[side].ordersY,
    }));
    const { nodes, accuracy } = plan;
    const ofRows = `${rows.ratio} ${rows.orders.join()}`;
    const key = `${axis.offset} ${ofRows}`;
    if (row === column) {
      return this.tables.get(key, () => {
        const tail = this.tables.get(ofRows, () => tailTable(nodes, rows, accuracy));
        return selfTable(nodes, axis, rows, accuracy, tail);
      });
    }
    const power = sheets[row].unknown === sheets[column].unknown ? 0 : 1;
    const shift = relativeShift(sheets[row], sheets[column], direction);
    return this.tables.get(
      `${key} ${columns.ratio} ${columns.orders.join()} ${power} ${shift} ${reach}`,
      () => mutualTable(nodes, axis, count, { rows, columns, power, shift, reach }),
    );
  }
}
