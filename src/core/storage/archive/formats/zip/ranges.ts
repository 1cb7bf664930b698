// One member of a zip, by ranges.
import { crc32 } from "node:zlib";
import type { OpenFile } from "../../../port/storage";
import { BadArchive, type Archive, type Member } from "../../common/format";
import { Damage, Method, findData, packedOf, whyUnreadable, type Packed } from "./packed";
import { unpackedPieces } from "./pieces";
import type { Source } from "./records";

type OpenMember = Pick<OpenFile, "read" | "confirmUnchanged" | "close">;

/** So much of what was inflated is kept, so that a step back seldom means starting again. */
const KEPT_BYTES = 16 << 20;

function openStored(file: Source, dataAt: number, packed: Packed): OpenMember {
  let summedTo = 0;
  let checksum = 0;
  return {
    async read(start, end, scratch) {
      const bytes = await file.read(dataAt + start, dataAt + end, scratch);
      if (start <= summedTo && summedTo < end) {
        checksum = crc32(bytes.subarray(summedTo - start), checksum);
        summedTo = end;
      }
      return bytes;
    },
    async confirmUnchanged() {
      if (summedTo === packed.size && checksum !== packed.checksum)
        throw new BadArchive(Damage.Checksum);
    },
    close() {},
  };
}

function openCompressed({ file, signal }: Archive, dataAt: number, packed: Packed): OpenMember {
  let pieces = unpackedPieces(file, dataAt, packed);
  let kept: Uint8Array[] = [];
  let keptFrom = 0;
  let keptTo = 0;
  let lastTurn: Promise<unknown> = Promise.resolve();

  function restart(): void {
    pieces.return().catch(() => {});
    pieces = unpackedPieces(file, dataAt, packed);
    kept = [];
    keptFrom = 0;
    keptTo = 0;
  }

  async function nextPiece(): Promise<Uint8Array> {
    signal?.throwIfAborted();
    const { value: piece } = await pieces.next();
    if (!piece) throw new BadArchive(Damage.Size);
    kept.push(piece);
    keptTo += piece.length;
    while (keptTo - keptFrom > KEPT_BYTES) keptFrom += kept.shift()!.length;
    return piece;
  }

  async function fill(target: Uint8Array, start: number): Promise<Uint8Array> {
    if (start < keptFrom) restart();
    const end = start + target.length;
    let at = keptFrom;
    function take(piece: Uint8Array): void {
      if (at < end && at + piece.length > start)
        target.set(piece.subarray(Math.max(0, start - at), end - at), Math.max(0, at - start));
      at += piece.length;
    }
    kept.forEach(take);
    while (at < end) take(await nextPiece());
    return target;
  }

  /** There is one inflater, so calls take turns. After a failure the next call meets it anew. */
  function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = lastTurn.then(work);
    lastTurn = result.catch(restart);
    return result;
  }

  return {
    read(start, end, scratch) {
      const length = end - start;
      if (length <= 0) return Promise.resolve(new Uint8Array(0));
      const fits = scratch && scratch.length >= length;
      return inTurn(() => fill(fits ? scratch.subarray(0, length) : new Uint8Array(length), start));
    },
    confirmUnchanged: () =>
      inTurn(async () => {
        if (keptTo === packed.size) await pieces.next();
      }),
    close: restart,
  };
}

export async function openMember(archive: Archive, member: Member): Promise<OpenMember> {
  const packed = packedOf(member);
  const obstacle = whyUnreadable(packed, archive.file.size);
  if (obstacle) throw obstacle;
  const dataAt = await findData(archive.file, packed);
  const opened =
    packed.method === Method.Stored
      ? openStored(archive.file, dataAt, packed)
      : openCompressed(archive, dataAt, packed);
  return {
    ...opened,
    async read(start, end, scratch) {
      if (start < 0 || end > packed.size) throw new RangeError("the range is outside the member");
      return opened.read(start, end, scratch);
    },
  };
}
