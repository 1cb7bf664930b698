// The facts and peaks of recordings that ffmpeg writes, held against what it finds in them.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { findProgram, needSystemPackages } from "../../harness/tools.mjs";
import { fileOfBytes } from "../../src/core/media/common/file";
import { drawPicture, readFacts } from "../../src/core/media/pictures";
import { verifyFile } from "../support/verifying.mjs";
import { sniff } from "../../src/core/media/sniff";
import { outputOf } from "../support/cli.mjs";
import { temporaryFolder } from "../support/files.mjs";

// Quiet enough that no decoder clips it.
const NOISE = "-f lavfi -i anoisesrc=a=0.25:d=3:r=44100:seed=1";
const FILM = `-f lavfi -i testsrc=d=3:s=160x90:r=10 ${NOISE} -pix_fmt yuv420p`;
const FILES = {
  "six.wav": `${NOISE} -ac 6 -c:a pcm_s24le`,
  "double.wav": `${NOISE} -c:a pcm_f64le -rf64 always`,
  "phone.wav": `${NOISE} -ar 8000 -c:a pcm_alaw`,
  "adpcm.wav": `${NOISE} -c:a adpcm_ima_wav`,
  "little.aiff": `${NOISE} -ac 2 -c:a pcm_s16le`,
  "a.au": `${NOISE} -c:a pcm_mulaw`,
  "a.flac": `${NOISE} -ac 2 -ar 96000`,
  "variable.mp3": `${NOISE} -ac 2 -q:a 3`,
  "bare.mp3": `${NOISE} -ar 22050 -write_xing 0`,
  "a.mp2": NOISE,
  "a.ogg": `${NOISE} -ac 2`,
  "flac.oga": `${NOISE} -c:a flac`,
  "six.opus": `${NOISE} -ac 6`,
  "a.m4a": `${NOISE} -ac 2`,
  "a.mp4": FILM,
  "a.mov": FILM,
  "a.mkv": FILM,
  "a.webm": `${FILM} -deadline realtime`,
  "a.avi": `${FILM} -c:a pcm_s16le`,
};

const UNDECODED = ["adpcm.wav", "a.m4a"];

const folder = temporaryFolder();
beforeAll(() => needSystemPackages(findProgram("ffprobe"), "ffmpeg"));

test.each(Object.keys(FILES))("%s", async (name) => {
  const target = path.join(folder, name);
  await outputOf("ffmpeg", ["-v", "error", ...FILES[name].split(" "), target]);
  const asked = ["-v", "error", "-show_streams", "-show_format", "-of", "json", target];
  const { streams, format } = JSON.parse(await outputOf("ffprobe", asked));
  const audio = streams.find((stream) => stream.codec_type === "audio");
  const video = streams.find((stream) => stream.codec_type === "video");

  const bytes = fs.readFileSync(target);
  const { duration, ...facts } = await readFacts(fileOfBytes(bytes));
  expect(facts).toEqual({
    type: expect.stringMatching(video ? /^video\// : /^audio\//),
    width: video?.width,
    height: video?.height,
    channels: audio.channels,
    sampleRate: Number(audio.sample_rate),
  });
  // ffprobe counts the silence that an encoder adds.
  expect(Math.abs(duration - format.duration)).toBeLessThan(0.1);
  expect(await verifyFile(fileOfBytes(bytes), (await sniff(bytes)).type)).toBeUndefined();
  if (video || UNDECODED.includes(name)) return;

  await outputOf("ffmpeg", ["-v", "error", "-i", target, "-f", "f32le", `${target}.raw`]);
  const samples = new Float32Array(new Uint8Array(fs.readFileSync(`${target}.raw`)).buffer);
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  const { details } = await drawPicture(fileOfBytes(bytes), { size: 96, detailed: true });
  expect(parseFloat(Object.fromEntries(details).Peak)).toBeCloseTo(20 * Math.log10(peak), 0);
});
