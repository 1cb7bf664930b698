// The only module that knows the toolkit, which is archived and may have to be replaced.
import {
  provideVSCodeDesignSystem,
  vsCodeBadge,
  vsCodeButton,
  vsCodeCheckbox,
  vsCodeProgressRing,
  vsCodeTextField,
} from "@vscode/webview-ui-toolkit";
import { createElement, type ComponentChildren, type JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

provideVSCodeDesignSystem().register(
  vsCodeBadge(),
  vsCodeButton(),
  vsCodeCheckbox(),
  vsCodeProgressRing(),
  vsCodeTextField(),
);

const TYPING_PAUSE_MS = 400;

function element(tag: string, props: object, ...children: ComponentChildren[]): JSX.Element {
  return createElement<object>(`vscode-${tag}`, props, ...children);
}

export function Icon({ name, slot }: { name: string; slot?: string }): JSX.Element {
  return <span class={`codicon codicon-${name}`} slot={slot} aria-hidden="true" />;
}

interface ButtonProps {
  label: string;
  onClick(): void;
  icon?: string;
  /** `icon` shows no text; `quiet` shows it without a background. */
  look?: "primary" | "secondary" | "quiet" | "icon";
  title?: string;
  disabled?: boolean;
}

export function Button({
  label,
  onClick,
  icon,
  look = "secondary",
  title,
  disabled = false,
}: ButtonProps): JSX.Element {
  const appearance = look === "quiet" ? "icon" : look;
  return element(
    "button",
    {
      appearance,
      disabled,
      "data-look": look,
      onClick() {
        if (!disabled) onClick();
      },
      title: title ?? (look === "icon" ? label : undefined),
      "aria-label": label,
    },
    icon && <Icon name={icon} slot={look === "icon" ? undefined : "start"} />,
    look !== "icon" && label,
  );
}

interface TextFieldProps {
  label: string;
  value: string;
  onCommit(value: string): void;
  placeholder?: string;
  /** Shown in the field in place of the label. */
  icon?: string;
  /** Only a screen reader gets the label. */
  unlabelled?: boolean;
  /** Commits at each key. */
  eager?: boolean;
}

/** Commits on Enter, on leaving, or when the typing pauses. */
export function TextField({
  label,
  value,
  onCommit,
  placeholder,
  icon,
  unlabelled,
  eager,
}: TextFieldProps): JSX.Element {
  const [draft, setDraft] = useState<string>();
  const timer = useRef<number | undefined>(undefined);
  const committed = useRef(value);
  useEffect(() => {
    committed.current = value;
  }, [value]);
  const commit = (text: string): void => {
    clearTimeout(timer.current);
    if (text === committed.current) return;
    committed.current = text;
    onCommit(text);
  };
  const textOf = (event: Event): string => (event.currentTarget as HTMLInputElement).value;
  return element(
    "text-field",
    {
      placeholder,
      value: draft ?? value,
      "data-label": icon || unlabelled ? "hidden" : "shown",
      onInput(event: Event) {
        const text = textOf(event);
        setDraft(text);
        clearTimeout(timer.current);
        if (eager) commit(text);
        else timer.current = window.setTimeout(() => commit(text), TYPING_PAUSE_MS);
      },
      onKeyDown(event: KeyboardEvent) {
        if (event.key === "Enter") commit(textOf(event));
      },
      onfocusout(event: Event) {
        commit(textOf(event));
        setDraft(undefined);
      },
    },
    label,
    icon && <Icon name={icon} slot="start" />,
  );
}

export function Checkbox({
  label,
  checked,
  onChange,
}: {
  label: string;
  checked: boolean;
  onChange(checked: boolean): void;
}): JSX.Element {
  // The element also reports the changes that we make ourselves, so only the user's own acts count.
  const toggle = (): void => onChange(!checked);
  return element(
    "checkbox",
    {
      checked,
      onClick: toggle,
      onKeyPress(event: KeyboardEvent) {
        if (event.key === " ") toggle();
      },
    },
    label,
  );
}

export function Badge({ children }: { children: ComponentChildren }): JSX.Element {
  return element("badge", {}, children);
}

export function Spinner({ label }: { label: string }): JSX.Element {
  return element("progress-ring", { "aria-label": label });
}
