import { readdirSync, readFileSync } from 'node:fs';
import {
  complex,
  type Complex,
  type Layer,
  type Sheet,
  SPEED_OF_LIGHT,
  type Stack,
} from '@fss-stack/core';
import { parseDesign, requireDesign } from '@fss-stack/formats';
import { fullwave } from '@fss-stack/fullwave';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { circuit } from '../src/index.js';
import {
  AIR,
  at,
  between,
  expectClose,
  expectSameMatrix,
  inAir,
  matrixAt,
  slab,
} from './support/stacks.js';

const REFERENCES = new URL('../../../fixtures/reference/', import.meta.url);
const read = (file: string) => readFileSync(new URL(file, REFERENCES), 'utf8');
const singleSheets = readdirSync(REFERENCES).flatMap(
  (file) => /^((?:patch|grid)-D.*)\.yaml$/.exec(file)?.[1] ?? [],
);
const sheet = (kind: Sheet['kind'], ratio: number, period = 3e-3): Sheet => ({
  kind,
  ratio,
  period,
});

test('there are ten single sheets among the references', () => {
  expect(singleSheets).toHaveLength(10);
});

test.each([
  ...singleSheets.map((name) => [name, 3e-3] as const),
  ['film-patch', 3e-3],
  ['grounded-patch-oblique', 0.03],
  ['seven-sheet-filter', 0.03],
  ['shifted-patches', 0.03],
  ['thin-bandpass', 0.03],
])('follows the reference %s within %f', (name, tolerance) => {
  const stack = requireDesign(parseDesign(read(`${name}.yaml`))).build({});
  const { frequenciesHz, results } = JSON.parse(read(`${name}.json`));
  for (const wanted of results) {
    const wave = circuit.solve(stack, frequenciesHz, [wanted]).results[
      wanted.polarization === 'TE' ? 0 : 1
    ];
    for (const entry of ['s11', 's21', 's22'] as const) {
      wanted[entry]?.forEach((value: Complex, i: number) =>
        expectClose(wave[entry][i], value, tolerance),
      );
    }
  }
});

const board = slab(0.6e-3, 3, 0.05);
const thin = slab(0.25e-3, 3);
test.each<[string, Layer[], number, number]>([
  ['a patch on a lossy film', [sheet('patch', 0.9), slab(0.1e-3, 4, 0.1)], 50, 5e-3],
  ['a grid on a lossy film', [sheet('grid', 0.85), slab(0.1e-3, 4, 0.1)], 50, 5e-3],
  ['two grids', [sheet('grid', 0.9), board, sheet('grid', 0.8)], 30, 0.01],
  ['two patches', [sheet('patch', 0.9), board, sheet('patch', 0.8)], 30, 0.01],
  [
    'two grids that see each other past small patches',
    [sheet('grid', 0.9), thin, sheet('patch', 0.6), thin, sheet('grid', 0.9)],
    30,
    0.015,
  ],
  [
    'two patches that see each other through a hole, across unequal gaps',
    [sheet('patch', 0.85), thin, sheet('grid', 0.85), board, sheet('patch', 0.9)],
    30,
    0.05,
  ],
  [
    'sheets of different periods',
    [sheet('patch', 0.9), slab(3e-3, 3), sheet('grid', 0.9, 2e-3)],
    0,
    3e-3,
  ],
])('follows the full-wave solver on %s', (_, layers, theta, tolerance) => {
  const frequencies = [4e9, 8e9, 12e9, 15e9];
  const [ours, truth] = [circuit, fullwave].map(
    (model) => model.solve(inAir(...layers), frequencies, at(theta)).results,
  );
  for (const side of [0, 1]) {
    frequencies.forEach((_hz, i) =>
      expectSameMatrix(matrixAt(ours[side], i), matrixAt(truth[side], i), tolerance),
    );
  }
});

const film = slab(25e-6, 3.4, 0.002);
test.each<[string, Layer[]]>([
  ['a patch that overlaps a hole', [sheet('patch', 0.92), film, sheet('grid', 0.88)]],
  [
    'two patches within a hole',
    [sheet('patch', 0.88), film, sheet('grid', 0.91), film, sheet('patch', 0.88)],
  ],
  ['shifted patches', [sheet('patch', 0.8), film, { ...sheet('patch', 0.8), shift: [0.5, 0.5] }]],
])('has the admittance of %s across a film of D/120 to a tenth', (_, layers) => {
  const [ours, truth] = [circuit, fullwave].map((model) => {
    const [{ s11, s21 }] = model.solve(inAir(...layers), [3e9, 6e9], at(0), {
      tolerance: 0.02,
    }).results;
    return s11.map((value, i) => complex.divide(value, s21[i])[1]);
  });
  ours.forEach((value, i) => expect(Math.abs(value / truth[i] - 1)).toBeLessThan(0.1));
});

test('closely coupled sheets are passive, and scatter alike from either side', () => {
  const sheets = fc.tuple(fc.constantFrom('patch', 'grid'), between(0.02, 0.99), between(-5, -3));
  fc.assert(
    fc.property(
      fc.array(sheets, { minLength: 3, maxLength: 6 }),
      between(0, 70),
      (parts, theta) => {
        const layers = parts
          .flatMap(([kind, ratio, decade]) => [slab(10 ** decade, 3, 0.01), sheet(kind, ratio)])
          .slice(1);
        const [forward, backward] = [layers, layers.toReversed()].map(
          (each) => circuit.solve(inAir(...each), [14e9], at(theta)).results,
        );
        forward.forEach((wave, side) => {
          expectClose(wave.s11[0], backward[side].s22[0], 1e-8);
          expect(wave.absorption[0]).toBeGreaterThanOrEqual(0);
        });
      },
    ),
    { seed: 14, numRuns: 200 },
  );
});

test("a patch and a grid, though fitted apart, obey Babinet's principle", () => {
  fc.assert(
    fc.property(
      between(0.05, 0.98),
      between(0, 60),
      between(0.02, 0.25),
      (ratio, theta, wavelengths) => {
        const hz = (wavelengths * SPEED_OF_LIGHT) / 3e-3;
        const [patch, grid] = (['patch', 'grid'] as const).map(
          (kind) => circuit.solve(inAir(sheet(kind, ratio)), [hz], at(theta)).results,
        );
        for (const side of [0, 1])
          expectClose(complex.add(patch[side].s21[0], grid[1 - side].s21[0]), complex.ONE, 5e-3);
      },
    ),
    { seed: 12 },
  );
});

test('a closing gap tends to the capacitance of endless strips', () => {
  const ratio = 1 - 1e-6;
  const [{ s11, s21 }] = circuit.solve(inAir(sheet('patch', ratio)), [1e6]).results;
  const halfSusceptance =
    (2 * 1e6 * 3e-3 * -Math.log(Math.cos((Math.PI * ratio) / 2))) / SPEED_OF_LIGHT;
  expect(complex.divide(s11[0], s21[0])[1] / -halfSusceptance).toBeCloseTo(1, 4);
});

test('is smooth in every dimension: central differences converge', () => {
  const stackOf = ([period, first, second, thickness]: number[]): Stack => ({
    incident: AIR,
    exit: AIR,
    layers: [first, second, first].flatMap((ratio, i) => [
      sheet(i === 1 ? 'grid' : 'patch', ratio, period),
      slab(thickness, 3, 0.01),
    ]),
  });
  const ratios = between(0.1, 0.97);
  fc.assert(
    fc.property(fc.tuple(between(2e-3, 5e-3), ratios, ratios, between(2e-4, 2e-3)), (point) => {
      for (const moved of point.keys()) {
        const [coarse, fine] = [1e-5, 1e-6].map((step) => {
          const [below, above] = [1 - step, 1 + step].map(
            (factor) =>
              circuit.solve(stackOf(point.with(moved, point[moved] * factor)), [10e9], at(30))
                .results[1].s11[0],
          );
          return complex.scale(complex.subtract(above, below), 1 / step);
        });
        expectClose(coarse, fine, 1e-4 * (1 + complex.magnitude(fine)));
      }
    }),
    { seed: 13, numRuns: 30 },
  );
});
