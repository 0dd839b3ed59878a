// Decrypts an incoming message (WS-Security 1.1 section 9.4), on either side.
import type { SoapLimits, SoapPlugin } from "../../api.ts";
import { HttpError, SoapError, SoapFault } from "../../errors.ts";
import { pluginOfStep } from "../../http/released_plugins.ts";
import { type $HandlerPlugin, handlerPluginOf } from "../../http/served.ts";
import { limitsOf, refuse } from "../../limits.ts";
import { CLIENT_PHASE, HANDLER_PHASE } from "../../soap/phases.ts";
import { WSA, WSA_2004 } from "../../xml/names.ts";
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
import { checkParts, mainPartsOf, secretsNamed } from "./parts.ts";
import { checkMalleablePlaces, encryptedTestOf } from "./plain_texts.ts";
import { earlierTreeOf, isSection, readReceived, type ReceivedEnvelope } from "./received.ts";
import { isConfirmation, outcomeOf, wholeReplyOf, withReplyBytes, withReplyTree } from "./replies.ts";
import { noteEnvelopeVersion, securityFault, wholeRequestOf, withOneFault } from "./requests.ts";

/** The options of `decryptReply` and `decryptRequest`. */
export interface DecryptOptions extends XmlDecryptionOptions {
  /** The local names of what must have been encrypted. Default: `["Body"]`, for all of its content. */
  parts?: readonly string[];
  /** Whom the Security header is for. Default: the node at which the message ends. */
  actor?: string;
}

/** Decrypts what the Security header lists, in its order, and then any EncryptedData that is left in the Body. */
async function decryptListed(
  { header, body, plainTexts }: ReceivedEnvelope,
  security: ElementNode | undefined,
  decryption: TreeDecryption,
): Promise<void> {
  const done = new Set<ElementNode>();
  const encryptedHeaders = new Set(nodesIn(header, WSSE11, "EncryptedHeader"));
  const headersByUri = new Map([...encryptedHeaders].map((block) => [`#${attributeIn(block, WSU_ID)}`, block]));
  const open = async (data: ElementNode | undefined): Promise<void> => {
    if (!data || !isEncryptedData(data)) refuse("a reference to no EncryptedData");
    // The keys of several recipients list the same data.
    if (done.has(data)) return;
    done.add(data);
    const place = encryptedHeaders.has(data.parent!) ? data.parent! : data;
    const parent = place.parent!;
    if (parent === body.parent) refuse("an encrypted Header or Body");
    // A reply repeats what these headers hold, and anybody can put a captured cipher text there.
    const isEchoed = ({ tag, parent }: ElementNode): boolean => parent === header && [WSA, WSA_2004].includes(tag.ns);
    if (ancestorsOf(place).some(isEchoed)) refuse("a cipher text within an addressing header");
    const before = parent.content.indexOf(place);
    const after = parent.content.length - before - 1;
    await decryption.decrypt(data, place);
    const content = parent.content.slice(before, parent.content.length - after);
    plainTexts.push({ parent, content, isMalleable: decryption.cipherOf(data).isMalleable });
  };
  for (const uri of nodesIn(security).flatMap(dataReferencesOf)) {
    await open(decryption.elementAt(uri) ?? nodesIn(headersByUri.get(uri))[0]);
  }
  for (const data of nodesIn(body).filter(isEncryptedData)) await open(data);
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
  async decrypt(received: ReceivedEnvelope, limits: SoapLimits): Promise<void> {
    const { header, body, subject, attachments } = received;
    const security = findSecurity(header, this.#options.actor);
    await withOneFailure(
      subject,
      () => decryptListed(received, security, new TreeDecryption(body.parent!, this.#keys, limits)),
    );
    // MTOM may carry a cipher text or a certificate as an attachment, which is no part of the content.
    const isCipherText = ({ tag, parent }: ElementNode): boolean => tag.ns === XENC || parent === security;
    for (const [part, holders] of attachments) {
      if (holders.length && holders.every(isCipherText)) attachments.delete(part);
    }
  }

  /** Refuses a message of which a required part came in the clear. */
  checkEncrypted(received: ReceivedEnvelope): void {
    const { parts = ["Body"], actor } = this.#options;
    const { header, subject, attachments } = received;
    const mainParts = mainPartsOf(received, findSecurity(header, actor));
    const wasEncrypted = encryptedTestOf(received);
    for (const name of parts) {
      const found = secretsNamed(name, mainParts);
      if (!found.length || !found.every(wasEncrypted)) {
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
    await decrypter.decrypt(received, limitsOf(request.call.options.limits));
    const isResult = reply.ok && !holdsOnlyFault(received) && !isConfirmation(request, reply);
    if (isResult) decrypter.checkEncrypted(received);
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
      await decrypter.decrypt(received, message.limits);
      decrypter.checkEncrypted(received);
      checkMalleablePlaces(received, options.parts ?? []);
      return received;
    });
    exchange.understood.push(WSSE);
    exchange.isDecrypted = true;
    const reply = await next({ ...request, parsed });
    // Any other refusal would tell the sender of a changed cipher text that its padding was good.
    const isEarlyRefusal = !!reply.fault && !exchange.operation && !exchange.isSigned;
    if (isEarlyRefusal && parsed.plainTexts.some(({ isMalleable }) => isMalleable)) {
      throw securityFault("FailedCheck", reply.fault.cause ?? reply.fault);
    }
    return reply;
  });
}
