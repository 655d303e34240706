import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { complexMatrix, solveBlocks, type ComplexMatrix } from '../../src/linear/index.js';
import { plainWorkspace } from '../../src/linear/plain-kernels.js';
import { simdWorkspace } from '../../src/linear/simd-kernels.js';
import { planSkyline } from '../../src/linear/skyline.js';

interface Shape {
  sizes: number[];
  /** How many blocks each row reaches to the right of the diagonal. */
  reaches?: number[];
  columns?: number;
  symmetric?: boolean;
  real?: boolean;
  realSolution?: boolean;
  seed?: number;
}

/** A well-conditioned system with a known solution, whose large elements lie off the diagonal. */
function system({ sizes, reaches = [], columns = 3, seed = 1, ...kind }: Shape) {
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
  const filled = (rows: number, width: number, real = false) => {
    const matrix = complexMatrix(rows, width);
    matrix.re.set(matrix.re.map(random));
    if (!real) matrix.im.set(matrix.im.map(random));
    return matrix;
  };
  const starts = sizes.map((_, i) => sizes.slice(0, i).reduce((a, b) => a + b, 0));
  const n = sizes.reduce((a, b) => a + b, 0);
  const dense = filled(n, n, kind.real);
  sizes.forEach((size, block) => {
    for (let i = 0; i < size; i++) {
      const row = (starts[block] + i) * n + starts[block];
      dense.re[row + i] = dense.im[row + i] = 0;
      (kind.real || block % 2 ? dense.re : dense.im)[row + size - 1 - i] = 2 + 2 * Math.sqrt(n);
    }
  });
  const solution = filled(n, columns, kind.realSolution);
  const rightSide = complexMatrix(n, columns);
  const blocks = sizes.map((rows, i) =>
    sizes.map((width, j) => {
      const distance = Math.abs(i - j);
      const isHole = distance === 1 && reaches[Math.min(i, j)] === 3;
      if (isHole || distance > (reaches[Math.min(i, j)] ?? 0)) return undefined;
      const block = complexMatrix(rows, width);
      for (let at = 0; at < rows * width; at++) {
        const [p, q] = [starts[i] + Math.floor(at / width), starts[j] + (at % width)];
        const from = kind.symmetric && p > q ? q * n + p : p * n + q;
        const [re, im] = [(block.re[at] = dense.re[from]), (block.im[at] = dense.im[from])];
        for (let c = 0; c < columns; c++) {
          const [x, y] = [solution.re[q * columns + c], solution.im[q * columns + c]];
          rightSide.re[p * columns + c] += re * x - im * y;
          rightSide.im[p * columns + c] += re * y + im * x;
        }
      }
      return kind.symmetric && j < i ? undefined : block;
    }),
  );
  return { blocks, rightSide, solution, symmetric: kind.symmetric ?? false };
}

const distance = (a: ComplexMatrix, b: ComplexMatrix) =>
  a.re.reduce((most, re, i) => Math.max(most, Math.hypot(re - b.re[i], a.im[i] - b.im[i])), 0);

const fromRows = (re: number[][], im?: number[][]): ComplexMatrix => ({
  rows: re.length,
  columns: re[0].length,
  re: Float64Array.from(re.flat()),
  im: Float64Array.from(im?.flat() ?? re.flat().fill(0)),
});

const shapes = fc.record({
  sizes: fc.array(fc.integer({ min: 0, max: 37 }), { minLength: 1, maxLength: 6 }),
  reaches: fc.array(fc.integer({ min: 0, max: 4 }), { minLength: 6, maxLength: 6 }),
  columns: fc.integer({ min: 1, max: 9 }),
  symmetric: fc.boolean(),
  real: fc.boolean(),
  realSolution: fc.boolean(),
  seed: fc.integer({ min: 1, max: 1e9 }),
});

describe.each([
  ['plain', plainWorkspace],
  ['SIMD', (length: number) => simdWorkspace(length)!],
])('with the %s kernels', (_name, workspace) => {
  test('any skyline gives its known solution, and is left unchanged', () => {
    fc.assert(
      fc.property(shapes, (shape) => {
        const { blocks, rightSide, solution, symmetric } = system(shape);
        const inputs = [...blocks.flat().filter((block) => block !== undefined), rightSide];
        const before = structuredClone(inputs);
        const found = solveBlocks(blocks, rightSide, symmetric, workspace);
        expect(distance(found, solution)).toBeLessThan(1e-13);
        inputs.forEach((input, i) => expect(distance(input, before[i])).toBe(0));
      }),
      { seed: 7, numRuns: 150 },
    );
  });

  test.each([1e-200, 1e200])('elements of size %d neither vanish nor overflow', (scale) => {
    // (3 + 4j) x = 25 has x = 3 − 4j.
    const matrix = fromRows([[3 * scale]], [[4 * scale]]);
    const found = solveBlocks([[matrix]], fromRows([[25 * scale]]), false, workspace);
    expect(distance(found, fromRows([[3]], [[-4]]))).toBeLessThan(1e-14);
  });

  test('the largest pivot is taken, not the first that is not zero', () => {
    const matrix = fromRows([
      [1e-20, 1],
      [-1, 1],
    ]);
    const found = solveBlocks([[matrix]], fromRows([[1], [0]]), false, workspace);
    expect(distance(found, fromRows([[1], [1]]))).toBeLessThan(1e-15);
  });

  test.each([
    [
      'singular',
      [
        [1, 2],
        [2, 4],
      ],
    ],
    [
      'not finite',
      [
        [1, NaN],
        [2, 4],
      ],
    ],
  ])('a matrix that is %s is refused', (_kind, rows) => {
    expect(() => solveBlocks([[fromRows(rows)]], fromRows([[1], [1]]), false, workspace)).toThrow(
      expect.objectContaining({ code: 'singular-system' }),
    );
  });

  test('a right side that is not finite is refused', () => {
    expect(() => solveBlocks([[fromRows([[1]])]], fromRows([[NaN]]), false, workspace)).toThrow(
      expect.objectContaining({ code: 'singular-system' }),
    );
  });
});

test.each([
  { symmetric: false, real: false },
  { symmetric: true, real: false },
  { symmetric: false, real: true },
  { symmetric: true, real: true },
])('the kernels agree on blocks larger than a packed piece: %o', (kind) => {
  const { blocks, rightSide, solution } = system({ sizes: [141, 263], reaches: [1], ...kind });
  const simd = solveBlocks(blocks, rightSide, kind.symmetric, (length) => simdWorkspace(length)!);
  const plain = solveBlocks(blocks, rightSide, kind.symmetric, plainWorkspace);
  expect(distance(simd, plain)).toBeLessThan(1e-13);
  expect(distance(simd, solution)).toBeLessThan(1e-13);
});

test('a system too large for the kept instance is solved in one of its own', () => {
  const { blocks, rightSide, solution } = system({ sizes: [9, 5], reaches: [1] });
  const workspace = simdWorkspace(1e7)!;
  expect(workspace.memory.length).toBe(1e7);
  expect(
    distance(
      solveBlocks(blocks, rightSide, false, () => workspace),
      solution,
    ),
  ).toBeLessThan(1e-13);
});

test('memory is linear in the number of blocks, and a real matrix needs half', () => {
  const length = (count: number, real: boolean) => {
    const shape = { sizes: Array(count).fill(4), reaches: Array(count).fill(2), columns: 2, real };
    const { blocks, rightSide } = system(shape);
    return planSkyline(blocks, rightSide, false).length;
  };
  expect(length(70, false) - length(40, false)).toBe(length(40, false) - length(10, false));
  expect(length(10, true)).toBe(length(10, false) / 2);
});

test('shapes that do not fit are refused', () => {
  const [one, two] = [complexMatrix(1, 1), complexMatrix(2, 2)];
  const invalid = expect.objectContaining({ code: 'invalid-system' });
  expect(() => solveBlocks([[two]], one, false)).toThrow(invalid);
  expect(() =>
    solveBlocks(
      [
        [one, two],
        [undefined, one],
      ],
      two,
      true,
    ),
  ).toThrow(invalid);
  expect(() => solveBlocks([[one], []], one, true)).toThrow(invalid);
});

test('a system past the limit on memory is refused before any is taken', () => {
  const block = complexMatrix(500, 500);
  block.im[0] = 1;
  const blocks = Array(24).fill(Array(24).fill(block));
  expect(() => solveBlocks(blocks, complexMatrix(12_000, 1), false)).toThrow(
    expect.objectContaining({ code: 'system-too-large' }),
  );
});

afterEach(() => vi.unstubAllGlobals());

test('without WebAssembly the plain kernels take over', async () => {
  vi.resetModules();
  const fresh = await import('../../src/linear/index.js');
  vi.stubGlobal('WebAssembly', undefined);
  const { blocks, rightSide } = system({ sizes: [7, 6], reaches: [1] });
  expect(fresh.solveBlocks(blocks, rightSide, false)).toEqual(
    solveBlocks(blocks, rightSide, false, plainWorkspace),
  );
});

test('the committed WebAssembly is what its source compiles to', () => {
  const check = spawnSync(process.execPath, ['scripts/build-kernels.js', '--check']);
  expect(check.status, String(check.stderr)).toBe(0);
});
