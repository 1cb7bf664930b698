// The least that reading headers can cost: lists a folder, and reads the start of each file.
import fs from "node:fs";
import path from "node:path";

const head = Buffer.alloc(16 << 10);
let count = 0;
for (const entry of fs.readdirSync(process.argv[2], { recursive: true, withFileTypes: true })) {
  if (!entry.isFile()) continue;
  const file = path.join(entry.parentPath, entry.name);
  if (!fs.statSync(file).size) continue;
  const fd = fs.openSync(file);
  if (fs.readSync(fd, head)) count++;
  fs.closeSync(fd);
}
console.log(count);
