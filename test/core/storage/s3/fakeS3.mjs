// A small S3 on loopback, with the quirks of other stores as switches, and a proxy to put before it.
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import net from "node:net";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";
import { temporaryFolder } from "../../../support/files.mjs";

const TIME = new Date("2024-01-01T00:00:00Z");
const tag = (name, ...inside) => `<${name}>${inside.flat().join("")}</${name}>`;
const md5 = (bytes, encoding) => createHash("md5").update(bytes).digest(encoding);
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

export const refusal = (status, code, message = code) => ({
  status,
  body: tag("Error", tag("Code", code), tag("Message", message)),
});
/** As an answer, it resets the connection. */
export const RESET = Symbol("reset");
export const silence = () => new Promise(() => {});

/** Gives its port. */
async function serve(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

export function setVariables(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
}

/** None of this machine's own settings may apply. */
function isolate(endpoint) {
  for (const name of Object.keys(process.env))
    if (/^AWS_|_proxy$/i.test(name)) vi.stubEnv(name, undefined);
  const folder = temporaryFolder();
  setVariables({
    AWS_CONFIG_FILE: path.join(folder, "config"),
    AWS_SHARED_CREDENTIALS_FILE: path.join(folder, "credentials"),
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_ENDPOINT_URL: endpoint,
    AWS_ACCESS_KEY_ID: "KEY",
    AWS_SECRET_ACCESS_KEY: "secret",
  });
  onTestFinished(() => void vi.unstubAllEnvs());
}

function list(s3, query) {
  const { prefix = "", delimiter, "max-keys": most = s3.pageSize } = query;
  const after = s3.ignoresStartAfter ? "" : (query["start-after"] ?? "");
  if (s3.directory && (after || !/(^|\/)$/.test(prefix))) return refusal(400, "InvalidRequest");
  const rolledUp = (key) => (delimiter && key.slice(0, key.indexOf("/", prefix.length) + 1)) || key;
  const keys = [...s3.objects.keys()].filter(
    (key) => key.startsWith(prefix) && byBytes(key, after) > 0,
  );
  const all = [...new Set(keys.map(rolledUp))].sort(byBytes);
  if (s3.directory) all.reverse();
  const start = Number(query["continuation-token"] ?? 0);
  const end = start + Number(most);
  const entries = all.slice(start, end).map((key) => {
    s3.listed++;
    if (delimiter && key !== prefix && key.endsWith("/"))
      return tag("CommonPrefixes", tag("Prefix", encodeURIComponent(key)));
    const size = tag("Size", s3.objects.get(key).bytes.length);
    const time = tag("LastModified", TIME.toISOString());
    return tag("Contents", tag("Key", encodeURIComponent(key)), size, time);
  });
  const more = [tag("IsTruncated", end < all.length), tag("NextContinuationToken", end)];
  return { body: tag("ListBucketResult", tag("EncodingType", "url"), more, entries) };
}

function read(s3, { key, headers }) {
  if (!s3.objects.has(key)) return refusal(404, "NoSuchKey");
  const { bytes, metadata } = s3.objects.get(key);
  const [start, last] = headers.range?.match(/\d+/g).map(Number) ?? [0, bytes.length];
  const known = { etag: `"${md5(bytes, "hex")}"`, "last-modified": TIME.toUTCString() };
  return { body: bytes.subarray(start, last + 1), headers: { ...known, ...metadata } };
}

function store(s3, { key, headers }, object) {
  if (headers["if-none-match"]) {
    if (s3.conditions === "refused") return refusal(501, "NotImplemented");
    if (s3.conditions === "kept" && s3.objects.has(key)) return refusal(412, "PreconditionFailed");
  }
  if (headers["if-match"]) {
    if (s3.conditions === "refused") return refusal(501, "NotImplemented");
    if (headers["if-match"] !== `"${md5(s3.objects.get(key).bytes, "hex")}"`)
      return refusal(412, "PreconditionFailed");
  }
  s3.objects.set(key, object);
  return {};
}

function continueUpload(s3, request) {
  const { method, query, body } = request;
  const upload = s3.uploads.get(query.uploadId);
  if (!upload) return refusal(404, "NoSuchUpload");
  if (method === "PUT") {
    upload.parts[query.partNumber - 1] = body;
    return { headers: { etag: '"part"' } };
  }
  if (method === "POST") {
    const stored = store(s3, request, { ...upload, bytes: Buffer.concat(upload.parts) });
    if (stored.status) return stored;
  }
  s3.uploads.delete(query.uploadId);
  return { body: tag("CompleteMultipartUploadResult", tag("ETag", "whole")) };
}

function answer(s3, request) {
  const { method, key, query, headers, body } = request;
  const metadata = Object.fromEntries(
    Object.entries(headers).filter(([name]) => name.startsWith("x-amz-meta-")),
  );
  if ("session" in query) {
    const keys = ["SessionToken", "SecretAccessKey", "AccessKeyId"].map((name) => tag(name, "x"));
    const expiration = tag("Expiration", new Date(Date.now() + 3e5).toISOString());
    return { body: tag("CreateSessionResult", tag("Credentials", keys, expiration)) };
  }
  if (method === "PUT" && s3.objectLock && headers["content-md5"] !== md5(body, "base64"))
    return refusal(400, "InvalidRequest", "Content-MD5 is required with Object Lock");
  if (s3.directory && headers["content-md5"]) return refusal(501, "NotImplemented");
  if (query["list-type"]) return list(s3, query);
  if (query.uploadId) return continueUpload(s3, request);
  if ("uploads" in query) {
    if (method === "GET") return { body: tag("ListMultipartUploadsResult") };
    const id = randomUUID();
    s3.uploads.set(id, { metadata, parts: [] });
    return { body: tag("InitiateMultipartUploadResult", tag("UploadId", id)) };
  }
  if (method === "PUT") return store(s3, request, { bytes: body, metadata });
  if (method !== "DELETE") return read(s3, request);
  s3.objects.delete(key);
  return { status: 204 };
}

async function parse(incoming) {
  const { method, url, headers } = incoming;
  const [pathname, search] = url.split("?");
  const isVirtual = /^[^.]+\.store\.test/.test(headers.host);
  // The SDK puts two slashes after a directory bucket's name in a path.
  const key = decodeURIComponent(pathname.replace(isVirtual ? /^\// : /^\/[^/]*\/*/, ""));
  const query = Object.fromEntries(new URLSearchParams(search));
  const line = `${method} ${decodeURIComponent(url)}`;
  return { method, key, query, headers, line, isVirtual, body: await buffer(incoming) };
}

/**
 * One bucket, of any name, whose objects hold their own keys. The AWS settings point to it until the test ends.
 * `fault(request, carryOut)` may give another answer.
 */
export async function startS3(keys = [], { tls, ...quirks } = {}) {
  const s3 = {
    objects: new Map(keys.map((key) => [key, { bytes: Buffer.from(key) }])),
    uploads: new Map(),
    requests: [],
    /** How many keys and prefixes all listings have held. */
    listed: 0,
    pageSize: 1000,
    conditions: "kept",
    ...quirks,
  };
  async function handle(incoming, response) {
    const request = await parse(incoming);
    s3.requests.push(request);
    const carryOut = () => answer(s3, request);
    const reply = (await s3.fault?.(request, carryOut)) || carryOut();
    if (reply === RESET) return void response.destroy();
    const { status = 200, headers, body = "" } = reply;
    response.writeHead(status, { "content-length": Buffer.byteLength(body), ...headers }).end(body);
  }
  const listener = (incoming, response) =>
    handle(incoming, response).catch(() => response.destroy());
  s3.server = tls ? https.createServer(tls, listener) : http.createServer(listener);
  s3.port = await serve(s3.server);
  isolate(`http${tls ? "s" : ""}://127.0.0.1:${s3.port}`);
  return s3;
}

/** Sends everything to that port of this machine, whatever host is asked for. */
export async function startProxy(port, authorization) {
  const proxy = { seen: [] };
  const isAllowed = ({ headers }) => headers["proxy-authorization"] === authorization;
  const server = http.createServer((incoming, response) => {
    const { method, url, headers } = incoming;
    proxy.seen.push(`${method} ${url}`);
    if (!isAllowed(incoming)) return void response.writeHead(407).end();
    const target = { host: "127.0.0.1", port, path: url.replace(/^http:\/\/[^/]*/, "") };
    const relay = (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    const outgoing = http.request({ ...target, method, headers, agent: false }, relay);
    incoming.pipe(outgoing).on("error", () => response.destroy());
  });
  server.on("connect", (incoming, socket) => {
    proxy.seen.push(`CONNECT ${incoming.url}`);
    socket.on("error", () => {});
    if (!isAllowed(incoming)) return void socket.end("HTTP/1.1 407 No\r\n\r\n");
    const target = net.connect(port, "127.0.0.1").on("error", () => socket.destroy());
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    socket.pipe(target).pipe(socket);
  });
  proxy.host = `127.0.0.1:${await serve(server)}`;
  return proxy;
}
