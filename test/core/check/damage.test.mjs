import { crc32, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { drawPhoto } from "../../../harness/samples.mjs";
import { inspect } from "../../../src/core/check/inspect";
import { fileOfBytes } from "../../../src/core/media/common/file";
import { examine } from "../../../src/core/media/decoders";
import { LibraryFailure, needLibrary } from "../../../src/core/media/common/libraries";
import { readStructure, writePng } from "../../../src/core/media/kinds/png/chunks";
import { quadrants, wav } from "../../support/pictures.mjs";

const HOW = { withHash: false, examine };
const inspectBytes = (name, bytes) => inspect(fileOfBytes(Buffer.from(bytes)), name, HOW);

/** The problem, or else what was not examined, or else "sound". */
async function outcome(name, bytes) {
  const { faults, notExamined } = await inspectBytes(name, bytes);
  return faults[0]?.problem ?? notExamined ?? "sound";
}

function tarOf(...contents) {
  const members = contents.flatMap((content, i) => {
    const header = Buffer.alloc(512);
    header.write(`BM${i}.txt`);
    header.write(content.length.toString(8).padStart(11, "0"), 124);
    header.fill(" ", 148, 156);
    header.write(`${header.reduce((sum, byte) => sum + byte).toString(8)}\0`, 148);
    return [header, content, Buffer.alloc(-content.length & 511)];
  });
  return Buffer.concat([...members, Buffer.alloc(1024)]);
}

function zipOf(content, flags = 0) {
  const stored = deflateRawSync(content);
  const shared = Buffer.alloc(26);
  shared.writeUInt16LE(flags, 2);
  shared.writeUInt16LE(8, 4);
  [crc32(content), stored.length, content.length, 1].forEach((number, i) =>
    shared.writeUInt32LE(number, 10 + 4 * i),
  );
  const text = (string) => Buffer.from(string, "latin1");
  const member = Buffer.concat([text("PK\x03\x04"), shared, text("a"), stored]);
  const entry = Buffer.concat([text("PK\x01\x02\0\0"), shared, Buffer.alloc(14), text("a")]);
  const end = text("PK\x05\x06\0\0\0\0\x01\0\x01".padEnd(22, "\0"));
  end.writeUInt32LE(entry.length, 12);
  end.writeUInt32LE(member.length, 16);
  return Buffer.concat([member, entry, end]);
}

const photo = await drawPhoto(1, 640, 480);
const zeroed = (bytes, at, length) => Buffer.from(bytes).fill(0, at, at + length);

test.each("jpg svg pdf dcm wav mp3 aac mp4 avi zip gz tar npy ppm jp2 parquet".split(" "))(
  "zeros or an error page named .%s are a finding",
  async (extension) => {
    const pages = ["<html>404</html>", '{"error": 403}', "<?xml version='1.0'?><Error/>", "Gone"];
    for (const content of [Buffer.alloc(5000), ...pages])
      expect(await outcome(`a.${extension}`, content)).toMatch(/^(corrupt|wrong-extension)$/);
  },
);

test("what cannot be judged is named, and is no finding", async () => {
  const unknown = Buffer.alloc(2000, "\x01\x02\x83", "latin1");
  expect(await outcome("a.bin", unknown)).toBe(".bin file");
  expect(await outcome("a.bin", Buffer.alloc(2000))).toBe(".bin file");
  expect(await outcome("a.wav", unknown)).toBe(".wav file");
  expect(await outcome("a.jxl", Buffer.from("ff0a0001020304", "hex"))).toBe("JPEG XL image");
  expect(await outcome("a.zip", zipOf(photo, 1))).toBe("ZIP file with a password");
  expect(await outcome("a.csv", "a,b\n1,2\n")).toBe("sound");
  expect(await outcome("a.csv", "<html>404</html>")).toBe("wrong-extension");
});

test("a long file is verified from a few ranges", async () => {
  const head = Buffer.from(wav());
  const size = 3e9;
  head.writeUInt32LE(size - 8, 4);
  head.writeUInt32LE(size - 44, 40);
  let bytesRead = 0;
  async function read(start, end) {
    bytesRead += end - start;
    const bytes = Buffer.alloc(end - start);
    bytes.set(head.subarray(start, end));
    return bytes;
  }
  expect((await inspect({ size, read }, "a.wav", HOW)).faults).toEqual([]);
  const { faults } = await inspect({ size: size / 2, read }, "a.wav", HOW);
  expect(faults).toMatchObject([{ problem: "corrupt" }]);
  expect(bytesRead).toBeLessThan(2e6);
});

test("a library that does not load is its own kind of failure", async () => {
  const loading = Promise.reject(new Error("Cannot find module 'x'"));
  await expect(needLibrary(loading)).rejects.toThrow(LibraryFailure);
});

describe("archives", () => {
  const long = Buffer.alloc(5 << 20, photo);
  const tar = tarOf(photo, long, Buffer.from("end"));
  const members = Buffer.concat([gzipSync(long), gzipSync(photo)]);

  test.each([
    ["a.tar", "whole", tar, "sound"],
    ["a.tar", "without members", tarOf(), ".tar file"],
    ["a.tar", "cut between members", tar.subarray(0, -2048), "corrupt"],
    ["a.tar.gz", "whole", gzipSync(tar), "sound"],
    ["a.tar.gz", "cut before it was compressed", gzipSync(tar.subarray(0, 3e6)), "corrupt"],
    ["a.tar.gz", "cut in its checksum", gzipSync(tar).subarray(0, -5), "corrupt"],
    ["a.gz", "padded with zeros", Buffer.concat([members, Buffer.alloc(9 << 20)]), "sound"],
    ["a.gz", "cut in its second member", members.subarray(0, -100), "corrupt"],
    ["a.zip", "whole", zipOf(long), "sound"],
    ["a.zip", "cut", zipOf(photo).subarray(0, -30), "corrupt"],
    ["a.zip", "with a hole in a small member", zeroed(zipOf(photo), 900, 50), "corrupt"],
    ["a.zip", "with a hole in a long member", zeroed(zipOf(long), 900, 50), "corrupt"],
  ])("%s %s", async (name, _, bytes, expected) => {
    expect(await outcome(name, bytes)).toBe(expected);
  });
});

test("zeros among a JPEG's pixels are damage, unless they stand for a flat area", async () => {
  const plain = await sharp(photo).jpeg({ optimiseCoding: false, quality: 95 }).toBuffer();
  expect(await outcome("a.jpg", zeroed(plain, 2000, 4096))).toBe("corrupt");
  expect(await outcome("a.jpg", zeroed(plain, 2000, plain.length - 2000))).toBe("corrupt");
  expect(await outcome("a.jpg", Buffer.concat([plain, Buffer.alloc(4096)]))).toBe("sound");
  const flat = await sharp(photo).extend({ top: 2000, background: "white" }).jpeg().toBuffer();
  expect(flat.includes(Buffer.alloc(512))).toBe(true);
  expect(await outcome("a.jpg", flat)).toBe("sound");
});

test("a PNG that Pillow refuses for its other chunks is a finding", async () => {
  const [header, ...rest] = readStructure(await quadrants().png().toBuffer()).chunks.slice(0, -1);
  const having = (name, data) => writePng([header, { name, data }, ...rest]);
  const packed = (length) =>
    Buffer.concat([Buffer.from("k\0\0"), deflateSync(Buffer.alloc(length, "a"))]);
  expect(await outcome("a.png", having("zTXt", packed(1 << 20)))).toBe("sound");
  expect(await outcome("a.png", having("zTXt", packed(2 << 20)))).toBe("unreadable");
  expect(await outcome("a.png", having("iCCP", packed(2 << 20)))).toBe("unreadable");
  expect(await outcome("a.png", having("eXIf", Buffer.from("not a TIFF")))).toBe("unreadable");
  const noted = having("tEXt", Buffer.from("k\0note"));
  expect(await outcome("a.png", zeroed(noted, noted.indexOf("note"), 1))).toBe("corrupt");
});

describe("signatures", async () => {
  const signatureOf = async (name, bytes) => (await inspectBytes(name, bytes)).signature;
  const original = await signatureOf("a.jpg", photo);
  const dot = (a, b) => a.reduce((sum, term, i) => sum + term * b[i], 0);
  const likeness = (other) =>
    dot(original, other) / Math.sqrt(dot(original, original) * dot(other, other));
  const onItsSide = (image) => image.rotate(270).withMetadata({ orientation: 6 });

  test.each([
    ["png", (image) => image.png()],
    ["png", (image) => image.toColourspace("rgb16").ensureAlpha().png()],
    ["gif", (image) => image.gif({ effort: 1 })],
    ["webp", (image) => image.webp()],
    ["jpg", (image) => onItsSide(image).jpeg()],
    ["tif", (image) => image.tiff({ compression: "none" })],
    ["tif", (image) => image.tiff({ compression: "jpeg", tile: true })],
    ["tif", (image) => onItsSide(image).tiff({ compression: "lzw" })],
  ])("a picture converted to %s keeps its own (%#)", async (extension, convert) => {
    const converted = await convert(sharp(photo)).toBuffer();
    expect(likeness(await signatureOf(`a.${extension}`, converted))).toBeGreaterThan(0.9);
  });

  test("a damaged picture has none", async () => {
    expect(await signatureOf("a.jpg", photo.subarray(0, -500))).toBeUndefined();
  });
});
