// Preloaded into a command and the processes that it starts: makes the disk behave as ODD_DISK says.
//   loose: a folder below which letter case and the form of accents are ignored, final dots are dropped and <>| refused
//   fileId: the ID of every file
//   lock: { call, path, code, times } fails the first `times` of those calls for each path that matches; all if absent
const fs = require("node:fs");

const { loose, fileId, lock } = JSON.parse(process.env.ODD_DISK);
const { readdirSync } = fs;

function wrap(name, wrapper) {
  const real = fs[name];
  fs[name] = Object.assign((...args) => wrapper(real, args), real);
}

function failure(code, call) {
  return Object.assign(new Error(code), { code, syscall: call.replace("Sync", "") });
}

function namesIn(folder) {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function onDisk(given, call) {
  if (typeof given !== "string") return given;
  const path = given.startsWith("/") ? given : `${process.cwd()}/${given}`;
  if (!path.startsWith(`${loose}/`)) return given;
  if (call === "mkdirSync" && /[<>|]/.test(path)) throw failure("EINVAL", call);
  const form = (name) => name.normalize().toUpperCase();
  let found = loose;
  for (const typed of path.slice(loose.length + 1).split("/")) {
    const name = typed.replace(/(?<=[^.])\.+$/, "");
    found += `/${namesIn(found).find((each) => form(each) === form(name)) ?? name}`;
  }
  return found;
}

if (loose) {
  const calls = "stat lstat exists readdir open mkdir rm readFile writeFile realpath";
  for (const call of calls.split(" ").map((name) => `${name}Sync`))
    wrap(call, (real, [path, ...rest]) => real(onDisk(path, call), ...rest));
  for (const call of ["renameSync", "linkSync"])
    wrap(call, (real, [from, to]) => real(onDisk(from), onDisk(to)));
  const { chdir } = process;
  process.chdir = (path) => chdir(onDisk(path));
}

if (fileId) {
  wrap("statSync", (real, args) => {
    const stats = real(...args);
    if (stats) stats.ino = typeof stats.ino === "bigint" ? BigInt(fileId) : Number(fileId);
    return stats;
  });
}

if (lock) {
  const tries = new Map();
  for (const call of lock.call.split(" "))
    wrap(call, (real, args) => {
      const key = `${call} ${args[0]}`;
      tries.set(key, (tries.get(key) ?? 0) + 1);
      const isHeld = new RegExp(lock.path ?? "").test(args[0]) && fs.existsSync(args[0]);
      if (isHeld && tries.get(key) <= (lock.times ?? Infinity)) throw failure(lock.code, call);
      return real(...args);
    });
  // Waiting for the lock takes no time.
  const { setTimeout } = globalThis;
  globalThis.setTimeout = (then) => setTimeout(then);
}
