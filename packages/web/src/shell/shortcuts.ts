import { chooseFiles } from '../files/open.js';
import { saveDesign } from '../files/save.js';
import { redo, undo } from '../state/workspace.js';

/** Ctrl, or ⌘, with Z, Shift+Z, Y, O and S. */
export function listenForShortcuts(): void {
  addEventListener('keydown', (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    const history = { z: event.shiftKey ? redo : undo, y: redo };
    // Words that a box has not yet committed are the browser's to undo.
    const typing = (event.target as Element).matches('[data-typing]');
    const actions: Record<string, () => void> = {
      ...(!typing && history),
      o: chooseFiles,
      s: saveDesign,
    };
    const key = event.key.toLowerCase();
    if (!Object.hasOwn(actions, key)) return;
    event.preventDefault();
    actions[key]();
  });
}
