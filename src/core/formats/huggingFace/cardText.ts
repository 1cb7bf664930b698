// A dataset card is a README with YAML at its head. This much is known of it without a YAML parser.

export const CARD_NAME = "README.md";

/** The keys that an export keeps up to date. */
export const OWN_KEYS = ["configs", "dataset_info"];

/** It states nothing that an append would outdate, so it never has to be rewritten. */
export const FIRST_BODY = `
# Dataset card

Exported with Binary File Explorer. The metadata above lists the splits, the columns and the classes.

\`\`\`python
from datasets import load_dataset

dataset = load_dataset("path/to/this/folder")  # or its name on the Hub
\`\`\`

Describe the data, its source and its licence here. Later exports to this folder keep what you write.
`;

const HEAD = /^\uFEFF?\s*---[ \t]*\r?\n(.*?\n)??---[ \t]*(?:\r?\n|$)/s;

export function splitCard(text: string): { head: string; body: string } {
  const match = HEAD.exec(text);
  return { head: match?.[1] ?? "", body: text.slice(match?.[0].length ?? 0) };
}

/** Whether it holds nothing of the user's. */
export function isUneditedCard(text: string): boolean {
  const { head, body } = splitCard(text);
  const topLines = head.match(/^\S.*/gm) ?? [];
  return body === FIRST_BODY && topLines.every((line) => OWN_KEYS.includes(line.slice(0, -1)));
}

/** Whether its head names the data's files, columns or sizes. */
export function describesData(text: string): boolean {
  const lines = splitCard(text).head.split("\n");
  return lines.some((line) => OWN_KEYS.some((key) => line.startsWith(`${key}:`)));
}
