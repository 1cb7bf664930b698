import type { ExportFormat } from "../../base/formats";
import type { DestinationModule } from "../common/destination";

/** Each format's code is loaded only when it is asked for. */
export const DESTINATIONS: Record<ExportFormat, () => Promise<DestinationModule>> = {
  parquet: () => import("./parquet"),
  delta: () => import("./delta"),
  huggingface: () => import("./huggingFace"),
};
