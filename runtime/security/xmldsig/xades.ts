// The qualifying properties of XAdES-BES and XAdES-EPES (ETSI TS 101 903 v1.3.2, section 7.2).
import { fromBase64, toBase64 } from "../../bytes/base64.ts";
import { escapeXml } from "../../xml/text.ts";
import { HASH_BYTES } from "../keys/schemes.ts";
import { digestXml, markupWith } from "./create.ts";
import type { XadesPolicy } from "./options.ts";

const XADES = "http://uri.etsi.org/01903/v1.3.2#";
export const SIGNED_PROPERTIES = "http://uri.etsi.org/01903#SignedProperties";

/** The bytes of a digest in base64, or in hexadecimal if it has two digits for each of `length` bytes. */
function digestBytes(digest: string, length: number): Uint8Array | undefined {
  const isHex = digest.length === 2 * length && /^[\da-f]+$/i.test(digest);
  return isHex ? Uint8Array.from(digest.match(/../g)!, (pair) => parseInt(pair, 16)) : fromBase64(digest);
}

/** The policy with its digest in plain base64. A policy that a receiver could not check is refused. */
export function checkedXadesPolicy({ id, digest, hash }: XadesPolicy): XadesPolicy {
  if (!id || typeof id !== "string" || typeof digest !== "string" || !Object.hasOwn(HASH_BYTES, hash)) {
    throw new TypeError("`xades.policy` needs an `id`, a `digest` in base64, and the `hash` that made it");
  }
  const bytes = digestBytes(digest, HASH_BYTES[hash]);
  if (bytes?.length === HASH_BYTES[hash]) return { id, digest: toBase64(bytes), hash };
  throw new TypeError(`The \`digest\` of \`xades.policy\` must be the ${HASH_BYTES[hash]} bytes of ${hash}, in base64`);
}

/**
 * The Object of a template, whose time and certificate are still empty. `ids` are those of the Signature, its
 * SignedProperties and its main Reference.
 */
export function qualifyingXml(
  ids: Record<"signature" | "properties" | "reference", string>,
  policy: XadesPolicy | undefined,
): string {
  const ds = markupWith("ds:");
  const xades = markupWith("xades:");
  let ofSignature = xades("SigningTime", "") + xades("SigningCertificate", "");
  if (policy) {
    const named = xades("SigPolicyId", xades("Identifier", escapeXml(policy.id))) +
      xades("SigPolicyHash", digestXml(ds, policy.hash, policy.digest));
    ofSignature += xades("SignaturePolicyIdentifier", xades("SignaturePolicyId", named));
  }
  const format = xades("DataObjectFormat", xades("MimeType", "text/xml"), ` ObjectReference="#${ids.reference}"`);
  const properties = xades(
    "SignedProperties",
    xades("SignedSignatureProperties", ofSignature) + xades("SignedDataObjectProperties", format),
    ` Id="${ids.properties}"`,
  );
  return ds("Object", xades("QualifyingProperties", properties, ` xmlns:xades="${XADES}" Target="#${ids.signature}"`));
}
