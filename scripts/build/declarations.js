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

/**
 * For each of some named entry files, one declaration file's text. It holds only what the entry's
 * exports reach, so that the types of bundled packages stay out of it.
 */
export async function bundleDeclarations(entries) {
  const scratch = mkdtempSync(join(tmpdir(), 'fss-declarations-'));
  try {
    emit(Object.values(entries), scratch);
    const texts = {};
    for (const [name, file] of Object.entries(entries)) {
      const bundle = await rollup({
        input: join(scratch, relative(ROOT, file).replace(/\.ts$/, '.d.ts')),
        external: (id) => !id.startsWith('.') && !isAbsolute(id),
        treeshake: { moduleSideEffects: false },
        plugins: [dts()],
        logLevel: 'silent',
      });
      texts[name] = (await bundle.generate({ format: 'es' })).output[0].code;
      const leak = /^.*['"]@fss-stack\/\w+\/internal['"].*$/m.exec(texts[name]);
      if (leak) throw new Error(`The public types of ${name} need internal ones: ${leak[0]}`);
    }
    return texts;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
