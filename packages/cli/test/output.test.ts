import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, vi } from 'vitest';
import { fss, fssPath, scratch, startFss } from './support/cli.js';
import { HOPELESS, MATCH, QUICK, SLOW } from './support/designs.js';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

function shell(line: string, cwd: string, env = {}) {
  const FSS = `"${process.execPath}" "${fssPath()}"`;
  return spawnSync('bash', ['-c', line.replace('FSS', FSS)], {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
}

/** Starts a long search, and resolves once it has begun to handle Ctrl-C. */
async function startSearch(cwd: string, ...flags: string[]) {
  const started = startFss(['optimize', 'slow.yaml', ...QUICK, '-f', 'json', ...flags], {
    cwd,
    env: { NODE_OPTIONS: `--require "${join(HERE, 'support/announce-signals.cjs')}"` },
  });
  await vi.waitFor(() => expect(started.output.stderr).toContain('listening'), 60_000);
  await sleep(300);
  return started;
}

describe('a search that is cut short', () => {
  it.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const)('by %s exits %i, with the best design and its plot written', async (signal, code) => {
    const cwd = scratch({ 'slow.yaml': SLOW });
    const { child, done } = await startSearch(cwd, '-o', 'best.yaml', '--plot', 'best.svg');
    // Twice, as under npx.
    child.kill(signal);
    await sleep(5);
    child.kill(signal);
    const result = await done;
    expect([result.code, result.json().stopped]).toEqual([code, 'aborted']);
    expect(read(cwd, 'best.svg')).toContain('</svg>');
    const checked = fss(['check', 'best.yaml', ...QUICK, '-f', 'json'], { cwd }).json();
    expect(checked.marginDb).toBeCloseTo(result.json().marginDb, 1);
    expect(checked.variables.D).toBeCloseTo(result.json().variables.D, 7);
  });

  it('by --time-limit gives its verdict', () => {
    const args = ['optimize', '-', ...QUICK, '-f', 'json', '--time-limit', '0.2'];
    const result = fss(args, { input: SLOW });
    expect([result.code, result.json().stopped]).toEqual([1, 'time-limit']);
  });
});

describe('--output never damages an input', () => {
  it('refuses it under any name', () => {
    const cwd = scratch({ 'm.yaml': MATCH });
    symlinkSync('m.yaml', join(cwd, 'soft.json'));
    linkSync(join(cwd, 'm.yaml'), join(cwd, 'hard.svg'));
    for (const flags of ['-o soft.json', '--plot hard.svg', '-o ./m.yaml -f json']) {
      expect(fss(['simulate', 'm.yaml', ...flags.split(' ')], { cwd }).code).toBe(2);
    }
    expect(read(cwd, 'm.yaml')).toBe(MATCH);
  });

  it('updates a design in place through a link, with its permissions', () => {
    const cwd = scratch({ 'm.yaml': MATCH });
    chmodSync(join(cwd, 'm.yaml'), 0o640);
    symlinkSync('m.yaml', join(cwd, 'link.yaml'));
    expect(fss(['optimize', 'link.yaml', ...QUICK, '-o', 'link.yaml'], { cwd }).code).toBe(0);
    expect(read(cwd, 'm.yaml')).toMatch(/# Keep this comment[^]*value/);
    expect(lstatSync(join(cwd, 'link.yaml')).isSymbolicLink()).toBe(true);
    expect(statSync(join(cwd, 'm.yaml')).mode & 0o777).toBe(0o640);
  });

  it('does not let --set erase a range from the input', () => {
    const cwd = scratch({ 'm.yaml': MATCH });
    const result = fss(['optimize', 'm.yaml', '--set', 'e=2', '-o', 'm.yaml'], { cwd });
    expect([result.code, read(cwd, 'm.yaml')]).toEqual([2, MATCH]);
  });

  it('writes a JSON design as a design, and the result of a YAML one as a result', () => {
    const design = {
      layers: [{ slab: { thickness: { min: '3 mm', max: '8 mm' }, permittivity: 2 } }],
      exit: { permittivity: 4 },
      mask: [{ from: '9 GHz', to: '11 GHz', reflection: { max: '-20 dB' } }],
    };
    const cwd = scratch({ 'd.json': JSON.stringify(design), 'm.yaml': MATCH });
    fss(['optimize', 'd.json', ...QUICK, '-o', 'd.json'], { cwd });
    expect(JSON.parse(read(cwd, 'd.json')).layers[0].slab.thickness.value).toMatch(/^5\.\d+ mm/);
    fss(['optimize', 'm.yaml', ...QUICK, '-o', 'r.json'], { cwd });
    expect(JSON.parse(read(cwd, 'r.json')).met).toBe(true);
  });

  it('spares a file that was edited during the search', async () => {
    const cwd = scratch({ 'slow.yaml': SLOW });
    const { child, done } = await startSearch(cwd, '-o', 'slow.yaml');
    appendFileSync(join(cwd, 'slow.yaml'), '# my edit\n');
    child.kill('SIGINT');
    const beside = /result goes to (\S+)\./.exec((await done).stderr)![1];
    expect(read(cwd, 'slow.yaml')).toBe(`${SLOW}# my edit\n`);
    expect(read(cwd, beside)).toContain('value');
  });

  it('leaves the old file and prints the result when the disk has no room', () => {
    const cwd = scratch({ 'm.yaml': MATCH });
    const result = shell('ulimit -f 0; FSS optimize m.yaml -m quasistatic -q -o m.yaml', cwd);
    expect([result.status, result.stderr]).toEqual([
      2,
      expect.stringMatching(/Cannot write m\.yaml/),
    ]);
    expect(result.stdout).toContain('Mask met');
    expect([readdirSync(cwd), read(cwd, 'm.yaml')]).toEqual([['m.yaml'], MATCH]);
  });
});

describe('standard output', () => {
  it('may close early: the files are written and the verdict stands', async () => {
    const cwd = scratch({ 'm.yaml': HOPELESS });
    const { child, done } = startFss(['check', 'm.yaml', ...QUICK, '-q', '--plot', 'p.svg'], {
      cwd,
    });
    child.stdout.destroy();
    expect(await done).toMatchObject({ code: 1, stderr: '' });
    expect(read(cwd, 'p.svg')).toContain('</svg>');
  });

  it.skipIf(!existsSync('/dev/full'))('may not lose a result unnoticed', () => {
    const result = shell('FSS materials > /dev/full', scratch());
    expect([result.status, result.stderr]).toEqual([2, expect.stringMatching(/standard output/)]);
  });
});

const hasScript = /util-linux/.test(
  spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout,
);

describe.skipIf(!hasScript)('at a terminal', () => {
  const atTerminal = (env: object) =>
    shell(
      `script -qec 'stty cols 80; FSS optimize m.yaml -m quasistatic' /dev/null`,
      scratch({ 'm.yaml': MATCH }),
      {
        TERM: 'xterm',
        NO_COLOR: '',
        ...env,
      },
    ).stdout;

  it('shows a progress bar, colour, and a plot against the mask', () => {
    const screen = atTerminal({});
    expect(screen).toMatch(/─{10}.* 0 %/);
    expect(screen).toContain('\x1b[32mMask met');
    expect(screen).toMatch(/Reflection \(dB\)[^]*░[^]*[\u2801-\u28ff][^]*GHz/);
  });

  it('honours NO_COLOR', () => {
    const screen = atTerminal({ NO_COLOR: '1' });
    expect(screen).toContain('Mask met');
    expect(screen.replaceAll('\x1b[K', '')).not.toContain('\x1b');
  });
});
