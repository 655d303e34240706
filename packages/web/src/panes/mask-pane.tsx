import type { BandQuantity } from '@fss-stack/core';
import { describeWorstWave, quantityOfBand } from '@fss-stack/core/internal';
import { bandScope, marginText, QUANTITY_VIEWS } from '@fss-stack/formats/internal';
import type { BandMargin } from '@fss-stack/optimizer';
import { computed } from '@preact/signals';
import { Check, Plus, Trash2, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { PathBox, TextBox } from '../controls/field.js';
import { Button, IconButton, Select } from '../controls/widgets.js';
import { span } from '../plot/chart.js';
import { frequencyAxis } from '../plot/ranges.js';
import {
  bandAt,
  bandPlaces,
  entryOf,
  hasTarget,
  limitsPath,
  QUANTITY_NAMES,
  scaleOf,
  setLimit,
  spellLimit,
  type BandPlace,
  type LimitSide,
} from '../state/bands.js';
import { assign, data, edit, insert, listAt, mistakeAt, valueAt } from '../state/edits.js';
import { fixed, listFromTyped, snap, spell, toTyped, unitOf } from '../state/numbers.js';
import { judgement, liveMask, outdated, overview, preview } from '../state/results.js';
import { locked } from '../state/workspace.js';
import { BandWaves, FIRST_SLANT, takesInto } from './band-waves.js';

/** Met or missed, by shape and by word as well as by colour. */
function Mark({ met }: { met: boolean }): JSX.Element {
  const Icon = met ? Check : X;
  return <Icon size={14} strokeWidth={3} aria-hidden="true" />;
}

function Margin({ band }: { band: BandMargin | undefined }): JSX.Element {
  if (!band || outdated.value) return <span class="margin unknown quiet">–</span>;
  const { frequencyHz, value } = band.worst;
  const where = [spell(frequencyHz, 'frequency'), ...describeWorstWave(band.worst)].join(', ');
  return (
    <span
      class={`margin ${band.met ? 'met' : 'missed'}`}
      title={`Worst at ${where}: ${fixed(value, 2)} ${band.unit}`}
    >
      {marginText(band.margin, band.unit)}
      <Mark met={band.met} />
      <span class="unseen">{band.met ? 'met' : 'missed'}</span>
    </span>
  );
}

export function Verdict(): JSX.Element | null {
  const verdict = judgement.value;
  if (!verdict || verdict.bands.length === 0 || outdated.value) return null;
  const { met, marginDb, model } = verdict;
  const exact = model === 'fullwave';
  return (
    <span class="verdict" data-testid="verdict">
      <span class="quiet">{exact ? model : `${model}, unverified`}</span>
      <strong class={`${met ? 'met' : 'missed'} ${exact ? '' : 'unverified'}`}>
        <Mark met={met} />
        {met ? 'Mask met' : 'Mask missed'}
        {marginDb !== undefined && <span>{marginText(marginDb, 'dB')}</span>}
      </strong>
    </span>
  );
}

/** A table's target curve may have thousands of bands. Past this, the worst are listed. */
const MAX_ROWS = 50;

const FIRST_LIMITS = {
  dB: { max: '-15 dB' },
  '%': { min: '90 %' },
  deg: { min: '-90 deg', max: '90 deg' },
  ns: {},
  axialRatio: { max: '3 dB' },
};

function titleOf(quantity: BandQuantity): string {
  return QUANTITY_VIEWS[quantity].shortName ?? QUANTITY_VIEWS[quantity].name;
}

const dragging = computed(() => preview.value.mask !== undefined);

function addBand(): void {
  const { range } = frequencyAxis.value;
  const [from, to] = [0.4, 0.6].map((share) =>
    spell(snap(range[0] + share * span(range), span(range)), 'frequency'),
  );
  edit([insert(['mask'], listAt(['mask']).length, { from, to, reflection: FIRST_LIMITS.dB })]);
}

function removeBand(place: BandPlace): void {
  const places = bandPlaces.value;
  const shared = places.filter((other) => other.entry === place.entry).length > 1;
  const path = limitsPath(place).slice(0, shared ? 3 : listAt(['mask']).length > 1 ? 2 : 1);
  edit([{ op: 'remove', path }]);
}

function changeQuantity(place: BandPlace, quantity: BandQuantity): void {
  const [at, scale] = [['mask', place.entry], scaleOf(quantity)];
  const value =
    scale === scaleOf(place.quantity) ? valueAt(limitsPath(place)) : FIRST_LIMITS[scale];
  const others = QUANTITY_NAMES.filter((name) => name !== place.quantity && valueAt([...at, name]));
  // TE or TM alone stays linear through most stacks.
  const needsSlant =
    scale === 'axialRatio' && others.length === 0 && valueAt([...at, 'polarization']) === undefined;
  edit([
    { op: 'set', path: limitsPath({ ...place, quantity }), value },
    { op: 'remove', path: limitsPath(place) },
    ...([quantity, ...others].some(takesInto) ? [] : assign([...at, 'into'], undefined)),
    ...(needsSlant ? assign([...at, 'polarization'], FIRST_SLANT) : []),
  ]);
}

function LimitBox({ place, side }: { place: BandPlace; side: LimitSide }): JSX.Element {
  const path = [...limitsPath(place), side];
  const band = bandAt(liveMask.value, place);
  const derived = hasTarget(place) || dragging.value;
  const { unit } = QUANTITY_VIEWS[place.quantity];
  // In the file, a bare magnitude from 0 to 1 is linear. A negative one can only be in dB.
  const read = (typed: string): unknown =>
    listFromTyped(
      typed,
      scaleOf(place.quantity) === 'dB' && !/^\s*[-−]/.test(typed) ? undefined : unit,
    );
  return (
    <TextBox
      label={`Band ${place.entry + 1} ${side}`}
      value={toTyped(derived ? spellLimit(place.quantity, band?.[side]) : valueAt(path))}
      mistake={mistakeAt(path)}
      onCommit={(typed) => edit([setLimit(place, band, side, read(typed))])}
    />
  );
}

function BandMarginCell({ place }: { place: BandPlace }): JSX.Element {
  return <Margin band={bandAt(judgement.value?.bands ?? [], place)} />;
}

function BandRow({ place }: { place: BandPlace }): JSX.Element {
  const at = ['mask', place.entry];
  const name = `Band ${place.entry + 1}`;
  const free = QUANTITY_NAMES.filter((q) => q === place.quantity || !valueAt([...at, q]));
  const [open, setOpen] = useState(false);
  const band = bandAt(overview.value?.mask ?? [], place);
  const scope = (band && bandScope(band)) || 'all';
  return (
    <>
      <tr>
        <td>
          <Select
            label={`${name} quantity`}
            value={place.quantity}
            options={free.map((quantity) => [quantity, titleOf(quantity)])}
            onChange={(quantity) => changeQuantity(place, quantity)}
          />
        </td>
        {['from', 'to'].map((end) => (
          <td key={end}>
            <PathBox label={`${name} ${end}`} path={[...at, end]} unit={unitOf('frequency')} />
          </td>
        ))}
        {(['min', 'max'] as const).map((side) => (
          <td key={side}>
            <LimitBox place={place} side={side} />
          </td>
        ))}
        <td>
          <button
            type="button"
            class="scope"
            aria-label={`${name} waves: ${scope}`}
            aria-expanded={open}
            title={scope}
            onClick={() => setOpen(!open)}
          >
            {scope}
          </button>
        </td>
        <td class="number">
          <BandMarginCell place={place} />
        </td>
        <td>
          <IconButton
            icon={Trash2}
            label={`Remove band ${place.entry + 1}`}
            onClick={() => removeBand(place)}
          />
        </td>
      </tr>
      {open && (
        <tr>
          <td colSpan={8}>
            <BandWaves entry={place.entry} />
          </td>
        </tr>
      )}
    </>
  );
}

/** The bands of a mask that is read from a table, which the page does not edit. */
function TableRows(): JSX.Element {
  const judged = judgement.value?.bands ?? [];
  const bands =
    judged.length > MAX_ROWS
      ? judged.toSorted((a, b) => a.margin - b.margin).slice(0, MAX_ROWS)
      : judged;
  return (
    <>
      {bands.map((band, i) => (
        <tr key={i} class="read-only">
          <td>{titleOf(quantityOfBand(band))}</td>
          <td>{spell(band.fromHz, 'frequency')}</td>
          <td>{spell(band.toHz, 'frequency')}</td>
          <td>{toTyped(spellLimit(band.quantity, band.min))}</td>
          <td>{toTyped(spellLimit(band.quantity, band.max))}</td>
          <td>{bandScope(band) || 'all'}</td>
          <td class="number">
            <Margin band={band} />
          </td>
          <td />
        </tr>
      ))}
    </>
  );
}

function TableNote({ file, disabled }: { file: string; disabled: boolean }): JSX.Element {
  const bands = liveMask.value;
  const many = bands.length > MAX_ROWS;
  return (
    <>
      <span class="quiet file-name">
        from {file}
        {many && `, the worst ${MAX_ROWS} of ${bands.length} bands`}
      </span>
      {!many && (
        <Button
          disabled={disabled || outdated.value}
          onClick={() => edit(assign(['mask'], bands.map(entryOf)))}
        >
          Copy into the design
        </Button>
      )}
    </>
  );
}

/** A column of sloped limits needs more room, and one that no band uses needs less. */
function limitsClass(side: LimitSide): string | undefined {
  const limits = (overview.value?.mask ?? []).map((band) => band[side]);
  if (limits.some((limit) => Array.isArray(limit))) return 'sloped';
  return limits.every((limit) => limit === undefined) ? 'unused' : undefined;
}

export function MaskPane(): JSX.Element {
  const file = toTyped(valueAt(['mask', 'file']));
  const disabled = locked.value || !data.value;
  return (
    <section class="pane mask-pane" aria-label="Mask">
      <div class="bar">
        <h2>Mask</h2>
        {file ? (
          <TableNote file={file} disabled={disabled} />
        ) : (
          <Button icon={Plus} disabled={disabled} onClick={addBand}>
            Add band
          </Button>
        )}
        <Verdict />
      </div>
      <fieldset class="scroll" disabled={disabled} tabIndex={file || disabled ? 0 : undefined}>
        {file || bandPlaces.value.length > 0 ? (
          <table
            class={`mask-table ${file || overview.value?.mask.some(bandScope) ? 'scoped' : ''}`}
          >
            <thead>
              <tr>
                <th>Quantity</th>
                <th>From</th>
                <th>To</th>
                <th class={limitsClass('min')}>Min</th>
                <th class={limitsClass('max')}>Max</th>
                <th>Waves</th>
                <th class="number">Margin</th>
                <td />
              </tr>
            </thead>
            <tbody>
              {file && <TableRows />}
              {bandPlaces.value.map((place, i) => (
                <BandRow key={i} place={place} />
              ))}
            </tbody>
          </table>
        ) : (
          <p class="hint">A band says what the stack must do between two frequencies.</p>
        )}
      </fieldset>
    </section>
  );
}
