// Writes the gallery of docs/shapes.md, and its pictures, from the table of named shapes:
//   pnpm draw:shapes
import { readFileSync, writeFileSync } from 'node:fs';
import type { Sheet } from '@fss-stack/core';
import { NAMED_SHAPES, type ShapeKey } from '@fss-stack/core/internal';
import { drawUnitCell } from '@fss-stack/formats';

const PAGE = 'docs/shapes.md';
/** In metres. The examples are for a period of 1, so this is their scale too. */
const PERIOD = 0.01;
const GALLERY = /(?<=<!-- gallery -->\n)[^]*(?=<!-- \/gallery -->)/;

function keyLines(keys: Readonly<Record<string, ShapeKey>>, margin = ''): string[] {
  return Object.entries(keys).flatMap(([name, key]) => [
    `${margin}- \`${name}\`${key.optional ? ' (optional)' : ''}: ${key.description}`,
    ...(key.type === 'group' ? keyLines(key.keys, `${margin}  `) : []),
  ]);
}

const sections = Object.entries(NAMED_SHAPES).map(([name, { description, keys, example }]) => {
  const sheet: Sheet = {
    kind: 'patch',
    period: PERIOD,
    ratio: PERIOD,
    pattern: { shapes: [example] },
  };
  const picture = drawUnitCell(sheet, { size: 380, keys: true });
  writeFileSync(`docs/images/shapes/${name}.svg`, `${picture}\n`);
  const image = `![The ${name}, with its keys marked](images/shapes/${name}.svg)`;
  return [`### ${name}`, description, image, keyLines(keys).join('\n')].join('\n\n');
});
const page = readFileSync(PAGE, 'utf8');
writeFileSync(
  PAGE,
  page.replace(GALLERY, () => `\n${sections.join('\n\n')}\n\n`),
);
