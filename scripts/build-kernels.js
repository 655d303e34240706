// Compiles packages/fullwave/assembly into the module that the solver imports. With --check it
// writes nothing, and fails unless that module is what the source gives.
import { readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import { packagePath } from './build/workspace.js';

const GENERATED = packagePath('fullwave', 'src/linear/simd-module.generated.ts');

let binary;
const { error } = await asc.main(
  [
    ...['index.ts', '--baseDir', packagePath('fullwave', 'assembly'), '--outFile', 'kernels.wasm'],
    ...['-O3', '--runtime', 'stub', '--enable', 'simd', '--noAssert', '--use', 'abort='],
    // It warns of vectors in what any file exports, though only index.ts faces JavaScript.
    ...['--disableWarning', '112'],
  ],
  { stderr: process.stderr, writeFile: (_name, contents) => void (binary = contents) },
);
if (error) throw error;

const text = `// Generated from packages/fullwave/assembly by \`pnpm build:kernels\`. Do not edit.
export const SIMD_MODULE_BASE64 =
  '${Buffer.from(binary).toString('base64')}';
`;
if (!process.argv.includes('--check')) {
  writeFileSync(GENERATED, text);
} else if (readFileSync(GENERATED, 'utf8') !== text) {
  console.error('The kernels differ from their source. Run `pnpm build:kernels`.');
  process.exitCode = 1;
}
