import type { SoapPlugin } from "../../api.ts";
import { fitsHeader } from "../../soap/envelope_departures.ts";
import { CLIENT_PHASE } from "../../soap/phases.ts";
import type { Field } from "../../tables.ts";
import type { ElementNode } from "../../xml/nodes.ts";
import { envelopeCheckOf, type VerifyOptions } from "./check_envelope.ts";
import { replyChecker } from "./checked_reply.ts";
import { WSSE, WSU } from "./names.ts";

function isDeclaredHeader({ tag }: ElementNode, declared: Field[]): boolean {
  if (tag.ns === WSSE || tag.ns === WSU) return false;
  return declared.some((field) => fitsHeader(tag, field) && tag.ns === (field.ns ?? ""));
}

/**
 * Refuses each reply whose Body is not signed by one of the given certificates, or whose Timestamp is out of date. It
 * holds all of a reply, a stream too, until that is known.
 */
export function verifyReply(options: VerifyOptions): SoapPlugin {
  const check = envelopeCheckOf(options);
  return replyChecker(CLIENT_PHASE.verifyReply, (reply, { call }) => {
    const declared = call.operation?.output?.headers ?? [];
    return check(reply, {
      counted: (parts) => parts,
      restored: (moved) => moved.filter((unit) => isDeclaredHeader(unit, declared)),
    });
  });
}
