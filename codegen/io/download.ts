import { concat } from "../../runtime/bytes/bytes.ts";
import { parameter } from "../../runtime/bytes/multipart.ts";
import { chunksUpTo } from "../../runtime/http/body.ts";
import { offeredSchemes } from "../../runtime/http/challenges.ts";
import { type Resource, Unreadable } from "../load/documents.ts";
import { isUrl, withoutSecrets, withoutSecretsIn } from "../source_name.ts";
import { tooLarge } from "./files.ts";
import { type Get, usableSchemes } from "./logins.ts";

const MAX_REDIRECTS = 10;

/** How to download the documents of one WSDL. */
export interface DownloadOptions {
  /** The WSDL's own origin, which alone gets `headers` and a login. */
  home: { origin: string; get: Get } | undefined;
  headers: Record<string, string>;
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

function request(url: URL, { home, headers }: DownloadOptions, signal: AbortSignal): Promise<Response> {
  const init = { redirect: "manual", signal } as const;
  return url.origin === home?.origin ? home.get(url, { ...init, headers: headersOf(headers) }) : fetch(url, init);
}

function adviceFor(failure: Response): string {
  if (failure.status !== 401 && failure.status !== 403) return "check the address (often it ends in ?wsdl)";
  const offered = offeredSchemes(failure);
  const flags = usableSchemes(failure).map((scheme) => `--auth ${scheme}`).join(" or ");
  const advice = flags
    ? `log in with ${flags} and the right WSDL2TS_USERNAME and WSDL2TS_PASSWORD, or send credentials with --header`
    : "send credentials with --header";
  return offered.length ? `it offers ${offered.join(", ")}; ${advice}` : advice;
}

async function follow(start: string, options: DownloadOptions, signal: AbortSignal): Promise<Resource> {
  let url = new URL(start);
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    url.username = url.password = url.hash = "";
    const response = await request(url, options, signal);
    if (response.ok) {
      const { chunks, size } = await chunksUpTo(response.body, options.maxBytes);
      if (size > options.maxBytes) throw tooLarge(options.maxBytes);
      const charset = parameter(response.headers.get("content-type") ?? "", "charset");
      return { url: url.href, file: withoutSecrets(url.href), bytes: concat(chunks), charset };
    }
    await response.body?.cancel();
    const location = response.status < 400 ? response.headers.get("location") : null;
    if (!location) throw new Unreadable(`answered HTTP ${response.status}; ${adviceFor(response)}`);
    url = new URL(location, url);
    if (!isUrl(url.href)) throw new Unreadable("redirects to something other than an http(s) URL", true);
  }
  throw new Unreadable(`redirects more than ${MAX_REDIRECTS} times; check the address`);
}

/** Downloads a document, following redirects. */
export async function download(url: string, options: DownloadOptions): Promise<Resource> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), options.timeoutMs);
  try {
    return await follow(url, options, controller.signal);
  } catch (error) {
    if (error instanceof Unreadable || (error as Error).name === "NotCapable") throw error;
    const { message, cause } = error as Error;
    const why = controller.signal.aborted
      ? `no answer within ${options.timeoutMs} ms`
      : withoutSecretsIn((cause as Error)?.message ?? message);
    throw new Unreadable(`cannot be downloaded (${why}); check the address, or save it and use --catalog`);
  } finally {
    clearTimeout(timer);
  }
}
