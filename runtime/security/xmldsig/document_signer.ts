// Puts signatures into a document's tree: which elements are signed, where each Signature stands, and what it holds.
import { toBase64 } from "../../bytes/base64.ts";
import type { Bytes } from "../../bytes/bytes.ts";
import { addAttribute, insertXml } from "../../xml/editing.ts";
import { type DocumentNode, elementAt, type ElementNode, nodesFrom, nodesIn, trimmedText } from "../../xml/nodes.ts";
import { asciiXml } from "../../xml/text.ts";
import { publicKeyOf, rsaNumbersOf } from "../keys/certificate.ts";
import { type CertifiedSigner, certifiedSignerOf, type KeyOptions } from "../keys/signer.ts";
import { type Canonicalization, CANONICALIZATIONS, DS, ENVELOPED } from "./algorithms.ts";
import { canonicalize } from "./canonical.ts";
import {
  algorithmXml,
  completeSignature,
  freshId,
  issuerSerialXml,
  markupWith,
  type PlannedReference,
  type SignatureMarkup,
} from "./create.ts";
import { idsOf, isSignature } from "./ids.ts";
import { checkXadesPolicy, qualifyingXml, SIGNED_PROPERTIES, type XadesPolicy } from "./xades.ts";

/** The options of `signXml`. */
export interface DocumentSigning extends KeyOptions {
  element?: string | undefined;
  place?: "inside" | "after" | { inside: string } | undefined;
  canonicalization?: string | undefined;
  keyInfo?: string | readonly string[] | undefined;
  xades?: boolean | { policy?: XadesPolicy } | undefined;
}

const KEY_INFO_KINDS = ["certificate", "issuerSerial", "keyValue"];

/** The content of a KeyInfo, in the order of `kinds`. What names the certificate shares one X509Data. */
function keyInfoXml(ds: SignatureMarkup, kinds: string[], certificate: Bytes): string {
  const data = kinds.filter((kind) => kind !== "keyValue").map((kind) =>
    kind === "certificate"
      ? ds("X509Certificate", toBase64(certificate))
      : ds("X509IssuerSerial", issuerSerialXml(ds, certificate))
  );
  const [modulus, exponent] = rsaNumbersOf(publicKeyOf(certificate)).map(toBase64);
  const numbers = ds("RSAKeyValue", ds("Modulus", modulus!) + ds("Exponent", exponent!));
  const children = [
    data.length ? ds("X509Data", data.join("")) : "",
    kinds.includes("keyValue") ? ds("KeyValue", numbers) : "",
  ];
  return (kinds[0] === "keyValue" ? children.reverse() : children).join("");
}

/** The elements of a local name outside any Signature. One within another comes first, since it changes the outer one. */
function elementsToSign(node: ElementNode, local: string): ElementNode[] {
  if (isSignature(node)) return [];
  const inner = nodesIn(node).flatMap((child) => elementsToSign(child, local));
  return node.tag.local === local ? [...inner, node] : inner;
}

/** Gives each element an id where it has none, and refuses one that another element has too. */
function identifyAll(elements: ElementNode[], root: ElementNode): void {
  for (const element of elements) if (!idsOf(element).length) addAttribute(element, "Id", freshId());
  const unclaimed = new Set(elements.map((element) => idsOf(element)[0]));
  const wanted = new Set(unclaimed);
  for (const id of nodesFrom(root).flatMap((node) => [...new Set(idsOf(node))])) {
    if (wanted.has(id) && (!id || !unclaimed.delete(id))) {
      throw new TypeError(`The id ${JSON.stringify(id)} is empty or occurs twice, so no signature can refer to it`);
    }
  }
}

/** Signs documents with one set of options, which it checks at once. */
export class DocumentSigner {
  readonly #options: DocumentSigning;
  readonly #signer: CertifiedSigner;
  readonly #form: Canonicalization;
  readonly #keyInfo: string[];
  readonly #policy: XadesPolicy | undefined;

  constructor(options: DocumentSigning) {
    const { canonicalization = "inclusive", keyInfo = "certificate", place = "inside", xades } = options;
    if (!/^(in|ex)clusive(-with-comments)?$/.test(canonicalization)) {
      throw new TypeError('`canonicalization` must be "inclusive" or "exclusive", or either with "-with-comments"');
    }
    this.#keyInfo = [...new Set([keyInfo].flat())];
    if (this.#keyInfo.some((kind) => !KEY_INFO_KINDS.includes(kind)) || xades && !this.#keyInfo.length) {
      throw new TypeError(`\`keyInfo\` takes any of "${KEY_INFO_KINDS.join('", "')}"`);
    }
    if (place !== "inside" && place !== "after" && typeof place?.inside !== "string") {
      throw new TypeError('`place` must be "inside", "after" or { inside: "LocalName" }');
    }
    this.#policy = typeof xades === "object" ? xades.policy : undefined;
    if (this.#policy) checkXadesPolicy(this.#policy);
    this.#options = options;
    this.#signer = certifiedSignerOf({ ...options, secret: undefined });
    this.#form = CANONICALIZATIONS[canonicalization as keyof typeof CANONICALIZATIONS];
  }

  /** Signs a document, or an element that counts as one. */
  async sign(whole: DocumentNode | ElementNode): Promise<void> {
    const { element } = this.#options;
    const root = elementAt(whole);
    const covered = new Set<ElementNode>();
    if (element === undefined) return await this.#signOne(whole, "", root, covered);
    const elements = elementsToSign(root, element);
    if (!elements.length) throw new TypeError(`The document has no element ${element}; give a local name`);
    identifyAll(elements, root);
    for (const each of elements) {
      await this.#signOne(each, `#${idsOf(each)[0]}`, root, covered);
      covered.add(each);
    }
  }

  /** Nothing goes into the `covered` elements, whose signatures are complete. */
  #insert(xml: string, signed: ElementNode, root: ElementNode, covered: Set<ElementNode>): ElementNode {
    const { place = "inside" } = this.#options;
    if (place === "inside") return insertXml(signed, xml);
    if (place === "after") {
      if (signed.parent && (signed !== root || this.#options.element)) return insertXml(signed.parent, xml, signed);
      throw new TypeError('Nothing can stand after the root; with `place: "after"`, name an `element` within it');
    }
    const isFree = (node: ElementNode): boolean =>
      node.tag.local === place.inside && !nodesIn(node).length && !trimmedText(node);
    const holder = nodesFrom(signed, covered).find(isFree) ?? nodesFrom(root, covered).find(isFree);
    if (holder) return insertXml(holder, xml);
    throw new TypeError(`The document has no empty ${place.inside} to hold the signature`);
  }

  async #signOne(
    target: DocumentNode | ElementNode,
    uri: string,
    root: ElementNode,
    covered: Set<ElementNode>,
  ): Promise<void> {
    const { xades } = this.#options;
    const certificate = await this.#signer.certificate();
    const ds = markupWith(xades ? "ds:" : "");
    const ids = { signature: freshId(), key: freshId(), properties: freshId(), reference: freshId() };
    const idOf = (part: keyof typeof ids): string => xades ? ` Id="${ids[part]}"` : "";
    let content = this.#keyInfo.length ? ds("KeyInfo", keyInfoXml(ds, this.#keyInfo, certificate), idOf("key")) : "";
    if (xades) content += await qualifyingXml(ids, certificate, this.#signer.hash, this.#policy);
    // The document may be saved in a charset that lacks a letter of the issuer's name.
    const xml = asciiXml(ds("Signature", content, ` xmlns${xades ? ":ds" : ""}="${DS}"${idOf("signature")}`));
    const signature = this.#insert(xml, elementAt(target), root, covered);

    // A reference by id, or to the whole document, never covers comments.
    const form = { ...this.#form, comments: false };
    const canonicalization = algorithmXml(ds, "Transform", form.uri);
    const references: PlannedReference[] = [{
      uri,
      attributes: idOf("reference"),
      transforms: algorithmXml(ds, "Transform", ENVELOPED) + canonicalization,
      canonical: canonicalize(target, { ...form, omitted: new Set([signature]) }),
    }];
    for (
      const [id, attributes] of xades ? [[ids.key, ""], [ids.properties, ` Type="${SIGNED_PROPERTIES}"`]] as const : []
    ) {
      const part = nodesFrom(signature).find((node) => idsOf(node).includes(id))!;
      references.push({ uri: `#${id}`, attributes, transforms: canonicalization, canonical: canonicalize(part, form) });
    }
    await completeSignature(signature, references, this.#signer, this.#form);
  }
}
