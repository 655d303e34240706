import type { ToleranceResult } from '@fss-stack/optimizer';
import type { JSX } from 'preact';
import type { SearchOutcome } from '../compute/jobs.js';
import { fixed, signed } from '../state/numbers.js';

const SENSITIVITIES_SHOWN = 5;

function percent(share: number): string {
  return `${fixed(100 * share, 1)} %`;
}

export function SearchSummary({ outcome }: { outcome: SearchOutcome }): JSX.Element {
  const { result, misses, yields, counts } = outcome;
  const margin = result.marginDb === undefined ? '' : `, ${signed(result.marginDb, 'dB')}`;
  return (
    <>
      <p>
        <strong class={result.met ? 'met' : 'missed'}>
          {result.met ? 'Met' : 'Missed'}
          {margin}
        </strong>{' '}
        <span class="quiet">
          on {result.model} in {fixed(result.seconds, 1)} s
        </span>
      </p>
      {result.stopped && <p class="quiet">Stopped early, with the best design so far.</p>}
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
            {counts.map(({ sheets, marginDb, met, model }) => (
              <tr key={sheets}>
                <td>
                  {sheets}
                  {model !== result.model && <span class="quiet"> · estimated on {model}</span>}
                </td>
                <td class={`number ${met ? 'met' : ''}`}>
                  {marginDb === undefined ? (met ? 'met' : 'missed') : signed(marginDb, 'dB')}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}

export function YieldSummary({ result }: { result: ToleranceResult }): JSX.Element {
  const { value, low, high, samples } = result.yield;
  const { check } = result;
  return (
    <>
      <p>
        <strong class="figure">{percent(value)}</strong>{' '}
        <span class="quiet">
          {fixed(100 * low, 1)} to {percent(high)}
        </span>
      </p>
      <p class="quiet">
        {result.stopped && 'Stopped early. '}
        {samples} samples on {result.model}, at 95 % confidence.
        {result.envelope && ' The plot shades where 95 % of them lie.'}
        {check &&
          ` A surrogate judged them, within ${fixed(check.largestError, 2)} ${check.unit} on ${check.samples} that were checked.`}
      </p>
      {result.sensitivities.length > 0 && (
        <table class="figures">
          <thead>
            <tr>
              <th>Costliest errors</th>
              <th class="number">Margin lost</th>
            </tr>
          </thead>
          <tbody>
            {result.sensitivities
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
