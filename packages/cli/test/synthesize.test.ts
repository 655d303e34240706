import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, vi } from 'vitest';
import { fss, ROOT, scratch, startFss } from './support/cli.js';

const HIGH_PASS = `# Kept as it is.
name: Wall
synthesis: { maxSheets: 2, slabs: [{ material: RO4003C }] }
mask:
  - { from: 2 GHz, to: 4 GHz, transmission: { max: -10 dB } }
  - { from: 11.6 GHz, to: 12.4 GHz, reflection: { max: -12 dB } }
fabrication: { minFeature: 0.2 mm }
`;
const QUICK = ['-m', 'circuit', '-j', '1'];
const read = (cwd: string, name: string): string => readFileSync(join(cwd, name), 'utf8');

describe('fss synthesize', { timeout: 200_000 }, () => {
  it('writes a design that check confirms and optimize takes, with its plot and report', () => {
    const cwd = scratch({ 'f.yaml': HIGH_PASS });
    const flags = '-f json -o s.yaml --plot s.svg --report s.html -j 2'.split(' ');
    const run = fss(['synthesize', 'f.yaml', ...flags], { cwd });
    const found = run.json();
    expect([run.code, found.model, found.met]).toEqual([0, 'fullwave', true]);
    expect(found.counts[found.sheets]).toMatchObject({ met: true, marginDb: found.marginDb });

    const checked = fss(['check', 's.yaml', '-f', 'json'], { cwd }).json();
    expect(checked.marginDb).toBeCloseTo(found.marginDb, 1);
    expect(Object.keys(checked.variables).sort()).toEqual(Object.keys(found.variables).sort());
    for (const [name, value] of Object.entries<number>(found.variables)) {
      expect(checked.variables[name] / value).toBeCloseTo(1, 8);
    }
    expect(fss(['optimize', 's.yaml', ...QUICK], { cwd }).code).toBe(0);
    expect(read(cwd, 's.yaml')).toMatch(/^# Kept as it is/);
    expect(read(cwd, 's.svg')).toContain('</svg>');
    expect(read(cwd, 's.html')).toContain('Margin by number of sheets');
  });

  it.each([
    [
      'slabs alone, of two materials',
      `exit: { permittivity: 16 }
synthesis:
  maxSheets: 1
  slabs: [{ permittivity: 2, thickness: 5.3 mm }, { permittivity: 8, thickness: 2.65 mm }]
mask: [{ from: 8 GHz, to: 12 GHz, reflection: { max: -20 dB } }]`,
    ],
    [
      'a ground plane, with a constant named D and an angle that only a band names',
      `exit: ground
variables: { D: 1.5 mm }
synthesis: { maxSheets: 1, slabs: [{ permittivity: 2.2, thickness: D }] }
mask: [{ from: 9.9 GHz, to: 10.1 GHz, theta: 60 deg, polarization: TE, reflectionPhase: { min: -45 deg, max: 45 deg } }]
fabrication: { minFeature: 1 mm }`,
    ],
  ])('writes a design for %s', (_, text) => {
    const cwd = scratch({ 'f.yaml': text });
    const found = fss(['synthesize', 'f.yaml', ...QUICK, '-f', 'json', '-o', 's.yaml'], {
      cwd,
    }).json();
    const checked = fss(['check', 's.yaml', '-m', 'circuit', '-f', 'json'], { cwd }).json();
    expect([found.met, checked.met]).toEqual([true, true]);
    expect(checked.bands[0].margin).toBeCloseTo(found.bands[0].margin, 4);
  });

  it('shows the yield of each count that meets the mask', () => {
    const input = `${HIGH_PASS}tolerances: { etch: 20 um }`;
    const run = fss(['synthesize', '-', '-m', 'circuit', '-j', '2'], { input });
    expect(run.stdout).toMatch(/^Yield: \d/m);
    expect(run.stdout).toMatch(/^ +\d +\+\d\.\d\d dB +\d+\.\d % +met +circuit .*grid.* chosen$/m);
  });

  it('gives the same stack on one thread as on three', () => {
    const [one, three] = ['1', '3'].map((jobs) =>
      fss(['synthesize', '-', '-m', 'circuit', '-f', 'json', '-j', jobs], {
        input: HIGH_PASS,
      }).json(),
    );
    expect({ ...one, seconds: 0 }).toEqual({ ...three, seconds: 0 });
  });

  it('exits with 1 on a miss, shows each count, and still writes the best', () => {
    const cwd = scratch({ 'f.yaml': HIGH_PASS.replace('-10 dB', '-60 dB') });
    const run = fss(['synthesize', 'f.yaml', ...QUICK, '--set', 'synthesis.maxSheets=1'], { cwd });
    expect(run.code).toBe(1);
    expect(run.stdout).toMatch(/^ +0 +-\d+\.\d\d dB +missed +circuit\n +1 .* chosen$/m);
    expect(run.stderr).toContain('a larger maxSheets');
    expect(fss(['synthesize', 'f.yaml', ...QUICK, '-o', 's.yaml'], { cwd }).code).toBe(1);
    expect(fss(['check', 's.yaml', '-m', 'circuit'], { cwd }).code).toBe(1);
  });

  it.each([
    [
      'a contradictory mask',
      HIGH_PASS.replace('to: 4 GHz', 'to: 13 GHz').replace('11.6', '9'),
      /band 2.*band 1.*absorbed/s,
    ],
    [
      'shapes alone on a model that has none',
      HIGH_PASS.replace('maxSheets: 2', 'sheets: [ring]'),
      /cannot solve shapes/,
    ],
    [
      'an element that it does not know',
      HIGH_PASS.replace('maxSheets: 2', 'sheets: [loops]'),
      /loops.*loop/s,
    ],
    ['a file with layers', read(ROOT, 'examples/lowpass.yaml'), /fss optimize/],
  ])('refuses %s', (_, input, reason) => {
    const run = fss(['synthesize', '-', '-m', 'circuit'], { input });
    expect([run.code, run.stdout]).toEqual([2, '']);
    expect(run.stderr).toMatch(reason);
  });

  it('does not write over its own input', () => {
    const cwd = scratch({ 'f.yaml': HIGH_PASS });
    expect(fss(['synthesize', 'f.yaml', '-o', 'f.yaml'], { cwd }).code).toBe(2);
    expect(read(cwd, 'f.yaml')).toBe(HIGH_PASS);
  });

  it('exits with 130 after Ctrl-C, with the best stack so far written', async () => {
    const cwd = scratch({ 'f.yaml': read(ROOT, 'fixtures/synthesis/bandpass-7.yaml') });
    const announce = join(ROOT, 'packages/cli/test/support/announce-signals.cjs');
    const { child, output, done } = startFss(
      ['synthesize', 'f.yaml', '-f', 'json', '-o', 's.yaml'],
      {
        cwd,
        env: { NODE_OPTIONS: `--require "${announce}"` },
      },
    );
    await vi.waitFor(() => expect(output.stderr).toContain('listening'), 60_000);
    await sleep(300);
    child.kill('SIGINT');
    const run = await done;
    expect([run.code, run.json().stopped]).toEqual([130, 'aborted']);
    // Which model has judged it depends on the speed of the machine.
    const { model, verified, marginDb } = run.json();
    const checked = fss(['check', 's.yaml', '-m', model, '-f', 'json'], { cwd }).json();
    if (verified || model === 'circuit') expect(checked.marginDb).toBeCloseTo(marginDb, 1);
    else expect(read(cwd, 's.yaml')).toMatch(/^# Not verified/);
  });
});
