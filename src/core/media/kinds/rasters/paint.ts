// Turns a grid's numbers into 8-bit pixels.
import type { Raster } from "../../common/raster";
import type { Colour } from "./colours";
import type { Grid, Range, Values } from "./grid";

export interface Shading {
  /** The values that become black and white. They may be in either order. */
  levels: Range;
  /** The last plane is alpha, and this is opaque. */
  opaque?: number;
  noData?: number;
}

function toLevels(plane: Values, [black, white]: Range): Uint8ClampedArray {
  const levels = new Uint8ClampedArray(plane.length);
  const scale = 255 / (white - black);
  for (let i = 0; i < plane.length; i++) levels[i] = (plane[i] - black) * scale;
  return levels;
}

/** Clear where no plane has a value. Undefined if that is nowhere. */
function presenceOf(planes: Values[], noData: number | undefined): Uint8Array | undefined {
  const [first] = planes;
  const isMissing = (value: number): boolean => value === noData || Number.isNaN(value);
  let presence: Uint8Array | undefined;
  for (let i = 0; i < first.length; i++) {
    if (!isMissing(first[i]) || !planes.every((plane) => isMissing(plane[i]))) continue;
    presence ??= new Uint8Array(first.length).fill(255);
    presence[i] = 0;
  }
  return presence;
}

function withoutInks([cyan, magenta, yellow, black]: Uint8ClampedArray[]): Uint8ClampedArray[] {
  return [cyan, magenta, yellow].map((ink) =>
    ink.map((level, i) => ((255 - level) * (255 - black[i])) / 255),
  );
}

/** Of one plane gray, of three RGB, and of four CMYK, not counting alpha. */
export function shade(
  { width, height, planes }: Grid,
  { levels, opaque, noData }: Shading,
): Raster {
  const colours = opaque === undefined ? planes : planes.slice(0, -1);
  const alpha =
    opaque === undefined ? presenceOf(planes, noData) : toLevels(planes.at(-1)!, [0, opaque]);
  const shaded = colours.map((plane) => toLevels(plane, levels));
  const lights = shaded.length === 4 ? withoutInks(shaded) : shaded;
  const [red, green = red, blue = red] = lights;
  const layers = alpha ? [red, green, blue, alpha] : lights;
  const channels = layers.length;
  const data = new Uint8Array(width * height * channels);
  layers.forEach((layer, channel) => {
    for (let i = 0; i < layer.length; i++) data[i * channels + channel] = layer[i];
  });
  return { width, height, channels, data };
}

/** A value without a colour is clear. */
export function colourIn(
  { width, height, planes: [plane] }: Grid,
  colours: Map<number, Colour>,
): Raster {
  const data = new Uint8Array(width * height * 4);
  for (let i = 0; i < plane.length; i++) {
    const colour = colours.get(plane[i]);
    if (!colour) continue;
    data[4 * i] = colour[0];
    data[4 * i + 1] = colour[1];
    data[4 * i + 2] = colour[2];
    data[4 * i + 3] = 255;
  }
  return { width, height, channels: 4, data };
}
