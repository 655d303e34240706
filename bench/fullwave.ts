// The interpolated full-wave sweep against a direct solve at every frequency.
import { solveFullwave } from '@fss-stack/fullwave';
import { difference, gigahertz, loadReference } from '../packages/fullwave/test/support/stacks.js';
import { measure, printComparisons } from './harness/index.js';

const { stack } = loadReference('seven-sheet-filter');
const frequenciesHz = gigahertz(10, 24, 1001);
const sweep = (interpolate: boolean): ReturnType<typeof solveFullwave> =>
  solveFullwave(stack, frequenciesHz, undefined, { interpolate });

const apart = difference(sweep(true), sweep(false));
if (!(apart < 1e-3)) throw new Error(`The two sweeps differ by ${apart}.`);

printComparisons([
  {
    work: 'seven-sheet-filter, 1,001 points',
    peerName: 'a direct solve at every point',
    ours: measure(() => sweep(true)),
    peer: measure(() => sweep(false), { samples: 3 }),
    target: { faster: 20 },
  },
]);
console.log(`The two sweeps differ by ${apart.toPrecision(2)}.`);
