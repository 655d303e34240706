import type { PlotQuantity } from '@fss-stack/formats';
import { QUANTITY_VIEWS } from '@fss-stack/formats/internal';
import type { JSX } from 'preact';
import { fixed, spell } from '../state/numbers.js';
import { cursorHz } from '../state/view.js';
import { nearestIndex } from './frame.js';
import { shownQuantities, traces, type Trace } from './traces.js';

export const DECIMALS = { dB: 2, '%': 1, deg: 1, ns: 3 };

/** A piece of a trace's line, and its nearest sample unless the cursor lies outside its frequencies. */
function Sample({ trace }: { trace: Trace }): JSX.Element {
  const { x, y, quantity, color, dash } = trace;
  const at = cursorHz.value;
  const within = at !== undefined && at >= x[0] && at <= x[x.length - 1];
  return (
    <span class="readout-item">
      <svg width="16" height="8" aria-hidden="true">
        <path d="M0 4h16" stroke={color} stroke-width="2" stroke-dasharray={dash?.join(' ')} />
      </svg>
      <span class="readout-value">
        {within && fixed(y[nearestIndex(x, at)], DECIMALS[QUANTITY_VIEWS[quantity].unit])}
      </span>
    </span>
  );
}

function CursorFrequency(): JSX.Element {
  const at = cursorHz.value;
  return (
    <span class="readout-at">
      {at === undefined ? 'Cursor' : spell(at, 'frequency', { digits: 5 })}
    </span>
  );
}

function titleOf(quantity: PlotQuantity): string {
  return `${QUANTITY_VIEWS[quantity].name} (${QUANTITY_VIEWS[quantity].unit})`;
}

/** A long file name loses its middle, since the angle and polarisation stand at the end. */
function shortened(label: string): string {
  return label.length > 16 ? `${label.slice(0, 6)}…${label.slice(-7)}` : label;
}

/** A column for each wave and each data file, and a row for each quantity. */
function Table({ labels }: { labels: readonly string[] }): JSX.Element {
  return (
    <table>
      <thead>
        <tr>
          <th>
            <CursorFrequency />
          </th>
          {labels.map((label) => (
            <th key={label} title={label}>
              {shortened(label) || 'design'}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {shownQuantities.value.map((quantity) => (
          <tr key={quantity}>
            <th scope="row">{titleOf(quantity)}</th>
            {labels.map((label) => (
              <td key={label}>
                {traces.value
                  .filter((trace) => trace.quantity === quantity && trace.label === label)
                  .map((trace, i) => (
                    <Sample key={i} trace={trace} />
                  ))}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** The legend, which gives each curve's value at the cursor. */
export function Readout(): JSX.Element {
  const labels = [...new Set(traces.value.map((trace) => trace.label))];
  return (
    <div class="readout" role="group" aria-label="Values at the cursor" tabIndex={0}>
      {labels.some(Boolean) ? (
        <Table labels={labels} />
      ) : (
        <>
          <CursorFrequency />
          {traces.value.map((trace) => (
            <span key={trace.quantity} class="readout-item">
              <span class="quiet">{titleOf(trace.quantity)}</span>
              <Sample trace={trace} />
            </span>
          ))}
        </>
      )}
    </div>
  );
}
