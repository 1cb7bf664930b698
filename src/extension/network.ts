// VS Code applies its proxy and certificates inside its own host alone, so a panel's process gets them as variables.

export interface ProxySettings {
  proxy?: string;
  proxyAuthorization?: string | null;
  proxySupport?: string;
  noProxy?: string[];
}

type Variables = Record<string, string | undefined>;

/** VS Code never sends these to a proxy. */
const THIS_MACHINE = ["localhost", "127.0.0.1", "::1"];

function proxyAddress({ proxy = "", proxyAuthorization }: ProxySettings): string | undefined {
  if (!proxy.trim()) return undefined;
  const address = proxy.includes("://") ? proxy.trim() : `http://${proxy.trim()}`;
  const basic = /^Basic +(\S+)$/i.exec(proxyAuthorization ?? "");
  if (!basic || !URL.canParse(address)) return address;
  const [user, ...password] = Buffer.from(basic[1], "base64").toString().split(":");
  const url = new URL(address);
  url.username = encodeURIComponent(user);
  url.password = encodeURIComponent(password.join(":"));
  return url.href;
}

/** Either case may be inherited, and Windows keeps only one of the two. */
function inBothCases(name: string, value: string | undefined): Variables {
  return value ? { [name]: value, [name.toUpperCase()]: value } : {};
}

/** The settings come before the `inherited` variables, as in VS Code. */
export function proxyVariables(settings: ProxySettings, inherited: Variables): Variables {
  if (settings.proxySupport === "off") return {};
  const proxy = proxyAddress(settings);
  const listed = settings.noProxy?.join() || inherited.no_proxy || inherited.NO_PROXY;
  const exceptions = [listed, ...(proxy ? THIS_MACHINE : [])].filter(Boolean);
  return {
    ...inBothCases("https_proxy", proxy),
    ...inBothCases("http_proxy", proxy),
    ...inBothCases("no_proxy", exceptions.join()),
  };
}
