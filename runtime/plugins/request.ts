// What plugins share for changing a request.
import type { CallRequest } from "../http/call.ts";
import { platformHeaders } from "../http/released_plugins.ts";

/** A copy of the request with one HTTP header set. */
export function withHeader(request: CallRequest, name: string, value: string): CallRequest {
  const headers = new Headers(platformHeaders(request.headers));
  headers.set(name, value);
  return { ...request, headers };
}
