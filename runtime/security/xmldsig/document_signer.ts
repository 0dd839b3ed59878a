// Signs a document's tree: for each element to sign, a template is put in its place and filled.
import { toBase64 } from "../../bytes/base64.ts";
import { bytesOf } from "../../bytes/bytes.ts";
import { addAttribute, insertXml, removeAttribute, setText } from "../../xml/editing.ts";
import {
  ancestorsOf,
  attributeIn,
  type DocumentNode,
  elementAt,
  type ElementNode,
  isNode,
  nodesFrom,
  nodesIn,
} from "../../xml/nodes.ts";
import { WEB_ALGORITHMS } from "../keys/schemes.ts";
import { type CertifiedSigner, certifiedSignerOf } from "../keys/signer.ts";
import { digestOf, HASH_URIS } from "./algorithms.ts";
import { canonicalize } from "./canonical.ts";
import { currentTime } from "./clock.ts";
import { freshId } from "./create.ts";
import { onlyChild } from "./distrust.ts";
import { EarlierSignatures } from "./earlier_signatures.ts";
import { idsOf, idToReferTo, isSignature } from "./ids.ts";
import { digestHashOf } from "./methods.ts";
import type { SignXmlOptions } from "./options.ts";
import { checkPlace, Placement } from "./placement.ts";
import { prefixesOfValues } from "./signed_scopes.ts";
import { StandardTemplate } from "./standard_template.ts";
import {
  checkDigestsFilled,
  type GivenTemplate,
  keyOptionsFor,
  openReferencesOf,
  readTemplate,
  refuseTemplate,
} from "./template.ts";
import { fillSignerValues } from "./template_values.ts";
import { formOf, formOfReference, idReferredBy, IndexedDocument, isOmitted, refersToDocument } from "./transforms.ts";

/** The attributes by which the parts of a Signature point to one another. */
const POINTING_ATTRIBUTES = ["URI", "Target", "ObjectReference"];

/** The elements of a local name outside any Signature. One within another comes first, since it changes the outer one. */
function elementsNamed(local: string, node: ElementNode, found: ElementNode[] = []): ElementNode[] {
  if (isSignature(node)) return found;
  for (const child of nodesIn(node)) elementsNamed(local, child, found);
  if (node.tag.local === local) found.push(node);
  return found;
}

function elementsToSign(root: ElementNode, element: string | undefined): ElementNode[] {
  if (element === undefined || element === "*") return [root];
  const elements = elementsNamed(element, root);
  if (elements.length) return elements;
  throw new TypeError(`The document has no element ${element}; give a local name`);
}

function onlyWithId(id: string, index: IndexedDocument): ElementNode | undefined {
  const [node, rival] = index.allWithId(id);
  if (id && !rival) return node;
  throw new TypeError(`The id ${JSON.stringify(id)} is empty or occurs twice, so no signature can refer to it`);
}

/** Gives an element an id unless it has one, and refuses an id that another element has too. */
async function identify(element: ElementNode, index: IndexedDocument, earlier: EarlierSignatures): Promise<void> {
  if (!idsOf(element).length) {
    await earlier.checkAddition(element, "Id");
    addAttribute(element, "Id", freshId());
    index.addIdsOf(element);
  }
  onlyWithId(idToReferTo(element), index);
}

function changeAttribute(node: ElementNode, name: string, value: string): void {
  removeAttribute(node, name);
  addAttribute(node, name, value);
}

/** Makes an element that points to one id point to another. */
function redirect(node: ElementNode, id: string, fresh: string): void {
  const pointersTo = (
    target: string,
  ): string[] => [`#${target}`, `#xpointer(id('${target}'))`, `#xpointer(id("${target}"))`];
  for (const name of POINTING_ATTRIBUTES) {
    const form = pointersTo(id).indexOf(attributeIn(node, name)!);
    if (form >= 0) changeAttribute(node, name, pointersTo(fresh)[form]!);
  }
}

/** Indexes the ids of a new Signature. One that an earlier Signature has, as from the same template, is replaced. */
function registerIds(signature: ElementNode, index: IndexedDocument): void {
  const nodes = nodesFrom(signature);
  for (const node of nodes) {
    const id = attributeIn(node, "Id");
    const [rival] = id === undefined ? [] : index.allWithId(id);
    if (rival) {
      if (![rival, ...ancestorsOf(rival)].some(isSignature)) {
        throw new TypeError(`The id ${JSON.stringify(id)} of \`template\` is also that of the ${rival.tag.local}`);
      }
      const fresh = `${id}-${freshId()}`;
      changeAttribute(node, "Id", fresh);
      for (const each of nodes) redirect(each, id!, fresh);
    }
    index.addIdsOf(node);
  }
}

/** Whether `outer` is `node`, or one of its ancestors. */
function isAround(outer: ElementNode, node: ElementNode): boolean {
  return outer === node || ancestorsOf(node).includes(outer);
}

/** Refuses a template whose References have nothing to do with the element that is to be signed. */
function checkCovers(signed: ElementNode, targets: ElementNode[], signature: ElementNode): void {
  const isRelated = (target: ElementNode): boolean => isAround(target, signed) || isAround(signed, target);
  if (targets.some((target) => isRelated(target) && !isAround(signature, target))) return;
  throw new TypeError(
    `No Reference of \`template\` covers the ${signed.tag.local}; leave out the URI of the one that should`,
  );
}

function targetToDigest(reference: ElementNode, index: IndexedDocument): ElementNode | DocumentNode {
  if (refersToDocument(reference)) return index.document;
  const id = idReferredBy(reference);
  const target = id === undefined ? undefined : onlyWithId(id, index);
  if (target) return target;
  throw new TypeError(`\`template\` refers to ${JSON.stringify(attributeIn(reference, "URI"))}, which is no id here`);
}

async function fillDigest(reference: ElementNode, signature: ElementNode, index: IndexedDocument): Promise<void> {
  const target = targetToDigest(reference, index);
  const element = elementAt(target);
  const form = formOfReference(reference, signature, target);
  if (isOmitted(element, form)) {
    throw new TypeError(`The transforms in \`template\` leave nothing of the ${element.tag.local} that they are for`);
  }
  if (ancestorsOf(reference).includes(element) && !isOmitted(reference, form)) {
    throw new TypeError(
      `The Signature stands within the ${element.tag.local} that it signs, so \`template\` needs the ` +
        "enveloped-signature transform, or `place` must put the Signature elsewhere",
    );
  }
  const later = [onlyChild(signature, "SignatureValue"), ...openReferencesOf(signature)]
    .find((node) => isAround(element, node) && !isOmitted(node, form));
  if (later) throw new TypeError(`\`template\` has a Reference to a ${later.tag.local} that is filled only afterwards`);
  const hash = digestHashOf(onlyChild(reference, "DigestMethod"));
  setText(onlyChild(reference, "DigestValue"), await digestOf(hash, bytesOf(canonicalize(target, form))));
}

/** Signs documents with one set of options, which it checks at once. */
export class DocumentSigner {
  readonly #options: SignXmlOptions;
  readonly #template: StandardTemplate | GivenTemplate;
  readonly #signer: CertifiedSigner;

  constructor(options: SignXmlOptions) {
    checkPlace(options.place);
    const template = options.template === undefined ? new StandardTemplate(options) : readTemplate(options);
    const keyOptions = template instanceof StandardTemplate ? {} : keyOptionsFor(template, options);
    this.#options = options;
    this.#template = template;
    this.#signer = certifiedSignerOf({ ...options, ...keyOptions, secret: undefined });
  }

  /** Signs a document, or an element that counts as one. */
  async sign(whole: DocumentNode | ElementNode): Promise<void> {
    const { element } = this.#options;
    const root = elementAt(whole);
    const index = new IndexedDocument(isNode(whole) ? { content: [whole] } : whole, "document");
    const earlier = new EarlierSignatures(index);
    const elements = elementsToSign(root, element);
    const template = this.#template;
    const isById = element !== undefined && (template instanceof StandardTemplate || template.refersToElement);
    // All ids come before any digest, since one element may lie within another.
    for (const each of isById ? elements : []) await identify(each, index, earlier);

    const placement = new Placement(root, this.#options, elements.length > 1);
    for (const signed of elements) {
      const { parent, position } = placement.next(signed);
      await earlier.checkAddition(parent, "Signature");
      const signature = insertXml(parent, await this.#templateFor(signed), position);
      registerIds(signature, index);
      const uri = isById ? `#${idToReferTo(signed)}` : "";
      const references = openReferencesOf(signature);
      for (const each of references) if (attributeIn(each, "URI") === undefined) addAttribute(each, "URI", uri);
      const targets = references.map((reference) => elementAt(targetToDigest(reference, index)));
      if (element !== undefined) checkCovers(signed, targets, signature);
      await this.#fill(signature, references, index).catch(refuseTemplate);
      earlier.add(signature);
    }
  }

  async #templateFor(signed: ElementNode): Promise<string> {
    const template = this.#template;
    const { family, hash } = await this.#signer.scheme();
    if (template instanceof StandardTemplate) {
      return template.write({
        signatureMethod: HASH_URIS[hash][family],
        referenceHash: this.#signer.referenceHash,
        inclusivePrefixes: template.form.exclusive ? prefixesOfValues(signed) : [],
      });
    }
    if (template.scheme.family === family && template.scheme.hash === hash) return template.xml;
    throw new TypeError(
      `\`template\` asks for ${template.signatureMethod}, but the key signs by ${WEB_ALGORITHMS[family]} with ${hash}`,
    );
  }

  async #fill(signature: ElementNode, references: ElementNode[], index: IndexedDocument): Promise<void> {
    const signer = this.#signer;
    const certificate = await signer.certificate();
    const chain = [certificate, ...signer.chain.filter((each) => each !== certificate)];
    await fillSignerValues(signature, { chain, hash: signer.referenceHash, time: () => currentTime(this.#options) });

    for (const reference of references) await fillDigest(reference, signature, index);
    checkDigestsFilled(signature);

    const signedInfo = onlyChild(signature, "SignedInfo");
    const form = formOf(onlyChild(signedInfo, "CanonicalizationMethod"));
    const value = await signer.sign(bytesOf(canonicalize(signedInfo, form)));
    setText(onlyChild(signature, "SignatureValue"), toBase64(value));
  }
}
