import { work } from '../state/workspace.js';
import { baseName } from '../storage/work.js';

/** The browser reads the address some time after the click. */
const KEEP_MILLISECONDS = 60_000;

export function saveFile(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: baseName(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
}

export function saveDesign(): void {
  saveFile(work.peek().fileName, work.peek().text);
}
