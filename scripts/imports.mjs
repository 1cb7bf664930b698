// Fails on an import that points up the layout, or that closes a circle of files or of folders.
// Type-only and lazy imports count. docs/architecture.md says what each room is for.
import path from "node:path";
import { cruise } from "dependency-cruiser";

/** A room may import only from the lines below its own. */
const LAYOUT = [
  ["src/programs"],
  ["src/extension"],
  ["src/session", "src/cli", "webview"],
  ["src/protocol"],
  ["src/core/library"],
  ["src/core/engine"],
  ["src/core/spark"],
  ["src/core/export", "src/core/check"],
  ["src/core/dataset"],
  ["src/core/sources"],
  ["src/core/formats"],
  ["src/core/media"],
  ["src/core/scan"],
  ["src/core/table"],
  ["src/core/storage"],
  ["src/core/base"],
];

function roomOf(file) {
  return LAYOUT.flat().find((room) => file.startsWith(`${room}/`));
}

function lineOf(room) {
  return LAYOUT.findIndex((rooms) => rooms.includes(room));
}

function mayImport(from, to) {
  if (from === to) return true;
  if (from === "webview") return to === "src/protocol";
  return lineOf(from) < lineOf(to);
}

/** Each of the project's files, with those that it imports. */
async function readImports() {
  const { output } = await cruise(["src", "webview"], {
    includeOnly: "^(src|webview)/.*\\.tsx?$",
    tsPreCompilationDeps: true,
  });
  return new Map(
    output.modules.map(({ source, dependencies }) => [
      source,
      dependencies.map(({ resolved }) => resolved),
    ]),
  );
}

function byFolder(imports) {
  const folders = new Map();
  for (const [file, targets] of imports) {
    const folder = path.posix.dirname(file);
    const others = targets.map(path.posix.dirname).filter((other) => other !== folder);
    folders.set(folder, [...(folders.get(folder) ?? []), ...others]);
  }
  return folders;
}

function* circlesIn(graph) {
  const done = new Set();
  function* visit(node, trail) {
    if (trail.includes(node)) {
      yield `A circle: ${[...trail.slice(trail.indexOf(node)), node].join(" -> ")}`;
      return;
    }
    if (done.has(node)) return;
    for (const next of new Set(graph.get(node))) yield* visit(next, [...trail, node]);
    done.add(node);
  }
  for (const node of graph.keys()) yield* visit(node, []);
}

function* breachesOfLayout(imports) {
  for (const [file, targets] of imports) {
    if (!roomOf(file)) yield `${file} is in no room.`;
    for (const target of targets) {
      if (!mayImport(roomOf(file), roomOf(target))) yield `${file} may not import ${target}.`;
    }
  }
}

const imports = await readImports();
const faults = [
  ...breachesOfLayout(imports),
  ...circlesIn(imports),
  ...circlesIn(byFolder(imports)),
];
for (const fault of faults) console.error(fault);
if (faults.length) process.exitCode = 1;
