import { BinaryFileError } from "../base/errors";
import type { Query } from "../base/query";
import { loadDataset, type LoadedDataset } from "../dataset/load";
import type { LoadSettings } from "../sources/load";
import { localSource } from "./localSource";
import { needsLocalFiles, type Source } from "./source";

/** Passes on what was assumed in loading it. */
export function openLoaded(loaded: LoadedDataset, { onNote }: LoadSettings): Source {
  for (const note of [...(loaded.notes ?? []), ...(loaded.dataset?.notes ?? [])]) onNote?.(note);
  return localSource(loaded);
}

/** A cluster would otherwise pass over these options in silence. */
function refusingLocalOptions(source: Source): Source {
  return {
    ...source,
    async export(view, target, options) {
      if (target.relativePaths)
        throw new BinaryFileError(
          "--relative-paths (relativePaths) works on this machine only, not with --remote.",
        );
      if (target.withoutProblems || target.near) throw needsLocalFiles("--without-problems");
      if (target.labelFromFolder || target.classColumn !== undefined)
        throw new BinaryFileError(
          "Class labels need a Hugging Face export, which runs on this machine only, not on a cluster.",
        );
      return source.export(view, target, options);
    },
  };
}

export async function openSource(query: Query, settings: LoadSettings = {}): Promise<Source> {
  if (query.remote === undefined) return openLoaded(await loadDataset(query, settings), settings);
  const { openRemoteSource } = await import("./remoteSource");
  return refusingLocalOptions(await openRemoteSource(query, settings.signal, settings.onNote));
}
