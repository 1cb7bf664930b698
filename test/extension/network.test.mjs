import fs from "node:fs";
import tls from "node:tls";
import { expect, test } from "vitest";
import { proxyFor } from "../../src/core/spark/connect/proxy";
import { systemCertificates, writeExtraCertificates } from "../../src/extension/certificates";
import { proxyVariables } from "../../src/extension/network";
import { layOut, temporaryFolder } from "../support/files.mjs";

const pem = (text) => `-----BEGIN CERTIFICATE-----\n${text}\n-----END CERTIFICATE-----`;

test("the proxy settings become the variables of both clients, before inherited ones", () => {
  const settings = {
    proxy: "proxy.test:3128",
    proxyAuthorization: `Basic ${btoa("me:p@:ss")}`,
    noProxy: ["*.corp.test"],
  };
  const address = "http://me:p%40%3Ass@proxy.test:3128/";
  expect(proxyVariables(settings, { https_proxy: "http://old.test" })).toMatchObject({
    https_proxy: address,
    HTTPS_PROXY: address,
    http_proxy: address,
    no_proxy: "*.corp.test,localhost,127.0.0.1,::1",
  });
});

test("settings that are empty or turned off change nothing", () => {
  expect(proxyVariables({ proxy: "http://unused.test", proxySupport: "off" }, {})).toEqual({});
  expect(proxyVariables({ proxy: "", noProxy: [] }, { HTTPS_PROXY: "http://p.test" })).toEqual({});
});

test.each([
  [[], "spark.corp.test", "proxy.test:3128"],
  [[], "inherited.test", undefined],
  [["*.corp.test"], "spark.corp.test", undefined],
])("with the exceptions %j, Spark at %s has the proxy %s", (noProxy, host, proxy) => {
  const settings = { proxy: "http://proxy.test:3128", noProxy };
  const variables = proxyVariables(settings, { NO_PROXY: "inherited.test" });
  expect(proxyFor(`${host}:15002`, variables)?.host).toBe(proxy);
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
