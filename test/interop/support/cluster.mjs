// A Spark Connect server with two executors, Delta and a token, behind a TLS proxy that counts its answers' bytes.
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import tls from "node:tls";
import { afterAll, beforeAll } from "vitest";
import { startServer } from "../../../harness/servers.mjs";
import { confFlags, DELTA_SETTINGS, SPARK_SETTINGS } from "../../../harness/spark.mjs";
import { installOnce, pythonTools, run } from "../../../harness/tools.mjs";
import { outputOf } from "../../support/cli.mjs";
import { temporaryFolder } from "../../support/files.mjs";

export const TOKEN = "not-a-real-token";
export const SESSION_TIMEOUT_SECONDS = 45;
const CLIENT_PACKAGES = ["grpcio==1.86.1", "grpcio-status==1.86.0", "zstandard==0.26.0"];
const CERTIFICATE =
  "req -x509 -newkey rsa:2048 -nodes -days 1 -keyout key -out cert -subj /CN=localhost -addext subjectAltName=DNS:localhost";

/** Runs Python with what pyspark needs as a Spark Connect client, and gives its output. */
export function withPyspark(code, extraEnv) {
  const { python, bin, env } = pythonTools();
  const PYTHONPATH = installOnce("connect-client", CLIENT_PACKAGES.join(" "), (folder) =>
    run(`${bin}/pip`, ["install", "--quiet", "--upgrade", "--target", folder, ...CLIENT_PACKAGES]),
  );
  return outputOf(python, ["-W", "ignore", "-c", code], {
    env: { ...env, PYTHONPATH, ...extraEnv },
  });
}

export function useCluster() {
  let server, proxy;
  const cluster = { received: 0, log: () => server.output() };
  beforeAll(async () => {
    const { bin, env } = pythonTools();
    const cwd = temporaryFolder();
    const settings = {
      ...SPARK_SETTINGS,
      ...DELTA_SETTINGS,
      "spark.connect.grpc.binding.address": "127.0.0.1",
      "spark.connect.grpc.binding.port": "0",
      "spark.connect.authenticate.token": TOKEN,
      "spark.connect.progress.reportInterval": "200ms",
      "spark.connect.session.manager.defaultSessionTimeout": `${SESSION_TIMEOUT_SECONDS}s`,
      "spark.connect.session.manager.maintenanceInterval": "2s",
    };
    const args = [
      "--class",
      "org.apache.spark.sql.connect.service.SparkConnectServer",
      "--master",
      "local-cluster[2,1,1536]",
      ...confFlags(settings),
    ];
    server = await startServer(
      `${bin}/spark-submit`,
      args,
      /Spark Connect server started at: \S+:(\d+)\s/,
      { cwd, env },
    );

    await outputOf("openssl", CERTIFICATE.split(" "), { cwd });
    const [key, cert] = ["key", "cert"].map((name) => fs.readFileSync(`${cwd}/${name}`));
    proxy = tls.createServer({ key, cert, ALPNProtocols: ["h2"] }, (client) => {
      const spark = net
        .connect(server.found, "127.0.0.1")
        .on("data", ({ length }) => (cluster.received += length));
      client
        .on("error", () => spark.destroy())
        .pipe(spark)
        .on("error", () => client.destroy())
        .pipe(client);
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    cluster.port = Number(server.found);
    cluster.address = `sc://127.0.0.1:${server.found}`;
    cluster.secureAddress = `sc://localhost:${proxy.address().port}/;use_ssl=true`;
    cluster.trust = { GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: `${cwd}/cert` };
  });
  afterAll(async () => {
    proxy?.close();
    await server?.stop();
  });
  return cluster;
}
