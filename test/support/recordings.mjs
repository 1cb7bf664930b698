import fs from "node:fs";

/** `recordings.sh`, beside the files, says what they hold. */
export const recording = (name) =>
  fs.readFileSync(new URL(`../fixtures/media/${name}`, import.meta.url));

export const RATE = 8000;

/** Like the fixtures' sound: a tone in the third quarter, and silence around it. */
export function tone(seconds = 2) {
  const count = seconds * RATE;
  return Array.from({ length: count }, (_, i) =>
    i >= count / 2 && i < count * 0.75 ? 0.5 * Math.sin((i * Math.PI) / 8) : 0,
  );
}

export function pack(values, width, write) {
  const bytes = Buffer.alloc(values.length * width);
  values.forEach((value, i) => write(bytes, value, i * width));
  return bytes;
}

export const integers = (samples, width, order = "LE") =>
  pack(samples, width, (bytes, sample, at) =>
    bytes[`writeInt${order}`](Math.round(sample * 2 ** (width * 8 - 1)), at, width),
  );

export const words = (values, order = "LE") =>
  pack(values, 4, (bytes, value, at) => bytes[`writeUInt32${order}`](value, at));

export function chunk(name, content, { length = content.length, order } = {}) {
  const padding = Buffer.alloc(content.length % 2);
  return Buffer.concat([Buffer.from(name), words([length], order), content, padding]);
}

/** Mono. `before` is chunks to put first, and `length` what the samples' chunk declares. */
export function wavOf(
  data,
  { tag = 1, width = 2, form = "RIFF", extension, before = [], length } = {},
) {
  const fields = words([tag + (1 << 16), RATE, RATE * width, width + ((width * 8) << 16)]);
  const format = chunk("fmt ", Buffer.concat([fields, extension ?? Buffer.alloc(0)]));
  const chunks = [...before, format, chunk("data", data, { length })];
  return chunk(form, Buffer.concat([Buffer.from("WAVE"), ...chunks]));
}
