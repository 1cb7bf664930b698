import sharp from "sharp";
import { afterAll, expect, test } from "vitest";
import { decoders, pictureOf } from "../../../../src/core/media/decoders";
import { drawPicture, readFacts } from "../../../../src/core/media/pictures";
import { decodePixels } from "../../../../src/core/media/pixels";
import { bareDicom, dicom } from "../../../support/dicom.mjs";
import { BLUE, GREEN, quadrants, quarterColours, RED, WHITE } from "../../../support/pictures.mjs";
import { draw, factsOf, fixture, remote, verify } from "../../../support/scans.mjs";

const RAMP = { words: [100, 200, 300, 400] };
const STRETCHED = [0, 85, 170, 255];
const CUT = { kind: "damaged", reason: "it is cut short" };

const grayIn = async ({ image }) => [
  ...(await sharp(image.bytes).extractChannel(0).raw().toBuffer()),
];
const grayOf = async (bytes, request) => grayIn(await draw(bytes, request));

afterAll(() => decoders.close());

test.each(["implicit", "explicit", "bigEndian", "deflated"])(
  "reads the %s syntax",
  async (syntax) => {
    const bytes = dicom({ ...RAMP, references: [{ references: [{ rows: 9 }] }] }, syntax);
    expect(await grayOf(bytes)).toEqual(STRETCHED);
    expect(await factsOf(bytes)).toEqual({
      type: "application/dicom",
      width: 4,
      height: 1,
      channels: 1,
      pages: 1,
    });
    expect(await verify(bytes, "dcm")).toBeUndefined();
  },
);

test.each(["implicit", "explicit", "bigEndian"])("reads %s without a preamble", async (syntax) => {
  expect(await grayOf(bareDicom(RAMP, syntax))).toEqual(STRETCHED);
});

test("a preamble that begins like a TIFF is still DICOM, and a text with the magic word is not", async () => {
  const bytes = dicom(RAMP);
  bytes.write("II*\0\x08");
  expect(await grayOf(bytes)).toEqual(STRETCHED);
  expect((await draw(Buffer.from(`${"x".repeat(128)}DICM and more`))).sniffed.type).toBe("txt");
});

test("the image format reads a file that is a TIFF too as that TIFF, and no other", async () => {
  const tiff = await sharp(Buffer.alloc(400, 7), { raw: { width: 20, height: 20, channels: 1 } })
    .toColourspace("b-w")
    .tiff({ compression: "none" })
    .toBuffer();
  tiff.write("DICM\x02\0", 128);
  expect(await decodePixels(tiff, false)).toMatchObject({ width: 20, height: 20, channels: 1 });
  expect(await decodePixels(dicom(RAMP), false)).toMatchObject({
    invalid: "Spark does not decode it (DICOM file)",
    notable: false,
  });
});

test.each([
  ["a window", { ...RAMP, center: 250.5, width: 201 }, [0, 64, 191, 255]],
  [
    "a window after rescaling",
    { ...RAMP, slope: 2, intercept: -500, center: "0.5\\9", width: "401\\9" },
    [0, 64, 191, 255],
  ],
  ["a window that misses every value", { ...RAMP, center: 5000, width: 10 }, STRETCHED],
  ["MONOCHROME1", { ...RAMP, colours: "MONOCHROME1" }, STRETCHED.toReversed()],
  [
    "signed values in 12 bits",
    { words: [0xf9c, 0, 0xa064, 200], stored: 12, signed: 1 },
    STRETCHED,
  ],
  ["padding", { words: [-2000, 10, 20, 40], signed: 1, padding: -2000 }, [0, 0, 85, 255]],
  ["an ordinary 8-bit picture", { bits: 8, bytes: [10, 20, 30, 200] }, [10, 20, 30, 200]],
  ["an 8-bit mask", { bits: 8, bytes: [0, 1, 2, 3] }, STRETCHED],
  ["single bits", { bits: 1, bytes: [0b1010] }, [0, 255, 0, 255]],
])("draws gray with %s", async (_, tags, expected) => {
  expect(await grayOf(dicom(tags))).toEqual(expected);
});

test("a frame has its own window, and its own bits", async () => {
  const frameGroups = [1, 250.5].map((center) => ({ frameWindow: [{ center, width: 201 }] }));
  const windowed = dicom({ frames: 2, words: [0, 0, 0, 0, ...RAMP.words], frameGroups });
  expect(await grayOf(windowed, { page: 1 })).toEqual([0, 64, 191, 255]);
  const bits = dicom({ frames: 2, bits: 1, bytes: [0b0011_1010] });
  expect(await grayOf(bits, { page: 1 })).toEqual([255, 255, 0, 0]);
});

test("says that it stretched, gives the range, and can leave the values as they are", async () => {
  const bytes = dicom({ words: [0, 1365, 2730, 2730], stored: 12, intercept: -1000 });
  expect(await draw(bytes, { detailed: true })).toMatchObject({
    treatment: "stretched",
    samples: { bands: 1, range: [-1000, 1730] },
  });
  const raw = await draw(bytes, { raw: true });
  expect(raw.treatment).toBeUndefined();
  expect(await grayIn(raw)).toEqual([0, 85, 170, 170]);
});

const COLOUR = { rows: 2, columns: 2, bits: 8, samples: 3, colours: "RGB" };
const FULL = 0xffff;
const PALETTE = {
  samples: 1,
  colours: "PALETTE COLOR",
  bytes: [5, 6, 7, 8],
  palette: [4, 5, 16],
  green: [0, FULL, 0, FULL],
  blue: [0, 0, FULL, FULL],
};

test.each([
  ["RGB", { bytes: [RED, GREEN, BLUE, WHITE].flat() }],
  ["planes", { planar: 1, bytes: [255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255] }],
  ["YBR", { colours: "YBR_FULL", bytes: [76, 85, 255, 150, 44, 21, 29, 255, 107, 255, 128, 128] }],
  ["a palette", { ...PALETTE, red: [FULL, 0, 0, FULL] }],
  ["a palette in segments", { ...PALETTE, redSegments: [0, 3, FULL, 0, 0, 1, 1, FULL] }],
])("draws colour from %s", async (_, tags) => {
  const { image } = await draw(dicom({ ...COLOUR, ...tags }));
  expect(await quarterColours(image.bytes)).toEqual([RED, GREEN, BLUE, WHITE]);
});

test("draws colour from pairs that share their chroma", async () => {
  const bytes = dicom({
    ...COLOUR,
    colours: "YBR_FULL_422",
    bytes: [76, 76, 85, 255, 29, 29, 255, 107],
  });
  expect(await quarterColours((await draw(bytes)).image.bytes)).toEqual([RED, RED, BLUE, BLUE]);
});

test("joins the fragments of a JPEG frame", async () => {
  const [first, second] = [
    await quadrants().flip().jpeg().toBuffer(),
    await quadrants().jpeg().toBuffer(),
  ];
  const fragments = [first, second.subarray(0, 100), second.subarray(100)];
  const tags = { ...COLOUR, colours: "YBR_FULL_422", rows: 64, columns: 96, frames: 2, fragments };
  const { image } = await draw(dicom(tags, "jpeg"), { page: 1 });
  expect(await quarterColours(image.bytes)).toEqual([RED, GREEN, BLUE, WHITE]);
});

// Each holds three frames of a disc of 1400 that moves over a slope from 900, with the same window.
const COMPRESSED = ["frames.dcm", "jpeg-ls.dcm", "jpeg-2000.dcm", "jpeg-lossless.dcm"];

test.each(COMPRESSED)("the bundled decoder draws every frame of %s", async (name) => {
  for (const page of [0, 1, 2]) {
    const words = Array.from({ length: 64 * 48 }, (_, i) =>
      Math.hypot((i % 64) - 16 * (page + 1), (i >> 6) - 24) < 12 ? 1400 : 900 + (i % 64),
    );
    const plain = dicom({
      rows: 48,
      columns: 64,
      intercept: -1024,
      center: 100,
      width: 600,
      words,
    });
    const picture = await pictureOf(fixture(name), { size: 64, page });
    expect([picture.problem, picture.facts.pages]).toEqual([undefined, 3]);
    expect(await grayIn(picture)).toEqual(await grayOf(plain));
  }
  expect(await verify(fixture(name), "dcm")).toBeUndefined();
});

test.each(COMPRESSED)("%s without its end says so, and shows its first frame", async (name) => {
  const bytes = fixture(name).subarray(0, -30);
  expect(await draw(bytes)).toMatchObject({ image: { width: 64 }, problem: CUT });
  expect(await verify(bytes, "dcm")).toEqual(CUT);
});

test.each(["explicit", "deflated"])("a cut %s file says so", async (syntax) => {
  for (const cut of [3, 11, 25])
    expect(await verify(dicom(RAMP, syntax).subarray(0, -cut), "dcm")).toEqual(CUT);
});

test("fewer frames than declared are damage", async () => {
  expect((await verify(dicom({ ...RAMP, frames: 2 }), "dcm")).reason).toMatch(/fewer pixels/);
});

test("a file without pixels is not damaged, and gives its tags", async () => {
  const bytes = dicom({ modality: "SR", characterSet: "ISO_IR 192", name: "Müller^Jörg" });
  expect(await draw(bytes, { detailed: true })).toMatchObject({
    problem: { kind: "not-an-image", reason: "it holds no picture (modality SR)" },
    details: [
      ["Modality", "SR"],
      ["Patient", "Müller Jörg"],
    ],
  });
  expect(await verify(bytes, "dcm")).toBeUndefined();
});

test.each([
  ["a video", dicom({ frames: 90, fragments: [Buffer.alloc(8)] }, "video"), /video/],
  ["JPEG of 12 bits", dicom({ stored: 12, fragments: [Buffer.alloc(8)] }, "jpeg"), /12 bits/],
  [
    "a huge frame",
    dicom({ rows: 60_000, columns: 60_000, fragments: [Buffer.alloc(8)] }, "jpeg"),
    /limit/,
  ],
])("%s is unsupported", async (_, bytes, reason) => {
  const problem = { kind: "unsupported", reason: expect.stringMatching(reason) };
  expect([(await draw(bytes)).problem, await verify(bytes, "dcm")]).toEqual([problem, problem]);
});

test("reads one frame of many", async () => {
  const bytes = Buffer.alloc(100 * 100 * 1000).fill(200, 100 * 100 * 700, 100 * 100 * 701);
  const file = remote(dicom({ rows: 100, columns: 100, bits: 8, frames: 1000, bytes }));
  expect(await readFacts(file)).toMatchObject({ pages: 1000 });
  expect((await grayIn(await drawPicture(file, { size: 8, page: 700 })))[0]).toBe(200);
  expect(file.fetched).toBeLessThan(1e6);
});
