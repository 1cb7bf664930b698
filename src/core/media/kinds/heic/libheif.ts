// Loads libheif, and opens a file in it. Its C functions reach thumbnails, which its JavaScript does not.
import { asBuffer } from "../../common/bytes";
import { Undecodable } from "../../common/raster";
import { isTrap, MOST_KEPT_MEMORY, readWasm } from "../../common/wasm";

export type Libheif = Record<`_${string}`, (...args: number[]) => number> & {
  /** Replaced whenever the memory grows. */
  HEAPU8: Uint8Array;
};

/** An open file. All that is taken from it is released when it closes. */
export interface Heif {
  library: Libheif;
  /** The handle of the primary picture. */
  primary: number;
  allocate(size: number): number;
  /** For a function that returns a `heif_error`, which is thrown. */
  call(name: `_${string}`, ...args: number[]): void;
  /** For a function that also gives something, through a pointer after `before`. */
  take(name: `_${string}`, release: `_${string}`, before: number[], after?: number[]): number;
}

/** The code, the subcode and the message. */
const ERROR_BYTES = 12;
/** An unsupported file type or feature, and a limit of memory. */
const UNSUPPORTED_CODES = [3, 4, 6];
const NO_DECODER_CODE = 11;

let loading: Promise<Libheif> | undefined;

async function load(): Promise<Libheif> {
  const [{ default: create }, wasmBinary] = await Promise.all([
    import("libheif-js/libheif-wasm/libheif.js"),
    readWasm("libheif.wasm"),
  ]);
  return create({ wasmBinary }) as unknown as Libheif;
}

export function libheifLibrary(): Promise<Libheif> {
  loading ??= load();
  return loading;
}

export function numberAt({ HEAPU8 }: Libheif, address: number): number {
  return asBuffer(HEAPU8).readUInt32LE(address);
}

export function textAt({ HEAPU8 }: Libheif, address: number): string {
  return asBuffer(HEAPU8).toString("utf8", address, HEAPU8.indexOf(0, address));
}

function throwIfFailed(library: Libheif, error: number): void {
  const code = numberAt(library, error);
  if (!code) return;
  if (code === NO_DECODER_CODE)
    throw new Undecodable("it is compressed with another codec than HEVC");
  const message = textAt(library, numberAt(library, error + 8)).trim();
  throw UNSUPPORTED_CODES.includes(code) ? new Undecodable(message) : new Error(message);
}

function open(library: Libheif, bytes: Uint8Array, releases: (() => void)[]): Heif {
  const allocate: Heif["allocate"] = (size) => {
    const address = library._malloc(size);
    if (!address) throw new Undecodable("there is not enough memory to decode it");
    releases.push(() => library._free(address));
    return address;
  };
  const error = allocate(ERROR_BYTES);
  const call: Heif["call"] = (name, ...args) => {
    library[name](error, ...args);
    throwIfFailed(library, error);
  };
  const take: Heif["take"] = (name, release, before, after = []) => {
    const pointer = allocate(4);
    call(name, ...before, pointer, ...after);
    const taken = numberAt(library, pointer);
    releases.push(() => library[release](taken));
    return taken;
  };
  const content = allocate(bytes.length);
  library.HEAPU8.set(bytes, content);
  const context = library._heif_context_alloc();
  releases.push(() => library._heif_context_free(context));
  call("_heif_context_read_from_memory_without_copy", context, content, bytes.length, 0);
  const primary = take("_heif_context_get_primary_image_handle", "_heif_image_handle_release", [
    context,
  ]);
  return { library, primary, allocate, call, take };
}

export async function withHeif<Result>(
  bytes: Uint8Array,
  use: (heif: Heif) => Result,
): Promise<Result> {
  const library = await libheifLibrary();
  let releases: (() => void)[] = [];
  try {
    return use(open(library, bytes, releases));
  } catch (error) {
    if (!isTrap(error)) throw error;
    loading = undefined;
    releases = [];
    throw new Undecodable("the HEIC decoder failed on it");
  } finally {
    for (const release of releases.reverse()) release();
    if (library.HEAPU8.length > MOST_KEPT_MEMORY) loading = undefined;
  }
}
