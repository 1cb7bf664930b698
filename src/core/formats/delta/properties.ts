// What a table's protocol and properties ask of a writer.
import type { Metadata, Snapshot } from "./log";

export function supports({ protocol }: Pick<Snapshot, "protocol">, feature: string): boolean {
  return protocol.writerFeatures?.includes(feature) ?? false;
}

export function flagOf({ configuration }: Metadata, key: string): boolean | undefined {
  const text = configuration?.[key];
  return text ? text.toLowerCase() === "true" : undefined;
}

export function integerOf({ configuration }: Metadata, key: string): number | undefined {
  const text = configuration?.[key] ?? "";
  return /^-?\d+$/.test(text) ? Number(text) : undefined;
}

export function mapsColumns({ configuration }: Metadata): boolean {
  return (configuration?.["delta.columnMapping.mode"] ?? "none").toLowerCase() !== "none";
}

/** The configuration of a metadata domain that holds JSON. */
export function domainOf<Content>({ domains }: Snapshot, name: string): Content | undefined {
  const found = domains.find(({ domain }) => domain === name);
  return found && (JSON.parse(found.configuration) as Content);
}

/** As paths of physical names. */
export function clusteringColumns(snapshot: Snapshot | undefined): string[][] {
  if (!snapshot) return [];
  type Clustering = { clusteringColumns?: (string | string[])[] };
  const columns = domainOf<Clustering>(snapshot, "delta.clustering")?.clusteringColumns ?? [];
  return columns.map((column) => [column].flat());
}
