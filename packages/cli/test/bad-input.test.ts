import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fss, scratch } from './support/cli.js';
import { MATCH, QUICK, SHEET } from './support/designs.js';

const GOOD = `variables:
  D: { min: 3 mm, max: 9 mm }
incidence: { theta: 0 deg }
layers:
  - patch: { period: D, ratio: 0.5 }
  - slab: { thickness: 1 mm, material: RO4003C }
mask:
  - { from: 9 GHz, to: 11 GHz, reflection: { max: -15 dB } }
sweep: { from: 2 GHz, to: 16 GHz, points: 21 }
`;

const SLAB = '  - slab: { thickness: 1 mm, material: RO4003C }\n';
const edited = (from: string, to: string) => GOOD.replace(from, to);

function refusal(args: string[], files: Record<string, string> = {}) {
  const cwd = scratch(files);
  const { code, stdout, stderr } = fss(args, { cwd });
  expect(stderr).not.toMatch(/^\s+at /m);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(readdirSync(cwd).sort()).toEqual(Object.keys(files).sort());
  return stderr;
}

const refusalOf = (text: string) =>
  refusal(['optimize', 'd.yaml', '-o', 'o.yaml'], { 'd.yaml': text });

describe('a mistake in a design file exits 2 with its line, field, cause and fix', () => {
  it('starts from a file that is accepted', () => {
    expect(fss(['inspect', '-'], { input: GOOD }).code).toBe(0);
  });

  it.each([
    [
      'a misspelt key',
      edited('thickness', 'thicknes'),
      /d\.yaml:6:\d+: layers\[1\]\.slab.*thicknes.*mean "?thickness/,
    ],
    [
      'a misspelt material',
      edited('RO4003C', 'RO4030C'),
      /d\.yaml:6:\d+: layers\[1\]\.slab\.material: .*RO4003C/,
    ],
    [
      'a missing unit',
      edited('1 mm', '1'),
      /d\.yaml:6:\d+: layers\[1\]\.slab\.thickness: .*unit.*1 mm/,
    ],
    [
      'a wrong unit',
      edited('1 mm', '1 GHz'),
      /d\.yaml:6:\d+: layers\[1\]\.slab\.thickness: .*frequency.*length/,
    ],
    ['a ratio above 1', edited('0.5', '1.2'), /d\.yaml:5:\d+: layers\[0\]\.patch\.ratio: .*1\.2/],
    [
      'a negative thickness',
      edited('1 mm', '-1 mm'),
      /d\.yaml:6:\d+: layers\[1\]\.slab\.thickness: .*-1 mm/,
    ],
    [
      'both ratio and width',
      edited('0.5', '0.5, width: 1 mm'),
      /d\.yaml:5:\d+: layers\[0\]\.patch.*ratio.*width/,
    ],
    [
      'an unknown variable',
      edited('period: D', 'period: Dx'),
      /d\.yaml:5:\d+: layers\[0\]\.patch\.period: .*Dx.*mean "?D/,
    ],
    [
      'a circular variable',
      edited('variables:', 'variables:\n  a: b\n  b: a'),
      /d\.yaml:[23]:\d+: variables\.[ab]: .*(circ|itself)/,
    ],
    ['min above max', edited('3 mm', '12 mm'), /d\.yaml:2:\d+: variables\.D.*min.*max/],
    ['an angle of 90°', edited('0 deg', '90 deg'), /d\.yaml:3:\d+: incidence\.theta.*90/],
    [
      'a limit of +15 dB',
      edited('-15 dB', '+15 dB'),
      /d\.yaml:8:\d+: mask\[0\]\.reflection\.max: .*-15 dB/,
    ],
    [
      'two sheets with no slab between',
      edited(SLAB, '  - grid: { period: D, ratio: 0.5 }\n'),
      /d\.yaml:6:\d+: layers\[1\].*slab/,
    ],
    ['an empty file', '', /d\.yaml:1:1: .*empty/],
    ['a newer version', `version: 2\n${GOOD}`, /d\.yaml:1:\d+: version: .*2/],
    [
      'more than arithmetic',
      edited('0.5', 'ones(9000, 9000)'),
      /d\.yaml:5:\d+: layers\[0\]\.patch\.ratio: /,
    ],
    ['broken YAML', edited('0.5 }', '0.5'), /d\.yaml:[56]:\d+: /],
  ])('%s', (_, text, message) => {
    expect(refusalOf(text)).toMatch(message);
  });

  it('reports all the mistakes together', () => {
    const text = edited('0.5', '1.2').replace('RO4003C', 'RO4030C').replace('-15', '+15');
    expect(refusalOf(text).match(/d\.yaml:\d+/g)).toEqual(['d.yaml:5', 'd.yaml:6', 'd.yaml:8']);
  });
});

describe('a mistake on the command line exits 2', () => {
  it.each([
    ['simulat m.yaml', /Did you mean simulate/],
    ['simulate', /argument is missing: fss simulate <file>/],
    ['simulate none.yaml', /Cannot read none\.yaml: there is no such file/],
    ['simulate .', /Cannot read \.: it is a folder/],
    ['simulate m.yaml --modle circuit', /--modle.*Did you mean --model/],
    ['simulate m.yaml --model hfss', /--model needs .*quasistatic.*"hfss"/],
    ['simulate m.yaml --set h', /--set needs NAME=VALUE/],
    ['simulate m.yaml --set hh=4mm', /hh/],
    ['simulate m.yaml --show gain', /--show needs some of reflection/],
    ['optimize m.yaml --seed 1.5', /--seed needs a whole number/],
    ['optimize m.yaml --time-limit 0', /--time-limit needs a number above 0/],
    ['optimize m.yaml --robust', /--robust needs them/],
    ['optimize m.yaml --plot p.png', /must end in \.svg/],
    ['optimize m.yaml -o out.xlsx', /extension picks the format/],
    ['optimize m.yaml -o no/o.yaml', /the folder no does not exist/],
    ['check s.yaml', /s\.yaml: mask: there is none/],
    ['optimize s.yaml', /s\.yaml: mask: there is none/],
    ['materials ro4030c', /Did you mean RO4003C/],
    ['init bandpas', /Did you mean bandpass/],
  ])('fss %s', (line, message) => {
    expect(refusal(line.split(' '), { 'm.yaml': MATCH, 's.yaml': SHEET })).toMatch(message);
  });

  it('an angle that the model refuses', () => {
    const args = ['simulate', 's.yaml', '--set', 'incidence.theta=30deg', ...QUICK];
    expect(refusal(args, { 's.yaml': SHEET })).toMatch(/normal incidence/);
  });
});

describe('a mistake on the command line', () => {
  it('is found in a Touchstone name before the search starts', () => {
    const stderr = refusal(['optimize', 'd.yaml', '-o', 'o.s1p'], { 'd.yaml': GOOD });
    expect(stderr).toMatch(/^error: .*o\.s1p must end in \.s2p/);
  });

  it('is named where the data stands in place of the design', () => {
    const files = { 'd.yaml': GOOD, 'b.s2p': '# GHz S RI R 50\n1 0 0 1 0 1 0 0 0\n' };
    expect(refusal(['compare', 'b.s2p', 'd.yaml'], files)).toMatch(/b\.s2p is a data file/);
  });
});

it.each(['simulate', 'check', 'inspect'])(
  '%s takes the common flags, and says which are idle',
  (name) => {
    const args = [name, '-', '--model', 'quasistatic', '--format', 'json'];
    const plain = fss(args, { input: GOOD });
    const given = fss([...args, '--seed', '3', '--time-limit', '5'], { input: GOOD });
    expect(given.json()).toEqual(plain.json());
    expect(given.code).toBe(plain.code);
    expect(given.stderr).toContain(`--seed has no effect on ${name}.`);
    expect(plain.stderr).not.toContain('--seed');
    expect(fss([...args, '--seed', 'x'], { input: GOOD }).code).toBe(2);
  },
);
