// Read-only copies of the members of archives. They are held in memory, so no member's name reaches a disk.
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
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

function openAddresses(): Set<string | undefined> {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  const inputs = tabs.map(({ input }) => (input ?? {}) as Record<string, vscode.Uri | undefined>);
  return new Set(
    inputs
      .flatMap(({ uri, original, modified }) => [uri, original, modified])
      .map((uri) => uri?.path),
  );
}

/** Only the last name is kept, for the tab's title and the choice of editor. */
function newAddress(path: string): string {
  const name = nameOf(path).replaceAll("\\", "_");
  return `/${randomUUID()}/${/^\.+$/.test(name) ? `_${name}` : name}`;
}

export function createMemberFiles(): MemberFiles {
  const copies = new Map<string, Copy>();
  const changes = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  let timer: NodeJS.Timeout | undefined;

  function forgetClosedSoon(): void {
    clearTimeout(timer);
    if (!copies.size) return;
    timer = setTimeout(() => {
      const open = openAddresses();
      for (const address of copies.keys()) if (!open.has(address)) copies.delete(address);
    }, CLOSED_GRACE_MS);
  }

  function bytesAt(uri: vscode.Uri): Uint8Array {
    const copy = copies.get(uri.path);
    if (!copy) throw vscode.FileSystemError.FileNotFound(uri);
    return copy.bytes;
  }

  const listener = vscode.window.tabGroups.onDidChangeTabs(forgetClosedSoon);
  return {
    add(path, bytes) {
      const isSame = (copy: Copy): boolean =>
        copy.path === path && !Buffer.compare(copy.bytes, bytes);
      const address = [...copies].find(([, copy]) => isSame(copy))?.[0] ?? newAddress(path);
      copies.set(address, { path, bytes });
      forgetClosedSoon();
      return vscode.Uri.from({ scheme: MEMBER_SCHEME, path: address });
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
