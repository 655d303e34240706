// The interpolated full-wave sweep against a direct solve at every frequency (`--only direct`), in
// a new process against a warm one (`--only cold`), and with its gradient (`--only gradient`).
import type { Stack } from '@fss-stack/core';
import { solveFullwave, solveGradient } from '@fss-stack/fullwave';
import { difference, gigahertz, loadReference } from '../packages/fullwave/test/support/stacks.js';
import { variantOf } from './harness/designs.js';
import { inTurns, measure, printComparisons, runFss, runParts } from './harness/index.js';

const NAME = 'seven-sheet-filter';
const ROUNDS = 11;
const { stack } = loadReference(NAME);
const frequenciesHz = gigahertz(10, 24, 1001);

function againstDirect(): void {
  const sweep = (interpolate: boolean): ReturnType<typeof solveFullwave> =>
    solveFullwave(stack, frequenciesHz, undefined, { interpolate });
  const apart = difference(sweep(true), sweep(false));
  if (!(apart < 1e-3)) throw new Error(`The two sweeps differ by ${apart}.`);
  printComparisons([
    {
      work: `${NAME}, 1,001 points`,
      peerName: 'a direct solve at every point',
      ours: measure(() => sweep(true)),
      peer: measure(() => sweep(false), { samples: 3 }),
      target: { faster: 20 },
    },
  ]);
  console.log(`The two sweeps differ by ${apart.toPrecision(2)}.`);
}

/** The same command on the closed forms stands for the start-up, and for printing the result. */
function againstWarm(): void {
  const sweep = { from: '10 GHz', to: '24 GHz', points: frequenciesHz.length };
  const path = variantOf(`fixtures/reference/${NAME}.yaml`, { sweep });
  const starts = ['fullwave', 'quasistatic'].map(
    (model) => () => runFss(['simulate', path, `--model=${model}`]),
  );
  const [whole, startUp] = inTurns(ROUNDS, starts);
  const median = whole.median - startUp.median;
  printComparisons([
    {
      work: `fss simulate: ${NAME}, 1,001 points, less start-up`,
      peerName: 'the same solve in a warm process',
      ours: { median, spread: (whole.spread * whole.median) / median },
      peer: measure(() => solveFullwave(stack, frequenciesHz, undefined, { groupDelay: true })),
      target: { within: 2 },
    },
  ]);
}

/** By the period, each of the seven ratios, and the slabs' thickness and permittivity. */
function withGradient(): void {
  const ratios = stack.layers.flatMap((layer, at) => ('ratio' in layer ? [[at, layer.ratio]] : []));
  const values = {
    period: 3e-3,
    thickness: 1.5e-3,
    permittivity: 2.2,
    ...Object.fromEntries(ratios),
  };
  const build = ({ period, thickness, permittivity, ...own }: Record<string, number>): Stack => ({
    ...stack,
    layers: stack.layers.map((layer, at) =>
      layer.kind === 'slab'
        ? { ...layer, thickness, permittivity }
        : { ...layer, period, ratio: own[at] },
    ),
  });
  const hz = gigahertz(10, 24, 201);
  printComparisons(
    [0, 30].map((thetaDeg) => ({
      work: `${NAME} at ${thetaDeg}°, 201 points, with its gradient by 10 variables`,
      peerName: 'S alone',
      ours: measure(() => solveGradient(build, values, hz, [{ thetaDeg, phiDeg: 0 }])),
      peer: measure(() => solveFullwave(stack, hz, [{ thetaDeg, phiDeg: 0 }])),
      target: { within: 3 },
    })),
  );
}

await runParts({ direct: againstDirect, cold: againstWarm, gradient: withGradient });
