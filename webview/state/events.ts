// What the page's handlers of keys and the mouse have in common.
export interface Modifiers {
  shiftKey?: boolean;
  ctrlKey?: boolean;
  metaKey?: boolean;
}

export function holdsCtrlOrCmd({ ctrlKey, metaKey }: Modifiers): boolean {
  return !!(ctrlKey || metaKey);
}

/** Keeps a key that the panel has used from VS Code's own shortcuts. */
export function consume(event: Event): void {
  event.preventDefault();
  event.stopPropagation();
}
