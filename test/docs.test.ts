// Runs the ```ts and ```sh blocks of each page, in order, in a folder with a copy of examples/.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { LIBRARIES, PUBLIC_ENTRIES, compilerOptions } from '../scripts/build/workspace.js';
import { buildProduct } from '../scripts/build/product.js';

const pages = [
  'README.md',
  ...readdirSync('packages').map((name) => `packages/${name}/README.md`),
  ...readdirSync('docs').map((name) => `docs/${name}`),
].filter((page) => page.endsWith('.md') && existsSync(page));

function blocksOf(page: string) {
  const text = readFileSync(page, 'utf8');
  return (
    [...text.matchAll(/^( *)```(ts|sh)\n([^]*?)^\1```/gm)]
      .map(({ 1: indent, 2: language, 3: code, index }) => ({
        language,
        code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
        place: `${page}:${text.slice(0, index).split('\n').length}`,
      }))
      // The commands that install the checkout and start these tests are run by .ci/run.
      .filter(({ code }) => !/^npx -y pnpm@\S+ install/m.test(code))
  );
}

const scratch = mkdtempSync(join(tmpdir(), 'fss-docs-'));
const dist = join(scratch, 'dist');

beforeAll(async () => {
  await buildProduct(dist, { page: false, release: false });
  symlinkSync(join(dist, 'fss.js'), join(dist, 'fss'));
});
afterAll(() => rmSync(scratch, { recursive: true }));

function compile(sample: string) {
  return transformSync(sample, { loader: 'ts' }).code.replace(
    /"@?fss-stack\/(\w+)"/g,
    (_, name) => `"${pathToFileURL(join(dist, `${name}.js`))}"`,
  );
}

describe.each(pages.filter((page) => blocksOf(page).length > 0))('%s', (page) => {
  const cwd = join(scratch, page.replaceAll('/', '-'));
  beforeAll(() => cpSync('examples', join(cwd, 'examples'), { recursive: true }));

  test.each(blocksOf(page))('the $language block at $place runs', ({ language, code }) => {
    const env = { ...process.env, PATH: dist + delimiter + process.env.PATH };
    const options = { cwd, env, encoding: 'utf8', timeout: 170_000, maxBuffer: 2 ** 28 } as const;
    if (language === 'ts') writeFileSync(join(cwd, 'sample.mjs'), compile(code));
    const script = language === 'ts' ? `"${process.execPath}" sample.mjs` : code;
    const { status, stderr } = spawnSync('bash', ['-e', '-c', script], options);
    expect(status, stderr).toBe(0);
  });
});

test('every TypeScript sample type-checks', () => {
  const folder = join(scratch, 'samples');
  mkdirSync(folder);
  const files = pages
    .flatMap(blocksOf)
    .filter(({ language }) => language === 'ts')
    .map(({ place, code }) => {
      const file = join(folder, `${place.replace(/\W/g, '-')}.mts`);
      writeFileSync(file, code);
      return file;
    });
  const options = compilerOptions(ts);
  for (const [name, entry] of Object.entries(PUBLIC_ENTRIES)) {
    options.paths[`fss-stack/${name}`] = [entry];
  }
  const program = ts.createProgram(files, options);
  const faults = files.flatMap((file) =>
    ts.getPreEmitDiagnostics(program, program.getSourceFile(file)),
  );
  expect(ts.formatDiagnostics(faults, ts.createCompilerHost({}))).toBe('');
});

test.each(LIBRARIES)('the README of %s has a sample', (name) => {
  expect(blocksOf(`packages/${name}/README.md`).map(({ language }) => language)).toContain('ts');
});

test.each(pages)('the links of %s lead to files', (page) => {
  const prose = readFileSync(page, 'utf8').replace(/```[^]*?```|`[^`\n]*`/g, '');
  const targets = [...prose.matchAll(/\]\((?!\w+:)([^)#\s]+)/g)].map((link) => link[1]);
  expect(targets.filter((target) => !existsSync(resolve(dirname(page), target)))).toEqual([]);
});
