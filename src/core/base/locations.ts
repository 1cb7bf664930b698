// A location is an absolute path with forward slashes: /d/x, C:/d/x, //server/share/x or s3://b/x.
// The machine is a parameter, so the Windows rules are tested on any system.
import { BinaryFileError } from "./errors";
import { hexByte } from "./words";
import { currentFolder } from "./workingFolder";

export interface Machine {
  windows: boolean;
  cwd: string;
}

const SCHEME = /^([a-z][a-z0-9+.-]+):(?=\/)/i;
const ROOT = /^(?:[a-z][a-z0-9+.-]+:\/\/[^/]*\/?|\/\/[^/]+\/[^/]+\/?|[a-z]:\/|\/)/i;

function thisMachine(): Machine {
  return { windows: process.platform === "win32", cwd: currentFolder() };
}

export function isS3(location: string): boolean {
  return /^s3[an]?:\/\//.test(location);
}

/** Whether the path has a scheme that only a Spark cluster can read, such as hdfs or abfss. */
export function isClusterPath(text: string): boolean {
  const scheme = SCHEME.exec(text)?.[1];
  return scheme !== undefined && !/^(file|s3[an]?)$/i.test(scheme);
}

/** The root, ending in a slash, and the names below it. */
export function splitLocation(location: string): { root: string; names: string[] } {
  const root = ROOT.exec(location)?.[0] ?? "";
  return {
    root: root.endsWith("/") ? root : `${root}/`,
    names: location.slice(root.length).split("/").filter(Boolean),
  };
}

function normalize(location: string): string {
  const { root, names } = splitLocation(location);
  const kept: string[] = [];
  for (const name of names) {
    if (name === "..") kept.pop();
    else if (name !== ".") kept.push(name);
  }
  return root + kept.join("/");
}

function withoutFileScheme(text: string): string {
  return text.replace(/^file:(?:\/\/(?:localhost)?(?=\/))?(?=\/)/i, "");
}

function s3Location(text: string): string {
  if (!/^\w+:\/\/[^/]/.test(text))
    throw new BinaryFileError(`${text} names no bucket. Write s3://BUCKET/FOLDER.`);
  return normalize(text.replace(SCHEME, (scheme) => scheme.toLowerCase()));
}

function posixLocation(text: string, cwd: string): string {
  if (/^file:\/\/(?!\/|localhost\/)/i.test(text)) {
    throw new BinaryFileError(
      `${text} names another machine. A local path starts with file:/ or file:///.`,
    );
  }
  const path = withoutFileScheme(text);
  const absolute = path.startsWith("/") ? path : `${cwd}/${path}`;
  return normalize(absolute.replace(/^\/+/, "/"));
}

/** Also drops the prefix that Windows puts before a long path. */
function withForwardSlashes(path: string): string {
  return path
    .replaceAll("\\", "/")
    .replace(/^\/\/\?\/UNC\//i, "//")
    .replace(/^\/\/\?\//, "");
}

function windowsLocation(text: string, cwd: string): string {
  const path = withoutFileScheme(withForwardSlashes(text))
    .replace(/^\/+(?=[a-z]:)/i, "")
    .replace(/^[a-z]:$/i, "$&/");
  const hasDriveOrShare = /^([a-z]:\/|\/\/[^/]+\/[^/])/i.test(path);
  if (hasDriveOrShare) return normalize(path);
  const base = normalize(withForwardSlashes(cwd));
  return normalize(path.startsWith("/") ? splitLocation(base).root + path : `${base}/${path}`);
}

/** Makes typed text absolute, as text: nothing is percent-decoded and no link is followed. */
export function toLocation(text: string, { windows, cwd }: Machine = thisMachine()): string {
  if (!text) throw new BinaryFileError("A path cannot be empty.");
  if (text.includes("\0")) throw new BinaryFileError("A path cannot hold a NUL character.");
  if (isClusterPath(text)) {
    throw new BinaryFileError(
      `Only local and S3 paths can be read without Spark. To read ${text}, run the query on a cluster (--remote sc://HOST:PORT).`,
    );
  }
  if (/^s3[an]?:\//i.test(text)) return s3Location(text);
  if (!windows) return posixLocation(text, cwd);
  // VS Code spells a drive in lower case, and Windows in upper.
  return windowsLocation(text, cwd).replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

export function joinPath(folder: string, name: string): string {
  return folder.endsWith("/") ? folder + name : `${folder}/${name}`;
}

/** Undefined for a root. */
export function parentOf(location: string): string | undefined {
  const rootLength = ROOT.exec(location)?.[0].length ?? 0;
  if (location.length <= rootLength) return undefined;
  return location.slice(0, Math.max(rootLength, location.lastIndexOf("/")));
}

/** The folders above a location, nearest first. */
export function ancestorsOf(location: string): string[] {
  const ancestors: string[] = [];
  for (let folder = parentOf(location); folder; folder = parentOf(folder)) ancestors.push(folder);
  return ancestors;
}

export function nameOf(location: string): string {
  return location.slice(location.lastIndexOf("/") + 1);
}

/** In lower case, without the dot; "" for none. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf(".");
  return dot > 0 ? name.slice(dot + 1).toLowerCase() : "";
}

/** The name without its extension. */
export function stemOf(name: string): string {
  const dot = name.lastIndexOf(".");
  return dot > 0 ? name.slice(0, dot) : name;
}

export function isWithin(location: string, folder: string): boolean {
  return location === folder || location.startsWith(joinPath(folder, ""));
}

/** The deepest folder, or file, that is or holds every location; "" if there is none. */
export function commonAncestor(locations: string[]): string {
  let common: string | undefined = locations[0];
  for (const location of locations)
    while (common && !isWithin(location, common)) common = parentOf(common);
  return common ?? "";
}

/** As in Spark's `path` column: `file:/d/a b.png`, with nothing escaped. */
export function sparkPath(location: string): string {
  if (location.startsWith("/")) return `file:${location}`;
  return isS3(location) ? location : `file:/${location}`;
}

/** Java's URI escaping, which neither `encodeURI` nor `pathToFileURL` matches. */
export function escapeUri(text: string): string {
  return text.replace(/[^\w\-.!~*'():@&=+$,;/\u0080-\u{10FFFF}]|[\p{Z}\p{Cc}]/gu, (char) =>
    Array.from(Buffer.from(char), (byte) => `%${hexByte(byte)}`).join(""),
  );
}

/** Undoes `escapeUri`. Text that is not a valid URI stays as it is. */
export function unescapeUri(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** As in `image.origin`: `file:///d/a%20b.png`. */
export function originUri(location: string): string {
  return escapeUri(sparkPath(location).replace(/^file:\/(?!\/)/, "file:///"));
}
