import type { Signal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { useId } from 'preact/hooks';

interface TabsProps<Key extends string> {
  readonly label: string;
  readonly current: Signal<Key>;
  readonly tabs: readonly (readonly [Key, string])[];
  /** Shown at the far end of the row of tabs. */
  readonly tools?: ComponentChildren;
  /** The current tab's content. */
  readonly children: ComponentChildren;
}

/** Tabs as the WAI-ARIA pattern has them: one stop for Tab, and arrows between them. */
export function Tabs<Key extends string>(props: TabsProps<Key>): JSX.Element {
  const { label, current, tabs, tools, children } = props;
  const id = useId();
  const step = (event: KeyboardEvent): void => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!by) return;
    const index = tabs.findIndex(([key]) => key === current.value);
    [current.value] = tabs[(index + by + tabs.length) % tabs.length];
    document.getElementById(`${id}-${current.value}`)?.focus();
  };
  return (
    <>
      <div class="bar">
        <div role="tablist" aria-label={label} onKeyDown={step}>
          {tabs.map(([key, words]) => (
            <button
              key={key}
              id={`${id}-${key}`}
              type="button"
              role="tab"
              aria-selected={key === current.value}
              aria-controls={id}
              tabIndex={key === current.value ? 0 : -1}
              onClick={() => (current.value = key)}
            >
              {words}
            </button>
          ))}
        </div>
        {tools}
      </div>
      <div id={id} role="tabpanel" aria-labelledby={`${id}-${current.value}`}>
        {children}
      </div>
    </>
  );
}
