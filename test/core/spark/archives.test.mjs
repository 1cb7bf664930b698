import { expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { ARCHIVE_OPTIONS } from "../../../src/core/scan/options";
import { refuseOldSpark } from "../../../src/core/spark/archives";
import { commandLine } from "../../../src/core/spark/code/commandLine";
import { layOut, withRootAs } from "../../support/files.mjs";
import { packedZip } from "../../support/packed.mjs";

const LABELS = "file,age\na.jpg,3\n";
const root = layOut({
  "x.zip": packedZip({
    "cat/a.jpg": "a",
    "cat/a.txt": "text",
    "l[1].csv": LABELS,
    "wide.csv": Buffer.from(`\uFEFF${LABELS}`, "utf16le"),
  }),
});
const members = read.options(ARCHIVE_OPTIONS);

async function codeFor(reader, input, language = "python") {
  const code = await (await reader.load(input)).code(language);
  return withRootAs("ROOT", root, code);
}

test.each(["python", "scala", "java", "r"])(
  "%s sets both switches, and names the release",
  async (language) => {
    const code = await codeFor(members, root, language);
    expect(code).toMatch(/^\S+ Reading inside archives needs Spark 4\.3/);
    expect(code).toMatch(/archive\.reader\.enabled\W+true[^]*wholeFile\W+false/);
    expect(await codeFor(read, root, language)).not.toContain("4.3");
  },
);

test("the command has one flag for both switches, but not for one of them", () => {
  const command = (options) => commandLine({ paths: ["x.zip"], format: "binaryFile", options });
  expect(command(ARCHIVE_OPTIONS)).toBe("binaryfile show x.zip --archives\n");
  expect(command({ wholeFile: "false" })).toBe("binaryfile show x.zip --option wholeFile=false\n");
});

test("an archive is the input folder, or a folder below it", async () => {
  const layout = members.layout("{label}");
  expect(await codeFor(layout, `${root}/x.zip`)).toContain(String.raw`"^file:ROOT/x\\.zip!/"`);
  expect(await codeFor(layout, root)).toContain(String.raw`(?:zip|tar|tar\\.gz|tgz)!/", "$1/"`);
});

test("label files and sidecars are picked from the archive", async () => {
  const code = await codeFor(members.labels(`${root}/x.zip!/l[1].csv`).sidecar("txt"), root);
  expect(code).toContain(String.raw`.option("archivePathFilter", "l\\[1\\].csv")`);
  expect(code).toContain('.option("archivePathFilter", "*.txt")');
  expect(code).not.toMatch(/load\(.*!|pathGlobFilter/);
  await expect(codeFor(members.labels(`${root}/x.zip!/wide.csv`), root)).rejects.toThrow(
    "Unpack that file",
  );
});

test("a cluster before 4.3 is refused", () => {
  for (const version of ["3.5.6", "4.2.0", "4.2.0-amzn-1", ""])
    expect(() => refuseOldSpark(version)).toThrow("needs Spark 4.3");
  for (const version of ["4.3.0", "4.3.0-preview1", "4.10.1", "5.0.0"])
    expect(() => refuseOldSpark(version)).not.toThrow();
});
