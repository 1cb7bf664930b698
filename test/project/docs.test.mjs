import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import manifest from "../../package.json";
import { writeLabelledSample, writeSamples } from "../../harness/samples.mjs";
import { PROJECT } from "../../harness/tools.mjs";
import { REASONS } from "../../src/core/scan/reasons";
import { OPTION_NAMES } from "../../src/core/scan/options";
import { CLI, cliOutput, execute, outputOf } from "../support/cli.mjs";
import { temporaryFolder } from "../support/files.mjs";
import { need } from "../support/system.mjs";

const PAGES = [
  "README.md",
  ...fs
    .readdirSync(`${PROJECT}/docs`, { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => fs.readFileSync(path.join(PROJECT, page), "utf8");
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm"))].map(
    ([, block]) => block,
  );
const samples = temporaryFolder();
await Promise.all([writeSamples(samples), writeLabelledSample(samples)]);

/** In an example's output, … stands for anything. */
function patternOf(shown) {
  const literal = (text) => text.replace(/[^\w\s]/g, "\\$&");
  return new RegExp(`^${shown.trim().split("…").map(literal).join("[^]*")}$`);
}

test.concurrent.for(PAGES.filter((page) => blocksOf(page, "(?:console|js)").length))(
  "the examples of %s run, and print what they show",
  async (page, context) => {
    const { expect } = context;
    need(context, "shell");
    const cwd = temporaryFolder();
    fs.cpSync(samples, cwd, { recursive: true, preserveTimestamps: true });
    fs.mkdirSync(`${cwd}/node_modules`);
    fs.symlinkSync(PROJECT, `${cwd}/node_modules/${manifest.name}`, "junction");
    for (const example of blocksOf(page, "console").flatMap((block) =>
      block.split(/^\$ /m).slice(1),
    )) {
      const [command, ...shown] = example.split("\n");
      const { out } = await execute(
        "sh",
        ["-c", `binaryfile() { "$NODE" "$CLI" "$@" 2>&1; }; ${command}`],
        { cwd, env: { NODE: process.execPath, CLI } },
      );
      expect(out.trim(), command).toMatch(patternOf(shown.join("\n")));
    }
    for (const program of blocksOf(page, "js"))
      expect(
        await outputOf(process.execPath, ["--input-type=module", "-e", program], { cwd }),
      ).not.toBe("");
  },
);

test("the changelog and the README name this version", () => {
  expect(textOf("CHANGELOG.md")).toContain(`\n## ${manifest.version}\n`);
  expect(textOf("README.md")).toContain(`${manifest.name}-${manifest.version}.vsix`);
});

test("the settings reference agrees with the manifest", () => {
  const rows = [
    ...textOf("docs/panel.md").matchAll(/^\| `(binaryFile\.\S+)` +\| `(.*?)` +\| (\w+)/gm),
  ].map((match) => match.slice(1));
  expect(rows).toEqual(
    Object.entries(manifest.contributes.configuration.properties).map(([name, setting]) => [
      name,
      JSON.stringify(setting.default),
      setting.scope,
    ]),
  );
});

test("every option, reason and flag is in the manual", async () => {
  const helps = await Promise.all(
    ["show", "check", "code", "export"].map((command) => cliOutput([command, "--help"])),
  );
  const manual = PAGES.map(textOf).join("");
  const names = [
    ...OPTION_NAMES.map((name) => name.replace("spark.sql.files.", "")),
    ...REASONS,
    ...helps.join("").match(/--[a-z-]+/g),
  ];
  const isNamed = (name) =>
    ["`", "`spark.sql.files."].some((start) => manual.includes(start + name));
  expect(names.filter((name) => !isNamed(name))).toEqual([]);
});

test("every link leads to a file, and to a heading in it", () => {
  const anchorsOf = (page) =>
    textOf(page)
      .match(/^#+ .*/gm)
      .map((heading) =>
        heading
          .replace(/^#+ |[^\w -]/g, "")
          .replaceAll(" ", "-")
          .toLowerCase(),
      );
  const links = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\(([^):#]*)(?:#(.*?))?\)/g)].map(([, file, anchor]) => [
      file ? path.join(page, "..", file) : page,
      anchor,
    ]),
  );
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(
    links.filter(
      ([page, anchor]) =>
        !fs.existsSync(path.join(PROJECT, page)) || (anchor && !anchorsOf(page).includes(anchor)),
    ),
  ).toEqual([]);
});
