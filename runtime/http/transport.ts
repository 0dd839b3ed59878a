// Takes a request through the plugins to `fetch`.
import type { SoapClientOptions, SoapPlugin, SoapRequest } from "../api.ts";
import { reject } from "../errors.ts";

type Send = (request: SoapRequest) => Promise<Response>;

const MAX_REDIRECTS = 5;

/** Where a redirect leads, if it keeps both the POST and the origin. */
function redirectTarget({ status, headers }: Response, from: string): string | undefined {
  const location = (status === 307 || status === 308) && headers.get("location");
  if (!location || !URL.canParse(location, from)) return undefined;
  const target = new URL(location, from);
  return target.origin === new URL(from).origin ? target.href : undefined;
}

async function post(request: SoapRequest, ownFetch: SoapClientOptions["fetch"]): Promise<Response> {
  const { url, headers, signal, payload, attachments } = request;
  if (attachments.length && !payload) reject("need the mtom() plugin", "attachments");
  const body = (payload ?? request.envelope()) as string;
  return await (ownFetch ?? fetch)(url, { method: "POST", headers, body, signal, redirect: "manual" });
}

/** Sends a request through plugins, lowest `order` first, and again wherever a harmless redirect leads. */
export async function send(
  request: SoapRequest,
  plugins: SoapPlugin[],
  ownFetch: SoapClientOptions["fetch"],
): Promise<Response> {
  const chain = [...plugins].sort((a, b) => (a.order ?? 0) - (b.order ?? 0)).reduceRight<Send>(
    (next, plugin) => (request) => plugin.send(request, next),
    (request) => post(request, ownFetch),
  );
  for (let hops = 0;; hops++) {
    const response = await chain(request);
    const url = redirectTarget(response, request.url);
    if (!url || hops === MAX_REDIRECTS) return response;
    await response.body?.cancel();
    request = { ...request, url };
  }
}
