import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fss, ROOT, scratch } from './support/cli.js';

const PYTHON = process.env.FSS_PYTHON ?? '/usr/bin/python3';
const hasScikitRf = spawnSync(PYTHON, ['-c', 'import skrf']).status === 0;
const SAMPLES = join(ROOT, '../shared/third-party/touchstone');

const PATCH = { patch: { period: '4 mm', ratio: 0.8, resistance: '2 ohm' } };
const GRID = { grid: { period: '5 mm', ratio: 0.9 } };
const FIRST = { slab: { thickness: '1.5 mm', permittivity: 3.55 } };
const SECOND = { slab: { thickness: '2 mm', permittivity: 2.2 } };
const LOSSY = { slab: { thickness: '3 mm', permittivity: 6, lossTangent: 0.02 } };
const medium = (permittivity) => ({ permittivity });

const cwd = scratch();
function simulate(design, flags: string[] = [], model = 'quasistatic') {
  const input = JSON.stringify({ sweep: { from: '2 GHz', to: '14 GHz', points: 13 }, ...design });
  const run = fss(['simulate', '-', '--model', model, '--format', 'json', ...flags], {
    cwd,
    input,
  });
  expect(run.code, run.stderr).toBe(0);
  return run.json();
}

function distance(actual, expected) {
  const [left, right] = [actual, expected].map((values) => [values].flat(9));
  expect(left.length).toBe(right.length);
  return Math.max(...left.map((value, at) => Math.abs(value - right[at])));
}

const matrices = ({ s11, s12, s21, s22 }) =>
  s11.map((_, at) => [s11[at], s12[at], s21[at], s22[at]]);

/** Each piece between the media that it touches in the whole stack. */
const WHOLE = { exit: medium(4), layers: [PATCH, FIRST, GRID, SECOND, LOSSY] };
const PIECES = [
  { exit: medium(3.55), layers: [PATCH] },
  { incident: medium(3.55), exit: medium(3.55), layers: [FIRST] },
  { incident: medium(3.55), exit: medium(2.2), layers: [GRID] },
  { layers: [SECOND] },
  { exit: medium(4), layers: [LOSSY] },
];

describe.skipIf(!hasScikitRf)('scikit-rf', () => {
  function cascades(...chains: string[][]) {
    const script = join(ROOT, 'packages/cli/test/support/scikit_rf.py');
    const run = spawnSync(PYTHON, [script], {
      cwd,
      input: JSON.stringify(chains),
      encoding: 'utf8',
    });
    expect(run.status, run.stderr).toBe(0);
    return JSON.parse(run.stdout.trimEnd().split('\n').at(-1) ?? '');
  }

  it('reads what we write to the same numbers', () => {
    const oblique = {
      incidence: { theta: '40 deg' },
      exit: { permittivity: 4, lossTangent: 0.1 },
      layers: [LOSSY],
    };
    const written = [
      simulate({ name: 'µ\n! Port Impedance 1 2', ...WHOLE }, ['-o', 'whole.s2p']),
      simulate({ exit: 'ground', layers: [PATCH, LOSSY] }, ['-o', 'ground.s1p']),
      simulate(oblique, ['-o', 'both.s4p']),
      simulate(WHOLE, ['-o', 'fifty.s2p', '--renormalize', '50']),
    ];
    const names = ['whole.s2p', 'ground.s1p', 'both.s4p', 'fifty.s2p'];
    const read = cascades(...names.map((name) => [name]));
    names.forEach((name, at) => {
      const { frequenciesHz, referenceOhms, s } = fss(['inspect', name, '-f', 'json'], {
        cwd,
      }).json();
      expect(read[at]).toEqual({ frequenciesHz, referenceOhms, s });
    });
    expect(distance(read[0].s, matrices(written[0].results[0]))).toBe(0);
    expect(distance(read[0].referenceOhms[0], [376.730313668, 0, 188.365156834, 0])).toBeLessThan(
      1e-6,
    );
    expect(distance(read[1].s, written[1].results[0].s11)).toBe(0);
    expect(
      distance(
        read[2].s.map((s) => [s[1][1], s[1][3], s[3][1], s[3][3]]),
        matrices(written[2].results[1]),
      ),
    ).toBe(0);
  });

  it('cascades our single sheets and slabs to our stack', () => {
    const names = PIECES.map((piece, at) => {
      simulate(piece, ['-o', `piece${at}.s2p`]);
      return `piece${at}.s2p`;
    });
    const [joined] = cascades(names);
    expect(distance(joined.s, matrices(simulate(WHOLE).results[0]))).toBeLessThan(1e-9);
  });
});

describe('a sheet written to Touchstone and put back as a layer', () => {
  it.each([[[]], [['--renormalize', '50']]])('gives the same stack with the flags %j', (flags) => {
    simulate(PIECES[2], ['-o', 'grid.s2p', ...flags]);
    const back = simulate({
      ...WHOLE,
      layers: WHOLE.layers.with(2, { touchstone: { file: 'grid.s2p' } } as never),
    });
    expect(
      distance(back.results.map(matrices), simulate(WHOLE).results.map(matrices)),
    ).toBeLessThan(1e-12);
  });

  it.each(['quasistatic', 'circuit', 'fullwave'])('serves TE and TM at an angle in %s', (model) => {
    const incidence = { theta: '40 deg' };
    const lumped = { lumped: { topology: 'series', resistance: '30 ohm', capacitance: '0.1 pF' } };
    simulate({ incidence, layers: [lumped, LOSSY] }, ['-o', 'part.s4p']);
    const back = simulate(
      { incidence, layers: [FIRST, { touchstone: { file: 'part.s4p' } }, SECOND] },
      [],
      model,
    );
    const whole = simulate({ incidence, layers: [FIRST, lumped, LOSSY, SECOND] });
    expect(distance(back.results.map(matrices), whole.results.map(matrices))).toBeLessThan(1e-9);
  });

  it('is never extrapolated', () => {
    simulate(PIECES[2], ['-o', 'grid.s2p']);
    const input =
      'layers: [{ touchstone: { file: grid.s2p } }]\nsweep: { from: 2 GHz, to: 15 GHz }';
    const run = fss(['simulate', '-'], { cwd, input });
    expect([run.code, run.stderr]).toEqual([2, expect.stringMatching(/grid.s2p.*14 GHz/)]);
  });
});

describe.skipIf(!existsSync(SAMPLES))('files from other programs', () => {
  const expected = existsSync(SAMPLES)
    ? JSON.parse(readFileSync(join(SAMPLES, 'expected.json'), 'utf8'))
    : {};
  const CST = join(SAMPLES, 'cst_floquet_30deg.s4p');

  it.each(Object.keys(expected))('%s reads as scikit-rf reads it', (name) => {
    const read = fss(['inspect', join(SAMPLES, name), '--format', 'json']).json();
    const { ports, hasNoise, frequencyCount, ...values } = expected[name];
    expect([read.ports, read.hasNoise, read.frequenciesHz.length]).toEqual([
      ports,
      hasNoise,
      frequencyCount,
    ]);
    expect(
      distance(
        [read.frequenciesHz[0], read.frequenciesHz.at(-1)],
        [values.firstFrequencyHz, values.lastFrequencyHz],
      ),
    ).toBeLessThan(1e-3);
    const ours = [read.referenceOhms[0], read.s[0], read.s.at(-1)];
    expect(
      distance(ours, [values.referenceImpedancesFirst, values.sFirst, values.sLast]),
    ).toBeLessThan(1e-12);
  });

  it('the CST export works as a layer, and compares equal to itself', () => {
    const design = { incidence: { theta: '30 deg' }, layers: [{ touchstone: { file: CST } }] };
    const { results, warnings } = simulate({ ...design, sweep: { frequencies: ['0.1 GHz'] } });
    const stored = [
      [0.999913521, -0.00807150588],
      [0.999944425, -0.0064873878],
    ];
    expect(
      distance(
        results.map(({ s21 }) => s21),
        stored,
      ),
    ).toBeLessThan(1e-9);
    expect(warnings.map(({ code }) => code)).toContain('one-sided-data');
    const input = JSON.stringify({ ...design, sweep: { frequencies: ['1 GHz'] } });
    const compared = fss(['compare', '-', CST, '-m', 'quasistatic', '-f', 'json'], {
      input,
    }).json();
    expect([compared.traces.length, compared.maxError < 1e-12]).toEqual([4, true]);
  });
});
