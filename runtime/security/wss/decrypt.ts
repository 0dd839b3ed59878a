// Decrypts an incoming message (WS-Security 1.1 section 9.4), on either side.
import type { SoapLimits, SoapPlugin } from "../../api.ts";
import { HttpError, SoapError, SoapFault } from "../../errors.ts";
import { pluginOfStep } from "../../http/released_plugins.ts";
import { type $HandlerPlugin, handlerPluginOf } from "../../http/served.ts";
import { limitsOf, refuse } from "../../limits.ts";
import { CLIENT_PHASE, HANDLER_PHASE } from "../../soap/phases.ts";
import { ancestorsOf, attributeIn, type ElementNode, nodesIn } from "../../xml/nodes.ts";
import {
  dataReferencesOf,
  DecryptionError,
  type DecryptionKeys,
  decryptionKeysOf,
  TreeDecryption,
  withOneFailure,
  type XmlDecryptionOptions,
} from "../xmlenc/decryption.ts";
import { isEncryptedData, XENC } from "../xmlenc/names.ts";
import { findSecurity } from "./header.ts";
import { WSSE, WSSE11, WSU_ID } from "./names.ts";
import { checkParts, mainPartsOf, partsNamed } from "./parts.ts";
import { earlierTreeOf, isSection, readReceived, type ReceivedEnvelope } from "./received.ts";
import { isConfirmation, outcomeOf, wholeReplyOf, withReplyBytes, withReplyTree } from "./replies.ts";
import { noteEnvelopeVersion, wholeRequestOf, withOneFault } from "./requests.ts";

/** The options of `decryptReply` and `decryptRequest`. */
export interface DecryptOptions extends XmlDecryptionOptions {
  /** The local names of what must have been encrypted. Default: `["Body"]`, for all of its content. */
  parts?: readonly string[];
  /** Whom the Security header is for. Default: the node at which the message ends. */
  actor?: string;
}

/** What a decryption has brought to light. */
interface Revealed {
  /** The outermost elements of each plain text. */
  elements: Set<ElementNode>;
  /** The elements that have held an EncryptedData. */
  holders: Set<ElementNode>;
}

/** Decrypts what the Security header lists, in its order, and then any EncryptedData that is left in the Body. */
async function decryptListed(
  { header, body }: ReceivedEnvelope,
  security: ElementNode | undefined,
  decryption: TreeDecryption,
): Promise<Revealed> {
  const revealed: Revealed = { elements: new Set(), holders: new Set() };
  const done = new Set<ElementNode>();
  const encryptedHeaders = new Set(nodesIn(header, WSSE11, "EncryptedHeader"));
  const headersByUri = new Map([...encryptedHeaders].map((block) => [`#${attributeIn(block, WSU_ID)}`, block]));
  const open = async (data: ElementNode | undefined): Promise<void> => {
    if (!data || !isEncryptedData(data)) refuse("a reference to no EncryptedData");
    // The keys of several recipients list the same data.
    if (done.has(data)) return;
    done.add(data);
    const place = encryptedHeaders.has(data.parent!) ? data.parent! : data;
    if (place.parent === body.parent) refuse("an encrypted Header or Body");
    revealed.holders.add(place.parent!);
    for (const element of await decryption.decrypt(data, place)) revealed.elements.add(element);
  };
  for (const uri of nodesIn(security).flatMap(dataReferencesOf)) {
    await open(decryption.elementAt(uri) ?? nodesIn(headersByUri.get(uri))[0]);
  }
  for (const data of nodesIn(body).filter(isEncryptedData)) await open(data);
  return revealed;
}

function isAllRevealed(node: ElementNode, revealed: Revealed): boolean {
  if (revealed.elements.has(node)) return true;
  const children = nodesIn(node);
  // An empty Body has nothing to hide.
  if (!children.length) return revealed.holders.has(node) || isSection(node, "Body");
  return children.every((child) => isAllRevealed(child, revealed));
}

/** Whether all the values in an element came from a cipher text. */
function wasEncrypted(node: ElementNode, revealed: Revealed): boolean {
  return ancestorsOf(node).some((ancestor) => revealed.elements.has(ancestor)) || isAllRevealed(node, revealed);
}

/** Decrypts messages with one key. */
class MessageDecrypter {
  readonly #options: DecryptOptions;
  readonly #keys: DecryptionKeys;

  constructor(options: DecryptOptions) {
    checkParts(options.parts);
    this.#options = options;
    this.#keys = decryptionKeysOf(options);
  }

  /** Puts the plain text into the tree. Throws `DecryptionError`. */
  async decrypt(received: ReceivedEnvelope, limits: SoapLimits): Promise<Revealed> {
    const { header, body, subject, attachments } = received;
    const security = findSecurity(header, this.#options.actor);
    const revealed = await withOneFailure(
      subject,
      () => decryptListed(received, security, new TreeDecryption(body.parent!, this.#keys, limits)),
    );
    // MTOM may carry a cipher text or a certificate as an attachment, which is no part of the content.
    const isCipherText = ({ tag, parent }: ElementNode): boolean => tag.ns === XENC || parent === security;
    for (const [part, holders] of attachments) {
      if (holders.length && holders.every(isCipherText)) attachments.delete(part);
    }
    return revealed;
  }

  /** Refuses a message of which a required part came in the clear. */
  checkEncrypted(received: ReceivedEnvelope, revealed: Revealed): void {
    const { parts = ["Body"], actor } = this.#options;
    const { header, subject, attachments } = received;
    const mainParts = mainPartsOf(received, findSecurity(header, actor));
    for (const name of parts) {
      const found = partsNamed(name, mainParts);
      if (!found.length || !found.every((node) => wasEncrypted(node, revealed))) {
        throw new DecryptionError(`The ${subject}'s ${name} is not encrypted`);
      }
    }
    if (parts.includes("Body") && attachments.size) {
      throw new DecryptionError(`The ${subject} has an attachment that is not encrypted`);
    }
  }
}

function holdsOnlyFault({ body }: ReceivedEnvelope): boolean {
  const [first, other] = nodesIn(body);
  return !!first && !other && isSection(first, "Fault");
}

/** Decrypts each reply before any signature is checked, and refuses a result that is not encrypted. */
export function decryptReply(options: DecryptOptions): SoapPlugin {
  const decrypter = new MessageDecrypter(options);
  return pluginOfStep(CLIENT_PHASE.decryptReply, async (request, next) => {
    const reply = await next(request);
    let received = earlierTreeOf(reply);
    if (!received) {
      const message = await wholeReplyOf(request, reply);
      try {
        received = readReceived(message);
      } catch (cause) {
        if (!(cause instanceof SoapError)) throw cause;
        // The decoder forgives more than the tree does, so only what it would not take for a result may go on.
        const outcome = await outcomeOf(request, withReplyBytes(reply, message.bytes));
        const isNoResult = outcome instanceof SoapFault || outcome instanceof HttpError;
        if (isNoResult || isConfirmation(request, reply)) return withReplyBytes(reply, message.bytes);
        throw new DecryptionError(`The reply cannot be read: ${cause.message}`, { cause });
      }
    }
    const revealed = await decrypter.decrypt(received, limitsOf(request.call.options.limits));
    const isResult = reply.ok && !holdsOnlyFault(received) && !isConfirmation(request, reply);
    if (isResult) decrypter.checkEncrypted(received, revealed);
    return withReplyTree(request, reply, received);
  });
}

/** Decrypts each request to a handler before the guards see it, and refuses one that is not encrypted. */
export function decryptRequest(options: DecryptOptions): $HandlerPlugin {
  const decrypter = new MessageDecrypter(options);
  return handlerPluginOf(HANDLER_PHASE.decryptRequest, async (request, next) => {
    const { exchange } = request;
    const message = await wholeRequestOf(request);
    const parsed = await withOneFault("FailedCheck", async () => {
      const received = earlierTreeOf(request) ?? readReceived(message);
      noteEnvelopeVersion(exchange, received.body);
      decrypter.checkEncrypted(received, await decrypter.decrypt(received, message.limits));
      return received;
    });
    exchange.understood.push(WSSE);
    return next({ ...request, parsed });
  });
}
