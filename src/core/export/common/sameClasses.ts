// Class numbers that are appended as they are must mean the same in the destination.
import { EXPORT_FACTS } from "../../base/formats";
import { classListsOf, withExistingFeatures } from "../../formats/parquet/features";
import { sameName } from "../../table/types";
import type { Destination, ExportRequest } from "./destination";

/** A format with class labels renumbers them instead. */
export async function refuseOtherClasses(
  { columns, target }: ExportRequest,
  { existing }: Destination,
): Promise<void> {
  const ours = columns.filter((column) => classListsOf(column).length);
  if (!ours.length || !existing || EXPORT_FACTS[target.format].classLabels) return;
  const theirs = (await existing()).schema.filter((field) => classListsOf(field).length);
  const shared = ours.filter((column) => theirs.some(({ name }) => sameName(name, column.name)));
  withExistingFeatures(shared, theirs, target.path);
}
