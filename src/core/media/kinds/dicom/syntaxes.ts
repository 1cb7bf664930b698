// Transfer syntaxes: how a file's pixels are stored.

export type Compression = "RLE" | "Deflate" | "JPEG" | "Lossless JPEG" | "JPEG-LS" | "JPEG 2000";

const ROOT = "1.2.840.10008.1.2";
export const DEFLATED = `${ROOT}.1.99`;
export const BIG_ENDIAN = `${ROOT}.2`;

/** By what follows the root. */
const COMPRESSIONS: [RegExp, Compression][] = [
  [/^\.5$/, "RLE"],
  [/^\.8\.1$/, "Deflate"],
  [/^\.4\.(50|51|53|55)$/, "JPEG"],
  [/^\.4\.(57|70)$/, "Lossless JPEG"],
  [/^\.4\.(80|81)$/, "JPEG-LS"],
  [/^\.4\.(90|91|201|202|203)$/, "JPEG 2000"],
];
const VIDEO = /^\.4\.10\d(\.1)?$/;

function endOf(syntax: string): string {
  return syntax.startsWith(ROOT) ? syntax.slice(ROOT.length) : "";
}

/** Absent if it is none that we decode. */
export function compressionOf(syntax: string): Compression | undefined {
  return COMPRESSIONS.find(([pattern]) => pattern.test(endOf(syntax)))?.[1];
}

export function isVideo(syntax: string): boolean {
  return VIDEO.test(endOf(syntax));
}
