// Ways of naming the inputs that Spark reads otherwise than a shell or a person would.
import { commonAncestor, joinPath } from "../base/locations";
import { sameName } from "../table/types";
import { DOUBLE_STAR } from "./inputs";
import { unescapePartition } from "./partitionValues";
import type { Scan } from "./scan";

/** A `column=value` folder that is an input, or lies above one, gives no column. */
function lostPartition({ walk, index, options }: Scan): string | undefined {
  const { patterns } = walk.inputs;
  const several = patterns.length > 1 || patterns[0].glob !== "";
  if (!several || options.basePath !== undefined || options.recursiveFileLookup) return undefined;
  const root = commonAncestor(patterns.map(({ base }) => base));
  const rootLength = joinPath(root, "").length;
  for (const { path, direct } of walk.folders) {
    const levels = direct ? path.slice(rootLength).split("/") : [];
    const columns = levels
      .filter((name) => name.indexOf("=") > 0)
      .map((name) => unescapePartition(name.split("=")[0]));
    const lost = columns.find(
      (name) => !index.partitions.some(({ field }) => sameName(field.name, name)),
    );
    if (lost)
      return `the folders ${lost}=… are inputs, so Spark gives no column ${lost} (set basePath=${root})`;
  }
  return undefined;
}

/** Each in words that can follow "Note:". */
export function inputTraps(scan: Scan): string[] {
  const doubleStar = scan.walk.inputs.patterns.some(({ glob }) => glob.includes("**"));
  const lost = lostPartition(scan);
  return [...(doubleStar ? [DOUBLE_STAR] : []), ...(lost ? [lost] : [])];
}
