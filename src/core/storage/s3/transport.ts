// Carries the requests of S3 and of the credential providers, through the user's proxy and with the user's certificates.
import { existsSync, readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import type { Socket } from "node:net";
import tls from "node:tls";
import { NodeHttpHandler } from "@smithy/node-http-handler";
import { HttpProxyAgent } from "http-proxy-agent";
import { HttpsProxyAgent } from "https-proxy-agent";
import { causeOf } from "../../base/errors";
import { ProxyRefusal } from "./failures";
import { proxyFor } from "./proxies";

const CONNECT_MS = 20_000;
const SILENCE_MS = 60_000;

export type Transport = Pick<
  NodeHttpHandler,
  "handle" | "updateHttpClientConfig" | "httpHandlerConfigs"
>;

function readBundle(path: string): string {
  try {
    const text = readFileSync(path, "utf8");
    if (!text.includes("-----BEGIN")) throw new Error("it holds no certificate in PEM form");
    return text;
  } catch (error) {
    throw new Error(`the certificate bundle ${path} cannot be used: ${causeOf(error)}`, {
      cause: error,
    });
  }
}

/** A bundle takes the place of the usual authorities, as in the AWS CLI. Undefined leaves them to Node. */
function trustIn(bundle: string | undefined): tls.SecureContext | undefined {
  if (bundle) return tls.createSecureContext({ ca: readBundle(bundle) });
  // Not every Electron reads this variable itself.
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  if (!process.versions.electron || !extra || !existsSync(extra)) return undefined;
  return tls.createSecureContext({ ca: [...tls.rootCertificates, readFileSync(extra)] });
}

type Connect = Parameters<HttpsProxyAgent<string>["connect"]>;

/** The library trusts `secureContext` for the proxy alone, and passes a proxy's refusal off as the server's answer. */
class Tunnel extends HttpsProxyAgent<string> {
  override async connect(request: Connect[0], options: Connect[1]): Promise<Socket> {
    let status = 0;
    request.once("proxyConnect", ({ statusCode }: { statusCode: number }) => {
      status = statusCode;
    });
    // Giving up on a request does not close a connection that it has yet to get.
    const unanswered = new AbortController();
    const timer = setTimeout(() => unanswered.abort(), CONNECT_MS + 1000);
    this.connectOpts.signal = unanswered.signal;
    const secured = {
      ...options,
      secureContext: this.connectOpts.secureContext,
      checkServerIdentity: (_: string, certificate: tls.PeerCertificate) =>
        tls.checkServerIdentity(options.host!, certificate),
    };
    const socket = await super.connect(request, secured).finally(() => clearTimeout(timer));
    if (status !== 200) throw new ProxyRefusal(this.proxy.host, status);
    return socket;
  }
}

/** No agent limits its sockets: a request that queued there would be timed as if it were connecting. */
function agentFor(isSecure: boolean, proxy: URL | undefined, bundle?: string): http.Agent {
  const usesTls = isSecure || proxy?.protocol === "https:";
  const options = { keepAlive: true, secureContext: usesTls ? trustIn(bundle) : undefined };
  if (!proxy) return isSecure ? new https.Agent(options) : new http.Agent(options);
  return isSecure ? new Tunnel(proxy, options) : new HttpProxyAgent(proxy, options);
}

export function createTransport(bundle: string | undefined): Transport {
  const handlers = new Map<string, NodeHttpHandler>();
  return {
    async handle(request, options) {
      const isSecure = request.protocol === "https:";
      const proxy = proxyFor(isSecure, request.hostname, request.port);
      const route = `${isSecure} ${proxy}`;
      if (!handlers.has(route)) {
        const handler = new NodeHttpHandler({
          connectionTimeout: CONNECT_MS,
          socketTimeout: SILENCE_MS,
          [isSecure ? "httpsAgent" : "httpAgent"]: agentFor(isSecure, proxy, bundle),
        });
        handlers.set(route, handler);
      }
      const answer = await handlers.get(route)!.handle(request, options);
      if (proxy && answer.response.statusCode === 407) {
        (answer.response.body as http.IncomingMessage).destroy();
        throw new ProxyRefusal(proxy.host, 407);
      }
      return answer;
    },
    updateHttpClientConfig() {},
    httpHandlerConfigs: () => ({}),
  };
}
