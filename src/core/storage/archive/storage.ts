// The members of archives as a storage that can only be read. The archives lie in any other storage.
import { splitMemberPath } from "../../base/archivePaths";
import { BinaryFileError, codeOf, isCancellation } from "../../base/errors";
import { isS3 } from "../../base/locations";
import { openFile } from "../port/reading";
import {
  type FileContent,
  type ListedFile,
  type OpenFile,
  type Storage,
  type Storages,
} from "../port/storage";
import { BadArchive, type Archive, type Member } from "./common/format";
import { formatOf } from "./formats";
import { findMember, statMember } from "./lookup";

const READS_AT_ONCE = 4;

function archiveOf(path: string): string {
  return splitMemberPath(path)!.archive;
}

/** S3 gives an object's time to the second when it is opened, and some services give more in a listing. */
function isUnchanged(file: OpenFile, { path, size, time }: ListedFile): boolean {
  const tolerance = isS3(path) ? 1000 : 1;
  return file.size === size && Math.abs(file.time - time) < tolerance;
}

function missing(path: string): Error {
  return Object.assign(new Error(`${path} is not in its archive`), { code: "ENOENT" });
}

function refuseToWrite(path: string | string[]): never {
  throw new BinaryFileError(`Cannot write to ${String(path)}: it is inside an archive.`);
}

export function createArchiveStorage(outer: Storages, signal?: AbortSignal): Storage {
  async function memberOf(path: string, listed?: ListedFile): Promise<Member> {
    const member = listed?.place ? (listed as Member) : await findMember(outer, path, signal);
    if (!member) throw missing(path);
    return member;
  }

  /** Places mean nothing in an archive that has changed. */
  async function openArchive(memberPath: string, listed?: ListedFile): Promise<Archive> {
    const path = archiveOf(memberPath);
    const file = await openFile(outer, path);
    if (!listed?.archive || isUnchanged(file, listed.archive)) return { path, file, signal };
    file.close();
    throw new BadArchive("its archive has changed since it was listed");
  }

  async function readMembers(
    files: ListedFile[],
    scratch?: Uint8Array,
  ): Promise<(FileContent | Error)[]> {
    const members: Member[] = [];
    for (const file of files)
      members.push(file.place ? (file as Member) : await memberOf(file.path));
    const archive = await openArchive(files[0].path, files[0]);
    try {
      const format = await formatOf(archive.path);
      const results = await format.readWhole(archive, members, files[0].place && scratch);
      const time = files[0].archive?.time ?? archive.file.time;
      return results.map((bytes) => (bytes instanceof Error ? bytes : { bytes, time }));
    } finally {
      archive.file.close();
    }
  }

  return {
    listConcurrency: 1,
    readConcurrency: READS_AT_ONCE,
    hasLinks: false,
    stat: (path) => statMember(outer, path, signal),
    async list(folder) {
      throw new BinaryFileError(
        `${folder} is inside an archive. Name ${archiveOf(folder)}, and choose its members with the option archivePathFilter.`,
      );
    },
    /** The files must lie in one archive. */
    readFiles: (files, scratch) =>
      readMembers(files, scratch).catch((error: unknown) => {
        if (!codeOf(error) || isCancellation(error)) throw error;
        return files.map(() => error as Error);
      }),
    async open(path, listed) {
      const member = await memberOf(path, listed);
      const archive = await openArchive(path, listed);
      try {
        const opened = await (await formatOf(archive.path)).open(archive, member);
        return {
          size: member.size,
          time: archive.file.time,
          read: (start, end, scratch) => opened.read(start, end, scratch),
          confirmUnchanged: () => opened.confirmUnchanged(),
          close() {
            opened.close();
            archive.file.close();
          },
        };
      } catch (error) {
        archive.file.close();
        throw error;
      }
    },
    stage: async (path) => refuseToWrite(path),
    recover: async (path) => refuseToWrite(path),
    createExclusive: async (path) => refuseToWrite(path),
    remove: async (paths) => refuseToWrite(paths),
  };
}
