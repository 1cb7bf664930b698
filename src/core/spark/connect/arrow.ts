// Spark Connect sends rows as Arrow. This turns them into our values.
import { CompressionType, setCompressionCodec, tableFromIPC } from "@uwdata/flechette";
import { decompressZstd } from "hyparquet-compressors";
import { BinaryFileError, causeOf } from "../../base/errors";
import { toInt } from "../../base/integers";
import { DAY_MS, type Zone } from "../../base/time/zone";
import { field, type DataType, type Field, type Value } from "../../table/types";
import { variantReader } from "../../table/variant";
import { decodeLz4Frame } from "./lz4Frame";

type Decompress = (bytes: Uint8Array, length: number) => Uint8Array;

const STORED_VARIANT: DataType = {
  kind: "struct",
  fields: [field("value", "binary"), field("metadata", "binary")],
};

function register(type: Parameters<typeof setCompressionCodec>[0], decompress: Decompress): void {
  setCompressionCodec(type, {
    // Arrow takes a buffer as it is when encoding has not made it shorter.
    encode: (bytes) => bytes,
    decode(bytes: Uint8Array, length: number) {
      const output = decompress(bytes, length);
      if (output.length !== length) throw new RangeError("a buffer has the wrong length");
      return output;
    },
  });
}

register(CompressionType.LZ4_FRAME, decodeLz4Frame);
register(CompressionType.ZSTD, (bytes) => decompressZstd(bytes));

function toValue(raw: unknown, type: DataType, zone: Zone): Value {
  if (raw === null || raw === undefined) return null;
  switch (type.kind) {
    case "date":
      return (raw as number) / DAY_MS;
    case "variant":
      return variantReader(STORED_VARIANT, zone)!(toValue(raw, STORED_VARIANT, zone));
    case "struct":
      return type.fields.map(({ name, type }) =>
        toValue((raw as Record<string, unknown>)[name], type, zone),
      );
    case "array":
      return Array.from(raw as unknown[], (item) => toValue(item, type.element, zone));
    case "map":
      return (raw as unknown[][]).map(([key, item]) => [
        toValue(key, type.key, zone),
        toValue(item, type.value, zone),
      ]);
    default:
      return typeof raw === "bigint" ? toInt(raw) : (raw as Value);
  }
}

/** The columns of one Arrow batch from Spark. `zone` is for the times in variants. */
export function decodeArrow(bytes: Uint8Array, fields: Field[], zone: Zone): Value[][] {
  try {
    // The copy aligns the buffers, which typed arrays need.
    const table = tableFromIPC(new Uint8Array(bytes), {
      useBigInt: true,
      useBigIntTimestamp: true,
      useDecimalInt: true,
    });
    return fields.map(({ type }, i) =>
      Array.from(table.getChildAt(i), (raw) => toValue(raw, type, zone)),
    );
  } catch (error) {
    throw new BinaryFileError(`Cannot read a batch of rows from the cluster: ${causeOf(error)}.`);
  }
}
