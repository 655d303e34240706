import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fss, scratch } from './support/cli.js';

const SHEET = `variables:
  r: { min: 0.5, max: 0.95, value: 0.8 }
exit: { permittivity: 3 }
layers:
  - patch: { period: 2 mm, ratio: r }
mask:
  - { from: 16 GHz, to: 16 GHz, reflection: { min: -8.2 dB, max: -7.6 dB } }
`;
const cwd = scratch({ 'plain.yaml': SHEET, 'sheet.yaml': `${SHEET}tolerances: { etch: 60 um }\n` });
const run = (...args: string[]) => fss(args, { cwd });
const json = (...args: string[]) => run(...args, '--format', 'json').json();

it('gives the same checked yield on any number of threads', () => {
  const [one, three] = ['1', '3'].map((jobs) =>
    json('tolerance', 'sheet.yaml', '-n', '100', '--jobs', jobs),
  );
  expect({ ...three, seconds: 0 }).toEqual({ ...one, seconds: 0 });
  expect(one).toMatchObject({
    model: 'fullwave',
    verified: true,
    yield: { samples: 100 },
    check: { samples: 8 },
  });
  expect(one.yield.value).toBeGreaterThan(0.5);
  expect(one.yield.value).toBeLessThan(1);
  expect(one.check.largestError).toBeLessThan(0.02);
});

it('prints the yield and the ranking, and draws the spread', () => {
  const { code, stdout } = run(
    'tolerance',
    'sheet.yaml',
    '-m',
    'circuit',
    '--plot',
    'a.svg',
    '--report',
    'a.html',
  );
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /1 +patch +etch +±0.06 mm[^]*Yield: [\d.]+ % \([\d.]+ to [\d.]+ % at 95 %/,
  );
  expect(readFileSync(join(cwd, 'a.svg'), 'utf8')).toContain('95 % of samples');
  expect(readFileSync(join(cwd, 'a.html'), 'utf8')).toContain('What each dimension costs');
});

it('centres a design with --robust', () => {
  const { met, robust } = json('optimize', 'sheet.yaml', '--robust', '-m', 'circuit');
  expect(met).toBe(true);
  expect(robust.yield.samples).toBe(1000);
  expect(robust.yield.value).toBeGreaterThanOrEqual(robust.nominalYield.value);
});

it.each([
  [['plain.yaml'], /plain.yaml: tolerances: there are none/],
  [['sheet.yaml', '--samples', '1000001'], /--samples needs a whole number/],
])('refuses %j', (args, expected) => {
  const { code, stderr } = run('tolerance', ...args);
  expect([code, stderr]).toEqual([2, expect.stringMatching(expected)]);
});
