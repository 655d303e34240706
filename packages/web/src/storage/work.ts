/** A design file, with the text of the files that it refers to or is plotted against. */
export interface Source {
  readonly fileName: string;
  readonly text: string;
  /** By the path that the design gives, or by bare file name. */
  readonly files: Readonly<Record<string, string>>;
}

/** One of a source's `files` that is plotted over the response. The choices are as typed. */
export interface Overlay {
  readonly fileName: string;
  readonly ports?: string;
  readonly normalization?: string;
}

/** All that the user can change about one design. */
export interface Work extends Source {
  readonly overlays: readonly Overlay[];
}

/** Of stored work and of links. */
export const FORMAT_VERSION = 1;

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isOverlay(value: unknown): value is Overlay {
  return (
    isRecord(value) &&
    typeof value.fileName === 'string' &&
    [value.ports, value.normalization].every((choice) => typeof (choice ?? '') === 'string')
  );
}

/** The work in a record that came from storage, a link or the server, if it is sound. */
export function readWork(value: unknown): Work | undefined {
  if (!isRecord(value)) return undefined;
  const { fileName, text, files = {}, overlays = [] } = value;
  if (typeof fileName !== 'string' || typeof text !== 'string') return undefined;
  if (!isRecord(files) || !Object.values(files).every((file) => typeof file === 'string')) {
    return undefined;
  }
  if (!Array.isArray(overlays) || !overlays.every(isOverlay)) return undefined;
  return {
    fileName,
    text,
    files: files as Work['files'],
    overlays: overlays.filter((overlay) => Object.hasOwn(files, overlay.fileName)),
  };
}

/** The last part of a path, with either kind of slash. */
export function baseName(path: string): string {
  return path.replace(/^.*[\\/]/, '');
}

/** A file's name without its extension. */
export function stem(fileName: string): string {
  return baseName(fileName).replace(/\.[^.]*$/, '') || 'design';
}
