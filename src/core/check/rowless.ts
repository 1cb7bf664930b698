// The findings about entries of a folder that gave no row.
import { sparkPath } from "../base/locations";
import { findAbsentFiles } from "../dataset/absent";
import { describeSkipped, skippedEntries } from "../scan/skipped";
import type { LoadedQuery } from "../sources/load";
import { entryPath } from "../table/fileIndex";
import type { Finding, Problem } from "./findings";

export async function rowlessFindings(loaded: LoadedQuery): Promise<Finding[]> {
  const { scan } = loaded;
  if (!scan) return [];
  const { empty, brokenLinks } = await findAbsentFiles(loaded);
  const about = (entries: Uint32Array, problem: Problem, detail: string): Finding[] =>
    Array.from(entries, (entry) => ({
      path: sparkPath(entryPath(scan.walk.entries, entry)),
      problem,
      detail,
    }));
  const unlisted = Array.from(skippedEntries(scan, "unreadable"), (entry): Finding => {
    const { path, cause } = describeSkipped(scan, entry);
    return { path, problem: "unreadable", detail: cause! };
  });
  return [
    ...about(empty, "empty", "it has no bytes, so it gives no row"),
    ...about(
      brokenLinks,
      "broken-link",
      "the link points to nothing; if git-annex or DVC keeps it, run `git annex get` or `dvc pull`",
    ),
    ...unlisted,
  ];
}
