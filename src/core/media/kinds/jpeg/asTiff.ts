// Wraps pixels as a TIFF, since sharp takes neither a profile nor an orientation with bare pixels.
import type { Raster } from "../../common/raster";

const Type = { Short: 3, Long: 4, Bytes: 7 } as const;
const Photometric = { Gray: 1, Rgb: 2 } as const;
/** The byte order, the version, and the offset of the directory, which follows. */
const HEADER = Buffer.from("49492a0008000000", "hex");
const ENTRY_BYTES = 12;
/** Room for the header and the directory. */
const PIXELS_AT = 256;

type Entry = [tag: number, type: number, count: number, value: number];

export function asTiff(raster: Raster, orientation = 1, profile?: Uint8Array): Buffer {
  const { width, height, channels, data } = raster;
  const entries: Entry[] = [
    [256, Type.Long, 1, width],
    [257, Type.Long, 1, height],
    [258, Type.Short, 1, 8], // bits of a sample
    [262, Type.Short, 1, channels === 1 ? Photometric.Gray : Photometric.Rgb],
    [273, Type.Long, 1, PIXELS_AT],
    [274, Type.Short, 1, orientation],
    [277, Type.Short, 1, channels],
    [279, Type.Long, 1, data.length],
  ];
  if (profile) entries.push([34675, Type.Bytes, profile.length, PIXELS_AT + data.length]);
  const head = Buffer.alloc(PIXELS_AT);
  HEADER.copy(head);
  head.writeUInt16LE(entries.length, HEADER.length);
  for (const [i, [tag, type, count, value]] of entries.entries()) {
    const at = HEADER.length + 2 + i * ENTRY_BYTES;
    head.writeUInt16LE(tag, at);
    head.writeUInt16LE(type, at + 2);
    head.writeUInt32LE(count, at + 4);
    head.writeUInt32LE(value, at + 8);
  }
  return Buffer.concat(profile ? [head, data, profile] : [head, data]);
}
