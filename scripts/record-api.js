// Records the public API of each library in api/NAME.txt: its declarations, sorted and without
// comments. With --check it writes nothing, and fails if a record is out of date.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { bundleDeclarations } from './build/declarations.js';
import { PUBLIC_ENTRIES, ROOT } from './build/workspace.js';

function record(declarations) {
  const file = ts.createSourceFile('index.d.ts', declarations, ts.ScriptTarget.Latest, true);
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, file);
  const exported = file.statements
    .filter(ts.isExportDeclaration)
    .flatMap((statement) => statement.exportClause?.elements?.map(print) ?? print(statement))
    .map((name) => `export ${name}`);
  const declared = file.statements
    .filter((node) => !ts.isExportDeclaration(node) && !ts.isImportDeclaration(node))
    .map((node) => print(node).replace(/^declare /, ''));
  return `${[exported.sort().join('\n'), ...declared.sort()].join('\n\n')}\n`;
}

const linesOnlyIn = (text, other, sign) =>
  text
    .split('\n')
    .filter((line) => !other.split('\n').includes(line))
    .map((line) => `${sign} ${line}`);

mkdirSync(join(ROOT, 'api'), { recursive: true });
for (const [name, declarations] of Object.entries(await bundleDeclarations(PUBLIC_ENTRIES))) {
  const path = join(ROOT, 'api', `${name}.txt`);
  const before = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const now = record(declarations);
  if (now === before) continue;
  if (process.argv.includes('--check')) {
    const changes = [...linesOnlyIn(before, now, '-'), ...linesOnlyIn(now, before, '+')];
    console.error(`The API of ${name} has changed. If that is meant, run \`pnpm api\`.`);
    console.error(changes.join('\n'));
    process.exitCode = 1;
  } else {
    writeFileSync(path, now);
  }
}
