import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const made = [];

/** Finds what Windows forbids in a relative path: some characters, a final dot or space, and the names of devices. */
export const NOT_ON_WINDOWS =
  /[<>:"|?*\\\p{Cc}]|[. ](\/|$)|(^|\/)(con|prn|aux|nul|com\d|lpt\d)([./]|$)/iu;

export function temporaryFolder(parent = os.tmpdir()) {
  made.push(fs.realpathSync.native(fs.mkdtempSync(path.join(parent, "binaryfile-"))));
  return made.at(-1).replaceAll("\\", "/");
}

export function removeTemporaryFolders() {
  for (const folder of made.splice(0))
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}

/**
 * Each file is a name, or `{ path, text, time, link }`. A file holds its own name unless `text` says
 * otherwise, and a final slash makes a folder. An object of names and contents will do too.
 */
export function layOut(files, root = temporaryFolder()) {
  const entries = Array.isArray(files)
    ? files
    : Object.entries(files).map(([path, text]) => ({ path, text }));
  for (const entry of entries) {
    const {
      path: name,
      text = path.basename(name),
      time = "2020-01-01T00:00:00Z",
      link,
      base64,
    } = typeof entry === "string" ? { path: entry } : entry;
    // Wine takes some of these, and would let a test pass that cannot on Windows.
    if (process.platform === "win32" && NOT_ON_WINDOWS.test(name))
      throw new Error(`Windows cannot name a file ${name}.`);
    const target = path.join(root, name);
    fs.mkdirSync(name.endsWith("/") ? target : path.dirname(target), { recursive: true });
    if (link) fs.symlinkSync(link, target);
    else if (!name.endsWith("/")) {
      // The extra keeps a whole millisecond from landing just below itself as a float.
      const seconds =
        Date.parse(time.replace(/\.\d+/, "")) / 1000 +
        Number(time.match(/\.\d+/)?.[0] ?? 0) +
        0.00005;
      fs.writeFileSync(target, base64 ? Buffer.from(base64, "base64") : text);
      fs.utimesSync(target, seconds, seconds);
    }
  }
  return root;
}

/** Every file under the folder, hidden ones too, by relative name. */
export function filesIn(root) {
  return fs
    .readdirSync(root, { recursive: true })
    .filter((name) => !fs.lstatSync(path.join(root, name)).isDirectory())
    .map((name) => name.replaceAll("\\", "/"))
    .sort();
}

/** A file that takes no room on the disk. */
export function sparseFile(file, size) {
  fs.writeFileSync(file, "");
  fs.truncateSync(file, size);
}

export const text = (bytes) => Buffer.from(bytes).toString();
export const below = (root, sparkPath) =>
  sparkPath.slice(sparkPath.indexOf(root) + root.length + 1);

/** An absolute path as it follows `file:`, where a drive letter has a slash before it. */
export const rooted = (file) => file.replace(/^(?!\/)/, "/");

/** What the `path` column holds for a file. */
export const rowPath = (file) => `file:${rooted(file)}`;

/** Writes `name` for a folder, both as a path and after `file:`. */
export const withRootAs = (name, root, text) =>
  text.replaceAll(rooted(root), () => name).replaceAll(root, () => name);
