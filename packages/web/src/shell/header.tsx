import { Download, FolderOpen, LayoutGrid, Link, Moon, Redo2, Sun, Undo2 } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Button, IconButton } from '../controls/buttons.js';
import { DownloadDialog } from '../files/download-dialog.js';
import { Gallery } from '../files/gallery.js';
import { LinkDialog } from '../files/link-dialog.js';
import { chooseFiles } from '../files/open.js';
import { valueAt } from '../state/edits.js';
import { toTyped } from '../state/numbers.js';
import { theme, toggleTheme } from '../state/theme.js';
import { canRedo, canUndo, redo, undo, work } from '../state/workspace.js';

const DIALOGS = { gallery: Gallery, download: DownloadDialog, link: LinkDialog };

export function Header(): JSX.Element {
  const [dialog, setDialog] = useState<keyof typeof DIALOGS>();
  const Dialog = dialog && DIALOGS[dialog];
  const name = toTyped(valueAt(['name'])) || work.value.fileName;
  useEffect(() => {
    document.title = `${name} · fss-stack`;
  }, [name]);
  const dark = theme.value === 'dark';
  return (
    <header>
      <span class="brand">
        <img src="./icon.svg" alt="" width="16" height="16" />
        fss-stack
      </span>
      <h1>{name}</h1>
      <IconButton icon={Undo2} label="Undo" disabled={!canUndo.value} onClick={undo} />
      <IconButton icon={Redo2} label="Redo" disabled={!canRedo.value} onClick={redo} />
      <span class="divider" />
      <Button icon={LayoutGrid} onClick={() => setDialog('gallery')}>
        Gallery
      </Button>
      <Button icon={FolderOpen} onClick={chooseFiles}>
        Open
      </Button>
      <Button icon={Download} onClick={() => setDialog('download')}>
        Download
      </Button>
      <Button icon={Link} onClick={() => setDialog('link')}>
        Link
      </Button>
      <span class="divider" />
      <IconButton
        icon={dark ? Sun : Moon}
        label={dark ? 'Light theme' : 'Dark theme'}
        onClick={toggleTheme}
      />
      {Dialog && <Dialog onClose={() => setDialog(undefined)} />}
    </header>
  );
}
