// The errors that a gateway answers with (RFC 9457). Those of the service say as little as the caller needs.
import { HttpError, SoapFault } from "../errors.ts";
import type { Struct } from "../objects.ts";
import type { Operation } from "../tables.ts";
import { PROBLEM_TYPE } from "./openapi.ts";
import { declaredJson, toJson } from "./to_json.ts";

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
/** A Fault with such a code or reason is about the gateway's own login, of which its caller knows nothing. */
const LOGIN_CODE =
  /auth(enticat|ori[sz]|\b)|security|token|login|password|credential|session|FailedCheck|MessageExpired/i;
const LOGIN_REASON = /authenticat|log[io]n|password|credential/i;
/** A word that may be an address: a URL, a user at a host and its port, IPv6, IPv4, or a host and its port. */
const LIKE_ADDRESS = /:\/\/|:.*@|@.*:|::|(:[\da-f]+){4}|\d\.\d+\.\d+\.\d|[a-z]\w*:\d{2,5}\b(?!:)/i;
const LONGEST_REASON = 500;

/** The first line of a Fault's reason, which leaves out a stack trace, and without any address. */
function publicReason(reason: string): string {
  const [line] = reason.trim().slice(0, LONGEST_REASON).split(/[\r\n]| {2,}at /);
  return line!.replace(/\S+/g, (word) => LIKE_ADDRESS.test(word) ? "..." : word);
}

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
  const isLogin = [401, 403, 407].includes(status) || LOGIN_CODE.test(`${[code, ...subcodes]}`) ||
    LOGIN_REASON.test(reason);
  if (!declared && (isLogin || !/^(Client|Sender)(\.|$)/.test(code))) return undefined;
  const more = declared && { faultName, fault: declaredJson(declared, toJson(declared, detail)) };
  return problem(422, publicReason(reason), { code, ...more });
}

/** The problem for any other failure of a call, which tells nothing of it. */
export function failureOf(error: unknown): Response {
  const isLate = (error as Error | undefined)?.name === "TimeoutError" ||
    error instanceof HttpError && error.status === 504;
  return isLate ? problem(504, "The service has not answered in time") : problem(502, "The service has failed");
}
