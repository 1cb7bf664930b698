import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import net from "node:net";
import { ServerCredentials } from "@grpc/grpc-js";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { proxyFor } from "../../../../src/core/spark/connect/proxy";
import { execute } from "../../../support/cli.mjs";
import { temporaryFolder } from "../../../support/files.mjs";
import { connectTo, startSpark } from "./fakeSpark.mjs";

/** Loopback, in a spelling that the client takes for another machine. */
const FAR_HOST = "[::ffff:127.0.0.1]";

beforeEach(() => {
  for (const name of Object.keys(process.env))
    if (/_proxy$|^NODE_EXTRA_CA_CERTS$|^GRPC_DEFAULT/i.test(name)) vi.stubEnv(name, undefined);
});
afterEach(() => vi.unstubAllEnvs());

/** It leads to `port`, whatever it is asked for. */
async function startProxy(port) {
  const tunnels = [];
  const server = http.createServer().on("connect", ({ url, headers }, near) => {
    tunnels.push({ url, login: headers["proxy-authorization"] });
    const far = net.connect(port, "127.0.0.1");
    near.write("HTTP/1.1 200 OK\r\n\r\n");
    near.on("error", () => far.destroy()).pipe(far);
    far.on("error", () => near.destroy()).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { tunnels, gate: `127.0.0.1:${server.address().port}` };
}

test.each(["HTTPS_PROXY", "https_proxy"])("%s is used, with its password", async (variable) => {
  const spark = await startSpark();
  const { gate, tunnels } = await startProxy(spark.relay.port);
  vi.stubEnv(variable, `http://me:p%40ss@${gate}`);
  const address = `spark.localhost:${spark.relay.port}`;
  expect(await connectTo(`sc://${address}`).version()).toBe("4.2.0");
  expect(tunnels).toEqual([{ url: address, login: `Basic ${btoa("me:p@ss")}` }]);
  expect(spark.requests[0].host).toBe(address);
});

test.each([
  ["NO_PROXY", FAR_HOST],
  ["no_proxy", FAR_HOST],
  ["UNRELATED", "127.0.0.1"],
])("with %s, %s is reached without the proxy", async (variable, host) => {
  const spark = await startSpark();
  const { gate, tunnels } = await startProxy(spark.relay.port);
  vi.stubEnv("https_proxy", `http://${gate}`).stubEnv(variable, `other.example, ${FAR_HOST}`);
  expect(await connectTo(`sc://${host}:${spark.relay.port}`).version()).toBe("4.2.0");
  expect(tunnels).toEqual([]);
});

test("a failure names the proxy, and not its password", async () => {
  const { relay } = await startSpark();
  const { gate } = await startProxy(Object.assign(relay, { refusing: true }).port);
  vi.stubEnv("HTTPS_PROXY", `http://me:hidden@${gate}`);
  const { message } = await connectTo(`sc://${FAR_HOST}:${relay.port}`)
    .version()
    .catch((error) => error);
  expect(message).toContain(`through the proxy ${gate}`);
  expect(message).not.toContain("hidden");
});

test.each([
  ["*", "spark.corp.example:443", true],
  ["corp.example", "SPARK.corp.example:443", true],
  [".corp.example", "corp.example:443", true],
  ["*.corp.example", "spark.corp.example:443", true],
  ["corp.example", "notcorp.example:443", false],
  ["corp.example:443", "corp.example:443", true],
  ["corp.example:80", "corp.example:443", false],
  ["10.0.0.0/8", "10.1.2.3:443", true],
  ["10.0.0.0/8", "11.1.2.3:443", false],
  ["10.0.0.0/8,", "corp.example:443", false],
  ["fd00::/8", "[fd00::1]:443", true],
])("NO_PROXY=%s covers %s: %s", (NO_PROXY, address, covered) => {
  const proxy = proxyFor(address, { HTTPS_PROXY: "gate:3128", no_grpc_proxy: ",", NO_PROXY });
  expect(proxy?.host).toBe(covered ? undefined : "gate:3128");
});

describe("certificates", async () => {
  const cwd = temporaryFolder();
  const make = (name) =>
    execute(
      "openssl",
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -keyout ${name}.key -out ${name} -subj /CN=${name} -addext subjectAltName=DNS:localhost,DNS:spark.localhost`.split(
        " ",
      ),
      { cwd },
    );
  const [{ status }] = await Promise.all([make("ours"), make("other")]);
  const withOpenssl = test.skipIf(status === "ENOENT");

  function startSecureSpark() {
    const [private_key, cert_chain] = ["ours.key", "ours"].map((name) =>
      fs.readFileSync(`${cwd}/${name}`),
    );
    return startSpark({
      security: ServerCredentials.createSsl(null, [{ private_key, cert_chain }]),
    });
  }

  withOpenssl.each([
    ["ours", undefined, /^4\.2\.0$/],
    ["ours", "other", /^4\.2\.0$/],
    ["other", "ours", /^4\.2\.0$/],
    ["other", undefined, /^Cannot reach.*certificate/],
  ])("NODE_EXTRA_CA_CERTS=%s, with gRPC's roots %s", async (extra, roots, expected) => {
    const { relay } = await startSecureSpark();
    vi.stubEnv("NODE_EXTRA_CA_CERTS", `${cwd}/${extra}`);
    vi.stubEnv("GRPC_DEFAULT_SSL_ROOTS_FILE_PATH", roots && `${cwd}/${roots}`);
    const version = connectTo(`sc://localhost:${relay.port}/;use_ssl=true`).version();
    expect(await version.catch(({ message }) => message)).toMatch(expected);
  });

  withOpenssl("through a proxy, the certificate must be the server's", async () => {
    const { relay } = await startSecureSpark();
    const { gate } = await startProxy(relay.port);
    vi.stubEnv("HTTPS_PROXY", gate).stubEnv("NODE_EXTRA_CA_CERTS", `${cwd}/ours`);
    expect(await connectTo("sc://spark.localhost/;token=abc").version()).toBe("4.2.0");
    await expect(connectTo("sc://other.localhost/;token=abc").version()).rejects.toThrow(
      /^Cannot reach/,
    );
  });
});
