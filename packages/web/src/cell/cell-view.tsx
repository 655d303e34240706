import { latticeOf, type Point, type Polarization, type Sheet } from '@fss-stack/core';
import { plane } from '@fss-stack/core/internal';
import { drawUnitCell } from '@fss-stack/formats';
import {
  cellBorder,
  layerWords,
  loadPolygons,
  metalPolygons,
  reachOf,
  type FieldSquare,
} from '@fss-stack/formats/internal';
import { batch } from '@preact/signals';
import { interpolateViridis } from 'd3-scale-chromatic';
import { PinOff } from 'lucide-preact';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { IconButton, Toggle } from '../controls/widgets.js';
import { followDrag } from '../plot/chart.js';
import { shapedNameAt } from '../stack/add-shape.js';
import { edit } from '../state/edits.js';
import { spell, unitOf } from '../state/numbers.js';
import { commitPreview, mistakes, preview } from '../state/results.js';
import { pinnedHz, selectedLayer, selectedShape } from '../state/view.js';
import { locked } from '../state/workspace.js';
import { CELL_SIZE, chosenWave, currents, currentsWave, wantedCurrents } from './currents.js';
import { startDrag, type Dragged } from './drag.js';
import { handlesOf, type CellHandle } from './handles.js';

/** A press that moves less than this, in pixels, only opens the shape. */
const LEAST_DRAG = 2;

const MARKS: Readonly<Record<CellHandle['kind'], string>> = {
  length: 'M-4.5 -4.5h9v9h-9z',
  point: 'M0 -6l6 6l-6 6l-6 -6z',
  position: 'M-2 -7h4v5h5v4h-5v5h-4v-5h-5v-4h5z',
  angle: 'M-5 0a5 5 0 0 0 10 0a5 5 0 0 0 -10 0',
};

function pixelOf([x, y]: Point, reach: number): Point {
  return [(CELL_SIZE * (reach + x)) / (2 * reach), (CELL_SIZE * (reach - y)) / (2 * reach)];
}

function pathOf(points: readonly Point[], reach: number): string {
  return `M${points
    .map((point) =>
      pixelOf(point, reach)
        .map((v) => v.toFixed(2))
        .join(' '),
    )
    .join('L')}z`;
}

/** One cell and the edges of its neighbours, in a square of `CELL_SIZE`. */
export function CellPicture({
  sheet,
  reach = reachOf(latticeOf(sheet)),
}: {
  sheet: Sheet;
  reach?: number;
}): JSX.Element {
  const [metal, loads] = useMemo(
    () =>
      [metalPolygons, loadPolygons].map((polygonsOf) =>
        polygonsOf(sheet, [-reach, -reach, reach, reach])
          .map((polygon) => pathOf(polygon, reach))
          .join(''),
      ),
    [sheet, reach],
  );
  return (
    <>
      <rect class="cell-board" width={CELL_SIZE} height={CELL_SIZE} />
      <path class="cell-metal" d={metal} />
      {loads && <path class="cell-load" d={loads} />}
      <path class="cell-border" d={pathOf(cellBorder(latticeOf(sheet)), reach)} />
    </>
  );
}

/** The handle in hand. The scale holds still while it is, even if the period changes. */
interface Held {
  readonly name: string;
  readonly reach: number;
  readonly words?: string;
}

interface HandlesProps {
  readonly sheet: Sheet;
  readonly layer: number;
  readonly reach: number;
  readonly onHold: (held: Held | undefined) => void;
}

/** The form has a box for each of these, so they are for the pointer alone. */
function Handles({ sheet, layer, reach, onHold }: HandlesProps): JSX.Element | null {
  const name = shapedNameAt(layer);
  if (!name || locked.value || mistakes.value.length > 0) return null;
  const grab = (handle: CellHandle, press: PointerEvent): void => {
    const perPixel = (press.currentTarget as SVGGraphicsElement).getScreenCTM()?.inverse().a;
    if (press.button !== 0 || !perPixel) return;
    batch(() => {
      selectedLayer.value = layer;
      selectedShape.value = handle.shape ?? selectedShape.peek();
    });
    const moveBy = startDrag(handle, layer, sheet);
    let dragged: Dragged | undefined;
    onHold({ name: handle.name, reach });
    followDrag(
      press,
      ({ clientX, clientY }) => {
        const by: Point = [clientX - press.clientX, press.clientY - clientY];
        if (!dragged && plane.norm(by) < LEAST_DRAG) return;
        const next = moveBy(plane.times(by, (perPixel * 2 * reach) / CELL_SIZE));
        if (!next || next.words === dragged?.words) return;
        dragged = next;
        preview.value = next.preview;
        onHold({ name: handle.name, reach, words: next.words });
      },
      (completed) => {
        const edits = completed ? dragged?.edits : undefined;
        if (edits) commitPreview(() => edit(edits));
        else if (dragged) preview.value = {};
        onHold(undefined);
      },
    );
  };
  return (
    <g>
      {handlesOf(sheet, ['layers', layer, name], selectedShape.value).map((handle) => {
        const at = handle.locate(sheet);
        const [x, y] = pixelOf(at, reach);
        return (
          <g
            key={handle.name}
            class={`cell-handle ${handle.shape === selectedShape.value ? 'open' : ''}`}
          >
            {handle.anchor && (
              <path class="cell-dimension" d={pathOf([handle.anchor(sheet), at], reach)} />
            )}
            <g
              transform={`translate(${x} ${y})`}
              data-handle={handle.name}
              onPointerDown={(press) => grab(handle, press)}
            >
              <title>{handle.name}</title>
              <circle r={9} />
              <path d={MARKS[handle.kind]} />
            </g>
          </g>
        );
      })}
    </g>
  );
}

const GRADIENT = Array.from({ length: 9 }, (_, i) => interpolateViridis(i / 8)).join();

function ColorKey({ square }: { square: FieldSquare }): JSX.Element {
  return (
    <span class="color-key">
      {square.symbol} 0
      <span style={{ background: `linear-gradient(to right, ${GRADIENT})` }} />
      {Number(square.top.toPrecision(2))}
    </span>
  );
}

function Caption({ sheet, held }: { sheet: Sheet; held?: Held }): JSX.Element {
  const { question, square, problem } = currents.value ?? {};
  if (held) return <strong>{[held.name, held.words].filter(Boolean).join(': ')}</strong>;
  if (problem) return <span class="mistake">{problem}</span>;
  if (question && square) {
    const { frequencyHz, polarization, incidence } = question;
    return (
      <>
        <span>
          {spell(frequencyHz, 'frequency')}, {polarization} at {incidence.thetaDeg}°
        </span>
        <ColorKey square={square} />
      </>
    );
  }
  if (wantedCurrents.value && !question) return <span>Solving for the currents…</span>;
  const { sizes } = layerWords(sheet, unitOf('length') ?? 'mm');
  return <span>{sizes.slice(0, 3).join(' · ')}</span>;
}

function CurrentsTools(): JSX.Element {
  const toggle = (wave: Polarization): JSX.Element => (
    <Toggle
      on={currentsWave.value === wave}
      label={`Show the currents under ${wave}, at the frequency under the pointer`}
      onToggle={(on) => (chosenWave.value = on ? wave : 'none')}
    >
      {wave}
    </Toggle>
  );
  return (
    <div class="toggles" role="group" aria-label="Currents">
      <span class="quiet">Currents</span>
      {toggle('TE')}
      {toggle('TM')}
      {pinnedHz.value !== undefined && (
        <IconButton
          icon={PinOff}
          label="Unpin the frequency"
          onClick={() => (pinnedHz.value = undefined)}
        />
      )}
    </div>
  );
}

/** A sheet's cell, with handles on its shapes, and its currents while the plot has a cursor. */
export function CellView({ sheet, layer }: { sheet: Sheet; layer: number }): JSX.Element {
  const [held, setHeld] = useState<Held>();
  const reach = held?.reach ?? reachOf(latticeOf(sheet));
  const square = held ? undefined : currents.value?.square;
  // The drawing functions escape all text that comes from the design.
  return (
    <>
      <div class="section-head">
        <h2>
          Cell of layer {layer + 1} <span class="quiet cell-side">from the exit side</span>
        </h2>
        <CurrentsTools />
      </div>
      {sheet.pattern || square ? (
        <div class="unit-cell cell-view">
          <div class="drawing">
            <svg
              viewBox={`0 0 ${CELL_SIZE} ${CELL_SIZE}`}
              role="img"
              aria-label={`The cell of layer ${layer + 1}, to scale, seen from the exit side`}
            >
              {square ? (
                <g data-testid="currents" dangerouslySetInnerHTML={{ __html: square.markup }} />
              ) : (
                <CellPicture sheet={sheet} reach={reach} />
              )}
              <Handles sheet={sheet} layer={layer} reach={reach} onHold={setHeld} />
            </svg>
          </div>
          <p class="cell-caption quiet">
            <Caption sheet={sheet} held={held} />
          </p>
        </div>
      ) : (
        <div
          class="drawing unit-cell"
          dangerouslySetInnerHTML={{
            __html: drawUnitCell(sheet, { lengthUnit: unitOf('length') }),
          }}
        />
      )}
    </>
  );
}
