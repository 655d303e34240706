import { allSensitivities, marginText, percentFigure } from '@fss-stack/formats/internal';
import type { ToleranceResult } from '@fss-stack/optimizer';
import { computed, effect, signal } from '@preact/signals';
import { Play, Square } from 'lucide-preact';
import type { JSX } from 'preact';
import type { SearchOutcome } from '../compute/jobs.js';
import { PathBox, TextBox } from '../controls/field.js';
import { Button, Tabs } from '../controls/widgets.js';
import { openSynthesisOf } from '../stack/start-synthesis.js';
import { lastJob, running, startJob, stopJob, type JobKind } from '../state/job.js';
import { fixed } from '../state/numbers.js';
import { mistakes, overview, solution } from '../state/results.js';
import { attempt } from '../state/view.js';

const SENSITIVITIES_SHOWN = 5;

function percent(share: number): string {
  return `${percentFigure(share)} %`;
}

function SearchSummary({ outcome }: { outcome: SearchOutcome }): JSX.Element {
  const { result, misses, yields, counts } = outcome;
  const margin = result.marginDb === undefined ? '' : `, ${marginText(result.marginDb, 'dB')}`;
  return (
    <>
      <p>
        <strong class={result.met ? 'met' : 'missed'}>
          {result.met ? 'Met' : result.bands.length > 0 ? 'Missed' : 'Not judged'}
          {margin}
        </strong>{' '}
        <span class="quiet">
          on {result.model} in {fixed(result.seconds, 1)} s
        </span>
      </p>
      {result.stopped && (
        <p class="quiet">
          Stopped early, with the best design so far.
          {result.verified === false && ' It is not verified.'}
        </p>
      )}
      {yields && (
        <p>
          Yield went from {percent(yields[0])} to {percent(yields[1])}.
        </p>
      )}
      {misses.map((miss) => (
        <p key={miss} class="quiet">
          {miss}
        </p>
      ))}
      {counts && (
        <table class="figures">
          <thead>
            <tr>
              <th>Sheets</th>
              <th class="number">Best margin</th>
            </tr>
          </thead>
          <tbody>
            {counts.map(({ sheets, marginDb, met, model, elements = [], yield: estimate }) => (
              <tr key={sheets}>
                <td>
                  {sheets}
                  {elements.length > 0 && (
                    <span class="quiet"> · {[...new Set(elements)].join(', ')}</span>
                  )}
                  {estimate && <span class="quiet"> · yield {percent(estimate.value)}</span>}
                  {model !== result.model && <span class="quiet"> · estimated on {model}</span>}
                </td>
                <td class={`number ${met ? 'met' : ''}`}>
                  {marginDb === undefined ? (met ? 'met' : 'missed') : marginText(marginDb, 'dB')}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}

function YieldSummary({ result }: { result: ToleranceResult }): JSX.Element {
  const { value, low, high, samples } = result.yield;
  const { check } = result;
  return (
    <>
      <p>
        <strong class="figure">{percent(value)}</strong>{' '}
        <span class="quiet">
          {percentFigure(low)} to {percent(high)}
        </span>
      </p>
      <p class="quiet">
        {result.stopped && 'Stopped early. '}
        {samples} samples on {result.model}, at 95 % confidence.
        {result.envelope && ' The plot shades where 95 % of them lie.'}
        {check &&
          ` A surrogate judged them, within ${fixed(check.largestError, 2)} ${check.unit} on ${check.samples} that were checked.`}
      </p>
      {allSensitivities(result).length > 0 && (
        <table class="figures">
          <thead>
            <tr>
              <th>Costliest errors</th>
              <th class="number">Margin lost</th>
            </tr>
          </thead>
          <tbody>
            {allSensitivities(result)
              .slice(0, SENSITIVITIES_SHOWN)
              .map(({ label, marginCost, unit }) => (
                <tr key={label}>
                  <td>{label}</td>
                  <td class="number">
                    {fixed(marginCost, 2)} {unit}
                  </td>
                </tr>
              ))}
          </tbody>
        </table>
      )}
      {result.warnings.map(({ message }) => (
        <p key={message} class="warning">
          {message}
        </p>
      ))}
    </>
  );
}

const TITLES = { optimize: 'Optimise', synthesize: 'Synthesise', yield: 'Yield' };
const ACTIONS = { optimize: 'Optimise', synthesize: 'Synthesise', yield: 'Estimate yield' };
const SPREADS = [
  ['etch', 'Etch ±', 'µm'],
  ['thickness', 'Thickness ±', '%'],
  ['permittivity', 'ε ±', '%'],
  ['registration', 'Register ±', 'µm'],
];
const LOAD_SPREAD = ['loads', 'Loads ±', '%'];

const tab = signal<JobKind>('optimize');
const counts = { seed: signal(1), samples: signal(1000) };
const robust = signal(false);

// A design that has no stack yet can only be synthesised.
const needsStack = computed(() => overview.value?.kind === 'synthesis');
effect(() => {
  if (needsStack.value) tab.value = 'synthesize';
});

function freeCount(): number {
  return overview.value?.variables.filter((variable) => !variable.unused).length ?? 0;
}

/** What stands in the way of a job, if anything does. */
function obstacle(kind: JobKind): string | undefined {
  const design = overview.value;
  if (!design || mistakes.value.length > 0) return 'Mend the design first.';
  if (design.mask.length === 0) return 'Add a band to the mask first.';
  if (kind === 'synthesize') return undefined;
  if (design.kind === 'synthesis') return 'Synthesise a stack first.';
  if (kind === 'yield')
    return design.tolerances ? undefined : 'Give at least one tolerance, as ±3σ.';
  return freeCount() > 0 ? undefined : 'Unlock a dimension first.';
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
    const hasLoads = overview.value?.stack?.layers.some((layer) => 'loads' in layer);
    return (
      <fieldset class="spreads" disabled={!!running.value}>
        {[...SPREADS, ...(hasLoads ? [LOAD_SPREAD] : [])].map(([key, title, unit]) => (
          <label key={key}>
            {title}
            <PathBox label={title} path={['tolerances', key]} unit={unit} placeholder={unit} />
          </label>
        ))}
      </fieldset>
    );
  }
  if (kind === 'synthesize' || !overview.value?.tolerances) return null;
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
  const stack = overview.value?.kind === 'stack' ? solution.value?.stack : undefined;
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
      robust: robust.value && overview.value?.tolerances !== undefined,
    });
  return (
    <Button primary icon={Play} disabled={!!obstacle(kind)} onClick={start}>
      {ACTIONS[kind]}
    </Button>
  );
}

function purpose(kind: JobKind): string {
  const count = freeCount();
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
            Best so far {marginText(best.marginDb, 'dB')} <span class="quiet">on {best.model}</span>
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
