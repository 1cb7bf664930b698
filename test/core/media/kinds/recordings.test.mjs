import { describe, expect, test } from "vitest";
import { pictureOf } from "../../../../src/core/media/decoders";
import { drawPicture, readFacts } from "../../../../src/core/media/pictures";
import { verifyFile } from "../../../support/verifying.mjs";
import { sniff } from "../../../../src/core/media/sniff";
import { createThumbnailCache } from "../../../../src/session/content/thumbnailCache";
import { temporaryFolder } from "../../../support/files.mjs";
import {
  chunk,
  integers,
  pack,
  RATE,
  recording,
  tone,
  wavOf,
  words,
} from "../../../support/recordings.mjs";

/** A file that can only be read in ranges, as on S3. Past `bytes`, it is zeros. */
function remote(bytes, size = bytes.length) {
  const file = {
    size,
    bytesRead: 0,
    async read(start, end) {
      const range = Buffer.alloc(Math.min(end, size) - start);
      range.set(bytes.subarray(start, end));
      file.bytesRead += range.length;
      return range;
    },
  };
  return file;
}

const draw = (bytes, request) => drawPicture(remote(bytes), { size: 96, ...request });
const verify = async (bytes) => verifyFile(remote(bytes), (await sniff(bytes)).type);
const cut = (bytes, share) => bytes.subarray(0, Math.floor(bytes.length * share));
const zeroed = (bytes, from, size = bytes.length) => Buffer.concat([bytes.subarray(0, from)], size);

/** Which quarters of a waveform are loud, judged at their middles. */
const loudQuarters = (waveform) =>
  [0, 1, 2, 3].filter(
    (quarter) => waveform[Math.floor(((quarter + 0.5) * waveform.length) / 4)] > 128,
  );

function id3(length) {
  const sevenBits = [21, 14, 7, 0].map((shift) => (length >> shift) & 127);
  return Buffer.concat([
    Buffer.from("ID3\x04\0\0"),
    Buffer.from(sevenBits),
    Buffer.alloc(length, "x"),
  ]);
}

const samples = tone();
const pcm16 = integers(samples, 2);
const codes = (loud, silent) => Buffer.from(samples.map((sample) => (sample ? loud : silent)));
const big = { order: "BE" };
const aiffCommon = Buffer.from("0001" + "00003e80" + "0010" + "400bfa00000000000000", "hex");

const SOUNDS = {
  "8-bit WAV": wavOf(Buffer.from(samples.map((sample) => 128 + sample * 128)), { width: 1 }),
  "16-bit WAV": wavOf(pcm16),
  "24-bit WAV": wavOf(integers(samples, 3), { width: 3 }),
  "32-bit WAV": wavOf(integers(samples, 4), { width: 4 }),
  "float WAV": wavOf(
    pack(samples, 4, (bytes, sample, at) => bytes.writeFloatLE(sample, at)),
    { tag: 3, width: 4 },
  ),
  "µ-law WAV": wavOf(codes(0x8f, 0xff), { tag: 7, width: 1 }),
  "A-law WAV": wavOf(codes(0xa5, 0xd5), { tag: 6, width: 1 }),
  "extensible WAV": wavOf(pcm16, { tag: 0xfffe, extension: words([22, 4, 1, 0, 0, 0]) }),
  "WAV with a long, odd chunk first": wavOf(pcm16, { before: [chunk("bext", Buffer.alloc(9001))] }),
  "streamed WAV": wavOf(pcm16, { length: 0xffffffff }),
  RF64: wavOf(pcm16, {
    form: "RF64",
    length: 0xffffffff,
    before: [chunk("ds64", words([0, 0, pcm16.length, 0, 0, 0, 0]))],
  }),
  AIFF: chunk(
    "FORM",
    Buffer.concat([
      Buffer.from("AIFF"),
      chunk("COMM", aiffCommon, big),
      chunk("SSND", Buffer.concat([Buffer.alloc(8), integers(samples, 2, "BE")]), big),
    ]),
    big,
  ),
  AU: Buffer.concat([
    Buffer.from(".snd"),
    words([24, pcm16.length, 3, RATE, 1], "BE"),
    integers(samples, 2, "BE"),
  ]),
  FLAC: recording("tone.flac"),
  "FLAC after a long ID3 tag": Buffer.concat([id3(20_000), recording("tone.flac")]),
  MP3: recording("tone.mp3"),
  "MP3 after a long ID3 tag": Buffer.concat([id3(20_000), recording("tone.mp3")]),
  "MP3 after a tag and padding": Buffer.concat([id3(20), Buffer.alloc(300), recording("tone.mp3")]),
  Vorbis: recording("tone.ogg"),
  Opus: recording("tone.opus"),
  "Opus in WebM": recording("tone.webm"),
  "Vorbis in Matroska": recording("tone.mka"),
};

describe("sound", () => {
  test.each(Object.keys(SOUNDS))(
    "%s has its facts and waveform, and is no finding",
    async (name) => {
      const { waveform, problem, details } = await draw(SOUNDS[name], { detailed: true });
      expect(problem).toBeUndefined();
      expect(loudQuarters(waveform)).toEqual([2]);
      expect(Math.abs(parseFloat(Object.fromEntries(details).Peak) + 6)).toBeLessThan(2);
      expect(await readFacts(remote(SOUNDS[name]))).toEqual({
        type: expect.stringMatching(/^audio\//),
        duration: expect.closeTo(2, 1),
        channels: 1,
        sampleRate: name.startsWith("Opus") ? 48_000 : RATE,
      });
      expect(await verify(SOUNDS[name])).toBeUndefined();
    },
  );

  test("the frames of an MP3 without a summary are counted, or estimated if many", async () => {
    const short = recording("tone-vbr.mp3");
    // 30 frames of 576 samples: the encoder adds some at either end.
    expect((await readFacts(remote(short))).duration).toBeCloseTo(2.16, 2);
    const long = remote(Buffer.concat(Array(2000).fill(short)));
    expect((await readFacts(long)).duration / 2.16 / 2000).toBeCloseTo(1, 1);
    expect(long.bytesRead).toBeLessThan(long.size / 2);
  });

  test.each(["tone.m4a", "tone.aac"])(
    "%s has facts, and says why it has no waveform",
    async (name) => {
      expect(await draw(recording(name))).toMatchObject({
        facts: { duration: expect.closeTo(2, 0), channels: 1, sampleRate: RATE },
        problem: { kind: "unsupported", reason: "no waveform for AAC" },
      });
      expect(await verify(recording(name))).toBeUndefined();
    },
  );

  test("a long recording is drawn from excerpts", async () => {
    const file = remote(wavOf(integers(tone(120), 2)));
    expect(loudQuarters((await drawPicture(file, { size: 96 })).waveform)).toEqual([2]);
    expect(file.bytesRead).toBeLessThan(file.size / 4);
  });

  test("an MP3's waveform leaves out the encoder's delay", async () => {
    const { waveform } = await draw(SOUNDS.MP3);
    expect(waveform.findIndex((level) => level > 128) / waveform.length).toBeCloseTo(0.5, 2);
  });

  test("a decoder process fetches a remote file's excerpts through its parent", async () => {
    const { waveform } = await pictureOf(remote(wavOf(integers(tone(120), 2))), { size: 96 });
    expect(loudQuarters(waveform)).toEqual([2]);
  });

  test("excerpts of a FLAC are placed by their time, not by their bytes", async () => {
    const { waveform, facts } = await draw(recording("long.flac"));
    expect(facts.duration).toBe(80);
    expect(loudQuarters(waveform)).toEqual([2]);
  });

  test("silence and an empty sound are no damage", async () => {
    expect(await verify(wavOf(Buffer.alloc(9000)))).toBeUndefined();
    expect(Math.max(...(await draw(wavOf(Buffer.alloc(9000)))).waveform)).toBe(0);
    expect((await draw(wavOf(Buffer.alloc(0)))).problem).toEqual({
      kind: "unsupported",
      reason: "it holds no sound",
    });
  });

  test("bytes that only start like a frame are no MP3", async () => {
    const bytes = Buffer.concat([Buffer.from("fffb9000", "hex"), Buffer.alloc(2000, 1)]);
    expect((await sniff(bytes)).type).toBe("");
  });

  test.each(["16-bit WAV", "RF64", "AIFF", "AU", "FLAC", "MP3", "Vorbis", "Opus", "Opus in WebM"])(
    "a cut %s shows what there is, with its reason",
    async (name) => {
      const bytes = cut(SOUNDS[name], 0.88);
      const { waveform, facts, problem } = await draw(bytes);
      expect(problem).toEqual({ kind: "damaged", reason: expect.stringContaining("cut") });
      expect(waveform.length).toBeGreaterThan(0);
      expect(facts.duration).toBeLessThan(1.95);
      expect(await verify(bytes)).toEqual(problem);
    },
  );
});

describe("video", () => {
  test.each([
    ["halves.mp4", /^avc1/],
    ["halves.mkv", /^avc1/],
    ["halves.webm", /^vp09/],
  ])("%s gives a key frame and its facts, and is no finding", async (name, codec) => {
    const { keyFrame, facts, problem } = await draw(recording(name));
    expect(problem).toBeUndefined();
    expect(facts).toEqual({ width: 64, height: 32, duration: 2 });
    expect(keyFrame.config.codec).toMatch(codec);
    expect(keyFrame.packets[0].timestamp).toBeCloseTo(0.6);
    expect(await verify(recording(name))).toBeUndefined();
  });

  test("a turned video has its upright size", async () => {
    expect(await draw(recording("turned.mov"))).toMatchObject({
      facts: { width: 32, height: 64 },
      keyFrame: { rotation: 90, width: 32, height: 64 },
    });
  });

  test.each([
    ["halves.avi", "AVI cannot be decoded here"],
    ["mpeg4.mp4", "MPEG-4 Part 2 video cannot be decoded here"],
  ])("%s has facts and a reason, and is no finding", async (name, reason) => {
    expect(await draw(recording(name))).toMatchObject({
      facts: { width: 64, height: 32, duration: 2 },
      problem: { kind: "unsupported", reason },
    });
    expect(await verify(recording(name))).toBeUndefined();
  });

  test("a video of gigabytes is drawn from a few ranges", async () => {
    const bytes = Buffer.concat([recording("halves.mp4"), words([4e9], "BE"), Buffer.from("free")]);
    const file = remote(bytes, bytes.length - 8 + 4e9);
    expect((await drawPicture(file, { size: 96 })).keyFrame.width).toBe(64);
    expect(file.bytesRead).toBeLessThan(1e6);
  });

  test.each(["halves.mp4", "halves.mkv", "halves.webm"])(
    "a cut %s shows its first frame",
    async (name) => {
      const bytes = recording(name).subarray(0, -30);
      const { keyFrame, problem } = await draw(bytes);
      expect(problem).toEqual({ kind: "damaged", reason: "it is cut short by 30 B" });
      expect(keyFrame.packets[0].timestamp).toBe(0);
      expect(await verify(bytes)).toEqual(problem);
    },
  );

  test("a recording that was never finished says so", async () => {
    const whole = recording("turned.mov");
    const { problem } = await draw(whole.subarray(0, whole.indexOf("moov") - 4));
    expect(problem).toEqual({
      kind: "damaged",
      reason: expect.stringContaining("index is missing"),
    });
  });
});

test.each([
  ["tone.flac", (bytes) => bytes.indexOf("fff8", 42, "hex")],
  ["tone.mp3", (bytes) => bytes.indexOf(0xff)],
  ["tone.ogg", (bytes) => bytes.indexOf("OggS", 4)],
  ["halves.mp4", (bytes) => bytes.indexOf("mdat") + 4],
  ["halves.webm", (bytes) => bytes.indexOf("1f43b675", 0, "hex")],
  ["halves.avi", (bytes) => bytes.indexOf("movi") + 4],
])("%s with only zeros after its header is damaged", async (name, endOfHeader) => {
  const bytes = zeroed(recording(name), endOfHeader(recording(name)));
  const problem = { kind: "damaged", reason: "it is all zeros after its header" };
  expect(await verify(bytes)).toEqual(problem);
  expect((await draw(bytes)).problem).toEqual(problem);
});

test.each([
  "tone.flac",
  "tone.mp3",
  "tone.ogg",
  "tone.opus",
  "halves.mp4",
  "halves.webm",
  "halves.avi",
])("%s, cut anywhere, gets a reason in our own words", async (name) => {
  const whole = recording(name);
  for (let length = 60; length < whole.length; length += 97) {
    const { problem } = await draw(whole.subarray(0, length));
    expect(problem?.reason ?? "it", `at ${length}`).toMatch(/^its?\b(?!.*(offset|undefined))/);
  }
});

test.each(["tone.flac", "halves.mp4"])("the preview of %s survives the cache", async (name) => {
  const cache = createThumbnailCache({ folder: temporaryFolder(), bytes: 1e6 });
  const preview = await draw(recording(name));
  await cache.put(name, preview);
  expect(await cache.get(name)).toEqual(preview);
});
