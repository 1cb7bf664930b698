import fc from "fast-check";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { expect, test } from "vitest";
import { pageHeader } from "../../../src/core/formats/parquet/pages";
import { encodeValues } from "../../../src/core/formats/parquet/plainEncoding";
import { summarize } from "../../../src/core/formats/parquet/statistics";

const TEXT_LEAF = { element: { type: "BYTE_ARRAY" }, type: { kind: "string" }, path: ["text"] };
const textsOf = (...units) =>
  fc.array(fc.string({ unit: fc.constantFrom(...units), maxLength: 3 }));

test("a page's header is what the library's encoder writes, up to the largest sizes", () => {
  const size = fc.oneof(fc.nat(300), fc.nat(2 ** 31 - 1));
  fc.assert(
    fc.property(size, size, size, (levelCount, rawSize, storedSize) => {
      const writer = new ByteWriter(64);
      writePageHeader(writer, {
        type: "DATA_PAGE",
        uncompressed_page_size: rawSize,
        compressed_page_size: storedSize,
        data_page_header: {
          num_values: levelCount,
          encoding: "PLAIN",
          definition_level_encoding: "RLE",
          repetition_level_encoding: "RLE",
        },
      });
      expect(pageHeader(levelCount, rawSize, storedSize)).toEqual(writer.getBytes());
    }),
  );
});

test("each text lies behind its length in bytes, whatever its neighbours hold", () => {
  fc.assert(
    fc.property(fc.oneof(textsOf("a", "\0"), textsOf("a", "é", "\uD83D", "\uDE00")), (texts) => {
      const expected = texts
        .map((text) => Buffer.from(text))
        .flatMap((bytes) => [bytes.length, 0, 0, 0, ...bytes]);
      expect([...Buffer.concat(encodeValues(TEXT_LEAF, texts))]).toEqual(expected);
    }),
  );
});

test("the bounds of texts follow UTF-8, where JavaScript's order differs too", () => {
  fc.assert(
    fc.property(textsOf("a", "é", "\uFF21", "😀"), (values) => {
      const sorted = values.toSorted((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
      const { bounds } = summarize(TEXT_LEAF, [{ values, levelCount: values.length }]);
      expect([bounds[0], bounds.at(-1)]).toEqual([sorted[0], sorted.at(-1)]);
    }),
  );
});
