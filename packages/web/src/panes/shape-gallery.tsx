import type { Sheet, SheetKind } from '@fss-stack/core';
import { NAMED_SHAPES, SHEET_KINDS } from '@fss-stack/core/internal';
import { FolderOpen } from 'lucide-preact';
import type { JSX } from 'preact';
import { CellPicture } from '../cell/cell-view.js';
import { CELL_SIZE } from '../cell/currents.js';
import { Dialog, Toggle } from '../controls/widgets.js';
import { chooseFilesFor } from '../files/open-save.js';
import { addShape, shapedNameAt } from '../stack/add-shape.js';
import { SHAPE_CHOICES, SHAPED_LAYERS } from '../stack/new-shapes.js';
import { shapeGallery, type ShapeTarget } from '../state/view.js';

const KINDS = Object.keys(SHEET_KINDS) as SheetKind[];

function Choices({ target }: { target: ShapeTarget }): JSX.Element {
  const close = (): void => void (shapeGallery.value = undefined);
  const name = target.layer === undefined ? target.name : shapedNameAt(target.layer);
  const kind = KINDS.find((each) => SHEET_KINDS[each].shaped.name === name) ?? KINDS[0];
  return (
    <Dialog
      title={target.layer === undefined ? 'New sheet' : `New shape in layer ${target.layer + 1}`}
      onClose={close}
    >
      {target.layer === undefined && (
        <div class="toggles" role="group" aria-label="What the shape is">
          {SHAPED_LAYERS.map((each) => (
            <Toggle
              key={each.name}
              on={each.name === name}
              onToggle={() => (shapeGallery.value = { name: each.name })}
            >
              {each.title}
            </Toggle>
          ))}
        </div>
      )}
      <ul class="cards shape-cards">
        {SHAPE_CHOICES.map(({ title, shape }) => {
          const sheet: Sheet = { kind, period: 1, ratio: 1, pattern: { shapes: [shape] } };
          return (
            <li key={title}>
              <button
                type="button"
                class="card"
                title={NAMED_SHAPES[shape.kind].description}
                onClick={() => {
                  addShape(target, shape);
                  close();
                }}
              >
                <svg viewBox={`0 0 ${CELL_SIZE} ${CELL_SIZE}`} aria-hidden="true">
                  <CellPicture sheet={sheet} reach={0.56} />
                </svg>
                {title}
              </button>
            </li>
          );
        })}
        <li>
          <button
            type="button"
            class="card"
            onClick={() => {
              chooseFilesFor(target);
              close();
            }}
          >
            <FolderOpen class="card-icon" strokeWidth={1} aria-hidden="true" />
            DXF drawing…
          </button>
        </li>
      </ul>
    </Dialog>
  );
}

/** The named shapes, for a new sheet or for a cell that has some already. */
export function ShapeGallery(): JSX.Element | null {
  return shapeGallery.value ? <Choices target={shapeGallery.value} /> : null;
}
