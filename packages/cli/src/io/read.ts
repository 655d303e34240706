import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import type { InputError } from '@fss-stack/core';
import { decodeText } from '@fss-stack/formats';
import { fileError, onFile } from './system-error.js';

/** What messages call standard input. */
export const STDIN_NAME = '<stdin>';

const CHUNK_BYTES = 1 << 16;

/** Reads and decodes a text file, or standard input for `-`. */
export async function readText(path: string, maxBytes: number): Promise<string> {
  const bytes = path === '-' ? await readStandardInput(maxBytes) : readBytes(path, maxBytes);
  try {
    return decodeText(bytes);
  } catch (error) {
    if (error instanceof Error) error.message = `${displayName(path)}: ${error.message}`;
    throw error;
  }
}

/** The name of an input in messages. */
export function displayName(path: string): string {
  return path === '-' ? STDIN_NAME : path;
}

/** Reads a file or a named pipe, and refuses one above `maxBytes` before it is all in memory. */
export function readBytes(path: string, maxBytes: number): Uint8Array {
  return onFile('read', path, () => {
    const descriptor = openSync(path, 'r');
    try {
      const stats = fstatSync(descriptor);
      if (stats.size > maxBytes) throw tooLarge(path, maxBytes);
      return stats.isFile() ? readFileSync(descriptor) : readStream(descriptor, path, maxBytes);
    } finally {
      closeSync(descriptor);
    }
  });
}

function readStream(descriptor: number, path: string, maxBytes: number): Uint8Array {
  const chunks: Uint8Array[] = [];
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let total = 0; total <= maxBytes;) {
    const count = readSync(descriptor, buffer);
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(buffer.subarray(0, count)));
    total += count;
  }
  throw tooLarge(path, maxBytes);
}

async function readStandardInput(maxBytes: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let total = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    total += chunk.length;
    if (total > maxBytes) throw tooLarge(STDIN_NAME, maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function tooLarge(path: string, maxBytes: number): InputError {
  const unit = maxBytes % 2 ** 20 === 0 ? 2 ** 20 : 1e6;
  return fileError('read', path, `it is larger than the limit of ${maxBytes / unit} MB`);
}
