import { expect, test } from "vitest";
import { createAnswerer, createCaller } from "../../src/protocol/channel";
import { checkRequest } from "../../src/protocol/methods";

/** Through JSON, as VS Code carries messages. */
function connect(handle) {
  const carry = (receive) => (message) =>
    setImmediate(receive, JSON.parse(JSON.stringify(message)));
  const caller = createCaller(carry((question) => answerer.receive(question)));
  const answerer = createAnswerer(carry(caller.receive), handle, (error) => error.message);
  return caller;
}

test("a result or a failure reaches its own caller", async () => {
  const { call } = connect((method, { n }) => {
    if (method === "fail") throw new Error(`no ${n}`);
    return n * 2;
  });
  const results = await Promise.allSettled([
    call("double", { n: 1 }),
    call("fail", { n: 2 }),
    call("double", { n: 3 }),
  ]);
  expect(results.map(({ value, reason }) => value ?? reason.message)).toEqual([2, "no 2", 6]);
});

test("cancelling reaches the handler", async () => {
  const controller = new AbortController();
  let handlerSignal;
  const { call } = connect((_method, _params, signal) => {
    handlerSignal = signal;
    controller.abort();
    return new Promise(() => {});
  });
  await expect(call("wait", {}, controller.signal)).rejects.toMatchObject({ name: "AbortError" });
  await expect.poll(() => handlerSignal.aborted).toBe(true);
});

test("nobody waits for an end that has gone", async () => {
  const { call, breakOff } = connect(() => new Promise(() => {}));
  const waiting = call("wait", {});
  breakOff("gone");
  await expect(waiting).rejects.toThrow("gone");
  await expect(call("later", {})).rejects.toThrow("gone");
});

test.each([
  ["runExport", {}],
  ["pathsOf", {}],
  ["constructor", {}],
  ["page", null],
  ["page", { view: 1, start: -1, count: 1 }],
  ["page", { view: 1, start: 0, count: 1e9 }],
  ["preview", { view: 1, position: "/etc/passwd", column: "content", size: 1 }],
])("the host refuses %s %j", (method, params) => {
  expect(() => checkRequest(method, params)).toThrow(method);
});

test("the page cannot add a path to a request", () => {
  const reading = { format: "image", options: {} };
  expect(
    checkRequest("read", {
      reading: { ...reading, paths: ["/etc"], remote: "sc://x" },
      refresh: true,
    }),
  ).toEqual({ reading, refresh: true });
});
