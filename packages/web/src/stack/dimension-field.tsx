import type { Dimension, FieldPath } from '@fss-stack/formats';
import { bestUnit } from '@fss-stack/formats/internal';
import { Lock, LockOpen } from 'lucide-preact';
import type { JSX } from 'preact';
import { IconButton } from '../controls/buttons.js';
import { PathBox, Row } from '../controls/field.js';
import { assign, edit, mistakeAt, valueAt } from '../state/edits.js';
import { spell, unitOf } from '../state/numbers.js';
import { fixedAt, freeField, rangeAbout } from './freedom.js';
import { Slider } from './slider.js';
import { variableAt } from './variables.js';

/** A number of a layer that the user may fix or free. */
export interface DimensionSpec {
  readonly key: string;
  readonly title: string;
  /** Starts the name of the variable that frees it. */
  readonly symbol: string;
  readonly dimension: Dimension;
  readonly placeholder?: string;
  /** The sizes that can be bought, in SI units. */
  readonly stock?: readonly number[];
}

const USUAL: Partial<Record<Dimension, number>> = { inductance: 1e-9, capacitance: 1e-12 };

export function DimensionField(props: {
  at: FieldPath;
  layer: number;
  spec: DimensionSpec;
}): JSX.Element {
  const { key, title, symbol, dimension, placeholder, stock } = props.spec;
  const path = [...props.at, key];
  const inline = variableAt(path);
  if (inline) return <Slider variable={inline} title={title} />;

  // A field that names a variable is fixed and freed through it, for all the layers that share it.
  const written = valueAt(path);
  const shared = typeof written === 'string' ? ['variables', written] : undefined;
  const named = shared && valueAt(shared) !== undefined ? shared : undefined;
  const variable = named && variableAt(named);
  const fixed = fixedAt(named ?? path);
  const label = `layer ${props.layer + 1} ${title.toLowerCase()}`;
  const usual = USUAL[dimension];
  const unit = fixed?.unit ?? (usual ? bestUnit(usual, dimension) : unitOf(dimension));

  const toggle = (): void => {
    if (variable) {
      const value = spell(variable.value, dimension, {
        unit: variable.unit || undefined,
        digits: 10,
      });
      edit(assign(variable.path, value));
    } else if (fixed) {
      const range = rangeAbout(fixed, key, stock);
      edit(named ? assign(named, range) : freeField(path, `${symbol}${props.layer + 1}`, range));
    }
  };
  return (
    <Row title={title} mistake={mistakeAt(path)}>
      <PathBox label={label} path={path} unit={unit} placeholder={placeholder} />
      <IconButton
        icon={variable ? LockOpen : Lock}
        label={`${variable ? 'Fix' : 'Free'} ${label}`}
        disabled={!variable && !fixed}
        onClick={toggle}
      />
    </Row>
  );
}
