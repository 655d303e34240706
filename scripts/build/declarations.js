import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { isAbsolute, join, relative } from 'node:path';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';
import { ROOT, compilerOptions } from './workspace.js';

function emit(files, outDir) {
  const program = ts.createProgram([...files, join(ROOT, 'types/raw.d.ts')], {
    ...compilerOptions(ts),
    noEmit: false,
    // `pnpm typecheck` does that.
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: ROOT,
    outDir,
  });
  const { diagnostics } = program.emit();
  if (diagnostics.length > 0) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  }
}

/** By entry file. A process that builds both the root and the libraries needs each twice. */
const bundled = new Map();

/**
 * For each of some named entry files, one declaration file's text. It holds only what the entry's
 * exports reach, so that the types of bundled packages stay out of it.
 */
export async function bundleDeclarations(entries) {
  const missing = Object.values(entries).filter((file) => !bundled.has(file));
  if (missing.length > 0) await bundle(missing);
  return Object.fromEntries(
    Object.entries(entries).map(([name, file]) => [name, bundled.get(file)]),
  );
}

async function bundle(files) {
  const scratch = mkdtempSync(join(tmpdir(), 'fss-declarations-'));
  try {
    emit(files, scratch);
    for (const file of files) {
      const build = await rollup({
        input: join(scratch, relative(ROOT, file).replace(/\.ts$/, '.d.ts')),
        external: (id) => !id.startsWith('.') && !isAbsolute(id),
        treeshake: { moduleSideEffects: false },
        plugins: [dts()],
        logLevel: 'silent',
      });
      const { code } = (await build.generate({ format: 'es' })).output[0];
      const leak = /^.*['"]@fss-stack\/\w+\/internal['"].*$/m.exec(code);
      if (leak) throw new Error(`The public types of ${file} need internal ones: ${leak[0]}`);
      bundled.set(file, code);
    }
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
