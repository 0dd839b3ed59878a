import { concat } from "../../runtime/bytes/bytes.ts";
import { parameter } from "../../runtime/bytes/multipart.ts";
import { MAX_FETCH_REDIRECTS, redirectOf } from "../../runtime/connections/redirects.ts";
import { chunksUpTo } from "../../runtime/http/body.ts";
import { causesOf } from "../../runtime/http/failures.ts";
import { offeredSchemes } from "../../runtime/http/challenges.ts";
import { type Resource, Unreadable } from "../load/documents.ts";
import { withoutSecrets, withoutSecretsIn } from "../source_name.ts";
import { tooLarge } from "./files.ts";
import { type Get, usableSchemes } from "./logins.ts";
import { adviceOnTls } from "./network.ts";

/** How to download the documents of one WSDL. */
export interface DownloadOptions {
  /** The WSDL's own origin, which alone gets `headers` and a login. */
  home: { origin: string; get: Get } | undefined;
  headers: Record<string, string>;
  /** Gets from any other origin. */
  elsewhere: Get;
  timeoutMs: number;
  maxBytes: number;
}

function headersOf(given: Record<string, string>): Headers {
  try {
    return new Headers(given);
  } catch {
    // The platform's own message quotes the value, which may be a secret.
    throw new Unreadable("cannot be requested, since `headers` holds a name or value that HTTP does not allow", true);
  }
}

function request(url: URL, { home, headers, elsewhere }: DownloadOptions, signal: AbortSignal): Promise<Response> {
  const isHome = url.origin === home?.origin;
  return (isHome ? home.get : elsewhere)(url, {
    redirect: "manual",
    signal,
    headers: headersOf(isHome ? headers : {}),
  });
}

function adviceFor(failure: Response, isHome: boolean): string {
  if (failure.status === 407) return "put the proxy's user and password into its URL, in HTTP_PROXY";
  if (failure.status !== 401 && failure.status !== 403) return "check the address (often it ends in ?wsdl)";
  if (!isHome) {
    return "a login goes only to the origin that you name, so name that address, or save it and use --catalog";
  }
  const offered = offeredSchemes(failure);
  const flags = usableSchemes(failure).map((scheme) => `--auth ${scheme}`).join(" or ");
  const advice = flags
    ? `log in with ${flags} and the right WSDL2TS_USERNAME and WSDL2TS_PASSWORD, or send credentials with --header`
    : "send credentials with --header, or a client certificate with --cert";
  return offered.length ? `it offers ${offered.join(", ")}; ${advice}` : advice;
}

function nextUrlOf(response: Response, url: URL): URL | undefined {
  try {
    return redirectOf(response, url);
  } catch (error) {
    throw new Unreadable((error as Error).message, true);
  }
}

async function follow(start: string, options: DownloadOptions, signal: AbortSignal): Promise<Resource> {
  let url = new URL(start);
  for (let hops = 0; hops <= MAX_FETCH_REDIRECTS; hops++) {
    url.username = url.password = url.hash = "";
    const response = await request(url, options, signal);
    if (response.ok) {
      const { chunks, size } = await chunksUpTo(response, options.maxBytes, signal);
      if (size > options.maxBytes) throw tooLarge(options.maxBytes);
      const charset = parameter(response.headers.get("content-type") ?? "", "charset");
      return { url: url.href, file: withoutSecrets(url.href), bytes: concat(chunks), charset };
    }
    await response.body?.cancel();
    const next = nextUrlOf(response, url);
    if (!next) {
      const where = hops ? `redirects to ${withoutSecrets(url.href)}, which ` : "";
      const advice = adviceFor(response, url.origin === options.home?.origin);
      throw new Unreadable(`${where}answered HTTP ${response.status}; ${advice}`);
    }
    url = next;
  }
  throw new Unreadable(`redirects more than ${MAX_FETCH_REDIRECTS} times; check the address`);
}

/** Downloads a document, following redirects. */
export async function download(url: string, options: DownloadOptions): Promise<Resource> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), options.timeoutMs);
  try {
    return await follow(url, options, controller.signal);
  } catch (error) {
    if (error instanceof Unreadable || (error as Error).name === "NotCapable") throw error;
    const why = controller.signal.aborted
      ? `no answer within ${options.timeoutMs} ms`
      : withoutSecretsIn(causesOf(error).at(-1)?.message.trim() || "no connection");
    const advice = adviceOnTls(error) ?? "check the address, or save it and use --catalog";
    throw new Unreadable(`cannot be downloaded (${why}); ${advice}`);
  } finally {
    clearTimeout(timer);
  }
}
