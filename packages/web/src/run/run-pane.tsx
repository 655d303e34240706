import { computed, effect, signal } from '@preact/signals';
import { Play, Square } from 'lucide-preact';
import type { JSX } from 'preact';
import { Button } from '../controls/buttons.js';
import { PathBox } from '../controls/field.js';
import { Tabs } from '../controls/tabs.js';
import { TextBox } from '../controls/text-box.js';
import { attempt } from '../state/notices.js';
import { signed } from '../state/numbers.js';
import { mistakes, outline, solution } from '../state/results.js';
import { lastJob, running, startJob, stopJob, type JobKind } from './job.js';
import { SearchSummary, YieldSummary } from './outcomes.js';
import { openSynthesisOf } from './synthesis-start.js';

const TITLES = { optimize: 'Optimise', synthesize: 'Synthesise', yield: 'Yield' };
const ACTIONS = { optimize: 'Optimise', synthesize: 'Synthesise', yield: 'Estimate yield' };
const SPREADS = [
  ['etch', 'Etch ±', 'µm'],
  ['thickness', 'Thickness ±', '%'],
  ['permittivity', 'ε ±', '%'],
];

const tab = signal<JobKind>('optimize');
const counts = { seed: signal(1), samples: signal(1000) };
const robust = signal(false);

// A design that has no stack yet can only be synthesised.
const needsStack = computed(() => outline.value?.kind === 'synthesis');
effect(() => {
  if (needsStack.value) tab.value = 'synthesize';
});

/** What stands in the way of a job, if anything does. */
function obstacle(kind: JobKind): string | undefined {
  const design = outline.value;
  if (!design || mistakes.value.length > 0) return 'Mend the design first.';
  if (design.mask.length === 0) return 'Add a band to the mask first.';
  if (kind === 'synthesize') return undefined;
  if (design.kind === 'synthesis') return 'Synthesise a stack first.';
  if (kind === 'yield')
    return design.tolerances ? undefined : 'Give at least one tolerance, as ±3σ.';
  return design.variables.length > 0 ? undefined : 'Unlock a dimension first.';
}

function Count({ name, title }: { name: keyof typeof counts; title: string }): JSX.Element {
  const count = counts[name];
  const commit = (typed: string): void => {
    if (/^\d{1,9}$/.test(typed.trim())) count.value = Number(typed);
  };
  return (
    <label class="count">
      {title}
      <TextBox
        label={title}
        value={String(count.value)}
        disabled={!!running.value}
        onCommit={commit}
      />
    </label>
  );
}

function Settings({ kind }: { kind: JobKind }): JSX.Element | null {
  if (kind === 'yield') {
    return (
      <fieldset class="spreads" disabled={!!running.value}>
        {SPREADS.map(([key, title, unit]) => (
          <label key={key}>
            {title}
            <PathBox label={title} path={['tolerances', key]} unit={unit} placeholder={unit} />
          </label>
        ))}
      </fieldset>
    );
  }
  if (kind === 'synthesize' || !outline.value?.tolerances) return null;
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={robust.value}
        disabled={!!running.value}
        onChange={(event) => (robust.value = event.currentTarget.checked)}
      />
      Centre the design for yield
    </label>
  );
}

/** One button starts and stops, so that it keeps the keyboard's focus. */
function Action({ kind }: { kind: JobKind }): JSX.Element {
  const job = running.value;
  const stack = outline.value?.kind === 'stack' ? solution.value?.stack : undefined;
  if (job) {
    return (
      <Button icon={Square} onClick={stopJob}>
        {job.stopping ? 'Stopping…' : 'Stop'}
      </Button>
    );
  }
  if (kind === 'synthesize' && stack) {
    return (
      <Button
        disabled={!!obstacle(kind)}
        onClick={() => void attempt(() => openSynthesisOf(stack))}
      >
        Start from this mask
      </Button>
    );
  }
  const start = (): void =>
    void startJob({
      kind,
      seed: counts.seed.value,
      samples: counts.samples.value,
      robust: robust.value && outline.value?.tolerances !== undefined,
    });
  return (
    <Button primary icon={Play} disabled={!!obstacle(kind)} onClick={start}>
      {ACTIONS[kind]}
    </Button>
  );
}

function purpose(kind: JobKind): string {
  const count = outline.value?.variables.length ?? 0;
  return {
    optimize: `Fits ${count === 1 ? 'the free variable' : `the ${count} free variables`} to the mask.`,
    synthesize: 'Finds the fewest sheets that meet the mask, and opens them as a new design.',
    yield: 'Estimates the share of boards that will meet the mask.',
  }[kind];
}

function Status({ kind }: { kind: JobKind }): JSX.Element {
  const job = running.value;
  if (job) {
    const { stage = 'starting', fraction = 0, best } = job.progress ?? {};
    return (
      <div class="run-status">
        <progress aria-label={`${TITLES[job.kind]} progress`} value={fraction} max={1} />
        <p class="quiet">
          {Math.round(100 * fraction)} % · {stage}
        </p>
        {best?.marginDb !== undefined && (
          <p>
            Best so far {signed(best.marginDb, 'dB')} <span class="quiet">on {best.model}</span>
          </p>
        )}
      </div>
    );
  }
  const { outcome, problem } = lastJob(kind) ?? {};
  return (
    <div class="run-status" role="status" data-testid="run-outcome">
      {problem && <p class="mistake">{problem}</p>}
      {outcome?.kind === 'yield' && <YieldSummary result={outcome.result} />}
      {outcome && outcome.kind !== 'yield' && <SearchSummary outcome={outcome} />}
      {!outcome && !problem && <p class="quiet">{obstacle(kind) ?? purpose(kind)}</p>}
    </div>
  );
}

export function RunPane(): JSX.Element {
  const kind = tab.value;
  return (
    <section class="pane run-pane" aria-label="Search">
      <Tabs label="Search" current={tab} tabs={Object.entries(TITLES) as [JobKind, string][]}>
        <div class="scroll run-body">
          <Settings kind={kind} />
          <div class="run-action">
            <Action kind={kind} />
            {kind === 'yield' ? (
              <Count name="samples" title="Samples" />
            ) : (
              <Count name="seed" title="Seed" />
            )}
          </div>
          <Status kind={kind} />
        </div>
      </Tabs>
    </section>
  );
}
