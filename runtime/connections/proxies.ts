// Which proxy a request goes through.

interface WithEnvironment {
  process?: { env: Record<string, string | undefined> };
  Deno?: { permissions: { querySync(permission: object): { state: string } } };
}

/** A variable in lower or upper case. Under Deno, one that may not be read counts as unset, and nobody is asked. */
function variableNamed(name: string): string | undefined {
  const { process, Deno } = globalThis as WithEnvironment;
  const mayRead = (variable: string): boolean =>
    !Deno || Deno.permissions.querySync({ name: "env", variable }).state === "granted";
  return [name, name.toUpperCase()].filter(mayRead).map((variable) => process?.env[variable]).find(Boolean);
}

function ipv4Of(text: string): number | undefined {
  return /^(\d+\.){3}\d+$/.test(text) ? text.split(".").reduce((sum, part) => sum * 256 + +part, 0) : undefined;
}

/** Whether an entry of NO_PROXY is for a URL: its host, a domain above that, or an IPv4 network, with or without a port. */
function isExempt(entry: string, url: URL): boolean {
  const [network = "", bits] = entry.split("/");
  const [start, address] = [ipv4Of(network), ipv4Of(url.hostname)];
  if (bits && start !== undefined && address !== undefined) {
    const size = 2 ** (32 - +bits);
    return Math.floor(start / size) === Math.floor(address / size);
  }
  // A name may end in the dot of the DNS root, which changes nothing.
  const withoutRoot = (name: string): string => name.replace(/\.(?=(:\d+)?$)/, "");
  const domain = withoutRoot(entry.toLowerCase().replace(/^\*?\./, ""));
  const names = [url.hostname, hostOf(url), `${url.hostname}:${portNumberOf(url)}`].map(withoutRoot);
  return entry === "*" || names.some((name) => name === domain || name.endsWith(`.${domain}`));
}

/** Whether a URL's host is this machine. */
export function isLoopback({ hostname }: URL): boolean {
  return /^(127(\.\d+){3}|0\.0\.0\.0|\[::1\]|(.+\.)?localhost\.?)$/.test(hostname);
}

/** A URL's host, without the brackets of IPv6. */
export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, "");
}

/** A URL's port, also where it is the usual one. */
export function portNumberOf({ port, protocol }: URL): number {
  return +port || (protocol === "https:" ? 443 : 80);
}

/** The proxy that the environment names for a URL, if any. */
export function proxyInEnvironment(url: URL): string | undefined {
  const exempt = variableNamed("no_proxy")?.split(/[\s,]+/).filter(Boolean) ?? [];
  if (exempt.some((entry) => isExempt(entry, url))) return undefined;
  return variableNamed(`${url.protocol.slice(0, -1)}_proxy`) ?? variableNamed("all_proxy");
}

/** A proxy's URL. No message quotes it, since it may hold a password. */
export function proxyUrlOf(proxy: string | URL): URL {
  const given = `${proxy}`.includes("://") ? `${proxy}` : `http://${proxy}`;
  // A URL's parser would end the host at the backslash of DOMAIN\user, or at a password's "/", "?" or "#".
  const text = given.replace(/(?<=:\/\/).*@/s, (login) => login.replace(/[\\/?#]/g, encodeURIComponent));
  if (/^https?:/i.test(text) && URL.canParse(text)) return new URL(text);
  throw new TypeError(
    "The proxy must be an http(s) URL; where no option names it, HTTPS_PROXY, HTTP_PROXY or ALL_PROXY does",
  );
}

/** The header that logs in to a proxy with the user of its URL. */
export function proxyLoginOf({ username, password }: URL): Record<string, string> {
  if (!username) return {};
  // A URL has escaped all that is not ASCII, so this text has one character for each byte.
  const login = `${username}:${password}`.replace(
    /%([\da-f]{2})/gi,
    (_, hex) => String.fromCharCode(parseInt(hex, 16)),
  );
  return { "Proxy-Authorization": `Basic ${btoa(login)}` };
}
