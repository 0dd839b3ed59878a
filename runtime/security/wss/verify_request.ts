// The guard for signed requests.
import { bytesOf } from "../../bytes/bytes.ts";
import { type $HandlerPlugin, handlerPluginOf, type ServedExchange } from "../../http/served.ts";
import { HANDLER_PHASE } from "../../soap/phases.ts";
import { WSA, WSA_2004 } from "../../xml/names.ts";
import { elementAt, type ElementNode, trimmedText } from "../../xml/nodes.ts";
import { digestOf, DS } from "../xmldsig/algorithms.ts";
import { coveredNodes, type SignedPart } from "../xmldsig/check.ts";
import { currentTime } from "../xmldsig/clock.ts";
import { distrust } from "../xmldsig/distrust.ts";
import { certificatePem } from "../xmldsig/trust.ts";
import { XENC } from "../xmlenc/names.ts";
import { envelopeCheckOf, type EnvelopeFindings, type SideRules, type VerifyOptions } from "./check_envelope.ts";
import { isTimestamp, WSSE, WSSE11, WSU } from "./names.ts";
import { checkClaimNonce, type ClaimNonce } from "./nonces.ts";
import { earlierTreeOf, isSection } from "./received.ts";
import { noteEnvelopeVersion, wholeRequestOf, withOneFault } from "./requests.ts";
import { checkBytes, checkTree, type SignedMessage } from "./signed_content.ts";
import { checkTimestamp } from "./timestamps.ts";

/** The options of `verifyRequest`. */
export interface VerifyRequestOptions extends VerifyOptions {
  /** Refuses a signature that was seen before. Each request then needs a Timestamp, signed together with its Body. */
  claimNonce?: ClaimNonce;
}

function partCovering(node: ElementNode, parts: SignedPart[]): SignedPart | undefined {
  return parts.find((part) => part.target === node) ?? parts.find((part) => coveredNodes([part]).has(node));
}

/** Whether a signed element is one that stands outside the Header's blocks: a section, a token or a key. */
function isNoHeaderBlock(node: ElementNode): boolean {
  const { ns } = node.tag;
  const isToken = [WSSE, WSSE11, WSU, DS, XENC].includes(ns) || ns.startsWith("urn:oasis:names:tc:SAML:");
  return isToken || ["Envelope", "Header", "Body"].some((local) => isSection(node, local));
}

function requestRulesFor({ body }: SignedMessage): SideRules {
  return {
    // Callers are trusted one by one, so the headers that one has signed never go with the Body of another.
    counted(parts): SignedPart[] {
      const signer = partCovering(body, parts)?.key;
      return parts.filter(({ key }) => key === signer);
    },
    // The operation is not known yet, so nothing tells a header that was moved aside from any other signed element.
    restored(moved): ElementNode[] {
      const lost = moved.find((node) => !isNoHeaderBlock(node));
      return lost ? distrust(`The request's signed ${lost.tag.local} is not a header block`) : [];
    },
  };
}

/** Refuses a request that was seen before. Its nonce is a digest of what was signed, which has just one spelling. */
async function claimSignature(body: ElementNode, parts: SignedPart[], options: VerifyRequestOptions): Promise<void> {
  const { signature } = partCovering(body, parts)!;
  const together = parts.filter((part) => part.signature === signature);
  // A Timestamp under a signature of its own could be taken from a later request.
  const timestamp = [...coveredNodes(together)].find(isTimestamp) ??
    distrust("The request has no Timestamp that is signed together with its Body");
  const nonce = await digestOf("SHA-256", bytesOf(together.map(({ canonical }) => canonical).join("")));
  const expires = new Date(checkTimestamp(timestamp, currentTime(options).getTime()));
  if (await options.claimNonce!(nonce, expires) !== true) distrust("The request's signature was seen before");
  // The store may have forgotten the nonce while it was being asked.
  checkTimestamp(timestamp, currentTime(options).getTime());
}

function signedActionIn({ units }: EnvelopeFindings): string | undefined {
  const [action, other] = units.filter(({ tag }) => tag.local === "Action" && [WSA, WSA_2004].includes(tag.ns));
  if (other) distrust("The request has more than one signed Action");
  return action && trimmedText(action);
}

function noteSigned(exchange: ServedExchange, body: ElementNode, found: EnvelopeFindings): void {
  const { certificate } = partCovering(body, found.parts)!.key;
  exchange.signedAction = signedActionIn(found);
  exchange.isSigned = true;
  exchange.understood.push(found.holder.tag.ns);
  if (certificate) exchange.caller = { ...exchange.caller, certificate: certificatePem(certificate) };
}

/** Lets only those requests through whose Body is signed by one of the certificates, and whose Timestamp is of now. */
export function verifyRequest(options: VerifyRequestOptions): $HandlerPlugin {
  const checkEnvelope = envelopeCheckOf(options);
  checkClaimNonce(options.claimNonce);
  return handlerPluginOf(HANDLER_PHASE.verifyRequest, async (request, next) => {
    const { exchange } = request;
    const check = (message: SignedMessage): Promise<EnvelopeFindings> => {
      noteEnvelopeVersion(exchange, elementAt(message.document));
      return checkEnvelope(message, requestRulesFor(message));
    };
    const message = await wholeRequestOf(request);
    const parsed = await withOneFault("FailedCheck", async () => {
      const earlier = earlierTreeOf(request);
      const { received, ...found } = await (earlier ? checkTree(earlier, check) : checkBytes(message, check));
      if (options.claimNonce) await claimSignature(received.body, found.parts, options);
      noteSigned(exchange, received.body, found);
      return received;
    });
    return next({ ...request, parsed });
  });
}
