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

async function holdsData(folder: string): Promise<boolean> {
  let seen = 0;
  try {
    for await (const entry of await opendir(folder)) {
      if (
        entry.isDirectory()
          ? entry.name.includes("=")
          : DATA_EXTENSIONS.has(extensionOf(entry.name))
      )
        return true;
      if (++seen > NAMES_TO_SEE) break;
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
  let [level, visited] = [[""], 0];
  for (let depth = 0; depth <= DEEPEST; depth++) {
    const next: string[] = [];
    for (const folder of level) {
      if (++visited > MOST_FOLDERS) return;
      const isData = await holdsData(path.join(root, folder));
      const names = folder.split("/");
      for (const each of isData ? names.map((_, i) => names.slice(0, i + 1).join("/")) : [])
        if (offered.size < offered.add(each).size) yield each;
      if (isData && folder) continue;
      const pattern = folder ? `${glob.escapePath(folder)}/*` : "*";
      const found = await glob(pattern, {
        cwd: root,
        onlyDirectories: true,
        ignore: [...NEVER_DATA, ...excluded],
        suppressErrors: true,
      });
      for (const each of found.sort()) if (!path.basename(each).includes("=")) next.push(each);
    }
    level = next;
  }
}
