import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { TEMPLATES } from '../src/commands/init.js';
import { COMMANDS } from '../src/commands/table.js';
import { fss, ROOT, scratch } from './support/cli.js';
import { HOPELESS, MATCH, QUICK, SHEET } from './support/designs.js';

const JSON_OUT = [...QUICK, '--format', 'json'];
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

describe('simulate', () => {
  it('gives the closed form of a sheet on standard input, for TE and TM', () => {
    const result = fss(['simulate', '-', ...JSON_OUT], { input: SHEET }).json();
    expect(result).toMatchObject({
      model: 'quasistatic',
      verified: false,
      frequenciesHz: [8e9, 16e9],
    });
    expect(result.results.map((wave: any) => wave.polarization)).toEqual(['TE', 'TM']);
    const near = (...pair: number[]) => pair.map((part) => expect.closeTo(part, 5));
    for (const wave of result.results) {
      expect(wave.s11[1]).toEqual(near(-0.355696, -0.237772));
      expect(wave.s22[1]).toEqual(near(0.115967, -0.411834));
      expect(wave.reflectionPhaseDeg[1]).toBeCloseTo(-146.24, 1);
      expect(wave.transmissionPhaseDeg[1]).toBeCloseTo(-20.26, 1);
    }
  });

  it('uses fullwave by default, and says so', () => {
    const result = fss(['simulate', '-', '-f', 'json'], { input: SHEET }).json();
    expect(result).toMatchObject({ model: 'fullwave', verified: true });
    expect(result.errorEstimate).toBeLessThan(1e-3);
    expect(Math.hypot(...result.results[0].s11[1])).toBeCloseTo(0.4066, 2);
    const finer = fss(['simulate', '-', '-f', 'json', '--tolerance', '2e-5'], { input: SHEET });
    expect(finer.json().errorEstimate).toBeLessThan(result.errorEstimate);
  });

  it('has only s11 on a ground plane, with the delay of the way there and back', () => {
    const input =
      'exit: ground\nlayers: [{ slab: { thickness: 30 mm, permittivity: 1 } }]\nsweep: { frequencies: [1 GHz] }';
    const [wave] = fss(['simulate', '-', ...JSON_OUT], { input }).json().results;
    expect(Object.keys(wave).filter((key) => /^s\d|^transm/.test(key))).toEqual(['s11']);
    expect(wave.groupDelaySeconds[0] / (0.06 / 299_792_458)).toBeCloseTo(1, 4);
  });

  it('prints plain text with every row into a pipe, and says that it is unverified', () => {
    const { code, stdout, stderr } = fss(['simulate', '-', ...QUICK], { input: HOPELESS });
    expect(code).toBe(0);
    expect(stdout).not.toContain('\x1b');
    expect(stdout).not.toMatch(/[\u2800-\u28ff]/);
    expect(stdout.match(/^ *[\d.]+ +-\d+\.\d\d /gm)).toHaveLength(41);
    expect(stdout).toMatch(/Mask missed.*\n.*approximate.*unverified/);
    expect(stderr).toMatch(/^warning: .*\bh\b/);
  });

  it('keeps CSV clean, with the notice on standard error unless it is quiet', () => {
    const { stdout, stderr } = fss(['simulate', '-', ...QUICK, '-f', 'csv'], { input: SHEET });
    expect(stdout.split('\n')[0]).toMatch(/Hz/);
    expect(stderr).toMatch(/unverified/);
    expect(fss(['simulate', '-', ...QUICK, '-f', 'csv', '-q'], { input: SHEET }).stderr).toBe('');
  });

  it('writes Touchstone that inspect reads back, a plot of three models and a report', () => {
    const cwd = scratch({ 's.yaml': SHEET });
    const outputs = '-o s.S2P --overlay --plot s.svg --report s.html --show reflection,group-delay';
    expect(fss(['simulate', 's.yaml', ...QUICK, ...outputs.split(' ')], { cwd }).code).toBe(0);
    const network = fss(['inspect', 's.S2P', '-f', 'json'], { cwd }).json();
    expect(network.s[1][1][0][0]).toBeCloseTo(0.847952, 5);
    expect(network.referenceOhms[0][1][0]).toBeCloseTo(376.73 / Math.sqrt(3), 1);
    for (const word of [/quasi-?static/i, /circuit/i, /full-?wave/i, /Group delay/]) {
      expect(read(cwd, 's.svg')).toMatch(word);
    }
    expect(read(cwd, 's.html')).toContain('fss simulate s.yaml --model quasistatic');

    fss(['simulate', 's.yaml', ...QUICK, '-o', 'r.s2p', '--renormalize', '50'], { cwd });
    const piped = fss(['inspect', '-', '-f', 'json'], { input: read(cwd, 'r.s2p') }).json();
    expect(piped.referenceOhms[0].flat()).toEqual([50, 0, 50, 0]);
  });
});

describe('optimize and check', () => {
  it('fits, keeps the comments, and writes a design that checks with the same margin', () => {
    const cwd = scratch({ 'm.yaml': MATCH });
    const fitted = fss(['optimize', 'm.yaml', ...JSON_OUT, '-o', 'best.yaml'], { cwd });
    const { met, marginDb, variables, stack } = fitted.json();
    expect([fitted.code, met]).toEqual([0, true]);
    expect(variables.e).toBeCloseTo(2, 1);
    expect(stack.layers[0].thickness).toBeCloseTo(299_792_458 / 10e9 / 4 / Math.SQRT2, 4);
    expect(read(cwd, 'best.yaml')).toMatch(/# Keep this comment[^]*value[^]*# and this one/);
    expect(read(cwd, 'm.yaml')).toBe(MATCH);
    const checked = fss(['check', 'best.yaml', ...JSON_OUT], { cwd });
    expect(checked.code).toBe(0);
    expect(checked.json().marginDb).toBeCloseTo(marginDb, 2);
  });

  it('exits 1 on a miss, says where and what is on a bound, and still writes the design', () => {
    const cwd = scratch({ 'm.yaml': HOPELESS });
    const { code, stdout } = fss(['optimize', 'm.yaml', ...QUICK, '-o', 'best.yaml'], { cwd });
    expect(code).toBe(1);
    expect(stdout).toMatch(/^h +4 mm .*at its max$/m);
    expect(stdout).toMatch(/^9 to 11 GHz .* at 9 GHz +-\d+\.\d\d dB +MISSED$/m);
    expect(fss(['check', 'best.yaml', ...QUICK], { cwd }).code).toBe(1);
  });

  it('gives the same result on any number of threads', () => {
    const [one, three] = ['1', '3'].map((jobs) => ({
      ...fss([
        'optimize',
        'fixtures/masks/lowpass-4.yaml',
        ...JSON_OUT,
        '--seed',
        '7',
        '-j',
        jobs,
      ]).json(),
      seconds: 0,
    }));
    expect(one.seed).toBe(7);
    expect(three).toEqual(one);
  });

  it('holds what --set fixes, with --method nelder-mead too', () => {
    const args = ['optimize', '-', ...JSON_OUT, '--set', 'e=2.25', '--method', 'nelder-mead'];
    const { variables } = fss(args, { input: MATCH }).json();
    expect(variables).toEqual({ e: 2.25, h: expect.closeTo(0.005, 4) });
  });

  it('reports the yield before and after --robust', () => {
    const input = `${MATCH}tolerances: { thickness: 15 %, permittivity: 10 % }`;
    const result = fss(['optimize', '-', ...JSON_OUT, '--robust'], { input }).json();
    expect(result.met).toBe(true);
    expect(result.robust.yield.value).toBeGreaterThanOrEqual(result.robust.nominalYield.value);
    expect(result.robust.yield.value).toBeLessThan(1);
  });

  it('reads a mask beside the design, and keeps the path true in another folder', () => {
    const cwd = scratch({
      'in/m.yaml': MATCH.replace(/mask:\n.*\n/, 'mask: { file: mask.csv }\n'),
      'in/mask.csv': 'from (GHz),to (GHz),reflection max (dB)\n9,11,-20\n',
    });
    expect(fss(['optimize', 'in/m.yaml', ...QUICK, '-o', 'best.yaml'], { cwd }).code).toBe(0);
    expect(fss(['check', 'best.yaml', ...QUICK], { cwd }).code).toBe(0);
    const onMask = fss(['check', 'best.yaml', ...QUICK, '-o', 'in/mask.csv'], { cwd });
    expect([onMask.code, onMask.stderr]).toEqual([2, expect.stringMatching(/overwrite the input/)]);
  });
});

describe('init', () => {
  it('offers every example', () => {
    const examples = readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.yaml'));
    const offered = [...TEMPLATES.keys()].map((name) => `${name}.yaml`);
    expect(offered.sort()).toEqual([...examples, 'double-loop.yaml'].sort());
  });

  const fitted = [...TEMPLATES.keys()].filter((name) =>
    /^layers:[^]*^mask:/m.test(TEMPLATES.get(name)!),
  );
  // The copper of these is solved to a few thousandths, and they say so.
  const doubts: Record<string, string[]> = {
    dichroic: ['approximate-thickness'],
    'resistor-absorber': ['approximate-thickness'],
  };
  it.each(fitted)('%s meets its mask in full-wave as it stands, with no other warning', (name) => {
    const cwd = scratch({ 'f.yaml': TEMPLATES.get(name)! });
    const { met, warnings } = fss(['check', 'f.yaml', '-f', 'json'], { cwd }).json();
    const codes = warnings.map(({ code }: { code: string }) => code);
    expect({ met, codes }).toEqual({ met: true, codes: doubts[name] ?? [] });
  });

  it('writes a template, and replaces other contents only by force', () => {
    const cwd = scratch({ 'mine.yaml': 'my work' });
    const { stdout } = fss(['init'], { cwd });
    expect([stdout, read(cwd, 'bandpass.yaml')]).toEqual(
      Array(2).fill(read(ROOT, 'examples/bandpass.yaml')),
    );
    expect(fss(['init', 'radome', '-o', 'mine.yaml'], { cwd }).code).toBe(2);
    expect(read(cwd, 'mine.yaml')).toBe('my work');
    expect(fss(['init', 'radome', '-o', 'mine.yaml', '--force'], { cwd }).code).toBe(0);
    expect(read(cwd, 'mine.yaml')).toBe(TEMPLATES.get('radome'));
  });
});

describe('inspect', () => {
  it('shows a design in the units of its file', () => {
    const { stdout } = fss(['inspect', '-'], { input: SHEET.replace('2 mm', '80 mil') });
    expect(stdout).toMatch(/patch +80 mil +64 mil +0\.8000 +16 mil/);
  });

  it("keeps a name's control characters from the terminal", () => {
    const { stdout } = fss(['inspect', '-'], { input: `name: "a\\e]0;b\\a"\n${SHEET}` });
    expect(stdout).toMatch(/a.\]0;b/);
    expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });
});

describe('help', () => {
  it.each(COMMANDS.map(({ usage }) => usage.split(' ')[0]))('of %s has examples', (name) => {
    const { code, stdout } = fss([name, '--help']);
    expect(code).toBe(0);
    expect(stdout).toMatch(new RegExp(`Examples:\\n +fss ${name}`));
  });

  it("lists a design's own materials, and shows its copper and loads", () => {
    const design = `materials:
  ferrite: { permittivity: 12, permeability: 3, thicknesses: [2 mm] }
layers:
  - patch:
      { period: 5 mm, gap: 1 mm, thickness: 1 oz, loads: [{ at: [2.5 mm, 0], size: 1 mm, along: x, resistance: 50 ohm }] }
  - slab: { thickness: 2 mm, material: ferrite }
sweep: { frequencies: [1 GHz] }`;
    const cwd = scratch({ 'f.yaml': design });
    expect(fss(['materials', 'f.yaml'], { cwd }).stdout).toMatch(/ferrite +ε 12, μ 3 +2\n/);
    expect(fss(['inspect', 'f.yaml'], { cwd }).stdout).toMatch(
      /35 µm[^]*1 load of 50 ohm[^]*ferrite: ε 12, μ 3[^]*Total thickness 2\.035 mm/,
    );
  });

  it('says that the materials are typical values, and at what frequency', () => {
    expect(fss(['materials']).stdout).toMatch(
      /RO4003C +3\.55 +0\.0027 +10 GHz +0\.203 [^]*typical/,
    );
  });

  it('has a schema of the design file', () => {
    expect(Object.keys(fss(['schema']).json().properties)).toContain('layers');
  });

  it('completes commands, flags and their values', () => {
    const script = fss(['completion'], { env: { SHELL: '/bin/bash' } }).stdout;
    expect(script).toMatch(/fss --get-yargs-completions/);
    expect(spawnSync('bash', ['-n'], { input: script }).status).toBe(0);
    const offers = (...words: string[]) =>
      fss(['--get-yargs-completions', 'fss', ...words], {
        env: { SHELL: '/bin/bash' },
      }).stdout.split('\n');
    expect(offers('opt')).toContain('optimize');
    expect(offers('optimize', '--ti')).toContain('--time-limit');
    expect(offers('optimize', 'f.yaml', '--model', '')).toContain('circuit');
  });
});
