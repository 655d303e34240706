// The fields of an R, L, C circuit, and the loads of a sheet.
import { isSheet, stackProblems, type Load, type Sheet } from '@fss-stack/core';
import { shortedLoads } from '@fss-stack/core/internal';
import { cutThrough } from '@fss-stack/formats/internal';
import { Plus, Trash2, TriangleAlert } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Row } from '../controls/field.js';
import { Button, IconButton, Select } from '../controls/widgets.js';
import { assign, edit, insert, listAt, mistakeAt, valueAt } from '../state/edits.js';
import { spell, toTyped } from '../state/numbers.js';
import { overview } from '../state/results.js';
import { Pair, periodsOf, POSITION_REACH, Size } from './pattern-fields.js';
import { Dimensions, labelOf, spec, type FormPlace } from './variables.js';

/** More loads than this belong in the text. */
const MOST_LOADS_SHOWN = 24;
/** The side of a new load that finds no place, in periods. */
const FIRST_SIZE = 0.05;
const FIRST_RESISTANCE = '100 ohm';

const ELEMENTS = [
  spec('resistance', 'Resistance', 'R', 'resistance'),
  spec('inductance', 'Inductance', 'L', 'inductance'),
  spec('capacitance', 'Capacitance', 'C', 'capacitance'),
];

/** A key with a few fixed words, the first of which is its default. */
function Choice(props: FormPlace & { name: string; title: string; words: string[] }): JSX.Element {
  const { at, name, title, words } = props;
  const path = [...at, name];
  return (
    <Row title={title} mistake={mistakeAt(path)}>
      <Select
        label={labelOf(props, title)}
        value={toTyped(valueAt(path)) || words[0]}
        options={words.map((word) => [word, word])}
        onChange={(word) => edit(assign(path, word))}
      />
    </Row>
  );
}

export function CircuitFields(place: FormPlace): JSX.Element {
  return (
    <>
      <Choice {...place} name="topology" title="Topology" words={['series', 'parallel']} />
      <Dimensions {...place} specs={ELEMENTS} />
    </>
  );
}

type Placement = Pick<Load, 'at' | 'size' | 'along'>;

/** A free place on the x axis: across the narrowest gap or in the narrowest trace that takes a load. */
function freePlace(given: Sheet): Placement | undefined {
  const sheet: Sheet = { ...given, shift: undefined };
  const { start, lengths } = cutThrough(sheet);
  let from = start;
  const places = lengths.map((length, index): Placement => {
    from += length;
    return { at: [from - length / 2, 0], size: [length, length], along: index % 2 ? 'x' : 'y' };
  });
  const air = { permittivity: 1 };
  const fits = (place: Placement): boolean => {
    const loads = [
      ...(sheet.loads ?? []),
      { ...place, topology: 'series', resistance: 1 } as const,
    ];
    const loaded = { ...sheet, loads };
    const problems = stackProblems({ incident: air, exit: air, layers: [loaded] });
    return problems.length === 0 && !shortedLoads(loaded).includes(loads.length - 1);
  };
  return places
    .sort((a, b) => a.size[0] - b.size[0])
    .slice(0, MOST_LOADS_SHOWN)
    .find(fits);
}

function freshLoad(layer: number): object {
  const sheet = overview.value?.stack?.layers[layer];
  const side = FIRST_SIZE * Math.min(...periodsOf(layer));
  const place = sheet && isSheet(sheet) ? freePlace(sheet) : undefined;
  const { at, size, along } = place ?? { at: [0, 0], size: [side, side], along: 'x' };
  // To the nanometre, which drops what rounding leaves of a zero.
  const length = (metres: number): unknown =>
    spell(Number(metres.toFixed(9)), 'length', { digits: 7 });
  return { at: at.map(length), size: size.map(length), along, resistance: FIRST_RESISTANCE };
}

function LoadFields(place: FormPlace): JSX.Element {
  const reach = POSITION_REACH * Math.min(...periodsOf(place.layer));
  return (
    <>
      <Pair {...place} spec={{ ...spec('at', 'At', '', 'length'), reach }} />
      <Size {...place} spec={spec('size', 'Size', 'size', 'length')} />
      <Choice {...place} name="along" title="Along" words={['x', 'y']} />
      <CircuitFields {...place} />
    </>
  );
}

export function Loads({ at, layer }: FormPlace): JSX.Element {
  const path = [...at, 'loads'];
  const count = listAt(path).length;
  const [open, setOpen] = useState<number | undefined>(count === 1 ? 0 : undefined);
  const add = (): void => {
    edit([insert(path, count, freshLoad(layer))]);
    setOpen(count);
  };
  const rows = Array.from({ length: Math.min(count, MOST_LOADS_SHOWN) }, (_, index) => {
    const [entry, owner] = [[...path, index], `load ${index + 1}`];
    const mistake = mistakeAt(entry);
    const values = ELEMENTS.map(({ key }) => toTyped(valueAt([...entry, key]))).filter(Boolean);
    const remove = (): void => {
      edit([{ op: 'remove', path: count > 1 ? entry : path }]);
      setOpen(undefined);
    };
    return (
      <li key={index} class="shape">
        <div class="layer-head">
          <button
            type="button"
            class="layer-name"
            aria-expanded={open === index}
            title={mistake}
            onClick={() => setOpen(open === index ? undefined : index)}
          >
            <span class="layer-kind">Load {index + 1}</span>
            {open !== index && <span class="layer-summary">{values.join(' · ')}</span>}
            {mistake && (
              <TriangleAlert class="missed" size={14} role="img" aria-label="has a mistake" />
            )}
          </button>
          <IconButton icon={Trash2} label={`Remove ${owner}`} onClick={remove} />
        </div>
        {open === index && <LoadFields at={entry} layer={layer} owner={owner} />}
        {open === index && <p class="mistake">{mistakeAt(entry, 'exactly')}</p>}
      </li>
    );
  });
  return (
    <ol class="shapes loads">
      {rows}
      <li class="add-layer">
        <Button icon={Plus} onClick={add}>
          Load
        </Button>
        {count > MOST_LOADS_SHOWN && (
          <span class="quiet">{count - MOST_LOADS_SHOWN} more are in the text.</span>
        )}
      </li>
    </ol>
  );
}
