// The guard for signed requests.
import { type Bytes, bytesOf, concat, NO_BYTES } from "../../bytes/bytes.ts";
import { asked } from "../../http/passwords.ts";
import { type $HandlerPlugin, handlerPluginOf, type ServedExchange } from "../../http/served.ts";
import { HANDLER_PHASE } from "../../soap/phases.ts";
import { removeAttribute } from "../../xml/editing.ts";
import { WSA, WSA_2004 } from "../../xml/names.ts";
import { ancestorsOf, elementAt, type ElementNode, trimmedText } from "../../xml/nodes.ts";
import { CANONICALIZATIONS, digestOf, DS } from "../xmldsig/algorithms.ts";
import { canonicalize } from "../xmldsig/canonical.ts";
import { coveredNodes, type SignedPart } from "../xmldsig/check.ts";
import { currentTime } from "../xmldsig/clock.ts";
import { distrust } from "../xmldsig/distrust.ts";
import { certificatePem } from "../xmldsig/trust.ts";
import { XENC } from "../xmlenc/names.ts";
import { envelopeCheckOf, type EnvelopeFindings, type SideRules, type VerifyOptions } from "./check_envelope.ts";
import { findSecurity } from "./header.ts";
import { isSecurity, isTimestamp, isTokenReference, WSSE, WSSE11, WSU } from "./names.ts";
import { checkClaimNonce, type ClaimNonce } from "./nonces.ts";
import { mainPartsOf } from "./parts.ts";
import { checkPlainTextsAreSigned } from "./plain_texts.ts";
import { earlierTreeOf, isSection, type ReceivedEnvelope } from "./received.ts";
import { noteEnvelopeVersion, wholeRequestOf, withOneFault } from "./requests.ts";
import { checkBytes, checkTree, type SignedMessage } from "./signed_content.ts";
import { checkTimestamp, timeIn } from "./timestamps.ts";

/** The options of `verifyRequest`. */
export interface VerifyRequestOptions extends VerifyOptions {
  /** Refuses a signature that was seen before. Each request then needs a Timestamp, signed together with its Body. */
  claimNonce?: ClaimNonce;
  /** The local names of header blocks or tokens that must be signed where a request has them. Others need not be. */
  signedHeaders?: readonly string[];
}

/** A nonce is kept this long at most, whatever Expires its caller has chosen. */
const LONGEST_REPLAY_WINDOW_MS = 3_600_000;

function partCovering(node: ElementNode, parts: SignedPart[]): SignedPart | undefined {
  return parts.find((part) => part.target === node) ?? parts.find((part) => coveredNodes([part]).has(node));
}

/**
 * Whether a signed element that is no header block stands where the guards and the method look for it. A token that was
 * moved aside would still be signed, and another could take its place.
 */
function isInPlace(node: ElementNode, holder: ElementNode, security: ElementNode | undefined): boolean {
  if (["Envelope", "Header", "Body"].some((local) => isSection(node, local))) return true;
  const { ns } = node.tag;
  const describesKey = ns === DS || isTokenReference(node);
  if (describesKey && ancestorsOf(node).includes(holder)) return true;
  const isToken = [WSSE, WSSE11, WSU, DS, XENC].includes(ns) || ns.startsWith("urn:oasis:names:tc:SAML:");
  return isToken && node.parent === security;
}

function requestRulesFor({ header, body }: SignedMessage, actor: string | undefined): SideRules {
  return {
    // Callers are trusted one by one, so the headers that one has signed never go with the Body of another.
    counted(parts): SignedPart[] {
      const signer = partCovering(body, parts)?.key;
      return parts.filter(({ key }) => key === signer);
    },
    // The operation is not known yet, so nothing tells a header that was moved aside from any other signed element.
    restored(moved, holder): ElementNode[] {
      const security = findSecurity(header, actor);
      const lost = moved.find((node) => !isInPlace(node, holder, security));
      return lost ? distrust(`The request's signed ${lost.tag.local} is out of its place`) : [];
    },
  };
}

/** Refuses a request with an unsigned token in place of a signed one, or with an unsigned one of `signedHeaders`. */
function checkNothingUnsigned(
  received: ReceivedEnvelope,
  found: EnvelopeFindings,
  options: VerifyRequestOptions,
): void {
  const signsLogin = found.units.some(({ tag }) => tag.ns === WSSE && tag.local === "UsernameToken");
  const names = [...options.signedHeaders ?? [], ...signsLogin ? ["UsernameToken"] : []];
  const unsigned = mainPartsOf(received, findSecurity(received.header, options.actor))
    .find((node) => names.includes(node.tag.local) && !found.signed.has(node));
  if (unsigned) distrust(`The request's ${unsigned.tag.local} is not signed`);
}

/** Gives the time until which a request's nonce is kept, and refuses the request after that. */
function checkReplayWindow(timestamp: ElementNode, now: number): number {
  const created = timeIn(timestamp, "Created") ?? distrust("The Timestamp has no Created");
  const end = Math.min(checkTimestamp(timestamp, now), created + LONGEST_REPLAY_WINDOW_MS);
  return end > now ? end : distrust("The Timestamp is more than an hour old");
}

/** Refuses a request that was seen before. Its nonce is the same however its signatures are spelled or ordered. */
async function claimSignature(
  body: ElementNode,
  found: EnvelopeFindings,
  options: VerifyRequestOptions,
): Promise<void> {
  const { signature, key } = partCovering(body, found.parts)!;
  const together = coveredNodes(found.parts.filter((part) => part.signature === signature));
  const [timestamp, other] = found.units.filter(isTimestamp);
  // A Timestamp under a signature of its own could be taken from a later request.
  if (!timestamp || other || !together.has(timestamp)) {
    distrust("The request has not just one Timestamp, signed together with its Body");
  }
  const signed = [timestamp, body].map((node) => canonicalize(node, CANONICALIZATIONS.exclusive)).join("");
  const nonce = await digestOf("SHA-256", concat([key.certificate ?? NO_BYTES, bytesOf(signed)]) as Bytes);
  const expires = new Date(checkReplayWindow(timestamp, currentTime(options).getTime()));
  if (await asked(() => options.claimNonce!(nonce, expires)) !== true) {
    distrust("The request's signature was seen before");
  }
  // The store may have forgotten the nonce while it was being asked.
  checkReplayWindow(timestamp, currentTime(options).getTime());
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
  exchange.understood.push(WSSE);
  // The sender chooses the namespace of a `holder`, so only that one block counts as understood.
  if (!isSecurity(found.holder)) removeAttribute(found.holder, `{${body.tag.ns}}mustUnderstand`);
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
      return checkEnvelope(message, requestRulesFor(message, options.actor));
    };
    const message = await wholeRequestOf(request);
    const parsed = await withOneFault("FailedCheck", async () => {
      const earlier = earlierTreeOf(request);
      const { received, ...found } = await (earlier ? checkTree(earlier, check) : checkBytes(message, check));
      checkNothingUnsigned(received, found, options);
      checkPlainTextsAreSigned(received, found.signed);
      if (options.claimNonce) await claimSignature(received.body, found, options);
      noteSigned(exchange, received.body, found);
      return received;
    });
    return next({ ...request, parsed });
  });
}
