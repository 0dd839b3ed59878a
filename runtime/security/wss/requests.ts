// How a handler's step takes hold of a request, and how it refuses one.
import { DecodeError, SoapFault } from "../../errors.ts";
import type { ServedExchange, ServedRequest } from "../../http/served.ts";
import { limitsOf } from "../../limits.ts";
import { SOAP11, SOAP12 } from "../../xml/names.ts";
import type { ElementNode } from "../../xml/nodes.ts";
import { SignatureError } from "../xmldsig/distrust.ts";
import { DecryptionError } from "../xmlenc/decryption.ts";
import { WSSE } from "./names.ts";
import type { MessageBytes } from "./received.ts";

/** A guard builds its tree before it knows the caller, and an element takes some forty times its bytes in memory. */
const STRANGERS_ELEMENTS = 1 << 20;
const INCLUSIONS_OF_A_PART = 2;

/** The reasons of WS-Security 1.1 section 12. */
const SECURITY_FAULTS = {
  FailedAuthentication: "The security token could not be authenticated or authorized",
  FailedCheck: "The signature or decryption was invalid",
};

/** Reads all of a request. */
export async function wholeRequestOf({ exchange, headers }: ServedRequest): Promise<MessageBytes> {
  const given = exchange.options.limits;
  const bytes = await exchange.bytes();
  const limits = limitsOf({
    ...given,
    keptElements: given?.keptElements ?? STRANGERS_ELEMENTS,
    // This bounds the attachments as they are included, and many elements can include the same one.
    replyBytes: INCLUSIONS_OF_A_PART * bytes.length,
  });
  return { subject: "request", bytes, contentType: headers.get("content-type") ?? "", limits };
}

/** Has a Fault written in the version of the request's Envelope. */
export function noteEnvelopeVersion(exchange: ServedExchange, { tag }: ElementNode): void {
  if (tag.ns === SOAP11) exchange.version = "1.1";
  if (tag.ns === SOAP12) exchange.version = "1.2";
}

/** A guard's refusal. Only the owner hears its `cause`. */
export function securityFault(code: keyof typeof SECURITY_FAULTS, cause: unknown): SoapFault {
  const fault = new SoapFault({ code: "Client", subcodes: [`{${WSSE}}${code}`], reason: SECURITY_FAULTS[code] });
  fault.cause = cause;
  return fault;
}

/** Runs a guard's check. Every refusal becomes the same Fault. */
export async function withOneFault<Result>(
  code: keyof typeof SECURITY_FAULTS,
  check: () => Promise<Result>,
): Promise<Result> {
  try {
    return await check();
  } catch (cause) {
    if (![SignatureError, DecryptionError, DecodeError].some((kind) => cause instanceof kind)) throw cause;
    throw securityFault(code, cause);
  }
}

/** Whether a Fault is a guard's refusal, which tells nothing. A method's Fault never is, whatever its reason. */
export function isGuardsRefusal({ operation }: ServedExchange, fault: SoapFault | undefined): boolean {
  return !operation && Object.values(SECURITY_FAULTS).includes(fault?.reason ?? "");
}
