import type { SoapPlugin } from "../../api.ts";
import { PLUGIN_ORDER } from "../../plugins/order.ts";
import { trustedKeysIn } from "../keys/public_keys.ts";
import { checkEnvelope } from "./check_envelope.ts";
import { replyChecker } from "./checked_reply.ts";

/**
 * Refuses each reply whose Body is not signed by one of the given certificates, or whose Timestamp is out of date. It
 * holds all of a reply, a stream too, until that is known.
 */
export function verifyReply(options: {
  /** PEM, DER or a public `CryptoKey`. Each is trusted as it is: no chain is followed, and no dates are looked at. */
  certificate:
    | string
    | Uint8Array
    | ArrayBuffer
    | Parameters<typeof crypto.subtle.verify>[1]
    | ReadonlyArray<string | Uint8Array | ArrayBuffer | Parameters<typeof crypto.subtle.verify>[1]>;
  /** Refuse a reply that has no signed Timestamp. Default: false. */
  requireTimestamp?: boolean;
}): SoapPlugin {
  const keys = trustedKeysIn(options.certificate);
  return replyChecker(PLUGIN_ORDER.verifyReply, (reply) => checkEnvelope(reply, keys, !!options.requireTimestamp));
}
