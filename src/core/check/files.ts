// A folder's files as the subjects of a check.
import { levelName } from "../base/archivePaths";
import { commonAncestor, joinPath, sparkPath } from "../base/locations";
import { mapOrdered } from "../base/threads/ordered";
import { decoders } from "../media/decoders";
import type { LoadedQuery } from "../sources/load";
import { fileAt } from "../table/fileIndex";
import { planRuns } from "./runs";
import type { Subjects } from "./subjects";

export function fileSubjects({ table, scan, storages }: LoadedQuery): Subjects {
  const index = table.files;
  const root = commonAncestor(scan!.walk.inputs.patterns.map(({ base }) => base));
  return {
    pathOf: (row) => sparkPath(fileAt(index, row).path),
    foldersOf: (row) =>
      fileAt(index, row)
        .path.slice(joinPath(root, "").length)
        .split("/")
        .slice(0, -1)
        .map(levelName),
    async *inspect(rows, options) {
      const { readConcurrency } = await storages(root);
      const width = Math.max(decoders.size * 2, readConcurrency);
      const { runs, inspectRun } = planRuns(index, rows, storages, options);
      for await (const inspected of mapOrdered(runs, width, inspectRun)) yield* inspected;
    },
  };
}
