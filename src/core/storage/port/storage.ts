// What every storage offers: listing, reading, and staging files to publish.

/** What a name in a folder turned out to be, after following links. */
export const Kind = {
  File: 0,
  Folder: 1,
  BrokenLink: 2,
  LinkLoop: 3,
  Special: 4,
  Unreadable: 5,
} as const;

/** The entries of one folder, as flat buffers. */
export interface Listing {
  /** Joined by "/", which no name holds. */
  names: string;
  kinds: Uint8Array;
  sizes: Float64Array;
  /** Whole milliseconds. */
  times: Float64Array;
  /** By position: a folder's identity, or why an entry is unreadable. */
  details: Map<number, string>;
}

export interface ListedEntry {
  name: string;
  kind: number;
  size: number;
  time: number;
  detail?: string;
}

/** How many numbers say where a member lies in its archive. Only the archive's format knows what they mean. */
export const PLACE_NUMBERS = 4;
export type Place = ArrayLike<number>;

/** A file as it was when listed. */
export interface ListedFile {
  path: string;
  size: number;
  time: number;
  /** Of a member of an archive. Two members may have one path, but not one place. */
  place?: Place;
  /** With a place: the archive as it was when that was found. */
  archive?: ListedFile;
}

/** What `readFiles` needs of its scratch for each file, besides the file's own size. */
export const LENGTH_BYTES = 4;

export interface FileContent {
  bytes: Uint8Array;
  time: number;
}

export interface OpenFile {
  size: number;
  time: number;
  /** Where another process can open it, if it is a file on this machine. */
  localPath?: string;
  /** Exactly that range, or an error. `scratch` may be used for the result. */
  read(start: number, end: number, scratch?: Uint8Array): Promise<Uint8Array>;
  /** Throws if the size is no longer `size`. */
  confirmUnchanged(): Promise<void>;
  close(): void;
}

export interface Sink {
  /** The buffers may be reused once this resolves. */
  write(buffers: Uint8Array[]): Promise<void>;
  end(): Promise<void>;
  /** Lets go of the file after a failure. */
  abandon(): void;
}

/**
 * How staged files reach the destination. `create` fails if it exists, `replace` takes its place,
 * `add` joins its files, and `place` adds files that count only once a log names them.
 */
export type Publication = "create" | "replace" | "add" | "place";

/** Starts the name of whatever a stage keeps beside or inside the destination. */
export const STAGE_PREFIX = ".binaryfile-";

/** Files being written, invisible to readers until published. Names are relative; "" is the destination itself. */
export interface Stage {
  /** `expectedBytes` is a rough guess at its size. */
  create(name: string, expectedBytes?: number): Promise<Sink>;
  /** Registers the file and gives its local path, so that a thread can write it. */
  reserve?(name: string): string;
  /** Forgets a file that turned out to be needless. */
  drop(name: string): Promise<void>;
  /** From now on, publishing one file fails if something else has replaced the destination. */
  pin?(): Promise<void>;
  publish(): Promise<void>;
  /** Removes whatever was not published. */
  close(): Promise<void>;
}

/** The port between the reader and a local disk or S3. Paths are locations. */
export interface Storage {
  /** How many `list` calls, and how many reads, are worth having under way. */
  listConcurrency: number;
  readConcurrency: number;
  hasLinks: boolean;
  /** Undefined if nothing is there. For a file or a folder, `detail` is its identity. */
  stat(path: string): Promise<ListedEntry | undefined>;
  /** May leave out the names that lack `prefix`. */
  list(folder: string, prefix?: string): Promise<Listing>;
  /** The same storage for one walk, where it pays to list ahead and to remember. */
  forWalk?(ended: AbortSignal): Storage;
  /** Says that these folders, none within another, are about to be looked into. */
  expect?(folders: string[]): void;
  /** Whole files as they are now. One that still has its listed size may keep its listed time. `scratch` may hold the results. */
  readFiles(files: ListedFile[], scratch?: Uint8Array): Promise<(FileContent | Error)[]>;
  /** `listed` spares an archive the search for its member. */
  open(path: string, listed?: ListedFile): Promise<OpenFile>;
  stage(destination: string, how: Publication): Promise<Stage>;
  /** Finishes or clears what a killed export left. `committed` names the placed files to keep. */
  recover(destination: string, committed?: () => Promise<Set<string>>): Promise<void>;
  /** Writes the whole file or nothing, and never replaces one. False if it exists. */
  createExclusive(path: string, bytes: Uint8Array): Promise<boolean>;
  /** Whether `createExclusive` keeps its promise in that folder. Absent where it always does. */
  keepsWritersApart?(folder: string): Promise<boolean>;
  remove(paths: string[]): Promise<void>;
}

/** The storage that holds a location. */
export type Storages = (location: string) => Promise<Storage>;

export interface StorageSettings {
  /** Sends S3 requests unsigned. */
  anonymous?: boolean;
  /** Accepts the charges of a requester-pays bucket. */
  requesterPays?: boolean;
  /** Takes `x.zip!/a` for a member of an archive. */
  archives?: boolean;
  signal?: AbortSignal;
}
