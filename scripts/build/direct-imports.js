import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { packagePath } from './workspace.js';

const NAMED_IMPORT = /^import \{([^}]*)\} from '(@fss-stack\/[\w/]+|\.[^']*\/index\.js)';/gm;
const RE_EXPORT = /^export (?:\{([^}]*)\}|\*) from '([^']+)';/gm;

/** The pairs [name there, name here] of `a, b as c, type D`, without the types. */
function bindings(list) {
  return list
    .replace(/\/\*[^]*?\*\/|\/\/.*/g, '')
    .split(',')
    .map((item) => item.trim())
    .filter((item) => item !== '' && !item.startsWith('type '))
    .map((item) => item.split(/\s+as\s+/))
    .map(([there, here = there]) => [there, here]);
}

function sourceFile(specifier, importer) {
  const [scope, name, entry = 'index'] = specifier.split('/');
  return scope === '@fss-stack'
    ? packagePath(name, `src/${entry}.ts`)
    : resolve(dirname(importer), specifier.replace(/\.js$/, '.ts'));
}

/** The file that declares what `file` exports as `name`, and the name that it has there. */
function declaration(file, name) {
  if (!existsSync(file)) return undefined;
  const text = readFileSync(file, 'utf8');
  if (
    new RegExp(`^export (async |abstract )?(function\\*?|const|class) ${name}\\b`, 'm').test(text)
  )
    return { file, name };
  for (const [, list, specifier] of text.matchAll(RE_EXPORT)) {
    const there = list === undefined ? name : bindings(list).find(([, here]) => here === name)?.[0];
    const found = there && declaration(sourceFile(specifier, file), there);
    if (found) return found;
  }
  return undefined;
}

/**
 * An esbuild plugin that points each import from an `index.ts` at the file that declares the name.
 *
 * When it splits chunks, esbuild counts all that an index re-exports as needed by whoever imports
 * one name from it, so every command would load every library whole. A name whose declaration is
 * not found keeps coming from the index, which is slower and as correct.
 */
export const directImports = {
  name: 'direct-imports',
  setup(build) {
    build.onLoad({ filter: /[\\/]packages[\\/]\w+[\\/]src[\\/].*\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: readFileSync(path, 'utf8').replace(NAMED_IMPORT, (statement, list, specifier) => {
        const imports = bindings(list).map(([there, here]) => {
          const found = declaration(sourceFile(specifier, path), there);
          const from = JSON.stringify(found?.file ?? specifier);
          return `import { ${found?.name ?? there} as ${here} } from ${from};`;
        });
        // The same number of lines, so that errors name the right one.
        return imports.join('') + statement.replace(/[^\n]/g, '');
      }),
    }));
  },
};
