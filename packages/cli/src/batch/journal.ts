import {
  closeSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readSync,
  writeFileSync,
} from 'node:fs';
import { onFile } from '../io/system-error.js';

const LINE_FEED = 0x0a;
const CHUNK_BYTES = 1 << 16;

/** Where a line lies on disk, with its line feed. Lines are not kept in memory. */
export interface Place {
  readonly path: string;
  readonly offset: number;
  readonly length: number;
}

/**
 * The finished lines of a file. A line counts once its line feed is there, so one that a kill cut
 * short, or that another process is still writing, is passed over.
 */
export function* readLines(
  path: string,
): Generator<{ text: string; number: number; place: Place }> {
  const descriptor = onFile('read', path, () => openSync(path, 'r'));
  try {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    let pending = Buffer.alloc(0);
    let [offset, number] = [0, 1];
    for (;;) {
      const count = onFile('read', path, () => readSync(descriptor, chunk));
      if (count === 0) return;
      pending = Buffer.concat([pending, chunk.subarray(0, count)]);
      for (let length; (length = pending.indexOf(LINE_FEED) + 1) > 0; number++) {
        const text = pending.toString('utf8', 0, length).trim();
        if (text) yield { text, number, place: { path, offset, length } };
        pending = pending.subarray(length);
        offset += length;
      }
    }
  } finally {
    closeSync(descriptor);
  }
}

/** The bytes of one line. */
export function readPlace({ path, offset, length }: Place): Uint8Array {
  return withFile('read', path, 'r', (descriptor) => {
    const bytes = Buffer.allocUnsafe(length);
    if (readSync(descriptor, bytes, 0, length, offset) !== length) {
      throw new Error(`${path} became shorter while the batch ran.`);
    }
    return bytes;
  });
}

/** Makes the file if it is missing, and cuts off whatever follows its last finished line. */
export function trimUnfinishedLine(path: string): void {
  withFile('write', path, 'a', () => undefined);
  withFile('write', path, 'r+', (descriptor) => {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    const { size } = fstatSync(descriptor);
    let end = size;
    for (let found = -1; found < 0 && end > 0;) {
      const start = Math.max(0, end - CHUNK_BYTES);
      const count = readSync(descriptor, chunk, 0, end - start, start);
      found = chunk.subarray(0, count).lastIndexOf(LINE_FEED);
      end = start + found + 1;
    }
    if (end < size) ftruncateSync(descriptor, end);
  });
}

/** Adds a line, and returns once it is on the disk. If the disk fills, the file stays as it was. */
export function appendLine(path: string, line: string): Place {
  return withFile('write', path, 'a', (descriptor) => {
    const offset = fstatSync(descriptor).size;
    try {
      writeFileSync(descriptor, line);
      fsyncSync(descriptor);
    } catch (error) {
      try {
        ftruncateSync(descriptor, offset);
      } catch {
        // The next start cuts the unfinished line off; the first error is the one to report.
      }
      throw error;
    }
    return { path, offset, length: Buffer.byteLength(line) };
  });
}

function withFile<T>(
  action: 'read' | 'write',
  path: string,
  flags: string,
  work: (descriptor: number) => T,
): T {
  return onFile(action, path, () => {
    const descriptor = openSync(path, flags);
    try {
      return work(descriptor);
    } finally {
      closeSync(descriptor);
    }
  });
}
