import { complex, type Layer, type Stack } from '@fss-stack/core';
import { expect, test } from 'vitest';
import { circuit } from '../src/index.js';
import { solveWithDataError } from '../src/internal.js';

const AIR = { permittivity: 1 };
const stackOf = (...layers: Layer[]): Stack => ({ incident: AIR, exit: AIR, layers });
const span = (count: number) =>
  Array.from({ length: count }, (_, at) => 8e9 + (4e9 * at) / (count - 1));
const gap = (thickness: number) => ({ kind: 'slab', thickness, ...AIR }) as const;
const RESONATOR = {
  kind: 'lumped',
  topology: 'parallel',
  inductance: 1e-9,
  capacitance: 0.25e-12,
} as const;

/** The true and the estimated error where `inner` is known at so many rows alone. */
function errors(inner: Layer[], rows: number, behind: Layer[] = []) {
  const [wave] = circuit.solve(stackOf(...inner), span(rows)).results;
  const s = wave.s11.map((s11, at) => ({
    s11,
    s21: wave.s21[at],
    s12: wave.s12[at],
    s22: wave.s22[at],
  }));
  const data = {
    kind: 'touchstone',
    source: 'd',
    frequenciesHz: span(rows),
    te: { s },
    tm: { s },
  } as const;
  const solve = (stack: Stack) => ({
    ...circuit.solve(stack, span(398)),
    warnings: [],
    errorEstimate: 0,
  });
  const ours = solveWithDataError(stackOf(data, ...behind), solve);
  const [truth] = solve(stackOf(...inner, ...behind)).results;
  const apart = (['s11', 's21', 's22'] as const).flatMap((name) =>
    truth[name].map((value, at) =>
      complex.magnitude(complex.subtract(value, ours.results[0][name][at])),
    ),
  );
  return {
    actual: Math.max(...apart),
    estimate: ours.errorEstimate!,
    warned: ours.warnings.length > 0,
  };
}

test.each([3, 4, 5, 7, 11, 21, 41, 201])(
  'with %i rows the estimate holds the true error',
  (rows) => {
    for (const path of [0, 0.01, 0.03, 0.06]) {
      for (const behind of [[], [gap(0.015), RESONATOR]]) {
        const { actual, estimate, warned } = errors([RESONATOR, gap(path)], rows, behind);
        expect(estimate, `${path} m`).toBeGreaterThan(actual);
        if (rows > 4) expect(estimate).toBeLessThan(10 * actual);
        expect(warned).toBe(estimate > 0.01);
      }
    }
  },
);

test('a cavity behind the data magnifies its error, and the estimate with it', () => {
  const mirror = { kind: 'lumped', topology: 'series', inductance: 0.4e-9 } as const;
  const alone = errors([mirror, gap(0.015)], 11);
  const inCavity = errors([mirror, gap(0.015)], 11, [mirror]);
  expect(inCavity.actual).toBeGreaterThan(5 * alone.actual);
  expect(inCavity.estimate).toBeGreaterThan(inCavity.actual);
});
