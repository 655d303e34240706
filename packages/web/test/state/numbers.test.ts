import { expect, it } from 'vitest';
import { listFromTyped } from '../../src/state/numbers.js';

it.each([
  ['0; 30', 'deg', ['0 deg', '30 deg']],
  ['0, 30', 'deg', ['0 deg', '30 deg']],
  ['0,15,30', 'deg', ['0 deg', '15 deg', '30 deg']],
  ['0,22.5', 'deg', ['0 deg', '22.5 deg']],
  ['0.5,0.5', undefined, [0.5, 0.5]],
  ['22,5', 'deg', '22.5 deg'],
  ['0,5; 1,5', 'mm', ['0.5 mm', '1.5 mm']],
  ['0,5', 'mm', '0.5 mm'],
])('reads the list %j', (typed, unit, expected) => {
  expect(listFromTyped(typed, unit)).toEqual(expected);
});

it('makes no decimal of what may be two entries', () => {
  expect(listFromTyped('0,30', 'deg')).toBe('0,30 deg');
  expect(listFromTyped('1,2 mm', 'mm')).toBe('1,2 mm');
});
