import { baseName, type Work } from '../storage/work.js';

const FIRST = 'bandpass.yaml';

const TEXTS = import.meta.glob<string>('../../../../examples/*.yaml', {
  query: '?raw',
  import: 'default',
  eager: true,
});

/** The repository's examples. The page opens on the first. */
export const EXAMPLES: readonly Work[] = Object.entries(TEXTS)
  .map(([path, text]) => ({ fileName: baseName(path), text, files: {}, overlays: [] }))
  .sort((a, b) => Number(b.fileName === FIRST) - Number(a.fileName === FIRST));

/** Whether the user has made nothing of their own out of an example. */
export function isUntouchedExample({ text, files }: Work): boolean {
  return Object.keys(files).length === 0 && EXAMPLES.some((example) => example.text === text);
}
