// What programs and scripts written against release 0.1.0 rely on. Today's records can be written
// anew by a command, so here they are held to that release's, which never change.
import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { fss, scratch } from '../packages/cli/test/support/cli.js';

const RELEASE = 'fixtures/release-0.1.0';
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
const libraries = readdirSync(join(RELEASE, 'api')).map((file) => basename(file, '.txt'));

const exportsOf = (record: string) => [...record.matchAll(/^export (.*)/gm)].map(([, own]) => own);
const namesOf = (record: string) => exportsOf(record).map((own) => own.split(' ').at(-1)!);
const isType = (record: string, name: string) =>
  new RegExp(`^(interface|type) ${name}\\b`, 'm').test(record);

/** The records in a folder as declaration files, each importing the others' types. */
function declarations(folder: string, prefix: string) {
  const records = libraries.map((library) => read(folder, `${library}.txt`));
  return records.map((record, index) => {
    const known = new Set(record.match(/(?<=^(interface|type|class|const|function) )\w+/gm));
    const imports = records.map((other, at) => {
      const names = namesOf(other).filter((name) => !known.has(name) && known.add(name));
      return `import { ${names} } from './${prefix}-${libraries[at]}';`;
    });
    const body = record
      .replace(/^export (.*)/gm, 'export { $1 };')
      .replace(/^(?=class|const|function|namespace)/gm, 'declare ');
    return [`${prefix}-${libraries[index]}.d.ts`, [...imports, body].join('\n')];
  });
}

/** A function must do for the released one. A type must fit both ways, as callers make and read it. */
function usesOf(library: string) {
  const record = read(RELEASE, 'api', `${library}.txt`);
  const uses = namesOf(record).map((name) =>
    isType(record, name)
      ? `(a: then.${name}, b: now.${name}): [now.${name}, then.${name}] => [a, b];`
      : `now.${name} satisfies typeof then.${name};`,
  );
  const imports = ['then', 'now'].map((when) => `import * as ${when} from './${when}-${library}';`);
  return [`${library}.ts`, [...imports, ...uses].join('\n')];
}

test('every released export is still there, with a type that fits', () => {
  const files = Object.fromEntries([
    ...declarations(join(RELEASE, 'api'), 'then'),
    ...declarations('api', 'now'),
    ...libraries.map(usesOf),
  ]);
  const folder = scratch(files);
  const program = ts.createProgram(
    Object.keys(files).map((name) => join(folder, name)),
    { strict: true, types: [], skipDefaultLibCheck: true },
  );
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost({}))).toBe(
    '',
  );
});

test('every released field of the JSON results is still there, with its type', () => {
  const fields = (folder: string) =>
    read(folder, 'json-shapes.txt')
      .split(/^# /m)
      .map((section) => section.trim().split('\n'))
      .flatMap(([title, ...lines]) => lines.map((line) => `${title}: ${line}`));
  const now = new Set(fields('packages/cli/test'));
  expect(fields(RELEASE).filter((field) => !now.has(field))).toEqual([]);
});

const commands = read(RELEASE, 'flags.txt').trim().split('\n');
test.each(commands.map((line) => line.split(' ')))('fss %s keeps its flags', (name, ...flags) => {
  const words = fss([name, '--help']).stdout.split(/[\s,]+/);
  expect(flags.filter((flag) => !words.includes(flag))).toEqual([]);
});
