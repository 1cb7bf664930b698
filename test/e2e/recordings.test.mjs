// Sound and video, from the packaged VSIX.
import fs from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { field } from "../../src/core/table/types";
import { layOut } from "../support/files.mjs";
import { writeParquet } from "../support/parquet.mjs";
import { integers, recording, tone, wavOf } from "../support/recordings.mjs";
import { useWorkbench } from "../support/workbench.mjs";

const AXE = fs.readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const SOUNDS = ["tone.flac", "tone.mp3", "tone.ogg", "tone.opus"];
const VIDEOS = [
  "fading.webm",
  "halves.mkv",
  "halves.mp4",
  "halves.webm",
  "mpeg4.mp4",
  "turned.mov",
];
const wav = wavOf(integers(tone(), 2));
const root = layOut({
  "sounds/a.wav": wav,
  ...Object.fromEntries(SOUNDS.map((name) => [`sounds/${name}`, recording(name)])),
  ...Object.fromEntries(VIDEOS.map((name) => [`videos/${name}`, recording(name)])),
});
await writeParquet(
  `${root}/clips.parquet`,
  [field("clip", "binary")],
  [[[wav, recording("halves.webm")]]],
);
const code = useWorkbench(root);

const detail = () => code.panel.getByRole("complementary", { name: "Details" });
const picture = (name) => code.panel.locator(`.thumbnail img[alt="${name}"]`);

/** Of each waveform in the table, the quarters in whose middle a bar reaches far out. */
const loudQuarters = () =>
  code.panel.locator(".thumbnail .waveform").evaluateAll((all) =>
    all.map((svg) => {
      const { width, height } = svg.getBoundingClientRect();
      const isFilled = (x) => svg.firstChild.isPointInFill(new DOMPoint(x, height / 4));
      const middleOf = (quarter) => ((quarter + 0.5) * width) / 4;
      return [0, 1, 2, 3].filter((each) => [-1, 0, 1].some((by) => isFilled(middleOf(each) + by)));
    }),
  );

/** The colours at a picture's top left and bottom right, and its shape. */
const looksOf = (image) =>
  image.evaluate(async (img) => {
    await img.decode();
    const context = new OffscreenCanvas(8, 8).getContext("2d");
    context.drawImage(img, 0, 0, 8, 8);
    const colours = [1, 6].map((at) => {
      const [red, , blue] = context.getImageData(at, at, 1, 1).data;
      return ["red", "blue"][[red, blue].findIndex((level) => level > 200)];
    });
    return `${colours.join(" ")} ${img.naturalWidth}x${img.naturalHeight}`;
  });

async function showDetails(name) {
  await code.cell(name).click();
  if (!(await detail().count())) await code.button(/^Details/).click();
}

test("each sound has its waveform and duration, and the waveform seeks", async () => {
  await code.open("sounds");
  await expect.poll(loudQuarters).toEqual(Array(5).fill([2]));
  await expect
    .poll(() => code.panel.locator(".duration").allTextContents())
    .toEqual(Array(5).fill("2.0 s"));

  await showDetails("a.wav");
  const slider = detail().getByRole("slider", { name: "Position" });
  const audio = (property) =>
    detail()
      .locator("audio")
      .evaluate((each, key) => each[key], property);
  await expect.poll(() => audio("duration")).toBe(2);
  const { width } = await slider.boundingBox();
  await slider.click({ position: { x: width * 0.75, y: 20 } });
  await expect.poll(() => audio("currentTime")).toBeCloseTo(1.5, 1);
  await slider.press("ArrowLeft");
  await expect.poll(() => slider.getAttribute("aria-valuetext")).toBe("1.4 s of 2.0 s");
  expect(await audio("currentTime")).toBeCloseTo(1.4, 1);
  await slider.press("Space");
  await expect.poll(() => slider.getAttribute("aria-valuenow")).toBe("2");

  const violations = await detail().evaluate(async (pane, axe) => {
    (0, eval)(axe);
    return (await globalThis.axe.run(pane)).violations.map(({ id }) => id);
  }, AXE);
  expect(violations).toEqual([]);
});

test("each video has an upright frame, and plays or says why not", async () => {
  await code.open("videos");
  for (const name of ["fading.webm", "halves.mkv", "halves.mp4", "halves.webm"])
    expect(await looksOf(picture(name)), name).toBe("red blue 64x32");
  expect(await looksOf(picture("turned.mov"))).toBe("red blue 32x64");
  await expect
    .poll(() => code.panel.locator(".duration").allTextContents())
    .toEqual(Array(6).fill("2.0 s"));

  await showDetails("halves.webm");
  await expect
    .poll(() =>
      detail()
        .locator("video")
        .evaluate((each) => each.videoWidth),
    )
    .toBe(64);
  await showDetails("mpeg4.mp4");
  await code.see("This editor cannot play this format or codec.");
  await code.see(/MP4 video · 64 × 32 · 2 s/);
});

test("a Parquet file's cells have the same previews", async () => {
  await code.open("clips.parquet");
  await expect.poll(loudQuarters).toEqual([[2]]);
  expect(await looksOf(code.panel.locator(".thumbnail img"))).toBe("red blue 64x32");
});
