import { SHEET_KINDS } from '@fss-stack/core/internal';
import { capitalized, SHAPE_FAMILIES } from '@fss-stack/formats/internal';
import { Plus, Trash2 } from 'lucide-preact';
import type { JSX } from 'preact';
import { Field, PathBox, Row, Section } from '../controls/field.js';
import { Button, IconButton, Toggle } from '../controls/widgets.js';
import { assign, edit, insert, listAt, mistakeAt, valueAt } from '../state/edits.js';
import { unitOf } from '../state/numbers.js';
import { materialAt, MaterialSelect } from './materials.js';

const SLABS = ['synthesis', 'slabs'];
const SHEETS = ['synthesis', 'sheets'];
const METAL = ['synthesis', 'metal'];
const FOIL_FIELDS = [
  ['thickness', 'Foil', 'none, or 35 um, 1 oz', 'um'],
  ['conductivity', 'Conductivity', 'perfect', 'S/m'],
  ['roughness', 'Roughness', 'smooth', 'um'],
];

function Thickness({ index }: { index: number }): JSX.Element {
  const path = [...SLABS, index, 'thickness'];
  const written = valueAt(path);
  const label = `slab ${index + 1} thickness`;
  const unit = unitOf('length');
  if (valueAt([...path, 'values']) !== undefined) {
    return <PathBox label={label} path={[...path, 'values']} unit={unit} list="always" />;
  }
  if (written !== undefined && typeof written !== 'object') {
    return <PathBox label={label} path={path} unit={unit} />;
  }
  const stock = written === undefined && materialAt([...SLABS, index])?.stockThicknesses.length;
  return (
    <>
      {['min', 'max'].map((end) => (
        <PathBox
          key={end}
          label={`${label} ${end}`}
          path={[...path, end]}
          unit={unit}
          placeholder={stock ? `stock ${end}` : end}
        />
      ))}
    </>
  );
}

function SlabChoice({ index }: { index: number }): JSX.Element {
  const path = [...SLABS, index];
  const name = `slab ${index + 1}`;
  return (
    <>
      <Row title={`Slab ${index + 1}`}>
        <MaterialSelect path={path} label={`${name} material`} />
        <IconButton
          icon={Trash2}
          label={`Remove ${name}`}
          onClick={() => edit([{ op: 'remove', path }])}
        />
      </Row>
      {valueAt([...path, 'material']) === undefined && (
        <Field
          title="Permittivity"
          label={`${name} permittivity`}
          path={[...path, 'permittivity']}
        />
      )}
      <Row title="Thickness" mistake={mistakeAt([...path, 'thickness'])}>
        <Thickness index={index} />
      </Row>
    </>
  );
}

/** The parts from which synthesis may build a stack. */
export function SynthesisForm(): JSX.Element {
  const kinds = listAt(SHEETS);
  const toggle = (kind: string, on: boolean): void => {
    const chosen = on ? [...kinds, kind] : kinds.filter((other) => other !== kind);
    edit(assign(SHEETS, chosen.length > 0 ? chosen : undefined));
  };
  const count = listAt(SLABS).length;
  return (
    <Section title="Parts for synthesis">
      <Row title="Sheets" mistake={mistakeAt(SHEETS)}>
        <div class="toggles">
          <Toggle
            on={kinds.length === 0}
            label="Automatic: patches and grids, and shapes where the mask calls for them"
            onToggle={(on) => edit(assign(SHEETS, on ? undefined : Object.keys(SHEET_KINDS)))}
          >
            Automatic
          </Toggle>
          {[...Object.keys(SHEET_KINDS), ...SHAPE_FAMILIES].map((kind) => (
            <Toggle key={kind} on={kinds.includes(kind)} onToggle={(on) => toggle(kind, on)}>
              {capitalized(kind).replace('-', ' ')}
            </Toggle>
          ))}
        </div>
      </Row>
      <Field title="Most sheets" path={['synthesis', 'maxSheets']} />
      <Field title="Min margin" path={['synthesis', 'minMargin']} unit="dB" placeholder="0 dB" />
      {FOIL_FIELDS.map(([key, title, placeholder, unit]) => (
        <Field
          key={key}
          title={title}
          path={[...METAL, key]}
          unit={unit}
          placeholder={placeholder}
        />
      ))}
      {Array.from({ length: count }, (_, index) => (
        <SlabChoice key={index} index={index} />
      ))}
      <div class="add-layer">
        <Button icon={Plus} onClick={() => edit([insert(SLABS, count, { material: 'RO4003C' })])}>
          Slab material
        </Button>
      </div>
    </Section>
  );
}
