import sharp from "sharp";
import { expect, test } from "vitest";
import { pictureOf, decoders } from "../../../../src/core/media/decoders";
import { pdfiumLibrary } from "../../../../src/core/media/kinds/pdf/pdfium";
import { drawPicture } from "../../../../src/core/media/pictures";
import { BLUE, GREEN, quarterColours, RED, WHITE } from "../../../support/pictures.mjs";
import { draw, factsOf, fixture, remote, verify } from "../../../support/scans.mjs";

const TWO_PAGES = fixture("two-pages.pdf");
const CUT = { kind: "damaged", reason: "it is cut short" };

const stream = (content, entries = "") =>
  `<<${entries}/Length ${content.length}>>\nstream\n${content}\nendstream`;

/** One page of 100 points square. `more` are the objects from number 5 on. */
function pdfOf({ content = "", catalog = "", page = "", kids = ["3 0 R"], more = [] }) {
  const objects = [
    `<</Type/Catalog/Pages 2 0 R${catalog}>>`,
    `<</Type/Pages/Kids[${kids.join(" ")}]/Count ${kids.length}>>`,
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 100 100]/Contents 4 0 R${page}>>`,
    stream(content),
    ...more,
  ];
  let body = "%PDF-1.7\n%\xe2\xe3\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  objects.forEach((object, i) => {
    table += `${String(body.length).padStart(10, "0")} 00000 n \n`;
    body += `${i + 1} 0 obj\n${object}\nendobj\n`;
  });
  const trailer = `trailer\n<</Size ${objects.length + 1}/Root 1 0 R>>\nstartxref\n${body.length}\n%%EOF\n`;
  return Buffer.from(body + table + trailer, "latin1");
}

const coloursOf = async (bytes, request) =>
  quarterColours((await draw(bytes, request)).image.bytes);

test("draws the asked page, and the last for one past it", async () => {
  expect(await coloursOf(TWO_PAGES)).toEqual([WHITE, WHITE, RED, WHITE]);
  expect(await coloursOf(TWO_PAGES, { page: 1 })).toEqual([WHITE, WHITE, BLUE, WHITE]);
  expect(await coloursOf(TWO_PAGES, { page: 9 })).toEqual([WHITE, WHITE, BLUE, WHITE]);
  expect(await factsOf(TWO_PAGES)).toEqual({ type: "application/pdf", pages: 2 });
});

test.each([
  [64, 64],
  [2000, 2000],
  [9000, 4096],
])("asked for %i pixels, draws %i", async (size, height) => {
  const { image } = await draw(TWO_PAGES, { size });
  expect(await sharp(image.bytes).metadata()).toMatchObject({ height });
  expect(image).toMatchObject({ width: 1191, height: 1684 });
});

test("the bundled decoder gives the text and the details", async () => {
  const picture = await pictureOf(TWO_PAGES, { size: 64, page: 1, detailed: true });
  await decoders.close();
  expect(picture).toMatchObject({ text: "The second page", facts: { pages: 2 } });
  expect(Object.fromEntries(picture.details)).toMatchObject({
    Title: "Two pages",
    Author: "Accounts",
    "Page size": "210 × 297 mm (A4)",
    Created: "2000-01-01 00:00",
  });
});

test("draws a turned page upright", async () => {
  const bytes = pdfOf({ content: "1 0 0 rg 0 0 50 50 re f", page: "/Rotate 90" });
  expect(await coloursOf(bytes)).toEqual([RED, WHITE, WHITE, WHITE]);
});

test("draws form fields and annotations", async () => {
  const look = (colour) => stream(`${colour} rg 0 0 50 50 re f`, "/Subtype/Form/BBox[0 0 50 50]");
  const bytes = pdfOf({
    catalog: "/AcroForm<</Fields[5 0 R]>>",
    page: "/Annots[5 0 R 6 0 R]",
    more: [
      "<</Subtype/Widget/FT/Tx/T(name)/F 4/Rect[0 50 50 100]/AP<</N 7 0 R>>>>",
      "<</Subtype/Stamp/F 4/Rect[50 50 100 100]/AP<</N 8 0 R>>>>",
      look("1 0 0"),
      look("0 1 0"),
    ],
  });
  expect(await coloursOf(bytes)).toEqual([RED, GREEN, WHITE, WHITE]);
});

test("runs no script", async () => {
  const script = "<</S/JavaScript/JS(while \\(true\\) {})>>";
  const bytes = pdfOf({ catalog: `/OpenAction${script}`, page: `/AA<</O${script}>>` });
  expect(await coloursOf(bytes)).toEqual([WHITE, WHITE, WHITE, WHITE]);
});

test("a password is no damage, and an owner's password is not needed", async () => {
  const problem = { kind: "unsupported", reason: "it needs a password" };
  expect((await draw(fixture("password.pdf"))).problem).toEqual(problem);
  expect(await verify(fixture("password.pdf"), "pdf")).toEqual(problem);
  expect((await draw(fixture("owner-only.pdf"), { detailed: true })).text).toBe("The first page");
});

test("a file that is cut anywhere says so", async () => {
  for (let length = 9; length < TWO_PAGES.length - 8; length += 37) {
    expect(await verify(TWO_PAGES.subarray(0, length), "pdf")).toEqual(CUT);
  }
  expect((await draw(TWO_PAGES.subarray(0, 300))).problem).toEqual(CUT);
});

test("a file that is cut after a whole revision is drawn, and says so", async () => {
  const bytes = Buffer.concat([TWO_PAGES, Buffer.from("20 0 obj\n<</Length 900>>\nstream\nabc")]);
  expect(await draw(bytes)).toMatchObject({ image: { width: 1191 }, problem: CUT });
});

test.each([
  ["junk before it", [Buffer.from("\x01\x02\0junk\r\n"), TWO_PAGES]],
  ["padding after it", [TWO_PAGES, Buffer.alloc(10_000)]],
])("a file with %s is whole", async (_, parts) => {
  const bytes = Buffer.concat(parts);
  expect(await coloursOf(bytes)).toEqual([WHITE, WHITE, RED, WHITE]);
  expect(await verify(bytes, "pdf")).toBeUndefined();
});

test("a text that quotes a PDF is a text", async () => {
  const { sniffed } = await draw(Buffer.from("A file starts so:\n%PDF-1.4\n1 0 obj\n"));
  expect(sniffed.type).toBe("txt");
});

test("a missing page is damage", async () => {
  expect(await verify(pdfOf({ kids: ["3 0 R", "9 0 R"] }), "pdf")).toEqual({
    kind: "damaged",
    reason: "page 2 is missing",
  });
});

test("fetches only what the page needs of a large file", async () => {
  const content = `${" ".repeat(700_000)}0 0 1 rg 0 0 50 50 re f`;
  const file = remote(pdfOf({ content, more: [stream("x".repeat(20e6))] }));
  const { image, problem } = await drawPicture(file, { size: 64 });
  expect(problem).toBeUndefined();
  expect(await quarterColours(image.bytes)).toEqual([WHITE, WHITE, BLUE, WHITE]);
  expect(file.fetched).toBeLessThan(2e6);
});

test("keeps no memory from file to file", async () => {
  const { pdfium } = await pdfiumLibrary();
  const bytes = pdfOf({ content: " ".repeat(1e6) });
  await draw(bytes, { detailed: true });
  const before = pdfium.HEAPU8.length;
  for (let i = 0; i < before / 1e6 + 10; i++) await draw(bytes, { detailed: true });
  expect(pdfium.HEAPU8.length).toBe(before);
});
