// Tells a label mask from a picture.
import { colourOfLabel, isIgnored, type Colour } from "./colours";
import type { Grid, Values } from "./grid";

export interface Label {
  value: number;
  pixels: number;
  colour: Colour;
}

interface Coding {
  /** The greatest value that a sample can hold. */
  white: number;
  palette?: Colour[];
  noData?: number;
}

const MOST_LABELS = 64;
const GREATEST_LABEL = 200;
/** Values up to this are all black to the eye, so they are labels however they lie. */
const INVISIBLE = 5;
/** Brighter grays than this are seen well enough, unless two of them are close. */
const DARK = 63;
const CLOSE_GRAYS = 8;
/** Labels lie in regions: at most this many edges, across and down, for each pixel off the background. */
const MOST_EDGES = 0.5;
/** In a gradient, nearly every edge is a step of one. */
const GRADIENT_STEPS = 0.9;
/** Two colours of a palette this far apart in some channel are not shades of one another. */
const DISTINCT = 24;
const MOST_PALETTE_COLOURS = 32;

/** The pixels of each value. It stops at the first that no mask would hold. */
function countValues(plane: Values, noData?: number): Map<number, number> | undefined {
  const counts = new Map<number, number>();
  for (let start = 0, end = 1; start < plane.length; start = end++) {
    const value = plane[start];
    while (end < plane.length && plane[end] === value) end++;
    if (value === noData || Number.isNaN(value)) continue;
    const isLabel = Number.isInteger(value) && value >= 0 && value <= GREATEST_LABEL;
    if (!isLabel && !isIgnored(value)) return undefined;
    counts.set(value, (counts.get(value) ?? 0) + end - start);
    if (counts.size > MOST_LABELS) return undefined;
  }
  return counts;
}

function liesInRegions({ width, planes: [plane] }: Grid, counts: Map<number, number>): boolean {
  let edges = 0;
  let steps = 0;
  for (let row = width; row < plane.length; row += width) {
    for (let i = row + 1; i < row + width; i++) {
      const across = Math.abs(plane[i] - plane[i - 1]);
      const down = Math.abs(plane[i] - plane[i - width]);
      edges += Number(across > 0) + Number(down > 0);
      steps += Number(across === 1) + Number(down === 1);
    }
  }
  const offBackground = plane.length - Math.max(...counts.values());
  const isGradient = counts.size > INVISIBLE + 1 && steps > GRADIENT_STEPS * edges;
  return edges <= MOST_EDGES * offBackground && !isGradient;
}

function isGrayMask(grid: Grid, counts: Map<number, number>, white: number): boolean {
  const labels = [...counts.keys()].filter((value) => !isIgnored(value)).sort((a, b) => a - b);
  const greatest = labels.at(-1) ?? 0;
  if (greatest === 0 || white === 1) return false;
  // Floats that are all 1 are a white picture.
  if (counts.size === 1 && white === Infinity) return false;
  if (greatest <= INVISIBLE && white >= 255) return true;
  if (labels.length === 1) return false;
  const hasCloseGrays = labels.some((value, i) => i > 0 && value - labels[i - 1] <= CLOSE_GRAYS);
  const isHardToSee = greatest <= DARK || hasCloseGrays || white > 255;
  // One class on its background may be as thin as a road.
  const isSparse = labels.length === 2 && labels[0] === 0;
  return isHardToSee && (isSparse || liesInRegions(grid, counts));
}

function isGrayOf(value: number, colour: Colour | undefined): boolean {
  return colour?.every((level) => level === value) ?? false;
}

function areDistinct(colours: Colour[]): boolean {
  const apart = (a: Colour, b: Colour): boolean =>
    a.some((level, i) => Math.abs(level - b[i]) >= DISTINCT);
  return colours.every((a, i) => colours.slice(0, i).every((b) => apart(a, b)));
}

/** From the palette alone, so that a drawing or a photograph need not be decoded twice. */
export function mayBeMaskPalette(palette: Colour[]): boolean {
  if (isGrayOf(0, palette[0])) return isGrayOf(1, palette[1]) || areDistinct(palette.slice(0, 2));
  // A list of class colours that is padded to the full length.
  return palette.length === 256 && new Set(palette.map(String)).size <= MOST_PALETTE_COLOURS;
}

/** A mask's values in order, or undefined for a picture. A palette that tells them apart keeps its colours. */
export function findLabels(grid: Grid, { white, palette, noData }: Coding): Label[] | undefined {
  if (palette && !mayBeMaskPalette(palette)) return undefined;
  const counts = countValues(grid.planes[0], noData);
  if (!counts?.size) return undefined;
  const values = [...counts.keys()].sort((a, b) => a - b);
  const labelled = (colours: Colour[]): Label[] =>
    values.map((value, i) => ({ value, pixels: counts.get(value)!, colour: colours[i] }));

  if (!palette || values.every((value) => isGrayOf(value, palette[value]))) {
    const isMask = isGrayMask(grid, counts, palette ? 255 : white);
    return isMask ? labelled(values.map(colourOfLabel)) : undefined;
  }
  const own = values.map((value) => palette[value] ?? colourOfLabel(value));
  const hasColour = own.some((colour) => !isGrayOf(colour[0], colour));
  return hasColour && areDistinct(own) ? labelled(own) : undefined;
}
