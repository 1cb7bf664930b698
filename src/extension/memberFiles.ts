// Read-only copies of the members of archives. They are held in memory, so no member's name reaches a disk.
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { splitMemberPath } from "../core/base/archivePaths";
import { nameOf } from "../core/base/locations";

export interface MemberFiles extends vscode.FileSystemProvider, vscode.Disposable {
  /** The same path and bytes give the same address for as long as their editor is open. */
  add(path: string, bytes: Uint8Array): vscode.Uri;
}

interface Copy {
  path: string;
  bytes: Uint8Array;
}

export const MEMBER_SCHEME = "binaryfile-member";
/** A tab that is moved, or reopened in another editor, closes first. */
const CLOSED_GRACE_MS = 5000;

function refuse(uri: vscode.Uri): never {
  throw vscode.FileSystemError.NoPermissions(uri);
}

function openIds(): Set<string | undefined> {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  const inputs = tabs.map(({ input }) => (input ?? {}) as Record<string, vscode.Uri | undefined>);
  return new Set(
    inputs
      .flatMap(({ uri, original, modified }) => [uri, original, modified])
      .map((uri) => uri?.authority),
  );
}

/** The archive's name and the member's last one, for the tab's title and the choice of editor. */
function shownPath(path: string): string {
  const name = nameOf(path).replaceAll("\\", "_");
  return `/${nameOf(splitMemberPath(path)!.archive)}/${/^\.+$/.test(name) ? `_${name}` : name}`;
}

export function createMemberFiles(): MemberFiles {
  const copies = new Map<string, Copy>();
  const changes = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  let timer: NodeJS.Timeout | undefined;

  function forgetClosedSoon(): void {
    clearTimeout(timer);
    if (!copies.size) return;
    timer = setTimeout(() => {
      const open = openIds();
      for (const id of copies.keys()) if (!open.has(id)) copies.delete(id);
    }, CLOSED_GRACE_MS);
  }

  function bytesAt(uri: vscode.Uri): Uint8Array {
    const copy = copies.get(uri.authority);
    if (!copy) throw vscode.FileSystemError.FileNotFound(uri);
    return copy.bytes;
  }

  const listener = vscode.window.tabGroups.onDidChangeTabs(forgetClosedSoon);
  return {
    add(path, bytes) {
      const isSame = (copy: Copy): boolean =>
        copy.path === path && !Buffer.compare(copy.bytes, bytes);
      const id = [...copies].find(([, copy]) => isSame(copy))?.[0] ?? randomUUID();
      copies.set(id, { path, bytes });
      forgetClosedSoon();
      return vscode.Uri.from({ scheme: MEMBER_SCHEME, authority: id, path: shownPath(path) });
    },
    onDidChangeFile: changes.event,
    watch: () => new vscode.Disposable(() => {}),
    stat: (uri) => ({ type: vscode.FileType.File, size: bytesAt(uri).length, ctime: 0, mtime: 0 }),
    readFile: bytesAt,
    readDirectory: () => [],
    createDirectory: refuse,
    writeFile: refuse,
    delete: refuse,
    rename: refuse,
    dispose() {
      clearTimeout(timer);
      listener.dispose();
      changes.dispose();
    },
  };
}
