import type { FieldPath } from '@fss-stack/formats';
import type { ComponentChildren, JSX } from 'preact';
import { assign, edit, mistakeAt, valueAt } from '../state/edits.js';
import { fromTyped, listFromTyped, toTyped } from '../state/numbers.js';
import { TextBox } from './text-box.js';

interface PathBoxProps {
  readonly label: string;
  readonly path: FieldPath;
  /** For a bare number. */
  readonly unit?: string;
  readonly placeholder?: string;
  /** Whether the field takes a list, and whether one item must be a list too. */
  readonly list?: 'maybe' | 'always';
}

/** A text box on one field of the file. */
export function PathBox({ label, path, unit, placeholder, list }: PathBoxProps): JSX.Element {
  const commit = (typed: string): void => {
    const value = list ? listFromTyped(typed, unit) : fromTyped(typed, unit);
    edit(assign(path, list === 'always' && value !== undefined ? [value].flat() : value));
  };
  return (
    <TextBox
      label={label}
      value={toTyped(valueAt(path))}
      placeholder={placeholder}
      mistake={mistakeAt(path)}
      onCommit={commit}
    />
  );
}

interface RowProps {
  readonly title: string;
  readonly mistake?: string;
  readonly children: ComponentChildren;
}

/** A titled line of a form. Its controls carry their own accessible names. */
export function Row({ title, mistake, children }: RowProps): JSX.Element {
  return (
    <div class="row">
      <span class="row-title" title={title}>
        {title}
      </span>
      <div class="row-controls">{children}</div>
      {mistake && <p class="mistake">{mistake}</p>}
    </div>
  );
}

export function Field({
  title,
  ...box
}: Omit<PathBoxProps, 'label'> & { title: string; label?: string }): JSX.Element {
  return (
    <Row title={title} mistake={mistakeAt(box.path)}>
      <PathBox {...box} label={box.label ?? title} />
    </Row>
  );
}

interface SectionProps {
  readonly title: string;
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Section({ title, tools, children }: SectionProps): JSX.Element {
  return (
    <div class="section">
      <div class="section-head">
        <h2>{title}</h2>
        {tools}
      </div>
      {children}
    </div>
  );
}
