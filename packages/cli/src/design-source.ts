import { parseDesign, type DesignFile } from '@fss-stack/formats';
import type { Values } from '@fss-stack/optimizer';

/** A design with all that it refers to, as plain data that a worker thread can be sent. */
export interface DesignSource {
  readonly fileName: string;
  readonly text: string;
  /** As `--set` gives them. */
  readonly set?: Readonly<Record<string, string>>;
  /** The files that the design refers to, by the paths that it uses. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

/** Reads a design without touching the disk, so that every thread sees the same one. */
export function parseSource({ fileName, text, set, files }: DesignSource): DesignFile {
  const readFile = (path: string): Uint8Array => {
    const bytes = files.get(path);
    if (!bytes) throw new Error(`${path} was not read along with ${fileName}.`);
    return bytes;
  };
  return parseDesign(text, { fileName, set, readFile });
}

/** The values of the free variables, and of those that `set` has fixed. */
export function withSetValues(values: Values, file: DesignFile, set: DesignSource['set']): Values {
  const fixed = file.derived.filter(({ name }) => set && Object.hasOwn(set, name));
  return {
    ...values,
    ...Object.fromEntries(fixed.map(({ name, valueAt }) => [name, valueAt(values)])),
  };
}
