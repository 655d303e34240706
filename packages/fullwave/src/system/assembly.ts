import { complexMatrix, type ComplexMatrix } from '../linear/index.js';
import { Memo } from '../numerics/memo.js';
import { squareBasis, type Basis, type Parity } from '../sheets/basis.js';
import { mutualTable, selfTable, type AxisTable } from '../spectrum/axis-table.js';
import { staticKernels, type KernelPair, type Spectrum } from './kernels.js';
import { addMoment, type Moment, type SlotKernel } from './moments.js';
import type { Coupling } from './plan.js';
import { isPerfect } from './structure.js';
import { relativeShift, type SymmetryClass } from './symmetry.js';

type Bases = readonly [rows: Basis, columns: Basis];
type Tables = readonly [x: AxisTable, y: AxisTable];
/** A moment, which of a coupling's two kernels it sums, and its sign. */
type Term = Moment & { readonly kernel: 0 | 1; readonly sign: number };

const OPPOSITE: Readonly<Record<Parity, Parity>> = { even: 'odd', odd: 'even', all: 'all' };

function term(
  kernel: 0 | 1,
  [tableX, tableY]: readonly [Float64Array, Float64Array],
  [rowWeights, columnWeights]: readonly [Float64Array, Float64Array],
  sign = 1,
): Term {
  return { kernel, tableX, tableY, rowWeights, columnWeights, sign };
}

/** A joins each component of the current with itself, and B joins the charges. */
function likeTerms([rows, columns]: Bases, [x, y]: Tables): Term[] {
  return [
    term(0, [x.low, y.high], [rows.x, columns.x]),
    term(0, [x.high, y.low], [rows.y, columns.y]),
    term(1, [x.high, y.high], [rows.charge, columns.charge]),
  ];
}

/** TE joins the curl of the electric current with the magnetic charge, and TM does the reverse. */
function unlikeTerms([rows, columns]: Bases, [x, y]: Tables, rowsAreCurrent: boolean): Term[] {
  const [rowCurl, columnCurl] = rowsAreCurrent ? ([0, 1] as const) : ([1, 0] as const);
  const sign = rowsAreCurrent ? 1 : -1;
  return [
    term(rowCurl, [x.low, y.high], [rows.x, columns.charge], sign),
    term(rowCurl, [x.high, y.low], [rows.y, columns.charge], -sign),
    term(columnCurl, [x.low, y.high], [rows.charge, columns.x], -sign),
    term(columnCurl, [x.high, y.low], [rows.charge, columns.y], sign),
  ];
}

function isZero({ values }: SlotKernel): boolean {
  for (let at = 0; at < values.length; at++) if (values[at] !== 0) return false;
  return true;
}

function addScaled(target: Float64Array, source: Float64Array, factor: number): void {
  if (factor !== 0) for (let at = 0; at < target.length; at++) target[at] += factor * source[at];
}

function transposed({ rows, columns, re, im }: ComplexMatrix): ComplexMatrix {
  const result = complexMatrix(columns, rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      result.re[j * rows + i] = re[i * columns + j];
      result.im[j * rows + i] = im[i * columns + j];
    }
  }
  return result;
}

/** Each sheet's basis in one symmetry class. */
export function basesOf(
  { sheets, plan }: Pick<Spectrum, 'sheets' | 'plan'>,
  [x, y]: SymmetryClass,
): Basis[] {
  return sheets.map(({ formulation }, index) =>
    formulation.unknown === 'current'
      ? squareBasis(plan.orders[index], x, y)
      : squareBasis(plan.orders[index], OPPOSITE[x], OPPOSITE[y]),
  );
}

/**
 * Fills the Galerkin matrix of one plan. It keeps the sums that do not depend on the frequency, for
 * other frequencies, for equal sheets, and for stacks that differ in a few dimensions.
 */
export class Assembler {
  private readonly tables = new Memo<AxisTable>((table) => 2 * table.high.length);
  private readonly statics = new Memo<Float64Array[]>((blocks) => 4 * blocks[0].length);

  /** The blocks of one symmetry class. Those below the diagonal are left out where `symmetric`. */
  blocks(
    spectrum: Spectrum,
    kernels: readonly KernelPair[],
    bases: readonly Basis[],
    symmetric: boolean,
  ): (ComplexMatrix | undefined)[][] {
    const blocks = bases.map(() => new Array<ComplexMatrix | undefined>(bases.length));
    spectrum.plan.couplings.forEach((coupling, index) => {
      const { row, column } = coupling;
      const pair: Bases = [bases[row], bases[column]];
      const tables: Tables = [
        this.table(spectrum, coupling, pair, 0),
        this.table(spectrum, coupling, pair, 1),
      ];
      const sum = (phaseSign: number): ComplexMatrix =>
        this.sum(spectrum, coupling, { pair, tables, kernels: kernels[index], phaseSign });
      const block = (blocks[row][column] = sum(1));
      if (row === column) this.completeSelf(spectrum, row, block, pair, tables);
      else if (!symmetric) blocks[column][row] = transposed(sum(-1));
    });
    return blocks;
  }

  private table(spectrum: Spectrum, coupling: Coupling, pair: Bases, direction: 0 | 1): AxisTable {
    const { sheets, plan } = spectrum;
    const { row, column, count, reach } = coupling;
    const axis = spectrum.axes[direction];
    const [rows, columns] = [row, column].map((index, side) => ({
      ratio: sheets[index].sheet.ratio,
      orders: direction === 0 ? pair[side].ordersX : pair[side].ordersY,
    }));
    const key = `${axis.offset} ${rows.ratio} ${rows.orders.join()}`;
    if (row === column) {
      return this.tables.get(key, () => selfTable(plan.nodes, axis, rows, plan.accuracy));
    }
    const power = sheets[row].formulation.unknown === sheets[column].formulation.unknown ? 0 : 1;
    const shift = relativeShift(sheets[row], sheets[column], direction);
    return this.tables.get(
      `${key} ${columns.ratio} ${columns.orders.join()} ${power} ${shift} ${reach}`,
      () => mutualTable(plan.nodes, axis, count, { rows, columns, power, shift, reach }),
    );
  }

  /** Tables and kernels are complex, and each product of their parts is a real moment times jⁿ. */
  private sum(
    { sheets }: Spectrum,
    { row, column }: Coupling,
    parts: { pair: Bases; tables: Tables; kernels: KernelPair; phaseSign: number },
  ): ComplexMatrix {
    const { pair, tables, kernels, phaseSign } = parts;
    const block = complexMatrix(pair[0].size, pair[1].size);
    const { unknown } = sheets[row].formulation;
    [tables[0], tables[0].imaginary].forEach((x, powerX) => {
      [tables[1], tables[1].imaginary].forEach((y, powerY) => {
        if (!x || !y) return;
        const terms =
          unknown === sheets[column].formulation.unknown
            ? likeTerms(pair, [x, y])
            : unlikeTerms(pair, [x, y], unknown === 'current');
        for (const moment of terms) {
          kernels[moment.kernel].forEach((kernel, powerOfKernel) => {
            if (isZero(kernel)) return;
            const power = powerX + powerY + powerOfKernel;
            const sign = moment.sign * phaseSign ** (powerX + powerY) * (power < 2 ? 1 : -1);
            addMoment(power % 2 === 0 ? block.re : block.im, pair, kernel, moment, sign);
          });
        }
      });
    });
    return block;
  }

  /** Adds the static sums and the metal's own impedance to a sheet's block with itself. */
  private completeSelf(
    spectrum: Spectrum,
    index: number,
    block: ComplexMatrix,
    pair: Bases,
    tables: Tables,
  ): void {
    const { sheets, axes, asymptotes, solver, places } = spectrum;
    const { sheet, formulation } = sheets[index];
    const [basis] = pair;
    const asymptote = asymptotes[index];
    if (asymptote) {
      const orders = `${basis.ordersX.join()} ${basis.ordersY.join()}`;
      const key = `${axes[0].offset} ${axes[1].offset} ${sheet.ratio} ${orders}`;
      const statics = this.statics.get(key, () =>
        staticKernels(spectrum).flatMap((kernel) => {
          const sums = [0, 1].map(() => new Float64Array(block.re.length));
          for (const moment of likeTerms(pair, tables)) {
            addMoment(sums[moment.kernel], pair, kernel, moment, 1);
          }
          return sums;
        }),
      );
      const { current, charge } = asymptote;
      [current[0], charge[0], current[1], charge[1]].forEach(([re, im], at) => {
        addScaled(block.re, statics[at], re);
        addScaled(block.im, statics[at], im);
      });
    }
    if (isPerfect(sheet)) return;
    const { kappa, elements } = solver.line;
    const metal = { ratio: sheet.ratio, kappa, reactance: elements[places[index]].value };
    formulation.addMetal?.(basis, metal, block);
  }
}
