// Which proxy the environment names for a server.
import { BinaryFileError } from "../../base/errors";
import { isExcepted } from "../../base/noProxy";

const PROXY_VARIABLES = ["grpc_proxy", "https_proxy", "HTTPS_PROXY", "http_proxy"];
const EXCEPTION_VARIABLES = ["no_grpc_proxy", "no_proxy", "NO_PROXY"];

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
