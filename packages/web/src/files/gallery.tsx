import { isSheet } from '@fss-stack/core';
import { quantityOfBand } from '@fss-stack/core/internal';
import { extent, limitEnds, QUANTITY_VIEWS, readDesignData } from '@fss-stack/formats/internal';
import { Trash2 } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { CellPicture } from '../cell/cell-view.js';
import { CELL_SIZE } from '../cell/currents.js';
import { WorkerClient } from '../compute/client.js';
import type { DesignOverview, PlotSolution } from '../compute/evaluate.js';
import { Button, Dialog, IconButton } from '../controls/widgets.js';
import { pixelX, pixelY, type ChartFrame } from '../plot/chart.js';
import { toTyped } from '../state/numbers.js';
import { colorOf } from '../state/theme.js';
import { currentId, forget, open, savedDesigns, show } from '../state/workspace.js';
import type { SavedDesign } from '../storage/browser.js';
import { isRecord, type Work } from '../storage/work.js';
import { EXAMPLES, isUntouchedExample } from './open-save.js';

/** A design without layers has only its mask to show. */
interface ThumbnailData {
  readonly overview: DesignOverview;
  readonly solution?: PlotSolution;
}

/** The thumbnails of designs on the cheap model, as they arrive. */
function useThumbnails(designs: readonly Work[]): ReadonlyMap<Work, ThumbnailData> {
  const [thumbnails, setThumbnails] = useState(new Map<Work, ThumbnailData>());
  useEffect(() => {
    const worker = new WorkerClient();
    const question = { model: 'fullwave', quick: true, preview: {}, groupDelay: false } as const;
    const solveAll = async (): Promise<void> => {
      for (const design of designs) {
        const { overview } = await worker.read(design);
        if (!overview) continue;
        const solution =
          overview.kind === 'stack' ? await worker.call((api) => api.solve(question)) : undefined;
        setThumbnails((before) => new Map(before).set(design, { overview, solution }));
      }
    };
    // Closing the gallery cuts this short, and its cards work without their pictures.
    solveAll().catch(() => undefined);
    return () => worker.close();
  }, [designs]);
  return thumbnails;
}

function Lines({ overview, solution }: ThumbnailData): JSX.Element {
  const { mask, frequenciesHz } = overview;
  const phase =
    mask.length > 0 && mask.every((band) => QUANTITY_VIEWS[band.quantity].unit === 'deg');
  const quantities = phase ? [mask[0].quantity] : (['reflection', 'transmission'] as const);
  const frame: ChartFrame = {
    width: 100,
    height: 100,
    x: extent([frequenciesHz]),
    y: phase ? [-190, 190] : [-35, 3],
  };
  const path = (x: readonly number[], y: readonly number[]): string =>
    y
      .map((value, i) => `${i === 0 ? 'M' : 'L'}${pixelX(frame, x[i])} ${pixelY(frame, value)}`)
      .join('');
  return (
    <>
      {quantities.map((quantity) => {
        const limits = mask
          .filter((band) => quantityOfBand(band) === quantity)
          .map((band) => path([band.fromHz, band.toHz], limitEnds(band.max ?? band.min ?? 0)));
        const values = solution?.waves.map((wave) => wave.values[quantity]).find(Boolean);
        const d = solution ? path(frequenciesHz, values ?? []) : limits.join('');
        return <path key={quantity} d={d} stroke={colorOf(quantity)} />;
      })}
    </>
  );
}

function Thumbnail({ data }: { data?: ThumbnailData }): JSX.Element {
  const sheet = data?.overview.stack?.layers.filter(isSheet).find((each) => each.pattern);
  return (
    <span class="card-pictures" aria-hidden="true">
      <svg class="thumbnail" viewBox="0 0 100 100" preserveAspectRatio="none">
        {data && <Lines {...data} />}
      </svg>
      {sheet && (
        <svg class="card-cell" viewBox={`0 0 ${CELL_SIZE} ${CELL_SIZE}`}>
          <CellPicture sheet={sheet} />
        </svg>
      )}
    </span>
  );
}

function nameOf({ text, fileName }: Work): string {
  try {
    const data = readDesignData(text);
    return (isRecord(data) && toTyped(data.name)) || fileName;
  } catch {
    return fileName;
  }
}

function SavedRow(props: {
  saved: SavedDesign;
  onOpen: () => void;
  onDelete: () => void;
}): JSX.Element {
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
  const list = (): SavedDesign[] =>
    savedDesigns().filter((saved) => !isUntouchedExample(saved.work));
  const [designs, setDesigns] = useState(list);
  const thumbnails = useThumbnails(EXAMPLES);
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
              <Thumbnail data={thumbnails.get(example)} />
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
