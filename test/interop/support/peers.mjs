import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll } from "vitest";
import { DELTA_SETTINGS, SPARK_SETTINGS } from "../../../harness/spark.mjs";
import { pythonTools } from "../../../harness/tools.mjs";
import { cliOutput } from "../../support/cli.mjs";
import { temporaryFolder } from "../../support/files.mjs";

/** Calls the functions of peers.py and of the `modules` beside it, in one Python and one Spark for a file's tests. */
export function usePeers({ delta = false, modules = [] } = {}) {
  let python, answers;
  let log = "";
  beforeAll(() => {
    const tools = pythonTools();
    python = spawn(
      tools.python,
      [fileURLToPath(new URL("peers.py", import.meta.url)), ...modules],
      {
        cwd: temporaryFolder(),
        env: {
          ...tools.env,
          SPARK_SETTINGS: JSON.stringify({ ...SPARK_SETTINGS, ...(delta && DELTA_SETTINGS) }),
        },
      },
    );
    python.stderr.on("data", (text) => (log = log.slice(-3000) + text));
    answers = createInterface(python.stdout)[Symbol.asyncIterator]();
  });
  afterAll(() => python.exitCode === null && once(python.stdin.end() && python, "exit"));
  return async (name, parameters) => {
    python.stdin.write(`${JSON.stringify([name, parameters])}\n`);
    const { value = '{"failure": "Python ended."}' } = await answers.next();
    const { result, failure } = JSON.parse(value);
    if (failure) throw new Error(`${name} failed: ${failure}\n${log}`);
    return result;
  };
}

/** What we print for a table, in the shape of `spark_read`'s answer. */
export async function printed(args, options) {
  const [schema, rows] = await Promise.all(
    ["schema", "rows"].map((command) => cliOutput([command, ...args], options)),
  );
  return { schema, rows: rows.split("\n").filter(Boolean).sort() };
}
