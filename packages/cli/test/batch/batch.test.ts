import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createRandom } from '@fss-stack/optimizer';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { fss, fssPath, scratch, startFss } from '../support/cli.js';
import { MATCH, QUICK, SLOW } from '../support/designs.js';

const RUNS = 16;
const BATCH = ['batch', 'm.yaml', '--seeds', '8', '--vary', 'e=2,2.5', '--out', 'runs', ...QUICK];
const SMALL = ['batch', 'm.yaml', '--seeds', '2', '--out', 'runs', ...QUICK];

const HERE = fileURLToPath(new URL('.', import.meta.url));
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
const resultsPath = (cwd: string) => join(cwd, 'runs/results.jsonl');
const lines = (cwd: string) =>
  existsSync(resultsPath(cwd)) ? read(resultsPath(cwd)).split('\n').slice(0, -1) : [];
const records = (cwd: string) => lines(cwd).map((line) => JSON.parse(line));
const folderOf = (cwd: string) => readdirSync(join(cwd, 'runs'));
const waitFor = (condition: () => boolean) =>
  vi.waitFor(() => expect(condition()).toBe(true), { timeout: 120_000, interval: 2 });

/** All that a folder holds, but for the times taken and the shards' own files. */
function contents(cwd: string) {
  const names = folderOf(cwd).filter((name) => !name.includes('shard'));
  return names
    .sort()
    .map((name) => [name, read(cwd, 'runs', name).replace(/"seconds":[^,]*/g, '')]);
}

let reference: string;
let summary: any;
beforeAll(() => {
  reference = scratch({ 'm.yaml': MATCH });
  summary = fss([...BATCH, '--jobs', '1', '-f', 'json'], { cwd: reference }).json();
});

describe('a batch', () => {
  it('writes the JSON of optimize and a design for each run, and ranks them', () => {
    const all = records(reference);
    expect(all).toHaveLength(RUNS);
    const args = ['optimize', 'm.yaml', '--set', 'e=2.5', '--seed', '3', '-f', 'json', ...QUICK];
    const single = { ...fss(args, { cwd: reference }).json(), seconds: expect.any(Number) };
    expect(all[10]).toMatchObject({ ...single, version: 1, file: 'm.yaml', varied: { e: '2.5' } });
    const check = ['check', `runs/${all[10].designFile}`, '-f', 'json', ...QUICK];
    expect(fss(check, { cwd: reference }).json().marginDb).toBeCloseTo(single.marginDb, 2);

    const margins = all.map(({ marginDb }) => marginDb).sort((a, b) => b - a);
    expect(summary.ranking.map((run: any) => run.marginDb)).toEqual(margins);
    expect(summary).toMatchObject({ total: RUNS, done: RUNS, met: RUNS / 2, failed: 0 });
  });

  it('is a library function too, whose results do not depend on the jobs', () => {
    const cwd = scratch({ 'm.yaml': MATCH });
    const program = `import { runBatch } from '${pathToFileURL(join(dirname(fssPath()), 'batch.js'))}';
      const options = { files: ['m.yaml'], seeds: 8, vary: { e: ['2', '2.5'] }, model: 'quasistatic' };
      console.log((await runBatch({ ...options, out: 'runs', jobs: 3 })).done);`;
    const child = spawnSync(process.execPath, ['--input-type=module', '-e', program], { cwd });
    expect(`${child.stdout}${child.stderr}`).toBe(`${RUNS}\n`);
    expect(contents(cwd)).toEqual(contents(reference));
  });

  it('records the runs that fail, and does the others', () => {
    const cwd = scratch({ 'm.yaml': MATCH, 'bad.yaml': MATCH.replace('8 mm', '8') });
    const args = ['batch', 'bad.yaml', 'm.yaml', '--vary', 'e=-1,2', '--out', 'runs', ...QUICK];
    const { code, stdout } = fss(args, { cwd });
    expect(code).toBe(2);
    expect(stdout).toMatch(/Failed: m\.yaml.*permittivity[^]*4 of 4 runs, 1 met, 3 failed/);
    expect(records(cwd).map(({ error, met }) => met ?? error.message.split(':')[0])).toEqual([
      'bad.yaml',
      'bad.yaml',
      'm.yaml',
      true,
    ]);
  });

  it.each([
    ['--vary ee=1,2', /ee/],
    ['--vary e=2 --set e=3', /both set and varied/],
    ['--shard 5/4', /--shard needs I\/N/],
    ['--out m.yaml', /Cannot write m\.yaml/],
  ])('refuses %s before it starts', (flags, message) => {
    const cwd = scratch({ 'm.yaml': MATCH });
    const { code, stderr } = fss([...SMALL, ...flags.split(' ')], { cwd });
    expect([code, stderr, readdirSync(cwd)]).toEqual([
      2,
      expect.stringMatching(message),
      ['m.yaml'],
    ]);
  });
});

describe('resuming', () => {
  it('after SIGKILL at random moments gives the results of an unbroken batch', async () => {
    const cwd = scratch({ 'm.yaml': MATCH });
    const random = createRandom(4);
    const killedAt = [];
    for (let round = 0; round < 6; round++) {
      const target = lines(cwd).length + random.integer(3);
      const { child, done } = startFss([...BATCH, '--jobs', '2'], { cwd });
      const isRunning = () =>
        existsSync(resultsPath(cwd)) && folderOf(cwd).join().includes(`.${child.pid}.`);
      await waitFor(() => child.exitCode !== null || (isRunning() && lines(cwd).length >= target));
      await sleep(random.integer(4));
      child.kill('SIGKILL');
      await done;
      killedAt.push(lines(cwd).length);
      if (round % 2)
        appendFileSync(resultsPath(cwd), lines(reference)[9].slice(0, 1 + random.integer(500)));
    }
    expect(killedAt.filter((count) => count > 0 && count < RUNS).length).toBeGreaterThan(0);
    expect(fss(BATCH, { cwd }).code).toBe(0);
    expect(contents(cwd)).toEqual(contents(reference));
  });

  it('after a full disk loses nothing', () => {
    const cwd = scratch({ 'm.yaml': MATCH });
    const limited = ['-c', 'ulimit -f 6; exec "$@"', '-', process.execPath, fssPath(), ...BATCH];
    const { status, stderr } = spawnSync('bash', limited, { cwd, encoding: 'utf8' });
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/Cannot write runs.results\.jsonl/),
    ]);
    const kept = lines(cwd);
    expect([kept.length > 0, read(resultsPath(cwd)).at(-1)]).toEqual([true, '\n']);
    expect(fss(BATCH, { cwd }).code).toBe(0);
    expect(lines(cwd)).toEqual(expect.arrayContaining(kept));
    expect(contents(cwd)).toEqual(contents(reference));
  });

  it('refuses an edited design, an edited mask file, other flags and a damaged line', () => {
    const files = {
      'm.yaml': MATCH.replace(/mask:\n.*\n/, 'mask: { file: mask.csv }\n'),
      'mask.csv': 'from (GHz),to (GHz),reflection max (dB)\n9,11,-20\n',
    };
    const cwd = scratch(files);
    expect(fss(SMALL, { cwd }).code).toBe(0);
    const before = read(resultsPath(cwd));
    const refuses = (message: RegExp, name: string, text: string, ...flags: string[]) => {
      const old = read(cwd, name);
      writeFileSync(join(cwd, name), text);
      const { code, stderr } = fss([...SMALL, '--seeds', '3', ...flags], { cwd });
      expect([code, stderr, read(cwd, name)]).toEqual([2, expect.stringMatching(message), text]);
      writeFileSync(join(cwd, name), old);
      expect(read(resultsPath(cwd))).toBe(before);
    };
    refuses(/m\.yaml has changed/, 'm.yaml', files['m.yaml'].replace('8 mm', '9 mm'));
    refuses(/mask\.csv.* has changed/, 'mask.csv', files['mask.csv'].replace('20', '21'));
    refuses(/--model.*quasistatic to circuit/, 'm.yaml', files['m.yaml'], '--model', 'circuit');
    refuses(/results\.jsonl:1: this is not/, 'runs/results.jsonl', `{"cut\n${before}`);
    refuses(/version 2/, 'runs/results.jsonl', before.replace('"version":1', '"version":2'));
  });

  it('works on a stored folder of version 1, and keeps its lines', () => {
    const cwd = scratch();
    cpSync(join(HERE, 'version-1'), cwd, { recursive: true });
    const stored = [...lines(cwd), read(cwd, 'runs/results.shard-2-of-3.jsonl').trim()];
    const args = ['batch', 'match.yaml', '--seeds', '2', '--vary', 'e=-1,2,2.5', '--out', 'runs'];
    const result = fss([...args, ...QUICK, '-f', 'json'], { cwd }).json();
    expect(result).toMatchObject({ total: 6, done: 6, resumed: stored.length, failed: 2 });
    expect(lines(cwd)).toHaveLength(6);
    expect(lines(cwd)).toEqual(expect.arrayContaining(stored));
  });
});

describe('sharing a folder', () => {
  it('two batches that start together do not corrupt it', async () => {
    const cwd = scratch({ 'm.yaml': MATCH });
    const results = await Promise.all(
      [0, 1].map(() => startFss([...BATCH, '-j', '1'], { cwd }).done),
    );
    expect(results.map(({ code }) => code)).toContain(0);
    expect(contents(cwd)).toEqual(contents(reference));
  });

  it('a running batch keeps others out, and Ctrl-C frees the folder', async () => {
    const cwd = scratch({ 'm.yaml': SLOW });
    const first = startFss([...SMALL, '--seeds', '500', '-j', '1'], { cwd });
    await waitFor(() => existsSync(resultsPath(cwd)));
    const second = await startFss([...SMALL, '--shard', '1/2'], { cwd }).done;
    first.child.kill('SIGINT');
    expect([second.code, second.stderr]).toEqual([
      2,
      expect.stringContaining(`process ${first.child.pid}`),
    ]);
    expect(await first.done).toMatchObject({
      code: 130,
      stdout: expect.stringMatching(/does the rest/),
    });
    expect(folderOf(cwd).filter((name) => name.startsWith('.'))).toEqual([]);
  });

  it("another machine's claim holds while it is touched, and lapses once it is not", async () => {
    const claim = 'runs/.lock.all.elsewhere.1.1.x';
    const cwd = scratch({ 'm.yaml': MATCH, [claim]: '' });
    const heartbeat = setInterval(() => utimesSync(join(cwd, claim), new Date(), new Date()), 50);
    const refused = await startFss(SMALL, { cwd }).done.finally(() => clearInterval(heartbeat));
    expect([refused.code, refused.stderr]).toEqual([2, expect.stringMatching(/another machine/)]);
    expect(fss(SMALL, { cwd }).code).toBe(0);
  });

  const hasParallel = /GNU/.test(spawnSync('parallel', ['--version'], { encoding: 'utf8' }).stdout);
  it.skipIf(!hasParallel)('shards under GNU parallel gather to the results of one process', () => {
    const cwd = scratch({ 'm.yaml': MATCH });
    const shard = [process.execPath, fssPath(), ...BATCH, '--jobs', '1', '--shard', '{}/4'];
    const args = ['--jobs', '4', '--quote', ...shard, ':::', '1', '2', '3', '4'];
    expect(spawnSync('parallel', args, { cwd }).status).toBe(0);
    expect(folderOf(cwd).filter((name) => name.endsWith('.jsonl'))).toHaveLength(4);
    expect(fss([...BATCH, '-f', 'json'], { cwd }).json().resumed).toBe(RUNS);
    expect(contents(cwd)).toEqual(contents(reference));
  });
});
