import type { ModelName } from '@fss-stack/core';
import type { Mistake } from '@fss-stack/formats';
import { batch, computed, effect, signal, untracked, type Signal } from '@preact/signals';
import type { Draft, Judgement, Question, Solution } from '../compute/evaluate.js';
import { Lane } from '../compute/lane.js';
import { latestOnly } from '../compute/latest.js';
import type { Outline } from '../compute/outline.js';
import type { Source } from '../storage/work.js';
import { messageOf } from './notices.js';
import { chosenQuantities, model, resetView } from './view.js';
import { currentId, locked, source } from './workspace.js';

/** How long the design must rest before `fullwave` starts on it, in milliseconds. */
const REST = 120;

/** The part of the design that a drag or a search is changing, before it reaches the text. */
export const draft = signal<Draft>({});
/** A draft that has reached the text. It holds the controls still until the text has been read. */
const landing = signal<Draft>({});

/** These three are of the last text without a mistake, so a mistake leaves the plot standing. */
export const outline = signal<Outline | undefined>(undefined);
export const solution = signal<Solution | undefined>(undefined);
export const judgement = signal<Judgement | undefined>(undefined);

export const mistakes = signal<readonly Mistake[]>([]);
/** Why a design that reads well could not be solved. */
export const failure = signal<string | undefined>(undefined);
export const outdated = computed(() => mistakes.value.length > 0 || !!failure.value);

export const liveValues = computed(() => ({ ...landing.value.values, ...draft.value.values }));
export const liveMask = computed(
  () => draft.value.mask ?? landing.value.mask ?? outline.value?.mask ?? [],
);

/** Ends a drag or a search: `write` puts its draft into the text. */
export function land(write: () => void): void {
  batch(() => {
    landing.value = { ...landing.peek(), ...draft.peek() };
    draft.value = {};
    write();
  });
}

interface Request extends Question {
  readonly id: string;
  readonly source: Source;
}

const quickLane = new Lane();
const exactLane = new Lane();
let restTimer: ReturnType<typeof setTimeout> | undefined;
let latest: Request | undefined;

function quickModel(chosen: ModelName): ModelName {
  return chosen === 'fullwave' ? 'circuit' : chosen;
}

/** A result gives way to a new one, unless it answers the same question on the chosen model. */
function offer<T extends Solution | Judgement>(held: Signal<T | undefined>, fresh: T): void {
  if (held.peek()?.key !== fresh.key || held.peek()?.model !== model.peek()) held.value = fresh;
}

function fail(error: unknown): void {
  batch(() => {
    failure.value = messageOf(error);
    landing.value = {};
  });
}

const askQuick = latestOnly<Request>(
  quickLane,
  5000,
  async ({ id, source: asked, ...question }, overtaken) => {
    const reading = await quickLane.read(asked);
    if (id !== currentId.peek()) return;
    batch(() => {
      if (asked !== source.peek()) return;
      if (reading.mistakes || mistakes.peek().length > 0) {
        mistakes.value = reading.mistakes ?? [];
      }
      outline.value = reading.outline ?? outline.peek();
      if (Object.keys(landing.peek()).length > 0) landing.value = {};
    });
    if (!reading.outline) return;
    if (reading.outline.kind === 'synthesis' && !question.draft.stack) return clearResults();

    const quick = { ...question, model: quickModel(question.model) };
    const solving = quickLane.call((api) => api.solve(quick));
    const judging = quickLane.call((api) => api.assess(quick));
    // The curves do not wait for the margins.
    await Promise.all([
      solving.then((solved) => id === currentId.peek() && offer(solution, solved)),
      judging.then((judged) => id === currentId.peek() && offer(judgement, judged)),
    ]);
    failure.value = undefined;
    // A search needs the cores more than the plot does.
    if (question.model === 'fullwave' && !overtaken() && !locked.peek()) {
      restTimer = setTimeout(() => latest && askExact(latest), REST);
    }
  },
  fail,
);

const askExact = latestOnly<Request>(
  exactLane,
  600,
  async (request) => {
    const { id: _id, source: asked, ...question } = request;
    await exactLane.read(asked);
    const [solved, judged] = await exactLane
      .call((api) =>
        Promise.all([
          solution.peek()?.model === question.model ? undefined : api.solve(question),
          judgement.peek()?.model === question.model ? undefined : api.assess(question),
        ]),
      )
      .catch((error: unknown) => (request === latest ? Promise.reject(error as Error) : []));
    if (question.model !== model.peek()) return;
    batch(() => {
      if (solved && solved.key === solution.peek()?.key) solution.value = solved;
      if (judged && judged.key === judgement.peek()?.key) judgement.value = judged;
    });
  },
  fail,
);

function clearResults(): void {
  batch(() => {
    solution.value = undefined;
    judgement.value = undefined;
    failure.value = undefined;
  });
}

/** Keeps the results in step with the design: a cheap model at once, and `fullwave` after it. */
export function followDesign(): void {
  exactLane.start();
  effect(() => {
    void currentId.value;
    untracked(() => {
      clearResults();
      resetView();
      outline.value = undefined;
      mistakes.value = [];
      draft.value = {};
    });
  });
  const groupDelay = computed(() => chosenQuantities.value.groupDelay === true);
  effect(() => {
    void locked.value;
    const request = {
      id: currentId.value,
      source: source.value,
      draft: draft.value,
      model: model.value,
      groupDelay: groupDelay.value,
    };
    latest = request;
    clearTimeout(restTimer);
    untracked(() => askQuick(request));
  });
}
