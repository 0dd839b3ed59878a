// Encrypts parts of an outgoing message (WS-Security 1.1 section 9), on either side.
import type { SoapAttachment, SoapPlugin } from "../../api.ts";
import { partAt } from "../../bytes/multipart.ts";
import { pluginOfStep } from "../../http/released_plugins.ts";
import { type $HandlerPlugin, handlerPluginOf } from "../../http/served.ts";
import { withLoadedAttachments } from "../../plugins/attachments.ts";
import { type WholeEnvelopeTree, wholeTreeOf } from "../../soap/envelope_tree.ts";
import type { OutgoingMessage } from "../../soap/message.ts";
import { CLIENT_PHASE, HANDLER_PHASE } from "../../soap/phases.ts";
import { declareInherited, insertXml, replaceContent, replaceXml } from "../../xml/editing.ts";
import { canonicalAttribute } from "../../xml/markup.ts";
import { ancestorsOf, type ElementNode, nodesIn } from "../../xml/nodes.ts";
import { contentXml, serializedXml, writtenXml } from "../../xml/source.ts";
import type { KeyData } from "../keys/options.ts";
import { freshId } from "../xmldsig/create.ts";
import { cipherNamed, type XmlCipherName } from "../xmlenc/ciphers.ts";
import { ContentKey } from "../xmlenc/content_key.ts";
import { checkKeyTransport, KeyRecipient, type XmlRecipientOptions } from "../xmlenc/key_transport.ts";
import { type SecurityHeaderOptions, securityIn } from "./header.ts";
import {
  certificateReferenceOf,
  checkKeyReference,
  type KeyReferenceKind,
  tokenReferenceXml,
} from "./key_references.ts";
import { isTimestamp, WSSE11, WSU } from "./names.ts";
import { checkParts, mainPartsOf, requiredParts, secretsNamed } from "./parts.ts";
import { isGuardsRefusal } from "./requests.ts";

/** The options of `encryptReply`. */
export interface EncryptReplyOptions extends Partial<XmlRecipientOptions>, SecurityHeaderOptions {
  /** The receiver's RSA certificate, in PEM or DER. Default: the caller's, which `verifyRequest` has checked. */
  certificate?: KeyData;
  /** Default: `"aes256-gcm"`. `"tripledes-cbc"` needs node:crypto. */
  cipher?: XmlCipherName | undefined;
  /** How the encrypted key names the certificate. Default: `"issuerSerial"`. */
  keyReference?: KeyReferenceKind;
  /** The local names of exactly what is encrypted. Each must be in the message. Default: `["Body"]`, for its content. */
  parts?: readonly string[];
  /** The local names of further header blocks or security tokens to encrypt, where a message has them. */
  headers?: readonly string[];
}

/** The options of `encrypt`. */
export interface EncryptOptions extends EncryptReplyOptions {
  /** The service's RSA certificate, in PEM or DER. Of a chain, the first is used. */
  certificate: KeyData;
}

const ENCRYPTED_KEY_TOKEN = "http://docs.oasis-open.org/wss/oasis-wss-soap-message-security-1.1#EncryptedKey";
const INCLUDE_HREF = /<(?:[^\s<>:]+:)?Include\s[^>]*?\bhref\s*=\s*["']([^"']*)/g;

/** The parts to encrypt. One that lies within another is encrypted with that. */
function partsToEncrypt(mainParts: ElementNode[], options: EncryptReplyOptions, isFault: boolean): ElementNode[] {
  const { parts = ["Body"], headers = [] } = options;
  const further = mainParts.filter(({ tag }) => headers.includes(tag.local));
  const named = new Set([...requiredParts(parts, mainParts, { isFault, find: secretsNamed }), ...further]);
  return [...named].filter((node) => !ancestorsOf(node).some((ancestor) => named.has(ancestor)));
}

/** What hides a header block's name too. It says what the Security header says of whom it is for (section 9.3). */
function encryptedHeaderXml(id: string, data: string, security: ElementNode): string {
  const soap = security.parent!.tag.ns;
  const attributes = security.tag.attributes.map(({ ns, local }, i) =>
    ns === soap ? canonicalAttribute(`s:${local}`, security.values[i]!) : ""
  );
  const declarations = `xmlns:wsse11="${WSSE11}" xmlns:wsu="${WSU}" xmlns:s="${soap}"`;
  return `<wsse11:EncryptedHeader ${declarations} wsu:Id="${id}"${
    attributes.join("")
  }>${data}</wsse11:EncryptedHeader>`;
}

/** The attachments that an `xop:Include` in an envelope names. */
function includedIn(tree: WholeEnvelopeTree, attachments: readonly SoapAttachment[]): Set<SoapAttachment | undefined> {
  if (!attachments.length) return new Set();
  return new Set([...tree.envelope().matchAll(INCLUDE_HREF)].map(([, href]) => partAt(attachments, href!)));
}

/** Encrypts the parts of one message under one key. */
class MessageEncryption {
  readonly #tree: WholeEnvelopeTree;
  readonly #security: ElementNode;
  readonly #key: ContentKey;
  readonly #keyId = freshId();
  readonly #dataIds: string[] = [];

  constructor(tree: WholeEnvelopeTree, security: ElementNode, key: ContentKey) {
    this.#tree = tree;
    this.#security = security;
    this.#key = key;
  }

  /** With `inlines`, the part is written from its nodes, which hold each attachment as base64. */
  async encrypt(part: ElementNode, inlines: boolean): Promise<void> {
    const id = freshId();
    this.#dataIds.push(id);
    const tokenType = ` xmlns:wsse11="${WSSE11}" wsse11:TokenType="${ENCRYPTED_KEY_TOKEN}"`;
    const keyInfo = tokenReferenceXml(`<wsse:Reference URI="#${this.#keyId}"/>`, tokenType);
    // A plain text is to be read with the declarations around it, but some stacks read it by itself.
    for (const element of part === this.#tree.body ? nodesIn(part) : [part]) declareInherited(element);
    if (part === this.#tree.body) {
      const content = inlines ? part.content.map(serializedXml).join("") : contentXml(part);
      replaceContent(part, await this.#key.encryptedDataXml(content, "Content", { id, keyInfo }));
      return;
    }
    const xml = inlines ? serializedXml(part) : writtenXml(part);
    const isBlock = part.parent === this.#tree.header;
    const data = await this.#key.encryptedDataXml(xml, "Element", { id: isBlock ? freshId() : id, keyInfo });
    replaceXml(part, isBlock ? encryptedHeaderXml(id, data, this.#security) : data);
  }

  /** A receiver works through the Security header in order, so the key goes before all but a leading Timestamp. */
  async addKey(recipient: KeyRecipient, keyReference: KeyReferenceKind): Promise<void> {
    const { xml: token, reference } = certificateReferenceOf(recipient.certificate, keyReference);
    const key = await this.#key.encryptedKeyXml(recipient, { id: this.#keyId, keyInfo: reference }, this.#dataIds);
    const [first] = nodesIn(this.#security);
    const place = first && isTimestamp(first) ? first : "first";
    insertXml(this.#security, key, place);
    if (token) insertXml(this.#security, token, place);
  }
}

/** Reads the options, and gives the function that encrypts a message for a recipient. */
function messageEncrypterOf(
  options: EncryptReplyOptions,
): <Message extends OutgoingMessage>(message: Message, recipient: KeyRecipient, isFault: boolean) => Promise<Message> {
  const cipher = cipherNamed(options.cipher);
  checkKeyTransport(options.keyTransport);
  checkKeyReference(options.keyReference);
  checkParts(options.parts);
  return async (given, recipient, isFault) => {
    const message = await withLoadedAttachments(given);
    const tree = wholeTreeOf(message);
    const security = securityIn(tree.header, options);
    const parts = partsToEncrypt(mainPartsOf(tree, security), options, isFault);
    const included = includedIn(tree, message.attachments);
    if (parts.includes(tree.body) && !message.attachments.every((part) => included.has(part))) {
      throw new TypeError("`attachments` cannot be encrypted, and would be sent in the clear beside an encrypted Body");
    }
    const encryption = new MessageEncryption(tree, security, new ContentKey(cipher));
    for (const part of parts) await encryption.encrypt(part, included.size > 0);
    await encryption.addKey(recipient, options.keyReference ?? "issuerSerial");
    const stillIncluded = includedIn(tree, message.attachments);
    const attachments = message.attachments.filter((part) => stillIncluded.has(part) || !included.has(part));
    return { ...message, xml: tree, attachments };
  };
}

/** Encrypts the content of each request's Body, or other `parts`, for the service. Any signature is made first. */
export function encrypt(options: EncryptOptions): SoapPlugin {
  const encrypted = messageEncrypterOf(options);
  const recipient = new KeyRecipient(options);
  return pluginOfStep(CLIENT_PHASE.encrypt, async (request, next) => next(await encrypted(request, recipient, false)));
}

/** Encrypts each reply of a handler, as `encrypt` does a request. A guard's refusal is sent as it is. */
export function encryptReply(options: EncryptReplyOptions = {}): $HandlerPlugin {
  const encrypted = messageEncrypterOf(options);
  const recipientOf = (certificate: KeyData): KeyRecipient =>
    new KeyRecipient({ certificate, keyTransport: options.keyTransport });
  // A `certificate` that is named but not set is an error, and no reason to encrypt for the caller.
  const fixed = "certificate" in options ? recipientOf(options.certificate!) : undefined;
  return handlerPluginOf(HANDLER_PHASE.encryptReply, async (request, next) => {
    const reply = await next(request);
    const { message, fault } = reply;
    const { caller, operation } = request.exchange;
    if (!message || isGuardsRefusal(request.exchange, fault)) return reply;
    const recipient = fixed ?? (caller?.certificate ? recipientOf(caller.certificate) : undefined);
    if (recipient) return { ...reply, message: await encrypted(message, recipient, !!fault) };
    if (fault && !operation) return reply;
    throw new TypeError("encryptReply needs a `certificate`, or verifyRequest to have checked the caller's");
  });
}
