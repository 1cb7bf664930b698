import fs from "node:fs";
import tls from "node:tls";
import { mapProxyName } from "@grpc/grpc-js/build/src/http_proxy";
import { expect, onTestFinished, test, vi } from "vitest";
import { systemCertificates, writeExtraCertificates } from "../../src/extension/certificates";
import { proxyVariables } from "../../src/extension/network";
import { layOut, temporaryFolder } from "../support/files.mjs";

const pem = (text) => `-----BEGIN CERTIFICATE-----\n${text}\n-----END CERTIFICATE-----`;

test("the proxy settings become the variables of both clients, before inherited ones", () => {
  const settings = {
    proxy: "proxy.test:3128",
    proxyAuthorization: `Basic ${btoa("me:p@:ss")}`,
    noProxy: ["*.corp.test", " "],
  };
  const address = "http://me:p%40%3Ass@proxy.test:3128/";
  expect(proxyVariables(settings, { https_proxy: "http://old.test" })).toMatchObject({
    https_proxy: address,
    HTTPS_PROXY: address,
    http_proxy: address,
    no_proxy: ".corp.test,localhost,127.0.0.1,::1",
  });
});

test("without settings, inherited variables get the spelling that gRPC reads", () => {
  const off = { proxy: "http://unused.test", proxySupport: "off" };
  expect(proxyVariables(off, {})).toEqual({});
  expect(proxyVariables(off, { HTTPS_PROXY: "http://p.test", NO_PROXY: "a.test," })).toEqual({
    https_proxy: "http://p.test",
    HTTPS_PROXY: "http://p.test",
    no_proxy: "a.test",
    NO_PROXY: "a.test",
  });
});

test.each([
  [[], "spark.corp.test", "proxy.test:3128"],
  [[], "localhost", "localhost:15002"],
  [["*.corp.test"], "spark.corp.test", "spark.corp.test:15002"],
  [["*"], "spark.corp.test", "spark.corp.test:15002"],
])("with the exemptions %j, gRPC would reach %s at %s", (noProxy, host, address) => {
  onTestFinished(() => void vi.unstubAllEnvs());
  const own = proxyVariables({ proxy: "http://proxy.test:3128", noProxy }, {});
  const variables = { grpc_proxy: undefined, no_grpc_proxy: undefined, ...own };
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  expect(mapProxyName({ scheme: "dns", path: `${host}:15002` }, {}).target.path).toBe(address);
});

test("the certificates that VS Code reads and Node lacks join the inherited ones", async () => {
  const found = [tls.rootCertificates[0].replaceAll("\n", "\r\n"), pem("company")];
  const root = layOut({
    "node_modules/@vscode/proxy-agent/index.js": `exports.loadSystemCertificates = async () => ${JSON.stringify(found)};`,
    "own.pem": pem("own"),
  });
  const folder = `${temporaryFolder()}/new`;
  const certificates = await systemCertificates(root);
  const file = await writeExtraCertificates(folder, certificates, `${root}/own.pem`);
  expect(fs.readFileSync(file, "utf8")).toBe(`${pem("own")}\n${pem("company")}\n`);
  expect(await writeExtraCertificates(folder, found.slice(0, 1), undefined)).toBeUndefined();
});
