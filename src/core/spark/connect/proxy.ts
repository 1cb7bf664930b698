// Which proxy the environment names for a server.
import { BlockList, isIP } from "node:net";
import { BinaryFileError } from "../../base/errors";

const PROXY_VARIABLES = ["grpc_proxy", "https_proxy", "HTTPS_PROXY", "http_proxy"];
const EXCEPTION_VARIABLES = ["no_grpc_proxy", "no_proxy", "NO_PROXY"];

function splitPort(text: string): [host: string, port?: string] {
  const [, host = text, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(text) ?? [];
  return [host.replace(/^\[|\]$/g, "").toLowerCase(), port];
}

function isInNetwork(host: string, network: string): boolean {
  const [base, bits] = network.split("/");
  const family = isIP(base) === 6 ? "ipv6" : "ipv4";
  const list = new BlockList();
  try {
    list.addSubnet(base, Number(bits), family);
  } catch {
    return false;
  }
  return list.check(host, family);
}

function isExcepted(address: string, exception: string): boolean {
  if (exception === "*") return true;
  const [host, port] = splitPort(address);
  if (exception.includes("/")) return isInNetwork(host, exception);
  const [pattern, onlyPort = port] = splitPort(exception);
  const domain = pattern.replace(/^\*?\./, "");
  return onlyPort === port && (host === domain || host.endsWith(`.${domain}`));
}

/** `address` is `host:port`. */
export function proxyFor(address: string, env = process.env): URL | undefined {
  const variable = PROXY_VARIABLES.find((name) => env[name]);
  if (!variable) return undefined;
  const lists = EXCEPTION_VARIABLES.map((name) => env[name]?.match(/[^\s,]+/g));
  const listed = lists.find(Boolean) ?? [];
  if (listed.some((exception) => isExcepted(address, exception))) return undefined;
  const text = env[variable]!;
  const url = text.includes("://") ? text : `http://${text}`;
  // The text is not repeated: it may hold a password.
  if (!URL.canParse(url)) throw new BinaryFileError(`${variable} is not the address of a proxy.`);
  return new URL(url);
}
