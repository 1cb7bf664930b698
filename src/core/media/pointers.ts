// Small files that stand in for content which was never downloaded.

/** No pointer of a known tool is longer. */
const LONGEST_POINTER = 1024;

const POINTERS = [
  {
    start: /^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\/v1\r?\n/,
    tool: "Git LFS",
    command: "git lfs pull",
  },
  { start: /^(\/|(\.\.\/)*\.git\/)annex\/objects\//, tool: "git-annex", command: "git annex get" },
];

/** What the file is and what fetches its content, if it is a pointer. `bytes` is all of it, or its start. */
export function describePointer(bytes: Uint8Array): string | undefined {
  if (bytes.length > LONGEST_POINTER) return undefined;
  const text = new TextDecoder().decode(bytes);
  const pointer = POINTERS.find(({ start }) => start.test(text));
  if (!pointer) return undefined;
  return `a ${pointer.tool} pointer, whose content was never downloaded: run \`${pointer.command}\``;
}
