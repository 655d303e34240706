import type { JSX } from 'preact';

interface SelectProps<Value extends string> {
  readonly label: string;
  readonly value: Value;
  /** Each value, with the words that show it. */
  readonly options: readonly (readonly [Value, string])[];
  readonly disabled?: boolean;
  readonly onChange: (value: Value) => void;
}

export function Select<Value extends string>(props: SelectProps<Value>): JSX.Element {
  const { label, value, options, disabled, onChange } = props;
  // The file may name something that is not on offer, and the form must not hide that.
  const known = options.some(([option]) => option === value);
  return (
    <select
      aria-label={label}
      value={value}
      disabled={disabled}
      onChange={(event) => onChange(event.currentTarget.value as Value)}
    >
      {(known ? options : [[value, value], ...options]).map(([option, words]) => (
        <option key={option} value={option}>
          {words}
        </option>
      ))}
    </select>
  );
}
