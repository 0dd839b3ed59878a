import { toBase64 } from "../../runtime/bytes/base64.ts";
import { bytesOf, concat } from "../../runtime/bytes/bytes.ts";
import { parameter } from "../../runtime/bytes/multipart.ts";
import { type Resource, Unreadable } from "../load/documents.ts";
import { isUrl, unescapePath } from "../source_name.ts";
import { tooLarge } from "./files.ts";

/** How to download the documents of one WSDL. */
export interface DownloadOptions {
  /** The WSDL's own URL. Only its origin gets `headers`, and the credentials in it. */
  entry: URL | undefined;
  headers: Record<string, string>;
  timeoutMs: number;
  maxBytes: number;
}

function headersFor(url: URL, { entry, headers }: DownloadOptions): Record<string, string> {
  if (url.origin !== entry?.origin) return {};
  const user = entry.username && toBase64(bytesOf(unescapePath(`${entry.username}:${entry.password}`)));
  return user ? { authorization: `Basic ${user}`, ...headers } : headers;
}

async function follow(start: string, options: DownloadOptions, signal: AbortSignal): Promise<Resource> {
  let url = new URL(start);
  for (let hops = 0; hops <= 10; hops++) {
    url.username = url.password = url.hash = "";
    const response = await fetch(url, { headers: headersFor(url, options), redirect: "manual", signal });
    if (response.ok) {
      const chunks: Uint8Array[] = [];
      let size = 0;
      for await (const chunk of response.body ?? []) {
        size += chunk.length;
        if (size > options.maxBytes) throw tooLarge(options.maxBytes);
        chunks.push(chunk);
      }
      const charset = parameter(response.headers.get("content-type") ?? "", "charset");
      return { url: url.href, file: url.href, bytes: concat(chunks), charset };
    }
    await response.body?.cancel();
    const location = response.status < 400 && response.headers.get("location");
    if (!location) {
      const advice = [401, 403].includes(response.status)
        ? "send credentials with --header"
        : "check the address (often it ends in ?wsdl)";
      throw new Unreadable(`answered HTTP ${response.status}; ${advice}`);
    }
    url = new URL(location, url);
    if (!isUrl(url.href)) throw new Unreadable("redirects to something other than an http(s) URL", true);
  }
  throw new Unreadable("redirects more than 10 times; check the address");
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
      : (cause as Error)?.message ?? message;
    throw new Unreadable(`cannot be downloaded (${why}); check the address, or save it and use --catalog`);
  } finally {
    clearTimeout(timer);
  }
}
