// Which loads may choose the format, and guess.
import { isDeepStrictEqual } from "node:util";
import type { ParamsOf } from "../protocol/channel";
import type { SessionApi } from "../protocol/methods";
import type { SessionSettings } from "./api";
import type { CurrentTable, Wish } from "./currentTable";
import { readingOf } from "./opener";

export function firstWish({ reading, detectFormat, adjustOptions }: SessionSettings): Wish {
  return { reading: readingOf(reading), refresh: false, detectFormat, guess: adjustOptions };
}

/** A guess from half a listing is no choice of the user's, so until a load ends it is made anew. */
export function laterWish(
  request: ParamsOf<SessionApi["read"]>,
  settings: SessionSettings,
  { hasLoaded, status }: CurrentTable,
): Wish {
  const { refresh, guess } = request;
  const reading = readingOf(request.reading);
  const keepsChoices = isDeepStrictEqual(reading.dataset, status.reading.dataset);
  if (hasLoaded || guess !== undefined || !keepsChoices)
    return { reading, refresh, detectFormat: false, guess: guess ?? false };
  return {
    reading: settings.adjustOptions ? { ...reading, dataset: settings.reading.dataset } : reading,
    refresh,
    detectFormat: settings.detectFormat && refresh && reading.format === "binaryFile",
    guess: settings.adjustOptions,
  };
}
