import { basename } from 'node:path';
import { decodeText, DesignError } from '@fss-stack/formats';
import { DESIGN_LIMITS } from '@fss-stack/formats/internal';
import { loadDesign } from '../io/design-input.js';
import { readBytes } from '../io/read.js';

/** A design as the page takes it, with the text of each file that it refers to. */
export interface OpenedDesign {
  readonly fileName: string;
  readonly text: string;
  readonly files: Readonly<Record<string, string>>;
}

/** Reads the design as it now stands. Its mistakes are no failure: the page is where they get mended. */
export function openDesign(path: string, standardInput?: string): OpenedDesign {
  const text = standardInput ?? decodeText(readBytes(path, DESIGN_LIMITS.fileBytes));
  const referred = new Map<string, Uint8Array>();
  try {
    loadDesign(path, text, undefined, referred);
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
  }
  const files = [...referred].flatMap(([reference, bytes]) => {
    try {
      return [[reference, decodeText(bytes)] as const];
    } catch {
      // It is not text, so the page reports it missing.
      return [];
    }
  });
  const fileName = path === '-' ? 'design.yaml' : basename(path);
  return { fileName, text, files: Object.fromEntries(files) };
}
