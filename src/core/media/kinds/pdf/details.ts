// What a document says of itself, for people.
import { asBuffer } from "../../common/bytes";
import type { PageSize } from "./page";
import { withMemory, type OpenDocument } from "./pdfium";

const MOST_CHARACTERS = 500;
const MILLIMETRES_IN_POINT = 25.4 / 72;
/** The short side and the long, in millimetres. */
const PAPERS: [name: string, short: number, long: number][] = [
  ["A3", 297, 420],
  ["A4", 210, 297],
  ["A5", 148, 210],
  ["Letter", 216, 279],
  ["Legal", 216, 356],
];

function metaText({ library, handle }: OpenDocument, key: string): string {
  const bytes = library.FPDF_GetMetaText(handle, key, 0, 0);
  if (!bytes) return "";
  return withMemory(library, bytes, (address) => {
    library.FPDF_GetMetaText(handle, key, address, bytes);
    const text = asBuffer(library.pdfium.HEAPU8).toString("utf16le", address, address + bytes);
    return text.replaceAll("\0", "").trim().slice(0, MOST_CHARACTERS);
  });
}

/** `D:20240131093000+01'00'` becomes `2024-01-31 09:30`, in the writer's own time. */
function formatDate(text: string): string {
  const parts = /^(?:D:)?(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d))?/.exec(text);
  if (!parts) return text;
  const [, year, month, day, hour, minute] = parts;
  const date = `${year}-${month}-${day}`;
  return hour ? `${date} ${hour}:${minute}` : date;
}

function formatPageSize({ width, height }: PageSize): string {
  const sides = [width, height].map((points) => Math.round(points * MILLIMETRES_IN_POINT));
  const paper = PAPERS.find(
    ([, short, long]) =>
      Math.abs(short - Math.min(...sides)) <= 1 && Math.abs(long - Math.max(...sides)) <= 1,
  );
  const size = `${sides.join(" × ")} mm`;
  return paper ? `${size} (${paper[0]})` : size;
}

export function detailsOf(document: OpenDocument, size: PageSize): [string, string][] {
  const details: [string, string][] = [
    ["Title", metaText(document, "Title")],
    ["Author", metaText(document, "Author")],
    ["Subject", metaText(document, "Subject")],
    ["Keywords", metaText(document, "Keywords")],
    ["Page size", formatPageSize(size)],
    ["Created", formatDate(metaText(document, "CreationDate"))],
    ["Changed", formatDate(metaText(document, "ModDate"))],
    ["Made with", metaText(document, "Creator") || metaText(document, "Producer")],
  ];
  return details.filter(([, value]) => value);
}
