// The Signature that the options of `signXml` describe, as a template with its values still empty.
import { asciiXml, escapeXml } from "../../xml/text.ts";
import type { HashName } from "../keys/options.ts";
import { type Canonicalization, CANONICALIZATIONS, DS, ENVELOPED, EXCLUSIVE } from "./algorithms.ts";
import { algorithmXml, digestXml, freshId, markupWith, type SignatureMarkup } from "./create.ts";
import type { KeyInfoKind, SignXmlOptions, XadesPolicy } from "./options.ts";
import { checkedXadesPolicy, qualifyingXml, SIGNED_PROPERTIES } from "./xades.ts";

const KEY_INFO_KINDS = ["certificate", "issuerSerial", "keyValue"];

/** What differs from one signer, or one signed element, to the next. */
export interface TemplateFacts {
  signatureMethod: string;
  referenceHash: HashName;
  /** The prefixes that an exclusive canonicalization must list. */
  inclusivePrefixes: string[];
}

/** The content of a KeyInfo, in the order of `kinds`. The kinds that name the certificate share one X509Data. */
function keyInfoXml(ds: SignatureMarkup, kinds: KeyInfoKind[]): string {
  const names = kinds.filter((kind) => kind !== "keyValue")
    .map((kind) => ds(kind === "certificate" ? "X509Certificate" : "X509IssuerSerial", ""));
  const data = names.length ? ds("X509Data", names.join("")) : "";
  const value = kinds.includes("keyValue") ? ds("KeyValue", "") : "";
  return kinds[0] === "keyValue" ? value + data : data + value;
}

/** The parameter of an exclusive canonicalization that lists some prefixes, or nothing where there are none. */
function inclusiveNamespacesXml(prefixes: string[]): string {
  if (!prefixes.length) return "";
  const list = escapeXml(prefixes.map((prefix) => prefix || "#default").join(" "), true);
  return `<InclusiveNamespaces xmlns="${EXCLUSIVE}" PrefixList="${list}"></InclusiveNamespaces>`;
}

/** Writes templates for one set of options, which it checks at once. */
export class StandardTemplate {
  readonly form: Canonicalization;
  readonly #keyInfo: KeyInfoKind[];
  readonly #isXades: boolean;
  readonly #policy: XadesPolicy | undefined;

  constructor({ canonicalization = "inclusive", keyInfo = "certificate", xades }: SignXmlOptions) {
    if (!/^(in|ex)clusive(-with-comments)?$/.test(canonicalization)) {
      throw new TypeError('`canonicalization` must be "inclusive" or "exclusive", or either with "-with-comments"');
    }
    this.form = CANONICALIZATIONS[canonicalization];
    this.#isXades = !!xades;
    this.#keyInfo = [...new Set([keyInfo].flat())];
    const lacksKeyInfo = this.#isXades && !this.#keyInfo.length;
    if (lacksKeyInfo || this.#keyInfo.some((kind) => !KEY_INFO_KINDS.includes(kind))) {
      throw new TypeError(`\`keyInfo\` takes any of "${KEY_INFO_KINDS.join('", "')}"`);
    }
    const policy = typeof xades === "object" ? xades?.policy : undefined;
    this.#policy = policy && checkedXadesPolicy(policy);
  }

  /** The template for one signature. Its main Reference has no URI. */
  write({ signatureMethod, referenceHash, inclusivePrefixes }: TemplateFacts): string {
    const isXades = this.#isXades;
    const ds = markupWith(isXades ? "ds:" : "");
    const declaration = ` xmlns${isXades ? ":ds" : ""}="${DS}"`;
    const ids = isXades && { signature: freshId(), key: freshId(), properties: freshId(), reference: freshId() };
    const idOf = (part: "signature" | "key" | "reference"): string => ids ? ` Id="${ids[part]}"` : "";
    const transform = (uri: string, parameters = ""): string => algorithmXml(ds, "Transform", uri, parameters);
    const reference = (transforms: string, attributes: string): string =>
      ds("Reference", ds("Transforms", transforms) + digestXml(ds, referenceHash, ""), attributes);

    const { uri } = this.form;
    let signedInfo = algorithmXml(ds, "CanonicalizationMethod", uri) +
      algorithmXml(ds, "SignatureMethod", signatureMethod) +
      reference(transform(ENVELOPED) + transform(uri, inclusiveNamespacesXml(inclusivePrefixes)), idOf("reference"));
    let rest = this.#keyInfo.length ? ds("KeyInfo", keyInfoXml(ds, this.#keyInfo), idOf("key")) : "";
    if (ids) {
      signedInfo += reference(transform(uri), ` URI="#${ids.key}"`);
      signedInfo += reference(transform(uri), ` Type="${SIGNED_PROPERTIES}" URI="#${ids.properties}"`);
      rest += qualifyingXml(ids, this.#policy);
    }
    const content = ds("SignedInfo", signedInfo, isXades ? declaration : "") + ds("SignatureValue", "") + rest;
    // The document may be saved in a charset that lacks a letter of the policy's name.
    return asciiXml(ds("Signature", content, declaration + idOf("signature")));
  }
}
