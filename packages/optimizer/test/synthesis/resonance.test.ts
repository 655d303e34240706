import { models } from '@fss-stack/fullwave';
import { expect, it } from 'vitest';
import { judge } from '../../src/index.js';
import { coarseModelFor } from '../../src/search/coarse-model.js';
import { Search } from '../../src/search/search.js';
import { Session } from '../../src/search/session.js';
import { candidateNear, topologyProblem } from '../../src/synthesis/problem.js';
import { ResonanceCheck } from '../../src/synthesis/resonance.js';
import { DesignRules, stackOf } from '../../src/synthesis/topology.js';
import { band } from '../support/designs.js';
import { problemOf } from './problems.js';

it('finds the cell that resonates in a stop band at an angle, and tries a smaller one', async () => {
  const problem = problemOf([band(15, 16, 'transmission', { max: -12 })], {
    incidences: [{ thetaDeg: 30, phiDeg: 0 }],
  });
  const rules = new DesignRules(problem);
  const slab = { kind: 'slab', option: 0, thickness: 0.508e-3 };
  const sheets = [
    ['patch', 0.92],
    ['grid', 0.96],
    ['grid', 0.53],
  ];
  const layers = sheets.flatMap(([kind, ratio]) => [slab, { kind, dimensions: [ratio] }]).slice(1);
  const [large, small] = [5.47e-3, 4.9e-3].map((period) => {
    const point = candidateNear(rules, { period, layers, mirrored: true });
    const { marginDb } = judge(stackOf(problem, point.topology), problem, models.circuit);
    return { ...point, cost: -marginDb };
  });
  const settings = { coarse: coarseModelFor(models, 'fullwave'), fine: models.fullwave, seed: 1 };
  const search = new Search(topologyProblem(rules), new Session(), settings);
  const check = new ResonanceCheck(search, rules, { timeShare: 1, progress: 1 });

  expect(await check.soundOf([large, small], 'stop bands')).toEqual([small]);
  expect(check.resonant[0].cost).toBeGreaterThan(0);
  const [retried] = await check.inSmallerCells();
  expect(retried.topology.period).toBeLessThan(0.951 * large.topology.period);
});
