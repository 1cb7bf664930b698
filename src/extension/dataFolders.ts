// Finds the folders of a workspace that are worth opening as a table.
import { opendir } from "node:fs/promises";
import path from "node:path";
import { extensionOf } from "../core/base/locations";
import { AUDIO_EXTENSIONS, IMAGE_EXTENSIONS } from "../core/media/kinds";

const DATA_EXTENSIONS = new Set([
  ...IMAGE_EXTENSIONS,
  ...AUDIO_EXTENSIONS,
  ..."pdf parquet dcm nii npy npz bin mp4 mov avi mkv webm".split(" "),
]);
const NEVER_DATA = ["**/node_modules", "**/__pycache__", "**/site-packages", "**/_delta_log"];
const DEEPEST = 6;
const MOST_FOLDERS = 3000;
/** A folder of a million files shows what it is in its first few. */
const NAMES_TO_SEE = 50;

function isPartition(name: string): boolean {
  return name.includes("=");
}

/** `a/b` gives `a` and `a/b`. */
function withAncestors(folder: string): string[] {
  const names = folder.split("/");
  return names.map((_, i) => names.slice(0, i + 1).join("/"));
}

async function holdsData(folder: string): Promise<boolean> {
  let seen = 0;
  try {
    for await (const entry of await opendir(folder)) {
      const isData = entry.isDirectory()
        ? isPartition(entry.name)
        : DATA_EXTENSIONS.has(extensionOf(entry.name));
      if (isData) return true;
      seen++;
      if (seen > NAMES_TO_SEE) break;
    }
  } catch {
    // A folder that cannot be read is not offered.
  }
  return false;
}

/**
 * Folders with data files or partitions, and those above them, shallowest first. "" is the root.
 * It goes a level at a time and never into a folder of data, whose listing could take seconds.
 */
export async function* findDataFolders(root: string, excluded: string[]): AsyncGenerator<string> {
  const { default: glob } = await import("fast-glob");
  const offered = new Set<string>();
  let level = [""];
  let visited = 0;
  for (let depth = 0; depth <= DEEPEST; depth++) {
    const next: string[] = [];
    for (const folder of level) {
      visited++;
      if (visited > MOST_FOLDERS) return;
      if (await holdsData(path.join(root, folder))) {
        for (const each of withAncestors(folder)) {
          if (offered.has(each)) continue;
          offered.add(each);
          yield each;
        }
        // The root is searched even if it has data of its own.
        if (folder) continue;
      }
      const pattern = folder ? `${glob.escapePath(folder)}/*` : "*";
      const found = await glob(pattern, {
        cwd: root,
        onlyDirectories: true,
        ignore: [...NEVER_DATA, ...excluded],
        suppressErrors: true,
      });
      for (const each of found.sort()) if (!isPartition(path.basename(each))) next.push(each);
    }
    level = next;
  }
}
