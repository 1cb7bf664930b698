// A cell's preview with its details, drawn for the detail pane and kept only while it is shown.
import { useEffect } from "preact/hooks";
import type { PreviewRequest } from "../../src/protocol/data";
import { call } from "../state/host";
import { blobUrl, type CellRef, type ShownPreview } from "./usePreview";
import { useRequest } from "./useRequest";

/** Someone who holds an arrow key down wants none of the files on the way. */
const LINGER_MS = 80;

/** The last drawing stays until the next arrives; `current` says whether it is the one asked for. */
export function useDrawing(
  { view, position, column }: CellRef,
  request: PreviewRequest | undefined,
): { drawing?: ShownPreview; current: boolean } {
  const { value: drawing, current } = useRequest(
    async (signal): Promise<ShownPreview | undefined> => {
      if (!request) return undefined;
      await new Promise((resolve) => setTimeout(resolve, LINGER_MS));
      const asked = { view, position, column, ...request, detailed: true };
      const { image, ...rest } = await call("preview", asked, signal);
      if (!image) return rest;
      const { width, height, bytes, mime } = image;
      return { ...rest, image: { width, height, url: blobUrl([bytes], mime) } };
    },
    [JSON.stringify(request)],
  );
  const url = drawing?.image?.url;
  useEffect(() => {
    return () => {
      if (url) URL.revokeObjectURL(url);
    };
  }, [url]);
  return { drawing, current };
}
