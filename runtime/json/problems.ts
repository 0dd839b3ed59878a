// The errors that a gateway answers with (RFC 9457). Those of the service say as little as the caller needs.
import { HttpError, type SoapFault } from "../errors.ts";
import type { Struct } from "../objects.ts";
import type { Operation } from "../tables.ts";
import { PROBLEM_TYPE } from "./openapi.ts";
import { plainJson } from "./scalars.ts";
import { detailTellsOfLogin, isAboutLogin, publicDetail, publicReason } from "./secrets.ts";
import { declaredJson, toJson } from "./to_json.ts";

const PROBLEM_TITLES: Record<number, string> = {
  400: "Bad Request",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  409: "Conflict",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  422: "Unprocessable Content",
  429: "Too Many Requests",
  502: "Bad Gateway",
  503: "Service Unavailable",
  504: "Gateway Timeout",
};

/** A response with a problem. */
export function problem(status: number, detail: string, more: Struct = {}, headers: Struct = {}): Response {
  const body = JSON.stringify({ title: PROBLEM_TITLES[status] ?? "Error", status, detail, ...more });
  return new Response(body, { status, headers: { "content-type": PROBLEM_TYPE, ...headers } });
}

/** The problem for a Fault that the WSDL declares or that blames the caller; `undefined` for any other Fault. */
export function refusalOf(error: SoapFault, { faults }: Operation): Response | undefined {
  const { code, reason, faultName, detail } = error;
  if (isAboutLogin(error)) return undefined;
  const declared = faults?.find(({ name }) => name === faultName);
  if (!declared) return /^(Client|Sender)(\.|$)/.test(code) ? problem(422, publicReason(reason), { code }) : undefined;
  const fault = declaredJson(declared, toJson(declared, detail));
  if (detailTellsOfLogin(fault)) return undefined;
  return problem(422, publicReason(reason), { code, faultName, fault: publicDetail(fault) });
}

/** The problem for what `describeFault` has returned; `undefined` where the caller is to learn nothing. */
export function describedRefusal(description: unknown): Response | undefined {
  if (!description) return undefined;
  if (typeof description === "string") return problem(422, description);
  if (typeof description !== "object" || description instanceof Error || Array.isArray(description)) {
    throw new TypeError("describeFault must return a text, a plain object for the problem's members, or nothing");
  }
  const { status = 422, ...members } = plainJson(description) as Struct & { status?: number };
  if (!Number.isInteger(status) || status < 400 || status > 599) {
    throw new TypeError("The `status` from describeFault must be from 400 to 599");
  }
  return problem(status, "The service has refused the call", members);
}

/** The problem for any other failure of a call, which tells nothing of it. */
export function failureOf(error: unknown): Response {
  const isLate = (error as Error | undefined)?.name === "TimeoutError" ||
    (error instanceof HttpError && error.status === 504);
  return isLate ? problem(504, "The service has not answered in time") : problem(502, "The service has failed");
}
