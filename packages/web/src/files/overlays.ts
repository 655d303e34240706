import { computed, effect, signal, untracked } from '@preact/signals';
import { Lane } from '../compute/lane.js';
import { latestOnly } from '../compute/latest.js';
import type { OverlayQuestion, OverlayReading } from '../compute/overlay.js';
import { messageOf, notify } from '../state/notices.js';
import { outline, solution } from '../state/results.js';
import { files, overlays } from '../state/workspace.js';

/** What was read from each data file that is plotted. */
export const overlayReadings = signal<readonly OverlayReading[]>([]);

export function followOverlays(): void {
  const lane = new Lane();
  const ask = latestOnly<readonly OverlayQuestion[]>(
    lane,
    5000,
    async (questions, overtaken) => {
      const readings = await Promise.all(
        questions.map((question) => lane.call((api) => api.readOverlay(question))),
      );
      if (!overtaken()) overlayReadings.value = readings;
    },
    (error) => notify(messageOf(error), 'problem'),
  );
  // Data is renormalised to the two half-spaces, and depends on no more of the stack than those.
  const setting = computed(() => {
    const stack = solution.value?.stack;
    return JSON.stringify([stack?.incident, stack?.exit, outline.value?.incidences]);
  });
  effect(() => {
    void setting.value;
    const around = { stack: solution.peek()?.stack, incidences: outline.peek()?.incidences };
    const questions = overlays.value.map((overlay) => ({
      ...overlay,
      ...around,
      text: files.value[overlay.fileName],
    }));
    untracked(() => ask(questions));
  });
}
