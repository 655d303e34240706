// Joins the loads to a sheet matrix that has a port for each (docs/internals/fullwave.md, "Loads").
import { complex, SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from '@fss-stack/core';
import type { Complex, Load, Sheet } from '@fss-stack/core';
import { circuitImpedance, metalImpedances } from '@fss-stack/core/internal';
import { loadsOf, type SortedStack } from '../floquet/structure.js';
import { addProduct, complexMatrix, solveBlocks, type ComplexMatrix } from '../linear/index.js';
import type { SheetMatrixLayout } from './sheet-matrix.js';

/** A load's impedance over Z0 is kept within this and its reciprocal, which S cannot tell from the ends. */
const MOST_IMPEDANCE = 1e9;

/** Some numbers of a packed solve. */
export interface PackedSolve {
  packed: Float64Array;
  length: number;
}

/** A load's impedance over Z0, less that of the metal that stands in its place in the mesh. */
function overMetal(load: Load, sheet: Sheet, frequencyHz: number): Complex {
  const [length, width] = load.along === 'x' ? load.size : load.size.toReversed();
  const ofMetal = metalImpedances(sheet, frequencyHz).through;
  return complex.subtract(
    circuitImpedance(load, frequencyHz),
    complex.scale(ofMetal, length / (width * VACUUM_IMPEDANCE)),
  );
}

/** Turns a packed solve whose loads are ports into one of the sheets alone, with their loads in place. */
export class Termination {
  /** That of the result. */
  readonly layout: SheetMatrixLayout;
  /** By channel, after `apply`: minus each load's voltage over j, for a unit into each port. */
  private readonly voltages: ComplexMatrix[] = [];
  private readonly result: PackedSolve = { packed: new Float64Array(0), length: 0 };
  private readonly loads: { impedance: (hz: number) => Complex; period: number }[];
  /** By port of a sheet: its period, and whether its unknown is a field, as a load's voltage is. */
  private readonly ports: { period: number; isField: boolean }[] = [];

  constructor(
    { groups, sheets }: SortedStack,
    private readonly given: SheetMatrixLayout,
  ) {
    const [ports, { channels }] = [given.ports - given.loads, given];
    const probesAt = 2 * channels * ports * ports;
    this.layout = given.loads ? { ports, loads: 0, channels, probesAt, lobesAt: probesAt } : given;
    this.loads = groups.flatMap((group) =>
      loadsOf(group).map(({ load, sheet }) => ({
        impedance: (hz: number) => overMetal(load, sheet, hz),
        period: group.period,
      })),
    );
    const each = ports / sheets.length;
    for (const { period, sheets: own } of groups) {
      for (const { node, unknown } of own) {
        for (let at = 0; at < each; at++) {
          this.ports[node * each + at] = { period, isField: unknown === 'field' };
        }
      }
    }
  }

  /** After `apply`: the voltage over j that drives each load's port, for some inputs to the others. */
  drives(channel: number, inputs: readonly Complex[]): Complex[] {
    return this.loads.map((_, load) => {
      const { re, im } = this.voltages[channel];
      return inputs.reduce((sum, input, port) => {
        const at = load * inputs.length + port;
        return complex.subtract(sum, complex.multiply(input, [re[at], im[at]]));
      }, complex.ZERO);
    });
  }

  /** The result is good until the next call. */
  apply(frequencyHz: number, solve: PackedSolve): PackedSolve {
    const { given, result } = this;
    if (given.loads === 0) return solve;
    const { ports, channels, lobesAt } = this.layout;
    const lobeRows = Math.max(0, solve.length - given.lobesAt) / (2 * given.ports * channels);
    result.length = lobesAt + 2 * lobeRows * channels * ports;
    if (result.packed.length < result.length) result.packed = new Float64Array(result.length);
    const kappaOf = (period: number): number => (frequencyHz * period) / SPEED_OF_LIGHT;
    const admittances = this.loads.map(({ impedance, period }) => {
      const own = impedance(frequencyHz);
      const size = complex.magnitude(own);
      const isExtreme = size > MOST_IMPEDANCE || size < 1 / MOST_IMPEDANCE;
      const kept: Complex = isExtreme ? [0, MOST_IMPEDANCE ** (size > 1 ? 1 : -1)] : own;
      return complex.divide([0, kappaOf(period)], kept);
    });
    for (let channel = 0; channel < channels; channel++) {
      /** Where a row starts, among rows of some length. Those of the lobes follow those of the ports. */
      const startOf = ({ ports: size, lobesAt: lobes }: SheetMatrixLayout, row: number): number =>
        row < size
          ? 2 * (channel * size + row) * size
          : lobes + 2 * ((row - size) * channels + channel) * size;
      const part = (rows: readonly number[], from: number, columns: number): ComplexMatrix => {
        const matrix = complexMatrix(rows.length, columns);
        rows.forEach((row, i) => {
          for (let j = 0, at = startOf(given, row) + 2 * from; j < columns; j++, at += 2) {
            matrix.re[i * columns + j] = solve.packed[at];
            matrix.im[i * columns + j] = solve.packed[at + 1];
          }
        });
        return matrix;
      };
      const ofLoads = this.loads.map((_, load) => ports + load);
      const loop = part(ofLoads, ports, given.loads);
      admittances.forEach(([re, im], load) => {
        loop.re[load * (given.loads + 1)] += re;
        loop.im[load * (given.loads + 1)] += im;
      });
      // The packing multiplied the entries between like unknowns by D/λ.
      const voltages = solveBlocks([[loop]], part(ofLoads, 0, ports), false);
      for (let at = 0; at < voltages.re.length; at++) {
        const { period, isField } = this.ports[at % ports];
        voltages.re[at] *= isField ? 1 : kappaOf(period);
        voltages.im[at] *= isField ? 1 : kappaOf(period);
      }
      this.voltages[channel] = voltages;
      const rows = Array.from({ length: ports + lobeRows }, (_, row) =>
        row < ports ? row : row + given.loads,
      );
      const [before, change] = [part(rows, 0, ports), complexMatrix(rows.length, ports)];
      addProduct(change, part(rows, ports, given.loads), voltages);
      rows.forEach((_, i) => {
        for (let j = 0, to = startOf(this.layout, i); j < ports; j++, to += 2) {
          const [row, column] = [this.ports.at(i), this.ports[j]];
          const power = row ? Number(row.isField === column.isField) - Number(row.isField) : 0;
          const factor = kappaOf(column.period) ** power;
          result.packed[to] = before.re[i * ports + j] - factor * change.re[i * ports + j];
          result.packed[to + 1] = before.im[i * ports + j] - factor * change.im[i * ports + j];
        }
      });
    }
    return result;
  }
}
