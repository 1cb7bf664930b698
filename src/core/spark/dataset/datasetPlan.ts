// Puts a dataset's choices into a plan: first the files that give no row, then the added columns in their order.
import type { Format } from "../../base/formats";
import { withOptions } from "../../base/query";
import { columnsIn, folderColumns } from "../../dataset/patterns";
import type { Field } from "../../table/types";
import type { SparkPlan } from "../plan";
import { column, equal, isIn, not, takeName, variable, where, type Operation } from "../trees";
import type { DatasetFacts } from "./facts";
import { addLayout, addNameLayout, leaveOut } from "./layouts";
import { rowPaths } from "./paths";
import { addSidecar } from "./sidecars";

/** Of the options, those that say how to reach files, not which to read. */
export function accessOptions({ options }: SparkPlan): SparkPlan["options"] {
  const isAccess = ([name]: string[]): boolean => /^(fs\.|ignoredPathSegmentRegex$)/i.test(name);
  return Object.fromEntries(Object.entries(options).filter(isAccess));
}

/** Of the options, those that say how to reach the members of archives. */
function memberOptions({ options }: SparkPlan): SparkPlan["options"] {
  const opensArchives = ([name]: string[]): boolean =>
    /^(wholeFile|ignoreCorruptFiles)$/i.test(name);
  return Object.fromEntries(Object.entries(options).filter(opensArchives));
}

function addedNames({ choices, labels, sidecars }: DatasetFacts): string[] {
  return [
    ...folderColumns(choices.layout),
    ...columnsIn(choices.nameLayout),
    ...labels.flatMap(({ columns }) => columns),
    ...sidecars.map((each) => each.column),
  ];
}

/** `schema` is the table's, with or without the added columns. */
export function withDataset(
  plan: SparkPlan,
  facts: DatasetFacts | undefined,
  schema: Field[],
): SparkPlan {
  if (!facts) return plan;
  const { choices, labelFiles, labels, sidecars, archives } = facts;
  const paths = rowPaths(plan.format as Format, facts);
  const options = accessOptions(plan);
  const taken = [...schema.map(({ name }) => name), ...addedNames(facts)];
  const key = takeName("_key", [...taken]);
  const joinLabels = labels.flatMap(({ frame, keyOfFile }): Operation[] => {
    const wanted = variable("key", "Each file as its labels name it", keyOfFile(paths));
    const on = equal(wanted, column(key));
    return [
      { kind: "join", other: frame(key, options), on, how: "left" },
      { kind: "drop", names: [key] },
    ];
  });
  const setting = {
    all: sidecars,
    paths: plan.paths,
    options: archives ? { ...options, ...memberOptions(plan) } : options,
    archives,
    taken,
  };
  return {
    ...plan,
    options: facts.recursive
      ? withOptions(plan.options, { recursiveFileLookup: "true" })
      : plan.options,
    dataset: [
      ...leaveOut(paths, choices.leaveOut),
      ...(labelFiles.length ? [where(not(isIn(paths.path, labelFiles)))] : []),
      ...addLayout(paths, choices.layout),
      ...addNameLayout(paths, choices.nameLayout),
      ...joinLabels,
      ...sidecars.flatMap((each) => addSidecar(paths.path, each, setting)),
    ],
  };
}
