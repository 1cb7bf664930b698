// Which proxy the environment names for an address.
import { isExcepted } from "../../base/noProxy";

function variable(name: string): string | undefined {
  return (process.env[name] || process.env[name.toUpperCase()])?.trim();
}

export function proxyFor(isSecure: boolean, hostname: string, port?: number): URL | undefined {
  const name = isSecure ? "https_proxy" : "http_proxy";
  const address = variable(name);
  if (!address) return undefined;
  const server = `${hostname}:${port ?? (isSecure ? 443 : 80)}`;
  const exceptions = variable("no_proxy")?.match(/[^\s,]+/g) ?? [];
  if (exceptions.some((exception) => isExcepted(server, exception))) return undefined;
  const url = address.includes("://") ? address : `http://${address}`;
  // The address is not repeated: it can hold a password.
  if (!/^https?:/i.test(url) || !URL.canParse(url))
    throw new Error(`${name.toUpperCase()} is not the address of an http:// or https:// proxy`);
  return new URL(url);
}
