import { useEffect } from "preact/hooks";
import { call } from "../state/host";
import { blobUrl, type CellRef } from "./usePreview";
import { useRequest } from "./useRequest";

/** Someone who holds an arrow key down wants none of the files on the way. */
const LINGER_MS = 150;

export interface WantedContent {
  size: number;
  mime: string;
}

/** Stops early if the file has become shorter than `size`. */
async function fetchPieces(
  cell: Omit<CellRef, "key">,
  size: number,
  signal: AbortSignal,
): Promise<Uint8Array[]> {
  const pieces: Uint8Array[] = [];
  let offset = 0;
  while (offset < size) {
    const piece = await call("contentPiece", { ...cell, offset }, signal);
    if (!piece.length) break;
    pieces.push(piece);
    offset += piece.length;
  }
  return pieces;
}

/** The cell's own bytes, for the browser to show or play. */
export function useContentUrl(
  { view, position, column }: CellRef,
  wanted: WantedContent | undefined,
): string | undefined {
  const { value: url } = useRequest(
    async (signal) => {
      if (!wanted) return undefined;
      await new Promise((resolve) => setTimeout(resolve, LINGER_MS));
      const cell = { view, position, column };
      return blobUrl(await fetchPieces(cell, wanted.size, signal), wanted.mime);
    },
    [JSON.stringify(wanted)],
  );
  useEffect(() => {
    return () => {
      if (url) URL.revokeObjectURL(url);
    };
  }, [url]);
  return url;
}
