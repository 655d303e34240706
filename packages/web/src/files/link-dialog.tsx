import { Check, Copy } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from '../controls/buttons.js';
import { Dialog } from '../controls/dialog.js';
import { messageOf } from '../state/notices.js';
import { work } from '../state/workspace.js';
import { writeLink } from '../storage/link.js';
import { baseName } from '../storage/work.js';

/** The address of the design, with the files that it names and without those merely plotted. */
function makeLink(): { link?: string; problem?: string } {
  const { fileName, text, files } = work.value;
  const needed = Object.entries(files).filter(([path]) => text.includes(baseName(path)));
  try {
    const fragment = writeLink({ fileName, text, files: Object.fromEntries(needed) });
    return { link: new URL(fragment, location.href).href };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

export function LinkDialog({ onClose }: { onClose: () => void }): JSX.Element {
  const { link, problem } = makeLink();
  const [copied, setCopied] = useState<boolean>();
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(link ?? '');
      setCopied(true);
    } catch {
      setCopied(false);
    }
  };
  return (
    <Dialog title="Link to this design" onClose={onClose}>
      <p class="narrow quiet">
        The whole design is in the part after #, which no server sees. That part works on any copy
        of this page.
      </p>
      {link && (
        <div class="row-controls">
          <input
            type="text"
            readOnly
            aria-label="Link"
            value={link}
            onFocus={(event) => event.currentTarget.select()}
          />
          <Button primary icon={copied ? Check : Copy} onClick={() => void copy()}>
            {copied ? 'Copied' : 'Copy'}
          </Button>
        </div>
      )}
      <p class="narrow mistake" role="status">
        {problem ??
          (copied === false && 'The browser keeps the clipboard shut. Copy the link from its box.')}
      </p>
    </Dialog>
  );
}
