import fc from 'fast-check';
import { unitCellOf } from '../src/index.js';
import { edgesOf, latticePoint, pointAt, reciprocalLattice } from '../src/internal.js';

export const sheetOf = (shapes, pattern = {}, rest = {}): any => ({
  kind: 'patch',
  period: 1,
  ratio: 1,
  pattern: { shapes, ...pattern },
  ...rest,
});
export const cellOf = (shapes, pattern = {}, rest = {}) =>
  unitCellOf(sheetOf(shapes, pattern, rest));
export const rectangle = (x, y, at = [0, 0], rest = {}) => ({
  kind: 'rectangle',
  size: [x, y],
  at,
  ...rest,
});
export const circle = (diameter, at = [0, 0], rest = {}) => ({
  kind: 'circle',
  diameter,
  at,
  ...rest,
});

/** Each vertex as its place within the cell and its bulge, in an order that no description changes. */
export function cornersOf(cell, lattice = cell.lattice) {
  const within = (value) => ((Math.round(value * 1e8) % 1e8) + 1e8) % 1e8;
  return cell.contours
    .flatMap(({ vertices }) => vertices)
    .map(({ x, y, bulge }) =>
      [
        ...reciprocalLattice(lattice).map(([bx, by]) => within(x * bx + y * by)),
        Math.round(bulge * 1e8),
      ].join(),
    )
    .sort();
}

const turn = ([x, y], degrees) => {
  const [c, s] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  return [c * x - s * y, s * x + c * y];
};

/** Whether a point is in a shape, from the words of the manual and without any outline. */
function isIn(shape, point) {
  const [x, y] = turn([point[0] - shape.at[0], point[1] - shape.at[1]], -shape.rotateDeg);
  const inBox = (width, height) => Math.abs(x) < width / 2 && Math.abs(y) < height / 2;
  const inSlit = x > 0 && Math.abs(y) < (shape.split ?? 0) / 2;
  const around = (count, from = 0) =>
    Array.from({ length: count }, (_, i) => turn([x, y], from + (360 * i) / count));
  switch (shape.kind) {
    case 'rectangle':
      return inBox(shape.size[0], shape.size[1]);
    case 'circle':
      return Math.hypot(x, y) < shape.diameter / 2;
    case 'loop': {
      const [a, b] = shape.side;
      return inBox(a, b) && !inBox(a - 2 * shape.trace, b - 2 * shape.trace) && !inSlit;
    }
    case 'ring': {
      const { sides, diameter, trace } = shape;
      const depth = sides
        ? (diameter / 2) * Math.cos(Math.PI / sides) -
          Math.max(...around(sides, 180 / sides).map(([u]) => u))
        : diameter / 2 - Math.hypot(x, y);
      return depth > 0 && depth < trace && !inSlit;
    }
    default: {
      const { length, width, arms, cap } = shape;
      return around(arms).some(
        ([u, v]) =>
          u > 0 &&
          u < length / 2 &&
          (Math.abs(v) < width / 2 ||
            (cap && u > length / 2 - cap.width && Math.abs(v) < cap.length / 2)),
      );
    }
  }
}

export function isDrawnByShapes(sheet, lattice, point) {
  let drawn = false;
  const [u, v] = reciprocalLattice(lattice).map(([bx, by]) =>
    Math.round(bx * point[0] + by * point[1]),
  );
  for (const shape of sheet.pattern.shapes) {
    for (let m = u - 3; m <= u + 3; m++) {
      for (let n = v - 3; n <= v + 3; n++) {
        const [dx, dy] = latticePoint(lattice, m, n);
        if (isIn(shape, [point[0] - dx, point[1] - dy])) drawn = !shape.cut;
      }
    }
  }
  return drawn;
}

/** Points along the boundary, each with its unit normal into the drawn region. */
export function boundaryPoints(cell, shares = [0.37]) {
  return cell.contours.flatMap((contour) =>
    edgesOf(contour, cell.lattice).flatMap((edge) =>
      shares.map((share) => {
        const [[x, y], [nextX, nextY]] = [pointAt(edge, share), pointAt(edge, share + 1e-6)];
        const step = Math.hypot(nextX - x, nextY - y);
        return {
          point: [x, y],
          normal: [(y - nextY) / step, (nextX - x) / step],
          length: step * 1e6,
        };
      }),
    ),
  );
}

/** Evenly spread points of the cell. */
export function samplePoints(lattice, count) {
  return Array.from({ length: count }, (_, i) =>
    latticePoint(
      lattice,
      (0.123 + i * 0.7548776662466927) % 1,
      (0.456 + i * 0.5698402909980532) % 1,
    ),
  );
}

/** Random sheets. With few `steps` to a range, edges often coincide, abut and are tangent. */
export function randomSheets(steps) {
  const between = (low, high) =>
    fc.noBias(fc.integer({ min: 0, max: steps })).map((i) => low + ((high - low) * i) / steps);
  const size = between(0.4, 1.2);
  const trace = between(0.025, 0.075);
  const maybe = (value) => fc.option(value, { nil: undefined, freq: 2 });
  const split = maybe(between(0.01, 0.05));
  const shape = (kind, keys) =>
    fc.record(
      {
        kind: fc.constant(kind),
        ...keys,
        at: fc.tuple(between(-0.4, 0.4), between(-0.4, 0.4)),
        rotateDeg: between(0, 360),
        cut: fc.constantFrom(false, false, true),
      },
      { noNullPrototype: true },
    );
  const shapes = fc.oneof(
    shape('rectangle', { size: fc.tuple(between(0.2, 1.8), between(0.1, 0.5)) }),
    shape('circle', { diameter: between(0.2, 1) }),
    shape('loop', { side: fc.tuple(size, size), trace, split }),
    shape('ring', { diameter: size, trace, split, sides: maybe(fc.constantFrom(3, 4, 6)) }),
    shape('cross', {
      length: size,
      width: between(0.1, 0.3),
      arms: fc.constantFrom(3, 4),
      cap: maybe(fc.record({ length: between(0.2, 0.6), width: trace })),
    }),
  );
  return fc
    .tuple(
      fc.array(shapes, { minLength: 1, maxLength: 4 }),
      fc.oneof(
        fc.constant({}),
        fc.record({ secondPeriod: between(0.8, 1.2), latticeAngleDeg: between(60, 120) }),
      ),
      fc.constantFrom('patch', 'grid'),
    )
    .map(([list, lattice, kind]) => sheetOf(list, lattice, { kind }));
}
