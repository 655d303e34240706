import { X } from 'lucide-preact';
import type { JSX } from 'preact';
import { IconButton } from '../controls/buttons.js';
import { dropping } from '../files/open.js';
import { MaskPane } from '../mask/mask-pane.js';
import { PlotPane } from '../plot/plot-pane.js';
import { RunPane } from '../run/run-pane.js';
import { Drawings } from '../stack/drawings.js';
import { dismiss, notices } from '../state/notices.js';
import { editorTab } from '../state/view.js';
import { DesignPane } from './design-pane.js';
import { Guard } from './guard.js';
import { Header } from './header.js';

function Notices(): JSX.Element {
  return (
    <div class="notices" role="status">
      {notices.value.map((notice) => (
        <div key={notice.text} class={`notice ${notice.kind}`}>
          <span>{notice.text}</span>
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}

export function App(): JSX.Element {
  return (
    <>
      <Header />
      <main data-editor={editorTab.value}>
        <DesignPane />
        <div class="column">
          <Guard>
            <PlotPane />
          </Guard>
          <Guard>
            <MaskPane />
          </Guard>
        </div>
        <div class="column side">
          <Guard>
            <Drawings />
          </Guard>
          <Guard>
            <RunPane />
          </Guard>
        </div>
      </main>
      <Notices />
      {dropping.value && <div class="drop-zone">Drop a design, or Touchstone or CSV data</div>}
    </>
  );
}
