import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { commandLine } from "../../../src/core/spark/code/commandLine";
import { parseConnection, withoutSecrets } from "../../../src/core/spark/connect/connectionString";
import { CLI } from "../../support/cli.mjs";
import { layOut } from "../../support/files.mjs";
import { need } from "../../support/system.mjs";

test("a path that exists as written is escaped for Hadoop's globbing, and then for the language", async (context) => {
  need(context, "anyName");
  const root = layOut(['say "hi" [1]/a']);
  expect(await (await read.load(`${root}/say "hi" [1]`)).code("python")).toContain(
    `.load("${root}/say \\"hi\\" \\\\[1\\\\]")`,
  );
});

test.each(["python", "scala", "java", "r"])("no secret reaches %s code", async (language) => {
  const df = await read
    .options({ "fs.s3a.secret.key": "hunter2", pathGlobFilter: "*.png" })
    .load(layOut(["a"]));
  expect(await df.code(language)).toMatch(/^(?![^]*hunter2)[^]*\*\.png/);
});

test("the copied command gives the same rows through a real shell, whatever the names", (context) => {
  need(context, "shell");
  const root = layOut([
    "it's $(here)/k=a'b `c`/x y.png",
    "it's $(here)/k=other/x y.png",
    "it's $(here)/k=a'b `c`/z.png",
  ]);
  const where = [
    { kind: "in", column: "k", values: ["a'b `c`"] },
    { kind: "search", text: "X Y" },
  ];
  const command = commandLine(
    {
      paths: [`${root}/it's $(here)`],
      format: "binaryFile",
      options: { pathGlobFilter: "*.png" },
      where,
      select: ["k"],
    },
    false,
  );
  const out = execFileSync("sh", ["-c", `binaryfile() { "$NODE" "$CLI" "$@"; }; ${command}`], {
    env: { NODE: process.execPath, CLI },
    encoding: "utf8",
  });
  expect(out.match(/^\|.*\|$/gm)).toEqual(["|      k|", "|a'b `c`|"]);
});

test("a token goes to another machine only over TLS, and is never repeated", () => {
  expect(parseConnection("sc://cluster.example/;token=abc;x-id=7")).toMatchObject({
    address: "cluster.example:15002",
    tls: true,
    token: "abc",
    headers: { "x-id": "7" },
  });
  expect(parseConnection("sc://127.0.0.1:1/;token=abc")).toMatchObject({ tls: false });
  expect(() => parseConnection("sc://cluster.example/;use_ssl=false", "abc")).toThrow(
    /never sent unencrypted/,
  );
  expect(() => parseConnection("http://x/;token=abc")).toThrow(/^(?!.*abc)That is not/);
  expect(withoutSecrets("sc://h:1/;use_ssl=true;token=abc;user_id=me")).toBe(
    "sc://h:1/;use_ssl=true;user_id=me",
  );
});
