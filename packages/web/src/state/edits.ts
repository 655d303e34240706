import { editDesign, type DesignEdit, type FieldPath } from '@fss-stack/formats';
import { formatFieldPath, readDesignData, valueAt as valueIn } from '@fss-stack/formats/internal';
import { computed } from '@preact/signals';
import { isRecord } from '../storage/work.js';
import { mistakes } from './results.js';
import { messageOf, notify } from './view.js';
import { change, text } from './workspace.js';

/** The text as plain data, mistakes and all, or nothing while it is not YAML. */
export const data = computed(() => {
  try {
    const value = readDesignData(text.value);
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
});

/** What the file says at a path, where it says anything. */
export function valueAt(path: FieldPath): unknown {
  return valueIn(data.value, path);
}

export function listAt(path: FieldPath): readonly unknown[] {
  const value = valueAt(path);
  return Array.isArray(value) ? value : [];
}

export function keysAt(path: FieldPath): string[] {
  const value = valueAt(path);
  return isRecord(value) ? Object.keys(value) : [];
}

/** Changes the text, and keeps its comments. Edits of one `burst` in quick succession undo as one. */
export function edit(edits: readonly DesignEdit[], burst?: string): void {
  try {
    change({ text: editDesign(text.peek(), edits) }, { burst });
  } catch (error) {
    notify(messageOf(error), 'problem');
  }
}

/** The edit that sets a field, or that removes it where there is no value. */
export function assign(path: FieldPath, value: unknown): DesignEdit[] {
  if (value !== undefined) return [{ op: 'set', path, value }];
  if (valueAt(path) === undefined) return [];
  // A section such as `tolerances` goes with its last field.
  const last = path.length === 2 && keysAt(path.slice(0, 1)).length === 1;
  return [{ op: 'remove', path: last ? path.slice(0, 1) : path }];
}

/** The edit that puts an item into a list, which it starts if need be. */
export function insert(path: FieldPath, index: number, value: unknown): DesignEdit {
  return Array.isArray(valueAt(path))
    ? { op: 'insert', path: [...path, index], value }
    : { op: 'set', path, value: [value] };
}

/** The first mistake at or below a path, or `exactly` at it, as a sentence or two. */
export function mistakeAt(path: FieldPath, reach?: 'exactly'): string | undefined {
  const field = formatFieldPath(path);
  const rest = reach ? /^$/ : /^($|[.[])/;
  const found = mistakes.value.find(
    (mistake) => mistake.field?.startsWith(field) && rest.test(mistake.field.slice(field.length)),
  );
  return found && describeMistake(found);
}

export function describeMistake({ cause, fix }: { cause: string; fix?: string }): string {
  return [cause, fix]
    .filter((part) => part !== undefined)
    .map((part) => (/[.?]$/.test(part) ? part : `${part}.`))
    .join(' ');
}
