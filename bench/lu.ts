// A dense complex solve (LU, then four right sides) against LAPACK on one thread. Both sides copy
// their input and allocate their result.
import {
  complexMatrix,
  solveBlocks,
  type ComplexMatrix,
} from '../packages/fullwave/src/linear/index.js';
import {
  measure,
  printComparisons,
  runPython,
  summarize,
  type Comparison,
} from './harness/index.js';

const SIZES = [12, 30, 60, 120, 300, 1200];

interface PeerResult {
  readonly seconds: number[];
  readonly re: number[];
  readonly im: number[];
  readonly library: string;
}

let seed = 1;
const random = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;

function randomMatrix(rows: number, columns: number): ComplexMatrix {
  const { re, im } = complexMatrix(rows, columns);
  return { rows, columns, re: re.map(random), im: im.map(random) };
}

const asJson = ({ re, im }: ComplexMatrix): object => ({ re: [...re], im: [...im] });

function compare(size: number): Comparison {
  const matrix = randomMatrix(size, size);
  const rightSide = randomMatrix(size, 4);
  const solve = (): ComplexMatrix => solveBlocks([[matrix]], rightSide, false);
  const ours = measure(solve);
  const input = { size, matrix: asJson(matrix), rightSide: asJson(rightSide) };
  const peer = runPython<PeerResult>('bench/peers/lu.py', input);
  const { re, im } = solve();
  if (!re.every((_, i) => Math.hypot(re[i] - peer.re[i], im[i] - peer.im[i]) < 1e-9)) {
    throw new Error(`At size ${size} our solution differs from LAPACK's.`);
  }
  return {
    work: `Complex LU, ${size} × ${size}`,
    peerName: `LAPACK (${peer.library})`,
    ours,
    peer: summarize(peer.seconds),
    target: { within: 2 },
  };
}

printComparisons(SIZES.map(compare));
