import type { Layer, SheetKind } from '@fss-stack/core';
import { isDispersive, layerName, SHEET_KINDS } from '@fss-stack/core/internal';
import type { SheetDefinition } from '@fss-stack/core/internal';
import { formatQuantity } from '@fss-stack/formats';
import { capitalized, layerWords } from '@fss-stack/formats/internal';
import { batch, useComputed } from '@preact/signals';
import { ArrowDown, ArrowUp, Plus, Trash2, TriangleAlert } from 'lucide-preact';
import type { JSX } from 'preact';
import { Field, Row, Section } from '../controls/field.js';
import { Button, IconButton } from '../controls/widgets.js';
import { edit, insert, keysAt, listAt, mistakeAt, valueAt } from '../state/edits.js';
import { spell, toTyped } from '../state/numbers.js';
import { liveStack, outdated } from '../state/results.js';
import { selectedLayer, selectedShape, shapeGallery } from '../state/view.js';
import { isRecord } from '../storage/work.js';
import { CircuitFields, Loads } from './loads.js';
import { materialAt, MaterialSelect, MediumChoice, MediumFields } from './materials.js';
import { PatternFields } from './pattern-fields.js';
import { DimensionField, Dimensions, labelOf, spec } from './variables.js';
import type { DimensionSpec, FormPlace } from './variables.js';

/** All that the form knows about one kind of layer. */
interface LayerKind {
  readonly title: string;
  readonly Form: (props: FormPlace) => JSX.Element;
  /** The fields of a new one. */
  readonly fresh?: () => object;
  /** Asks the user for those fields. A kind with neither comes from a dropped file. */
  readonly choose?: () => void;
}

const RATIO = spec('ratio', 'Ratio', 'r', 'number');

/** The fields of the last layer that has this one, of any kind or of the one given. */
export function lastWith(key: string, kind?: Kind): Readonly<Record<string, unknown>> | undefined {
  const fields = listAt(['layers']).flatMap((layer) =>
    isRecord(layer) ? (kind ? [layer[kind]] : Object.values(layer)) : [],
  );
  return fields.filter(isRecord).findLast((each) => each[key] !== undefined);
}

/** What every sheet has, whatever it draws. A field that needs another appears with it. */
function MetalFields(form: FormPlace): JSX.Element {
  const hasAny = (...keys: string[]): boolean => keysAt(form.at).some((key) => keys.includes(key));
  const foil = (key: string, title: string, symbol: string, placeholder: string): DimensionSpec => {
    return { ...spec(key, title, symbol, 'length'), unit: 'um', placeholder };
  };
  const losses = [
    { ...spec('resistance', 'Resistance', 'R', 'resistance'), placeholder: 'ohm per square' },
    {
      ...spec('conductivity', 'Conductivity', 'sigma', 'conductivity'),
      unit: 'S/m',
      placeholder: 'perfect',
    },
    ...(hasAny('conductivity', 'roughness')
      ? [foil('roughness', 'Roughness', 'Rq', 'smooth')]
      : []),
  ];
  const fill = [...form.at, 'fill'];
  return (
    <>
      <DimensionField
        {...form}
        spec={foil('thickness', 'Thickness', 'tm', 'none, or 35 um, 1 oz')}
      />
      {hasAny('thickness', 'fill') && (
        <MediumChoice title="Fill" label={labelOf(form, 'fill')} path={fill}>
          <MediumFields at={fill} layer={form.layer} owner="fill" />
        </MediumChoice>
      )}
      <Dimensions {...form} specs={losses} />
      <Field title="Shift" path={[...form.at, 'shift']} list="always" placeholder="0; 0 periods" />
      <Loads {...form} />
    </>
  );
}

function shapedSheet({ shaped }: SheetDefinition): LayerKind {
  return {
    title: shaped.title,
    choose: () => (shapeGallery.value = { name: shaped.name }),
    Form: (form) => (
      <>
        <PatternFields {...form} />
        <MetalFields {...form} />
      </>
    ),
  };
}

function sheet({ title, sizeKeys, sizeSymbols }: SheetDefinition): LayerKind {
  const lengths = sizeKeys.map((key, at) => spec(key, capitalized(key), sizeSymbols[at], 'length'));
  return {
    title,
    fresh: () => ({ period: [lastWith('period')?.period ?? '3 mm'].flat()[0], ratio: 0.7 }),
    Form: (form) => {
      const given = lengths.filter((size) => keysAt(form.at).includes(String(size.key)));
      const sizes =
        given.length === 0 || keysAt(form.at).includes('ratio') ? [RATIO, ...given] : given;
      const specs = [spec('period', 'Period', 'D', 'length'), ...sizes];
      return (
        <>
          <Dimensions {...form} specs={specs} />
          <MetalFields {...form} />
        </>
      );
    },
  };
}

function SlabForm(form: FormPlace): JSX.Element {
  const stock = materialAt(form.at)?.stockThicknesses;
  return (
    <>
      <Row title="Material" mistake={mistakeAt([...form.at, 'material'])}>
        <MaterialSelect path={form.at} label={labelOf(form, 'material')} />
      </Row>
      <DimensionField
        {...form}
        spec={{ ...spec('thickness', 'Thickness', 'h', 'length'), stock }}
      />
      <MediumFields {...form} />
    </>
  );
}

function TouchstoneForm({ at }: FormPlace): JSX.Element {
  return (
    <>
      <Field title="File" path={[...at, 'file']} />
      <Field title="Ports" path={[...at, 'ports']} list="always" placeholder="from the file" />
      <Field title="Normalisation" path={[...at, 'normalization']} placeholder="from the file" />
    </>
  );
}

const SHEET_FORMS = Object.fromEntries([
  ...Object.entries(SHEET_KINDS).map(([kind, definition]) => [kind, sheet(definition)]),
  ...Object.values(SHEET_KINDS).map((each) => [each.shaped.name, shapedSheet(each)]),
]) as Record<SheetKind | SheetDefinition['shaped']['name'], LayerKind>;

const LAYER_KINDS: Readonly<Record<Kind, LayerKind>> = {
  ...SHEET_FORMS,
  slab: {
    title: 'Slab',
    Form: SlabForm,
    fresh: () => lastWith('thickness', 'slab') ?? { thickness: '0.508 mm', material: 'RO4003C' },
  },
  lumped: {
    title: 'Lumped',
    Form: CircuitFields,
    fresh: () => ({ topology: 'series', inductance: '1 nH', capacitance: '0.1 pF' }),
  },
  touchstone: { title: 'Data', Form: TouchstoneForm },
};

/** A layer's main figures, in a few words. */
function summarize(layer: Layer): string {
  switch (layer.kind) {
    case 'slab':
      return `${spell(layer.thickness, 'length')} · ${layer.material ?? (isDispersive(layer) ? 'dispersive' : `ε ${spell(layer.permittivity, 'number')}`)}`;
    case 'lumped':
      return (['resistance', 'inductance', 'capacitance'] as const)
        .flatMap((key) => (layer[key] === undefined ? [] : spell(layer[key], key, { digits: 3 })))
        .join(' · ');
    case 'touchstone':
      return layer.source;
    default:
      return [
        `D ${spell(layer.period, 'length')}`,
        layer.pattern ? layerWords(layer, 'mm').sizes[1] : `ratio ${layer.ratio.toFixed(3)}`,
        layer.loads?.length && `${layer.loads.length} load${layer.loads.length > 1 ? 's' : ''}`,
        layer.thickness && formatQuantity(layer.thickness, 'length'),
      ]
        .filter(Boolean)
        .join(' · ');
  }
}

type Kind = ReturnType<typeof layerName>;

const KINDS = Object.keys(LAYER_KINDS) as Kind[];

function kindAt(index: number): Kind | undefined {
  return KINDS.find((kind) => keysAt(['layers', index]).includes(kind));
}

/** Adds a layer below the open one, with a slab wherever two sheets would otherwise touch. */
export function addLayer(kind: Kind, fields: object): void {
  const count = listAt(['layers']).length;
  const index = Math.min((selectedLayer.value ?? count) + 1, count);
  const touches = (neighbour: number): boolean => {
    if (kind === 'slab') return false;
    if (neighbour === count) return valueAt(['exit']) === 'ground';
    return neighbour >= 0 && kindAt(neighbour) !== 'slab';
  };
  const spacer = { slab: LAYER_KINDS.slab.fresh?.() };
  const above = touches(index - 1) ? [spacer] : [];
  const added = [...above, { [kind]: fields }, ...(touches(index) ? [spacer] : [])];
  batch(() => {
    edit(
      count === 0
        ? [{ op: 'set', path: ['layers'], value: added }]
        : added.map((layer, i) => insert(['layers'], index + i, layer)),
    );
    selectedLayer.value = index + above.length;
  });
}

/** The rows are rebuilt when the layers change places, so the focus has to be carried over. */
function refocus(...selectors: string[]): void {
  requestAnimationFrame(() => {
    const found = selectors.map((selector) => document.querySelector<HTMLElement>(selector));
    found.find((element) => element)?.focus();
  });
}

function LayerTools({ index }: { index: number }): JSX.Element {
  const path = ['layers', index];
  const count = listAt(['layers']).length;
  const move = (to: number): void => {
    edit([{ op: 'move', path, to }]);
    selectedLayer.value = to;
    const button = `.layer.open > .layer-head .icon:nth-of-type(${to < index ? 2 : 3}):enabled`;
    refocus(button, '.layer.open .layer-name');
  };
  const remove = (): void => {
    edit([{ op: 'remove', path }]);
    selectedLayer.value = undefined;
    refocus(`.layer:nth-child(${index + 1}) .layer-name`, '.add-layer button');
  };
  return (
    <>
      <IconButton
        icon={ArrowUp}
        label="Move up"
        disabled={index === 0}
        onClick={() => move(index - 1)}
      />
      <IconButton
        icon={ArrowDown}
        label="Move down"
        disabled={index === count - 1}
        onClick={() => move(index + 1)}
      />
      <IconButton icon={Trash2} label="Remove layer" onClick={remove} />
    </>
  );
}

/** The layer's figures, or the file's own words while the file has no stack to give. */
function summaryOf(index: number): string {
  const kind = kindAt(index);
  const layer = outdated.value ? undefined : liveStack.value?.layers[index];
  if (layer && layerName(layer) === kind) return summarize(layer);
  const fields = kind && valueAt(['layers', index, kind]);
  return isRecord(fields) ? Object.values(fields).map(toTyped).join(' · ') : '';
}

function LayerRow({ index }: { index: number }): JSX.Element {
  const kind = kindAt(index);
  const summary = useComputed(() => summaryOf(index));
  const open = selectedLayer.value === index;
  const mistake = mistakeAt(['layers', index]);
  const Form = kind && LAYER_KINDS[kind].Form;
  return (
    <li class={`layer ${open ? 'open' : ''}`}>
      <div class="layer-head">
        <button
          type="button"
          class="layer-name"
          aria-expanded={open}
          title={mistake}
          onClick={() => {
            selectedLayer.value = open ? undefined : index;
            selectedShape.value = 0;
          }}
        >
          <span class="layer-number">{index + 1}</span>
          <span class={`layer-glyph ${kind}`} />
          <span class="layer-kind">{kind ? LAYER_KINDS[kind].title : 'Unknown'}</span>
          {!open && <span class="layer-summary">{summary}</span>}
          {mistake && (
            <TriangleAlert class="missed" size={14} role="img" aria-label="has a mistake" />
          )}
        </button>
        {open && <LayerTools index={index} />}
      </div>
      {open && Form && (
        <div class="layer-form">
          <Form at={['layers', index, kind]} layer={index} />
        </div>
      )}
    </li>
  );
}

export function Layers(): JSX.Element {
  return (
    <Section title="Layers" tools={<span class="quiet">from the incident side</span>}>
      <ol class="layers">
        {listAt(['layers']).map((_, index) => (
          <LayerRow key={index} index={index} />
        ))}
      </ol>
      <div class="add-layer" role="group" aria-label="Add a layer">
        {KINDS.map((kind) => {
          const { title, fresh, choose } = LAYER_KINDS[kind];
          const add = fresh ? (): void => addLayer(kind, fresh()) : choose;
          return (
            add && (
              <Button key={kind} icon={Plus} onClick={add}>
                {title}
              </Button>
            )
          );
        })}
      </div>
    </Section>
  );
}
