import { expect, test } from 'vitest';
import { type Layer, rangeWarnings, type Stack } from '../src/index.js';

const AIR = { permittivity: 1 };
const patch = { kind: 'patch', period: 2e-3, ratio: 0.8 } as const;
const slab = (thickness: number, permittivity = 3) =>
  ({ kind: 'slab', thickness, permittivity }) as const;
const stackOf = (layers: Layer[], exit: Stack['exit'] = AIR) => ({ incident: AIR, exit, layers });
const warn = (
  stack: Stack,
  hz: number,
  model: 'quasistatic' | 'circuit' = 'quasistatic',
  thetaDeg = 0,
) =>
  rangeWarnings(model, stack, hz, [
    { thetaDeg: 0, phiDeg: 0 },
    { thetaDeg, phiDeg: 0 },
  ]);
const codes = (...args: Parameters<typeof warn>) => warn(...args).map(({ code }) => code);

test('a period above λ/6 in the denser medium gives one warning for all sheets', () => {
  const stack = stackOf([patch, slab(5e-3), patch]);
  expect(warn(stack, 14.4e9)).toEqual([]);
  expect(warn(stack, 14.5e9)).toEqual([
    { code: 'period-too-large', layers: [0, 2], message: expect.stringContaining('14.42 GHz') },
  ]);
  expect(warn(stack, 40e9, 'circuit')).toEqual([]);
  expect(codes(stack, 40e9, 'circuit', 30)).toEqual(['period-too-large']);
});

test('sheets couple where more than 1 % of the first harmonic crosses', () => {
  const across = (thickness: number) =>
    stackOf([patch, slab(thickness / 2), slab(thickness / 2), patch]);
  expect(warn(across(1.5e-3), 1e9)).toEqual([]);
  expect(warn(across(1.4e-3), 1e9)).toMatchObject([{ code: 'sheets-couple', layers: [0, 3] }]);
  expect(warn(across(1.4e-3), 1e9, 'circuit')).toEqual([]);
});

test('a thin slab matters only where something else lies behind it', () => {
  expect(codes(stackOf([patch, slab(0.1e-3)]), 1e9)).toEqual(['thin-slab']);
  expect(codes(stackOf([patch, slab(0.1e-3)], { permittivity: 3 }), 1e9)).toEqual([]);
  expect(codes(stackOf([patch, slab(0.1e-3, 1)], 'ground'), 1e9)).toEqual(['thin-slab']);
  expect(codes(stackOf([{ ...patch, ratio: 1 }, slab(0.1e-3, 1), patch]), 1e9)).toEqual([
    'thin-slab',
  ]);
});

test('grating lobes are named at the worst angle, and an empty sheet has none', () => {
  expect(warn(stackOf([patch]), 101e9, 'circuit', 30).at(-1)).toEqual({
    code: 'grating-lobes',
    message: expect.stringContaining('99.93 GHz at θ = 30°'),
  });
  expect(warn(stackOf([{ ...patch, ratio: 0 }]), 1e12)).toEqual([]);
});
