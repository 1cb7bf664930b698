// The system's certificate authorities, as a file for NODE_EXTRA_CA_CERTS.
import { createHash, randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import path from "node:path";
import tls from "node:tls";

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

interface ProxyAgentModule {
  loadSystemCertificates(params: object): Promise<string[]>;
}

/** VS Code has no API for them, but its own reader lies in `appRoot`. Node has one from 22.15, which blocks. */
export async function systemCertificates(appRoot: string): Promise<string[]> {
  try {
    const load = createRequire(path.join(appRoot, "package.json"));
    const agent = load("@vscode/proxy-agent") as ProxyAgentModule;
    const log = { trace() {}, debug() {}, info() {}, warn() {}, error() {} };
    return await agent.loadSystemCertificates({ log, loadSystemCertificatesFromNode: () => false });
  } catch {
    const { getCACertificates } = tls as { getCACertificates?(kind: string): string[] };
    return getCACertificates?.("system") ?? [];
  }
}

function withoutSpaces(certificate: string): string {
  return certificate.replace(/\s/g, "");
}

/** Joins them with those of the `inherited` file. Undefined if Node knows them all, since each slows its start. */
export async function writeExtraCertificates(
  folder: string,
  certificates: string[],
  inherited: string | undefined,
): Promise<string | undefined> {
  const known = new Set(tls.rootCertificates.map(withoutSpaces));
  const extra = (certificates.join("\n").match(CERTIFICATE) ?? []).filter(
    (certificate) => !known.has(withoutSpaces(certificate)),
  );
  if (!extra.length) return undefined;
  const earlier = inherited ? await readFile(inherited, "utf8").catch(() => "") : "";
  const text = `${[...new Set([...(earlier.match(CERTIFICATE) ?? []), ...extra])].join("\n")}\n`;
  // Other windows share the folder, so a file appears whole and never changes.
  const file = path.join(folder, `${createHash("sha256").update(text).digest("hex")}.pem`);
  if (existsSync(file)) return file;
  const unfinished = `${file}.${randomUUID()}`;
  await mkdir(folder, { recursive: true });
  await writeFile(unfinished, text);
  await rename(unfinished, file);
  return file;
}
