// macOS stores `é` as `e` and an accent, while a keyboard types one character. Users mean the same by both.

/** The text as it is and, where they differ, composed and decomposed. */
export function accentForms(text: string): string[] {
  return [...new Set([text, text.normalize("NFC"), text.normalize("NFD")])];
}

/** The same for a glob. A class holds single characters, so a glob with one is never decomposed. */
export function globForms(glob: string): string[] {
  return /(^|[^\\])\[/.test(glob) ? [glob] : accentForms(glob);
}

/** Names with one loose form are the same to some disk. Only the disk can say whether they are to it. */
export function looseForm(name: string): string {
  return name.normalize("NFD").toLowerCase().toUpperCase();
}
