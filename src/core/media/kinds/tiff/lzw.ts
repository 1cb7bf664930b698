// TIFF's LZW.
const CLEAR = 256;
const END = 257;
const FIRST_CODE = 258;
const FIRST_WIDTH = 9;
const MOST_WIDTH = 12;
const MOST_CODES = 1 << MOST_WIDTH;

/** Gives up to `length` bytes. Each code stands for a stretch of the output so far. */
export function decodeLzw(stored: Uint8Array, length: number): Uint8Array {
  const out = new Uint8Array(length);
  const starts = new Int32Array(MOST_CODES);
  const lengths = new Int32Array(MOST_CODES);
  // Before TIFF 6, codes began with their lowest bit and widened one code later.
  const isOld = stored[0] === 0 && (stored[1] & 1) === 1;
  const early = isOld ? 0 : 1;
  let at = 0;
  let written = 0;
  let held = 0;
  let heldBits = 0;
  let width = FIRST_WIDTH;
  let nextCode = FIRST_CODE;
  let lastLength = 0;

  while (written < length) {
    for (; heldBits < width && at < stored.length; heldBits += 8)
      held = isOld ? held | (stored[at++] << heldBits) : (held << 8) | stored[at++];
    if (heldBits < width) break;
    heldBits -= width;
    const code = (isOld ? held : held >>> heldBits) & ((1 << width) - 1);
    if (isOld) held >>>= width;
    if (code === END) break;
    if (code === CLEAR) {
      width = FIRST_WIDTH;
      nextCode = FIRST_CODE;
      lastLength = 0;
      continue;
    }
    if (lastLength && nextCode < MOST_CODES) {
      starts[nextCode] = written - lastLength;
      lengths[nextCode++] = lastLength + 1;
      if (nextCode + early >= 1 << width && width < MOST_WIDTH) width++;
    }
    if (code >= nextCode) throw new Error("its LZW data is damaged");
    if (code < CLEAR) {
      out[written++] = code;
      lastLength = 1;
      continue;
    }
    lastLength = lengths[code];
    const end = Math.min(written + lastLength, length);
    for (let from = starts[code]; written < end;) out[written++] = out[from++];
  }
  return out.subarray(0, written);
}
