import { limitEnds, QUANTITY_VIEWS } from '@fss-stack/formats/internal';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Solution } from '../compute/evaluate.js';
import { Lane } from '../compute/lane.js';
import type { Outline } from '../compute/outline.js';
import { pixelX, pixelY, type Frame } from '../plot/frame.js';
import { colorOf } from '../plot/palette.js';
import { extent } from '../plot/ranges.js';
import type { Work } from '../storage/work.js';

/** A design without layers has only its mask to show. */
interface Sketch {
  readonly outline: Outline;
  readonly solution?: Solution;
}

/** Sketches of designs on the cheap model, as they arrive. */
export function useSketches(designs: readonly Work[]): ReadonlyMap<Work, Sketch> {
  const [sketches, setSketches] = useState(new Map<Work, Sketch>());
  useEffect(() => {
    const lane = new Lane();
    const question = { model: 'circuit', draft: {}, groupDelay: false } as const;
    const sketchAll = async (): Promise<void> => {
      for (const design of designs) {
        const { outline } = await lane.read(design);
        if (!outline) continue;
        const solution =
          outline.kind === 'stack' ? await lane.call((api) => api.solve(question)) : undefined;
        setSketches((before) => new Map(before).set(design, { outline, solution }));
      }
    };
    // Closing the gallery cuts this short, and its cards work without their pictures.
    sketchAll().catch(() => undefined);
    return () => lane.close();
  }, [designs]);
  return sketches;
}

function Lines({ outline, solution }: Sketch): JSX.Element {
  const { mask, frequenciesHz } = outline;
  const phase =
    mask.length > 0 && mask.every((band) => QUANTITY_VIEWS[band.quantity].unit === 'deg');
  const quantities = phase ? [mask[0].quantity] : (['reflection', 'transmission'] as const);
  const frame: Frame = {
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
          .filter((band) => band.quantity === quantity)
          .map((band) => path([band.fromHz, band.toHz], limitEnds(band.max ?? band.min ?? 0)));
        const d = solution
          ? path(frequenciesHz, solution.waves[0].values[quantity])
          : limits.join('');
        return <path key={quantity} d={d} stroke={colorOf(quantity)} />;
      })}
    </>
  );
}

export function Thumbnail({ sketch }: { sketch?: Sketch }): JSX.Element {
  return (
    <svg class="thumbnail" viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
      {sketch && <Lines {...sketch} />}
    </svg>
  );
}
