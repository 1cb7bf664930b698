// Drives our own decoder of plain, sound JPEGs, whose source is in wasm/jpeg. Every other JPEG is sharp's.
import { needLibrary } from "../../common/libraries";
import type { Raster } from "../../common/raster";
import { isTrap, readWasm } from "../../common/wasm";
import { planOf, type Plan, type Scan } from "./plan";
import type { Frame, Survey } from "./segments";

/** wasm/jpeg says what each does. */
interface Kernels {
  memory: { buffer: ArrayBuffer };
  makeRoomForFile(length: number): number;
  setFrame(width: number, height: number, blockSide: number, progressive: boolean): void;
  setComponent(place: number, across: number, down: number, steps: number, wanted: boolean): void;
  setHuffmanTable(slot: number, counts: number): void;
  addToScan(place: number, component: number, dcSlot: number, acSlot: number): void;
  readScan(
    start: number,
    end: number,
    restartInterval: number,
    firstTerm: number,
    lastTerm: number,
    bit: number,
    refines: boolean,
  ): void;
  drawCoefficients(place: number): void;
  grayPixels(): number;
  colourPixels(): number;
}

/** Node's types leave it out. */
declare const WebAssembly: {
  instantiate(bytes: Uint8Array): Promise<{ instance: { exports: Kernels } }>;
};

export interface Wanted {
  /** The sides are rounded up. Every compressed bit is read all the same. */
  atAnEighth?: boolean;
  gray?: boolean;
}

const BLOCK_SIDE = 8;

let loading: Promise<Kernels> | undefined;

async function load(): Promise<Kernels> {
  const { instance } = await WebAssembly.instantiate(await readWasm("jpeg.wasm"));
  return instance.exports;
}

function plainDecoder(): Promise<Kernels> {
  loading ??= needLibrary(load());
  return loading;
}

function readScan(kernels: Kernels, scan: Scan, file: number): void {
  const { members, start, end, restartInterval, firstTerm, lastTerm, bit, bitBefore } = scan;
  for (const [place, { component, dcSlot, acSlot }] of members.entries())
    kernels.addToScan(place, component, dcSlot, acSlot);
  kernels.readScan(
    file + start,
    file + end,
    restartInterval,
    firstTerm,
    lastTerm,
    bit,
    bitBefore > 0,
  );
}

function decode(
  kernels: Kernels,
  bytes: Uint8Array,
  frame: Frame,
  plan: Plan,
  wanted: Wanted,
): Raster {
  const channels = wanted.gray ? 1 : frame.components;
  const blockSide = wanted.atAnEighth ? 1 : BLOCK_SIDE;
  const file = kernels.makeRoomForFile(bytes.length);
  new Uint8Array(kernels.memory.buffer).set(bytes, file);
  const addressOf = (part: Uint8Array): number => file + part.byteOffset - bytes.byteOffset;

  kernels.setFrame(frame.width, frame.height, blockSide, plan.progressive);
  for (const [place, { across, down, steps }] of plan.components.entries())
    kernels.setComponent(place, across, down, addressOf(steps), place < channels);
  for (const scan of plan.scans) {
    for (const table of scan.tables) kernels.setHuffmanTable(table.slot, addressOf(table.bytes));
    readScan(kernels, scan, file);
  }
  for (let place = 0; plan.progressive && place < channels; place++)
    kernels.drawCoefficients(place);

  const pixels = channels === 1 ? kernels.grayPixels() : kernels.colourPixels();
  const width = Math.ceil((frame.width * blockSide) / BLOCK_SIDE);
  const height = Math.ceil((frame.height * blockSide) / BLOCK_SIDE);
  const data = new Uint8Array(kernels.memory.buffer, pixels, width * height * channels).slice();
  return { width, height, channels, data };
}

/**
 * The pixels as they are stored, in Spark's layout, with no profile applied.
 * Undefined for a file that is unusual, damaged or huge: only libjpeg says which.
 */
export async function decodePlainJpeg(
  bytes: Uint8Array,
  { frame, segments }: Survey,
  wanted: Wanted = {},
): Promise<Raster | undefined> {
  const plan = segments && planOf(segments);
  if (!frame || !plan) return undefined;
  const kernels = await plainDecoder();
  try {
    return decode(kernels, bytes, frame, plan, wanted);
  } catch (error) {
    if (!isTrap(error)) throw error;
    return undefined;
  }
}
