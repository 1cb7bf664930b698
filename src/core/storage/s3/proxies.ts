// Which proxy the environment names for an address.
import { BlockList, isIP } from "node:net";

function variable(name: string): string | undefined {
  return (process.env[name] || process.env[name.toUpperCase()])?.trim();
}

function isInRange(address: string, range: string): boolean {
  const [network, bits] = range.split("/");
  const version = isIP(address);
  if (!version || version !== isIP(network) || !/^\d+$/.test(bits)) return false;
  if (Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(address, family);
}

function withoutBrackets(host: string): string {
  return host.replace(/^\[|\]$/g, "");
}

/** An entry is `*`, a range of addresses, or a host with its subdomains and perhaps a port. */
function exempts(entry: string, host: string, port: number): boolean {
  if (entry === "*" || entry === host) return true;
  if (entry.includes("/")) return isInRange(host, entry);
  const [, name, onlyPort] = /^(?:\*?\.)?(.*?)(?::(\d+))?$/.exec(entry)!;
  if (!name || (onlyPort && Number(onlyPort) !== port)) return false;
  return host === withoutBrackets(name) || host.endsWith(`.${name}`);
}

export function proxyFor(isSecure: boolean, hostname: string, port?: number): URL | undefined {
  const name = isSecure ? "https_proxy" : "http_proxy";
  const address = variable(name);
  if (!address) return undefined;
  const host = withoutBrackets(hostname.toLowerCase());
  const entries = (variable("no_proxy") ?? "").toLowerCase().split(/[\s,]+/);
  if (entries.some((entry) => exempts(entry, host, port ?? (isSecure ? 443 : 80))))
    return undefined;
  const url = address.includes("://") ? address : `http://${address}`;
  // The address is not repeated: it can hold a password.
  if (!/^https?:/i.test(url) || !URL.canParse(url))
    throw new Error(`${name.toUpperCase()} is not the address of an http:// or https:// proxy`);
  return new URL(url);
}
