// Which files a card's config loads.
import { escapeRegex } from "../../base/glob";
import type { CardConfig } from "./cardYaml";

/** The globs of each split. */
export type Globs = Map<string, string[]>;

const GLOB_PIECES: Record<string, string | undefined> = {
  "**/": "(?:.*/)?",
  "**": ".*",
  "*": "[^/]*",
  "?": "[^/]",
};

/** Globs as `datasets` reads them, which is not as Spark does. */
export function matcher(globs: string[], folder = ""): (file: { name: string }) => boolean {
  const toRegex = (piece: string): string =>
    GLOB_PIECES[piece] ?? (piece.length > 1 ? piece.replace("[!", "[^") : escapeRegex(piece));
  const choices = globs.map((glob) =>
    `${folder}/${glob}`
      .replace(/^(\.?\/)+|(?<=\/)(\.?\/)+/g, "")
      .replace(/\*\*\/?|\[[^\]\\]+\]|./gs, toRegex),
  );
  const regex = new RegExp(`^(?:${choices.join("|")})$`, "s");
  return ({ name }) => regex.test(name);
}

export function globsOf({ data_files: stated = [] }: CardConfig): Globs {
  const globs: Globs = new Map();
  for (const each of [stated].flat()) {
    const { split, path } = typeof each === "string" ? { split: "train", path: each } : each;
    globs.set(String(split), [globs.get(String(split)) ?? [], path].flat());
  }
  return globs;
}
