// Compiles each package's assembly folder into the module that it imports. With --check it writes
// nothing, and fails unless those modules are what the source gives.
import { readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import { packagePath } from './build/workspace.js';

const FOLDERS = { cascade: 'src/fast', fullwave: 'src/linear' };

for (const [name, folder] of Object.entries(FOLDERS)) {
  const generated = packagePath(name, `${folder}/simd-module.generated.ts`);
  let binary;
  const { error } = await asc.main(
    [
      ...['index.ts', '--baseDir', packagePath(name, 'assembly'), '--outFile', 'kernels.wasm'],
      ...['-O3', '--runtime', 'stub', '--enable', 'simd', '--noAssert', '--use', 'abort='],
      ...(name === 'fullwave' ? ['--importMemory', '--noExportMemory'] : []),
      // It warns of vectors in what any file exports, though only index.ts faces JavaScript.
      ...['--disableWarning', '112'],
    ],
    { stderr: process.stderr, writeFile: (_name, contents) => void (binary = contents) },
  );
  if (error) throw error;

  const text = `// Generated from packages/${name}/assembly by \`pnpm build:kernels\`. Do not edit.
export const SIMD_MODULE_BASE64 =
  '${Buffer.from(binary).toString('base64')}';
`;
  if (!process.argv.includes('--check')) {
    writeFileSync(generated, text);
  } else if (readFileSync(generated, 'utf8') !== text) {
    console.error(`The kernels of ${name} differ from their source. Run \`pnpm build:kernels\`.`);
    process.exitCode = 1;
  }
}
