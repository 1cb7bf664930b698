import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { read } from "../../../../src/core/library";
import { proxyFor } from "../../../../src/core/storage/s3/proxies";
import { layOut, temporaryFolder } from "../../../support/files.mjs";
import { openSession } from "../../../support/session.mjs";
import { refusal, setVariables, startProxy, startS3 } from "./fakeS3.mjs";

const NO_KEYS = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };
const BASIC = `Basic ${btoa("me:p@ss")}`;
const count = async () => (await read.load("s3://bucket")).count();
const configure = (text) => fs.writeFileSync(process.env.AWS_CONFIG_FILE, `[default]\n${text}\n`);
const keyOf = ({ headers }) => /Credential=(\w+)/.exec(headers.authorization)?.[1];

test("HTTP_PROXY carries reads and writes, unless NO_PROXY names the host", async () => {
  const s3 = await startS3(["a b+%.png"]);
  const proxy = await startProxy(s3.port, BASIC);
  setVariables({ HTTP_PROXY: `me:p%40ss@${proxy.host}` });
  await (await read.load("s3://bucket")).write.format("delta").save("s3://bucket/_t");
  expect(proxy.seen).toHaveLength(s3.requests.length);
  setVariables({ HTTP_PROXY: proxy.host });
  await expect(count()).rejects.toThrow(`the proxy ${proxy.host} wants a user name and password`);
  setVariables({ HTTP_PROXY: "socks5://me:secret@127.0.0.1:1" });
  await expect(count()).rejects.toThrow(/^(?!.*secret).*HTTP_PROXY is not the address/);
  setVariables({ NO_PROXY: "127.0.0.1" });
  expect(await count()).toBe(1);
});

test.each([
  ["*", "s3.corp.test", true],
  ["other, CORP.test", "s3.corp.test", true],
  [".corp.test", "corp.test", true],
  ["*.corp.test:443", "s3.corp.test", true],
  ["corp.test:9000", "s3.corp.test", false],
  ["corp.test,", "notcorp.test", false],
  ["10.0.0.0/8", "10.1.2.3", true],
  ["10.0.0.0/8,10.0.0.0/99", "11.1.2.3", false],
  ["::1", "[::1]", true],
])("NO_PROXY=%s exempts %s: %s", (list, host, exempt) => {
  onTestFinished(() => void vi.unstubAllEnvs());
  setVariables({ https_proxy: "127.0.0.1:1", no_proxy: list });
  expect(!proxyFor(true, host)).toBe(exempt);
});

describe.skipIf(spawnSync("openssl", ["version"]).error)("with a private authority", () => {
  const REQUEST =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1";

  async function startSecure() {
    const cwd = temporaryFolder();
    spawnSync("openssl", REQUEST.split(" "), { cwd });
    const [key, cert] = ["key", "cert"].map((name) => fs.readFileSync(`${cwd}/${name}`));
    return { s3: await startS3(["a"], { tls: { key, cert } }), bundle: `${cwd}/cert` };
  }

  test("AWS_CA_BUNDLE or the profile names it", async () => {
    const { bundle } = await startSecure();
    await expect(count()).rejects.toThrow(/not trusted.*AWS_CA_BUNDLE/);
    configure(`ca_bundle = ${bundle}`);
    expect(await count()).toBe(1);
    setVariables({ AWS_CA_BUNDLE: `${bundle}-missing` });
    await expect(count()).rejects.toThrow("cert-missing");
  });

  test("HTTPS_PROXY tunnels, and the host's name is still checked", async () => {
    const { s3, bundle } = await startSecure();
    const proxy = await startProxy(s3.port, BASIC);
    setVariables({ AWS_CA_BUNDLE: bundle, HTTPS_PROXY: `http://${proxy.host}` });
    await expect(count()).rejects.toThrow("wants a user name and password");
    setVariables({ HTTPS_PROXY: `http://me:p%40ss@${proxy.host}` });
    expect(await count()).toBe(1);
    expect(new Set(proxy.seen)).toEqual(new Set([`CONNECT 127.0.0.1:${s3.port}`]));
    setVariables({ AWS_ENDPOINT_URL: `https://localhost:${s3.port}` });
    await expect(count()).rejects.toThrow("does not match certificate");
  });
});

test.each([
  [
    "a role",
    "region = us-east-1\nrole_arn = arn:aws:iam::1:role/r\nsource_profile = base\n[profile base]\naws_access_key_id = BASE\naws_secret_access_key = s",
  ],
  ["SSO", "sso_start_url = start\nsso_region = us-east-1\nsso_account_id = 1\nsso_role_name = r"],
])("the credentials of %s come through the proxy too", async (_, profile) => {
  const s3 = await startS3(["a"]);
  const proxy = await startProxy(s3.port);
  const later = new Date(Date.now() + 36e5);
  const cached = `.aws/sso/cache/${createHash("sha1").update("start").digest("hex")}.json`;
  const home = layOut({ [cached]: JSON.stringify({ accessToken: "t", expiresAt: later }) });
  setVariables({ ...NO_KEYS, HOME: home, HTTP_PROXY: proxy.host });
  configure(profile);
  const roleCredentials = { accessKeyId: "GIVEN", secretAccessKey: "s", sessionToken: "t" };
  const assumed = `<AssumeRoleResponse><AssumeRoleResult><Credentials><AccessKeyId>GIVEN</AccessKeyId><SecretAccessKey>s</SecretAccessKey></Credentials></AssumeRoleResult></AssumeRoleResponse>`;
  s3.fault = ({ method, line }) => {
    if (method === "POST") return { body: assumed };
    const body = JSON.stringify({ roleCredentials: { ...roleCredentials, expiration: +later } });
    return line.includes("/federation/") && { body };
  };
  expect(await count()).toBe(1);
  expect([keyOf(s3.requests.at(-1)), proxy.seen.length]).toEqual(["GIVEN", s3.requests.length]);
});

test("Refresh picks up new credentials", async () => {
  await startS3(["a"], {
    fault: (request) => keyOf(request) !== "NEW" && refusal(400, "ExpiredToken"),
  });
  setVariables(NO_KEYS);
  const signIn = (key) =>
    fs.writeFileSync(
      process.env.AWS_SHARED_CREDENTIALS_FILE,
      `[default]\naws_access_key_id = ${key}\naws_secret_access_key = s\n`,
    );
  signIn("OLD");
  const session = await openSession("s3://bucket");
  expect(session.status().failure.message).toContain("expired");
  signIn("NEW");
  await session.read({}, true);
  await expect.poll(() => session.status().table?.rowCount, { timeout: 60_000 }).toBe(1);
});

test.each([
  ["the variable", "NoSuchBucket", () => setVariables({ AWS_S3_ADDRESSING_STYLE: "virtual" })],
  ["the profile", "NoSuchBucket", () => configure("s3 =\n  addressing_style = virtual")],
  ["the store's refusal", "SecondLevelDomainForbidden", () => {}],
])("%s turns on virtual-hosted addresses", async (_, code, choose) => {
  const s3 = await startS3(["a"], { fault: ({ isVirtual }) => !isVirtual && refusal(403, code) });
  const proxy = await startProxy(s3.port);
  setVariables({ HTTP_PROXY: proxy.host, AWS_ENDPOINT_URL: "http://store.test" });
  choose();
  expect(await count()).toBe(1);
  expect(proxy.seen.at(-1)).toMatch(/^GET http:\/\/bucket\.store\.test\/\?/);
});

test("requesterPays signs every request as paid for, and reaches Spark's code", async () => {
  const isPaid = ({ headers }) =>
    headers["x-amz-request-payer"] === "requester" && /request-payer/.test(headers.authorization);
  await startS3(["a"], { fault: (request) => !isPaid(request) && refusal(403, "AccessDenied") });
  await expect(count()).rejects.toThrow("access is denied");
  const table = await read.option("requesterPays", true).load("s3://bucket");
  expect((await table.write.format("delta").save("s3://bucket/t")).written.rows).toBe(1);
  expect(await table.code("python")).toContain('"fs.s3a.requester.pays.enabled"');
});
