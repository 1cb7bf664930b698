// The main tags, for people.
import { windowOf } from "./gray";
import type { Header } from "./header";
import { layoutOf } from "./layout";
import { compressionOf } from "./syntaxes";
import { bytesOf, codeOf, decimalOf, groupOf, type DataSet, type Tag } from "./tags";

const MOST_TEXT_BYTES = 500;
/** By the number in DICOM's name for a character set. Any other is read as Latin-1. */
const ENCODINGS: Record<string, string> = {
  13: "shift_jis",
  58: "gb18030",
  87: "iso-2022-jp",
  101: "iso-8859-2",
  126: "iso-8859-7",
  127: "iso-8859-6",
  138: "iso-8859-8",
  144: "iso-8859-5",
  148: "iso-8859-9",
  149: "euc-kr",
  166: "windows-874",
  192: "utf-8",
  18030: "gb18030",
};
/** ISO 2022's switches between sets, which only Japanese needs for decoding. */
// eslint-disable-next-line no-control-regex
const ESCAPE = /\x1b[ -/]+[0-~]/g;

function textOf(set: DataSet, tag: Tag): string {
  const number = /\d+$/.exec(codeOf(set, "characterSet"))?.[0] ?? "";
  const bytes = bytesOf(set, tag)?.subarray(0, MOST_TEXT_BYTES);
  const text = new TextDecoder(ENCODINGS[number] ?? "latin1").decode(bytes);
  return text.replace(ESCAPE, "").replaceAll("\0", "").trim();
}

function joined(parts: string[], separator = " · "): string {
  return parts.filter(Boolean).join(separator);
}

function rounded(value: number): number {
  return Number(value.toPrecision(5));
}

function millimetres(set: DataSet, tag: Tag): string {
  if (decimalOf(set, tag) === undefined) return "";
  const sides = codeOf(set, tag).split("\\");
  // The distance between rows comes first.
  return `${sides
    .reverse()
    .map((side) => rounded(parseFloat(side)))
    .join(" × ")} mm`;
}

function pixelsOf({ set, syntax, pixels }: Header): string {
  if (!pixels) return "";
  const { bitsStored, isSigned, colours } = layoutOf(set);
  const integer = isSigned ? "signed" : "";
  const sort = pixels.isFloat ? "float" : integer;
  return joined([joined([`${bitsStored}-bit`, sort], " "), colours, compressionOf(syntax) ?? ""]);
}

export function detailsOf(header: Header, index: number): [string, string][] {
  const { set } = header;
  const text = (tag: Tag): string => textOf(set, tag);
  const name = joined(text("patientName").split(/[\^=]/), " ");
  const measures = groupOf(set, index, "pixelMeasures");
  const window = windowOf(set, index);
  const details: [string, string][] = [
    ["Modality", text("modality")],
    ["Body part", text("bodyPart")],
    ["Patient", joined([name, text("patientSex"), text("patientAge")])],
    ["Patient ID", text("patientId")],
    ["Study", text("studyDescription")],
    ["Study date", text("studyDate").replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3")],
    ["Series", joined([text("seriesNumber"), text("seriesDescription")])],
    ["Instance", text("instanceNumber")],
    ["Institution", text("institution")],
    ["Equipment", joined([text("manufacturer"), text("model")], " ")],
    ["Pixel spacing", millimetres(measures, "pixelSpacing")],
    ["Slice thickness", millimetres(measures, "sliceThickness")],
    ["Window", window ? `centre ${rounded(window.center)}, width ${rounded(window.width)}` : ""],
    ["Pixels", pixelsOf(header)],
  ];
  return details.filter(([, value]) => value);
}
