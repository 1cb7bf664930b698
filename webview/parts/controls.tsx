// Controls that the toolkit lacks, or has with faults.
import type { ComponentChildren, JSX } from "preact";
import { Icon } from "./toolkit";

export function Toggle({
  label,
  icon,
  pressed,
  onToggle,
}: {
  label: string;
  icon: string;
  pressed: boolean;
  onToggle(): void;
}): JSX.Element {
  return (
    <button
      class="toggle"
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      onClick={onToggle}
    >
      <Icon name={icon} />
    </button>
  );
}

export function Select({
  label,
  value,
  choices,
  onChange,
}: {
  label: string;
  value: string;
  choices: [value: string, text: string][];
  onChange(value: string): void;
}): JSX.Element {
  return (
    <label class="labelled">
      <span>{label}</span>
      <select
        aria-label={label}
        value={value}
        onChange={(event) => onChange(event.currentTarget.value)}
      >
        {choices.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Chip({ text, onRemove }: { text: string; onRemove(): void }): JSX.Element {
  return (
    <span class="chip" title={text}>
      <span class="clipped">{text}</span>
      <button aria-label={`Remove ${text}`} onClick={onRemove}>
        <Icon name="close" />
      </button>
    </span>
  );
}

/** A link that opens more below its line. */
export function Disclosure({
  text,
  open,
  onToggle,
}: {
  text: string;
  open: boolean;
  onToggle(open: boolean): void;
}): JSX.Element {
  return (
    <button class="link" aria-expanded={open} onClick={() => onToggle(!open)}>
      {text}
      <Icon name={open ? "chevron-up" : "chevron-down"} />
    </button>
  );
}

export function Link({
  children,
  onClick,
}: {
  children: ComponentChildren;
  onClick(): void;
}): JSX.Element {
  return (
    <button class="link" onClick={onClick}>
      {children}
    </button>
  );
}
