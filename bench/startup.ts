// The whole process of a quick command, against a Node that does nothing.
import { FSS, printComparisons, run, summarize } from './harness/index.js';

const ROUNDS = 21;
const DESIGN = 'examples/seven-sheet-filter.yaml';

// Extra certificates are loaded at every start, and would flatter the ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

function seconds(args: readonly string[]): number {
  const child = run(process.execPath, args, { env });
  if (child.status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${child.stderr}`);
  return child.seconds;
}

// The two take turns, so that a busy spell slows both.
const rounds = Array.from({ length: ROUNDS }, () => ({
  bare: seconds(['-e', '0']),
  ours: seconds([FSS, 'simulate', DESIGN, '--model', 'quasistatic']),
}));

printComparisons([
  {
    work: 'fss simulate --model quasistatic, seven sheets, the whole process',
    peerName: 'node -e 0',
    ours: summarize(rounds.map(({ ours }) => ours)),
    peer: summarize(rounds.map(({ bare }) => bare)),
    target: { within: 5 },
  },
]);
