// Signs an outgoing message in a header block (WS-Security 1.1 section 8), on either side.
import { withLoadedAttachments } from "../../plugins/attachments.ts";
import { type WholeEnvelopeTree, wholeTreeOf } from "../../soap/envelope_tree.ts";
import type { OutgoingMessage } from "../../soap/message.ts";
import type { Field } from "../../tables.ts";
import { addAttribute, addQualified, insertXml } from "../../xml/editing.ts";
import { WSA, XML, XMLNS } from "../../xml/names.ts";
import { ancestorsOf, attributeIn, declaredBy, type ElementNode, nodesIn } from "../../xml/nodes.ts";
import { escapeXml } from "../../xml/text.ts";
import { type CertifiedSigner, certifiedSignerOf, type Signer, signerOf } from "../keys/signer.ts";
import { type Canonicalization, CANONICALIZATIONS, DS, EXCLUSIVE } from "../xmldsig/algorithms.ts";
import { canonicalize } from "../xmldsig/canonical.ts";
import { currentTime } from "../xmldsig/clock.ts";
import { algorithmXml, completeSignature, freshId, markupWith, type PlannedReference } from "../xmldsig/create.ts";
import { findSecurity, securityIn } from "./header.ts";
import { type IssuedToken, issuedTokenOf } from "./issued_tokens.ts";
import { certificateDataXml, certificateReferenceOf } from "./key_references.ts";
import { isTimestamp, STR_TRANSFORM, WSSE, WSU, WSU_ID } from "./names.ts";
import { mainPartsOf, requiredParts } from "./parts.ts";
import { checkSignOptions, type SignOptions } from "./sign_options.ts";
import { tokenFormOf } from "./token_transform.ts";
import { addTimestamp } from "./tokens.ts";

/** What a side knows of a message beyond its XML. */
export interface SigningContext {
  /** The header blocks that the operation declares. */
  declaredHeaders: Field[] | undefined;
  isFault?: boolean;
}

/** The id of a part, which is given one if it has none. */
function idOfPart(node: ElementNode, attribute = "wsu:Id"): string {
  const expanded = { "wsu:Id": WSU_ID, "xml:id": `{${XML}}id` }[attribute] ?? attribute;
  const present = attributeIn(node, expanded);
  if (present !== undefined) return present;
  const id = freshId();
  if (expanded === WSU_ID) addQualified(node, "wsu", WSU, "Id", id);
  else addAttribute(node, attribute, id, attribute === "xml:id" ? XML : "");
  return id;
}

/** A reference by id leaves comments out, whatever its transform says (XML Signature 1.1 section 4.4.3.3). */
function referenceToElement(node: ElementNode, id: string, { exclusive }: Canonicalization): PlannedReference {
  const form: Canonicalization = exclusive ? CANONICALIZATIONS.exclusive : CANONICALIZATIONS.inclusive;
  return {
    uri: `#${id}`,
    transforms: algorithmXml(markupWith("ds:"), "Transform", form.uri),
    canonical: canonicalize(node, form),
  };
}

/** An assertion cannot be given a `wsu:Id`, which would break its issuer's signature, so a reference to it gets one. */
function referenceToToken(assertion: ElementNode, token: IssuedToken): PlannedReference {
  const id = freshId();
  const reference = insertXml(assertion.parent!, token.reference);
  if (!declaredBy([reference]).has("wsu")) addAttribute(reference, "xmlns:wsu", WSU, XMLNS);
  addQualified(reference, "wsu", WSU, "Id", id);
  const ds = markupWith("ds:");
  const method = algorithmXml(ds, "CanonicalizationMethod", EXCLUSIVE);
  const parameters = markupWith("wsse:")("TransformationParameters", method, ` xmlns:wsse="${WSSE}"`);
  return {
    uri: `#${id}`,
    transforms: algorithmXml(ds, "Transform", STR_TRANSFORM, parameters),
    canonical: canonicalize(assertion, tokenFormOf(CANONICALIZATIONS.exclusive)),
  };
}

/** The header block of a name. One that the operation declares is added where the message lacks it. */
function namedHolderIn(header: ElementNode, name: string, context: SigningContext): ElementNode | undefined {
  const present = nodesIn(header).find(({ tag }) => tag.local === name);
  if (present) return present;
  const field = context.declaredHeaders?.find((each) => (each.local ?? each.name) === name);
  if (field) return insertXml(header, `<${name} xmlns="${escapeXml(field.ns ?? "", true)}"/>`);
  // A request may be refused before its operation is known.
  if (context.isFault) return undefined;
  throw new TypeError(`\`holder\` names ${name}, which this message lacks and its operation does not declare`);
}

/** Signs messages with one key. */
export class MessageSigner {
  readonly #options: SignOptions;
  readonly #token: IssuedToken | undefined;
  readonly #certified: CertifiedSigner | undefined;
  readonly #signer: Signer;

  constructor(options: SignOptions) {
    checkSignOptions(options);
    this.#options = options;
    this.#token = issuedTokenOf(options);
    const needsNoCertificate = this.#token && (options.secret || !options.certificate);
    this.#certified = needsNoCertificate ? undefined : certifiedSignerOf(options);
    this.#signer = this.#certified ?? signerOf(options);
  }

  /** The content of the KeyInfo. A certificate that it refers to is added to the Security header. */
  async #keyInfoXml(holder: ElementNode): Promise<string> {
    if (this.#token) return this.#token.reference;
    const { keyReference = "token" } = this.#options;
    const certificate = await this.#certified!.certificate();
    if (this.#options.holder !== undefined) return certificateDataXml(certificate, keyReference);
    const { xml, reference } = certificateReferenceOf(certificate, keyReference);
    if (xml) insertXml(holder, xml);
    return reference;
  }

  #addTimestamp(header: ElementNode): void {
    const options = this.#options;
    const isWanted = options.holder === undefined ? options.timestamp !== false : options.timestamp;
    if (!isWanted) return;
    const security = securityIn(header, options);
    if (!nodesIn(security).some(isTimestamp)) addTimestamp(security, currentTime(options));
  }

  #partsOf(tree: WholeEnvelopeTree, message: OutgoingMessage, context: SigningContext): ElementNode[] {
    const { parts, headers = [], actor } = this.#options;
    const security = findSecurity(tree.header, actor);
    const mainParts = mainPartsOf(tree, security);
    const isUsual = (node: ElementNode): boolean => {
      if (node.parent === security) return isTimestamp(node);
      return node === tree.body || node.tag.ns === WSA || node.tag.ns === message.addressingNamespace;
    };
    const rest = mainParts.filter((node) => headers.includes(node.tag.local) || (!parts && isUsual(node)));
    return [...new Set([...requiredParts(parts ?? [], mainParts, { isFault: !!context.isFault }), ...rest])];
  }

  /** The message with a signature. */
  async sign<Message extends OutgoingMessage>(given: Message, context: SigningContext): Promise<Message> {
    const options = this.#options;
    const message = await withLoadedAttachments(given);
    const tree = wholeTreeOf(message);
    const holder = options.holder === undefined
      ? securityIn(tree.header, options)
      : namedHolderIn(tree.header, options.holder, context);
    if (!holder) return given;
    const assertion = this.#token && insertXml(holder, this.#token.xml);
    const keyInfo = await this.#keyInfoXml(holder);
    this.#addTimestamp(tree.header);

    const parts = this.#partsOf(tree, message, context);
    if (parts.includes(holder)) throw new TypeError("The `holder` of the Signature cannot be signed by it");
    if (assertion && parts.some((node) => ancestorsOf(node).includes(assertion))) {
      throw new TypeError("`parts` names something within the `token`");
    }
    // All ids come before any digest, since one part may lie within another.
    const ids = parts.map((node) => node === assertion ? "" : idOfPart(node, options.idAttribute));
    const form: Canonicalization = CANONICALIZATIONS[options.canonicalization ?? "exclusive"];
    const references = parts.map((node, i) =>
      node === assertion ? referenceToToken(node, this.#token!) : referenceToElement(node, ids[i]!, form)
    );
    const xml = `<ds:Signature xmlns:ds="${DS}"><ds:KeyInfo>${keyInfo}</ds:KeyInfo></ds:Signature>`;
    await completeSignature(insertXml(holder, xml), references, this.#signer, form);
    return { ...message, xml: tree };
  }
}
