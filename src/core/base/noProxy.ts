// The entries of NO_PROXY and its like.
import { BlockList, isIP } from "node:net";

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

/** `address` is `host:port`. An exception is `*`, a network, or a host with its subdomains and perhaps a port. */
export function isExcepted(address: string, exception: string): boolean {
  if (exception === "*") return true;
  const [host, port] = splitPort(address);
  if (exception.includes("/")) return isInNetwork(host, exception);
  const [pattern, onlyPort = port] = splitPort(exception);
  const domain = pattern.replace(/^\*?\./, "");
  return onlyPort === port && (host === domain || host.endsWith(`.${domain}`));
}
