import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';

interface Options<Value> {
  label: string;
  options: (readonly [text: string, value: Value])[];
  chosen: Value | undefined;
  onChoose: (value: Value) => void;
}

/** A row of buttons of which one is pressed. */
export const Choice = <Value,>({ label, options, chosen, onChoose }: Options<Value>) => (
  <div class="choice" role="group" aria-label={label}>
    {options.map(([text, value]) => (
      <button type="button" aria-pressed={value === chosen} onClick={() => onChoose(value)}>
        {text}
      </button>
    ))}
  </div>
);

export const Select = ({ label, options, chosen, onChoose }: Options<string>) => (
  <label>
    {label}
    <select aria-label={label} value={chosen} onChange={(event) => onChoose(event.currentTarget.value)}>
      {options.map(([text, value]) => (
        <option value={value}>{text}</option>
      ))}
    </select>
  </label>
);

interface DateProps {
  label: string;
  value: string;
  min: string;
  max: string;
  onChoose: (date: string) => void;
}

/** A half-typed date is often a date too, so a typed one is chosen only on Enter or on leaving the field. */
export function DateInput({ label, onChoose, value, ...bounds }: DateProps) {
  const [typed, setTyped] = useState<string>();
  function choose({ validity, value: date }: HTMLInputElement): void {
    setTyped(undefined);
    if (validity.valid && date !== value) onChoose(date);
  }
  return (
    <label>
      {label}
      <input
        type="date"
        required
        {...bounds}
        value={typed ?? value}
        onKeyDown={({ key, currentTarget }) =>
          key === 'Enter' ? choose(currentTarget) : /^\d$/.test(key) && setTyped(currentTarget.value)
        }
        onChange={({ currentTarget }) =>
          typed === undefined ? choose(currentTarget) : setTyped(currentTarget.value)
        }
        onBlur={({ currentTarget }) => typed !== undefined && choose(currentTarget)}
      />
    </label>
  );
}

/** One that is truly disabled would lose the keyboard's focus. */
export const Button = ({
  label,
  onClick,
  children,
}: {
  label?: string;
  onClick: false | undefined | (() => void);
  children: ComponentChildren;
}) => (
  <button
    type="button"
    class="button"
    aria-label={label}
    aria-disabled={!onClick}
    onClick={onClick || undefined}
  >
    {children}
  </button>
);

export const Swatch = ({ color }: { color: string }) => <span class="swatch" style={{ background: color }} />;

export const Section = ({
  id,
  title,
  lead,
  children,
}: {
  id: string;
  title: string;
  lead: string;
  children: ComponentChildren;
}) => (
  <section id={id}>
    <h2>{title}</h2>
    <p class="lead">{lead}</p>
    {children}
  </section>
);

export const Warnings = ({ texts }: { texts: (string | undefined)[] }) => (
  <>{texts.map((text) => text && <p class="warning">{text}</p>)}</>
);

export const Headline = ({ value, unit }: { value: string; unit: string }) => (
  <p class="headline">
    <b>{value}</b> <span class="note">{unit}</span>
  </p>
);

/** It goes with its card, so it hands the focus to their section. */
export const Remove = ({ name, onClick }: { name: string; onClick: () => void }) => (
  <button
    type="button"
    class="remove"
    aria-label={`Remove ${name}`}
    onClick={({ currentTarget }) => (
      currentTarget.closest('section')!.focus({ preventScroll: true }),
      onClick()
    )}
  />
);
