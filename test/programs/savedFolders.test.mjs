import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { PROJECT } from "../../harness/tools.mjs";
import { createCaller } from "../../src/protocol/channel";
import { forkSession } from "../../src/session/forkSession";
import { layOut, temporaryFolder } from "../support/files.mjs";

// The disk that ignores case is made on Linux.
test.runIf(process.platform === "linux")(
  "a saved folder filter holds in another spelling",
  async () => {
    const root = layOut(["Data/Cats/a", "Data/Dogs/b"]);
    const child = forkSession({
      NODE_OPTIONS: `--require ${JSON.stringify(`${PROJECT}/test/support/oddDisk.cjs`)}`,
      ODD_DISK: JSON.stringify({ loose: root }),
    });
    onTestFinished(() => child.kill("SIGKILL"));
    const { call, receive } = createCaller((question) => child.send(question));
    child.on("message", (message) =>
      message.status ? child.emit(message.status.phase) : receive(message),
    );
    child.send({
      source: { paths: [`${root}/Data`], literal: true },
      reading: { format: "binaryFile", options: { recursiveFileLookup: "true" } },
      cache: { folder: temporaryFolder(), bytes: 0 },
    });
    await once(child, "ready");
    const filters = [{ kind: "folder", values: [`file:${root}/data/Cats`] }];
    const { id } = await call("view", { filters, timeZone: "UTC" });
    expect(await call("page", { view: id, start: 0, count: 9 })).toMatchObject([{ name: "a" }]);
  },
);
