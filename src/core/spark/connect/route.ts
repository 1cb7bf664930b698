// The way to a server: through which proxy, and trusting which authorities.
import { readFileSync } from "node:fs";
import tls from "node:tls";
import { credentials, type ChannelCredentials, type ChannelOptions } from "@grpc/grpc-js";
import { BinaryFileError, causeOf } from "../../base/errors";
import { unescapeUri } from "../../base/locations";
import type { Connection } from "./connectionString";
import { proxyFor } from "./proxy";

export interface Route {
  target: string;
  security: ChannelCredentials;
  options: ChannelOptions;
  /** In words: "with TLS through the proxy gate:3128". */
  way: string;
}

function readCertificates(variable: string): string | undefined {
  const path = process.env[variable];
  try {
    return path ? readFileSync(path, "utf8") : undefined;
  } catch (error) {
    // Node passes over such a file too.
    if (variable === "NODE_EXTRA_CA_CERTS") return undefined;
    throw new BinaryFileError(`Cannot read ${path}, which ${variable} names: ${causeOf(error)}.`);
  }
}

/** Only newer versions of Node tell which roots they were started with. */
function usualRoots(): readonly string[] {
  const { getCACertificates } = tls as { getCACertificates?: () => string[] };
  return getCACertificates?.() ?? tls.rootCertificates;
}

/** Node itself drops the extra certificates once gRPC names roots, and Electron may never load them. */
function trustedRoots(): Buffer | undefined {
  const named = readCertificates("GRPC_DEFAULT_SSL_ROOTS_FILE_PATH");
  const extra = readCertificates("NODE_EXTRA_CA_CERTS");
  if (named === undefined && extra === undefined) return undefined;
  return Buffer.from([named ?? usualRoots().join("\n"), extra ?? ""].join("\n"));
}

export function routeTo(connection: Connection): Route {
  const { address, loopback } = connection;
  const direct: Route = {
    target: `dns:${address}`,
    security: connection.tls ? credentials.createSsl(trustedRoots()) : credentials.createInsecure(),
    // gRPC's own choice of proxy knows only the variables in lower case.
    options: { "grpc.enable_http_proxy": 0 },
    way: connection.tls ? "with TLS" : "without TLS",
  };
  // A token for this machine must not leave it through a proxy.
  const proxy = loopback ? undefined : proxyFor(address);
  if (!proxy) return direct;
  if (proxy.protocol !== "http:")
    return { ...direct, way: `${direct.way} and without the proxy, which is not an http:// one` };

  const gate = `${proxy.hostname}:${proxy.port || 80}`;
  const login = unescapeUri(`${proxy.username}:${proxy.password}`);
  const options = {
    ...direct.options,
    "grpc.default_authority": address,
    "grpc.http_connect_target": direct.target,
    ...(proxy.username && { "grpc.http_connect_creds": login }),
  };
  const way = `${direct.way} through the proxy ${gate}`;
  return { ...direct, target: `dns:${gate}`, options, way };
}
