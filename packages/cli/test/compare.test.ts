import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createRandom } from '@fss-stack/optimizer';
import { beforeAll, expect, it } from 'vitest';
import { fss, scratch } from './support/cli.js';

const BOARD = `name: <b>Board</b>
variables:
  eps: { min: 2.5, max: 5, value: 3.4 } # from the data sheet
  etch: { min: -50 um, max: 150 um, value: 0 um }
layers:
  - patch: { period: 6 mm, width: 5.6 mm - etch }
  - slab: { thickness: 1.524 mm, permittivity: eps, lossTangent: 0.003 }
  - grid: { period: 6 mm, strip: 0.5 mm - etch }
sweep: { from: 2 GHz, to: 18 GHz, points: 801 }
mask:
  - { from: 14 GHz, to: 20 GHz, transmission: { max: -3 dB } }
`;
const BUILT = ['--set', 'eps=3.72', '--set', 'etch=60um'];
const cwd = scratch({ 'board.yaml': BOARD });
const compare = (...args: string[]) => fss(['compare', 'board.yaml', ...args], { cwd });
const QUICK = ['--model', 'quasistatic'];
const contents = (name) => readFileSync(join(cwd, name), 'utf8');

beforeAll(() => {
  // As an analyser saves a free-space measurement: normalised to air, and marked "R 50".
  const { frequenciesHz, results } = fss(['simulate', 'board.yaml', ...BUILT, '-f', 'json'], {
    cwd,
  }).json();
  const random = createRandom(1);
  const rows = frequenciesHz.map((hertz, at) => {
    const values = ['s11', 's21', 's12', 's22'].flatMap((name) => results[0][name][at]);
    return [hertz, ...values.map((value) => value + 0.003 * random.normal())].join(' ');
  });
  writeFileSync(join(cwd, 'MEASURED.S2P'), `# Hz S RI R 50\n${rows.join('\n')}\n`);
  fss(['simulate', 'board.yaml', ...QUICK, '-o', 'own.csv'], { cwd });
});

it('recovers the permittivity and etch from noisy full-wave data within 1 %', () => {
  const run = compare(
    'MEASURED.S2P',
    '--normalization',
    'air',
    '--fit',
    '-f',
    'json',
    '-o',
    'built.yaml',
  );
  expect(run.code, run.stderr).toBe(0);
  const { variables, fit, rmsError } = run.json();
  expect(Math.abs(variables.eps / 3.72 - 1)).toBeLessThan(0.01);
  expect(Math.abs(variables.etch / 60e-6 - 1)).toBeLessThan(0.01);
  expect([rmsError < 0.005, fit.rmsErrorBefore > 0.02]).toEqual([true, true]);
  expect(contents('built.yaml')).toMatch(/value: 3\.7\d* \} # from the data sheet/);
});

it('says where another normalisation fits far better', () => {
  const { code, stderr } = compare('MEASURED.S2P', ...BUILT);
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/--normalization medium the rms error would be 0\.00/),
  ]);
});

it('shows the error, both margins and what was assumed, and draws them', () => {
  const run = compare('own.csv', ...QUICK, '--plot', 'c.svg', '--report', 'c.html');
  expect(run.stdout).toMatch(
    /Assumed:[^]*S21 TM +801[^]*Design +Data\n.*dB met .*dB met \(part of the band\)/,
  );
  expect(contents('c.svg')).toMatch(/Data TE[^]*Error in S/);
  expect(contents('c.html')).toContain('Design against data');
  expect(contents('c.html')).not.toContain('<b>Board');
  const { maxError, dataMask } = compare('own.csv', ...QUICK, '-f', 'json').json();
  expect([maxError < 1e-12, dataMask.met, dataMask.complete]).toEqual([true, false, false]);
});

it('shifts the reference planes, and selects part of the data', () => {
  const air = (length) => `  - slab: { thickness: ${length}, permittivity: 1 }\n`;
  const input = BOARD.replace('layers:\n', `layers:\n${air('20 mm')}`).replace(
    'sweep:',
    `${air('5 mm')}sweep:`,
  );
  fss(['simulate', '-', '--model', 'quasistatic', '-o', 'far.s2p'], { cwd, input });
  const errorWith = (...flags) =>
    compare('far.s2p', ...QUICK, '-f', 'json', ...flags).json().maxError;
  expect(errorWith('--front-plane', '20mm', '--back-plane', '5 mm')).toBeLessThan(1e-10);
  expect(errorWith('--front-plane', '5mm', '--back-plane', '20mm')).toBeGreaterThan(1);
  expect(errorWith('--magnitude-only')).toBeLessThan(1e-10);
  const lines = compare('far.s2p', ...QUICK, '-f', 'csv', '--from', '10GHz', '--to', '10GHz')
    .stdout.trimEnd()
    .split('\n');
  expect([lines.length, lines[0]]).toEqual([5, expect.stringContaining('data (dB),design (dB)')]);
});

it.each([
  [['own.csv', '-o', 'own.csv'], /own\.csv/],
  [['own.csv', '--from', '30 GHz'], /leave none of the data/],
  [['own.csv', '--front-plane', '5'], /--front-plane/],
  [['own.csv', '--fit', ...BUILT], /nothing to fit/],
  [['MEASURED.S2P', '--ports', '1,3'], /ports from 1 to 2/],
])('refuses %j', (args, message) => {
  const { code, stderr } = compare(...args, ...QUICK);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});
