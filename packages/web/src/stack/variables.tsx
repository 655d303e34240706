import type { FieldPath } from '@fss-stack/formats';
import { formatFieldPath } from '@fss-stack/formats/internal';
import { Lock, Trash2 } from 'lucide-preact';
import type { JSX } from 'preact';
import type { FreeVariable } from '../compute/outline.js';
import { IconButton } from '../controls/buttons.js';
import { PathBox, Row, Section } from '../controls/field.js';
import { assign, edit, keysAt, mistakeAt, valueAt } from '../state/edits.js';
import { outline } from '../state/results.js';
import { isRecord } from '../storage/work.js';
import { fixedAt, isUsed, rangeAbout } from './freedom.js';
import { Slider } from './slider.js';

/** The free variable that is defined at a path. */
export function variableAt(path: FieldPath): FreeVariable | undefined {
  if (!isRecord(valueAt(path))) return undefined;
  const field = formatFieldPath(path);
  return outline.value?.variables.find((variable) => formatFieldPath(variable.path) === field);
}

function Named({ name }: { name: string }): JSX.Element {
  const path = ['variables', name];
  const variable = variableAt(path);
  const used = isUsed(name);
  if (variable && used) return <Slider key="free" variable={variable} title={name} />;
  const fixed = fixedAt(path);
  return (
    <Row title={name} mistake={mistakeAt(path)}>
      {isRecord(valueAt(path)) ? (
        <span class="quiet grow">{used ? 'a range' : 'not used'}</span>
      ) : (
        <PathBox label={`${name} value`} path={path} unit={fixed?.unit} />
      )}
      {used ? (
        <IconButton
          icon={Lock}
          label={`Free ${name}`}
          disabled={!fixed}
          onClick={() => fixed && edit(assign(path, rangeAbout(fixed)))}
        />
      ) : (
        <IconButton
          icon={Trash2}
          label={`Remove the unused ${name}`}
          onClick={() => edit(assign(path, undefined))}
        />
      )}
    </Row>
  );
}

/** Such as `2 ratio`, for a range that stands inside the second layer. */
function inlineTitle({ path }: FreeVariable): string {
  return `${typeof path[1] === 'number' ? path[1] + 1 : path[0]} ${path.at(-1)}`;
}

export function Variables(): JSX.Element {
  const names = keysAt(['variables']);
  const inline = outline.value?.variables.filter((v) => v.inline && variableAt(v.path)) ?? [];
  const longest = Math.max(3, ...[...names, ...inline.map(inlineTitle)].map((name) => name.length));
  return (
    <Section title="Variables">
      <div class="variables" style={`--title:${Math.min(longest, 12) + 0.5}ch`}>
        {names.map((name) => (
          <Named key={name} name={name} />
        ))}
        {inline.map((variable) => (
          <Slider key={variable.name} variable={variable} title={inlineTitle(variable)} />
        ))}
      </div>
      {names.length + inline.length === 0 && (
        <p class="hint">Open a layer and unlock a dimension, to slide it or to optimise it.</p>
      )}
    </Section>
  );
}
