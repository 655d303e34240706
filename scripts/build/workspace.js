import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../..');

/** The published libraries, each after those that it uses. */
export const LIBRARIES = ['core', 'cascade', 'fullwave', 'optimizer', 'formats'];

export const packagePath = (name, ...parts) => join(ROOT, 'packages', name, ...parts);

export const readManifest = (folder) =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/** The source of each `fss-stack/NAME` import. */
export const PUBLIC_ENTRIES = {
  ...Object.fromEntries(LIBRARIES.map((name) => [name, packagePath(name, 'src/index.ts')])),
  batch: packagePath('cli', 'src/batch/index.ts'),
};

/** The options of tsconfig.json. The caller loads TypeScript, which a quick build does without. */
export function compilerOptions(ts) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: console.error };
  return ts.getParsedCommandLineOfConfigFile(join(ROOT, 'tsconfig.json'), {}, host).options;
}
