import type { Sheet, Stack } from '@fss-stack/core';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { drawUnitCell, exportArtwork, exportCells } from '../../../src/index.js';
import type { ArtworkOptions } from '../../../src/index.js';
import { layersOf } from '../support.js';

const SLAB = 'slab: { thickness: 1 mm, permittivity: 3 }';
const sheet = (kind: string, shape: string, load: string, more = '') =>
  `${kind}: { period: 10 mm, ${more} shapes: [${shape}], loads: [{ ${load} }] }`;
const dipole = (more = '') =>
  sheet(
    'metal',
    'rectangle: { size: [8 mm, 1 mm] }',
    'at: [2 mm, 0 mm], size: [0.5 mm, 1 mm], along: x, resistance: 180 ohm',
    more,
  );

function exported(stack: Stack, options: Partial<ArtworkOptions> = {}) {
  const panel = { width: 0.04, height: 0.03 };
  const { files, warnings } = exportArtwork(stack, { format: 'gerber', panel, ...options });
  const text = (end: string) => files.find(({ name }) => name.endsWith(end))?.text ?? '';
  const parsing = { header: true, dynamicTyping: true, skipEmptyLines: true };
  const parts = Papa.parse<any>(text('assembly.csv'), parsing).data;
  return { text, warnings, parts, places: parts.map((part) => [part['X (mm)'], part['Y (mm)']]) };
}

test('each part has a row, at the gap that the artwork leaves for it', () => {
  const { parts, places, text } = exported(layersOf(dipole(), SLAB));
  expect(places).toEqual([5, 15, 25].flatMap((y) => [3, 13, 23, 33].map((x) => [x, y])));
  expect(parts[11]).toMatchObject({
    Reference: 'R12',
    Layer: 1,
    Side: 'Top',
    'Rotation (deg)': 0,
    'Length (mm)': 0.5,
    'Width (mm)': 1,
    'Resistance (ohm)': 180,
    'Capacitance (pF)': null,
  });
  const corners = [...text('.gbr').matchAll(/X(\d+)Y4500000D/g)].map(([, x]) => Number(x) / 1e6);
  expect([...new Set(corners)].sort()).toEqual([1, 2.75, 3.25, 9]);
});

test('parts on the bottom keep the axes of the artwork, and buried ones are reported', () => {
  const { parts, places, warnings } = exported(layersOf(dipole(), SLAB, dipole(), SLAB, dipole()));
  expect([0, 12, 24].map((row) => parts[row].Side)).toEqual(['Top', 'Inner', 'Bottom']);
  expect(places.slice(24)).toEqual(places.slice(0, 12));
  expect(new Set(parts.map((part) => part.Reference)).size).toBe(36);
  expect(warnings).toMatchObject([
    { code: 'buried-loads', layers: [2] },
    { code: 'mirrored-artwork' },
  ]);
});

test.each([0, 1e-4, -1e-4])('a part between cells needs both of them (etch %f)', (etch) => {
  const patches = `patch: { period: 10 mm, ratio: 0.9,
    loads: [{ at: [0 mm, 5 mm], size: [0.5 mm, 1 mm], along: y, capacitance: 0.3 pF, inductance: 1 nH }] }`;
  const { parts, places } = exported(layersOf(patches), { etch });
  expect(places).toEqual([10, 20].flatMap((y) => [5, 15, 25, 35].map((x) => [x, y])));
  expect(parts[0]).toMatchObject({ Reference: 'Z1', 'Rotation (deg)': 90, Topology: 'series' });
});

test('a slot that the panel leaves out has no part', () => {
  const slots = (shift: number) =>
    sheet(
      'slots',
      'rectangle: { size: [8 mm, 1 mm] }',
      'at: [2 mm, 0 mm], size: [0.5 mm, 1 mm], along: y, capacitance: 1 pF',
      `shift: [${shift}, 0],`,
    );
  expect(exported(layersOf(slots(0))).places).toHaveLength(12);
  expect(exported(layersOf(slots(0.4))).places).toHaveLength(9);
});

test('parts turn with their sheet, one for each element that is drawn', () => {
  const { parts, text } = exported(layersOf(dipole('rotate: 30 deg,')), {
    flatten: true,
    marks: false,
  });
  expect(parts.length).toBeGreaterThan(4);
  expect(text('.gbr').match(/G36/g)).toHaveLength(2 * parts.length);
  expect(parts.every((part) => part['Rotation (deg)'] === 150)).toBe(true);
});

test('a cell has its gaps open, and its picture shows the loads', () => {
  const stack = layersOf(dipole());
  expect(exportCells(stack).files[0].text.match(/POLYLINE/g)).toHaveLength(2);
  expect(drawUnitCell(stack.layers[0] as Sheet)).toContain('fss-load');
});

test('the notes state the metal and its fill, and no one permittivity of a dispersive slab', () => {
  const { text } = exported(
    layersOf(
      'patch: { period: 10 mm, ratio: 0.9, thickness: 35 um, fill: { permittivity: 3.5 } }',
      'slab: { thickness: 1 mm, permittivity: { infinity: 2, debye: [{ delta: 1, frequency: 9 GHz }] } }',
    ),
    { lengthUnit: 'mm' },
  );
  expect(text('.gbr')).toContain('Finished metal thickness of 0.035 mm');
  const [, metal, slab, ...notes] = Papa.parse<string[]>(text('stackup.csv')).data;
  expect([metal[3], slab[3], slab[4]]).toEqual(['0.035', '1', '']);
  expect(Object.fromEntries(notes)).toMatchObject({
    'Dielectric thickness (mm)': '1',
    "Thickness with the sheets' metal (mm)": '1.035',
    'Beside the metal of layer 1': 'ε 3.5',
  });
  expect(text('assembly.csv')).toBe('');
});

test('parts go on the side that is open, and not into the foam that carries their sheet', () => {
  const foam = 'slab: { thickness: 5 mm, permittivity: 1.07 }';
  const { parts, text } = exported(layersOf(foam, dipole()));
  expect(text('.gbr')).toContain('Copper,L2,Bot');
  expect(parts[0].Side).toBe('Bottom');
  expect(exported(layersOf(dipole(), foam)).parts[0].Side).toBe('Top');
});
