import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { columnOf, readLabels, tableOf } from "../../../support/labels.mjs";

const CLEAN = 'file,label,score\na.jpg,café,0.5\nb.jpg,"big, ""red""",12.25\n';
const SEMICOLONS = 'file;label;score\na.jpg;café;0,5\nb.jpg;"big, ""red""";12,25\n';
const TABLE = {
  file: ["string", "a.jpg", "b.jpg"],
  label: ["string", "café", 'big, "red"'],
  score: ["double", 0.5, 12.25],
};
const utf16 = (text) => Buffer.from(text, "utf16le");
const eachLine = (change) => CLEAN.trim().split("\n").map(change).join("\n");

describe("a file as people save it gives the clean table", () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      "a byte-order mark": `\uFEFF${CLEAN}`,
      "UTF-16": utf16(`\uFEFF${CLEAN}`),
      "UTF-16 without a mark": utf16(CLEAN),
      "big-endian UTF-16 without a mark": utf16(CLEAN).swap16(),
      "Windows-1252": Buffer.from(CLEAN, "latin1"),
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      CR: CLEAN.replaceAll("\n", "\r"),
      "CR CR LF": CLEAN.replaceAll("\n", "\r\r\n"),
      "Ctrl-Z": `${CLEAN}\x1A`,
      semicolons: SEMICOLONS,
      tabs: SEMICOLONS.replaceAll(";", "\t"),
      pipes: SEMICOLONS.replaceAll(";", "|"),
      "sep=": `sep=;\n${SEMICOLONS}`,
      "a title": `My labels\n${CLEAN}`,
      "a padded title": `My labels,,\n,,\n${CLEAN}`,
      "a title with commas": `Labels, by hand, second try\n\n${CLEAN}`,
      "a title with a comma over semicolons": `Labels, by hand\n${SEMICOLONS}`,
      "facts above the header": `Report\nMade:,2024\nRows:,2\n${CLEAN}`,
      "merged headings": `Details,,Values\n${CLEAN}`,
      comments: `# one, two, three\n# four\n${CLEAN}`,
      "empty rows": `\n\n${CLEAN.replaceAll("\n", "\n,,\n \n")}`,
      spaces: 'file, label, score\na.jpg , café, 0.5\nb.jpg,  "big, ""red""" , 12.25 ',
      "an index": eachLine((line, i) => `${i ? i - 1 : ""},${line}`),
      "a named index": eachLine((line, i) => `${i ? i - 1 : "Unnamed: 0"},${line}`),
      "two indexes": eachLine((line, i) => `${i ? `${i},${i}` : ",Unnamed: 0"},${line}`),
      "empty columns": eachLine((line) => `,,${line},,`),
      "a delimiter after each row": eachLine((line, i) => (i ? `${line},` : line)),
      "the header again": CLEAN.replace("b.jpg", "\uFEFFfile,label,score\nb.jpg"),
    }),
  )("%s", async (_, content) => {
    expect(tableOf(await readLabels(content))).toEqual(TABLE);
  });
});

test("tells how it read, and what Spark would not do", async () => {
  const file = await readLabels(`sep=;\nTitle\n${SEMICOLONS}`);
  expect(file.dialect).toMatchObject({
    delimiter: ";",
    decimalComma: true,
    unlikeSpark: ["a sep= line", "a title or comment above the header"],
  });
  expect(file.notes).toEqual([expect.stringContaining("starts on line 3")]);
  const clean = await readLabels(CLEAN);
  expect(clean.dialect).toMatchObject({ padded: false, multiLine: false, unlikeSpark: [] });
  expect(clean.notes).toEqual([]);
  expect((await readLabels('a,b\n1," x "')).dialect.unlikeSpark).toHaveLength(1);
  expect((await readLabels("a,,b\n1,,2")).dialect).toMatchObject({ width: 3, places: [0, 2] });
});

test("keeps line breaks in quotes, fills short rows, and counts lines as an editor does", async () => {
  const file = await readLabels('file,text\r\n\r\na.jpg,"one\r\n, ""two"""\r\nb.jpg\r\n');
  expect(columnOf([file], "text")).toEqual(["string", 'one\n, "two"', null]);
  expect([file.lineNumber(0), file.lineNumber(1)]).toEqual([3, 5]);
  expect([file.text(0, 1), file.text(1, 1)]).toEqual(["b.jpg", null]);
});

test.each([
  ["file,Tag,tag,,tag2\na,b,c,d,e", ["file", "Tag1", "tag2_", "_c3", "tag2"]],
  ["#filename,label\na.jpg,cat\nb.jpg,dog", ["#filename", "label"]],
  ["#,file\n1,a.jpg\n2,b.jpg", ["#", "file"]],
  ["id,score\nabc,NA\ndef,1\nghi,2", ["id", "score"]],
  ["file,tags\na.jpg,x;y;z\nb.jpg,x;y;z", ["file", "tags"]],
  ["file\na b.jpg\nc;d.jpg\ne.jpg\nf.jpg\ng.jpg", ["file"]],
  ["file,label\na.jpg\nb.jpg", ["file", "label"]],
  ["file,label", ["file", "label"]],
])("finds the names of %j", async (content, names) => {
  expect((await readLabels(content)).names).toEqual(names);
});

describe("a list with spaces between its cells", () => {
  const UNEVEN = "spaces that do not each end a cell";
  const rowsOf = (file) =>
    Array.from({ length: file.lineCount }, (_, line) =>
      file.names.map((_, column) => file.text(column, line)).join("|"),
    );

  test.each([
    ["aligned", "a.jpg   3 -1\n b.jpg 12  1 \n", ["a.jpg|3|-1", "b.jpg|12|1"], [UNEVEN]],
    ["spaces at the ends", "a.jpg 3 \nb.jpg 4 \n", ["a.jpg|3", "b.jpg|4"], []],
    ["an empty cell", "a.jpg 1 2\nb.jpg  3\n", ["a.jpg|1|2", "b.jpg||3"], []],
    ["quotes", 'a.jpg "x y"\n"b c.jpg" z\n', ["a.jpg|x y", "b c.jpg|z"], []],
    [
      "spaces in names",
      "a.jpg 1\nb  c.jpg 2\nd.jpg 3",
      ["a.jpg|1", "b  c.jpg|2", "d.jpg|3"],
      [UNEVEN],
    ],
    ["spaces in paths", "x/a b.jpg 1\nx/c d.jpg 2", ["x/a b.jpg|1", "x/c d.jpg|2"], [UNEVEN]],
    ["a split first", "train a.jpg 1\ntest b.jpg 2", ["train|a.jpg|1", "test|b.jpg|2"], []],
    ["transcripts", '8-1 GO ON\n8-2 "NO" HE SAID', ["8-1|GO ON", '8-2|"NO" HE SAID'], [UNEVEN]],
    [
      "commas in captions",
      "a.jpg Red, big\nb.jpg A cat, too",
      ["a.jpg|Red, big", "b.jpg|A cat, too"],
      [UNEVEN],
    ],
    [
      "comments",
      "#Id Y\n#Y: 1:37\na 1\nb 2",
      ["a|1", "b|2"],
      ["a title or comment above the header"],
    ],
  ])("%s", async (_, content, rows, unlikeSpark) => {
    const file = await readLabels(content, "a.txt", { headerless: true });
    expect(rowsOf(file)).toEqual(rows);
    expect(file.dialect.unlikeSpark).toEqual(unlikeSpark);
  });

  test("may start with a count, and a header that does not name the key", async () => {
    const file = await readLabels("2\nBald Young \n1.jpg -1  1\n2.jpg  1 -1\n", "list_attr.txt");
    expect(tableOf(file)).toEqual({
      _c0: ["string", "1.jpg", "2.jpg"],
      Bald: ["long", -1, 1],
      Young: ["long", 1, -1],
    });
    expect(file.dialect.unlikeSpark).toContain("a header without a name for the key");
  });

  test("is aligned even if its first lines do not show it", async () => {
    const content = `${"a.jpg 10\n".repeat(300)}b.jpg  9\nc d.jpg 8\n`;
    const file = await readLabels(content, "a.txt", { headerless: true });
    expect(rowsOf(file).slice(-2)).toEqual(["b.jpg|9", "c d.jpg|8"]);
  });
});

test("reads a file without a header, also one split by spaces", async () => {
  const table = { _c0: ["string", "a.jpg", "b.jpg"], _c1: ["long", 0, 1] };
  const read = async (content) => tableOf(await readLabels(content, "a.txt", { headerless: true }));
  expect(await read("a.jpg,0\nb.jpg,1")).toEqual(table);
  expect(await read("a.jpg 0\nb.jpg 1")).toEqual(table);
  expect(await read("my a.jpg\nmy b.jpg")).toEqual({ _c0: ["string", "my a.jpg", "my b.jpg"] });
});

test("takes quotes as text in tab-separated text that does not quote", async () => {
  const file = await readLabels('file\ttext\na.wav\t"Hi," he said\nb.wav\t"No\n', "a.tsv");
  expect(columnOf([file], "text")).toEqual(["string", '"Hi," he said', '"No']);
  expect(file.notes).toEqual([expect.stringContaining("line 2")]);
});

test.each([
  ["file,text\na.jpg,x\nb.jpg,y, z\n", "line 3 has 3 cells, but the file has 2 columns"],
  ["file,text\na.jpg,x, y\nb.jpg,y, z\n", "line 2 has 3 cells"],
  ["id,n\nabc,x,y\ndef,1\nghi,2", "line 2 has 3 cells"],
  ['file,text\na.jpg,"x\nb.jpg,y\n', "line 2 opens a quote that is never closed"],
  ['file,text\na.jpg,"x\nb.jpg,"y"\n', "line 2 has a quote that is not closed"],
  ['file,text\na.jpg,"a \\"b\\" c"\n', 'line 2 has \\" inside'],
  [" \n,,\n", "it is empty"],
])("refuses %j", async (content, cause) => {
  await expect(readLabels(content)).rejects.toThrow(`labels.csv: ${cause}`);
});

test("gives back whatever cells were written", async () => {
  const cell = fc
    .string({ unit: fc.constantFrom(...'ab",; \n\té猫😀') })
    .map((text) => `x${text}x`);
  const rows = fc.array(fc.tuple(cell, cell), { minLength: 1 });
  const delimiter = fc.constantFrom(",", ", ", ";", "\t");
  const property = fc.asyncProperty(rows, delimiter, async (rows, delimiter) => {
    const quoted = rows.map((row) => row.map((text) => `"${text.replaceAll('"', '""')}"`));
    const lines = [["a", "b"], ...quoted].map((row) => row.join(delimiter));
    expect(tableOf(await readLabels(lines.join("\r\n")))).toEqual({
      a: ["string", ...rows.map((row) => row[0])],
      b: ["string", ...rows.map((row) => row[1])],
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each(["utf8", "utf16le"])(
  "loses nothing between the pieces of a long file in %s",
  async (encoding) => {
    const texts = Array.from({ length: 70_000 }, (_, i) => `😀, "${i}\n猫`);
    const lines = texts.map((text, i) => `${i % 3}, "${text.replace('"', '""')}"\r\n`);
    const content = Buffer.from(`\uFEFFn,text\r\n${lines.join("")}`, encoding);
    const file = await readLabels(content);
    expect(texts.findIndex((text, i) => file.text(1, i) !== text)).toBe(-1);
    expect(file.lineNumber(69_999)).toBe(140_000);
    expect((await readLabels(content, "a.csv", { mostLines: 10 })).lineCount).toBe(10);
  },
);
