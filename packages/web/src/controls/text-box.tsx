import type { JSX } from 'preact';
import { useState } from 'preact/hooks';

/** A value of more characters than this may not fit its box. */
const LONG = 9;

interface TextBoxProps {
  /** The accessible name. */
  readonly label: string;
  readonly value: string;
  readonly placeholder?: string;
  readonly mistake?: string;
  readonly disabled?: boolean;
  readonly onCommit: (typed: string) => void;
}

/** A text box that commits on Enter or on leaving it. Escape puts the old value back. */
export function TextBox(props: TextBoxProps): JSX.Element {
  const { label, value, placeholder, mistake, disabled, onCommit } = props;
  const [typed, setTyped] = useState<string>();
  const commit = (words: string): void => {
    setTyped(undefined);
    if (words !== value) onCommit(words);
  };
  return (
    <input
      type="text"
      aria-label={label}
      aria-invalid={mistake !== undefined}
      title={mistake ?? (value.length > LONG ? value : undefined)}
      value={typed ?? value}
      placeholder={placeholder}
      disabled={disabled}
      spellcheck={false}
      autocomplete="off"
      data-typing={typed === undefined ? undefined : ''}
      onInput={(event) => setTyped(event.currentTarget.value)}
      onChange={(event) => commit(event.currentTarget.value)}
      onKeyDown={(event) => event.key === 'Escape' && setTyped(undefined)}
    />
  );
}
