import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  type BigIntStats,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileError, onFile } from './system-error.js';

/** How the name of a file ends while it is being written. */
export const PARTIAL_SUFFIX = '.partial';

/** Fails now if `path` could not be written later, so that no long search is wasted. */
export function checkWritable(path: string): void {
  onFile('write', path, () => {
    const existing = statOf(path);
    if (existing?.isDirectory()) throw fileError('write', path, 'it is a folder');
    if (existing) accessSync(path, constants.W_OK);
    if (existing && !existing.isFile()) return;
    if (!statOf(dirname(path))) {
      throw fileError('write', path, `the folder ${dirname(path)} does not exist`);
    }
    const probe = partialName(existing ? realpathSync(path) : path);
    closeSync(openSync(probe, 'wx'));
    rmSync(probe);
  });
}

/**
 * Writes a file whole or not at all: the text goes to a new file beside it, which then takes its
 * name. A link is followed and the file's permissions are kept. A device or pipe is written as is.
 */
export function writeAtomically(
  path: string,
  content: string | Uint8Array | Generator<Uint8Array>,
): void {
  const pieces = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
  onFile('write', path, () => {
    const existing = statOf(path);
    if (existing && !existing.isFile())
      return writeFileSync(path, Buffer.concat([...pieces].map((piece) => Buffer.from(piece))));
    const target = existing ? realpathSync(path) : path;
    const partial = partialName(target);
    const descriptor = openSync(partial, 'wx');
    try {
      try {
        if (existing) fchmodSync(descriptor, Number(existing.mode) & 0o777);
        for (const piece of pieces) writeFileSync(descriptor, piece);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
      renameSync(partial, target);
    } catch (error) {
      rmSync(partial, { force: true });
      throw error;
    }
  });
}

/** Makes a folder, and its parents, unless it is there. */
export function makeFolder(path: string): void {
  onFile('write', path, () => mkdirSync(path, { recursive: true }));
}

/** Refuses to write over any of the files that the command reads. */
export function refuseToOverwrite(path: string, inputs: readonly string[]): void {
  const input = inputs.find((candidate) => isSameFile(candidate, path));
  if (input !== undefined) {
    throw fileError('write', path, `that would overwrite the input ${input}. Choose another name`);
  }
}

/** Whether two paths lead to one file, through links or a file system that ignores case too. */
export function isSameFile(first: string, second: string): boolean {
  if (resolve(first) === resolve(second)) return true;
  const [a, b] = [first, second].map((path) => onFile('write', path, () => statOf(path)));
  return a !== undefined && b !== undefined && a.isFile() && a.dev === b.dev && a.ino === b.ino;
}

function statOf(path: string): BigIntStats | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false });
}

function partialName(path: string): string {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
  return join(dirname(path), `.${basename(path).slice(0, 60)}.${unique}${PARTIAL_SUFFIX}`);
}
