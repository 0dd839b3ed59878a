// The options of signing and checking a document, or the element in a Body.
import type { SoapLimits } from "../../api.ts";
import type { HashName, KeyData, SigningKeyOptions, TrustOptions } from "../keys/options.ts";

/** The policy that a XAdES signature is made under. */
export interface XadesPolicy {
  /** Its identifier, usually the URL of its document. */
  id: string;
  /** The digest of its document, in base64 or hexadecimal. */
  digest: string;
  /** The hash that made the digest. */
  hash: HashName;
}

/** One thing that a KeyInfo can hold. */
export type KeyInfoKind = "certificate" | "issuerSerial" | "keyValue";

/** The options of `signXml`. */
export type SignXmlOptions = SigningKeyOptions & {
  /** PEM or DER. Of a chain, the certificate that belongs to the key is used. */
  certificate: KeyData;
  /**
   * The local name of what is signed, by its id. Each such element gets a signature. `"*"` is the outermost element,
   * whatever its name. Default: the whole document.
   */
  element?: string;
  /**
   * Where the Signature goes: as the signed element's last child (`"inside"`, the default), as its `"first"` child, right
   * `"after"` it, `inside` an element of a local name, or right `after` one.
   */
  place?: "inside" | "first" | "after" | { inside: string } | { after: string };
  /** Default: `"inclusive"`. */
  canonicalization?: "inclusive" | "exclusive" | "inclusive-with-comments" | "exclusive-with-comments";
  /** What the KeyInfo holds, in this order. Default: the certificate. */
  keyInfo?: KeyInfoKind | ReadonlyArray<KeyInfoKind>;
  /** `true` for XAdES-BES, and a policy for XAdES-EPES. */
  xades?: boolean | { policy: XadesPolicy };
  /**
   * The text of a Signature in the service's own form, in place of `canonicalization`, `keyInfo` and `xades`. Its empty
   * elements are filled, and a Reference with no `URI` points to `element`.
   */
  template?: string;
  /** Gives XAdES's SigningTime. Default: the clock's time. */
  now?: () => Date;
  /** Bounds to change. By default only `depth` is bounded, as it is for a check. */
  limits?: Partial<SoapLimits>;
};

/** The options of `signBody`. */
export type SignBodyOptions = SignXmlOptions & {
  /** The names of the operations whose requests are signed. Default: all. */
  operations?: readonly string[];
};

/** The options of `verifyXml`. */
export type VerifyXmlOptions = TrustOptions & {
  /** The local name of the signed element to give, where several are signed. */
  element?: string;
  /** Or its id. */
  id?: string;
  /** Bounds to change. */
  limits?: Partial<SoapLimits>;
};
