// The waves for which a band holds: its angles, its incoming polarisation, and the outgoing part.
import type { BandQuantity } from '@fss-stack/core';
import { BAND_QUANTITIES } from '@fss-stack/core/internal';
import type { FieldPath } from '@fss-stack/formats';
import type { JSX } from 'preact';
import { PathBox } from '../controls/field.js';
import { Select } from '../controls/widgets.js';
import { QUANTITY_NAMES } from '../state/bands.js';
import { assign, edit, mistakeAt, valueAt } from '../state/edits.js';
import { toTyped } from '../state/numbers.js';

const NAMED_WAVES = ['TE', 'TM', 'RHCP', 'LHCP'].map((name) => [name, name] as const);

/** A polariser with its axes along x and y is fed at this angle. */
export const FIRST_SLANT = '45 deg';

/** An absorption or an axial ratio is of the whole wave. */
export function takesInto(quantity: BandQuantity): boolean {
  const { parameter, axialRatioOf } = BAND_QUANTITIES[quantity];
  return parameter !== undefined && axialRatioOf === undefined;
}

function WaveChoice(props: {
  title: string;
  label: string;
  path: FieldPath;
  /** The choices besides the polarisations. That of the empty word is the default. */
  others: readonly (readonly [string, string])[];
}): JSX.Element {
  const { title, label, path, others } = props;
  const options = [...others, ...NAMED_WAVES];
  const written = toTyped(valueAt(path))
    .replace(/^both$/i, '')
    .toLowerCase();
  const value = options.find(([name]) => name.toLowerCase() === written)?.[0] ?? 'slant';
  return (
    <div class="wave-choice">
      <span class="quiet">{title}</span>
      <Select
        label={label}
        value={value}
        options={[...options, ['slant', 'slant']]}
        onChange={(name) => edit(assign(path, name === 'slant' ? FIRST_SLANT : name || undefined))}
      />
      {value === 'slant' && <PathBox label={`${label} angle`} path={path} unit="deg" />}
    </div>
  );
}

export function BandWaves({ entry }: { entry: number }): JSX.Element {
  const [at, name] = [['mask', entry], `Band ${entry + 1}`];
  const hasInto =
    valueAt([...at, 'into']) !== undefined ||
    QUANTITY_NAMES.some((quantity) => valueAt([...at, quantity]) && takesInto(quantity));
  const mistake = ['theta', 'polarization', 'into']
    .map((key) => mistakeAt([...at, key]))
    .find(Boolean);
  return (
    <div class="band-waves">
      <div class="wave-choice">
        <span class="quiet">θ</span>
        <PathBox
          label={`${name} angles`}
          path={[...at, 'theta']}
          unit="deg"
          list="maybe"
          placeholder="all"
        />
      </div>
      <WaveChoice
        title="Incoming"
        label={`${name} polarisation`}
        path={[...at, 'polarization']}
        others={[['', 'TE and TM']]}
      />
      {hasInto && (
        <WaveChoice
          title="Into"
          label={`${name} into`}
          path={[...at, 'into']}
          others={[
            ['', 'the same'],
            ['total', 'total power'],
          ]}
        />
      )}
      {mistake && <p class="mistake">{mistake}</p>}
    </div>
  );
}
