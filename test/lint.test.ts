import { ESLint } from 'eslint';
import { describe, expect, test } from 'vitest';

const eslint = new ESLint();

async function brokenRules(file: string, code: string) {
  const [result] = await eslint.lintText(code, { filePath: `packages/${file}.ts` });
  return result.messages.map((message) => message.ruleId);
}

const use = (specifier: string) => `import { a } from '${specifier}';\nexport const b = a;`;

describe('the direction of imports', () => {
  test.each([
    ['core', '@fss-stack/cascade'],
    ['cascade', '@fss-stack/fullwave'],
    ['optimizer', '@fss-stack/fullwave'],
    ['formats', '@fss-stack/optimizer'],
    ['web', '@fss-stack/cli'],
    ['cascade', '../../core/src/index.js'],
    ['cli', '@fss-stack/core/src/stack.js'],
    ['optimizer', '@fss-stack/formats/internal'],
    ['formats', 'node:fs'],
    ['core', 'path'],
    ['web', 'node:fs'],
  ])('%s may not import %s', async (name, specifier) => {
    expect(await brokenRules(`${name}/src/a`, use(specifier))).toEqual(['no-restricted-imports']);
  });

  test.each([
    ['fullwave', '@fss-stack/cascade'],
    ['web', '@fss-stack/formats'],
    ['cli', 'node:fs'],
  ])('%s may import %s', async (name, specifier) => {
    expect(await brokenRules(`${name}/src/a`, use(specifier))).toEqual([]);
  });

  test('formats alone may take types from optimizer against the direction', async () => {
    const code = "import type { A } from '@fss-stack/optimizer';\nexport type B = A;";
    expect(await brokenRules('formats/src/a', code)).toEqual([]);
    expect(await brokenRules('core/src/a', code)).toEqual(['no-restricted-imports']);
  });

  test('a dynamic import is no way round', async () => {
    const code = "await import('node:fs');";
    expect(await brokenRules('core/src/a', code)).toEqual(['no-restricted-syntax']);
  });
});

test.each(['process.env', 'console.log', 'document.body', 'Buffer.from', 'globalThis.process'])(
  'a library may not use %s',
  async (expression) => {
    const code = `export const a = ${expression};`;
    expect(await brokenRules('optimizer/src/a', code)).toEqual(['no-restricted-globals']);
  },
);

test('source states its return types, and tests need not', async () => {
  const code = 'export function one() {\n  return 1;\n}';
  expect(await brokenRules('core/src/a', code)).toContain(
    '@typescript-eslint/explicit-function-return-type',
  );
  expect(await brokenRules('core/test/a', code)).toEqual([]);
});
