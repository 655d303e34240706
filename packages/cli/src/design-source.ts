import { parseDesign, type DesignFile } from '@fss-stack/formats';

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
