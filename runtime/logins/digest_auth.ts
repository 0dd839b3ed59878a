import type { SoapPlugin } from "../api.ts";
import { bytesOf, loadedBytes } from "../bytes/bytes.ts";
import { DigestLogin } from "./digest.ts";
import type { CallRequest, Reply } from "../http/call.ts";
import { pluginOfStep } from "../http/released_plugins.ts";
import { CLIENT_PHASE } from "../soap/phases.ts";
import { withHeader } from "../plugins/request.ts";

/** A load balancer ties a nonce to one server by a cookie on the 401, which no cookie jar gets to see. */
function withCookiesOf(refusal: Reply | undefined, request: CallRequest): CallRequest {
  const fresh = refusal?.headers.getSetCookie?.().map((header) => header.split(";")[0]!) ?? [];
  if (!fresh.length) return request;
  const pairs = [...request.headers.get("cookie")?.split("; ") ?? [], ...fresh];
  const byName = new Map(pairs.map((pair) => [pair.split("=")[0], pair]));
  return withHeader(request, "cookie", [...byName.values()].join("; "));
}

/** Logs in with HTTP Digest (RFC 7616), by MD5 or SHA-256. Only the first call takes a second round trip. */
export function digestAuth(credentials: { username: string; password: string }): SoapPlugin {
  const login = new DigestLogin(credentials);
  return pluginOfStep(CLIENT_PHASE.digestAuth, (request, next) =>
    login.send<Reply>({
      method: "POST",
      url: request.url,
      operation: request.operation,
      body: () => loadedBytes(request.payload ?? bytesOf(request.xml.envelope())),
      discard: (refusal) => refusal.body.cancel(),
      send: (authorization, refusal) =>
        next(authorization ? withHeader(withCookiesOf(refusal, request), "authorization", authorization) : request),
    }));
}
