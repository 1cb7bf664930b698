// Draws samples that may not be colours: a mask coloured, and deep or many bands stretched.
import { render } from "../../common/drawing";
import { glanceAt, openRaster, type Glance } from "../../common/glance";
import type { Drawing, PreviewImage, PreviewRequest } from "../../common/preview";
import type { Raster } from "../../common/raster";
import { cssOf, type Colour } from "./colours";
import { shrinkGrid, type Grid, type Range } from "./grid";
import { findLabels, type Label } from "./masks";
import { colourIn, shade } from "./paint";
import { rangeOf, stretchOf } from "./ranges";

/** What a file says of its samples. */
export interface Meaning {
  /** As stored. A grid may be smaller. */
  width: number;
  height: number;
  /** As in EXIF. */
  orientation: number;
  /** With the alpha, which is the last. */
  bands: number;
  hasAlpha: boolean;
  model: "gray" | "inverted" | "rgb" | "cmyk" | "bands";
  /** What an integer sample can hold. */
  limits?: Range;
  noData?: number;
  palette?: Colour[];
}

type Details = NonNullable<Drawing["details"]>;

/** What sets each EXIF orientation upright: a mirroring from left to right, then a turn. */
const UPRIGHTING: Record<number, [mirrored: boolean, degrees: number] | undefined> = {
  2: [true, 0],
  3: [false, 180],
  4: [true, 180],
  5: [true, 270],
  6: [false, 90],
  7: [true, 90],
  8: [false, 270],
};
/** Beyond this many pixels along each of the preview's, averaging more does not show. */
const MOST_AVERAGED = 4;

/** The bands that `drawGrid` needs, in order. */
export function shownBands(
  { bands, model, hasAlpha }: Meaning,
  { band }: PreviewRequest,
): number[] {
  if (band !== undefined && bands > 1) return [Math.min(band, bands - 1)];
  const lights = bands - Number(hasAlpha) >= 3 ? [0, 1, 2] : [0];
  const colours = model === "cmyk" ? [0, 1, 2, 3] : lights;
  return hasAlpha ? [...colours, bands - 1] : colours;
}

function fitted({ width, height }: Meaning, side: number): [width: number, height: number] {
  const scale = Math.min(1, side / Math.max(width, height));
  return [Math.max(1, Math.round(width * scale)), Math.max(1, Math.round(height * scale))];
}

async function encode(
  raster: Raster,
  meaning: Meaning,
  size: number,
  exact: boolean,
): Promise<PreviewImage> {
  const image = await openRaster(raster);
  const [mirrored, degrees] = UPRIGHTING[meaning.orientation] ?? [false, 0];
  const turned = degrees % 180 !== 0;
  const [width, height] = turned
    ? [meaning.height, meaning.width]
    : [meaning.width, meaning.height];
  image.flop(mirrored).rotate(degrees);
  const exactly = fitted({ ...meaning, width, height }, size);
  return render(image, {
    size,
    width,
    height,
    lossless: exact || raster.channels === 4,
    exactly,
    nearest: exact,
  });
}

function formatRange([least, greatest]: Range): string {
  const format = (value: number): number =>
    Number.isInteger(value) ? value : Number(value.toPrecision(6));
  return `${format(least)} to ${format(greatest)}`;
}

async function drawMask(
  grid: Grid,
  labels: Label[],
  meaning: Meaning,
  request: PreviewRequest,
): Promise<Drawing> {
  const small = shrinkGrid(grid, ...fitted(meaning, request.size));
  const raster = request.raw
    ? shade(small, { levels: [0, 255], noData: meaning.noData })
    : colourIn(small, new Map(labels.map(({ value, colour }) => [value, colour])));
  const values = labels.map(({ value, pixels, colour }) => ({
    value,
    share: pixels / (grid.width * grid.height),
    colour: cssOf(colour),
  }));
  const range: Range = [labels[0].value, labels[labels.length - 1].value];
  return {
    image: await encode(raster, meaning, request.size, true),
    treatment: request.raw ? undefined : "coloured",
    samples: { bands: meaning.bands, range, values },
  };
}

/** Whether the samples are light or ink, of no more than 8 bits. */
function isPlainPicture({ limits, model }: Meaning): boolean {
  if (model === "cmyk") return limits !== undefined;
  return model !== "bands" && limits?.[0] === 0 && limits[1] <= 255;
}

/** Floats have no limits of their own, and are light from 0 to 1 or from 0 to 255. */
function rawLevels({ limits }: Meaning, range: Range | undefined): Range {
  return limits ?? [0, range && range[1] > 1 ? 255 : 1];
}

async function drawShaded(grid: Grid, meaning: Meaning, request: PreviewRequest): Promise<Drawing> {
  const { noData, model, bands } = meaning;
  const withAlpha = meaning.hasAlpha && grid.planes.length > 1;
  const colours = withAlpha ? grid.planes.slice(0, -1) : grid.planes;
  const isPlain = isPlainPicture(meaning);
  const range = isPlain ? undefined : rangeOf(colours, noData);
  const stretches = range && range[1] > range[0] && !request.raw;
  const [low, high] = stretches ? stretchOf(colours, range, noData) : rawLevels(meaning, range);
  const raster = shade(shrinkGrid(grid, ...fitted(meaning, request.size * MOST_AVERAGED)), {
    levels: model === "inverted" ? [high, low] : [low, high],
    opaque: withAlpha ? (meaning.limits?.[1] ?? 1) : undefined,
    noData,
  });
  const image = await encode(raster, meaning, request.size, false);
  if (isPlain) return { image };

  const details: Details = [];
  if (range)
    details.push(["Black to white", formatRange(model === "inverted" ? [high, low] : [low, high])]);
  if (model === "bands" && request.band === undefined)
    details.push(["Bands shown", colours.length === 1 ? "1" : "1, 2 and 3 as red, green and blue"]);
  return {
    image,
    treatment: stretches ? "stretched" : undefined,
    samples: { bands, range },
    details,
  };
}

/** The grid as it stands, if it is an ordinary gray picture. Those are many, so they are spared the painting. */
function asGrayRaster({ width, height, planes }: Grid, meaning: Meaning): Raster | undefined {
  const [data] = planes;
  const isGray = meaning.model === "gray" && meaning.bands === 1 && meaning.noData === undefined;
  const isBytes = data instanceof Uint8Array && meaning.limits?.[1] === 255;
  return isGray && isBytes ? { width, height, channels: 1, data } : undefined;
}

async function drawAny(grid: Grid, meaning: Meaning, request: PreviewRequest): Promise<Drawing> {
  const { bands, palette, noData, limits } = meaning;
  const white = limits?.[1] ?? Infinity;
  const labels = bands === 1 ? findLabels(grid, { white, palette, noData }) : undefined;
  if (labels) return drawMask(grid, labels, meaning, request);
  const gray = palette ? undefined : asGrayRaster(grid, meaning);
  if (gray) return { image: await encode(gray, meaning, request.size, false) };
  if (!palette) return drawShaded(grid, meaning, request);
  const small = shrinkGrid(grid, ...fitted(meaning, request.size * MOST_AVERAGED));
  const raster = colourIn(small, new Map(palette.entries()));
  return { image: await encode(raster, meaning, request.size, false) };
}

function paintForGlance(grid: Grid, meaning: Meaning): Raster {
  const { palette, noData, limits, model, hasAlpha } = meaning;
  if (palette) return colourIn(grid, new Map(palette.entries()));
  const colours = hasAlpha ? grid.planes.slice(0, -1) : grid.planes;
  const range = isPlainPicture(meaning) ? undefined : rangeOf(colours, noData);
  const [low, high] =
    range && range[1] > range[0] ? stretchOf(colours, range, noData) : rawLevels(meaning, range);
  const levels: Range = model === "inverted" ? [high, low] : [low, high];
  return shade(grid, { levels, opaque: hasAlpha ? (limits?.[1] ?? 1) : undefined, noData });
}

/** Deep samples are stretched, but a mask is not coloured. */
export async function glanceAtGrid(grid: Grid, meaning: Meaning): Promise<Glance> {
  const image = await openRaster(paintForGlance(grid, meaning));
  const [mirrored, degrees] = UPRIGHTING[meaning.orientation] ?? [false, 0];
  return glanceAt(image.flop(mirrored).rotate(degrees));
}

/** `grid` holds the bands that `shownBands` names. */
export async function drawGrid(
  grid: Grid,
  meaning: Meaning,
  request: PreviewRequest,
): Promise<Drawing> {
  const { samples, details = [], ...drawing } = await drawAny(grid, meaning, request);
  if (!request.detailed) return drawing;
  if (meaning.noData !== undefined) details.push(["No data", String(meaning.noData)]);
  if (samples && grid.width * grid.height < meaning.width * meaning.height)
    details.push([samples.values ? "Shares" : "Range", "estimated from a sample"]);
  return { ...drawing, samples, details };
}
