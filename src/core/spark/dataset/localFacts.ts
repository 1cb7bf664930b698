// The facts of a dataset that is loaded here.
import { sparkPath } from "../../base/locations";
import { mapLimited } from "../../base/threads/ordered";
import type { LoadedDataset } from "../../dataset/load";
import { rootsOf } from "../../scan/roots";
import { skippedEntries } from "../../scan/skipped";
import { entryPath } from "../../table/fileIndex";
import type { DatasetFacts } from "./facts";
import type { Spell } from "./keyScopes";
import { labelTable } from "./labels";
import { rootPatternOf, textPattern } from "./paths";
import { sidecarFacts } from "./sidecarFacts";

export async function labelFacts(
  { scan, dataset, storages }: LoadedDataset,
  spell: Spell,
): Promise<Pick<DatasetFacts, "labels" | "labelFiles">> {
  const labelFiles = Array.from(skippedEntries(scan!, "label-file"), (entry) =>
    spell(entryPath(scan!.walk.entries, entry)),
  );
  const labels = await mapLimited(dataset!.joins, 1, (join) =>
    labelTable(join, scan!, storages, spell),
  );
  return { labels, labelFiles };
}

export async function localFacts(loaded: LoadedDataset): Promise<DatasetFacts> {
  const scan = loaded.scan!;
  const { choices, sidecars } = loaded.dataset!;
  const folders = new Set(scan.walk.folders.map(({ path }) => path));
  const roots = rootsOf(scan.walk);
  const globbed = scan.walk.inputs.patterns.filter(({ glob }) => glob).map(({ base }) => base);
  const hasFiles = roots.some((root) => !folders.has(root) && !globbed.includes(root));
  const sidecarColumns = loaded.table.schema.slice(-sidecars.length);
  return {
    choices,
    rootPattern: rootPatternOf(roots.map(sparkPath).map(textPattern), hasFiles),
    recursive: scan.options.recursiveFileLookup,
    archives: scan.options.archives,
    ...(await labelFacts(loaded, sparkPath)),
    sidecars: await mapLimited(sidecars, 1, (each, i) =>
      sidecarFacts(scan, each, sidecarColumns[i].name, loaded),
    ),
  };
}
