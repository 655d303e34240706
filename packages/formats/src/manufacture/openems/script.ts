import { InputError, isPatterned, isSheet, mediumAt } from '@fss-stack/core';
import { SHEET_SHAPES, SPEED_OF_LIGHT, validateFrequencies, validateStack } from '@fss-stack/core';
import type { Medium, Sheet, Stack, Warning } from '@fss-stack/core';
import { fillOf, isDispersive } from '@fss-stack/core/internal';
import { withGaps } from '../../rendering/cell-outlines.js';
import { square } from '../../rendering/squares.js';
import { formatQuantity } from '../../units/quantity.js';
import { MESH_PROGRAM } from './mesh-program.js';
import { admittanceOf, constantsOf, halfSpaceOf, refuse } from './parts.js';
import { DERIVED, IMPORTS, RUN_PROGRAM } from './program.js';
import { quarterCell, type PlacedLoad, type QuarterCell } from './quarter-cell.js';

type PythonValue =
  | string
  | number
  | boolean
  | undefined
  | readonly PythonValue[]
  | { readonly [key: string]: PythonValue };

/** A Python literal on one line, in ASCII. No text can end its string early. */
function pythonLiteral(value: PythonValue): string {
  if (value === undefined) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'number') return String(Number(value.toPrecision(12)));
  if (typeof value === 'string') {
    const escaped = value.replace(/[^ -~]|["\\]/gu, (character) => {
      return `\\U${(character.codePointAt(0) ?? 0).toString(16).padStart(8, '0')}`;
    });
    return `"${escaped}"`;
  }
  if (Array.isArray(value)) return `[${value.map(pythonLiteral).join(', ')}]`;
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return `{${entries.map(([key, entry]) => `"${key}": ${pythonLiteral(entry)}`).join(', ')}}`;
}

/** A Python list with `perLine` items on each line. */
function pythonList(items: readonly PythonValue[], perLine = 1): string {
  const lines = [];
  for (let i = 0; i < items.length; i += perLine) {
    lines.push(
      `    ${items
        .slice(i, i + perLine)
        .map(pythonLiteral)
        .join(', ')},\n`,
    );
  }
  return `[\n${lines.join('')}]`;
}

/** What {@link exportOpenEms} needs beside the stack. */
export interface OpenEmsOptions {
  /** Where the script's Touchstone file is sampled. */
  readonly frequenciesHz: readonly number[];
  /** The design's name, for that file's comments. */
  readonly name?: string;
}

const MICROMETRES = 1e6;
/** Nearer to its onset, a grating lobe decays too slowly to keep off the model's ends. */
const BELOW_ONSET = 0.9;

const HEADER = `#!/usr/bin/env python3
"""An openEMS model of a frequency selective surface at normal incidence, written by fss-stack.

It solves a quarter of the unit cell between electric and magnetic walls, and saves a Touchstone file.
Run it with a Python that has openEMS (on Debian: /usr/bin/python3, with python3-openems). Then run
it again with a smaller --edge-cell: the change shows how far the mesh is from converged.
"""
`;

/** The sweep, rising, as far as the model's matched loads absorb all that reaches them. */
function belowGratingLobes(
  { incident, exit }: Stack,
  period: number,
  sweepHz: readonly number[],
): { frequenciesHz: number[]; warnings: Warning[] } {
  const lowestHz = sweepHz.reduce((a, b) => Math.min(a, b));
  const sides = exit === 'ground' ? [incident] : [incident, exit];
  const densest = Math.max(...sides.map((side) => mediumAt(side, lowestHz).permittivity[0]));
  const limitHz = (BELOW_ONSET * SPEED_OF_LIGHT) / (period * Math.sqrt(densest));
  const frequenciesHz = [...new Set(sweepHz)]
    .filter((hertz) => hertz <= limitHz)
    .sort((a, b) => a - b);
  if (sweepHz.every((hertz) => hertz <= limitHz)) return { frequenciesHz, warnings: [] };
  const limit = `The openEMS model holds up to ${formatQuantity(limitHz, 'frequency')}, just below the onset of grating lobes.`;
  if (frequenciesHz.length === 0) {
    throw new InputError(
      'not-exportable',
      `${limit} The whole sweep lies above that.`,
      'frequenciesHz',
    );
  }
  return {
    frequenciesHz,
    warnings: [{ code: 'openems-sweep', message: `${limit} Its sweep ends there.` }],
  };
}

function modelWarnings(stack: Stack, frequenciesHz: readonly number[]): Warning[] {
  const warnings: Warning[] = [];
  const media = [stack.exit, ...stack.layers].flatMap((part): Medium[] => {
    if (part === 'ground') return [];
    if ('permittivity' in part) return [part];
    return isSheet(part) && part.thickness && part.fill ? [part.fill] : [];
  });
  if (media.some(isDispersive) && frequenciesHz.length > 1) {
    const message =
      'In the openEMS model a dispersive material keeps the value that it has at the centre of the sweep.';
    warnings.push({ code: 'openems-dispersion', message });
  }
  const lossy = media.some(
    (one) => one.lossTangent || one.magneticLossTangent || isDispersive(one),
  );
  if (lossy && frequenciesHz.length > 1) {
    const message =
      'openEMS takes loss as a conductivity: each loss tangent is exact at the centre of the sweep, ' +
      'and goes as 1/f away from it. Narrow the sweep where loss matters.';
    warnings.push({ code: 'openems-loss', message });
  }
  if (stack.layers.some((layer) => isSheet(layer) && layer.conductivity)) {
    const message =
      'In the openEMS model a sheet with a conductivity is a smooth, perfect conductor. A resistance is kept.';
    warnings.push({ code: 'openems-metal', message });
  }
  if (stack.layers.some((layer) => isSheet(layer) && layer.loads?.length)) {
    const message =
      'In the openEMS model a load is a film, which adds about 0.02 to 0.04 nH for each millimetre of its length.';
    warnings.push({ code: 'openems-load', message });
  }
  return warnings;
}

/** Lengths in metres as micrometres, to a tenth of a nanometre. */
function inMicrometres(lengths: PythonValue): PythonValue {
  if (Array.isArray(lengths)) return lengths.map(inMicrometres);
  return Number((Number(lengths) * MICROMETRES).toFixed(4));
}

function loadOf({ load, box, axis }: PlacedLoad, sheet: Sheet, field: string): PythonValue {
  const own = `${field}.loads[${sheet.loads?.indexOf(load)}]`;
  if (axis === undefined) refuse(own, "it is aslant to the stack's mirror planes.");
  const spans = inMicrometres([0, 1].map((side) => [box[side], box[side + 2]]));
  const { branch, ...shunt } = admittanceOf(load, own);
  return { spans, along: axis, ...shunt, branch: branch && { ...branch } };
}

/** The stack in micrometres, along z from its first face. A thick sheet's fill is one of the slabs. */
function geometry(
  stack: Stack,
  cell: QuarterCell,
  sweepHz: readonly number[],
): Record<'incident' | 'exit', PythonValue> &
  Record<'slabs' | 'sheets', PythonValue[]> & { mirrored: boolean } {
  const whole = square(4 * Math.max(...cell.size));
  const solid = { metal: [whole], edges: [[], []], slants: [[], []], loads: [] };
  const incident = halfSpaceOf(stack.incident, 'incident', sweepHz);
  const exit = stack.exit === 'ground' ? undefined : halfSpaceOf(stack.exit, 'exit', sweepHz);
  const [slabs, sheets, parts]: PythonValue[][] = [[], [], [incident]];
  let z = 0;
  stack.layers.forEach((layer, index) => {
    if (layer.kind !== 'slab' && !isSheet(layer)) return;
    const { thickness = 0 } = layer;
    const field = `layers[${index}]`;
    const faces = { from: z, to: (z += thickness * MICROMETRES) };
    const medium =
      thickness === 0
        ? undefined
        : isSheet(layer)
          ? constantsOf(fillOf(layer), `${field}.fill`, sweepHz)
          : constantsOf(layer, field, sweepHz);
    if (medium) slabs.push({ ...faces, ...medium });
    let sheet: Record<string, PythonValue> | undefined;
    if (isSheet(layer) && !SHEET_SHAPES[layer.kind].isEmpty(layer)) {
      if (layer.resistance && thickness) refuse(field, 'a resistive film must have no thickness.');
      const { metal, edges, slants, loads } = cell.sheets.get(index) ?? solid;
      sheet = {
        resistance: layer.resistance,
        edges: inMicrometres(edges),
        slants: inMicrometres(slants),
        metal: inMicrometres(metal),
        loads: loads.map((load) => loadOf(load, layer, field)),
      };
      sheets.push({ ...faces, ...sheet });
    }
    if (medium ?? sheet) parts.push([thickness, medium, sheet]);
  });
  if (!exit && z === 0) {
    const message = 'openEMS has nothing to model: there is no slab on the ground plane.';
    throw new InputError('not-exportable', message, 'layers');
  }
  parts.push(exit);
  const mirrored = pythonLiteral(parts) === pythonLiteral(parts.toReversed());
  return { incident, exit, slabs, sheets, mirrored };
}

/** Each sheet with the gaps of its loads in its outline, and the loads still on it. */
function withOpenLoads(stack: Stack): Stack {
  const layers = stack.layers.map((layer) =>
    isSheet(layer) && layer.loads ? { ...withGaps(layer), loads: layer.loads } : layer,
  );
  return { ...stack, layers };
}

/** A stack with no pattern has no period, and any cell well below a wavelength serves. */
function bareCell(highestHz: number): QuarterCell {
  const period = SPEED_OF_LIGHT / highestHz / 50;
  return { turnDeg: 0, size: [period / 2, period / 2], period, sheets: new Map() };
}

/**
 * A Python script that runs the unit cell in openEMS at normal incidence and saves a Touchstone file.
 * The sheets must repeat by a small common rectangle, and share a mirror plane along each side of it.
 */
export function exportOpenEms(
  given: Stack,
  options: OpenEmsOptions,
): { readonly text: string; readonly warnings: readonly Warning[] } {
  validateStack(given);
  validateFrequencies(options.frequenciesHz);
  const stack = withOpenLoads(given);
  stack.layers.forEach((layer, index) => {
    if (layer.kind !== 'slab' && !isSheet(layer))
      refuse(`layers[${index}]`, `a ${layer.kind} layer has no geometry.`);
    if (isSheet(layer) && SHEET_SHAPES[layer.kind].narrowestFeature(layer) === 0)
      refuse(`layers[${index}]`, 'its metal touches at a point, which no mesh resolves.');
  });
  const patterned = quarterCell(stack);
  const { frequenciesHz, warnings } = belowGratingLobes(
    stack,
    patterned?.period ?? 0,
    options.frequenciesHz,
  );
  const cell = patterned ?? bareCell(frequenciesHz[frequenciesHz.length - 1]);
  const { period } = cell;
  const { incident, exit, slabs, sheets, mirrored } = geometry(stack, cell, frequenciesHz);
  const features = stack.layers
    .filter(isPatterned)
    .flatMap((sheet) => [
      SHEET_SHAPES[sheet.kind].narrowestFeature(sheet),
      ...(sheet.loads ?? []).flatMap(({ size }) => size),
    ]);
  const narrowest = Math.min(period, ...features) * MICROMETRES;
  const edgeCell = Math.min(
    (period * MICROMETRES) / (features.length > 0 ? 100 : 10),
    narrowest / 8,
  );
  const data = `
# Lengths are in micrometres. The wave comes from z < 0. A sheet is metal within an odd number of
# its polygons. Its "edges" and "slants" tell the mesh, along x and along y, where their sides lie.
# A load has its "spans" along x and y, the axis "along" which it conducts, and its values in SI units.
NAME = ${pythonLiteral(options.name ?? 'unnamed')}
SIZE = ${pythonLiteral(inMicrometres(cell.size))}  # Of the quarter cell, from wall to wall.
TURN = ${pythonLiteral(cell.turnDeg)}  # In degrees, from the design's x axis to that of the quarter cell.
PERIOD = ${pythonLiteral(inMicrometres(period))}  # Of the first Floquet harmonic.
INCIDENT = ${pythonLiteral(incident)}
EXIT = ${exit ? pythonLiteral(exit) : 'None  # a ground plane'}
SLABS = ${pythonList(slabs)}
SHEETS = ${pythonList(sheets)}
MIRROR_SYMMETRIC = ${pythonLiteral(mirrored)}  # One run then serves both ports. Clear it if you edit the stack.
EDGE_CELL = ${Number(edgeCell.toPrecision(3))}
LARGEST_EDGE_CELL = ${Number((narrowest / 3).toPrecision(3))}
FREQUENCIES = ${pythonList(frequenciesHz, 6)}
`;
  return {
    text: `${HEADER}${IMPORTS}${data}${DERIVED}${MESH_PROGRAM}\n${RUN_PROGRAM}`,
    warnings: [...warnings, ...modelWarnings(stack, frequenciesHz)],
  };
}
