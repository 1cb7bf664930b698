import { useState } from "preact/hooks";
import { consume } from "../state/events";

/** Buttons that are one stop for Tab, and are gone through with the arrow keys. */
export function useRovingFocus(count: number): {
  onKeyDown(event: KeyboardEvent): void;
  item(index: number): { tabIndex: number; onFocus(): void };
} {
  const [focused, setFocused] = useState(0);
  return {
    onKeyDown(event) {
      const step = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 }[event.key];
      if (!step) return;
      consume(event);
      const buttons = (event.currentTarget as HTMLElement).querySelectorAll("button");
      buttons[focused + step]?.focus();
    },
    item: (index) => ({
      tabIndex: index === Math.min(focused, count - 1) ? 0 : -1,
      onFocus: () => setFocused(index),
    }),
  };
}
