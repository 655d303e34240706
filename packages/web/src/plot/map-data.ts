import type { ModelName } from '@fss-stack/core';
import type { PlotQuantity } from '@fss-stack/formats';
import { computed, effect, signal, untracked } from '@preact/signals';
import type { MapQuestion, MapRow } from '../compute/angle-map.js';
import { Lane } from '../compute/lane.js';
import { latestOnly } from '../compute/latest.js';
import { messageOf } from '../state/notices.js';
import { outline, solution } from '../state/results.js';
import { model } from '../state/view.js';
import { frequencyAxis } from './ranges.js';
import { offeredQuantities } from './traces.js';

export const HIGHEST_ANGLE = 80;
const FREQUENCIES = 241;
/** In degrees. Each angle costs `fullwave` a solve of its own. */
const ANGLE_STEP = { quasistatic: 1, circuit: 1, fullwave: 2.5 };

export interface AngleMap extends MapQuestion {
  readonly rows: readonly MapRow[];
}

export const chosenMapQuantity = signal<PlotQuantity>('transmission');
export const mapQuantity = computed(() =>
  offeredQuantities.value.includes(chosenMapQuantity.value)
    ? chosenMapQuantity.value
    : 'reflection',
);

export const angleMap = signal<AngleMap | undefined>(undefined);
/** How far `fullwave` has come with the map that will replace the one on show: 0 to 1. */
export const mapProgress = signal(0);
export const mapFailure = signal<string | undefined>(undefined);

type Request = Omit<MapQuestion, 'thetaDeg'>;

function anglesFor(name: ModelName): number[] {
  const step = ANGLE_STEP[name];
  return Array.from({ length: HIGHEST_ANGLE / step + 1 }, (_, i) => i * step);
}

/** Keeps the map in step with the stack, until the function that it returns is called. */
export function followMap(): () => void {
  const [quickLane, exactLane] = [new Lane(), new Lane()];
  const fail = (error: unknown): void => void (mapFailure.value = messageOf(error));
  let wanted: Request | undefined;

  const askExact = latestOnly<Request>(
    exactLane,
    600,
    async (request) => {
      const thetaDeg = anglesFor(request.model);
      const rows: MapRow[] = [];
      for (const angle of thetaDeg) {
        if (request !== wanted) return;
        mapProgress.value = rows.length / thetaDeg.length;
        rows.push(
          ...(await exactLane.call((api) => api.mapRows({ ...request, thetaDeg: [angle] }))),
        );
      }
      if (request === wanted) angleMap.value = { ...request, thetaDeg, rows };
    },
    fail,
  );
  const askQuick = latestOnly<Request>(
    quickLane,
    5000,
    async (request) => {
      const name = request.model === 'fullwave' ? 'circuit' : request.model;
      const question = { ...request, model: name, thetaDeg: anglesFor(name) };
      const rows = await quickLane.call((api) => api.mapRows(question));
      mapFailure.value = undefined;
      mapProgress.value = 0;
      angleMap.value = { ...question, rows };
      if (request === wanted && request.model !== name) askExact(request);
    },
    fail,
  );

  // The same stack comes twice, from the cheap model and from `fullwave`, and counts once.
  const stackKey = computed(() => solution.value?.key);
  const rangeKey = computed(() => frequencyAxis.value.range.join());
  const stop = effect(() => {
    void [stackKey.value, rangeKey.value];
    const [low, high] = frequencyAxis.peek().range;
    const stack = solution.peek()?.stack;
    const step = (high - low) / (FREQUENCIES - 1);
    const request = {
      model: model.value,
      quantity: mapQuantity.value,
      frequenciesHz: Array.from({ length: FREQUENCIES }, (_, i) => Math.min(low + i * step, high)),
      phiDeg: outline.peek()?.incidences[0]?.phiDeg ?? 0,
    };
    wanted = stack && { ...request, stack };
    untracked(() => (wanted ? askQuick(wanted) : (angleMap.value = undefined)));
  });
  return () => {
    stop();
    wanted = undefined;
    quickLane.close();
    exactLane.close();
    angleMap.value = undefined;
    mapFailure.value = undefined;
  };
}
