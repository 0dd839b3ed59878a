import type { SoapPlugin, SoapRequest } from "../api.ts";
import { toBase64 } from "../bytes/base64.ts";
import { bytesOf } from "../bytes/bytes.ts";
import { checkCredentials, type Credentials } from "../http/credentials.ts";
import { pluginOfStep, releasedRequest } from "../http/released_plugins.ts";
import { withHeader } from "../plugins/request.ts";
import { CLIENT_PHASE } from "../soap/phases.ts";

/** The Authorization header for HTTP Basic. */
export function basicAuthorization({ username, password }: Credentials): string {
  return `Basic ${toBase64(bytesOf(`${username}:${password}`))}`;
}

/** Sends HTTP Basic credentials (RFC 7617) with every request, in UTF-8. */
export function basicAuth(credentials: { username: string; password: string }): SoapPlugin {
  checkCredentials(credentials);
  if (credentials.username.includes(":")) throw new TypeError("A Basic username cannot hold a colon");
  const value = basicAuthorization(credentials);
  return pluginOfStep(CLIENT_PHASE.headers, (request, next) => next(withHeader(request, "authorization", value)));
}

/** Sends a bearer token (RFC 6750). A function is asked for the token before each attempt. */
export function bearerAuth(token: string | ((request: SoapRequest) => string | Promise<string>)): SoapPlugin {
  return pluginOfStep(CLIENT_PHASE.headers, async (request, next) => {
    let value = token;
    if (typeof token === "function") {
      const shown = releasedRequest(request);
      value = await token(shown);
      request = { ...request, headers: shown.headers };
    }
    // Headers would refuse it too, but with the token in its message.
    if (typeof value !== "string" || !/^[ -~]+$/.test(value.trim())) {
      throw new TypeError("The bearer token must be a string of printable ASCII");
    }
    return next(withHeader(request, "authorization", `Bearer ${value.trim()}`));
  });
}
