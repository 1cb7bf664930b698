// Makes 8-bit gray of a frame: stored values become the modality's units, and those pass a window (PS3.3, C.11).
import type { Frame } from "./layout";
import { tableOf, toSigned } from "./tables";
import { codeOf, decimalOf, groupOf, itemsOf, wordsOf, type DataSet } from "./tags";

type Range = [least: number, greatest: number];
type Mapping = (value: number) => number;

export interface Gray {
  pixels: Uint8ClampedArray;
  /** In the modality's units. */
  range?: Range;
  isStretched: boolean;
}

/** Eight bits that span this much are a picture as they are. */
const LEAST_PLAIN_SPAN = 128;

/** From 0 at the range's start to 1 at its end. */
function ramp([least, greatest]: Range): Mapping {
  return (value) => (value - least) / (greatest - least);
}

function unitsOf(set: DataSet, index: number, { isSigned }: Frame): Mapping {
  const item = itemsOf(set, "modalityTable").at(0);
  const table = item && tableOf(item, "tableDescriptor", "tableData", isSigned);
  if (table) return table.lookUp;
  const group = groupOf(set, index, "frameRescale");
  const slope = decimalOf(group, "rescaleSlope") || 1;
  const intercept = decimalOf(group, "rescaleIntercept") ?? 0;
  return (value) => value * slope + intercept;
}

/** Without the padding that surrounds a round scan. */
function rangeOf(set: DataSet, { values, isSigned }: Frame, toUnits: Mapping): Range | undefined {
  const word = wordsOf(set, "paddingValue").at(0);
  const padding = word !== undefined && isSigned ? toSigned(word) : word;
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] === padding || !Number.isFinite(values[i])) continue;
    const value = toUnits(values[i]);
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return least <= greatest ? [least, greatest] : undefined;
}

export function windowOf(
  set: DataSet,
  index: number,
): { center: number; width: number } | undefined {
  const group = groupOf(set, index, "frameWindow");
  const center = decimalOf(group, "windowCenter");
  const width = decimalOf(group, "windowWidth");
  return center !== undefined && width && width > 0 ? { center, width } : undefined;
}

/** The file's own way from units to brightness. */
function declaredView(set: DataSet, index: number, isSigned: boolean): Mapping | undefined {
  const group = groupOf(set, index, "frameWindow");
  const window = windowOf(set, index);
  if (!window) {
    const item = itemsOf(group, "windowTable").at(0);
    const table = item && tableOf(item, "tableDescriptor", "tableData", isSigned);
    return table && ((value) => table.lookUp(value) / table.brightest);
  }
  const { center, width } = window;
  const shape = codeOf(group, "windowFunction");
  if (shape === "SIGMOID") return (value) => 1 / (1 + Math.exp((-4 * (value - center)) / width));
  const isExact = shape === "LINEAR_EXACT" || width <= 1;
  return ramp([center - width / 2, center + width / 2 - (isExact ? 0 : 1)]);
}

/** All that the stored bits can hold. */
function depthOf({ values, bitsStored, isSigned }: Frame): Range {
  if (values instanceof Float32Array || values instanceof Float64Array) return [0, 1];
  const count = 2 ** bitsStored;
  return isSigned ? [-count / 2, count / 2 - 1] : [0, count - 1];
}

/** From units to brightness. Absent where the values are best shown as they are. */
function viewOf(set: DataSet, index: number, frame: Frame, range: Range): Mapping | undefined {
  const [least, greatest] = range;
  if (frame.bitsStored === 1) return undefined;
  const declared = declaredView(set, index, frame.isSigned || least < 0);
  if (least === greatest) return declared;
  // A window that misses all the values would show nothing.
  const misses = declared && (declared(greatest) <= 0 || declared(least) >= 1);
  if (declared && !misses) return declared;
  const isPlain = frame.bitsStored === 8 && greatest - least >= LEAST_PLAIN_SPAN;
  return isPlain ? undefined : ramp(range);
}

export function toGray(set: DataSet, index: number, frame: Frame, raw: boolean): Gray {
  const toUnits = unitsOf(set, index, frame);
  const range = rangeOf(set, frame, toUnits);
  const view = raw || !range ? undefined : viewOf(set, index, frame, range);
  const brightness: Mapping = view ? (value) => view(toUnits(value)) : ramp(depthOf(frame));
  const isInverted = frame.colours === "MONOCHROME1";
  const { values } = frame;
  const pixels = new Uint8ClampedArray(values.length);
  for (let i = 0; i < values.length; i++) {
    const level = brightness(values[i]) * 255;
    pixels[i] = isInverted ? 255 - level : level;
  }
  return { pixels, range, isStretched: view !== undefined };
}
