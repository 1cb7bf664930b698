import { useEffect } from "preact/hooks";
import { call } from "../state/host";
import { blobUrl, type CellRef } from "./usePreview";
import { useRequest } from "./useRequest";

/** Someone who holds an arrow key down wants none of the files on the way. */
const LINGER_MS = 150;
const DRAWN_SIZE = 2560;

/** The cell's own bytes or, for what a browser cannot show, a large picture `drawn` of them. */
export function useContentUrl(
  { view, position, column }: CellRef,
  wanted: { size: number; mime: string } | "drawn" | undefined,
): string | undefined {
  const { value: url } = useRequest(
    async (signal) => {
      if (!wanted) return undefined;
      await new Promise((resolve) => setTimeout(resolve, LINGER_MS));
      const cell = { view, position, column };
      if (wanted === "drawn") {
        const { image } = await call("preview", { ...cell, size: DRAWN_SIZE }, signal);
        return image && blobUrl([image.bytes], image.mime);
      }
      const pieces: Uint8Array[] = [];
      for (
        let offset = 0;
        offset < wanted.size && pieces.at(-1)?.length !== 0;
        offset += pieces.at(-1)!.length
      )
        pieces.push(await call("contentPiece", { ...cell, offset }, signal));
      return blobUrl(pieces, wanted.mime);
    },
    [JSON.stringify(wanted)],
  );
  useEffect(() => () => url && URL.revokeObjectURL(url), [url]);
  return url;
}
