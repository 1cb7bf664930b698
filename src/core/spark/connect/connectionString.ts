// Spark Connect's `sc://host:port/;name=value;…`.
import { BinaryFileError } from "../../base/errors";
import { unescapeUri } from "../../base/locations";

export interface Connection {
  /** `host:port` */
  address: string;
  loopback: boolean;
  tls: boolean;
  token?: string;
  userId?: string;
  /** How the client names itself. */
  userAgent: string;
  /** A session that someone else owns, to join. */
  sessionId?: string;
  /** Parameters that Spark does not define travel as headers, such as a Databricks cluster id. */
  headers: Record<string, string>;
}

const SHAPE = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?\/?((?:;[^;=]+=[^;]*)*);?$/i;
const DEFAULT_PORT = "15002";
const CLIENT = "binary-file-explorer";
const LONGEST_USER_AGENT = 2048;
const SECRET_PARAMETER = /;(token|authorization|[^;=]*(secret|password|key|token)[^;=]*)=[^;]*/gi;

/** What may be shown, saved or logged. */
export function withoutSecrets(text: string): string {
  return text.replace(SECRET_PARAMETER, "").replace(/\/$/, "");
}

/** From `;name=value;…`, with the names in lower case. */
function parseParameters(text: string): Record<string, string | undefined> {
  const pairs = text.split(";").slice(1);
  const entries = pairs.map((pair): [string, string] => {
    const equals = pair.indexOf("=");
    return [pair.slice(0, equals).toLowerCase(), unescapeUri(pair.slice(equals + 1))];
  });
  return Object.fromEntries(entries);
}

function parseUseSsl(text: string): boolean {
  if (!/^(true|false)$/i.test(text))
    throw new BinaryFileError("The parameter use_ssl must be true or false.");
  return text.toLowerCase() === "true";
}

function userAgentOf(given = process.env.SPARK_CONNECT_USER_AGENT): string {
  if (given && given.length > LONGEST_USER_AGENT)
    throw new BinaryFileError(
      `The parameter user_agent may have at most ${LONGEST_USER_AGENT} characters.`,
    );
  return given ? `${given} ${CLIENT}` : CLIENT;
}

/** Spark finds a session by its user and its id, so joining one takes the user that pyspark would send. */
function defaultUser(sessionId: string | undefined): string | undefined {
  return sessionId ? (process.env.SPARK_USER ?? process.env.USER) : CLIENT;
}

/** `fallbackToken` is used if the text has none. */
export function parseConnection(text: string, fallbackToken?: string): Connection {
  const match = SHAPE.exec(text.trim());
  // The text is not repeated: a mistyped one may hold a token.
  if (!match || Number(match[2]) > 65535)
    throw new BinaryFileError(
      "That is not a Spark Connect address. Write sc://HOST:PORT, and any parameters as /;name=value.",
    );
  const [, host, port = DEFAULT_PORT, parameters] = match;
  const {
    token = fallbackToken,
    use_ssl: ssl,
    user_id: userId,
    user_agent: userAgent,
    session_id: sessionId,
    ...rest
  } = parseParameters(parameters);
  const headers = Object.fromEntries(
    Object.entries(rest).filter(([name]) => !name.startsWith("grpc_")),
  ) as Connection["headers"];
  const loopback = /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/i.test(host);
  const hasSecret = !!token || withoutSecrets(parameters) !== parameters.replace(/\/$/, "");
  const needsTls = hasSecret && !loopback;
  const tls = ssl === undefined ? needsTls : parseUseSsl(ssl);
  if (needsTls && !tls)
    throw new BinaryFileError(
      `A token is never sent unencrypted to another machine. Set use_ssl=true for ${host}.`,
    );
  return {
    address: `${host}:${port}`,
    loopback,
    tls,
    token: token || undefined,
    userId: userId ?? defaultUser(sessionId),
    userAgent: userAgentOf(userAgent),
    sessionId: sessionId || undefined,
    headers,
  };
}
