import { expect, onTestFinished } from "vitest";
import { createSession } from "../../src/session/session";
import { temporaryFolder } from "./files.mjs";

/** A panel's session in this process, once its first load has ended. */
export async function openSession(path, { options = {}, ...settings } = {}) {
  const statuses = [];
  const handlers = createSession(
    {
      source: { paths: [path].flat(), literal: true },
      reading: { format: "binaryFile", options },
      detectFormat: true,
      adjustOptions: true,
      cache: { folder: temporaryFolder(), bytes: 1e7 },
      ...settings,
    },
    (status) => statuses.push(status),
  );
  const call = async (method, params = {}) =>
    handlers[method](params, new AbortController().signal);
  const settle = (seen) =>
    expect
      .poll(() => statuses.length > seen && statuses.at(-1).phase !== "listing", {
        timeout: 120_000,
        interval: 5,
      })
      .toBe(true);
  onTestFinished(() => call("close"));
  await settle(0);
  return {
    call,
    status: () => statuses.at(-1),
    async read(reading, refresh = false) {
      const seen = statuses.length;
      await call("read", { reading: { ...statuses.at(-1).reading, ...reading }, refresh });
      await settle(seen);
    },
    async view(request = {}) {
      const info = await call("view", { filters: [], timeZone: "UTC", ...request });
      const rows = await call("page", { view: info.id, start: 0, count: 100 });
      return {
        ...info,
        rows,
        names: rows.map(({ name }) => name),
        facets: async () =>
          Object.fromEntries(
            (await call("facets", { view: info.id })).map(({ title, bars }) => [title, bars]),
          ),
        preview: (position, column = "content") =>
          call("preview", { view: info.id, position, column, size: 96 }),
      };
    },
  };
}
