import { readDesignData } from '@fss-stack/formats/internal';
import { Trash2 } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Button, IconButton } from '../controls/buttons.js';
import { Dialog } from '../controls/dialog.js';
import { toTyped } from '../state/numbers.js';
import { currentId, forget, open, savedDesigns, show } from '../state/workspace.js';
import type { Saved } from '../storage/shelf.js';
import { isRecord, type Work } from '../storage/work.js';
import { EXAMPLES, isUntouchedExample } from './examples.js';
import { Thumbnail, useSketches } from './thumbnail.js';

function nameOf({ text, fileName }: Work): string {
  try {
    const data = readDesignData(text);
    return (isRecord(data) && toTyped(data.name)) || fileName;
  } catch {
    return fileName;
  }
}

function SavedRow(props: { saved: Saved; onOpen: () => void; onDelete: () => void }): JSX.Element {
  const { saved, onOpen, onDelete } = props;
  const [asking, setAsking] = useState(false);
  const name = nameOf(saved.work);
  const current = saved.id === currentId.value;
  const when = new Date(saved.savedAt).toLocaleString(undefined, {
    dateStyle: 'medium',
    timeStyle: 'short',
  });
  return (
    <li>
      <button type="button" class="saved" onClick={onOpen}>
        <strong>{name}</strong>
        <span class="quiet">{saved.work.fileName}</span>
        <span class="quiet">{current ? 'open now' : when}</span>
      </button>
      {asking ? (
        <Button onClick={onDelete}>Delete for good</Button>
      ) : (
        <IconButton
          icon={Trash2}
          label={`Delete ${name}`}
          disabled={current}
          onClick={() => setAsking(true)}
        />
      )}
    </li>
  );
}

/** The examples, and the user's own designs that the browser keeps. */
export function Gallery({ onClose }: { onClose: () => void }): JSX.Element {
  const list = (): Saved[] => savedDesigns().filter((saved) => !isUntouchedExample(saved.work));
  const [designs, setDesigns] = useState(list);
  const sketches = useSketches(EXAMPLES);
  return (
    <Dialog title="Gallery" onClose={onClose}>
      <h3>Examples</h3>
      <ul class="cards">
        {EXAMPLES.map((example) => (
          <li key={example.fileName}>
            <button
              type="button"
              class="card"
              onClick={() => {
                open(example);
                onClose();
              }}
            >
              <Thumbnail sketch={sketches.get(example)} />
              <strong>{nameOf(example)}</strong>
              <span class="quiet">{/^# *(.*)/.exec(example.text)?.[1]}</span>
            </button>
          </li>
        ))}
      </ul>
      <h3>Your designs</h3>
      {designs.length === 0 && (
        <p class="quiet">Each design that you open or change is kept here.</p>
      )}
      <ul class="saved-list">
        {designs.map((saved) => (
          <SavedRow
            key={saved.id}
            saved={saved}
            onOpen={() => {
              show(saved);
              onClose();
            }}
            onDelete={() => {
              forget(saved.id);
              setDesigns(list());
            }}
          />
        ))}
      </ul>
    </Dialog>
  );
}
