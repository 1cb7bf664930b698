// Ogg's pages, and the packets that are laced through them.
export interface Page {
  at: number;
  /** As declared, which may be past the bytes at hand. */
  end: number;
  serial: number;
  /** The samples up to its last whole packet. Negative if no packet ends on it. */
  granule: number;
  continues: boolean;
  isFirst: boolean;
  isLast: boolean;
  /** The lengths of its segments. One below 255 ends a packet. */
  lacing: Buffer;
  body: Buffer;
}

const HEADER_BYTES = 27;
const FULL_SEGMENT = 255;
export const LONGEST_PAGE = HEADER_BYTES + 255 + 255 * FULL_SEGMENT;
/** With the version. */
const CAPTURE = Buffer.from("OggS\0");

/** The pages that start among these bytes. The last may be incomplete. */
export function* pagesIn(bytes: Buffer): Generator<Page> {
  let at = bytes.indexOf(CAPTURE);
  while (at >= 0 && at + HEADER_BYTES <= bytes.length) {
    const bodyAt = at + HEADER_BYTES + bytes[at + 26];
    const lacing = bytes.subarray(at + HEADER_BYTES, bodyAt);
    const end = lacing.reduce((sum, length) => sum + length, bodyAt);
    const flags = bytes[at + 5];
    yield {
      at,
      end,
      serial: bytes.readUInt32LE(at + 14),
      granule: Number(bytes.readBigInt64LE(at + 6)),
      continues: !!(flags & 1),
      isFirst: !!(flags & 2),
      isLast: !!(flags & 4),
      lacing,
      body: bytes.subarray(bodyAt, end),
    };
    at = bytes.indexOf(CAPTURE, end);
  }
}

/** One stream's whole packets, each with the page on which it ends. */
export function* packetsIn(
  bytes: Buffer,
  serial: number,
): Generator<{ bytes: Buffer; page: Page }> {
  // Undefined while within a packet whose start was not seen.
  let pieces: Buffer[] | undefined;
  for (const page of pagesIn(bytes)) {
    if (page.serial !== serial) continue;
    if (!page.continues) pieces = [];
    let at = 0;
    for (const length of page.lacing) {
      if (at + length > page.body.length) return;
      pieces?.push(page.body.subarray(at, at + length));
      at += length;
      if (length === FULL_SEGMENT) continue;
      if (pieces) yield { bytes: Buffer.concat(pieces), page };
      pieces = [];
    }
  }
}
