import { describe, expect, it } from 'vitest';
import { discretise } from '../src/refinement.js';
import { largestChange, respond } from '../src/sweep/distance.js';
import { problemOf } from '../src/floquet/discretisation.js';
import { structureOf } from '../src/floquet/structure.js';
import { sweepSheetMatrix } from '../src/sweep/sheet-matrix.js';
import { grid, inAir, patch, slab } from './support/stacks.js';

const wall = (middle, lastRatio = 0.85) =>
  inAir(patch(4, 0.85), slab(2, 2.2, 0.01), middle, slab(2, 2.2, 0.01), patch(4, lastRatio));

/** The response at the fourth order, whose plan `change` may alter. */
function fourth(stack, incidence, change = (plan) => plan) {
  const problem = problemOf(structureOf(stack, 22e9), incidence, [12e9, 22e9]);
  const level = discretise(problem, 'converging').initial.refined(1e-3).refined(1e-3).refined(1e-3);
  const [plan] = level.plans;
  level.plans[0] = change(plan);
  return { plan, s: respond(problem, level, [[sweepSheetMatrix(problem, level, false), 1]]) };
}

describe.each([
  ['in a principal plane', grid(4, 0.7), { thetaDeg: 30, phiDeg: 0 }],
  ['on a diagonal', patch(4, 0.7), { thetaDeg: 30, phiDeg: 45 }],
  ['with a shift', grid(4, 0.7, { shift: [0.2, 0], resistance: 1 }), { thetaDeg: 20, phiDeg: 0 }],
])('the matrix of squares %s', (_, middle, incidence) => {
  it('is the same whether mirrored blocks are copied or summed', () => {
    const [copied, summed] = [0.85, 0.85 + 1e-12].map((r) => fourth(wall(middle, r), incidence).s);
    expect(largestChange(copied, summed)).toBeLessThan(1e-9);
  });

  it('loses less than the accuracy of its sums where high orders are eliminated apart', () => {
    const { plan, s } = fourth(wall(middle), incidence);
    const whole = fourth(wall(middle), incidence, (all) => ({ ...all, coupledOrders: all.orders }));
    expect(plan.coupledOrders[0]).toBeLessThan(plan.orders[0]);
    expect(largestChange(s, whole.s)).toBeLessThan(plan.accuracy);
  });
});
