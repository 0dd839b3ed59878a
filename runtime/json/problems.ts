// The errors that a gateway answers with (RFC 9457). Those of the service say as little as the caller needs.
import { HttpError, SoapFault } from "../errors.ts";
import type { Struct } from "../objects.ts";
import type { Operation } from "../tables.ts";
import { PROBLEM_TYPE } from "./openapi.ts";
import { toJson } from "./to_json.ts";

const PROBLEM_TITLES: Record<number, string> = {
  400: "Bad Request",
  404: "Not Found",
  405: "Method Not Allowed",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  422: "Unprocessable Content",
  502: "Bad Gateway",
  504: "Gateway Timeout",
};
/** A Fault with such a code is about the gateway's own login, of which its caller knows nothing. */
const ABOUT_LOGIN = /auth|security|token|login|password|credential|session|FailedCheck|MessageExpired/i;
const ADDRESS_IN_TEXT = /\b[a-z]{2,9}:\/\/[^\s"'<>]+|\b\d{1,3}(\.\d{1,3}){3}(:\d+)?\b/gi;

/** A response with a problem. */
export function problem(status: number, detail: string, more: Struct = {}, headers: Struct = {}): Response {
  const body = JSON.stringify({ title: PROBLEM_TITLES[status], status, detail, ...more });
  return new Response(body, { status, headers: { "content-type": PROBLEM_TYPE, ...headers } });
}

/** The problem for a Fault that the WSDL declares or that blames the caller; `undefined` for any other error. */
export function refusalOf(error: unknown, { faults }: Operation): Response | undefined {
  if (!(error instanceof SoapFault)) return undefined;
  const { code, subcodes, status, reason, faultName, detail } = error;
  const declared = faults?.find(({ name }) => name === faultName);
  const isLogin = [401, 403, 407].includes(status) || ABOUT_LOGIN.test(`${[code, ...subcodes]}`);
  if (!declared && (isLogin || !/^(Client|Sender)(\.|$)/.test(code))) return undefined;
  const more = declared && { faultName, fault: toJson(declared, detail) };
  return problem(422, reason.replace(ADDRESS_IN_TEXT, "..."), { code, ...more });
}

/** The problem for any other failure of a call, which tells nothing of it. */
export function failureOf(error: unknown): Response {
  const isLate = (error as Error | undefined)?.name === "TimeoutError" ||
    error instanceof HttpError && error.status === 504;
  return isLate ? problem(504, "The service has not answered in time") : problem(502, "The service has failed");
}
