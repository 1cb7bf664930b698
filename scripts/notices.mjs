import fs from "node:fs";
import path from "node:path";
import { allVendored } from "./vendored/index.mjs";

const INTRODUCTION = `Binary File Explorer bundles the following software, under the licences given with each.

The file vendor/sharp-wasm32-*.node.wasm is the unmodified WebAssembly build of sharp and libvips from the npm
package @img/sharp-wasm32. libvips and some of its libraries are under the GNU Lesser General Public License,
version 3 or later (https://www.gnu.org/licenses/lgpl-3.0.html). Their sources and build scripts are at
https://github.com/libvips/libvips and https://github.com/lovell/sharp-libvips. You may replace that file with
a build of your own.`;

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(
    fs.readFileSync(path.join(folder, "package.json"), "utf8"),
  );
  // The README of sharp's binary package is where it lists the libraries inside.
  const wanted =
    name === "@img/sharp-wasm32" ? /^(licen[cs]e|readme)/i : /^(licen[cs]e|notice|copying)/i;
  const texts = fs
    .readdirSync(folder)
    .filter((file) => wanted.test(file))
    .map((file) => fs.readFileSync(path.join(folder, file), "utf8").trim());
  return { title: `${name} ${version} (${license})`, text: texts.join("\n\n") };
}

/** Writes the licence of every package that one of the bundled `inputs` comes from. */
export function writeNotices(root, inputs, target) {
  const folders = new Set(
    inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []),
  );
  const notices = [...folders].sort().map((folder) => noticeOf(path.join(root, folder)));
  const sections = [...new Set(notices.map(({ text }) => text))].map((shared) => {
    const titles = notices.filter(({ text }) => text === shared).map(({ title }) => title);
    return `${[...new Set(titles)].join("\n")}\n\n${shared}`;
  });
  const introduction = [INTRODUCTION, ...allVendored("notice")].join("\n\n");
  fs.writeFileSync(target, `${[introduction, ...sections].join(`\n\n${"-".repeat(80)}\n\n`)}\n`);
}
