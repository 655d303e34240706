// The form of a `metal` or `slots` layer. The fields of each shape follow from core's table.
import { isSheet, latticeOf, type Point } from '@fss-stack/core';
import { plane, type ShapeKey } from '@fss-stack/core/internal';
import { capitalized, LATTICE_ANGLES } from '@fss-stack/formats/internal';
import { ArrowUp, Link2, Link2Off, Plus, Trash2, TriangleAlert, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { Field, PathBox, Row } from '../controls/field.js';
import { Button, IconButton, Select, Toggle } from '../controls/widgets.js';
import { assign, edit, insert, keysAt, listAt, mistakeAt, valueAt } from '../state/edits.js';
import { literal, spell, toTyped, unitOf } from '../state/numbers.js';
import { overview } from '../state/results.js';
import { selectedShape, shapeGallery } from '../state/view.js';
import { definitionOf, fieldOf, spellKey, type ShapeKeys } from './new-shapes.js';
import { DimensionField, type DimensionSpec, type FormPlace } from './variables.js';

/** A pattern of pixels has thousands of shapes, and an outline hundreds of points. They belong in the text. */
const MOST_SHAPES_SHOWN = 24;
const MOST_POINTS_SHOWN = 24;
/** In metres. */
export const FIRST_PERIOD = 0.01;
/** The first range of a freed length stops at this share of the period, short of the next cell. */
const LONGEST_SHARE = 0.98;
/** How far each way the first range of a freed position reaches, in periods, and of an angle, in degrees. */
export const POSITION_REACH = 0.25;
const ANGLE_REACH = 30;

/** The lengths of a layer's lattice vectors, as they were when the design last had no mistake. */
export function periodsOf(layer: number): number[] {
  const sheet = overview.value?.stack?.layers[layer];
  return sheet && isSheet(sheet) ? latticeOf(sheet).map(plane.norm) : [FIRST_PERIOD];
}

function angleSpec(key: string, title: string): DimensionSpec {
  return { key, title, symbol: key, dimension: 'angle', placeholder: '0 deg', reach: ANGLE_REACH };
}

export function Pair({
  spec,
  tool,
  ...place
}: FormPlace & { spec: DimensionSpec; tool?: JSX.Element }): JSX.Element {
  const fields = ['x', 'y'].map((axis, key) => (
    <DimensionField
      key={axis}
      {...place}
      at={[...place.at, spec.key]}
      spec={{ ...spec, key, title: `${spec.title} ${axis}`, symbol: spec.symbol + axis }}
      tool={key === 0 ? tool : undefined}
    />
  ));
  return <>{fields}</>;
}

/** One length, or one for each of x and y, with a button that goes from either to the other. */
export function Size({ spec, ...place }: FormPlace & { spec: DimensionSpec }): JSX.Element {
  const path = [...place.at, spec.key];
  const written = valueAt(path);
  const isPair = Array.isArray(written);
  const name = [place.owner, spec.title.toLowerCase()].filter(Boolean).join(' ');
  const tool = (
    <IconButton
      icon={isPair ? Link2Off : Link2}
      label={isPair ? `Make the ${name} the same along x and y` : `Give the ${name} an x and a y`}
      disabled={written === undefined}
      onClick={() => edit(assign(path, isPair ? written[0] : [written, written]))}
    />
  );
  return isPair ? (
    <Pair {...place} spec={spec} tool={tool} />
  ) : (
    <DimensionField {...place} spec={spec} tool={tool} />
  );
}

function Points({ at, layer, owner, least }: FormPlace & { least: number }): JSX.Element {
  const points = listAt(at);
  if (points.length > MOST_POINTS_SHOWN) {
    return (
      <Row title="Points" mistake={mistakeAt(at)}>
        <span class="quiet">{points.length}, in the text</span>
      </Row>
    );
  }
  const pointAt = (index: number): Point => {
    const [x = 0, y = 0] = listAt([...at, index % points.length]).map((v) => literal(v, 'length'));
    return [x, y];
  };
  const addAfter = (index: number): void => {
    const middle = plane.times(plane.plus(pointAt(index), pointAt(index + 1)), 0.5);
    edit([
      insert(
        at,
        index + 1,
        middle.map((value) => spell(value, 'length')),
      ),
    ]);
  };
  const rows = points.map((_, index) => {
    const name = `${owner} point ${index + 1}`;
    return (
      <Row key={index} title={`Point ${index + 1}`} mistake={mistakeAt([...at, index])}>
        {['x', 'y'].map((axis, i) => (
          <PathBox
            key={axis}
            label={`layer ${layer + 1} ${name} ${axis}`}
            path={[...at, index, i]}
            unit={unitOf('length')}
          />
        ))}
        <IconButton
          icon={Plus}
          label={`Add a point after ${name}`}
          onClick={() => addAfter(index)}
        />
        <IconButton
          icon={X}
          label={`Remove ${name}`}
          disabled={points.length <= least}
          onClick={() => edit([{ op: 'remove', path: [...at, index] }])}
        />
      </Row>
    );
  });
  return <>{rows}</>;
}

interface KeysProps extends FormPlace {
  readonly keys: ShapeKeys;
  /** The typical values of these keys, for a period of 1. */
  readonly example: unknown;
  /** The key of the group that holds them. */
  readonly group?: string;
}

function KeyField(props: KeysProps & { name: string; shapeKey: ShapeKey }): JSX.Element {
  const { at, layer, owner, name, shapeKey: key, group } = props;
  const [place, path] = [{ at, layer, owner }, [...at, name]];
  const title = capitalized(group ? `${group} ${name}` : name);
  const spec: DimensionSpec = {
    key: name,
    title,
    symbol: group ? group + capitalized(name) : name,
    dimension: 'length',
    placeholder: key.optional ? 'none' : undefined,
    most: LONGEST_SHARE * Math.max(...periodsOf(layer)),
  };
  switch (key.type) {
    case 'length':
      return <DimensionField {...place} spec={spec} />;
    case 'size':
      return <Size {...place} spec={spec} />;
    case 'points':
      return <Points {...place} at={path} least={key.min} />;
    case 'count': {
      const label = `layer ${layer + 1} ${owner} ${name}`;
      return (
        <Field title={title} label={label} path={path} placeholder={`${key.min} to ${key.max}`} />
      );
    }
    case 'group': {
      const [given, example] = [valueAt(path) !== undefined, fieldOf(props.example, name)];
      const fresh = (): unknown => spellKey(key, example, Math.min(...periodsOf(layer)));
      return (
        <>
          <Row title={title}>
            <Button onClick={() => edit(assign(path, given ? undefined : fresh()))}>
              {given ? 'Remove' : 'Add'} the {name}
            </Button>
          </Row>
          {given && <Keys {...place} at={path} keys={key.keys} example={example} group={name} />}
        </>
      );
    }
  }
}

function Keys(props: KeysProps): JSX.Element {
  const fields = Object.entries(props.keys).map(([name, key]) => (
    <KeyField key={name} {...props} name={name} shapeKey={key} />
  ));
  return <>{fields}</>;
}

function DrawingFields({ at, layer, owner }: FormPlace): JSX.Element {
  const fields = Object.entries({ file: '', layer: 'all', unit: 'from the file' }).map(
    ([key, placeholder]) => (
      <Field
        key={key}
        title={capitalized(key)}
        label={`layer ${layer + 1} ${owner} ${key}`}
        path={[...at, key]}
        placeholder={placeholder}
      />
    ),
  );
  return <>{fields}</>;
}

function Placement(place: FormPlace): JSX.Element {
  const path = [...place.at, 'at'];
  const reach = POSITION_REACH * Math.min(...periodsOf(place.layer));
  const spec: DimensionSpec = { key: 'at', title: 'At', symbol: '', dimension: 'length', reach };
  const centre = (
    <IconButton
      icon={X}
      label={`Centre ${place.owner}`}
      onClick={() => edit(assign(path, undefined))}
    />
  );
  return (
    <>
      {listAt(path).length === 2 ? (
        <Pair {...place} spec={spec} tool={centre} />
      ) : (
        <Field
          title="At"
          label={`layer ${place.layer + 1} ${place.owner} at`}
          path={path}
          unit={unitOf('length')}
          list="always"
          placeholder="0; 0"
        />
      )}
      <DimensionField {...place} spec={angleSpec('rotate', 'Rotate')} />
    </>
  );
}

function ShapeRow({ at, layer, index }: FormPlace & { index: number }): JSX.Element {
  const entry = [...at, index];
  const [name = 'unknown'] = keysAt(entry);
  const owner = listAt(at).length > 1 ? `${name} ${index + 1}` : name;
  const place = { at: [...entry, name], layer, owner };
  const definition = definitionOf(name);
  const open = selectedShape.value === index;
  const cut = [...place.at, 'cut'];
  const moveUp = (): void => {
    edit([{ op: 'move', path: entry, to: index - 1 }]);
    selectedShape.value = index - 1;
  };
  const remove = (): void => {
    edit(listAt(at).length > 1 ? [{ op: 'remove', path: entry }] : assign(at, []));
    selectedShape.value = 0;
  };
  return (
    <li class="shape">
      <div class="layer-head">
        <button
          type="button"
          class="layer-name"
          aria-expanded={open}
          title={mistakeAt(entry) ?? definition?.description}
          onClick={() => (selectedShape.value = open ? undefined : index)}
        >
          <span class="layer-kind">{capitalized(owner.replace('dxf', 'DXF'))}</span>
          {mistakeAt(entry) && (
            <TriangleAlert class="missed" size={14} role="img" aria-label="has a mistake" />
          )}
        </button>
        <Toggle
          on={valueAt(cut) === true}
          label={`Cut ${owner} from the shapes before it`}
          onToggle={(on) => edit(assign(cut, on || undefined))}
        >
          Cut
        </Toggle>
        <IconButton
          icon={ArrowUp}
          label={`Move ${owner} up`}
          disabled={index === 0}
          onClick={moveUp}
        />
        <IconButton icon={Trash2} label={`Remove ${owner}`} onClick={remove} />
      </div>
      {open && definition && (
        <Keys {...place} keys={definition.keys} example={definition.example} />
      )}
      {open && name === 'dxf' && <DrawingFields {...place} />}
      {open && <Placement {...place} />}
    </li>
  );
}

/** The angle with which a lattice of the user's own starts. */
const SKEW = '75 deg';

function LatticeFields(place: FormPlace): JSX.Element {
  const path = [...place.at, 'lattice'];
  const written = toTyped(valueAt(path)).toLowerCase() || 'rectangular';
  const named = Object.hasOwn(LATTICE_ANGLES, written);
  const choose = (name: string): void =>
    edit(assign(path, name === 'rectangular' ? undefined : name === 'skew' ? SKEW : name));
  return (
    <>
      <Size
        {...place}
        spec={{ key: 'period', title: 'Period', symbol: 'D', dimension: 'length' }}
      />
      <Row title="Lattice">
        <Select
          label={`layer ${place.layer + 1} lattice`}
          value={named ? written : 'skew'}
          options={['rectangular', 'triangular', 'skew'].map((name) => [name, name])}
          onChange={choose}
        />
      </Row>
      {!named && <DimensionField {...place} spec={angleSpec('lattice', 'Lattice angle')} />}
      <DimensionField {...place} spec={angleSpec('rotate', 'Rotate all')} />
    </>
  );
}

/** The lattice and the shapes of a `metal` or `slots` layer. */
export function PatternFields({ at, layer }: FormPlace): JSX.Element {
  const path = [...at, 'shapes'];
  const shapes = listAt(path);
  return (
    <>
      <LatticeFields at={at} layer={layer} />
      <ol class="shapes">
        {shapes.slice(0, MOST_SHAPES_SHOWN).map((_, index) => (
          <ShapeRow key={index} at={path} layer={layer} index={index} />
        ))}
        <li class="add-layer">
          <Button icon={Plus} onClick={() => (shapeGallery.value = { layer })}>
            Shape
          </Button>
          {shapes.length > MOST_SHAPES_SHOWN && (
            <span class="quiet">{shapes.length - MOST_SHAPES_SHOWN} more are in the text.</span>
          )}
        </li>
      </ol>
    </>
  );
}
