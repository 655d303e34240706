// The current on each sheet, or the field in its slots, under one incident wave.
import { complex, NORMAL_INCIDENCE, validateSweep } from '@fss-stack/core';
import type { Complex, FieldSample, Incidence, Point } from '@fss-stack/core';
import type { Polarization, SheetField, Stack } from '@fss-stack/core';
import { plane } from '@fss-stack/core/internal';
import { problemOf, settingsOf } from './floquet/discretisation.js';
import { requireWithinLimits } from './floquet/harmonics.js';
import { loadsOf, structureOf } from './floquet/structure.js';
import { Crowding, lengthAlong, QuadMap } from './mesh/quad.js';
import { discretiseShapes } from './shapes/discretisation.js';
import { axisSamples, sampleBasis, type FiniteElement } from './shapes/element.js';
import { FundamentalLine } from './sweep/fundamental-line.js';
import { layoutOf, packSheetMatrices } from './sweep/sheet-matrix.js';
import { Termination } from './sweep/termination.js';

/** An element is drawn in tiles of about this share of the period, and at least so many each way. */
const TILE = { size: 1 / 48, fewest: 4 };

/** The tiles of an element, and the sum of its functions at the middle of each. */
function tilesOf(
  element: FiniteElement,
  coefficients: readonly Complex[],
): { outline: Point[]; vector: Complex[] }[] {
  const counts = [0, 1].map((axis) =>
    Math.max(TILE.fewest, Math.round(lengthAlong(element, axis) / (2 * Math.PI * TILE.size))),
  );
  const [s, t] = counts.map((count, axis) => {
    const crowding = Crowding.of(element, axis);
    const middles = Array.from({ length: count }, (_, at) => (2 * at + 1) / count - 1);
    return axisSamples(
      element,
      axis,
      middles.map((u) => crowding.inverse(u)),
    );
  });
  const { areas, currents } = sampleBasis(element, s, t);
  const map = new QuadMap(element);
  return Array.from(areas, (area, point) => {
    const [i, j] = [Math.floor(point / counts[1]), point % counts[1]];
    const outline = [0, 1, 2, 3].map((corner): Point => {
      const [u, v] = [i + Number(corner === 1 || corner === 2), j + (corner >> 1)];
      map.evaluate((2 * u) / counts[0] - 1, (2 * v) / counts[1] - 1);
      return [map.x, map.y];
    });
    const vector = [0, 1].map((row) =>
      coefficients.reduce((sum, coefficient, at) => {
        const value = currents.values[(2 * point + row) * currents.columns + at];
        return complex.add(sum, complex.scale(coefficient, value / area));
      }, complex.ZERO),
    );
    return { outline, vector };
  });
}

/**
 * The current on the metal of each patterned sheet, or the electric field in its slots, for a wave
 * of one polarisation from the incident side.
 */
export function sheetFields(
  stack: Stack,
  frequencyHz: number,
  incidence: Incidence = NORMAL_INCIDENCE,
  polarization: Polarization = 'TM',
): SheetField[] {
  validateSweep(stack, [frequencyHz], [incidence]);
  const structure = structureOf(stack, frequencyHz, { isMeshed: true });
  if (structure.sheets.length === 0) return [];
  const problem = problemOf(structure, incidence, [frequencyHz]);
  settingsOf(problem).forEach(requireWithinLimits);
  const { systems, symmetry } = discretiseShapes(problem, 'fields').refined(1);
  const solved = systems.map((system) => system.solve(frequencyHz));
  const layout = layoutOf(structure, symmetry);
  const channel = symmetry.channels.findIndex((each) => each.polarizations.includes(polarization));
  const { polarizations } = symmetry.channels[channel];
  const termination = new Termination(structure, layout);
  const line = new FundamentalLine(
    structure,
    incidence,
    polarizations,
    termination.layout,
    channel,
  );
  const reduced = solved.map((channels) => channels.map((each) => each.reduced));
  const packed = packSheetMatrices(structure, reduced, layout, frequencyHz);
  line.solve(frequencyHz, termination.apply(frequencyHz, { packed, length: packed.length }).packed);
  const outputs = line.sheetOutputs(polarizations.indexOf(polarization));
  const drives = termination.drives(channel, outputs);
  // A wave of amplitude 1 has this field over the whole of its electric field.
  const cos = Math.cos((incidence.thetaDeg * Math.PI) / 180);
  const perField = Math.sqrt(cos * Math.sqrt(stack.incident.permittivity));

  const fields = structure.groups.flatMap(({ sheets, period, lattice }, group) => {
    const each = polarizations.length;
    const ports = sheets.flatMap(({ node }) => outputs.slice(node * each, (node + 1) * each));
    ports.push(...drives.splice(0, loadsOf(structure.groups[group]).length));
    const expansion = systems[group].expansion(solved[group][channel], ports, frequencyHz);
    return sheets.flatMap(({ layer, unknown, face }, sheet): SheetField[] => {
      if (face === 'back') return [];
      const samples = expansion[sheet]
        .flatMap(({ element, coefficients }) => tilesOf(element, coefficients))
        .map(({ outline, vector }): FieldSample => {
          const [x, y] = vector.map((value) => complex.scale(value, perField));
          // The unknown in a slot is ẑ × E over j.
          const inSlot = { x: complex.multiply(y, [0, 1]), y: complex.multiply(x, [0, -1]) };
          const corners = outline.map((point) => plane.times(point, period / (2 * Math.PI)));
          return { outline: corners, ...(unknown === 'current' ? { x, y } : inSlot) };
        });
      return [{ layer, quantity: unknown, lattice, samples }];
    });
  });
  return fields.sort((a, b) => a.layer - b.layer);
}
