// The qualifying properties of XAdES-BES and XAdES-EPES (ETSI TS 101 903 v1.3.2, section 7.2).
import { fromBase64 } from "../../bytes/base64.ts";
import type { Bytes } from "../../bytes/bytes.ts";
import { escapeXml } from "../../xml/text.ts";
import { digestOf, HASH_URIS } from "./algorithms.ts";
import { digestXml, issuerSerialXml, markupWith } from "./create.ts";

const XADES = "http://uri.etsi.org/01903/v1.3.2#";
export const SIGNED_PROPERTIES = "http://uri.etsi.org/01903#SignedProperties";

/** The policy that a signature is made under. */
export interface XadesPolicy {
  id: string;
  digest: string;
  hash: string;
}

/** Refuses a policy that a receiver could not check. */
export function checkXadesPolicy({ id, digest, hash }: XadesPolicy): void {
  if (id && typeof id === "string" && fromBase64(digest)?.length && Object.hasOwn(HASH_URIS, hash)) return;
  throw new TypeError("`xades.policy` needs an `id`, a `digest` in base64, and the `hash` that made it");
}

/** The Object of a signature. `ids` are those of the Signature, its SignedProperties and its main Reference. */
export async function qualifyingXml(
  ids: Record<"signature" | "properties" | "reference", string>,
  certificate: Bytes,
  hash: string,
  policy: XadesPolicy | undefined,
): Promise<string> {
  const [ds, xades] = [markupWith("ds:"), markupWith("xades:")];
  const signer = xades("CertDigest", digestXml(ds, hash, await digestOf(hash, certificate))) +
    xades("IssuerSerial", issuerSerialXml(ds, certificate));
  let ofSignature = xades("SigningTime", new Date().toISOString().replace(/\.\d+/, "")) +
    xades("SigningCertificate", xades("Cert", signer));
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
