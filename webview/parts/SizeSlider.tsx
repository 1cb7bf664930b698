// How large the pictures are drawn, in the table or in the gallery.
import type { JSX } from "preact";
import type { ViewInfo } from "../../src/protocol/data";
import { mayShowPictures } from "../model/columns";
import { change, store } from "../state/store";

const TILE_SLIDER = { name: "tileSize", min: 64, max: 384, label: "Tile size" } as const;
const THUMBNAIL_SLIDER = {
  name: "thumbnailSize",
  min: 24,
  max: 256,
  label: "Thumbnail size",
} as const;

export function SizeSlider({ view }: { view?: ViewInfo }): JSX.Element | null {
  const { state } = store;
  const gallery = state.layout === "gallery";
  if (!gallery && !view?.columns.some(mayShowPictures)) return null;
  const { name, min, max, label } = gallery ? TILE_SLIDER : THUMBNAIL_SLIDER;
  return (
    <input
      type="range"
      aria-label={label}
      title={label}
      min={min}
      max={max}
      step={8}
      value={state[name]}
      onInput={(event) => change({ [name]: event.currentTarget.valueAsNumber })}
    />
  );
}
