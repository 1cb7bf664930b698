// The files of a dataset's folder, by the names that its card uses.
import { Verdict } from "../../scan/reasons";
import { levelsByFolder } from "../../scan/roots";
import type { Walk } from "../../scan/walkRecord";
import { readFile } from "../../storage/port/reading";
import type { Storages } from "../../storage/port/storage";
import { entryName, entryPath } from "../../table/fileIndex";

export interface RepositoryFile {
  entry: number;
  /** Below the dataset's folder. */
  name: string;
  path: string;
}

export interface Repository {
  files: RepositoryFile[];
  /** Undefined if there is no such file. */
  readText(name: string): Promise<string | undefined>;
}

export function isParquet({ name }: Pick<RepositoryFile, "name">): boolean {
  return /\.parquet$/i.test(name);
}

/** What a published dataset has beside its data. */
export function isPaper(name: string): boolean {
  return /^(README|LICEN[CS]E|CITATION|dataset_(infos?|dict)\.json$|\d+_stats\.json$)|\.(md|py|ipynb)$/i.test(
    name,
  );
}

function repositoryOf(walk: Walk, files: RepositoryFile[], storages: Storages): Repository {
  return {
    files,
    async readText(wanted) {
      const file = files.find(({ name }) => name === wanted);
      if (!file) return undefined;
      const bytes = await readFile(storages, file.path, walk.entries.sizes[file.entry]);
      return new TextDecoder().decode(bytes);
    },
  };
}

/** The Hub's cache keeps each revision in `snapshots`, as links to `blobs`, and names the current one in `refs`. */
async function currentSnapshot({ files, readText }: Repository): Promise<string | undefined> {
  if (!files.every(({ name }) => /^(blobs|refs|snapshots|trees)\//.test(name))) return undefined;
  const revision = (await readText("refs/main"))?.trim();
  const revisions = new Set(
    files.flatMap(({ name }) => /^snapshots\/([^/]+)\//.exec(name)?.[1] ?? []),
  );
  if (revision && revisions.has(revision)) return `snapshots/${revision}/`;
  return revisions.size === 1 ? `snapshots/${[...revisions][0]}/` : undefined;
}

/** Every file that is not hidden or empty, whatever the options make of it. */
export async function listRepository(walk: Walk, storages: Storages): Promise<Repository> {
  const { entries, order, verdicts } = walk;
  const levels = levelsByFolder(walk);
  const files = Array.from(
    order.filter((entry) => verdicts[entry] === Verdict.Row),
    (entry) => ({
      entry,
      name: [...levels[entries.folderOf[entry]], entryName(entries, entry)].join("/"),
      path: entryPath(entries, entry),
    }),
  );
  const whole = repositoryOf(walk, files, storages);
  const snapshot = await currentSnapshot(whole);
  if (!snapshot) return whole;
  const inSnapshot = files
    .filter(({ name }) => name.startsWith(snapshot))
    .map((file) => ({ ...file, name: file.name.slice(snapshot.length) }));
  return repositoryOf(walk, inSnapshot, storages);
}
