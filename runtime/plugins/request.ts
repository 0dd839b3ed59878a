// What plugins share for changing a request.
import type { CallRequest } from "../http/call.ts";

/** A copy of the request with one HTTP header set. */
export function withHeader(request: CallRequest, name: string, value: string): CallRequest {
  const headers = new Headers(request.headers as Headers);
  headers.set(name, value);
  return { ...request, headers };
}
