import { asBuffer } from "../common/bytes";
import type { MediaFile } from "../common/file";
import type { Kind } from "../common/kind";
import { Undecodable } from "../common/raster";
import type { Sniffed } from "../common/sniffed";
import { isPlaceholder } from "../recordings/chunks";
import { A_LAW, floats, integers, MU_LAW, pcmSound, type Encoding } from "../recordings/pcm";
import { readHeader, textAt } from "../recordings/reading";
import { soundReaders, type Sound } from "../recordings/sound";

const HEADER_BYTES = 24;
const ENCODINGS: Record<number, Encoding | undefined> = {
  1: MU_LAW,
  2: integers(1, "big"),
  3: integers(2, "big"),
  4: integers(3, "big"),
  5: integers(4, "big"),
  6: floats(4, "big"),
  7: floats(8, "big"),
  27: A_LAW,
};

function recognize(head: Uint8Array, text: string | undefined): Sniffed | undefined {
  if (text !== undefined || textAt(asBuffer(head), 0) !== ".snd") return undefined;
  return { type: "au", mime: "audio/basic", label: "AU audio" };
}

async function readAu(file: MediaFile): Promise<Sound> {
  const header = await readHeader(file, 0, HEADER_BYTES);
  const [start, length, code, sampleRate, channels] = [4, 8, 12, 16, 20].map((at) =>
    header.readUInt32BE(at),
  );
  const encoding = ENCODINGS[code];
  if (!encoding) throw new Undecodable(`no waveform for AU encoding ${code}`);
  const layout = { encoding, channels, sampleRate, start };
  return pcmSound(file, isPlaceholder(length) ? layout : { ...layout, length });
}

export const au: Kind = {
  type: "au",
  medium: "audio",
  extensions: ["au"],
  inconclusive: true,
  recognize,
  ...soundReaders(readAu),
};
