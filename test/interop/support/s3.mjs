// moto on loopback, behind a proxy that records requests and injects faults.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import {
  CreateBucketCommand,
  ListMultipartUploadsCommand,
  paginateListObjectsV2,
  PutObjectCommand,
  S3Client,
} from "@aws-sdk/client-s3";
import { afterAll, afterEach, beforeAll } from "vitest";
import { startServer } from "../../../harness/servers.mjs";
import { pythonTools } from "../../../harness/tools.mjs";
import { mapLimited } from "../../../src/core/base/threads/ordered";

export const SECRET = "not-a-real-secret";
const ACCESS_KEY = "AKIANOTAREALKEY";

/** A fault that answers as S3 does. */
export const refusal =
  (status, code, more = "") =>
  (response) =>
    response
      .writeHead(status, { "content-type": "application/xml" })
      .end(
        `<Error><Code>${code}</Code><Message>Refused for ${ACCESS_KEY}</Message>${more}</Error>`,
      );

export const dropConnection = (response) => response.destroy();

export async function breakOffBody(response, forward) {
  const { status, headers, body } = await forward();
  response
    .writeHead(status, headers)
    .write(body.subarray(0, body.length / 2), () => response.destroy());
}

export function useS3() {
  let moto, proxy, client;
  let faults = [];
  const s3 = {
    /** Each as "GET /bucket/key?query", unescaped, with its headers. */
    requests: [],
    /** The next `times` requests that match get `fault(response, forward)`. One that does not answer lets the request through. */
    inject: (pattern, fault, times = Infinity) => void faults.push({ pattern, fault, times }),
    /** A new bucket with these keys and contents. Gives its name. */
    async bucket(objects = {}, ACL) {
      const Bucket = `b-${randomUUID()}`;
      await client.send(new CreateBucketCommand({ Bucket, ACL }));
      await mapLimited(Object.entries(objects), 4, ([Key, Body]) =>
        client.send(new PutObjectCommand({ Bucket, Key, Body: Buffer.from(Body), ACL })),
      );
      return Bucket;
    },
    async keysIn(Bucket) {
      const keys = [];
      for await (const { Contents = [] } of paginateListObjectsV2({ client }, { Bucket }))
        keys.push(...Contents.map(({ Key }) => Key));
      return keys;
    },
    uploadsIn: async (Bucket) =>
      (await client.send(new ListMultipartUploadsCommand({ Bucket }))).Uploads ?? [],
  };

  async function relay(request, response) {
    const { method, headers } = request;
    // It also serves as an HTTP proxy, for any host.
    const url = request.url.replace(/^http:\/\/[^/]*/, "");
    const line = `${method} ${decodeURIComponent(url)}`;
    s3.requests.push({ line, headers });
    const sent = await buffer(request);
    async function forward() {
      const passed = Object.entries(headers).filter(([name]) => !["expect", "host"].includes(name));
      const [answer] = await once(
        http
          .request(moto.found, {
            path: url,
            method,
            headers: Object.fromEntries(passed),
            agent: false,
          })
          .end(sent),
        "response",
      );
      return { status: answer.statusCode, headers: answer.headers, body: await buffer(answer) };
    }
    const planned = faults.find((each) => each.pattern.test(line) && each.times-- > 0);
    await planned?.fault(response, forward);
    if (response.headersSent || response.destroyed) return;
    const answer = await forward();
    response.writeHead(answer.status, answer.headers).end(answer.body);
  }

  beforeAll(async () => {
    const { bin, env } = pythonTools();
    moto = await startServer(
      `${bin}/moto_server`,
      ["-H", "127.0.0.1", "-p", "0"],
      /Running on (http:\/\/127\.0\.0\.1:\d+)\s/,
      { env },
    );
    proxy = http.createServer((request, response) =>
      relay(request, response).catch(() => response.destroy()),
    );
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";
    client = new S3Client({
      endpoint: moto.found,
      region: "us-east-1",
      forcePathStyle: true,
      requestChecksumCalculation: "WHEN_REQUIRED",
      credentials: { accessKeyId: ACCESS_KEY, secretAccessKey: SECRET },
    });
    s3.endpoint = `http://127.0.0.1:${proxy.address().port}`;
    // None of this machine's own AWS settings may apply.
    const nowhere = path.join(os.tmpdir(), randomUUID());
    s3.env = {
      ...Object.fromEntries(
        Object.keys(process.env)
          .filter((name) => name.startsWith("AWS_"))
          .map((name) => [name, undefined]),
      ),
      AWS_CONFIG_FILE: nowhere,
      AWS_SHARED_CREDENTIALS_FILE: nowhere,
      AWS_EC2_METADATA_DISABLED: "true",
      AWS_ENDPOINT_URL: s3.endpoint,
      AWS_ACCESS_KEY_ID: ACCESS_KEY,
      AWS_SECRET_ACCESS_KEY: SECRET,
    };
  });
  afterEach(() => {
    faults = [];
    s3.requests = [];
  });
  afterAll(async () => {
    proxy?.close();
    await moto?.stop();
  });
  return s3;
}
