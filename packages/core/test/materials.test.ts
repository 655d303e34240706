import { expect, test } from 'vitest';
import { findMaterial, MATERIALS, stackProblems } from '../src/index.js';

test.each([
  ['ro4003c', 'RO4003C', 3.55],
  ['FR4', 'FR-4', 4.3],
  ['fr\u20134', 'FR-4', 4.3],
  [' rt duroid\u00a05880 ', 'RT/duroid 5880', 2.2],
  ['Kapton', 'Polyimide', 3.5],
  ['alumina 99,5%', 'Alumina 99.5 %', 9.9],
  ['Air', 'air', 1],
])('%s is %s', (typed, name, permittivity) => {
  expect(findMaterial(typed)).toMatchObject({ name, permittivity });
});

test.each(['RO4004C', 'alumina 96', '', '-', 'constructor'])('"%s" is not guessed at', (typed) => {
  expect(findMaterial(typed)).toBeUndefined();
});

test('every name finds its own material, which is a valid medium in rising stock', () => {
  for (const material of MATERIALS) {
    for (const name of [material.name, ...material.aliases])
      expect(findMaterial(name)).toBe(material);
    expect(stackProblems({ incident: { permittivity: 1 }, exit: material, layers: [] })).toEqual(
      [],
    );
    expect(material.stockThicknesses).toEqual([...material.stockThicknesses].sort((a, b) => a - b));
    expect(material.stockThicknesses.every((metres) => metres > 1e-5 && metres < 4e-3)).toBe(true);
  }
});
