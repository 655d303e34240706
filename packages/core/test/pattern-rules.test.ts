import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  circuitElements,
  closedFormElements,
  etched,
  gratingLobeOnsetHz,
  interfaceScattering,
  isPatterned,
  latticeOf,
  LIMITS,
  NORMAL_INCIDENCE,
  SHEET_SHAPES,
  sheetCircuit,
  SPEED_OF_LIGHT,
  stackProblems,
  unitCellOf,
} from '../src/index.js';
import { latticePoint, pointContactWarning, reciprocalLattice } from '../src/internal.js';
import {
  boundaryPoints,
  cellOf,
  circle,
  cornersOf,
  randomSheets,
  rectangle,
  sheetOf,
} from './patterns.js';

const RUNS = 40;
const air = { permittivity: 1 };
const stackOf = (sheet) => ({ incident: air, exit: air, layers: [sheet] });
const loop = (side, trace, rest = {}) => ({ kind: 'loop', side: [side, side], trace, ...rest });
const ring = (diameter, trace, rest = {}) => ({ kind: 'ring', diameter, trace, ...rest });
const polygon = (...points) => ({ kind: 'polygon', points });

describe('validation', () => {
  test.each([
    [loop(0.8, 0.41), '.trace', "at most half the loop's width, which is 400 mm"],
    [loop(0.8, 0.1, { split: 0.7 }), '.split', 'opening'],
    [ring(0.8, 0.35, { sides: 6 }), '.trace', '346.4 mm'],
    [ring(0.8, 0.1, { sides: 4.5 }), '.sides', 'whole number'],
    [circle(-1), '.diameter', 'length'],
    [circle(1, [0, NaN]), '.at[1]', 'NaN'],
    [circle(1000), '', 'Check its units'],
    [{ kind: 'cross', length: 0.8, width: 0.1, cap: { length: 0.3 } }, '.cap.width', 'undefined'],
    [{ kind: 'meander', height: 0.8, trace: 0.6 }, '.trace', 'period'],
    [
      { kind: 'meander', height: 0.8, trace: 0.1, rotateDeg: 10 },
      '.rotateDeg',
      'along the lattice',
    ],
    [
      {
        kind: 'path',
        points: [
          [0, 0],
          [0.5, 0],
          [0.1, 0],
        ],
        width: 0.1,
      },
      '.points[1]',
      'too sharply',
    ],
    [
      polygon([0, 0], [0.5, 0.5], [0.5, 0], [0, 0.5]),
      '.points',
      'crosses itself near (250 mm, 250 mm)',
    ],
    [polygon([0, 0], [0.5, 0.5]), '.points', '3 or more'],
    [
      { kind: 'outline', contours: [[{ x: 0, y: 0, bulge: 1 }, null]] },
      '.contours[0][1].x',
      'length',
    ],
    [{ kind: 'star' }, '.kind', 'rectangle, circle'],
    [null, '.kind', 'one of'],
  ])('%j is refused at its field', (shape, key, words) => {
    const problems = stackProblems(stackOf(sheetOf([circle(0.1), shape])));
    expect(problems.map(({ field }) => field)).toEqual([`layers[0].pattern.shapes[1]${key}`]);
    expect(problems[0].message).toContain(words);
  });

  test.each([{ latticeAngleDeg: 0 }, { secondPeriod: 1e-4 }, { rotateDeg: '3' }])(
    '%j is refused',
    (pattern) => {
      expect(stackProblems(stackOf(sheetOf([], pattern)))[0].field).toBe(
        `layers[0].pattern.${Object.keys(pattern)}`,
      );
    },
  );

  test('too many corners, or crossings, are refused', () => {
    const [corners] = stackProblems(
      stackOf(sheetOf(Array(LIMITS.corners).fill(rectangle(0.1, 0.1)))),
    );
    expect(corners).toMatchObject({
      code: 'too-large',
      message: expect.stringContaining(`${LIMITS.corners}`),
    });
    const bars = Array.from({ length: 1000 }, (_, i) =>
      rectangle(0.9, 0.0005, [i / 997, i / 1201], { rotateDeg: 37 * i }),
    );
    expect(stackProblems(stackOf(sheetOf(bars)))).toMatchObject([
      { code: 'too-large', field: 'layers[0].pattern.shapes' },
    ]);
  });

  test('the models of squares refuse a pattern by name', () => {
    const sheet = sheetOf([rectangle(0.5, 0.5)], {}, { kind: 'grid' });
    expect(() => closedFormElements(stackOf(sheet), NORMAL_INCIDENCE)).toThrow(
      /quasistatic.*layers\[0\] is a slots/,
    );
    expect(() => circuitElements(stackOf(sheet), NORMAL_INCIDENCE, 'TE')).toThrow(
      /circuit.*Use the fullwave/,
    );
    expect(() => sheetCircuit(sheet, air, air)).toThrow(/with shapes/);
    expect(() => interfaceScattering({ before: air, after: air, sheet, frequencyHz: 1e6 })).toThrow(
      /with shapes/,
    );
    expect(() => SHEET_SHAPES.grid.ratioAfterEtch(sheet, 0.1)).toThrow(/etched/);
  });
});

test('empty, solid and patterned are told from the outline', () => {
  const state = (kind, shapes) => {
    const sheet = sheetOf(shapes, {}, { kind });
    const { isEmpty, isSolid, metalShare } = SHEET_SHAPES[kind];
    return [isEmpty(sheet), isSolid(sheet), isPatterned(sheet), metalShare(sheet)];
  };
  expect(state('patch', [])).toEqual([true, false, false, 0]);
  expect(state('grid', [])).toEqual([false, true, false, 1]);
  expect(state('patch', [circle(1.5)])).toEqual([false, true, false, 1]);
  expect(state('grid', [rectangle(0.5, 0.5)])).toEqual([false, false, true, 0.75]);
});

test('a point contact is warned of, and an overlap is not', () => {
  expect(pointContactWarning(stackOf(sheetOf([circle(1)])))).toMatchObject([
    { code: 'point-contact', layers: [0] },
  ]);
  expect(pointContactWarning(stackOf(sheetOf([circle(1.01)])))).toEqual([]);
});

test('grating lobes set in when the first of all harmonics travels', () => {
  const onset = (sheet, thetaDeg, phiDeg) =>
    SPEED_OF_LIGHT / gratingLobeOnsetHz(stackOf(sheet), { thetaDeg, phiDeg });
  expect(onset(sheetOf([circle(0.2)], { latticeAngleDeg: 60 }), 0, 0)).toBeCloseTo(
    Math.sqrt(3) / 2,
    12,
  );
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(
      between(0.5, 3),
      between(20, 160),
      between(0, 360),
      between(0, 85),
      between(0, 360),
      (secondPeriod, latticeAngleDeg, rotateDeg, theta, phi) => {
        const sheet = sheetOf([circle(0.1)], { secondPeriod, latticeAngleDeg, rotateDeg });
        const [sine, azimuth] = [Math.sin((theta * Math.PI) / 180), (phi * Math.PI) / 180];
        const wavelength = onset(sheet, theta, phi);
        let least = Infinity;
        for (let i = 0; i < 225; i++) {
          const [x, y] = latticePoint(
            reciprocalLattice(latticeOf(sheet)),
            (i % 15) - 7,
            Math.floor(i / 15) - 7,
          );
          if (i === 112) continue;
          least = Math.min(
            least,
            Math.hypot(
              sine * Math.cos(azimuth) + wavelength * x,
              sine * Math.sin(azimuth) + wavelength * y,
            ),
          );
        }
        expect(least).toBeCloseTo(1, 9);
      },
    ),
    { seed: 3 },
  );
});

describe('the narrowest feature', () => {
  const narrowest = (shapes, pattern = {}) =>
    SHEET_SHAPES.patch.narrowestFeature(sheetOf(shapes, pattern));
  test.each([
    ['a trace', [loop(0.8, 0.05)], 0.05],
    ['the gap to the next cell', [loop(0.97, 0.05)], 0.03],
    ['a split', [ring(0.8, 0.1, { split: 0.02, rotateDeg: 35 })], 0.02],
    ['a round trace', [ring(0.8, 0.07)], 0.07],
    ['the gap between rings', [ring(0.8, 0.1), ring(0.56, 0.1, { rotateDeg: 40 })], 0.02],
    ['the gap between discs', [circle(0.95, [0, 0], { rotateDeg: 20 })], 0.05],
    ['a small disc', [circle(0.04)], 0.04],
    ['a disc beside an edge', [circle(0.2, [0, 0.23], { rotateDeg: 20 }), rectangle(1, 0.2)], 0.03],
    ['corner to corner', [rectangle(0.3, 0.3), rectangle(0.3, 0.3, [0.33, 0.34])], 0.05],
    ['a hexagonal trace', [ring(0.8, 0.06, { sides: 6 })], 0.06],
    [
      'a polygon of many sides',
      [ring(0.3, 0.15 * Math.cos(Math.PI / 60), { sides: 60 })],
      0.3 * Math.cos(Math.PI / 60),
    ],
    ['a triangle, and not its tips', [polygon([0, 0], [0.6, 0], [0.3, 0.1])], 0.1],
    [
      'a V, and not its notch',
      [
        {
          kind: 'path',
          points: [
            [-0.15, 0.3],
            [0, -0.2],
            [0.15, 0.3],
          ],
          width: 0.08,
        },
      ],
      0.08,
    ],
    [
      'an arm, and not the step to its cap',
      [{ kind: 'cross', length: 0.8, width: 0.1, cap: { length: 0.11, width: 0.15 } }],
      0.1,
    ],
    ['a meander', [{ kind: 'meander', height: 0.6, trace: 0.04 }], 0.04],
    ['an endless strip', [rectangle(1, 0.7)], 0.3],
    ['a point contact', [circle(1)], 0],
  ])('is %s', (_, shapes, width) => expect(narrowest(shapes)).toBeCloseTo(width, 9));

  test('of the metal alone depends on the kind', () => {
    const widths = ['patch', 'grid'].map((kind) =>
      SHEET_SHAPES[kind].metalWidth(sheetOf([loop(0.8, 0.05)], {}, { kind })),
    );
    expect(widths).toEqual([expect.closeTo(0.05, 12), expect.closeTo(0.2, 12)]);
  });

  test('changes little as an arm tapers, or a bar turns', () => {
    const families = [
      (t) => [
        rectangle(0.3, 0.6, [-0.2, 0]),
        polygon([-0.05, -0.03], [0.3, -0.03 + t / 10], [0.3, 0.03 - t / 10], [-0.05, 0.03]),
      ],
      (t) => [rectangle(0.95, 0.2, [0, 0], { rotateDeg: 200 * t })],
    ];
    // In one step, the ends of the bar move by 0.0066 against each other.
    for (const family of families) {
      for (let t = -0.1; t < 0.25; t += 0.002) {
        expect(Math.abs(narrowest(family(t + 0.002)) - narrowest(family(t)))).toBeLessThan(0.007);
      }
    }
  });
});

describe('etching', () => {
  const after = (shapes, etch, kind = 'patch') =>
    unitCellOf(etched(sheetOf(shapes, {}, { kind }), etch));
  test.each([
    [(e) => [loop(0.8 - e, 0.1 - e, { split: 0.1 + e })]],
    [(e) => [ring(0.8 - e, 0.1 - e, { split: 0.1 + e, rotateDeg: 35 })]],
    [(e) => [ring(0.8 - e, 0.1 - e), circle(0.3 - e)]],
    [
      (e) => [
        {
          kind: 'cross',
          length: 0.8 - e,
          width: 0.1 - e,
          cap: { length: 0.4 - e, width: 0.1 - e },
        },
      ],
    ],
    [(e) => [{ kind: 'meander', height: 0.6 - e, trace: 0.1 - e, at: [0.2, 7.1] }]],
    [(e) => [{ kind: 'cross', length: 1.2, width: 0.2 - e }]],
    [(e) => [rectangle(2, 2), circle(0.6 + e, [0.5, 0], { cut: true })]],
  ])('%s is the same shape with other dimensions', (family) => {
    for (const etch of [0.03, -0.03, 1e-5]) {
      expect(cornersOf(after(family(0), etch))).toEqual(cornersOf(cellOf(family(etch))));
      expect(cornersOf(after(family(0), etch, 'grid'))).toEqual(cornersOf(cellOf(family(-etch))));
    }
  });

  test('removes what is too narrow, and closes narrow gaps', () => {
    for (const shape of [circle(0.1), rectangle(0.1, 0.1), ring(0.8, 0.1), rectangle(1, 0.1)]) {
      expect(after([shape], 0.15)).toMatchObject({ contours: [], coverage: 0 });
    }
    expect(after([rectangle(0.95, 0.95)], -0.1)).toMatchObject({ contours: [], coverage: 1 });
    expect(after([ring(0.5, 0.24)], -0.1).coverage).toBeCloseTo(0.09 * Math.PI, 12);
    expect(after([loop(0.8, 0.1, { split: 0.02 })], -0.04).coverage).toBeCloseTo(
      0.84 ** 2 - 0.56 ** 2,
      12,
    );
  });

  test('of a plain sheet changes its ratio', () => {
    expect(etched({ kind: 'grid', period: 2, ratio: 0.5 }, 0.5)).toEqual({
      kind: 'grid',
      period: 2,
      ratio: 0.75,
    });
  });

  test.each([4, 100003])(
    'takes at most a strip along the boundary of random shapes (%i steps)',
    (steps) => {
      fc.assert(
        fc.property(
          randomSheets(steps),
          fc.constantFrom(0.002, -0.002, 0.04, -0.04),
          (sheet, etch) => {
            const cell = unitCellOf(sheet);
            const { metalShare } = SHEET_SHAPES[sheet.kind];
            const [[a], [, b]] = cell.lattice;
            const lost =
              Math.sign(etch) * (metalShare(sheet) - metalShare(etched(sheet, etch))) * a * b;
            const edges = boundaryPoints(cell);
            const strip = (edges.reduce((sum, { length }) => sum + length, 0) * Math.abs(etch)) / 2;
            // The longest mitre is as wide as the etch, and five times as long.
            expect(lost).toBeLessThanOrEqual(strip + 5 * edges.length * etch ** 2);
            expect(lost).toBeGreaterThanOrEqual(
              Math.abs(etch) < 0.01 ? 0.8 * strip - edges.length * etch ** 2 : 0,
            );
          },
        ),
        { seed: steps, numRuns: RUNS, endOnFailure: true },
      );
    },
  );
});
